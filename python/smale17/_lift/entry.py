"""bss.lift, and the way from other code into lifted code."""
from __future__ import annotations

import functools
import importlib
import operator
import sys
import weakref
from contextlib import suppress
from types import FunctionType, MethodType, ModuleType
from typing import TYPE_CHECKING, Any

from .._errors import MachineError
from .._machine import entered
from . import sources, users
from .values import ORIGINALS, SETTLED, Loader, contents

if TYPE_CHECKING:
    from .state import State

MEMBERS: weakref.WeakSet[Any] = weakref.WeakSet()  # what as_member has made


def current(name: str) -> State:
    machine = entered()
    if machine is None:
        raise MachineError(f"{name} is lifted, and no machine is running in this thread. Call it "
                           "inside 'with bss.Machine():'")
    if "_lifted" not in vars(machine):
        from .state import State  # which needs this module
        vars(machine)["_lifted"] = State(machine)
    state: State = vars(machine)["_lifted"]
    return state


def _handed_out(state: State, x: Any, depth: int = 2) -> Any:
    """A function that lifted code has made must load its arguments too."""
    if type(x) is FunctionType:
        return Lifted(x) if state.is_lifted(x) else x
    if not depth or type(x) in SETTLED:
        return x
    if users.is_users_object(x):
        for kind in type(x).__mro__:
            for name, member in list(vars(kind).items()):
                if type(member) is FunctionType and state.is_lifted(member):
                    setattr(kind, name, as_member(member))
    if isinstance(x, tuple):
        parts = [_handed_out(state, part, depth - 1) for part in x]
        return x if all(map(operator.is_, parts, x)) else tuple.__new__(type(x), parts)
    entries = getattr(x, "__dict__", None) if users.is_users_object(x) else x
    if isinstance(entries, (list, dict)):
        for key, part in contents(entries).items():
            entries[key] = _handed_out(state, part, depth - 1)
    return x


def _attribute(owner: Any, name: str) -> Any:
    """Of a lifted module or class. A variable is the machine's, if one is running."""
    value = getattr(owner, name)
    if callable(value) or users.is_users(value):
        is_error = isinstance(value, type) and issubclass(value, BaseException)
        return value if is_error else lift(value)
    if entered() is None or name.startswith("__"):
        return value
    state = current(name)
    if not state.depth:
        state.refresh()
    return state.hooks["attribute"](owner, name)


class Lifted:
    """A function or a class that runs on the machine that is entered."""

    def __init__(self, target: Any) -> None:
        functools.update_wrapper(self, target, updated=())
        self.__wrapped__ = target
        self._name: str = getattr(target, "__qualname__", type(target).__name__)

    def __call__(self, /, *arguments: Any, **keywords: Any) -> Any:
        state = current(self._name)
        if not state.depth:
            state.refresh()
        load = Loader(state, fractions=True)
        state.depth += 1
        try:
            result = state.hooks["call"](load(self.__wrapped__))(
                *map(load, arguments), **{key: load(x) for key, x in keywords.items()})
        finally:
            state.depth -= 1
        load.hand_back(self._name, result is not None)
        return result if state.depth else _handed_out(state, result)

    def __get__(self, instance: Any, owner: Any = None) -> Any:
        binds = instance is not None and isinstance(self.__wrapped__, FunctionType)
        return MethodType(self, instance) if binds else self

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") and name != "__isabstractmethod__":
            raise AttributeError(name)
        return _attribute(self.__wrapped__, name)

    def __instancecheck__(self, instance: Any) -> bool:
        return isinstance(instance, self.__wrapped__)

    def __reduce__(self) -> Any:
        """As a decorator it has taken the name by which its function would be found."""
        with suppress(AttributeError):
            if operator.attrgetter(self._name)(sys.modules.get(self.__module__)) is self:
                return self._name
        return lift, (self.__wrapped__,)

    def __repr__(self) -> str:
        return f"<lifted {self._name}>"


def as_member(function: FunctionType) -> Any:
    """A method that Python itself may call. With no machine running it is the original."""
    lifted = Lifted(function)

    @functools.wraps(function)
    def member(*arguments: Any, **keywords: Any) -> Any:
        machine = entered()
        if machine is None:
            return function(*arguments, **keywords)
        state = machine.__dict__.get("_lifted")
        if keywords or state is None or not state.depth:
            return lifted(*arguments, **keywords)
        for x in arguments:
            if type(x) not in ORIGINALS and type(x) not in SETTLED:
                return lifted(*arguments)
        return state.hooks["call"](function)(*arguments)

    MEMBERS.add(member)
    return member


class LiftedModule:
    """Its functions and classes are lifted."""

    def __init__(self, module: ModuleType) -> None:
        vars(self)["__wrapped__"] = module

    def __getattr__(self, name: str) -> Any:
        return _attribute(self.__wrapped__, name)

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"set {name} in the module itself, and lifted code will see it")

    def __dir__(self) -> list[str]:
        return dir(self.__wrapped__)

    def __reduce__(self) -> Any:
        return _module_named, (self.__wrapped__.__name__,)

    def __repr__(self) -> str:
        return f"<lifted module {self.__wrapped__.__name__}>"


def _module_named(name: str) -> Any:
    return lift(importlib.import_module(name))


def _adopt(module: str) -> None:
    """What this machine has called of that package is lifted from now on."""
    if users.adopt(module) and entered() is not None:
        current(module).callees.clear()


def lift(code: Any, /) -> Any:
    """A function, class or module in which every real number is the machine's.

    It runs on the machine that is entered, and loads its own arguments. Integers stay free. What it
    calls of your own code is lifted too, and the originals are untouched.
    """
    if isinstance(code, (Lifted, LiftedModule)):
        return code
    if isinstance(code, ModuleType):
        _adopt(code.__name__)
        return LiftedModule(code)
    if not callable(code):
        raise TypeError(f"lift takes a function, a class or a module, not {type(code).__name__}")
    _adopt(getattr(getattr(code, "func", code), "__module__", None) or "")
    if type(code) is FunctionType and type(code.__globals__) is dict and users.is_users(code):
        sources.definition(code)  # now, while its source is there
    return Lifted(code)
