"""The user's own lines of source, and their counts in the format of Callgrind."""
from __future__ import annotations

import os
import re
import sys
import sysconfig
import traceback
from collections.abc import Iterable, Mapping
from functools import lru_cache
from types import CodeType, FrameType

Place = tuple[str, int]
"""A file and a line."""
Site = tuple[str, str, int]
"""A file, a function and a line."""

NOWHERE = "<unknown>"


@lru_cache(maxsize=None)
def _is_library_file(file: str) -> bool:
    def is_under(folder: str) -> bool:
        return file.startswith(os.path.join(folder, ""))

    packages = (sys.modules.get(name) for name in ("smale17", "numpy"))
    if any(is_under(folder) for package in packages for folder in getattr(package, "__path__", ())):
        return True
    if is_under(sysconfig.get_path("stdlib")):
        return not re.search(r"[/\\](site|dist)-packages[/\\]", file)
    return file.startswith(("<frozen ", "<__array_function__"))


def is_library(code: CodeType) -> bool:
    """Whether it is Python's, NumPy's or ours."""
    return _is_library_file(code.co_filename)


def _first_of_user(frames: Iterable[tuple[FrameType, int]]) -> Place | None:
    return next(((frame.f_code.co_filename, line) for frame, line in frames
                 if not is_library(frame.f_code)), None)


def running_line() -> Place | None:
    """The innermost line of the user's that this thread is at."""
    return _first_of_user(traceback.walk_stack(sys._getframe()))


def raising_line(error: BaseException) -> Place | None:
    return _first_of_user(reversed(list(traceback.walk_tb(error.__traceback__))))


def site(code: CodeType | None, line: int) -> Site:
    """A comprehension belongs to the function that holds it."""
    if code is None:
        return NOWHERE, NOWHERE, 0
    name: str = getattr(code, "co_qualname", code.co_name)
    name = re.sub(r"((\.<locals>)?\.<(\w+comp|genexpr)>)+$", "", name)
    return code.co_filename, name.rpartition("<locals>.")[2], line


class ByFunction(dict[tuple[str, str], int]):
    """Its keys are (file, function). A name alone finds the sum over the files that have it."""

    def __missing__(self, name: object) -> int:
        if name not in self:
            raise KeyError(name)
        return sum(count for (_, function), count in self.items() if function == name)

    def __contains__(self, key: object) -> bool:
        return super().__contains__(key) or any(function == key for _, function in self)


def callgrind(sites: Mapping[Site, Mapping[str, int]], kinds: Iterable[str]) -> str:
    def costs(counts: list[int]) -> str:
        return " ".join(map(str, [sum(counts), *counts]))

    numbers: dict[tuple[str, str], int] = {}

    def named(key: str, name: str) -> str:
        """Every name gets a number, since one that began with "(1)" would be taken for that."""
        if (key, name) in numbers:
            return f"{key}=({numbers[key, name]})"
        numbers[key, name] = len(numbers) + 1
        return f"{key}=({len(numbers)}) {' '.join(name.splitlines())}"

    kinds = list(kinds)
    total = costs([sum(counts[kind] for counts in sites.values()) for kind in kinds])
    lines = ["# callgrind format", "version: 1", "creator: smale17", "positions: line",
             "events: operations " + " ".join(kinds), f"summary: {total}", ""]
    for (file, function, line), counts in sorted(sites.items()):
        lines += [named("fl", file), named("fn", function),
                  f"{line} {costs([counts[kind] for kind in kinds])}"]
    return "\n".join(lines) + "\n"
