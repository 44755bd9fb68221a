"""How results show themselves in a notebook. Their sentences are in bss/instruments/text.cpp."""
import html


class Printed:
    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"
