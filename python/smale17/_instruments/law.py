"""The bits that an algorithm needs, over sizes and seeded inputs."""
from __future__ import annotations

import math
from collections.abc import Iterable
from functools import partial
from typing import Any

from .. import _core
from .claim import abscissa
from .cost_study import expression
from .outputs import Algorithm, seconds, taken
from .precision import DEFAULT_DIGITS, DEFAULT_ROUNDING_SEEDS, Rule
from .progress import Progress
from .proof import Budget, Runs
from .sampling import Batch, Fit, Sizes, jsonable, keeping
from .._machine import plugs
from .._machine.pickles import pickled_in
from .._machine.text import Printed

LEVELS = (0.5, 0.9)


@pickled_in("_law")
class Quantile(float):
    """The bits that a share of the inputs need. From `low` to `high` is its 95% interval.

    It is infinite among the inputs for which no precision was found, and so is `high` if the
    samples are too few to bound it.
    """
    low: float
    high: float

    @classmethod
    def _of(cls, value: int | None, low: int | None, high: int | None) -> Quantile:
        quantile = cls(value or math.inf)
        quantile.low, quantile.high = low or 2, high or math.inf
        return quantile

    @property
    def value(self) -> float:
        return float(self)

    def __repr__(self) -> str:
        return f"{self:.0f} ({self.low:.0f} to {self.high:.0f})"


class BitsLaw(Printed):
    """The bits that an algorithm needs, by size. The dicts are keyed by the sizes as given.

    bits: those of each input, or None where no precision was found. not_found: how many those are.
    seeds: of each input. bss.precision(algorithm, size, seed=...) looks at one again.
    worst_seed: of the input that needs most.
    precisions_tried: how many rounded runs each input took.
    """

    def __init__(self, core: _core.BitsLaw, sizes: Sizes, rule: Rule) -> None:
        self._core, self._sizes, self._rule = core, sizes, rule
        self.names, self.interrupted = sizes.names, core.interrupted
        inputs = sizes.keyed(core.inputs)  # (seed, bits, precisions, failure)
        self.sizes = list(inputs)
        self.seeds, self.bits, self.precisions_tried = (
            {size: [one[k] for one in row] for size, row in inputs.items()} for k in range(3))
        self.not_found = {size: bits.count(None) for size, bits in self.bits.items()}
        self.worst_seed = {size: core.worst(sizes.key(size))[0] for size in inputs}

    def quantile(self, level: float) -> dict[Any, Quantile]:
        """The bits with which that share of the inputs succeed, such as 0.9."""
        return {size: Quantile._of(*found)
                for size, found in self._sizes.keyed(self._core.quantile(level)).items()}

    def fit(self, term: str, level: float = 0.5) -> Fit:
        """A line through that quantile of each size, against an expression such as "log2(n)"."""
        return Fit(*self._core.fit(expression("an expression", term, self.names), level))

    def to_dict(self) -> dict[str, Any]:
        """For JSON, where null stands for what is infinite."""
        quantiles = {level: self.quantile(level) for level in LEVELS}

        def row(size: Any) -> dict[str, Any]:
            return {"size": jsonable(size), "bits": self.bits[size], "seeds": self.seeds[size],
                    "not_found": self.not_found[size], "worst_seed": self.worst_seed[size],
                    "quantiles": [{"level": level, **{
                        key: int(x) if math.isfinite(x := getattr(found[size], key)) else None
                        for key in ("value", "low", "high")}}
                        for level, found in quantiles.items()]}
        return {"names": list(self.names), **self._rule.to_dict(), "interrupted": self.interrupted,
                "sizes": list(map(row, self.sizes))}

    def __repr__(self) -> str:
        return repr(self._core)

    def figure(self) -> Any:
        """A matplotlib figure of each input's bits, and the quantiles with their intervals."""
        quantiles = {level: [(q.low, q, q.high) for q in self.quantile(level).values()]
                     for level in LEVELS}
        return plugs.drawings.bits_by_size(
            self.names, list(map(abscissa, self.sizes)),
            list(self.bits.values()), quantiles, self._core.headline())


def _bits_of_input(algorithm: Algorithm, keywords: dict[str, Any], rule: Rule,
                   size: tuple[Any, ...], seed: int) -> tuple[Any, ...]:
    runs = Runs(algorithm, size, keywords)
    return _core.bits_of_input(rule.judged(runs), rule.digits, rule.options(seed))


def bits(algorithm: Algorithm, /, sizes: Iterable[Any], *, samples: int = 20,
         digits: int = DEFAULT_DIGITS, rounding: str = "nearest", seed: int = 1,
         rounding_seeds: int | Iterable[int] = DEFAULT_ROUNDING_SEEDS,
         max_seconds: float = Budget.max_seconds, max_bits: int = Budget.max_bits,
         max_bytes: int = Budget.max_bytes, strict: bool = True, quiet: bool = False,
         **keywords: Any) -> BitsLaw:
    """bss.precision of algorithm(machine, size), with its keywords, on `samples` inputs a size.

    Each input has a machine.rng of its own, which follows `seed`. To be quick, it confirms the
    bits of an input at fewer of the larger precisions than bss.precision does.

    executor: a concurrent.futures.Executor, which studies the inputs. It changes no result.
    study_seconds: no input starts later, and the law is then `interrupted`.
    If Ctrl-C or an error ends the study, the exception's `result` is the law so far.
    """
    executor = taken(keywords, algorithm, "executor", None)
    limit = seconds("study_seconds", taken(keywords, algorithm, "study_seconds", None))
    rule = Rule.of(algorithm, keywords, digits, rounding, rounding_seeds,
                   Budget(max_seconds, max_bits, max_bytes), strict)
    given, core = Sizes(sizes, algorithm), _core.BitsLaw(rule.options(seed), digits)
    law = partial(BitsLaw, core, given, rule)
    plan = given.plan(samples, seed, limit)
    with Progress("bss.bits", quiet) as progress, keeping(law):
        core.sample(plan, Batch(partial(_bits_of_input, algorithm, keywords, rule), given, executor,
                                progress))
    return law()
