"""The fixture op_count, which holds an algorithm's operations to a stored baseline.

pytest loads this module in every project, so it imports smale17 only when the fixture is called.
"""
from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from smale17.bss import Ledger

ALLOWANCES = ("tolerance", "at_most")
FOLDER = "op_counts"
LONGEST_STEM = 100
UPDATE = "--op-count-update"
STORED = "op_count_stored"


def pytest_addoption(parser: Any) -> None:
    parser.getgroup("smale17").addoption(
        UPDATE, action="store_true", help="store the counts of op_count as its baselines")


def pytest_terminal_summary(terminalreporter: Any, config: Any) -> None:
    """The reports carry the news, since under xdist other processes wrote the files."""
    if config.getoption(UPDATE):
        stored = {value for reports in terminalreporter.stats.values() for report in reports
                  for key, value in getattr(report, "user_properties", ()) if key == STORED}
        terminalreporter.write_line(f"op_count: baselines written: {len(stored)}")
        for line in sorted(stored):
            terminalreporter.write_line(f"  {line}")


def baseline_path(test: Any, call: int) -> Path:
    """Each call has its own file, so that no two processes write one.

    A name that a file system could refuse, or take for another, is cut and gets a hash.
    """
    nodes = test.listchain()
    module = max(k for k, node in enumerate(nodes) if isinstance(node, pytest.File))
    name = ".".join(node.name for node in nodes[module + 1:])
    stem = re.sub(r"[^A-Za-z0-9_.-]+", "-", name).strip("-")[:LONGEST_STEM]
    if stem != name.lower():
        stem += "-" + hashlib.sha256(name.encode(errors="backslashreplace")).hexdigest()[:8]
    source = Path(getattr(test, "path", None) or test.fspath)  # the second before pytest 7
    return source.parent / FOLDER / source.stem / f"{stem}{f'+{call}' if call > 1 else ''}.json"


@pytest.fixture
def op_count(request: Any) -> Callable[..., Ledger]:
    """op_count(algorithm, *arguments) fails if the ledger is not the stored one, and returns it.

    Keywords go to the Machine if they are its own, and otherwise to the algorithm. With
    proved=True the count is that of bss.prove. With tolerance=0.02 each count may move by that
    share, and with at_most=True it may fall. pytest --op-count-update stores the baseline.
    """
    calls = 0

    def check(algorithm: Any, /, *arguments: Any, proved: bool = False, **keywords: Any) -> Ledger:
        __tracebackhide__ = True
        from smale17 import _core
        from smale17._instruments.cost import ledger_of
        from smale17._instruments.outputs import taken
        nonlocal calls
        calls += 1
        tolerance, at_most = (taken(keywords, algorithm, key, 0) for key in ALLOWANCES)
        ledger = ledger_of(algorithm, arguments, keywords, proved)
        holds, figures = _core.held_to_baseline(
            os.fsencode(baseline_path(request.node, calls)), ledger._core, float(tolerance),
            bool(at_most), request.config.getoption(UPDATE), f"run pytest {UPDATE}")
        if not holds:
            pytest.fail(f"op_count: {figures}")
        if figures:
            request.node.user_properties.append((STORED, figures))
        return ledger

    return check
