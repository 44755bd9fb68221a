"""The source of a module, a script or a notebook."""
from __future__ import annotations

import ast
import linecache
import sys
from collections.abc import Iterator, Mapping
from functools import lru_cache

Names = Mapping[str, object]
Texts = tuple[tuple[str, str], ...]
"""Pairs of a file's name and its text."""

_of_callers_main: Texts = ()


class Source:
    """A file, or a cell of a notebook."""

    def __init__(self, file: str, text: str) -> None:
        self.file, self.text = file, text
        try:
            self.body = ast.parse(text, file).body
        except (SyntaxError, ValueError):
            self.body = []


parsed = lru_cache(maxsize=1024)(Source)


def _with_magics(cell: str) -> Iterator[str]:
    """IPython keeps the code under a magic such as %%time as a string in the cell."""
    yield cell
    for node in parsed("<cell>", cell).body if "_magic(" in cell else ():
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Call) and node.value.args:
            code = node.value.args[-1]
            if isinstance(code, ast.Constant) and isinstance(code.value, str):
                yield code.value


def _texts(names: Names) -> Texts:
    cells, file = names.get("_ih"), names.get("__file__")
    if isinstance(cells, list):
        return tuple(("<cell>", text) for cell in cells for text in _with_magics(cell))
    if _of_callers_main and names.get("__name__") == "__main__":
        return _of_callers_main
    # A doctest, like some consoles, keeps its statements in the cache of lines, with no time.
    files = [file] if isinstance(file, str) else [
        name for name, entry in list(linecache.cache.items())
        if isinstance(entry, tuple) and entry[1:2] == (None,)]
    return tuple((name, "".join(linecache.getlines(name, dict(names)))) for name in files)


def of_module(names: Names) -> list[Source]:
    """All that has run in these globals, in its order."""
    return [parsed(*pair) for pair in _texts(names)]


def that_may_hold(file: str, names: Names) -> Iterator[Source]:
    """Where to look for a function that was compiled under that file's name."""
    yield parsed(file, "".join(linecache.getlines(file, dict(names))))
    linecache.checkcache(file)  # the module may have been reloaded
    yield parsed(file, "".join(linecache.getlines(file, dict(names))))
    yield from reversed(of_module(names))


def of_main() -> Texts:
    """For a worker, which gets the functions of a script or a notebook without their source."""
    names = vars(sys.modules["__main__"])
    return _texts(names) if "_ih" in names or "__file__" in names else _of_callers_main


def take_callers_main(texts: Texts) -> None:
    """Tells a worker what `of_main` gave in its caller."""
    global _of_callers_main
    if texts and texts != of_main():
        _of_callers_main = texts
