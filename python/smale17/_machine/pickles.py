"""The names that pickles hold. They stay the same wherever the code moves."""
from __future__ import annotations

import sys
from collections.abc import Callable
from types import ModuleType
from typing import TypeVar

Thing = TypeVar("Thing")


def pickled_in(module: str) -> Callable[[Thing], Thing]:
    """Marks a class or a function that pickles find in smale17.<module>."""
    name = f"smale17.{module}"

    def mark(thing: Thing) -> Thing:
        setattr(thing, "__module__", name)
        setattr(sys.modules.setdefault(name, ModuleType(name)), getattr(thing, "__name__"), thing)
        return thing
    return mark


def publish(module: str) -> None:
    """The classes in its __all__ take it for their home, in pickles and in tracebacks."""
    for name in sys.modules[module].__all__:
        if isinstance(thing := getattr(sys.modules[module], name), type):
            thing.__module__ = module
