"""The inputs of a run are its draws. These generators let the machine record and replace them."""
from __future__ import annotations

import math
import random
import sys
from collections.abc import Callable, MutableSequence, Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple, TypeVar

from .. import _core
from . import plugs
from .operations import is_array

UNIFORM, NORMAL, INTEGER = range(3)  # as in bss::Draw
DEVIATIONS = 4
LARGEST_INTEGER = 2**52
MOST_CHOICES = 10**5

Generator = TypeVar("Generator")
Range = tuple[int, Any, Any]
"""A law and two ends, which may be arrays."""


class Inputs(NamedTuple):
    """What a run drew, each as (law, low, high, value). Machine(inputs=...) repeats that run."""
    seed: int
    draws: Sequence[tuple[int, float, float, float]]

    @property
    def values(self) -> list[float]:
        """What was drawn, in its order."""
        return [int(value) if law == INTEGER else value for law, _, _, value in self.draws]


def _normal(loc: Any = 0, scale: Any = 1, size: object = None) -> Range:
    return NORMAL, loc - DEVIATIONS * scale, loc + DEVIATIONS * scale


def _integers(low: Any, high: Any = None, size: object = None, dtype: object = None,
              endpoint: bool = False) -> Range:
    return (INTEGER, 0, low - 1 + endpoint) if high is None else (INTEGER, low, high - 1 + endpoint)


# Each takes the arguments of its method. Where one does not fit, the draws have no known range.
OF_NUMPY: dict[str, Callable[..., Range]] = {
    **dict.fromkeys(("random", "random_sample"), lambda size=None: (UNIFORM, 0, 1)),
    "rand": lambda *shape: (UNIFORM, 0, 1), "randn": lambda *shape: _normal(),
    "uniform": lambda low=0, high=1, size=None: (UNIFORM, low, high),
    "standard_normal": lambda size=None: _normal(), "normal": _normal,
    "integers": _integers, "randint": _integers}
OF_PYTHON: dict[str, Callable[..., Range]] = {
    "random": lambda: (UNIFORM, 0, 1), "uniform": lambda a, b: (UNIFORM, a, b),
    **dict.fromkeys(("gauss", "normalvariate"), lambda mu=0, sigma=1: _normal(mu, sigma)),
    "randrange": lambda start, stop=None: _integers(start, stop),
    "randint": lambda a, b: (INTEGER, a, b)}
ARGUMENTS_OF_CHOICES = {"choice": 1, "permutation": 1, "shuffle": 1, "sample": 2}


class Ranged:
    """It draws as the plain generator does, and then asks the machine for each value."""

    def __init__(self, core: _core.Machine, plain: Any) -> None:
        self._core, self._plain, self._is_seeded = core, plain, False

    def call(self, name: str, /, *arguments: Any, **keywords: Any) -> object:
        # What follows a seed of the algorithm's own is no input, and must not be changed.
        self._is_seeded |= name in ("seed", "setstate", "set_state")
        method = getattr(self._plain, name)
        ranges = OF_PYTHON if isinstance(self._plain, random.Random) else OF_NUMPY
        if self._is_seeded:
            name = ""
        if not keywords and ARGUMENTS_OF_CHOICES.get(name) == len(arguments) and (
                name != "sample" or ranges is OF_PYTHON):
            return getattr(self, "_" + name)(*arguments)
        try:
            law, low, high = ranges[name](*arguments, **keywords)
        except (KeyError, TypeError):
            self._core.note_draws()
            return method(*arguments, **keywords)
        drawn = method(*arguments, **keywords)
        if not is_array(drawn):
            value = self._one(law, low, high, drawn)
            return type(drawn)(value) if law == INTEGER else value
        values = sys.modules["numpy"].frompyfunc(partial(self._one, law), 3, 1)(low, high, drawn)
        is_counted = law != INTEGER and self._core.counts_draws
        return plugs.numpy.array.counted(self._core, values) if is_counted else (
            sys.modules["numpy"].asarray(values, drawn.dtype))

    def _one(self, law: int, low: float, high: float, value: float) -> Any:
        if max(abs(low), abs(high)) > (LARGEST_INTEGER if law == INTEGER else math.inf) or (
                low > high or law != INTEGER and low == high):
            self._core.note_draws()
            return value
        found = self._core.drawn((law, low, high, value))
        return int(found) if law == INTEGER else found

    def _chosen(self, places: list[int], count: int) -> list[int]:
        """Distinct places below `count` are a row of choices among what is left."""
        left = list(range(count))
        return [left.pop(self._one(INTEGER, 0, len(left) - 1, left.index(k) if k in left else 0))
                for k in places]

    def _order(self, count: int) -> list[int]:
        self._plain.shuffle(order := list(range(count)))
        return self._chosen(order, count)

    def _sample(self, entries: Sequence[object], length: int) -> object:
        if len(entries) > MOST_CHOICES:
            self._core.note_draws()
            return self._plain.sample(entries, length)
        places = self._plain.sample(range(len(entries)), length)
        return [entries[k] for k in self._chosen(places, len(entries))]

    def _shuffle(self, entries: MutableSequence[object]) -> None:
        old = getattr(entries, "copy", lambda: list(entries))()
        for place, k in enumerate(self._order(len(old))):
            entries[place] = old[k]

    def _permutation(self, given: Any) -> object:
        entries = self._entries(given)
        return entries[self._order(len(entries))]

    def _choice(self, given: Any) -> object:
        entries = given if isinstance(self._plain, random.Random) else self._entries(given)
        last = len(entries) - 1
        return entries[self._one(INTEGER, 0, last, self._plain.choice(range(last + 1)))]

    @staticmethod
    def _entries(given: Any) -> Any:
        numpy = sys.modules["numpy"]
        return numpy.asanyarray(given) if numpy.ndim(given) else numpy.arange(given)


@lru_cache(maxsize=None)
def _subclass(kind: type) -> type:
    """Libraries and lifted code take it for the generator that it stands for."""
    def method(name: str) -> Callable[..., object]:
        def run(self: Any, *arguments: object, **keywords: object) -> object:
            is_made = "ranged" in vars(self)  # Random's constructor calls seed
            return self.ranged.call(name, *arguments, **keywords) if is_made else None
        run.__name__ = name
        return run

    def bit_generator(self: Any) -> object:
        self.ranged._core.note_draws()
        return self.ranged._plain.bit_generator

    names = [name for name in dir(kind) if name[0] != "_" and callable(getattr(kind, name))]
    return type(kind.__name__, (kind,), {"__module__": kind.__module__, **{
        name: method(name) for name in names}, "bit_generator": property(bit_generator)})


def with_ranges(core: _core.Machine, plain: Generator) -> Generator:
    """The generator that an algorithm gets. It is the plain one unless the machine has inputs."""
    if not core.has_inputs or not hasattr(plain, "shuffle"):
        core.note_draws()
        return plain
    kind: type = type(plain)
    new: Generator = _subclass(kind)(getattr(plain, "bit_generator", 0))
    setattr(new, "ranged", Ranged(core, plain))
    return new
