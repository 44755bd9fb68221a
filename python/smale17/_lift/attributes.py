"""Reading and writing attributes in lifted code."""
from __future__ import annotations

import sys
from enum import Enum
from fractions import Fraction
from types import BuiltinFunctionType, FunctionType, MethodType, ModuleType
from typing import TYPE_CHECKING, Any

from .._core import Real
from .._operations import is_array
from . import arithmetic, variables
from .calls import callee
from .entry import Lifted, LiftedModule
from .users import is_users
from .values import COUNTED, ORIGINALS, SETTLED, Loader, is_float

if TYPE_CHECKING:
    from .state import State

CONTAINERS = (list, dict, set)
DOUBLE_BITS = sys.float_info.mant_dig


def _of_format(state: State, name: str, value: Any) -> Any:
    """Of sys.float_info or np.finfo. Where nothing is rounded, a tolerance is that of a double."""
    bits = state.core.bits or DOUBLE_BITS
    digits = len(str(2 ** (bits - 1))) - 1
    own = {"eps": Fraction(2, 2**bits), "epsilon": Fraction(2, 2**bits),
           "epsneg": Fraction(1, 2**bits), "resolution": Fraction(1, 10**digits)}
    whole = {"mant_dig": bits, "nmant": bits - 1, "dig": digits, "precision": digits}
    if name in whole or not is_float(value):
        return whole.get(name, value)
    return state.constant(own.get(name, value))


def _of_number(state: State, x: Any, name: str) -> Any:
    """What a float of Python or NumPy has, and a counted number lacks."""
    if name == "is_integer":
        return lambda: x == arithmetic.floor(state, x)
    if "numpy" not in sys.modules or not hasattr(sys.modules["numpy"].float64, name):
        return getattr(x, name)
    from . import arrays
    return attribute(state, arrays.as_array(state, [x]).reshape(()), name)


def attribute(state: State, owner: Any, name: str) -> Any:
    kind = type(owner)
    if kind not in ORIGINALS:
        if kind is ModuleType and name in vars(owner) and is_users(owner):
            return state.namespace(vars(owner))[name]
        if kind in COUNTED and not hasattr(owner, name):
            return _of_number(state, owner, name)
        if name in ("real", "imag", "dtype") and is_array(owner):
            from . import arrays
            owner = arrays.as_array(state, owner)
            return arrays.dtype_of(owner) if name == "dtype" else getattr(owner, name)
    value = getattr(owner, name)
    if type(value) is Real:
        return value
    if kind.__name__ in ("finfo", "float_info"):
        return _of_format(state, name, value)
    if type(value) in SETTLED or callable(value):
        return ORIGINALS.get(value, value) if name == "__class__" else value
    if is_array(owner):
        return value
    if kind is ModuleType:
        return value if name == "modules" else variables.named(state, value)
    if isinstance(owner, Enum) and name == "value":
        return variables.of_class(state, kind, owner.name, value)
    if id(value) in state.assigned:
        return value
    holder = owner if isinstance(owner, type) else kind
    if not is_users(holder):
        return state.kept((id(owner), name), value, lambda: Loader(state)(value))
    for base in holder.__mro__:
        if vars(base).get(name) is value:
            return state.kept((base, name), value,
                              lambda: variables.of_class(state, holder, name, value))
    return Loader(state)(value) if is_float(value) else value


def method(state: State, owner: Any, name: str) -> Any:
    """callee(attribute(...)), with the commonest cases first."""
    kind = type(owner)
    if kind is ModuleType:
        function = getattr(owner, name, None)
        if type(function) is BuiltinFunctionType and (known := state.callees.get(id(function))):
            return known[1]
    elif kind in CONTAINERS and name != "sort":
        return getattr(owner, name)
    elif kind in (Lifted, LiftedModule):
        owner = owner.__wrapped__
    elif kind in ORIGINALS and name not in getattr(owner, "__dict__", ()):
        if type(function := vars(kind).get(name)) is FunctionType:
            return MethodType(callee(state, function), owner)
    return callee(state, attribute(state, owner, name))


class Globals:
    """Its attributes are the entries of a dict."""

    def __init__(self, names: dict[str, Any]) -> None:
        self.__dict__ = names


class ClassHolder:
    """Notes what is assigned to a class, which needs no copy when it is read."""

    def __init__(self, state: State, kind: type) -> None:
        vars(self).update(state=state, kind=ORIGINALS.get(kind, kind))

    def __setattr__(self, name: str, value: Any) -> None:
        vars(self)["state"].assigned[id(value)] = value
        setattr(vars(self)["kind"], name, value)

    def __delattr__(self, name: str) -> None:
        delattr(vars(self)["kind"], name)


def defined(state: State, kind: Any) -> Any:
    """The last decorator of a class in lifted code."""
    state.assigned.update({id(x): x for x in getattr(kind, "__dict__", {}).values()})
    return kind


def holder(state: State, owner: Any) -> Any:
    """What takes an assignment. A user's module is left as it is for everyone else."""
    if type(owner) is ModuleType and is_users(owner):
        return Globals(state.namespace(vars(owner)))
    return ClassHolder(state, owner) if isinstance(owner, type) else owner
