"""Where objects keep other objects. Lifting loads floats there, and puts them back afterwards."""
from __future__ import annotations

import argparse
import dataclasses
import functools
import gc
import operator
from collections import ChainMap, OrderedDict, UserDict, UserList, deque
from collections.abc import Iterator, MappingView, Sequence
from contextlib import nullcontext
from types import (CellType, FunctionType, MappingProxyType, MemberDescriptorType, ModuleType,
                   SimpleNamespace)

from .._machine.machine import entered
from .._machine.operations import is_array
from .context import COUNTED, Value, is_float, is_inexact
from .users import is_users

Contents = Sequence[object]
# Besides the user's own, these classes keep nothing but what they were given.
RECORDS = (SimpleNamespace, argparse.Namespace, ChainMap, UserDict, UserList, dataclasses.Field,
           functools.cached_property, functools.partialmethod, functools.singledispatchmethod)


def are_same(old: Contents, new: Contents) -> bool:
    return len(old) == len(new) and all(map(operator.is_, old, new))


class Place:
    """The entries of a container, or one attribute of an object."""

    def __init__(self, owner: Value, name: str = "") -> None:
        self.owner, self.name, self.key = owner, name, (id(owner), name)

    def get(self) -> Contents:
        """A dict gives its keys and then its values. An absent attribute gives nothing."""
        owner = self.owner
        if self.name and isinstance(owner, (dict, type)):
            names = owner if isinstance(owner, dict) else vars(owner)
            return (names[self.name],) if self.name in names else ()
        if self.name:
            try:
                return (object.__getattribute__(owner, self.name),)
            except (AttributeError, ValueError):  # the second is that of an empty cell
                return ()
        if isinstance(owner, dict):
            kind = self._builtin()
            return (*kind.keys(owner), *kind.values(owner))
        return tuple(owner.flat if is_array(owner) else self._builtin().__iter__(owner))

    def _builtin(self) -> Value:
        """Its methods are used, since those of a subclass might have effects."""
        return next(kind for kind in (list, OrderedDict, dict, deque, set)
                    if isinstance(self.owner, kind))

    def set(self, new: Contents) -> None:
        owner, old = self.owner, self.get()
        if are_same(old, new):
            return
        if self.name and isinstance(owner, dict):
            owner.update({self.name: new[0]}) if new else owner.pop(self.name)
        elif self.name:
            kind: Value = type if isinstance(owner, type) else object
            kind.__setattr__(owner, self.name, *new) if new else kind.__delattr__(owner, self.name)
        elif is_array(owner):
            for k, entry in enumerate(new):
                owner.flat[k] = entry
        else:
            machine = entered()
            free: Value = machine._core.constants() if machine else nullcontext()
            with free:  # Keys are hashed.
                self._refill(old, new)

    def _refill(self, old: Contents, new: Contents) -> None:
        """Entries are assigned where that will do, so that an iteration over them can go on."""
        kind, half = self._builtin(), len(new) // 2
        is_dict = issubclass(kind, dict)
        if len(old) != len(new) or kind is set or is_dict and not are_same(old[:half], new[:half]):
            kind.clear(self.owner)
            if not is_dict:
                (kind.update if kind is set else kind.extend)(self.owner, new)
                return
        for key, value in zip(new[:half], new[half:]) if is_dict else enumerate(new):
            kind.__setitem__(self.owner, key, value)


def is_record(x: object) -> bool:
    return not isinstance(x, (type, ModuleType)) and (is_users(type(x)) or isinstance(x, RECORDS))


def places_in(x: Value) -> Iterator[Place]:
    if type(x) is dict and "__module__" in x and "__doc__" in x:
        return  # Python's caches would not see a change to the dict of a class
    if isinstance(x, (list, dict, deque, set)) or is_array(x) and x.dtype == object:
        yield Place(x)
    if isinstance(x, CellType):
        yield Place(x, "cell_contents")
    if type(x) not in (list, dict) and (is_record(x) or isinstance(x, FunctionType)):
        if isinstance(getattr(x, "__dict__", None), dict):
            yield Place(vars(x))
        yield from (Place(x, name) for kind in type(x).__mro__ if "__slots__" in vars(kind)
                    for name, member in vars(kind).items()
                    if isinstance(member, MemberDescriptorType))


def viewed(x: object) -> Contents:
    """The dict behind a view, or nothing."""
    return gc.get_referents(x) if isinstance(x, (MappingProxyType, MappingView)) else ()


def numbers_in(root: object) -> list[Value]:
    """Its real and complex numbers, and its arrays of them, in a fixed order."""
    found, seen, waiting = [], set(), [root]
    while waiting:
        x: Value = waiting.pop()
        if type(x) in COUNTED or is_float(x) or is_array(x) and (
                is_inexact(x.dtype) or hasattr(x, "_machine")):
            found.append(x)
        elif id(x) not in seen and not isinstance(x, FunctionType):
            seen.add(id(x))
            waiting += x if isinstance(x, tuple) else ()
            waiting += (entry for place in places_in(x) for entry in place.get())
    return found
