"""Holds an algorithm's rounded runs against its proved one."""
from __future__ import annotations

import html
import math
import numbers
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, replace
from enum import Enum
from functools import partial
from typing import Any

import mpmath

from . import _core, _profile
from ._errors import InputError
from ._machine import FORMATS, LARGEST_SEED, Machine, format_named, rounding_named, whole
from ._operations import read_out
from ._outputs import Algorithm, called, leaves
from ._profile import Place
from ._progress import Progress
from ._proof import Budget, Proof, proved

DEFAULT_DIGITS = 10
DEFAULT_ROUNDING_SEEDS = 5
# The proved run has so many digits more than a run that is held against it can have right.
GUARD_DIGITS = 10
GUARD_BITS = 128
# These can hide no counted number.
PLAIN = (type(None), str, bytes, set, frozenset, range, Enum)


class Stop(BaseException):
    """Ends a rounded run that has left the proved one."""


def _stop() -> None:
    raise Stop


def _text(place: Place) -> str:
    return f"{place[0]}:{place[1]}"


@dataclass(frozen=True, repr=False)
class RoundedRun:
    """A rounded run, held against the proved one.

    digits: the correct significant digits of the worst result; for a true zero, those after the
        point. It is math.inf if every result is exact, and 0 if the run did not end.
    same_branches: whether it ended, and every comparison went as in the proved run.
    parted_at: the (file, line) of the first that did not.
    lost_at: the line that cost the worst result most, `lost_bits`. None if that is under one bit.
    failure: why the run did not end. lost_at is then the line that raised, if it had not parted.
    """
    __module__ = "smale17.bss"

    format: str
    rounding: str
    rounding_seed: int | None
    digits: float = 0.0
    same_branches: bool = False
    parted_at: Place | None = None
    lost_at: Place | None = None
    lost_bits: float | None = None
    failure: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """For JSON, which has no infinity: an exact run has `exact` and no `digits`."""
        exact = math.isinf(self.digits)
        return {**asdict(self), "digits": None if exact else self.digits, "exact": exact}

    def __repr__(self) -> str:
        seed = "" if self.rounding_seed is None else f" with seed {self.rounding_seed}"
        digits = "exact" if math.isinf(self.digits) else f"{self.digits:.1f} correct digits"
        lines = [f"At {self.format}, rounding {self.rounding}{seed}: {self.failure or digits}"]
        if self.same_branches:
            lines.append("  It takes the branches of the exact run.")
        elif self.parted_at:
            lines.append(f"  It leaves the exact run's branches at {_text(self.parted_at)}.")
        if self.lost_at and self.lost_bits:
            lines.append(f"  Most is lost at {_text(self.lost_at)}: {self.lost_bits:.0f} bits.")
        elif self.lost_at:
            lines.append(f"  It fails at {_text(self.lost_at)}.")
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"


def _correct_digits(got: Any, value: Any, radius: Any) -> float:
    """A lower bound, since the true number is within `radius` of `value`."""
    if radius is None:  # no number
        return math.inf if type(got) is type(value) and got == value else 0.0
    if not isinstance(got, (_core.Real, _core.Complex, numbers.Number)):
        return 0.0
    with mpmath.workprec(64):
        error = abs(mpmath.fsub(read_out(got), value, rounding="u")) + radius
        if not error:
            return math.inf
        digits = -float(mpmath.log10(error / (abs(value) - radius if value else 1)))
    return math.floor(100 * digits) / 100 if digits > 0 else 0.0


def _dearest_line(x: Any) -> tuple[Place | None, float | None]:
    by_line: dict[Place, float] = defaultdict(float)
    for code, line, bits in _core.losses(x) if isinstance(x, (_core.Real, _core.Complex)) else ():
        file, _, line = _profile.site(code, line)
        by_line[file, line] += bits
    place = max(by_line, key=by_line.__getitem__, default=None)
    return (place, round(by_line[place], 1)) if place and by_line[place] >= 1 else (None, None)


class Reference:
    """The proved run and its branches. It is proved again when more digits are wanted."""

    def __init__(self, run: Callable[[Machine], Any], digits: int, budget: Budget, seed: int,
                 strict: bool) -> None:
        self._run, self._budget, self._seed, self._strict = run, budget, seed, strict
        self._prove(digits + GUARD_DIGITS)

    def _prove(self, digits: int) -> None:
        branches = _core.Branches()
        self.proof = proved(lambda machine: branches.record(partial(self._run, machine)), digits,
                            self._budget, self._seed, self._strict)
        self._branches = branches
        self._balls = list(zip(leaves(self.proof.value), leaves(self.proof.radius)))
        for value, radius in self._balls:
            if radius is None and not isinstance(value, PLAIN) and not hasattr(value, "dtype"):
                raise TypeError(f"the algorithm returned a {type(value).__name__}, in which no "
                                "digits can be checked. Return its numbers in a list")

    def hold(self, precision: int | str, rounding: str, seed: int | None,
             explain: bool) -> RoundedRun:
        """Unless it is to `explain`, a run ends where it parts, and no lost bits are traced."""
        bits = FORMATS[precision][0] if isinstance(precision, str) else precision
        size: Any = {"format" if isinstance(precision, str) else "bits": precision}
        machine = Machine(rounding=rounding, seed=self._seed, rounding_seed=seed,
                          strict=self._strict, **size)
        if explain:
            if self.proof.digits < bits * math.log10(2) + GUARD_DIGITS / 2:
                self._prove(math.ceil(bits * math.log10(2)) + GUARD_DIGITS)
            _core.add_shadow(machine._core, bits, max(self.proof.bits, 2 * bits) + GUARD_BITS)
        name = precision if isinstance(precision, str) else f"{bits} bits"
        run = RoundedRun(name, rounding, seed)

        def parted() -> None:
            nonlocal run
            run = replace(run, parted_at=_profile.running_line())
            if not explain:
                raise Stop

        try:
            output, same = self._branches.follow(partial(self._run, machine), parted, _stop)
        except Stop:
            return replace(run, failure="stopped, since it went on far longer than the exact run"
                           if explain else "stopped where it parted")
        except Exception as error:  # the proved run raised none, so rounding is the cause
            return replace(run, failure=f"{type(error).__name__}: {error}",
                           lost_at=None if run.parted_at else _profile.raising_line(error))
        results = leaves(output)
        if len(results) != len(self._balls):
            return replace(run, same_branches=same)
        digits = [_correct_digits(x, *ball) for x, ball in zip(results, self._balls)]
        run = replace(run, same_branches=same, digits=min(digits, default=math.inf))
        if not explain:
            return run
        worst_first = sorted(range(len(results)), key=digits.__getitem__)
        counted = (results[k] for k in worst_first
                   if isinstance(results[k], (_core.Real, _core.Complex)))
        place, lost = _dearest_line(next(counted, None))
        return replace(run, lost_at=place, lost_bits=lost)


class PrecisionStudy:
    """How many bits an algorithm needs.

    bits: from here on, every precision that was tried gave the exact run's branches and `digits`
        correct digits, and one bit less did not. None if no precision up to `checked_to` is such.
    checked_to: the largest precision that was tried.
    tried: for each precision tried, its correct digits, or None for other branches or a failure.
        Those digits are known only up to ten more than were asked for.
    exact: the proved run.
    """
    __module__ = "smale17.bss"

    def __init__(self, reference: Reference, digits: int, rounding: str,
                 rounding_seeds: list[int]) -> None:
        self._reference = reference
        self.digits, self.rounding, self.rounding_seeds = digits, rounding, rounding_seeds
        self.exact: Proof = reference.proof
        self.bits: int | None = None
        self.tried: dict[int, float | None] = {}
        self.interrupted = False

    @property
    def checked_to(self) -> int:
        return max(self.tried, default=0)

    def _runs(self, precision: int | str, rounding: str, seeds: Iterable[int],
              explain: bool) -> Iterable[RoundedRun]:
        each: list[int | None] = [*seeds] if rounding == "stochastic" else [None]
        return (self._reference.hold(precision, rounding, seed, explain) for seed in each)

    def _succeeds(self, bits: int) -> bool:
        least = float(self.digits + GUARD_DIGITS)
        for run in self._runs(bits, self.rounding, self.rounding_seeds, explain=False):
            if not run.same_branches:
                self.tried[bits] = None
                return False
            least = min(least, run.digits)
        self.tried[bits] = least
        return least >= self.digits

    def at(self, precision: int | str, rounding: str | None = None,
           rounding_seed: int | None = None) -> RoundedRun:
        """The run at so many bits, or in a format such as "float32".

        Under stochastic rounding it is the worst of the study's seeds, unless one is given.
        """
        if hasattr(precision, "__index__") and not isinstance(precision, type):
            precision = whole("precision", precision, 2, _core.LONGEST_REGISTER)
        else:
            precision = format_named(precision)
        seeds = self.rounding_seeds if rounding_seed is None else [rounding_seed]
        return min(self._runs(precision, rounding_named(rounding or self.rounding), seeds, True),
                   key=lambda run: (run.same_branches, run.digits))

    def to_dict(self) -> dict[str, Any]:
        return {"bits": self.bits, "digits": self.digits, "rounding": self.rounding,
                "rounding_seeds": self.rounding_seeds if self.rounding == "stochastic" else None,
                "checked_to": self.checked_to, "interrupted": self.interrupted,
                "tried": [{"bits": bits, "same_branches": digits is not None, "digits": digits}
                          for bits, digits in sorted(self.tried.items())],
                "exact": self.exact.to_dict()}

    def figure(self) -> Any:
        """A matplotlib figure of the correct digits against the bits."""
        from ._results import own_style
        from .plot.figures.digits import digits_by_bits
        with own_style():
            sheet = digits_by_bits(self.tried, self.digits, self.bits, self._headline())
            _, png = sheet.render()
        setattr(sheet.figure, "_repr_png_", lambda: png)
        return sheet.figure

    def _headline(self) -> str:
        goal = f"the exact run's branches and {self.digits} digits, rounding {self.rounding}"
        if self.rounding == "stochastic":
            goal += f" with each of {len(self.rounding_seeds)} seeds"
        if self.interrupted:
            return f"Interrupted before it found the bits for {goal}."
        if self.bits is None:
            return f"No precision up to {self.checked_to} bits was found to give {goal}."
        return f"{self.bits} bits give {goal}."

    def __repr__(self) -> str:
        lines = [self._headline()]
        good = [bits for bits, digits in self.tried.items() if (digits or 0) >= self.digits]
        if self.bits is None:
            lines.append(f"  Of {len(self.tried)} precisions tried, {len(good)} did.")
            last = max((bits for bits, digits in self.tried.items() if digits is None), default=0)
            if last > self.exact.bits:
                lines.append(f"  Even {last} bits take other branches, as at a tie, which rounding "
                             f"keeps only by luck. See at({last}).")
        else:
            above = sum(bits > self.bits for bits in good)
            lines.append(f"  So do all {above} larger precisions tried, up to {self.checked_to}. "
                         "That is checked, and not proved.")
            if lucky := sorted(bits for bits in good if bits < self.bits):
                lines.append(f"  Some smaller ones do too, such as {lucky[0]}, but {self.bits - 1} "
                             "does not.")
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"


def precision(algorithm: Algorithm, /, *arguments: Any, digits: int = DEFAULT_DIGITS,
              rounding: str = "nearest", seed: int = 1,
              rounding_seeds: int | Iterable[int] = DEFAULT_ROUNDING_SEEDS,
              max_seconds: float = Budget.max_seconds, max_bits: int = Budget.max_bits,
              max_bytes: int = Budget.max_bytes, strict: bool = False, quiet: bool = False,
              **keywords: Any) -> PrecisionStudy:
    """The bits with which algorithm(machine, *arguments, **keywords) takes the branches of its
    proved run, and gets `digits` digits of every result right.

    seed: of machine.rng, the same in every run.
    rounding_seeds: a stochastic run must succeed with each of these, or with 1 up to this number.
    The three budgets are those of prove. On Ctrl-C, the KeyboardInterrupt's `result` is the study.
    """
    whole("digits", digits, 1, 10_000)
    rounding = rounding_named(rounding)
    if not isinstance(rounding_seeds, Iterable):
        rounding_seeds = range(1, whole("rounding_seeds", rounding_seeds, 1, 10_000) + 1)
    seeds = [whole("rounding_seeds", one, 0, LARGEST_SEED) for one in rounding_seeds]
    if not seeds:
        raise InputError("rounding_seeds: give one or more")
    reference = Reference(lambda machine: called(algorithm, machine, arguments, keywords), digits,
                          Budget(max_seconds, max_bits, max_bytes), seed, strict)
    study = PrecisionStudy(reference, digits, rounding, seeds)
    with Progress("bss.precision", quiet) as progress:
        def succeeds(bits: int) -> bool:
            progress.show(f"{len(study.tried)} precisions tried, now {bits} bits")
            return study._succeeds(bits)

        # A tie may be lost at every precision, so the search ends a little above the proof's.
        most = min(max_bits, max(4 * study.exact.bits, 1024))
        try:
            study.bits = _core.least_bits(succeeds, min(study.exact.bits, most), most)[0] or None
        except KeyboardInterrupt as interrupt:
            study.interrupted = True
            setattr(interrupt, "result", study)
            raise
    return study
