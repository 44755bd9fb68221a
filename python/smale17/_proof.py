"""Runs an algorithm as the machine with infinite precision would."""
from __future__ import annotations

import html
import math
import numbers
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

import mpmath

from . import _core, _numbers, _profile
from ._errors import InputError, NotProved, NotRepeatable
from ._ledger import Ledger
from ._machine import LARGEST_SEED, Machine, whole
from ._operations import is_array
from ._outputs import Algorithm, called, leaves, refilled
from ._progress import Progress

DEFAULT_DIGITS = 17
VALUES_SHOWN = 10

# Those of the running proof. The algorithm may catch one, and the proof then fails at its end.
_refusals: ContextVar[list[NotProved]] = ContextVar("smale17 refusals")


class RunAgain(BaseException):
    """Ends a run that needs more bits. It is no Exception, so that few handlers catch it."""


def refusal(reason: str, repeatable: bool) -> NotProved:
    """The compiled module raises this, from the operation that is to blame."""
    if not repeatable:
        reason += ". Draw random numbers from machine.rng, and change no argument"
    error = (NotProved if repeatable else NotRepeatable)(reason, _profile.running_line())
    _refusals.get([]).append(error)
    return error


@dataclass(frozen=True)
class Budget:
    max_seconds: float = 120
    max_bits: int = 1 << 20
    max_bytes: int = 1 << 30

    def __post_init__(self) -> None:
        seconds: Any = self.max_seconds
        if not isinstance(seconds, numbers.Real) or not float(seconds) > 0:
            raise InputError(f"max_seconds: {seconds!r} is not a positive number")
        whole("max_bits", self.max_bits, 2, _core.LONGEST_REGISTER)
        whole("max_bytes", self.max_bytes, 1, 1 << 62)


@dataclass(frozen=True, repr=False, eq=False)
class Proof:
    """A run of the machine with infinite precision.

    value: what the algorithm returned, with an mpmath number for each counted one.
    radius: in the same shape, a bound on the distance of each from the true number.
    ledger: what that machine is charged.
    bits: the most that the proof needed.
    runs: how often the algorithm was called.
    ties: the equalities that no number of bits could have shown.
    """
    __module__ = "smale17.bss"

    value: Any
    radius: Any
    ledger: Ledger
    digits: int
    bits: int
    runs: int
    ties: int

    def to_dict(self) -> dict[str, Any]:
        """For JSON. A number is a decimal string, or a pair of them, and its radius covers that."""
        pairs = iter(zip(leaves(self.value), leaves(self.radius)))
        written = [_written(value, radius, self.digits + 3) for value, radius in pairs]
        values, radii = (iter([pair[k] for pair in written]) for k in (0, 1))
        return {"value": _as_json(self.value, values.__next__),
                "radius": _as_json(self.value, radii.__next__), "digits": self.digits,
                "bits": self.bits, "runs": self.runs, "ties": self.ties,
                "operations": self.ledger.to_dict()}

    def __repr__(self) -> str:
        values = leaves(self.value)
        shown = [mpmath.nstr(x, self.digits) if _is_mpmath(x) else repr(x)
                 for x in values[:VALUES_SHOWN]]
        if len(values) > VALUES_SHOWN:
            shown.append(f"and {len(values) - VALUES_SHOWN} more")
        ties = f", and {self.ties} {'tie' if self.ties == 1 else 'ties'}" if self.ties else ""
        return "\n".join([f"Proved to {self.digits} digits, with {self.bits} bits{ties}:",
                          *(f"  {text}" for text in shown), repr(self.ledger)])

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"


def _is_mpmath(x: object) -> bool:
    return isinstance(x, (mpmath.mpf, mpmath.mpc))


def _written(value: Any, radius: Any, digits: int) -> tuple[Any, Any]:
    if not _is_mpmath(value):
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


def _enclosed(core: _core.Machine, x: Any, digits: int) -> tuple[Any, Any]:
    """The midpoint and the radius."""
    if not isinstance(x, (_core.Real, _core.Complex)):
        return x, mpmath.mpf(0) if isinstance(x, numbers.Number) else None
    # One digit more, so that the radii of two parts may be added.
    balls = _core.enclose(core, x, digits + 1)
    middles, radii = zip(*(map(_numbers.to_mpf, ball) for ball in balls))
    if isinstance(x, _core.Real):
        return middles[0], radii[0]
    return _numbers.to_mpc(*middles), mpmath.fadd(*radii, prec=30, rounding="u")


def proved(run: Callable[[Machine], Any], digits: int, budget: Budget, seed: int,
           strict: bool = False, lines: bool = False,
           progress: Progress | None = None) -> Proof:
    """`run` enters the machine that it is given, and returns the output."""
    whole("digits", digits, 1, _numbers.MOST_DIGITS)
    whole("seed", seed, 0, LARGEST_SEED)
    last: list[Any] = []
    interrupts: list[KeyboardInterrupt] = []
    runs = 0

    def attempt(core: _core.Machine) -> None:
        nonlocal runs
        runs += 1
        last.clear()
        if interrupts:  # it came while a run was being given up
            raise interrupts[0]
        try:
            if progress:
                progress.show(f"run {runs}")
            machine = Machine._of_proof(core, seed, strict, lines)
            output = run(machine)
            balls = [_enclosed(core, x, digits) for x in leaves(output)]
        except KeyboardInterrupt as interrupt:
            interrupts.append(interrupt)
            raise
        last.extend(refilled(output, [ball[k] for ball in balls]) for k in (0, 1))
        last.append(machine.ledger.copy())

    refusals: list[NotProved] = []
    token = _refusals.set(refusals)
    try:
        counts = _core.prove(attempt, digits + 1, budget.max_bits, float(budget.max_seconds),
                             budget.max_bytes)
    except NotProved as error:
        raise [*interrupts, *refusals, error][0] from None
    finally:
        _refusals.reset(token)
    value, radius, ledger = last
    return Proof(value, radius, ledger, digits, *counts)


def prove(algorithm: Algorithm, /, *arguments: Any, digits: int = DEFAULT_DIGITS, seed: int = 1,
          max_seconds: float = Budget.max_seconds, max_bits: int = Budget.max_bits,
          max_bytes: int = Budget.max_bytes, strict: bool = False, lines: bool = False,
          quiet: bool = False, **keywords: Any) -> Proof:
    """Calls algorithm(machine, *arguments, **keywords) with every comparison decided truly.

    The algorithm is called twice or more, so it must load its own input and do the same each time.
    The counted numbers that it returns come with `digits` proved significant digits. What stays
    undecided within the three budgets raises NotProved. seed, strict and lines are Machine's, and
    quiet keeps progress off the terminal.
    """
    with Progress("bss.prove", quiet) as progress:
        return proved(lambda machine: called(algorithm, machine, arguments, keywords), digits,
                      Budget(max_seconds, max_bits, max_bytes), seed, strict, lines, progress)
