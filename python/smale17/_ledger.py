"""A view of a C++ ledger."""
from __future__ import annotations

import html
from collections.abc import Callable
from typing import Any

KINDS = ("add", "mul", "div", "sqrt", "compare")

Lines = dict[str, dict[str, int]]


class Ledger:
    """The bill of operations, by kind and by phase.

    ledger["name"] is one phase by kind. What runs outside every phase is in "other".
    """
    __module__ = "smale17.bss"

    def __init__(self, lines: Callable[[], Lines]) -> None:
        self._lines = lines

    @property
    def total(self) -> int:
        """All operations."""
        return sum(self.by_phase.values())

    @property
    def by_kind(self) -> dict[str, int]:
        """The operations of each of add, mul, div, sqrt and compare."""
        lines = self._lines().values()
        return {kind: sum(line[kind] for line in lines) for kind in KINDS}

    @property
    def by_phase(self) -> dict[str, int]:
        """The operations of each phase that was charged anything."""
        return {phase: sum(line.values()) for phase, line in self._lines().items()}

    def __getitem__(self, phase: str) -> dict[str, int]:
        return dict(self._lines()[phase])

    def to_dict(self) -> dict[str, Any]:
        """total, by_kind and by_phase, as in the operations of a solve."""
        now = self.copy()
        return {"total": now.total, "by_kind": now.by_kind, "by_phase": now.by_phase}

    def copy(self) -> Ledger:
        """The counts as they are now. A machine's own ledger goes on changing."""
        return frozen(self._lines())

    def __reduce__(self) -> tuple[Any, ...]:
        return frozen, (self._lines(),)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ledger) and self._lines() == other._lines()

    def __repr__(self) -> str:
        now = self.copy()
        rows = [["phase", *KINDS, "total"]]
        for phase, line in (*now._lines().items(), ("total", now.by_kind)):
            rows.append([phase, *map(str, line.values()), str(sum(line.values()))])
        first, *widths = (max(map(len, column)) for column in zip(*rows))
        return "\n".join("  ".join([row[0].ljust(first), *map(str.rjust, row[1:], widths)])
                         for row in rows)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"


def frozen(lines: Lines) -> Ledger:
    return Ledger(lambda: lines)
