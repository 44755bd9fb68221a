"""Loads the floats in what comes from outside lifted code, and hands changes back."""
from __future__ import annotations

import cmath
import copy
import numbers
import operator
from collections import deque
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from functools import partial
from types import FunctionType, MemberDescriptorType, MethodType, ModuleType
from typing import TYPE_CHECKING, Any

from .._core import Complex, Real
from .._operations import is_array
from .users import refusal, warn

if TYPE_CHECKING:
    from .state import State

COUNTED = (Real, Complex)
# These hold no float. The types of NumPy's integers and of counted arrays join them once met.
SETTLED: set[type] = {int, bool, str, bytes, range, slice, type(None), type, FunctionType,
                      ModuleType, Real, Complex}


def is_float(x: Any) -> bool:
    """Real or complex, of Python, NumPy or mpmath."""
    return isinstance(x, numbers.Complex) and not isinstance(x, numbers.Rational)


def is_sentinel(x: Any) -> bool:
    """An infinity or a NaN. No register holds it, so it stays a float."""
    return is_float(x) and not hasattr(x, "context") and not cmath.isfinite(x)


def _parts(x: Any) -> Any:
    if isinstance(x, dict):
        return x.values()
    if is_array(x):
        return x.ravel().tolist() if x.dtype.kind in "Ofc" else ()
    return x if isinstance(x, (list, tuple, deque)) else ()


def holds_counted(x: Any) -> bool:
    if type(x) in COUNTED or getattr(x, "_machine", None) is not None and is_array(x):
        return True
    return any(map(holds_counted, _parts(x)))


def holds_float(x: Any) -> bool:
    if type(x) in SETTLED:
        return False
    return not is_sentinel(x) if is_float(x) else any(map(holds_float, _parts(x)))


def contents(x: Any) -> dict[Any, Any]:
    """Of a list, a dict, or an object with attributes."""
    if isinstance(x, (list, deque, dict)):
        return dict(x.items() if isinstance(x, dict) else enumerate(x))
    slots = (name for kind in type(x).__mro__ for name, member in vars(kind).items()
             if isinstance(member, MemberDescriptorType) and hasattr(x, name))
    return {**getattr(x, "__dict__", {}), **{name: getattr(x, name) for name in slots}}


def _fill(x: Any, new: dict[Any, Any]) -> None:
    if isinstance(x, (list, deque)):
        x.clear()
        x.extend(new.values())
    elif isinstance(x, dict):
        x.clear()
        for key, value in new.items():
            x[key] = value
    else:
        getattr(x, "__dict__", {}).clear()
        for name, value in new.items():
            object.__setattr__(x, name, value)


def _same(old: dict[Any, Any], new: dict[Any, Any]) -> bool:
    return list(old) == list(new) and all(map(operator.is_, old.values(), new.values()))


class Loader:
    """Loads floats as input. What holds them is copied, once however often it is met.

    copying: so are the containers that hold none.
    fractions: these are loaded too.
    """

    def __init__(self, state: State, copying: bool = False, fractions: bool = False) -> None:
        self._state, self._copying, self._fractions = state, copying, fractions
        self._loaded: dict[int, tuple[Any, Any]] = {}  # by id: the original, and what it became
        self._at_first: list[tuple[Any, Any, Any]] = []  # the original, its copy, and what that held
        self.has_floats = False

    def __call__(self, x: Any) -> Any:
        if type(x) in SETTLED:
            return x
        if id(x) not in self._loaded:
            self._loaded[id(x)] = x, self._new(x)
        return self._loaded[id(x)][1]

    def _new(self, x: Any) -> Any:
        if is_float(x) or isinstance(x, Decimal) or (self._fractions and type(x) is Fraction):
            self.has_floats |= not is_sentinel(x)
            return x if is_sentinel(x) else self._state.core.load(x)
        if is_array(x):
            from . import arrays
            new = arrays.loaded(self._state, x)
            if new is not x:
                self.has_floats |= x.dtype != object
                self._at_first.append((x, new, new.ravel().tolist()))
            return new
        if isinstance(x, (dict, set, frozenset)) and any(map(holds_float, x)):
            raise refusal(f"this {type(x).__name__} has floats as keys, and a counted number has no "
                          "hash. Give a list of them")
        twin = self._state.twin(type(x))
        if isinstance(x, tuple):
            entries = list(map(self, x))
            same = twin is type(x) and all(map(operator.is_, entries, x))
            return x if same else tuple.__new__(twin if hasattr(x, "_make") else tuple, entries)
        if isinstance(x, (list, deque, dict)) or self._state.is_users_object(x):
            return self._container(x, twin)
        return self._other(x)

    def _container(self, x: Any, twin: type) -> Any:
        new: Any = copy.copy(x) if isinstance(x, (list, deque, dict)) else object.__new__(twin)
        if type(new) is not twin:
            new.__class__ = twin
        self._loaded[id(x)] = x, new  # it may hold itself
        old = contents(x)
        held = {key: self(value) for key, value in old.items()}
        if twin is type(x) and not self._copying and _same(old, held):
            return x
        _fill(new, held)
        self._at_first.append((x, new, contents(new)))
        return new

    def _other(self, x: Any) -> Any:
        kind = type(x)
        if kind is MethodType and self._state.is_users_object(x.__self__):
            return MethodType(x.__func__, self(x.__self__))
        if kind is partial:
            return partial(self(x.func), *self(x.args), **self(x.keywords))
        if isinstance(x, Iterator) and kind.__module__ in ("builtins", "itertools"):
            return (Loader(self._state)(entry) for entry in x)
        if kind.__name__ in ("dict_values", "dict_keys", "dict_items", "odict_values"):
            return self(list(x))
        if isinstance(x, numbers.Integral):
            SETTLED.add(kind)
        elif not isinstance(x, type) and (
                hasattr(kind, "dtypes") or getattr(x, "typecode", None) in ("f", "d")
                or "float" in str(getattr(x, "dtype", "")) and hasattr(kind, "__getitem__")):
            raise refusal(f"a {kind.__name__} computes with floats of its own, uncounted. Give a "
                          "list or a NumPy array")
        return x

    def hand_back(self, name: str, has_result: bool) -> None:
        """Makes in the originals the changes that were made in their copies."""
        originals = {id(new): x for x, new in self._loaded.values()}
        for x, new, first in self._at_first:
            if not is_array(x):
                if not _same(first, now := contents(new)):
                    _fill(x, {key: originals.get(id(value), value) for key, value in now.items()})
            elif not all(map(operator.is_, first, new.ravel().tolist())):
                reason = (f"{name} wrote into an array of {x.dtype}, which cannot hold counted "
                          "numbers and is unchanged. To see the change, pass machine.array(...)")
                if not has_result:
                    raise refusal(reason)
                warn(reason)
