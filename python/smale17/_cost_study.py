"""What bss.cost found: means, the formula or a fitted order, and verdicts on bounds."""
from __future__ import annotations

import html
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from . import _core
from ._bound import Bound
from ._ledger import Ledger

# A count is taken not to depend on the data after so many equal samples of every size. An
# algorithm that compares numbers may have a rare branch, so it needs more.
REPEATS, REPEATS_IF_COMPARING = 5, 20
VERDICTS = ("holds", "inconclusive", "violated")  # a claim takes the last that any size has
ROWS_SHOWN = 40

Sizes = tuple[int, ...]


class Search(NamedTuple):
    text: str | None
    note: str
    fitted_at: Sequence[Sequence[int]] = ()
    checked_at: Sequence[Sequence[int]] = ()


class Order(NamedTuple):
    """The count grows like this power of a size."""
    exponent: float
    low: float
    high: float


@dataclass(frozen=True)
class Finding:
    """A bound at one size. `doubt` says why it is inconclusive."""
    size: Any
    mean: float
    bound: float
    verdict: str
    doubt: str | None


def _key(size: Sequence[int]) -> Any:
    return size[0] if len(size) == 1 else tuple(size)


def _label(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"({', '.join(names)})"


def _number(x: float) -> str:
    return str(int(x)) if abs(x) < 2**63 and x == int(x) else f"{x:.6g}"


def _table(head: Sequence[str], body: Sequence[Sequence[str]]) -> list[str]:
    if len(body) > ROWS_SHOWN:
        body = [*body[:ROWS_SHOWN // 2], ["..."] * len(head), *body[-ROWS_SHOWN // 2:]]
    widths = [max(map(len, column)) for column in zip(head, *body)]
    return ["  ".join(map(str.rjust, row, widths)) for row in (head, *body)]


def _figure(names: Sequence[str], means: dict[Any, float], summary: str,
            errors: Sequence[float] = (), bounds: Sequence[float] = ()) -> Any:
    from ._results import own_style
    from .plot.figures.operations import operations_by_size
    sizes = [math.prod(size) if isinstance(size, tuple) else size for size in means]
    with own_style():
        sheet = operations_by_size(names, sizes, list(means.values()), errors, bounds, summary)
        _, png = sheet.render()
    setattr(sheet.figure, "_repr_png_", lambda: png)
    return sheet.figure


class _Printed:
    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"


@dataclass(frozen=True, repr=False)
class Claim(_Printed):
    """A bound on the mean count, held to the sizes that were run. It says nothing of others.

    verdict: "holds", "violated" or "inconclusive". findings: the same for each size.
    """
    __module__ = "smale17.bss"

    bound: str
    verdict: str
    names: tuple[str, ...]
    findings: tuple[Finding, ...]

    def __bool__(self) -> bool:
        return self.verdict == "holds"

    def to_dict(self) -> dict[str, Any]:
        """For JSON."""
        return asdict(self)

    def _summary(self) -> str:
        first = next((f for f in self.findings if f.verdict == self.verdict), None)
        where = ("at every size that was run" if self else
                 f"at {_label(self.names)} = {first.size}" if first else
                 "since the study was interrupted")
        doubt = f": {first.doubt}" if first and first.doubt else ""
        return f"operations <= {self.bound}: {self.verdict} {where}{doubt}"

    def __repr__(self) -> str:
        rows = [[str(f.size), _number(f.mean), _number(f.bound), f.verdict] for f in self.findings]
        return "\n".join([self._summary(),
                          *_table([_label(self.names), "operations", "bound", "verdict"], rows)])

    def figure(self) -> Any:
        """A matplotlib figure of the counts and the bound."""
        return _figure(self.names, {f.size: f.mean for f in self.findings}, self._summary(),
                       bounds=[f.bound for f in self.findings])


class CostStudy(_Printed):
    """An algorithm's operations by size. The dicts are keyed by the sizes, as they were given."""
    __module__ = "smale17.bss"

    def __init__(self, names: tuple[str, ...], proved: bool) -> None:
        self.names, self.proved, self.interrupted = names, proved, False
        self._counts: dict[Sizes, list[int]] = {}
        # Also of the runs that were made only to check a formula.
        self._seen: dict[Sizes, Counter[int]] = {}
        self._beyond: dict[Sizes, int] = {}
        self._compares = self._varies = False

    def _add(self, size: Sizes, ledger: Ledger) -> None:
        self._witness(size, ledger)
        self._counts.setdefault(size, []).append(ledger.total)

    def _witness(self, size: Sizes, ledger: Ledger) -> None:
        self._compares |= ledger.by_kind["compare"] > 0
        self._seen.setdefault(size, Counter())[ledger.total] += 1
        self._varies |= len(self._seen[size]) > 1

    @property
    def _repeats(self) -> int:
        return REPEATS_IF_COMPARING if self._compares else REPEATS

    def _search(self, repeats: int) -> Search:
        if self._varies:
            return Search(None, "the count depends on the data")
        counts = {size: count for size, seen in self._seen.items()
                  for count, times in seen.items() if times >= repeats}
        found = Search(*_core.find_formula(counts, self.names))
        if not found.text or not self._beyond:
            return found
        wider = Search(*_core.find_formula({**counts, **self._beyond}, self.names))
        larger = " and ".join(str(_key(size)) for size in self._beyond)
        return wider if wider.text == found.text else Search(
            None, f"one fits these sizes, but fails a check at {larger}")

    @cached_property
    def _found(self) -> Search:
        found = self._search(self._repeats)
        if not found.text:
            return found if self.interrupted else Search(None, self._search(1).note)
        agreed = f". Each size asked for had {self._repeats} samples or more, all equal"
        return found._replace(note=found.note + agreed)

    @property
    def sizes(self) -> list[Any]:
        """Those that were run, the smallest first."""
        return list(self.counts)

    @property
    def counts(self) -> dict[Any, list[int]]:
        """The operations of each sample."""
        return {_key(size): list(counts) for size, counts in self._counts.items()}

    @property
    def mean(self) -> dict[Any, float]:
        """An int where the samples agree."""
        return {size: counts[0] if len(set(counts)) == 1 else sum(counts) / len(counts)
                for size, counts in self.counts.items()}

    @cached_property
    def ci95(self) -> dict[Any, tuple[float, float] | None]:
        """Student's 95% interval for each mean. None for one sample of a count that may vary."""
        return {_key(size): (counts[0], counts[0]) if self._is_fixed(size)
                else _core.interval_of_mean(counts) for size, counts in self._counts.items()}

    def _is_fixed(self, size: Sizes) -> bool:
        """With no comparison, a count cannot follow the counted data."""
        enough = not self._compares or sum(self._seen[size].values()) >= REPEATS
        return enough and not self._varies

    @property
    def formula(self) -> str | None:
        """It gives every count that was seen, and is not proved. `note` says more."""
        return self._found.text

    @property
    def note(self) -> str:
        """Where the formula was fitted and where it was checked, or why there is none."""
        return self._found.note

    @property
    def checked_at(self) -> list[Any]:
        """The sizes that fit the formula, and had no part in its coefficients."""
        return [_key(size) for size in self._found.checked_at]

    @cached_property
    def order(self) -> dict[str, Order]:
        """For each size's name, the slope of log(mean) in log(size), with its 95% interval.

        It describes the sizes that were run: lower terms bend it away from the limit. To lessen
        that, a single size is fitted on its larger half. Empty if the sizes are too few.
        """
        rows = [(size, sum(counts) / len(counts)) for size, counts in self._counts.items()
                if all(size) and any(counts)]
        if len(self.names) == 1:
            rows = rows[-max(4, (len(rows) + 1) // 2):]
        moving = [k for k in range(len(self.names)) if len({size[k] for size, _ in rows}) > 1]
        slopes = _core.fit_slopes([[math.log(size[k]) for size, _ in rows] for k in moving],
                                  [math.log(mean) for _, mean in rows])
        return {self.names[k]: Order(*slope) for k, slope in zip(moving, slopes)}

    def against(self, bound: str) -> Claim:
        """Holds the count, or its mean if it depends on the data, to a bound such as "n**2/2"."""
        parsed = Bound(bound, self.names)
        findings = tuple(self._finding(size, parsed.at(size)) for size in self._counts)
        verdicts = [finding.verdict for finding in findings]
        if self.interrupted or not verdicts:
            verdicts.append("inconclusive")
        return Claim(parsed.text, max(verdicts, key=VERDICTS.index), self.names, findings)

    def _finding(self, size: Sizes, bound: Fraction) -> Finding:
        counts = self._counts[size]
        near = float(bound) if abs(bound) < 10**300 else 1e300 if bound > 0 else -1e300
        if self._is_fixed(size):
            verdict, doubt = "holds" if counts[0] <= bound else "violated", ""
        else:
            verdict, doubt = _core.judge_counts(counts, near)
        return Finding(_key(size), sum(counts) / len(counts), near, verdict,
                       doubt if verdict == "inconclusive" else None)

    def to_dict(self) -> dict[str, Any]:
        """For JSON."""
        mean = self.mean
        return {"names": list(self.names), "proved": self.proved, "interrupted": self.interrupted,
                "formula": self.formula, "note": self.note, "checked_at": self.checked_at,
                "order": {name: order._asdict() for name, order in self.order.items()},
                "sizes": [{"size": size, "mean": mean[size], "ci95": self.ci95[size],
                           "counts": counts} for size, counts in self.counts.items()]}

    def _summary(self) -> str:
        if self.formula:
            return f"operations = {self.formula}\n  {self.note}"
        return "\n".join([f"No formula: {self.note}.", *(
            f"  fitted order in {name}: {order.exponent:.2f} (95%: {order.low:.2f} to "
            f"{order.high:.2f}), at these sizes" for name, order in self.order.items())])

    def __repr__(self) -> str:
        counts = self.counts
        head = [_label(self.names), "samples", "operations"]
        rows = [[str(size), str(len(counts[size])), _number(mean)]
                for size, mean in self.mean.items()]
        if self._varies:
            head[-1:] = "mean", "95% interval"
            for row, interval in zip(rows, self.ci95.values()):
                row.append(" to ".join(map(_number, interval or ())))
        return "\n".join([*(["Interrupted. So far:"] if self.interrupted else []), self._summary(),
                          *(["Each count is that of a proved run."] if self.proved else []),
                          *_table(head, rows)])

    def figure(self) -> Any:
        """A matplotlib figure of the means and their intervals."""
        errors = [(ends[1] - ends[0]) / 2 if ends else 0 for ends in self.ci95.values()]
        return _figure(self.names, self.mean, self._summary().replace("\n ", ";"), errors)
