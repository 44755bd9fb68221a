"""A claim about a count, with its verdict."""
from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from typing import Any

from .. import _core
from .._machine import plugs
from .._machine.inputs import Inputs
from .._machine.pickles import pickled_in
from .._machine.text import Printed
from .sampling import Sizes, jsonable

# These are in the order of bss::Claimed and bss::Verdict.
CLAIMS = ("mean", "worst", "equal")
VERDICTS = ("not_applicable", "holds", "inconclusive", "violated", "consistent")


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
        """A sentence if the counts have a heavy tail, and otherwise None."""
        sizes = [Sizes.key(f.size) for f in self.findings if f.heavy_tail]
        return _core.tail_warning(self.names, sizes) or None

    def to_dict(self) -> dict[str, Any]:
        """Its figures as plain dicts and lists, for JSON."""
        findings = tuple({**asdict(f), "size": jsonable(f.size),
                          "bound": None if math.isnan(f.bound) else f.bound} for f in self.findings)
        return {**asdict(self), "findings": findings, "warning": self.warning,
                "ratio": self.ratio if self.ratio != math.inf else None}

    def _texts(self) -> tuple[str, str]:
        """All that it prints, and the headline of that."""
        findings = [(Sizes.key(f.size), VERDICTS.index(f.verdict), f.doubt or "", f.mean, f.bound,
                     f.seed, f.largest, f.runs, f.fixed, f.heavy_tail) for f in self.findings]
        return _core.claim_text((self.bound, VERDICTS.index(self.verdict), self.names, findings,
                                 CLAIMS.index(self.claim), self.measure, self.oracles, self.basis,
                                 self.inputs, math.nan))

    def __repr__(self) -> str:
        return self._texts()[0]

    def figure(self) -> Any:
        """A matplotlib figure of the counts and the bound."""
        shown = [f.largest if self.claim == "worst" else f.mean for f in self.findings]
        return plugs.drawings.operations_by_size(
            self.names, [abscissa(f.size) for f in self.findings], shown, (),
            [f.bound for f in self.findings], self._texts()[1], self.measure)
