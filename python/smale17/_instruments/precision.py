"""How many bits an algorithm needs on one input, and where a rounded run goes wrong."""
from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, astuple, dataclass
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
                self.budget.options(strict=self.strict), self.test is not None,
                getattr(self.test, "__name__", "the test"))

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

    def to_dict(self) -> dict[str, Any]:
        return {"digits": self.digits, "rounding": self.rounding,
                "rounding_seeds": self.rounding_seeds if self.rounding == "stochastic" else None,
                "branches": bool(self.branches), "error": self.error,
                "test": getattr(self.test, "__name__", repr(self.test)) if self.test else None}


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
        name, rounding, *fields, failure, passed = astuple(self)
        return _core.run_text((name, ROUNDINGS.index(rounding), *fields, failure or "", passed,
                               False, False))

    @classmethod
    def _of(cls, fields: _core.RoundedRun) -> RoundedRun:
        name, rounding, seed, digits, same, parted_at, lost_at, lost, failure, passed, *_ = fields
        return cls(name, ROUNDINGS[rounding], seed, digits, same, parted_at, lost_at, lost,
                   failure or None, passed)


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
        def outcome(fields: _core.RoundedRun) -> float | None:
            run, (succeeded, parted) = RoundedRun._of(fields), fields[-2:]
            if run.failure or (parted and self._rule.branches):
                return None
            return float(succeeded) if self._rule.test else run.digits
        return {bits: outcome(run) for bits, run in self._core.tried.items()}

    @property
    def checked_to(self) -> int:
        """The largest precision that was tried."""
        return max(self._core.tried, default=0)

    @cached_property
    def by_phase(self) -> dict[str, int | None]:
        """For each phase, the least bits that it needs while all others have `checked_to`."""
        return self._core.by_phase()

    @property
    def bits_for_digits(self) -> int | None:
        """Where the branches alone are what costs the bits: those for the digits."""
        return self._core.bits_for_digits()

    def at(self, precision: int | str | Sequence[int], rounding: str | None = None,
           rounding_seed: int | None = None) -> RoundedRun:
        """The run at so many bits, or in a format such as "float32".

        Under stochastic rounding it is the worst of the study's seeds, unless one is given.
        """
        mode = rounding_named(rounding or self.rounding)
        if rounding_seed is not None:
            whole("rounding_seed", rounding_seed, 0, LARGEST_SEED)
        return RoundedRun._of(self._core.at(format_of(precision, "precision"),
                                            ROUNDINGS.index(mode), rounding_seed))

    def to_dict(self) -> dict[str, Any]:
        """Its figures as plain dicts and lists, for JSON."""
        runs = self._core.tried
        return {"bits": self.bits, **self._rule.to_dict(), "checked_to": self.checked_to,
                "interrupted": self.interrupted, "bits_for_digits": self.bits_for_digits,
                "tried": [{"bits": bits, "same_branches": RoundedRun._of(runs[bits]).same_branches,
                           "digits": None if self._rule.test else digits,
                           "succeeded": runs[bits][-2]}
                          for bits, digits in self.tried.items()],
                "exact": self.exact and self.exact.to_dict()}

    def figure(self) -> Any:
        """A matplotlib figure of the correct digits against the bits."""
        return plugs.drawings.digits_by_bits(
            self.tried, None if self._rule.test else self.digits,
            self.bits, self._core.headline())

    def __repr__(self) -> str:
        return repr(self._core)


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
