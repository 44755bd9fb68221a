"""How many bits an algorithm needs on one input, and where a rounded run goes wrong."""
from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from .. import _core
from .._machine import plugs
from .._machine.errors import InputError
from .._machine.machine import LARGEST_SEED, ROUNDINGS, format_of, rounding_named, whole
from .outputs import Algorithm, leaf_of, taken
from .._machine.lines import Place
from .progress import Progress
from .proof import Budget, Proof, Runs, proof_of
from .._machine.text import Printed

DEFAULT_DIGITS = 10
DEFAULT_ROUNDING_SEEDS = 5
GUARD_DIGITS = 10  # the proved run has so many more than were asked for


@dataclass(frozen=True)
class Rule:
    """When a rounded run has succeeded, and how it is run."""
    digits: int
    rounding: str
    rounding_seeds: list[int]
    budget: Budget
    strict: bool
    branches: bool
    error: str
    test: Callable[[Any], Any] | None

    @classmethod
    def of(cls, algorithm: Algorithm, keywords: dict[str, Any], digits: int, rounding: str,
           rounding_seeds: int | Iterable[int], budget: Budget, strict: bool) -> Rule:
        """It takes its own keywords out of the algorithm's."""
        if not isinstance(rounding_seeds, Iterable):
            rounding_seeds = range(1, whole("rounding_seeds", rounding_seeds, 1, 10_000) + 1)
        rule = cls(whole("digits", digits, 1, 10_000), rounding_named(rounding),
                   [whole("rounding_seeds", one, 0, LARGEST_SEED) for one in rounding_seeds],
                   budget, strict, *(taken(keywords, algorithm, *keyword) for keyword in (
                       ("branches", True), ("error", "entry"), ("test", None))))
        if rule.error not in ("entry", "norm"):
            raise InputError(f"error: {rule.error!r} is not one of entry, norm")
        if rule.test is not None and not callable(rule.test):
            raise InputError(f"test: {rule.test!r} is not a function")
        return rule

    def options(self, seed: int) -> tuple[object, ...]:
        return (bool(self.branches), self.error == "norm", ROUNDINGS.index(self.rounding),
                whole("seed", seed, 0, LARGEST_SEED), self.rounding_seeds,
                self.budget.options(strict=self.strict), self.test is not None)

    def judged(self, runs: Runs) -> Callable[[_core.Machine, int], list[_core.Leaf]]:
        """Under a test, a run's one leaf is whether it has passed."""
        if self.test is None:
            return runs
        test = self.test

        def run(core: _core.Machine, digits: int) -> list[_core.Leaf]:
            passed = runs.judged(core, test, 64)
            if type(passed).__name__ not in ("bool", "bool_"):
                raise TypeError(f"test must return True or False, not a {type(passed).__name__}")
            return [leaf_of(core, bool(passed), digits)]
        return run

    def goal(self, has_digits: bool = True) -> str:
        parts = ["the exact run's branches"] if self.branches else []
        if has_digits:
            parts.append(f"{self.digits} digits" + (" in norm" if self.error == "norm" else ""))
        goal = " and ".join(parts) + ("" if self.branches else " on any branches")
        if self.test is not None:
            goal = f"a result that passes {getattr(self.test, '__name__', 'the test')}"
        seeds = f" with each of {len(self.rounding_seeds)} seeds"
        return f"{goal}, rounding {self.rounding}" + seeds * (self.rounding == "stochastic")

    def to_dict(self) -> dict[str, Any]:
        return {"digits": self.digits, "rounding": self.rounding,
                "rounding_seeds": self.rounding_seeds if self.rounding == "stochastic" else None,
                "branches": bool(self.branches), "error": self.error,
                "test": getattr(self.test, "__name__", repr(self.test)) if self.test else None}


def _text(place: Place) -> str:
    return f"{place[0]}:{place[1]}"


@dataclass(frozen=True, repr=False)
class RoundedRun(Printed):
    """A rounded run, held against the proved one.

    digits: the correct significant digits of the worst result; for a true zero, those after the
        point. It is math.inf if every result is exact, and 0 if the run did not end.
    same_branches: whether it ended, and every comparison went as in the proved run.
    parted_at: the (file, line) of the first that did not.
    lost_at: the line that cost the worst result most, `lost_bits`. None if that is under one bit.
    failure: why the run did not end. lost_at is then the line that raised, if it had not parted.
    passed: under a test, whether it passed. There is then no proved run to give the others.
    """

    format: str
    rounding: str
    rounding_seed: int | None
    digits: float = 0.0
    same_branches: bool = False
    parted_at: Place | None = None
    lost_at: Place | None = None
    lost_bits: float | None = None
    failure: str | None = None
    passed: bool | None = None

    def to_dict(self) -> dict[str, Any]:
        """For JSON, which has no infinity: an exact run has `exact` and no `digits`."""
        exact = math.isinf(self.digits)
        return {**asdict(self), "digits": None if exact else self.digits, "exact": exact}

    def __repr__(self) -> str:
        seed = "" if self.rounding_seed is None else f" with seed {self.rounding_seed}"
        outcome = (f"it {'passes' if self.passed else 'fails'} the test" if self.passed is not None
                   else "exact" if math.isinf(self.digits) else f"{self.digits:.1f} correct digits")
        lines = [f"At {self.format}, rounding {self.rounding}{seed}: {self.failure or outcome}"]
        if self.same_branches:
            lines.append("  It takes the branches of the exact run.")
        elif self.parted_at:
            lines.append(f"  It leaves the exact run's branches at {_text(self.parted_at)}.")
        if self.lost_at and self.lost_bits:
            lines.append(f"  Most is lost at {_text(self.lost_at)}: {self.lost_bits:.0f} bits.")
        elif self.lost_at:
            lines.append(f"  It fails at {_text(self.lost_at)}.")
        return "\n".join(lines)


class PrecisionStudy(Printed):
    """How many bits an algorithm needs.

    bits: from here on, every precision that was tried succeeded, and one bit less did not. None if
        no precision up to `checked_to` is such.
    exact: the proved run. None under a test.
    """

    def __init__(self, core: _core.PrecisionStudy, rule: Rule, exact: Proof | None) -> None:
        self._core, self._rule, self.exact = core, rule, exact
        self.digits, self.rounding = rule.digits, rule.rounding
        self.rounding_seeds = rule.rounding_seeds
        self.bits: int | None = None
        self.interrupted = False

    @property
    def tried(self) -> dict[int, float | None]:
        """For each precision, its correct digits, up to ten more than were asked for.

        None stands for a failure, or for branches that the rule forbids. Under a test it is 1 for
        a pass and 0 otherwise.
        """
        def outcome(run: _core.RoundedRun) -> float | None:
            if run.failure or (run.parted and self._rule.branches):
                return None
            return float(run.succeeded) if self._rule.test else run.digits
        return {bits: outcome(run) for bits, run in self._core.tried.items()}

    @property
    def checked_to(self) -> int:
        """The largest precision that was tried."""
        return max(self._core.tried, default=0)

    @cached_property
    def by_phase(self) -> dict[str, int | None]:
        """For each phase, the least bits that it needs while all others have `checked_to`."""
        return self._core.by_phase()

    @cached_property
    def bits_for_digits(self) -> int | None:
        """Where the branches alone are what costs the bits: those for the digits."""
        return None if self.interrupted else self._core.bits_for_digits()

    def at(self, precision: int | str | Sequence[int], rounding: str | None = None,
           rounding_seed: int | None = None) -> RoundedRun:
        """The run at so many bits, or in a format such as "float32".

        Under stochastic rounding it is the worst of the study's seeds, unless one is given.
        """
        mode = rounding_named(rounding or self.rounding)
        if rounding_seed is not None:
            whole("rounding_seed", rounding_seed, 0, LARGEST_SEED)
        run = self._core.at(format_of(precision, "precision"), ROUNDINGS.index(mode), rounding_seed)
        return RoundedRun(run.format, mode, run.rounding_seed, run.digits, run.same_branches,
                          run.parted_at, run.lost_at, run.lost_bits, run.failure or None,
                          run.succeeded if self._rule.test else None)

    def to_dict(self) -> dict[str, Any]:
        runs = self._core.tried
        return {"bits": self.bits, **self._rule.to_dict(), "checked_to": self.checked_to,
                "interrupted": self.interrupted, "bits_for_digits": self.bits_for_digits,
                "tried": [{"bits": bits, "same_branches": runs[bits].same_branches,
                           "digits": None if self._rule.test else digits,
                           "succeeded": runs[bits].succeeded}
                          for bits, digits in self.tried.items()],
                "exact": self.exact and self.exact.to_dict()}

    def figure(self) -> Any:
        """A matplotlib figure of the correct digits against the bits."""
        return plugs.drawings.digits_by_bits(
            self.tried, None if self._rule.test else self.digits,
            self.bits, self._headline())

    def _headline(self) -> str:
        goal = self._rule.goal(self._core.has_digits() or self.interrupted)
        if self.interrupted:
            return f"Interrupted before it found the bits for {goal}."
        if self.bits is None:
            return f"No precision up to {self.checked_to} bits was found to give {goal}."
        return f"{self.bits} bits give {goal}."

    def _why_none(self) -> list[str]:
        """By the largest precision that failed."""
        failed = [(bits, run) for bits, run in self._core.tried.items() if not run.succeeded]
        if self.interrupted or not failed:
            return []
        bits, run = failed[-1]
        if not run.parted:
            return [f"At {bits} bits: {run.failure}. See at({bits})."] if run.failure else []
        tie = self.exact is not None and bits > self.exact.bits
        return [f"Even {bits} bits take other branches"
                + (", as at a tie, which rounding keeps only by luck" * tie) + f". See at({bits})."]

    def __repr__(self) -> str:
        good = [bits for bits, run in self._core.tried.items() if run.succeeded]
        if self.bits is None:
            notes = [f"Of {len(self.tried)} precisions tried, {len(good)} did.", *self._why_none()]
        else:
            notes = [f"So do all {sum(bits > self.bits for bits in good)} larger precisions tried, "
                     f"up to {self.checked_to}. That is checked, and not proved."]
            if good[0] < self.bits:
                notes.append(f"Some smaller ones do too, such as {good[0]}, but {self.bits - 1} "
                             "does not.")
        if self.bits_for_digits:
            notes.append(f"The branches are what costs the bits. With branches=False, "
                         f"{self.bits_for_digits} bits give the digits.")
        if self.exact and not self.interrupted and not self._core.has_digits():
            notes.append("No counted number was returned, so no digits were checked.")
        if self.exact and self.exact.strays:
            notes.append(f"Plain floats that were taken as exact: {self.exact.strays}.")
        if floats := 0 if self.interrupted else self._core.unchecked_floats():
            notes.append(f"Not checked: {floats} of the results, since a plain float does not "
                         "follow the machine's bits.")
        return "\n  ".join([self._headline(), *notes])


def precision(algorithm: Algorithm, /, *arguments: Any, digits: int = DEFAULT_DIGITS,
              rounding: str = "nearest", seed: int = 1,
              rounding_seeds: int | Iterable[int] = DEFAULT_ROUNDING_SEEDS,
              max_seconds: float = Budget.max_seconds, max_bits: int = Budget.max_bits,
              max_bytes: int = Budget.max_bytes, strict: bool = True, quiet: bool = False,
              **keywords: Any) -> PrecisionStudy:
    """The bits with which algorithm(machine, *arguments, **keywords) takes the branches of its
    proved run, and gets `digits` digits of every result right.

    branches=False: a run may take other branches.
    error="norm": the error is relative to the norm of all results, and not to each.
    test=f: a run succeeds if f(value) does, where value holds mpmath numbers. No proof is run.
    seed: of machine.rng, the same in every run.
    rounding_seeds: a stochastic run must succeed with each of these, or with 1 up to this number.
    The three budgets are those of prove. On Ctrl-C, the KeyboardInterrupt's `result` is the study.
    """
    rule = Rule.of(algorithm, keywords, digits, rounding, rounding_seeds,
                   Budget(max_seconds, max_bits, max_bytes), strict)
    with Progress("bss.precision", quiet) as progress:
        runs = Runs(algorithm, arguments, keywords, progress)
        core = _core.PrecisionStudy(rule.judged(runs), digits, rule.options(seed))
        proved = core.exact()
        study = PrecisionStudy(core, rule, proof_of(
            runs.proved_output, proved, digits + GUARD_DIGITS - 1) if proved else None)
        try:
            core.search()
        except KeyboardInterrupt as interrupt:
            study.interrupted = True
            setattr(interrupt, "result", study)
            raise
    study.bits = core.bits
    return study
