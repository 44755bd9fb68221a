"""Meets what comes from outside lifted code: loads its floats in place, and swaps its code."""
from __future__ import annotations

import cmath
import io
import math
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from types import FunctionType, GeneratorType, MethodType, ModuleType
from typing import NamedTuple

from .._core import Complex, Real
from .._machine.errors import StrayRefused
from .._machine.operations import is_array
from . import code, constants, places, users
from .constants import Variable
from .context import Context, Value, holds_float, is_float, is_inexact, refusal, running
from .holdings import Holdings
from .places import Contents, Place, are_same
from .users import is_generated, is_users

SETTLED = {int, bool, str, bytes, range, type(None), Real, Complex, ModuleType}
NAMED = {math.pi: "pi", math.e: "e", math.tau: "tau"}
# These cannot be changed, and so are made again of their parts.
MADE_OF: dict[type, Callable[[Value], Contents]] = {
    MethodType: lambda x: (x.__func__, x.__self__),
    partial: lambda x: (x.keywords, x.func, *x.args),
    property: lambda x: (x.fget, x.fset, x.fdel), slice: lambda x: (x.start, x.stop, x.step),
    **dict.fromkeys((staticmethod, classmethod), lambda x: (x.__func__,))}


class Origin(NamedTuple):
    """How an object was reached. With no variable, its floats are input."""
    variable: Variable | None = None
    value: object = None  # that of the variable
    keeps_changes: bool = True


ARGUMENT, STRAY = Origin(), Origin(Variable("", {}))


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


def _hides_floats(x: object) -> bool:
    """Whether it is a library's container of floats, such as a table."""
    if not isinstance(x, Iterable) or places.viewed(x):
        return False
    if hasattr(type(x), "dtypes") or getattr(getattr(x, "dtype", None), "kind", "") in ("f", "c"):
        return True
    entries = x.values() if isinstance(x, Mapping) else x
    return hasattr(x, "__len__") and not is_array(x) and any(map(holds_float, entries))


@lru_cache(maxsize=4096)
def _cached_properties(bases: tuple[type, ...]) -> list[str]:
    return [name for base in bases for name, member in vars(base).items()
            if isinstance(member, cached_property)]


class Loader:
    def __init__(self, context: Context, holdings: Holdings) -> None:
        self._context, self._holdings = context, holdings
        self.own_classes: set[type] = set()  # those that lifted code has defined
        self._origins: dict[int, Origin] = {}  # by id, of the library's objects in the present call
        self._lasting: dict[int, tuple[object, object]] = {}  # by id: an original, and its stand-in
        self._explained: dict[tuple[int, int, str], object] = {}  # the variables, with their values
        self._alive: list[object] = []  # so that no id in the tables is used again
        self._waiting: list[tuple[object, Origin]] = []

    def meet(self, x: object, origin: Origin) -> object:
        """What lifted code sees in place of x. All that x holds is met too."""
        depth, seen = len(self._waiting), self._stand_in(x, origin)
        while len(self._waiting) > depth:
            self._look_into(*self._waiting.pop())
        return seen

    def variable(self, value: object, variable: Variable) -> object:
        return self.meet(value, Origin(variable, value, keeps_changes=False))

    def forget(self) -> None:
        """A call has ended, and plain code may change what it met."""
        self._context.met.clear()
        self._context.callees.clear()
        self._origins.clear()
        self._alive.clear()

    def own(self, x: object) -> object:
        """Notes that x needs no meeting."""
        self._alive.append(x)
        return self._context.met.setdefault(id(x), x)

    def origin_of(self, owner: object, name: str) -> Origin:
        """That of an attribute of a library's object."""
        is_data = self._origins.get(id(owner), STRAY).variable is None
        return ARGUMENT if is_data else Origin(Variable(name, {}))

    def _stand_in(self, x: object, origin: Origin) -> object:
        if type(x) in SETTLED:
            return x
        met = self._context.met
        if id(x) in met and not (origin.variable is None and is_float(x)):
            return met[id(x)]
        new = self._new(x, origin)
        if new is not x:
            self._holdings.note_stand_in(new, x, origin.keeps_changes)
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
        if kind is frozenset and holds_float(x):
            with self._context.free_of_charge():
                return frozenset(self._stand_in(entry, origin) for entry in x)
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
            if are_same(new, parts):
                return x
            is_partial = kind is partial
            return kind(*new[1:], **self.meet(x.keywords, origin)) if is_partial else kind(*new)
        if hasattr(kind, "_is_lifted") or kind.__name__ == "Sparse":
            return x
        if kind.__module__.startswith("scipy.sparse") and hasattr(x, "tocoo"):
            entries = self._stand_in(x.tocoo().data.copy(), origin)
            return self._context.arrays().sparse.of_scipy(self._context, x, entries)
        if hasattr(x, "cache_parameters") and hasattr(x, "__wrapped__"):  # each machine has its own
            own = lru_cache(**x.cache_parameters())(self._stand_in(x.__wrapped__, origin))
            return self._lasting.setdefault(id(x), (x, own))[1]
        if isinstance(x, Iterator) and not isinstance(x, (io.IOBase, Loading)) and not (
                isinstance(x, GeneratorType) and code.is_rewritten(x.gi_code)):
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
        variable, value = origin.variable, origin.value
        if not variable or not variable.names:
            return
        key = id(value), id(variable.names), variable.name
        if key in self._explained:
            return
        self._explained[key] = value
        home = constants.home_of(variable, value)
        if home and is_users(home[0]):
            return self._explain(origin._replace(variable=Variable(home[1], vars(home[0]))))
        pairs = constants.counterparts(self._context, variable, value, self._holdings.as_plain)
        if not pairs and isinstance(value, (list, dict)) and constants.is_cache(variable):
            raise refusal(f"{variable.name} looks like a cache that a run without the machine has "
                          "filled, and that work would not be counted. Empty it first")
        self._lasting.update({id(old): (old, new.copy() if is_array(new) else new)
                              for old, new in pairs})

    def _stray(self, x: Value, name: str) -> object:
        core = self._context.core
        if x in NAMED:
            return core.converted(self._context.literal(NAMED[x]), core.dtype)
        if not core.strict:
            if core.is_proof:
                core.constant(x)  # so that a proof can say how many there were
            return core.load(x, input=bool(name))
        try:
            return core.constant(x)
        except ValueError:
            raise StrayRefused(*refusal(
                f"the plain float {x}{name and ' of '}{name} is no short decimal, and no statement "
                "of pure arithmetic is known to have made it, so a strict machine refuses it. "
                "Compute it inside the lifted code, or pass it as an argument if it is data"
            ).args) from None

    def _number(self, x: Value, origin: Origin) -> object:
        if is_users(type(x)):
            raise refusal(f"{type(x).__name__} is a subclass of a float, and a counted number "
                          "cannot be one. Keep the float in an attribute")
        if origin.variable is None:
            return self._context.typed(self._context.core.load, x)
        if not cmath.isfinite(x):
            return self._context.typed(self._context.core.constant, x)
        self._explain(origin)
        with self._context.free_of_charge():
            if id(x) not in self._lasting:
                return self._context.typed(partial(self._stray, name=origin.variable.name), x)
        return self._lasting[id(x)][1]

    def _array(self, x: Value, origin: Origin) -> object:
        numpy, context = sys.modules["numpy"], self._context
        if hasattr(x, "_machine"):
            context.passive[type(x)] = False
            return x
        if x.dtype.kind == "V" and not is_inexact(x.dtype) or type(x) not in (
                numpy.ndarray, numpy.memmap):
            raise refusal(f"the machine has no {type(x).__name__} of {x.dtype}. Give a plain array")

        def load(mask: object) -> object:
            self._explain(origin)
            if origin.variable and id(x) in self._lasting:
                return numpy.asarray(self._lasting.pop(id(x))[1])[mask]
            one = context.core.load if origin.variable is None else partial(
                self._stray, name=origin.variable.name)
            return context.typed(numpy.frompyfunc(one, 1, 1), x[mask])

        buffer = self._holdings.buffer_of(x, origin.keeps_changes)
        with numpy.errstate(all="ignore"):
            return buffer.view(context.core, x, load)

    def _look_into(self, x: object, origin: Origin) -> None:
        if isinstance(x, FunctionType):
            self._look_into_function(x, origin)
        elif isinstance(x, type):
            self._look_into_class(x)
        elif is_users(type(x)):
            self._stand_in(type(x), origin)
            for name in _cached_properties(type(x).__mro__):  # plain code's values are not used
                place = Place(vars(x), name)
                self._holdings.hold(place, None if place.key in self._holdings.held else ())
        for inner in places.viewed(x) or (x if isinstance(x, frozenset) else ()):
            self._stand_in(inner, origin)
        for place in places.places_in(x) if not isinstance(x, type) else ():
            self._load(place, origin)

    def _load(self, place: Place, origin: Origin) -> None:
        if place.key in self._holdings.held and self._holdings.held[place.key].is_variable:
            self._holdings.held[place.key].keeps_changes |= origin.keeps_changes
        old = place.get()
        # Plain code may have changed the floats behind a counted array.
        new = [self._stand_in(self._holdings.original(x) if is_array(x) else x, origin)
               if type(x) not in SETTLED else x for x in old]
        if not origin.keeps_changes or not are_same(old, new):
            self._holdings.hold(place, new, origin.keeps_changes)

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
        for name, member in kind.__members__.items() if issubclass(kind, Enum) else ():
            self._stand_in(member, Origin(constants.of_class(kind, name), member, False))

    def _class_member(self, kind: type, name: str, member: object) -> None:
        function = getattr(member, "__func__", member)
        if isinstance(function, FunctionType) and is_generated(function):
            self._load_defaults(function, partial(constants.of_class, kind))
        elif not isinstance(member, Enum):
            new = self._stand_in(member, Origin(Variable(name, {}), member, False))
            if new is not member:
                self._holdings.hold(Place(kind, name), (new,))

    def _load_defaults(self, function: FunctionType, variable: partial[Variable]) -> None:
        def loaded(name: str, value: object) -> object:
            return value if type(value) in SETTLED else self.variable(value, variable(name))

        own = code.original_code(function)
        names, old = own.co_varnames[:own.co_argcount], function.__defaults__ or ()
        new = tuple(map(loaded, names[len(names) - len(old):], old))
        if not are_same(old, new):
            self._holdings.hold(Place(function, "__defaults__"), (new,))
        for name, value in list((function.__kwdefaults__ or {}).items()):
            if (seen := loaded(name, value)) is not value:
                self._holdings.hold(Place(function.__kwdefaults__, name), (seen,))
        for cell in function.__closure__ or () if is_generated(function) else ():
            if callable(cell.cell_contents):  # the factories of a dataclass
                self._stand_in(cell.cell_contents, STRAY)

    def _look_into_function(self, function: FunctionType, origin: Origin) -> None:
        names, own = function.__globals__, code.original_code(function)
        variable = partial(Variable, names={})
        if is_generated(function) or not is_users(function) and not code.is_born(function) and (
                "__wrapped__" not in vars(function) or not is_users(users.undecorated(function))):
            return
        if is_users(function) and not code.is_born(function):
            found = code.definition(function)
            self._holdings.swap(function)
            for name in found.assigned_globals if found else ():
                self._holdings.hold(Place(names, name))
            variable = partial(constants.of_function, found, names) if found else variable
        self._load_defaults(function, variable)
        is_local = origin.keeps_changes and "<locals>" in function.__qualname__
        for name, cell in zip(own.co_freevars, function.__closure__ or ()):
            for value in Place(cell, "cell_contents").get():
                keeps = is_local and (code.is_born(function) or not (
                    isinstance(value, dict) or is_float(value)))
                self._load(Place(cell, "cell_contents"),
                           Origin(None if type(value) in SETTLED else variable(name), value, keeps))
