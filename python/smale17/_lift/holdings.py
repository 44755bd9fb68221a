"""All that lifting has changed outside itself, and how that is put back.

When a call of lifted code ends, the floats go back. An argument keeps the changes that were made
to it. A variable of a module, a class or a closure does not, and the machine keeps them.
"""
from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from types import CodeType, FunctionType
from typing import TYPE_CHECKING

from .. import _core
from . import code
from .context import Value, refusal, running
from .places import Contents, Place, are_same

if TYPE_CHECKING:
    from .._numpy.buffers import Buffer


class Held:
    """A place, with what plain code and what the machine see there."""

    def __init__(self, place: Place, keeps_changes: bool) -> None:
        self.place, self.keeps_changes, self.is_variable = place, keeps_changes, not keeps_changes
        self.plain = self.loaded = place.get()


def without_source(function: FunctionType) -> Exception:
    return refusal(f"{function.__qualname__} cannot be lifted, since its source in "
                   f"{function.__code__.co_filename} is missing or has changed. Define it in a "
                   "file or a notebook, and import it again after an edit")


def _plain_only(function: FunctionType, /, *arguments: object, **keywords: object) -> object:
    if _core.lifting():
        raise without_source(function)
    return function(*arguments, **keywords)


class Holdings:
    def __init__(self) -> None:
        self.functions: dict[FunctionType, CodeType] = {}  # each has that code while it is lifted
        self.held: dict[tuple[int, str], Held] = {}
        # By id, each stand-in and its original: in arguments, and in variables.
        self._originals: dict[int, tuple[object, object]] = {}
        self._originals_of_variables: dict[int, tuple[object, object]] = {}
        self._buffers: dict[int, Buffer] = {}
        self._used_buffers: set[Buffer] = set()

    def note_stand_in(self, new: object, old: object, is_argument: bool) -> None:
        (self._originals if is_argument else self._originals_of_variables)[id(new)] = new, old

    def original(self, x: object) -> object:
        pair = self._originals.get(id(x)) or self._originals_of_variables.get(id(x))
        return pair[1] if pair else x

    def buffer_of(self, array: Value, is_argument: bool) -> Buffer:
        from .._numpy import buffers
        owner = buffers.owner_of(array)
        if id(owner) not in self._buffers:
            self._buffers[id(owner)] = buffers.Buffer(owner, array.dtype)
        buffer = self._buffers[id(owner)]
        buffer.is_argument |= is_argument
        self._used_buffers.add(buffer)
        return buffer

    def hold(self, place: Place, loaded: Contents | None = None,
             keeps_changes: bool = False) -> None:
        """From now on the machine has its own view of the place."""
        if place.key not in self.held:
            self.held[place.key] = Held(place, keeps_changes)
        if loaded is not None:
            place.set(loaded)

    def is_assigned(self, owner: object, name: str, value: object) -> bool:
        """Whether lifted code has put the value into that variable."""
        held = self.held.get((id(owner), name))
        return held is not None and not any(value is old for old in held.plain)

    def swap(self, function: FunctionType) -> None:
        """Until the machine ends, the function has its rewritten code."""
        if function not in self.functions:
            if found := code.definition(function):
                self.functions[function] = found.rewritten
            else:
                plain = code.copy_of(function, code.original_code(function))
                self.functions[function] = code.stub(function, partial(_plain_only, plain))
            code.hold(function)
        function.__code__ = self.functions[function]

    @contextmanager
    def as_plain(self) -> Iterator[None]:
        """Plain code runs, and sees its own values."""
        views = [(held.place, held.place.get()) for held in self.held.values()]
        for held in reversed(self.held.values()):
            held.place.set(held.plain)
        try:
            with running(None):
                yield
        finally:
            for place, loaded in views:
                place.set(loaded)

    def begin(self) -> None:
        """A call begins. The variables are as lifted code left them, unless plain code has
        changed them since."""
        for function in self.functions:
            self.swap(function)
        for key, held in list(self.held.items()):
            if held.is_variable:
                if are_same(held.place.get(), held.plain):
                    held.place.set(held.loaded)
                else:
                    del self.held[key]

    def is_variable(self, container: object) -> bool:
        held = self.held.get((id(container), ""))
        return held is not None and not held.keeps_changes

    def end(self, staying: set[int] | None, is_last: bool = False) -> None:
        """A call ends, or the machine does. The arguments with these ids, or all, stay loaded."""
        for key, held in reversed(list(self.held.items())):
            if is_last if held.is_variable else staying is None or key[0] in staying:
                continue
            held.loaded = held.place.get()
            if held.keeps_changes:
                held.plain = list(map(self.original, held.loaded))
            held.place.set(held.plain)
            held.keeps_changes = not held.is_variable
            if not held.is_variable:
                del self.held[key]
            else:  # A variable keeps its stand-ins, also those that came with an argument.
                kept = self._originals.keys() & map(id, held.loaded)
                self._originals_of_variables.update((k, self._originals[k]) for k in kept)
        for buffer in self._buffers.values() if is_last else self._used_buffers:
            if buffer.is_argument:
                buffer.write_back()
        if staying is not None:
            self._used_buffers.clear()
        if all(held.is_variable for held in self.held.values()):
            self._originals.clear()

    def release_functions(self) -> None:
        while self.functions:
            code.release(self.functions.popitem()[0])
