namespace bss {}
