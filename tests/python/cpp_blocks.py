"""Writes the manual's C++ programs as one, which runs that named by its argument: cpp_blocks.py OUT

They share their headers, which take most of the time to compile.
"""
import re
import sys
from pathlib import Path

DOCS = Path(__file__).resolve().parents[2] / "docs"
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
INCLUDE = re.compile(r"^#include.*", re.MULTILINE)


def programs():
    """By name: a file of the gallery, or a page and the number of a block."""
    found = {file.stem: file.read_text("utf-8") for file in sorted(DOCS.glob("gallery/*.cpp"))}
    for page in sorted(DOCS.glob("machine/*.md")):
        for k, (language, text) in enumerate(BLOCK.findall(page.read_text("utf-8"))):
            if language == "cpp":
                found[f"{page.name}:{k}"] = text
    return found


def joined(texts):
    includes = {line: None for text in texts.values() for line in INCLUDE.findall(text)}
    lines, calls = list(includes), []
    for k, (name, text) in enumerate(texts.items()):
        body = INCLUDE.sub("", text).replace("int main() {", "void main() {")
        lines += [f"namespace program_{k} {{", f'#line 1 "{name}"', body, "}"]
        calls.append(f'  if (std::string(argv[1]) == "{name}") program_{k}::main();')
    return "\n".join([*lines, "int main(int, char** argv) {", *calls, "}", ""])


if __name__ == "__main__":
    out, text = Path(sys.argv[1]), joined(programs())
    if not out.exists() or out.read_text("utf-8") != text:
        out.write_text(text, "utf-8")
