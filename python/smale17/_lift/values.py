"""Loads the floats in what comes from outside lifted code, and hands changes back."""
from __future__ import annotations

import copy
import numbers
import operator
import re
import sys
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, ValuesView
from decimal import Decimal
from fractions import Fraction
from functools import partial
from types import FunctionType, MemberDescriptorType, MethodType, ModuleType
from typing import TYPE_CHECKING, Any

from .._core import Complex, Real
from .._operations import is_array
from .users import is_users_object, refusal, warn

if TYPE_CHECKING:
    from .state import State

COUNTED = (Real, Complex)
CONTAINERS = (list, deque, dict, set)
# These hold no float. The types of NumPy's integers and of counted arrays join them once met.
SETTLED: set[type] = {int, bool, str, bytes, range, slice, type(None), type, FunctionType,
                      ModuleType, Real, Complex}
ORIGINALS: dict[type, type] = {}  # the class of which each twin was made


def is_float(x: Any) -> bool:
    """Real or complex, of Python, NumPy or mpmath."""
    return isinstance(x, numbers.Complex) and not isinstance(x, numbers.Rational)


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
    return is_float(x) or any(map(holds_float, _parts(x)))


def contents(x: Any) -> dict[Any, Any]:
    """Of a container, or of an object with attributes."""
    if isinstance(x, CONTAINERS):
        return dict.fromkeys(x) if isinstance(x, set) else dict(
            x.items() if isinstance(x, dict) else enumerate(x))
    slots = (name for kind in type(x).__mro__ for name, member in vars(kind).items()
             if isinstance(member, MemberDescriptorType) and hasattr(x, name))
    return {**getattr(x, "__dict__", {}), **{name: getattr(x, name) for name in slots}}


def frozen(x: Any, seen: dict[int, int] | None = None) -> Any:
    """A value to compare: if it is the same later, so are the numbers in x."""
    if isinstance(x, (numbers.Number, str)):
        return repr(x) if is_float(x) else x
    if is_array(x):
        return x.shape, x.dtype, x.tobytes()
    if isinstance(x, tuple):
        return [frozen(entry, seen) for entry in x]
    if not isinstance(x, CONTAINERS) and not is_users_object(x):
        return id(x) if type(x) in COUNTED else type(x)
    seen = {} if seen is None else seen
    if id(x) in seen:
        return "again", seen[id(x)]
    seen[id(x)] = len(seen)
    return {key: frozen(value, seen) for key, value in contents(x).items()}


def _fill(x: Any, new: dict[Any, Any]) -> None:
    if not isinstance(x, CONTAINERS):
        getattr(x, "__dict__", {}).clear()
        for name, value in new.items():
            object.__setattr__(x, name, value)
        return
    x.clear()
    if isinstance(x, dict):
        for key, value in new.items():
            x[key] = value
    elif isinstance(x, set):
        x.update(new)
    else:
        x.extend(new.values())


def _same(old: dict[Any, Any], new: dict[Any, Any]) -> bool:
    return (len(old) == len(new) and all(map(operator.is_, old.values(), new.values()))
            and all(x is y or type(x) is int and x == y for x, y in zip(old, new)))


def _hides_floats(x: Any) -> bool:
    """Of a library's container, such as a sparse matrix or a table of pandas."""
    if hasattr(type(x), "dtypes") or re.search("float|complex", str(getattr(x, "dtype", ""))):
        return True
    entries = x.values() if isinstance(x, Mapping) else x
    return hasattr(x, "__len__") and any(map(holds_float, entries))


class Loader:
    """Loads floats as input. What holds them is copied, once however often it is met.

    copying: so are the containers that hold none.
    fractions: these are loaded too.
    """

    def __init__(self, state: State, copying: bool = False, fractions: bool = False) -> None:
        self._state, self._copying, self._fractions = state, copying, fractions
        self._loaded: dict[int, tuple[Any, Any]] = {}  # by id: the original, and what it became
        self._at_first: list[tuple[Any, Any, Any]] = []  # the original, its copy, its contents
        self.floats = 0

    def __call__(self, x: Any) -> Any:
        if type(x) in SETTLED:
            return x
        if id(x) not in self._loaded:
            self._loaded[id(x)] = x, self._new(x)
        return self._loaded[id(x)][1]

    def _new(self, x: Any) -> Any:
        if is_float(x) or isinstance(x, Decimal) or (self._fractions and type(x) is Fraction):
            self.floats += 1
            return self._state.core.load(x)
        if is_array(x):
            from . import arrays
            new = arrays.loaded(self._state, x)
            if new is not x:
                self.floats += x.dtype != object
                self._at_first.append((x, new, new.ravel().tolist()))
            return new
        if isinstance(x, (dict, set, frozenset)) and any(map(holds_float, x)):
            raise refusal(f"this {type(x).__name__} has floats as keys, and a counted number has "
                          "no hash. Give a list of them")
        twin = self._state.twin(type(x))
        if isinstance(x, tuple):
            return self._tuple(x, twin)
        if isinstance(x, CONTAINERS) or is_users_object(x):
            return self._container(x, twin)
        return self._other(x)

    def _tuple(self, x: Any, twin: type) -> Any:
        if x is sys.float_info:  # its attributes become the machine's when they are read
            return x
        entries = list(map(self, x))
        if all(map(operator.is_, entries, x)) and twin is type(x):
            return x
        return tuple.__new__(twin, entries)

    def _container(self, x: Any, twin: type) -> Any:
        _, new, snapshot = self._state.copies.get(id(x), (None, None, None))
        if new is None:
            new = copy.copy(x) if isinstance(x, CONTAINERS) else object.__new__(twin)
            if type(new) is not twin:
                new.__class__ = twin
        self._loaded[id(x)] = x, new  # it may hold itself
        old, floats = contents(x), self.floats
        held = {self(key): self(value) for key, value in old.items()}
        if snapshot is None:
            if twin is type(x) and not self._copying and _same(old, held):
                return x
        elif self._copying and _same(snapshot, held):
            return new  # with what lifted code has done to it
        _fill(new, held)
        self._at_first.append((x, new, contents(new)))
        if self.floats == floats:
            self._state.copies[id(x)] = x, new, held
        return new

    def _other(self, x: Any) -> Any:
        kind = type(x)
        if kind is MethodType and is_users_object(x.__self__):
            return MethodType(x.__func__, self(x.__self__))
        if kind is partial:
            return partial(self(x.func), *self(x.args), **self(x.keywords))
        if isinstance(x, Iterator) and kind.__module__ in ("builtins", "itertools"):
            return (Loader(self._state)(entry) for entry in x)
        if kind.__name__ in ("RClass", "CClass", "MGridClass", "OGridClass"):
            from . import arrays
            return arrays.Indexed(self._state, x)
        if isinstance(x, ValuesView):
            return self(list(x))
        if isinstance(x, numbers.Integral):
            SETTLED.add(kind)
        elif isinstance(x, Iterable) and _hides_floats(x):
            raise refusal(f"a {kind.__name__} keeps floats of its own, whose work would not be "
                          "counted. Give a list, a dict or a NumPy array")
        return x

    def hand_back(self, name: str, has_result: bool) -> None:
        """Makes in the originals the changes that were made in their copies."""
        originals = {id(new): x for x, new in self._loaded.values()}
        for x, new, first in self._at_first:
            if not is_array(x):
                if not _same(first, now := contents(new)):
                    _fill(x, {originals.get(id(key), key): originals.get(id(value), value)
                              for key, value in now.items()})
            elif not all(map(operator.is_, first, new.ravel().tolist())):
                reason = (f"{name} wrote into an array of {x.dtype}, which cannot hold counted "
                          "numbers and is unchanged. To see the change, pass machine.array(...)")
                if not has_result:
                    raise refusal(reason)
                warn(reason)
