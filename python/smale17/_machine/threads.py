"""Refuses a run whose algorithm has started a thread and a machine in it.

An instrument sees one thread, so it would miss that work.
"""
from __future__ import annotations

import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from .errors import MachineError


@dataclass(eq=False)
class Run:
    thread: threading.Thread = field(default_factory=threading.current_thread)
    older: list[threading.Thread] = field(default_factory=threading.enumerate)
    has_leaked: bool = False


_runs: list[Run] = []
# A pool that an algorithm keeps is older than its next run.
_helpers: weakref.WeakSet[threading.Thread] = weakref.WeakSet()


def note_machine() -> None:
    """This thread enters a machine."""
    runs, thread = list(_runs), threading.current_thread()
    if all(run.thread is not thread for run in runs):
        for run in runs:
            if thread not in run.older or thread in _helpers:
                run.has_leaked = True
                _helpers.add(thread)


@contextmanager
def watched() -> Iterator[None]:
    run = Run()
    _runs.append(run)
    try:
        yield
    finally:
        _runs.remove(run)
    if run.has_leaked:
        raise MachineError("the algorithm ran a machine in a thread of its own, whose work would "
                           "not be counted. Compute in the thread that was called")
