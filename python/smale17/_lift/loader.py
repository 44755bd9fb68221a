"""Meets what comes from outside lifted code: loads its floats in place, and swaps its code.

When a call of lifted code ends, the floats are put back. An argument keeps the changes that were
made to it. A variable of a module, a class or a closure does not, and the machine keeps them.
"""
from __future__ import annotations

import cmath
import io
import math
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from types import FunctionType, GeneratorType, MethodType, ModuleType
from typing import TYPE_CHECKING, NamedTuple

from .. import _core
from .._core import Complex, Real
from .._machine.errors import StrayRefused
from .._machine.operations import is_array
from . import code, constants, places, users
from .constants import Variable
from .context import Context, Value, holds_float, is_float, refusal, running
from .places import Contents, Place, are_same
from .users import is_generated, is_users

if TYPE_CHECKING:
    from .buffers import Buffer

SETTLED = {int, bool, str, bytes, range, type(None), Real, Complex, ModuleType}
NAMED = {math.pi: "pi", math.e: "e", math.tau: "tau"}
# These cannot be changed, and so are made again of their parts.
MADE_OF: dict[type, Callable[[Value], Contents]] = {
    MethodType: lambda x: (x.__func__, x.__self__), partial: lambda x: (x.keywords, x.func, *x.args),
    property: lambda x: (x.fget, x.fset, x.fdel), slice: lambda x: (x.start, x.stop, x.step),
    **dict.fromkeys((staticmethod, classmethod), lambda x: (x.__func__,))}
# Only one thread at a time has numbers in objects that others can reach.
_shared = threading.RLock()


class Origin(NamedTuple):
    """How an object was reached. With no variable, its floats are input."""
    variable: Variable | None = None
    value: object = None  # that of the variable
    keeps_changes: bool = True


ARGUMENT, STRAY = Origin(), Origin(Variable("", {}))


class Held:
    """A place, with what plain code and what the machine see there."""

    def __init__(self, place: Place, keeps_changes: bool) -> None:
        self.place, self.keeps_changes, self.is_variable = place, keeps_changes, not keeps_changes
        self.plain = self.loaded = place.get()


class Loading:
    """An iterator from outside, whose entries are met as they come."""

    def __init__(self, entries: Iterator[object], meet: partial[object]) -> None:
        self._entries, self._meet = entries, meet

    def __iter__(self) -> Loading:
        return self

    def __next__(self) -> object:
        with running(None):
            entry = next(self._entries)
        return self._meet(entry)

    def __getattr__(self, name: str) -> object:
        return getattr(self._entries, name)


def without_source(function: FunctionType) -> Exception:
    return refusal(f"{function.__qualname__} cannot be lifted, since its source in "
                   f"{function.__code__.co_filename} is missing or has changed. Define it in a file "
                   "or a notebook, and import it again after an edit")


def _plain_only(function: FunctionType, /, *arguments: object, **keywords: object) -> object:
    if _core.lifting():
        raise without_source(function)
    return function(*arguments, **keywords)


def _hides_floats(x: Value) -> bool:
    """Whether it is a library's container of floats, such as a sparse matrix or a table."""
    if not isinstance(x, Iterable) or places.viewed(x):
        return False
    if hasattr(type(x), "dtypes") or getattr(getattr(x, "dtype", None), "kind", "") in ("f", "c"):
        return True
    entries = x.values() if isinstance(x, Mapping) else x
    return hasattr(x, "__len__") and not is_array(x) and any(map(holds_float, entries))


@lru_cache(maxsize=4096)
def _cached_properties(kind: type) -> list[str]:
    return [name for base in kind.__mro__ for name, member in vars(base).items()
            if isinstance(member, cached_property)]


class Loader:
    def __init__(self, context: Context) -> None:
        self._context = context
        self.own_classes: set[type] = set()  # those that lifted code has defined
        self.functions: dict[FunctionType, Value] = {}  # each that is held, and its code when lifted
        self._origins: dict[int, Origin] = {}  # by id, of the library's objects in the present call
        self.held: dict[tuple[int, str], Held] = {}
        self._originals: dict[int, tuple[object, object]] = {}  # by id: a stand-in, and its original
        self._originals_of_variables: dict[int, tuple[object, object]] = {}
        self._lasting: dict[int, tuple[object, object]] = {}  # by id: an original, and its stand-in
        self._explained: dict[tuple[int, int, str], object] = {}  # the variables, with their values
        self._buffers: dict[int, Buffer] = {}
        self._used_buffers: set[Buffer] = set()
        self._alive: list[object] = []  # so that no id in the tables is used again
        self._waiting: list[tuple[object, Origin]] = []
        self._has_lock = False

    def meet(self, x: object, origin: Origin) -> Value:
        """What lifted code sees in place of x. All that x holds is met too."""
        depth, seen = len(self._waiting), self._stand_in(x, origin)
        while len(self._waiting) > depth:
            self._look_into(*self._waiting.pop())
        return seen

    def variable(self, value: object, variable: Variable) -> Value:
        return self.meet(value, Origin(variable, value, keeps_changes=False))

    def own(self, x: object) -> object:
        """Notes that x needs no meeting."""
        self._alive.append(x)
        return self._context.met.setdefault(id(x), x)

    def origin_of(self, owner: object, name: str) -> Origin:
        """That of an attribute of a library's object."""
        is_data = self._origins.get(id(owner), STRAY).variable is None
        return ARGUMENT if is_data else Origin(Variable(name, {}))

    def _original(self, x: object) -> object:
        return (self._originals.get(id(x)) or self._originals_of_variables.get(id(x), (x, x)))[1]

    def _stand_in(self, x: Value, origin: Origin) -> object:
        if type(x) in SETTLED:
            return x
        met = self._context.met
        if id(x) in met and not (origin.variable is None and is_float(x)):
            return met[id(x)]
        new = self._new(x, origin)
        if new is not x:
            originals = self._originals if origin.keeps_changes else self._originals_of_variables
            originals[id(new)] = new, x
            if type(new) in SETTLED and origin.variable is None:
                return new  # a variable with this very float may still be a constant
            met[id(new)] = new
        self._alive.append(x)
        met[id(x)] = new
        return new

    def _new(self, x: Value, origin: Origin) -> object:
        kind = type(x)
        if id(x) in self._lasting and (origin.variable or not is_float(x)) and not is_array(x):
            return self._lasting[id(x)][1]
        if kind is float or is_float(x) or origin.variable is None and kind in (Fraction, Decimal):
            return self._number(x, origin)
        if is_array(x) and (x.dtype.kind in "fcV" or kind is not sys.modules["numpy"].ndarray):
            return self._array(x, origin)
        if isinstance(x, (dict, set, frozenset)) and any(map(holds_float, x)):
            raise refusal(f"this {kind.__name__} has floats as keys, and a counted number has no "
                          "hash. Give a list of them")
        self._waiting.append((x, origin))
        if isinstance(x, tuple) and x is not sys.float_info:
            entries = [self._stand_in(entry, origin) for entry in x]
            if are_same(entries, x):
                return x
            return kind(entries) if hasattr(kind, "n_fields") else tuple.__new__(kind, entries)
        if kind in (list, dict, FunctionType) or isinstance(x, type) or places.is_record(x):
            return x
        return self._of_library(x, origin)

    def _of_library(self, x: Value, origin: Origin) -> object:
        kind = type(x)
        if kind in MADE_OF:
            parts = MADE_OF[kind](x)
            new = [self._stand_in(part, origin) for part in parts]
            if kind is partial:
                return x if are_same(new, parts) else partial(*new[1:], **self.meet(x.keywords, origin))
            return x if are_same(new, parts) else kind(*new)
        if hasattr(kind, "_is_lifted"):
            return x
        if hasattr(x, "cache_parameters") and hasattr(x, "__wrapped__"):  # each machine has its own
            own = lru_cache(**x.cache_parameters())(self._stand_in(x.__wrapped__, origin))
            return self._lasting.setdefault(id(x), (x, own))[1]
        if isinstance(x, Iterator) and not isinstance(x, (io.IOBase, Loading)) and not (
                kind is GeneratorType and code.is_rewritten(x.gi_code)):
            return Loading(x, partial(self.meet, origin=origin))
        if kind.__name__ in ("RClass", "CClass", "MGridClass", "OGridClass"):
            return self._context.arrays().Indexed(self._context, x)
        if _hides_floats(x):
            raise refusal(f"a {kind.__name__} keeps floats of its own, whose work would not be "
                          "counted. Give a list, a dict or a NumPy array")
        self._origins[id(x)] = origin
        return x

    def _explain(self, origin: Origin) -> None:
        """Finds the constants of the variable, once."""
        variable = origin.variable
        if variable and variable.names and (
                key := (id(origin.value), id(variable.names), variable.name)) not in self._explained:
            self._explained[key] = origin.value
            home = constants.home_of(variable, origin.value)
            if home and is_users(home[0]):
                return self._explain(origin._replace(variable=Variable(home[1], vars(home[0]))))
            pairs = constants.counterparts(self._context, variable, origin.value, self._as_plain)
            if not pairs and isinstance(origin.value, (list, dict)) and constants.is_cache(variable):
                raise refusal(f"{variable.name} looks like a cache that a run without the machine "
                              "has filled, and that work would not be counted. Empty it first")
            self._lasting.update({id(old): (old, new.copy() if is_array(new) else new)
                                  for old, new in pairs})

    def _stray(self, x: Value, name: str) -> object:
        core = self._context.core
        if x in NAMED:
            return self._context.literal(NAMED[x])
        if not core.strict:
            if core.bits is None:
                core.constant(x)  # so that a proof can say how many there were
            return core.load(x, input=bool(name))
        try:
            return core.constant(x)
        except ValueError:
            raise StrayRefused(*refusal(
                f"the plain float {x}{name and ' of '}{name} is no short decimal, and no statement of "
                "pure arithmetic is known to have made it, so a strict machine refuses it. Compute it "
                "inside the lifted code, or pass it as an argument if it is data").args) from None

    def _number(self, x: Value, origin: Origin) -> object:
        if is_users(type(x)):
            raise refusal(f"{type(x).__name__} is a subclass of a float, and a counted number "
                          "cannot be one. Keep the float in an attribute")
        if origin.variable is None:
            return self._context.core.load(x)
        if not cmath.isfinite(x):
            return self._context.constant(x)
        self._explain(origin)
        with self._context.free_of_charge():
            if id(x) not in self._lasting:
                return self._stray(x, origin.variable.name)
        return self._lasting[id(x)][1]

    def _array(self, x: Value, origin: Origin) -> object:
        from . import buffers
        numpy, context = sys.modules["numpy"], self._context
        if hasattr(x, "_machine"):
            context.passive[type(x)] = False
            return x
        if x.dtype.kind == "V" or type(x) not in (numpy.ndarray, numpy.memmap):
            raise refusal(f"the machine has no {type(x).__name__} of {x.dtype}. Give a plain array")
        context.note_dtype(x.dtype)

        def load(mask: Value) -> Value:
            self._explain(origin)
            if origin.variable and id(x) in self._lasting:
                return numpy.asarray(self._lasting.pop(id(x))[1])[mask]
            one = partial(self._stray, name=origin.variable.name) if origin.variable else context.core.load
            return numpy.frompyfunc(one, 1, 1)(x[mask])

        owner = buffers.owner_of(x)
        if id(owner) not in self._buffers:
            self._buffers[id(owner)] = buffers.Buffer(owner, x.dtype)
        buffer = self._buffers[id(owner)]
        buffer.is_argument |= origin.keeps_changes
        self._used_buffers.add(buffer)
        with numpy.errstate(all="ignore"):
            return buffer.view(context.core, x, load)

    def _look_into(self, x: Value, origin: Origin) -> None:
        if isinstance(x, FunctionType):
            self._look_into_function(x, origin)
        elif isinstance(x, type):
            self._look_into_class(x)
        elif is_users(type(x)):
            self._stand_in(type(x), origin)
            for name in _cached_properties(type(x)):  # what plain code has cached is not used
                place = Place(vars(x), name)
                self.hold(place, None if place.key in self.held else ())
        for inner in places.viewed(x) or (x if isinstance(x, frozenset) else ()):
            self._stand_in(inner, origin)
        for place in places.places_in(x) if not isinstance(x, type) else ():
            self._load(place, origin)

    def _load(self, place: Place, origin: Origin) -> None:
        if place.key in self.held and self.held[place.key].is_variable:
            self.held[place.key].keeps_changes |= origin.keeps_changes
        old = place.get()
        # Plain code may have changed the floats behind a counted array.
        new = [x if type(x) in SETTLED else
               self._stand_in(self._original(x) if is_array(x) else x, origin) for x in old]
        if not origin.keeps_changes or not are_same(old, new):
            self.hold(place, new, origin.keeps_changes)

    def hold(self, place: Place, loaded: Contents | None = None, keeps_changes: bool = False) -> None:
        """From now on the machine has its own view of the place."""
        self._lock()
        if place.key not in self.held:
            self.held[place.key] = Held(place, keeps_changes)
        if loaded is not None:
            place.set(loaded)

    def is_assigned(self, owner: object, name: str, value: object) -> bool:
        """Whether lifted code has put the value into that variable."""
        held = self.held.get((id(owner), name))
        return held is not None and not any(value is old for old in held.plain)

    def _look_into_class(self, kind: type) -> None:
        if not is_users(kind):
            return
        self._context.passive[kind] = not issubclass(kind, (int, str))
        for other in (*kind.__bases__, type(kind)):
            self._stand_in(other, STRAY)
        for name, member in list(vars(kind).items()) if kind not in self.own_classes else ():
            if isinstance(member, Enum) or callable(member) or hasattr(type(member), "__get__"):
                self._class_member(kind, name, member)
            else:
                self._stand_in(type(member), STRAY)  # Python may call its __set__
        for name, member in getattr(kind, "__members__", {}).items() if issubclass(kind, Enum) else ():
            self._stand_in(member, Origin(constants.of_class(kind, name), member, False))

    def _class_member(self, kind: type, name: str, member: Value) -> None:
        function = getattr(member, "__func__", member)
        if isinstance(function, FunctionType) and is_generated(function):
            self._load_defaults(function, partial(constants.of_class, kind))
        elif not isinstance(member, Enum):
            new = self._stand_in(member, Origin(Variable(name, {}), member, False))
            if new is not member:
                self.hold(Place(kind, name), (new,))

    def _load_defaults(self, function: FunctionType, variable: partial[Variable]) -> None:
        def loaded(name: str, value: object) -> object:
            return value if type(value) in SETTLED else self.variable(value, variable(name))

        own = code.original_code(function)
        names, old = own.co_varnames[:own.co_argcount], function.__defaults__ or ()
        new = tuple(map(loaded, names[len(names) - len(old):], old))
        if not are_same(old, new):
            self.hold(Place(function, "__defaults__"), (new,))
        for name, value in list((function.__kwdefaults__ or {}).items()):
            if (seen := loaded(name, value)) is not value:
                self.hold(Place(function.__kwdefaults__, name), (seen,))
        for cell in function.__closure__ or () if is_generated(function) else ():
            self._stand_in(cell.cell_contents, STRAY)  # the factories of a dataclass

    def _look_into_function(self, function: FunctionType, origin: Origin) -> None:
        names, own = function.__globals__, code.original_code(function)
        variable = partial(Variable, names={})
        if is_generated(function) or not is_users(function) and not code.is_born(function) and (
                "__wrapped__" not in vars(function) or not is_users(users.undecorated(function))):
            return
        if is_users(function) and not code.is_born(function):
            found = code.definition(function)
            self.swap(function)
            for name in found.assigned_globals if found else ():
                self.hold(Place(names, name))
            variable = partial(constants.of_function, found, names) if found else variable
        self._load_defaults(function, variable)
        is_local = origin.keeps_changes and "<locals>" in function.__qualname__
        for name, cell in zip(own.co_freevars, function.__closure__ or ()):
            for value in Place(cell, "cell_contents").get():
                keeps = is_local and (code.is_born(function) or not (
                    isinstance(value, dict) or is_float(value)))
                self._load(Place(cell, "cell_contents"),
                           Origin(None if type(value) in SETTLED else variable(name), value, keeps))

    def swap(self, function: FunctionType) -> None:
        """Until the machine ends, the function has its rewritten code."""
        if function not in self.functions:
            found = code.definition(function)
            plain = code.copy_of(function, code.original_code(function))
            self.functions[function] = found.rewritten if found else code.stub(
                function, partial(_plain_only, plain))
            code.hold(function)
        function.__code__ = self.functions[function]

    def _lock(self) -> None:
        if not self._has_lock:
            self._has_lock = _shared.acquire()

    @contextmanager
    def _as_plain(self) -> Iterator[None]:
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
                self._lock()
                if are_same(held.place.get(), held.plain):
                    held.place.set(held.loaded)
                else:
                    del self.held[key]

    def is_variable(self, container: object) -> bool:
        held = self.held.get((id(container), ""))
        return held is not None and not held.keeps_changes

    def end(self, staying: set[int] | None, is_last: bool = False) -> None:
        """A call ends, or the machine does. The arguments with these ids, or all, stay loaded."""
        try:
            for key, held in reversed(list(self.held.items())):
                if is_last if held.is_variable else staying is None or key[0] in staying:
                    continue
                held.loaded = held.place.get()
                if held.keeps_changes:
                    held.plain = list(map(self._original, held.loaded))
                held.place.set(held.plain)
                held.keeps_changes = not held.is_variable
                if not held.is_variable:
                    del self.held[key]
        finally:
            if self._has_lock:
                self._has_lock = False
                _shared.release()
        for buffer in self._buffers.values() if is_last else self._used_buffers:
            if buffer.is_argument:
                buffer.write_back()
        if staying is not None:
            self._used_buffers.clear()
        if all(held.is_variable for held in self.held.values()):
            self._originals.clear()
        for table in (self._context.met, self._context.callees, self._origins, self._alive):
            table.clear()

    def release_functions(self) -> None:
        while self.functions:
            code.release(self.functions.popitem()[0])
