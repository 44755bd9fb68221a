"""Runs an algorithm as the machine with infinite precision would."""
from __future__ import annotations

import inspect
import math
import numbers
import pickle
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import mpmath

from .. import _core
from .._lift.places import numbers_in
from .._machine.conversion import MOST_DIGITS, to_mpc, to_mpf
from .._machine.errors import NotRepeatable
from .._machine.ledger import Ledger
from .._machine.machine import LARGEST_SEED, Machine, whole
from .._machine.operations import is_array, read_out
from .outputs import Algorithm, called, leaf_of, leaves, mapped, refilled, seconds
from .progress import Progress
from .._machine.text import Printed

DEFAULT_DIGITS = 17

Ball = tuple[Any, Any]
"""A midpoint and a radius."""


@dataclass(frozen=True)
class Budget:
    max_seconds: float = 120
    max_bits: int = 1 << 20
    max_bytes: int = 1 << 30

    def __post_init__(self) -> None:
        seconds("max_seconds", self.max_seconds or 0)
        whole("max_bits", self.max_bits, 2, _core.LONGEST_REGISTER)
        whole("max_bytes", self.max_bytes, 1, 1 << 62)

    def options(self, digits: int = 1, seed: int = 1, lines: bool = False,
                strict: bool = True) -> _core.ProofOptions:
        return _core.ProofOptions(digits, self.max_bits, float(self.max_seconds), self.max_bytes,
                                  whole("seed", seed, 0, LARGEST_SEED), bool(lines), bool(strict))


@dataclass(frozen=True, repr=False, eq=False)
class Proof(Printed):
    """A run of the machine with infinite precision.

    value: what the algorithm returned, with an mpmath number for each counted one.
    radius: in the same shape, a bound on the distance of each from the true number.
    checked: in the same shape, whether the proof vouches for each. It does not for a plain float.
    ledger: what that machine is charged.
    bits: the most that the proof needed.
    runs: how often the algorithm was called.
    ties: the equalities that no number of bits could have shown.
    strays: the plain floats that are no short decimals, and were taken as exact.
    """

    value: Any
    radius: Any
    ledger: Ledger
    digits: int
    bits: int
    runs: int
    ties: int
    checked: Any = None
    _balls: Sequence[Sequence[Ball]] = field(default=())  # of each counted leaf's parts
    strays: int = 0

    def to_dict(self) -> dict[str, Any]:
        """For JSON. A number is a decimal string, or a pair of them, and its radius covers that."""
        pairs = zip(leaves(self.value), leaves(self.radius))
        written = [_written(value, radius, self.digits + 3) for value, radius in pairs]
        columns = {"value": [pair[0] for pair in written], "radius": [pair[1] for pair in written],
                   "checked": leaves(self.checked)}
        return {**{key: _as_json(self.value, iter(column).__next__)
                   for key, column in columns.items()},
                "digits": self.digits, "bits": self.bits, "runs": self.runs, "ties": self.ties,
                "strays": self.strays, "operations": self.ledger.to_dict()}

    def __repr__(self) -> str:
        values = [] if self.value is None else leaves(self.value)
        rows = [("" if balls else repr(x), checked, [_binary(y) for ball in balls for y in ball])
                for x, checked, balls in zip(values, leaves(self.checked), self._balls)]
        return _core.proof_text(rows, self.ledger._core, self.digits, self.bits, self.ties,
                                self.strays)


def _binary(x: mpmath.mpf) -> tuple[int, int]:
    sign, mantissa, exponent, _ = x._mpf_
    return int(-mantissa if sign else mantissa), int(exponent)


def _written(value: Any, radius: Any, digits: int) -> tuple[Any, Any]:
    if radius is None or not isinstance(value, (mpmath.mpf, mpmath.mpc)):
        plain = value is None or isinstance(value, (str, int)) or (
            isinstance(value, float) and math.isfinite(value))
        return value if plain else str(value), None if radius is None else "0"
    with mpmath.workprec(53):  # a tenth more covers this rounding, and that to three digits
        bound = mpmath.nstr(1.1 * (radius + abs(value) * mpmath.mpf(10) ** (1 - digits)), 3)
    if isinstance(value, mpmath.mpc):
        return [mpmath.nstr(part, digits) for part in (value.real, value.imag)], bound
    return mpmath.nstr(value, digits), bound


def _as_json(shape: Any, next_leaf: Callable[[], Any]) -> Any:
    if is_array(shape):
        shape = shape.tolist()
    if isinstance(shape, dict):
        return {str(key): _as_json(part, next_leaf) for key, part in shape.items()}
    if isinstance(shape, (list, tuple)):
        return [_as_json(part, next_leaf) for part in shape]
    return next_leaf()


def _enclosed(x: Any, leaf: _core.Leaf) -> tuple[Any, Any, bool, list[Ball]]:
    """Its value, its radius, whether it is checked, and the balls of its parts."""
    if not isinstance(x, (_core.Real, _core.Complex)):
        exact = leaf.is_checked and isinstance(x, numbers.Number)
        return x, mpmath.mpf(0) if exact else None, leaf.is_checked, []
    if not leaf.balls():  # an infinity or a NaN
        return mpmath.mpf(read_out(x)), mpmath.mpf(0), True, []
    balls = [(to_mpf(middle), to_mpf(radius)) for middle, radius in leaf.balls()]
    middles, radii = zip(*balls)
    if isinstance(x, _core.Real):
        return middles[0], radii[0], True, balls
    return to_mpc(*middles), mpmath.fadd(*radii, prec=30, rounding="u"), True, balls


def proof_of(output: Any, run: _core.ProvedRun, digits: int, lines: bool = False) -> Proof:
    rows = list(map(_enclosed, leaves(output), run.leaves))
    value, radius, checked = (refilled(output, [row[k] for row in rows]) for k in range(3))
    return Proof(value, radius, Ledger(run.ledger.copy(), lines), digits, run.bits, run.runs,
                 run.ties, checked, [row[3] for row in rows], run.strays)


def _snapshot(x: Any) -> Any:
    """What shows that an argument has changed. Nothing where that cannot be seen."""
    if inspect.isgenerator(x):
        return inspect.getgeneratorstate(x)
    try:
        return pickle.dumps(x)
    except Exception:
        return None


class Runs:
    """The runs of an algorithm, as the compiled instruments call them.

    A proof may give a run up after that has changed an argument, and the later runs would then
    agree with each other on the wrong input. So every second run of a proof gets its arguments as
    they were at first. Arrays of floats, which lifted code may change, are reset before every run.
    """

    def __init__(self, algorithm: Algorithm, arguments: Sequence[Any], keywords: dict[str, Any],
                 progress: Progress | None = None) -> None:
        self._algorithm, self._progress = algorithm, progress
        self._given: dict[Any, Any] = dict([*enumerate(arguments), *keywords.items()])
        self._at_first: dict[Any, Any] = {}
        self._arrays = [(x, x.copy()) for x in numbers_in(self._given)
                        if is_array(x) and x.dtype != object and x.flags.writeable]
        self._proved = 0
        self.proved_output: Any = None

    def output(self, core: _core.Machine) -> Any:
        given = dict(self._given)
        for array, at_first in self._arrays:
            array[...] = at_first
        if core.is_proof:
            self._restore(given)
        if self._progress:
            self._progress.show(f"run {self._proved}" if core.is_proof else core.name)
        return called(self._algorithm, Machine._around(core),
                      [x for key, x in given.items() if isinstance(key, int)],
                      {key: x for key, x in given.items() if isinstance(key, str)})

    def _restore(self, given: dict[Any, Any]) -> None:
        self._proved += 1
        if self._proved == 1:
            self._at_first = {key: _snapshot(x) for key, x in given.items()}
        elif self._proved % 2 == 0:
            for key, first in self._at_first.items():
                if _snapshot(given[key]) == first:
                    continue
                if not isinstance(first, bytes):
                    raise NotRepeatable("the algorithm has used up an argument, and it must run "
                                        "twice or more. Give it a list, and change no argument")
                given[key] = pickle.loads(first)

    def __call__(self, core: _core.Machine, digits: int) -> list[_core.Leaf]:
        output = self.output(core)
        if core.is_proof:
            self.proved_output = refilled(output, leaves(output))  # a copy, which no run changes
        return [leaf_of(core, x, digits) for x in leaves(output)]

    def judged(self, core: _core.Machine, judge: Callable[[Any], Any], extra_bits: int) -> Any:
        """judge(value), on mpmath numbers and with more than twice the machine's bits."""
        value = mapped(lambda x: read_out(x) if isinstance(x, (_core.Real, _core.Complex)) else x,
                       self.output(core))
        with mpmath.workprec(2 * (core.bits or 0) + extra_bits):
            return judge(value)


def prove(algorithm: Algorithm, /, *arguments: Any, digits: int = DEFAULT_DIGITS, seed: int = 1,
          max_seconds: float = Budget.max_seconds, max_bits: int = Budget.max_bits,
          max_bytes: int = Budget.max_bytes, strict: bool = True, lines: bool = False,
          quiet: bool = False, **keywords: Any) -> Proof:
    """Calls algorithm(machine, *arguments, **keywords) with every comparison decided truly.

    The algorithm is called twice or more, so it must load its own input and do the same each time.
    The counted numbers that it returns come with `digits` proved significant digits. What stays
    undecided within the three budgets raises NotProved. seed, strict and lines are Machine's, and
    quiet keeps progress off the terminal.
    """
    whole("digits", digits, 1, MOST_DIGITS)
    # One digit more, so that the radii of two parts may be added.
    options = Budget(max_seconds, max_bits, max_bytes).options(digits + 1, seed, lines, strict)
    with Progress("bss.prove", quiet) as progress:
        runs = Runs(algorithm, arguments, keywords, progress)
        proved = _core.prove(runs, options)
    return proof_of(runs.proved_output, proved, digits, lines)
