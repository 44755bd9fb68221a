"""The cost of a block of code, and assertions on it."""
from __future__ import annotations

import operator
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

from .. import _core
from .._machine import threads
from .._machine.errors import InputError
from .._machine.ledger import Ledger
from .._machine.machine import whole


def measure(block: Callable[[], object]) -> Ledger:
    """Calls block(), and gives what it cost on all the machines that this thread ran."""
    return Ledger(_core.measure(block))


def _measured_alone(block: Callable[[], object]) -> _core.Ledger:
    with threads.watched():
        return _core.measure(block)


@dataclass(frozen=True)
class CostCheck:
    """True or false, with the figures to print: `assert check, check.figures`."""

    holds: bool
    figures: str

    def __bool__(self) -> bool:
        return self.holds


def costs_at_most(limit: int, block: Callable[[], object]) -> CostCheck:
    """Whether block() takes at most `limit` operations in this thread.

    Here a call of an oracle is one. It fails if nothing was counted, unless the limit is 0.
    """
    if not limit >= 0:
        raise InputError(f"limit: {limit!r} is not a number of operations")
    return CostCheck(*_core.costs_at_most(int(min(limit, 2**64 - 1)), _measured_alone(block)))


def grows_at_most(order: Callable[[float], float], sizes: Iterable[int],
                  block: Callable[[int], object], slack: float = 1.5) -> CostCheck:
    """Whether the cost of block(size), over order(size), stays within `slack` times its first.

    Give two or more ascending sizes, far apart: over a tenfold range the default slack catches an
    excess exponent of 0.18.
    """
    sizes = [whole("sizes", size, 0, sys.maxsize) for size in sizes]
    if len(sizes) < 2 or any(map(operator.ge, sizes, sizes[1:])):
        raise InputError("sizes: give two or more, ascending")
    costs = {size: _measured_alone(partial(block, size)) for size in sizes}
    return CostCheck(*_core.grows_at_most(order, costs, slack))
