"""A view of a machine's counts."""
from __future__ import annotations

import html
import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from types import CodeType
from typing import Any, NamedTuple, TypeVar

from . import _profile
from ._errors import InputError
from ._profile import ByFunction, Place, Site

KINDS = ("add", "mul", "div", "sqrt", "compare")
ORACLES = ("exp", "log", "cos", "sin")
LINES_SHOWN = 5

K = TypeVar("K")
Lines = dict[str, dict[str, int]]
Sites = dict[Site, dict[str, int]]


class Tables(NamedTuple):
    """`sites` is None unless lines are counted."""
    phases: Lines
    oracles: dict[str, int]
    sites: Sites | None


def _by_kind(rows: Iterable[tuple[K, Sequence[int]]]) -> dict[K, dict[str, int]]:
    table: dict[K, dict[str, int]] = {}
    for key, counts in rows:
        if any(counts[:len(KINDS)]):
            line = table.setdefault(key, dict.fromkeys(KINDS, 0))
            for kind, count in zip(KINDS, counts):
                line[kind] += count
    return table


def tables(phases: Sequence[tuple[str, Sequence[int]]],
           sites: Iterable[tuple[CodeType | None, int, Sequence[int]]] | None = None) -> Tables:
    """From the rows of the compiled module, whose counts are those of KINDS and then ORACLES."""
    oracles = {name: sum(counts[k] for _, counts in phases)
               for k, name in enumerate(ORACLES, len(KINDS))}
    return Tables(_by_kind(phases), oracles, None if sites is None else _by_kind(
        (_profile.site(code, line), counts) for code, line, counts in sites))


class Ledger:
    """The bill of operations, by kind and by phase.

    ledger["name"] is one phase by kind. What runs outside every phase is in "other".
    """
    __module__ = "smale17.bss"

    def __init__(self, now: Callable[[], Tables]) -> None:
        self._tables = now

    def _lines(self) -> Lines:
        return self._tables().phases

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

    @property
    def oracle_calls(self) -> dict[str, int]:
        """The calls of each of exp, log, cos and sin. They are no part of the total."""
        return dict(self._tables().oracles)

    @property
    def by_line(self) -> dict[Place, int]:
        """The operations of each (file, line), dearest first. Machine(lines=True) fills it."""
        return dict(self._summed(lambda file, function, line: (file, line)))

    @property
    def by_function(self) -> ByFunction:
        """The same for each (file, function), without what the function calls."""
        return ByFunction(self._summed(lambda file, function, line: (file, function)))

    def _summed(self, key: Callable[[str, str, int], K]) -> list[tuple[K, int]]:
        sums: Counter[K] = Counter()
        for site, counts in (self._tables().sites or {}).items():
            sums[key(*site)] += sum(counts.values())
        return sums.most_common()

    def write_callgrind(self, path: str | os.PathLike[str]) -> None:
        """Writes the counts by line and kind, for KCachegrind and callgrind_annotate."""
        sites = self._tables().sites
        if sites is None:
            raise InputError("this ledger has no lines. Count them with Machine(lines=True)")
        Path(path).write_bytes(os.fsencode(_profile.callgrind(sites, KINDS)))

    def __getitem__(self, phase: str) -> dict[str, int]:
        return dict(self._lines()[phase])

    def to_dict(self) -> dict[str, Any]:
        """total, by_kind and by_phase; and oracle_calls and by_line where there are any."""
        now = self.copy()
        data: dict[str, Any] = {"total": now.total, "by_kind": now.by_kind,
                                "by_phase": now.by_phase}
        if any(now.oracle_calls.values()):
            data["oracle_calls"] = now.oracle_calls
        if now.by_line:
            data["by_line"] = [{"file": file, "line": line, "operations": count}
                               for (file, line), count in now.by_line.items()]
        return data

    def copy(self) -> Ledger:
        """The counts as they are now. A machine's own ledger goes on changing."""
        return frozen(*self._tables())

    def __reduce__(self) -> tuple[Any, ...]:
        return frozen, tuple(self._tables())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ledger) and self._tables()[:2] == other._tables()[:2]

    def __repr__(self) -> str:
        now = self.copy()
        rows = [["phase", *KINDS, "total"]]
        for phase, line in (*now._lines().items(), ("total", now.by_kind)):
            rows.append([phase, *map(str, line.values()), str(sum(line.values()))])
        first, *widths = (max(map(len, column)) for column in zip(*rows))
        text = ["  ".join([row[0].ljust(first), *map(str.rjust, row[1:], widths)]) for row in rows]
        if calls := [f"{n} of {name}" for name, n in now.oracle_calls.items() if n]:
            text.append("oracle calls: " + ", ".join(calls))
        if dearest := list(now.by_line.items())[:LINES_SHOWN]:
            width = len(str(dearest[0][1]))
            text += ["dearest lines:", *(f"  {n:{width}}  {file}:{line}"
                                         for (file, line), n in dearest)]
        return "\n".join(text)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"


def frozen(phases: Lines, oracles: dict[str, int] | None = None,
           sites: Sites | None = None) -> Ledger:
    fixed = Tables(phases, oracles or dict.fromkeys(ORACLES, 0), sites)
    return Ledger(lambda: fixed)
