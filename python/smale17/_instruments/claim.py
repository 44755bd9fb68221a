"""A claim about a count, with its verdict."""
from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from typing import Any

from .._machine import plugs
from .._machine.inputs import Inputs
from .._machine.pickles import pickled_in
from .._machine.text import Printed, label, number, table
from .sampling import jsonable

CLAIMS = ("mean", "worst", "equal")  # in the order of bss::Claimed


def tail_warning(names: tuple[str, ...], sizes: list[Any]) -> str | None:
    if not sizes:
        return None
    return (f"Warning: the counts have a heavy tail at {label(names)} = {sizes[0]}"
            + (f" and {len(sizes) - 1} more" if len(sizes) > 1 else "")
            + ". The true mean may be far above that of the samples, or infinite.")


def beside(oracles: str) -> str:
    return oracles and f"\n  The runs call oracles, which are no operations: {oracles}."


def abscissa(size: Any) -> float:
    return float(math.prod(size) if isinstance(size, tuple) else size)


@pickled_in("_claim")
@dataclass(frozen=True)
class Finding:
    """A claim at one size.

    doubt: why it is inconclusive, or only consistent.
    seed: for a violation, that of the run which shows it best, for Machine(seed=...). It is
        None if a search has changed the draws.
    fixed: whether the count is proved to be the same in almost every run.
    """
    size: Any
    mean: float
    bound: float
    verdict: str
    doubt: str | None
    seed: int | None = None
    largest: float = math.nan
    runs: int = 0
    fixed: bool = False
    heavy_tail: bool = False


@dataclass(frozen=True, repr=False)
class Claim(Printed):
    """A claim, held to the sizes that were run. It says nothing of others. It is true if it holds.

    verdict: "holds", "violated", "inconclusive", or "consistent" where the samples agree with a
        claim that samples cannot establish. findings: the same for each size.
    oracles: the names of those that the runs called.
    basis: "proof" if the verdict is certain, and otherwise "samples".
    inputs: of the run that violates it, for Machine(inputs=...).
    ratio: the largest measure, or mean, over its bound: the least constant that the bound needs.
    """

    bound: str
    verdict: str
    names: tuple[str, ...]
    findings: tuple[Finding, ...]
    claim: str = "mean"
    measure: str = "operations"
    oracles: str = ""
    basis: str = "samples"
    inputs: Inputs | None = None
    ratio: float | None = None

    def __bool__(self) -> bool:
        return self.verdict == "holds"

    def _first(self) -> Finding | None:
        return next((f for f in self.findings if f.verdict == self.verdict), None)

    @property
    def size(self) -> Any:
        """Of a violation: the first size that shows it."""
        return next((f.size for f in self.findings if f.verdict == "violated"), None)

    @property
    def seed(self) -> int | None:
        """Of a violation: the seed that shows it there."""
        return next((f.seed for f in self.findings if f.verdict == "violated"), None)

    @property
    def warning(self) -> str | None:
        """Of a heavy tail."""
        return tail_warning(self.names, [f.size for f in self.findings if f.heavy_tail])

    def to_dict(self) -> dict[str, Any]:
        """For JSON."""
        findings = tuple({**asdict(f), "size": jsonable(f.size),
                          "bound": None if math.isnan(f.bound) else f.bound} for f in self.findings)
        return {**asdict(self), "findings": findings, "warning": self.warning,
                "ratio": self.ratio if self.ratio != math.inf else None}

    def _subject(self) -> str:
        if self.claim == "worst":
            return f"largest {self.measure}"
        return self.measure if all(f.fixed for f in self.findings) else f"mean {self.measure}"

    def _summary(self) -> str:
        first = self._first()
        where = ("since the study was interrupted" if not first else
                 "at every size that was run" if self.verdict in ("holds", "consistent") else
                 f"at {label(self.names)} = {first.size}")
        why = ("" if not first else f", as with seed {first.seed}" if first.seed is not None else
               ", on inputs that a search found" if self.inputs else
               f": {first.doubt}" if first.doubt else "")
        if self.verdict in ("holds", "violated"):
            where += f", by {self.basis}"
        sign = "=" if self.claim == "equal" else "<="
        return f"{self._subject()} {sign} {self.bound}: {self.verdict} {where}{why}" + beside(
            self.oracles)

    def _shown(self) -> list[float]:
        return [f.largest if self.claim == "worst" else f.mean for f in self.findings]

    def __repr__(self) -> str:
        rows = [[str(f.size), number(x), number(f.bound), f.verdict]
                for f, x in zip(self.findings, self._shown())]
        return "\n".join([self._summary(), *filter(None, [self.warning]),
                          *table([label(self.names), self._subject(), "bound", "verdict"], rows)])

    def figure(self) -> Any:
        """A matplotlib figure of the counts and the bound."""
        return plugs.drawings.operations_by_size(
            self.names, [abscissa(f.size) for f in self.findings],
            self._shown(), (), [f.bound for f in self.findings], self._summary(),
            self._subject())
