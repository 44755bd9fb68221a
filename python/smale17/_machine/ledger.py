"""A view of a machine's counts."""
from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .. import _core
from .errors import InputError
from .lines import ByFunction, Place
from .pickles import pickled_in
from .text import Printed

# These are in every `oracle_calls`, and the others only once they are called.
FIRST_ORACLES = ("exp", "log", "cos", "sin")


class Ledger(Printed):
    """The bill of operations, by kind and by phase.

    ledger["name"] is one phase by kind. What runs outside every phase is in "other".
    """

    def __init__(self, core: _core.Ledger, has_lines: bool = False) -> None:
        self._core, self._has_lines = core, has_lines

    @property
    def total(self) -> int:
        """The number of all operations."""
        return self._core.total()

    @property
    def flops(self) -> int:
        """Additions, products, quotients and roots, with no negation and no comparison."""
        self._core.nonscalar()  # a pickle that lacks this does not know its negations either
        return self._core.flops()

    @property
    def nonscalar(self) -> int:
        """Products of two numbers that depend on the input, and quotients by one."""
        return self._core.nonscalar()

    @property
    def depth(self) -> int:
        """The longest chain of operations in which each takes the result of the one before."""
        return self._core.depth()

    @property
    def by_kind(self) -> dict[str, int]:
        """The operations of each of add, mul, div, sqrt and compare."""
        return self._core.by_kind()

    @property
    def by_phase(self) -> dict[str, int]:
        """The operations of each phase that was charged anything."""
        return self._core.by_phase()

    @property
    def by_format(self) -> dict[str, int]:
        """The operations by the name of the format that rounded them, or by "exact"."""
        return self._core.by_format()

    @property
    def oracle_calls(self) -> dict[str, int]:
        """The calls of exp, log, cos, sin and any other oracle. They are no part of the total."""
        return {**dict.fromkeys(FIRST_ORACLES, 0), **self._core.oracle_calls()}

    @property
    def by_line(self) -> dict[Place, int]:
        """The operations of each (file, line), dearest first. Machine(lines=True) fills it."""
        return {(file, line): count for file, _, line, count in self._core.by_line()}

    @property
    def by_function(self) -> ByFunction:
        """The same for each (file, function), without what the function calls."""
        return ByFunction({row[:2]: row[3] for row in self._core.by_function()})

    def write_callgrind(self, path: str | os.PathLike[str]) -> None:
        """Writes the counts by line and kind, for KCachegrind and callgrind_annotate."""
        if not self._has_lines:
            raise InputError("this ledger has no lines. Count them with Machine(lines=True)")
        Path(path).write_bytes(self._core.callgrind())

    def __getitem__(self, phase: str) -> dict[str, int]:
        counts = self._core.of_phase(phase) if isinstance(phase, str) else {}
        if not any(counts.values()):
            raise KeyError(phase)
        return counts

    def to_dict(self) -> dict[str, Any]:
        """total, by_kind and by_phase; and oracle_calls, by_line and several formats, if any."""
        now = self.copy()
        data: dict[str, Any] = {"total": now.total, "by_kind": now.by_kind,
                                "by_phase": now.by_phase}
        if any(now.oracle_calls.values()):
            data["oracle_calls"] = now.oracle_calls
        if len(now.by_format) > 1:
            data["by_format"] = now.by_format
        if now.by_line:
            data["by_line"] = [{"file": file, "line": line, "operations": count}
                               for (file, line), count in now.by_line.items()]
        return data

    def copy(self) -> Ledger:
        """The counts as they are now. A machine's own ledger goes on changing."""
        return Ledger(self._core.copy(), self._has_lines)

    def __reduce__(self) -> tuple[Any, ...]:
        return Ledger, (self._core.copy(), self._has_lines)

    def _rows(self) -> dict[str, dict[str, int]]:
        return {phase: self[phase] for phase in self.by_phase}

    def __eq__(self, other: object) -> bool:
        return (isinstance(other, Ledger) and self._rows() == other._rows()
                and self.oracle_calls == other.oracle_calls)

    def __repr__(self) -> str:
        return repr(self._core)


Counts = Mapping[str, int]


@pickled_in("_ledger")
def frozen(phases: Mapping[str, Counts], oracles: Counts | None = None,
           sites: Mapping[tuple[str, str, int], Counts] | None = None) -> Ledger:
    """What the pickles of earlier releases call."""
    rows = [*((phase, counts, {}) for phase, counts in phases.items()),
            ("other", {}, oracles or {})]
    lines = [(*site, counts) for site, counts in (sites or {}).items()]
    return Ledger(_core.Ledger((rows, lines, 0)), sites is not None)
