"""Which of a machine's open phases an operation belongs to.

A block in an ordinary function runs from its start to its end, so the last one opened counts. One
in a generator or a coroutine may be suspended, and then the code that runs is not inside it.
"""
from __future__ import annotations

import inspect
import itertools
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from types import FrameType

from .. import _core

GENERATOR = inspect.CO_GENERATOR | inspect.CO_ASYNC_GENERATOR
_serial = itertools.count()


@dataclass(eq=False)
class Block:
    name: str
    frame: FrameType | None
    serial: int = field(default_factory=_serial.__next__)

    def is_in(self, kind: int) -> bool:
        return self.frame is not None and bool(self.frame.f_code.co_flags & kind)


# The blocks of coroutines, which a task hands down to the tasks that it starts.
_of_task: ContextVar[tuple[Block, ...]] = ContextVar("smale17 phases", default=())


def _package(frame: FrameType | None) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0] if frame else ""


def _owner(frame: FrameType | None) -> FrameType | None:
    """The frame whose code the block encloses. A context manager or a fixture acts for another."""
    while frame is not None:
        code, caller = frame.f_code, _package(frame.f_back)
        if code.co_flags & GENERATOR and caller == "_pytest":
            return None
        if not (_package(frame) == "contextlib" or code.co_name in ("__enter__", "__aenter__")
                or (code.co_flags & GENERATOR and caller == "contextlib")):
            break
        frame = frame.f_back
    return frame


class Phases:
    def __init__(self) -> None:
        self._steady: list[Block] = []
        self._suspendable: set[Block] = set()
        self._by_frame: dict[FrameType | None, list[Block]] = {}

    @contextmanager
    def block(self, machine: _core.Machine, name: str) -> Iterator[None]:
        block = Block(name, _owner(sys._getframe(1)))
        of_task = block.is_in(inspect.CO_COROUTINE)
        steady = not of_task and not block.is_in(GENERATOR)
        self._steady.append(block) if steady else self._suspendable.add(block)
        self._by_frame.setdefault(block.frame, []).append(block)
        if of_task:
            _of_task.set((*_of_task.get(), block))
        try:
            self._tell(machine)
            yield
        finally:
            self._steady.remove(block) if steady else self._suspendable.remove(block)
            self._by_frame[block.frame].remove(block)
            if not self._by_frame[block.frame]:
                del self._by_frame[block.frame]
            block.frame = None
            if of_task:
                _of_task.set(tuple(other for other in _of_task.get() if other is not block))
            self._tell(machine)

    def _tell(self, machine: _core.Machine) -> None:
        machine.set_phase(self._steady[-1].name if self._steady else "other",
                          self._current if self._suspendable else None)

    def _current(self) -> str:
        frame: FrameType | None = sys._getframe()
        while frame is not None and frame not in self._by_frame:
            frame = frame.f_back
        around = self._by_frame[frame][-1:] if frame else []
        if around and around[0].is_in(GENERATOR):
            return around[0].name
        around += self._steady[-1:] + [one for one in _of_task.get() if one in self._suspendable]
        return max(around, key=lambda block: block.serial).name if around else "other"
