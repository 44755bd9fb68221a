"""bss.lift, and what it gives."""
from __future__ import annotations

import functools
import importlib
import operator
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from types import FunctionType, MethodType, ModuleType

from .._machine import plugs
from .._machine.machine import entered
from . import code, holdings, sources, users
from .context import Value
from .session import current


def _attribute(owner: object, name: str) -> object:
    """Of a lifted module or class. A variable is the machine's, if one is running."""
    value = getattr(owner, name)
    if callable(value) or users.is_users(value):
        is_error = isinstance(value, type) and issubclass(value, BaseException)
        return value if is_error else lift(value)
    if entered() is None or name.startswith("__"):
        return value
    return current(name).call(getattr, (owner, name), {})


class Lifted:
    """A function or a class that runs on the machine that is entered."""
    _is_lifted = True

    def __init__(self, target: Value) -> None:
        functools.update_wrapper(self, target, updated=())
        self.__wrapped__ = target
        self._name: str = getattr(target, "__qualname__", type(target).__name__)

    def __call__(self, /, *arguments: object, **keywords: object) -> Value:
        return current(self._name).call(self.__wrapped__, arguments, keywords)

    def __get__(self, instance: object, owner: type | None = None) -> Lifted | MethodType:
        binds = instance is not None and isinstance(self.__wrapped__, FunctionType)
        return MethodType(self, instance) if binds else self

    def __getattr__(self, name: str) -> Value:
        if name.startswith("_") and not hasattr(self.__dict__.get("__wrapped__"), name) or (
                name.startswith("__") and name != "__isabstractmethod__"):
            raise AttributeError(name)
        return _attribute(self.__wrapped__, name)

    def __instancecheck__(self, instance: object) -> bool:
        return isinstance(instance, self.__wrapped__)

    def __reduce__(self) -> str | tuple[object, ...]:
        """As a decorator it has taken the name by which its function would be found."""
        with suppress(AttributeError):
            is_named = operator.attrgetter(self._name)(sys.modules.get(self.__module__)) is self
            if is_named and not (self.__module__ == "__main__" and _is_by_value()):
                return self._name
        if self.__module__ == "__main__":
            return _of_main, (sources.of_main(), self.__wrapped__)
        return lift, (self.__wrapped__,)

    def __repr__(self) -> str:
        return f"<lifted {self._name}>"


def _is_by_value() -> bool:
    """Whether the caller's caller pickles the functions of __main__ whole, as cloudpickle does."""
    return "cloudpickle" in str(sys._getframe(2).f_globals.get("__name__"))


def _of_main(texts: sources.Texts, target: object) -> object:
    sources.take_callers_main(texts)
    return Lifted(target)


class LiftedModule:
    """Its functions and classes are lifted."""

    def __init__(self, module: ModuleType) -> None:
        vars(self)["__wrapped__"] = module

    def __getattr__(self, name: str) -> Value:
        return _attribute(self.__wrapped__, name)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"set {name} in the module itself, and lifted code will see it")

    def __dir__(self) -> list[str]:
        return dir(self.__wrapped__)

    def __reduce__(self) -> tuple[object, ...]:
        return _module_named, (self.__wrapped__.__name__,)

    def __repr__(self) -> str:
        return f"<lifted module {self.__wrapped__.__name__}>"


def _module_named(name: str) -> object:
    return lift(importlib.import_module(name))


def run_library(function: Value, arguments: Sequence[object],
                keywords: Mapping[str, object]) -> object:
    """A call of NumPy on counted numbers, also from code that is not lifted."""
    session = current(label := plugs.numpy.refusals.label_of(function))
    own = session.state.arrays().in_place_of(session.state, function)
    if own is None:
        raise plugs.numpy.refusals.unsupported(label)
    return session.run(lambda: own(*arguments, **keywords))


def _adopt(module: str) -> None:
    """What this machine has called of that package is lifted from now on."""
    if users.adopt(module) and entered() is not None:
        current(module).state.forget_libraries()


def lift(code_to_lift: object, /) -> Value:
    """A function, class or module in which every real number is the machine's.

    It runs on the machine that is entered, and loads its own arguments. Integers stay free. What it
    calls of your own code is lifted too. Plain calls of the originals stay plain.
    """
    target = code_to_lift
    if isinstance(target, (Lifted, LiftedModule)):
        return target
    if isinstance(target, ModuleType):
        _adopt(target.__name__)
        return LiftedModule(target)
    if not callable(target):
        raise TypeError(f"lift takes a function, a class or a module, not {type(target).__name__}")
    _adopt(getattr(getattr(target, "func", target), "__module__", None) or "")
    if isinstance(target, FunctionType) and users.is_users(target) and not (
            code.is_born(target) or code.definition(target)):  # now, while its source is there
        raise holdings.without_source(target)
    return Lifted(target)
