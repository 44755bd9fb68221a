"""The hooks that are not worth writing in C. In plain code each does what the source does."""
from __future__ import annotations

import importlib
import sys
from contextlib import AbstractContextManager
from types import ModuleType, SimpleNamespace

from .. import _core
from .._machine.errors import EndOfRun, Fault, InputError, MachineError, NotProved, Refusal
from .._machine.operations import is_array
from .context import COUNTED, Function, Value, running

REFUSALS = (EndOfRun, InputError, MachineError, NotProved, Refusal)


def refusal_in(error: BaseException | None, caught: object = ()) -> BaseException | None:
    """What the machine has refused, if that is the error or its cause.

    A Fault of no subclass arises where floats would go on, so only a handler of its own may see it.
    """
    if error is None or isinstance(error, REFUSALS):
        return error
    if type(error) is Fault and Fault not in (caught if isinstance(caught, tuple) else (caught,)):
        return error
    return refusal_in(error.__cause__, caught)


def catchable(caught: object = BaseException) -> object:
    state, refused = _core.lifting(), refusal_in(sys.exc_info()[1], caught)
    if state and refused:
        if caught != () or type(refused) is not Fault:  # an outer handler may name that
            state.refused = state.refused or refused
        raise refused
    return caught


def need_no_refusal() -> None:
    if (state := _core.lifting()) and state.refused:
        raise state.refused


def paused() -> AbstractContextManager[None]:
    return running(None)


def imported(value: object, module: str, name: str) -> object:
    if state := _core.lifting():
        with paused():
            owner = importlib.import_module(module, sys._getframe(1).f_globals.get("__package__"))
        return state.attribute(owner, name, value)
    return value


def defined(made: object) -> object:
    """The last decorator of a class."""
    if (state := _core.lifting()) and isinstance(made, type):
        state.loader.own_classes.add(made)
        state.passive[made] = True
    return made


def invert(x: Value) -> object:
    """Counted numbers compare to Python's bool, where the floats of NumPy's users give NumPy's."""
    numpy = sys.modules.get("numpy")
    if type(x) is bool and numpy and _core.lifting() and any(
            (y.__name__ if isinstance(y, ModuleType) else str(getattr(y, "__module__", type(y))))
            .startswith(("numpy", "<class 'numpy")) for y in sys._getframe(1).f_globals.values()):
        return numpy.bool_(not x)
    return ~x


def kind(owner: object, name: str) -> object:
    """An attribute that tells which kind of number something is or holds."""
    state = _core.lifting()
    if state and name == "__class__":
        return state.type_of(owner)
    if state and (is_array(owner) or type(owner) in COUNTED and name not in ("real", "imag")):
        return state.arrays().attribute(state, owner, name)
    return _core.HOOKS["attribute"](owner, name)


def boxed(value: object) -> SimpleNamespace:
    return SimpleNamespace(value=value)


_OWN: list[Function] = [boxed, catchable, defined, imported, invert, kind, need_no_refusal, paused]
HOOKS = {**_core.HOOKS, **{hook.__name__: hook for hook in _OWN}}
