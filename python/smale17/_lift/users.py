"""Which code is the user's, and how that code is told of a refusal."""
from __future__ import annotations

import re
import sys
import warnings
from enum import Enum
from functools import lru_cache
from types import FunctionType, ModuleType
from typing import Any

from .. import _profile

INSTALLED = re.compile(r"[/\\](site|dist)-packages[/\\]")
NEVER_LIFTED = ("smale17", "numpy", "scipy")

# The packages of what was given to lift. They are the user's even if they are installed.
_packages: set[str] = set()


class Refusal(TypeError):
    """Its message starts with the user's line."""

    def __reduce__(self) -> tuple[Any, ...]:
        return TypeError, self.args


def refusal(reason: str) -> Refusal:
    place = _profile.running_line()
    return Refusal(f"{place[0]}:{place[1]}: {reason}" if place else reason)


def warn(text: str) -> None:
    warnings.warn_explicit(text, RuntimeWarning, *(_profile.running_line() or ("<unknown>", 0)),
                           registry=globals().setdefault("__warningregistry__", {}))


def adopt(module: str) -> bool:
    """Takes its package for the user's, and tells whether that is new."""
    package, file = module.partition(".")[0], getattr(sys.modules.get(module), "__file__", None)
    if package in _packages or not str(file).endswith(".py"):
        return False
    _packages.add(package)
    _is_users_class.cache_clear()
    return True


@lru_cache(maxsize=None)
def _is_users_file(file: str) -> bool:
    return not _profile._is_library_file(file) and not INSTALLED.search(file)


def is_installed(module: str) -> bool:
    """Whether it is of a package that does not come with Python."""
    return bool(INSTALLED.search(getattr(sys.modules.get(module), "__file__", None) or ""))


def is_users(thing: Any) -> bool:
    """Of a function, a module or a class."""
    file: str | None
    if isinstance(thing, FunctionType):
        module, file = thing.__globals__.get("__name__"), thing.__code__.co_filename
    elif isinstance(thing, ModuleType):
        module, file = thing.__name__, vars(thing).get("__file__")
        if not str(file).endswith(".py"):
            return module == "__main__"
    elif isinstance(thing, type):
        return _is_users_class(thing)
    else:
        return False
    package = str(module).partition(".")[0]
    return package not in NEVER_LIFTED and (package in _packages or _is_users_file(str(file)))


@lru_cache(maxsize=4096)
def _is_users_class(kind: type) -> bool:
    return is_users(sys.modules.get(kind.__module__)) or any(
        isinstance(x, FunctionType) and not is_generated(x) and is_users(x)
        for x in vars(kind).values())


def is_users_object(x: Any) -> bool:
    kind: Any = type(x)
    return not isinstance(x, (type, Enum, BaseException)) and _is_users_class(kind)


def is_generated(function: FunctionType) -> bool:
    """A method that dataclass or NamedTuple has written. It has no source, and no number in it."""
    return function.__code__.co_filename == "<string>" and function.__name__.startswith("__")
