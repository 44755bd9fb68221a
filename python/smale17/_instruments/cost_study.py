"""What bss.cost found of one measure: means, the formula or a fitted order, and verdicts."""
from __future__ import annotations

import math
import numbers
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from .. import _core
from .._machine import plugs
from .._machine.errors import InputError
from .._machine.inputs import Inputs
from .._machine.machine import LARGEST_SEED, Options, options_of, whole
from .._machine.pickles import pickled_in
from .._machine.text import Printed
from .claim import CLAIMS, VERDICTS, Claim, Finding, abscissa
from .outputs import seconds
from .sampling import Fit, Key, Sizes, jsonable


@pickled_in("_cost_study")
class Order(NamedTuple):
    """The count grows like this power of a size."""
    exponent: float
    low: float
    high: float


def _plain(x: float) -> float:
    return int(x) if x.is_integer() else x


def expression(role: str, text: Any, names: tuple[str, ...]) -> str:
    if not isinstance(text, str):
        raise InputError(f"{role} is text, such as '2*{names[0]}**3/3', not {text!r}")
    return text


def weights_of(measures: Iterable[str | Mapping[str, float]]) -> dict[str, float]:
    weights: dict[str, float] = {}
    for one in measures:
        if not isinstance(one, (str, Mapping)) or not one:
            raise InputError(f"a measure is a name or a dict of weights, not {one!r}")
        for name, weight in ({one: 1} if isinstance(one, str) else one).items():
            if not isinstance(name, str) or not isinstance(weight, numbers.Real):
                raise InputError(f"a measure gives a number to each name, not {one!r}")
            weights[name] = weights.get(name, 0) + float(weight)
    return weights


def search_options(measure: tuple[dict[str, float], str | None], runs: int | None, seed: int,
                   max_seconds: float | None, machine: Options) -> Options:
    return (measure, None if runs is None else whole("runs", runs, 1, 10**12),
            whole("seed", seed, 0, LARGEST_SEED), seconds("max_seconds", max_seconds), machine,
            True)


class CostStudy(Printed):
    """An algorithm's operations by size. The dicts are keyed by the sizes, as they were given.

    sizes: those that were run, the smallest first.
    counts: the measure in each sample. mean: an int where the samples agree.
    ci95: Student's 95% interval for each mean. None where a few equal counts do not give one.
    formula: it gives every count that was seen, and is not proved.
    note: where the formula was fitted and where it was checked, or why there is none.
    checked_at: the sizes that fit the formula, and had no part in its coefficients.
    order: for each size's name, the slope of log(mean) in log(size), with its 95% interval. It
        describes the sizes that were run, and is empty if they are too few.
    warning: of a heavy tail, or None.
    oracles: the names of those that the runs called, such as "cos, exp".
    """
    TITLE, MEASURE, CLAIM = "bss.cost", "total", "mean"

    def __init__(self, runs: _core.CostSamples, sizes: Sizes,
                 weights: Mapping[str, float] | None = None, phase: str | None = None) -> None:
        self._runs, self._sizes, self._phase = runs, sizes, phase
        self._weights = dict(weights or {self.MEASURE: 1})
        self._core = core = _core.CostStudy(runs, (self._weights, phase))
        self.names, self.proved, self.interrupted = sizes.names, runs.proved, runs.interrupted
        self.measure, self.oracles = core.measure, core.oracles
        self.counts = {size: list(map(_plain, counts))
                       for size, counts in sizes.keyed(core.counts).items()}
        self.sizes = list(self.counts)
        self.mean = {size: self.counts[size][0] if len(set(self.counts[size])) == 1 else mean
                     for size, mean in sizes.keyed(core.mean).items()}
        self.ci95 = {size: ends and tuple(map(_plain, ends))
                     for size, ends in sizes.keyed(core.ci95).items()}
        self.formula, self.note = core.formula, core.note
        self.checked_at = list(map(sizes.shown, core.checked_at))
        self.order = {name: Order(*core.order[name]) for name in self.names if name in core.order}
        self.warning = _core.tail_warning(self.names, core.heavy_tails) or None

    def __reduce__(self) -> tuple[Any, ...]:
        runs = self._runs
        rows = [*((size, False, run) for size, mine in runs.runs.items() for run in mine),
                *((size, True, run) for size, run in runs.beyond.items())]
        return _restored, (rows, runs.samples, runs.interrupted, self._sizes, self.proved,
                           self._weights, self._phase, runs.surveys, runs.bits)

    def of(self, *measures: str | Mapping[str, float], phase: str | None = None) -> CostStudy:
        """The same study of another measure, with no new run.

        A measure is the sum of some names, or a dict of their weights. The names are add, mul, div,
        sqrt, compare, total, flops, nonscalar, depth, and those of the oracles.
        """
        return _study(self._runs, self._sizes, weights_of(measures) or self._weights,
                      self._phase if phase is None else str(phase))

    def against(self, bound: str, claim: str | None = None, *, runs: int | None = None,
                seed: int = 1, max_seconds: float | None = None) -> Claim:
        """Holds the count to a bound in the sizes and the notes, such as "n**2/2".

        claim: "mean", the count or its mean is at most the bound; "worst", every run's is;
        "equal", the count or its mean is the bound. "worst" calls bss.worst at each size, with the
        other keywords. It is the default for an error, and "mean" is that for a count.
        """
        claim = self.CLAIM if claim is None else claim
        if claim not in CLAIMS:
            raise InputError(f"claim: {claim!r} is not one of {', '.join(CLAIMS)}")
        options = search_options(({}, None), runs, seed, max_seconds, options_of())
        text, verdict, _, rows, *_, basis, inputs, ratio = self._core.against(
            expression("a bound", bound, self.names), CLAIMS.index(claim), options)
        findings = tuple(
            Finding(self._sizes.shown(size), mean, near, VERDICTS[found], doubt or None, *rest)
            for size, found, doubt, mean, near, *rest in rows)
        return Claim(text, VERDICTS[verdict], self.names, findings, claim, self.measure,
                     self.oracles, basis, inputs and Inputs(*inputs),
                     None if math.isnan(ratio) else ratio)

    def fit(self, term: str) -> Fit:
        """A line through the means, against an expression such as "log2(1/eps)".

        If that uses a note, the line goes through the samples.
        """
        return Fit(*self._core.fit(expression("an expression", term, self.names)))

    def to_dict(self) -> dict[str, Any]:
        """Its figures as plain dicts and lists, for JSON."""
        return {"names": list(self.names), "proved": self.proved, "interrupted": self.interrupted,
                "measure": self.measure, "oracles": self.oracles, "warning": self.warning,
                "formula": self.formula, "note": self.note, "checked_at": self.checked_at,
                "order": {name: order._asdict() for name, order in self.order.items()},
                "sizes": [{"size": jsonable(size), "mean": self.mean[size], "ci95": self.ci95[size],
                           "counts": counts} for size, counts in self.counts.items()]}

    def __repr__(self) -> str:
        return repr(self._core)

    def figure(self) -> Any:
        """A matplotlib figure of the means and their intervals."""
        errors = [(ends[1] - ends[0]) / 2 if ends else 0 for ends in self.ci95.values()]
        return plugs.drawings.operations_by_size(
            self.names, list(map(abscissa, self.mean)),
            list(self.mean.values()), errors, (), self._core.headline().replace("\n ", ";"),
            self.measure)


class ErrorStudy(CostStudy):
    """An algorithm's rounding errors by size. It has what a CostStudy has, but for a formula.

    errors: of each sample, rounded down. u: the unit roundoff 2^-bits, which a bound may use.
    """
    TITLE, MEASURE, CLAIM = "bss.errors", "error", "worst"

    @property
    def errors(self) -> dict[Any, list[float]]:
        """The error of each sample, by size. It is rounded down."""
        return self.counts

    @property
    def u(self) -> float:
        """The unit roundoff of the format, 2**-bits."""
        return 2.0 ** -(self._runs.bits or 0)

    def to_dict(self) -> dict[str, Any]:
        data = super().to_dict()
        for row in data["sizes"]:
            row["errors"] = row.pop("counts")
        return {**data, "u": self.u}


def _study(runs: _core.CostSamples, sizes: Sizes, weights: dict[str, float],
           phase: str | None) -> CostStudy:
    return (ErrorStudy if "error" in weights else CostStudy)(runs, sizes, weights, phase)


@pickled_in("_cost_study")
def _restored(rows: list[Any], samples: int | None, interrupted: bool, sizes: Sizes,
              proved: bool, weights: dict[str, float], phase: str | None,
              surveys: dict[Key, Any] | None = None, bits: int | None = None) -> CostStudy:
    """Older pickles have no surveys, and end each run with its branches."""
    runs, samples_of = _core.CostSamples(), defaultdict(list)
    runs.names, runs.samples, runs.interrupted = list(sizes.names), samples, interrupted
    for size, is_beyond, run in rows:
        samples_of[size, is_beyond].append((*run[:7], []))
    runs.runs = {size: mine for (size, is_beyond), mine in samples_of.items() if not is_beyond}
    runs.beyond = {size: mine[0] for (size, is_beyond), mine in samples_of.items() if is_beyond}
    runs.surveys, runs.bits, runs.proved = surveys or {}, bits, proved
    return _study(runs, sizes, weights, phase)
