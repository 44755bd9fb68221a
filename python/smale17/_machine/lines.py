"""The user's own lines of source."""
from __future__ import annotations

import os
import re
import sys
import sysconfig
import traceback
from collections.abc import Iterable
from functools import lru_cache
from types import CodeType, FrameType

Place = tuple[str, int]
"""A file and a line."""


@lru_cache(maxsize=None)
def is_library_file(file: str) -> bool:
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
    return is_library_file(code.co_filename)


def is_ours(code: CodeType) -> bool:
    return code.co_filename.startswith(os.path.join(os.path.dirname(os.path.dirname(__file__)), ""))


def _first_of_user(frames: Iterable[tuple[FrameType, int]]) -> Place | None:
    return next(((frame.f_code.co_filename, line) for frame, line in frames
                 if not is_library(frame.f_code)), None)


def running_line() -> Place | None:
    """The innermost line of the user's that this thread is at."""
    return _first_of_user(traceback.walk_stack(sys._getframe()))


def placed(text: str) -> str:
    """The text, after the file and the number of that line."""
    place = running_line()
    return f"{place[0]}:{place[1]}: {text}" if place else text


def name_place(error: BaseException) -> None:
    """Makes its message begin with the line of the user's that raised it."""
    _, file, line = failure(error)
    if file and not re.match(r".+:\d+: ", str(error)):
        error.args = (f"{file}:{line}: {error}",)


def failure(error: BaseException) -> tuple[str, str | None, int]:
    """Its text, and the file and line of the user's that raised it."""
    place = _first_of_user(reversed(list(traceback.walk_tb(error.__traceback__))))
    text = traceback.format_exception_only(type(error), error)[0].partition(": ")[2].strip()
    text = f"{type(error).__name__}: {text}".encode(errors="backslashreplace").decode()
    return (text, place[0], place[1]) if place else (text, None, 0)


def site(code: CodeType) -> tuple[str, ...]:
    """Its file and function, unless it is a library's. A comprehension has those of its holder."""
    name: str = getattr(code, "co_qualname", code.co_name)
    name = re.sub(r"((\.<locals>)?\.<(\w+comp|genexpr)>)+$", "", name)
    return () if is_library(code) else (code.co_filename, name.rpartition("<locals>.")[2])


class ByFunction(dict[tuple[str, str], int]):
    """Its keys are (file, function). A name alone finds the sum over the files that have it."""

    def __missing__(self, name: object) -> int:
        if name not in self:
            raise KeyError(name)
        return sum(count for (_, function), count in self.items() if function == name)

    def __contains__(self, key: object) -> bool:
        return super().__contains__(key) or any(function == key for _, function in self)
