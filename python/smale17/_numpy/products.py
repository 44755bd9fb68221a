"""Sums of products, by the operations of NumPy's own loops and in their order.

Those loops leave an empty sum unwritten, and do not look for Ctrl-C however long they run.
"""
from __future__ import annotations

import math
from typing import Any

import numpy as np

from .. import _core
from .._core import Machine
from .array import counted, each, is_complex, numpys, plain_view


class Factor:
    """A left operand that multiplies in Python, which is where a signal's handler runs."""

    def __init__(self, number: Any) -> None:
        self.number = number

    def __mul__(self, other: Any) -> Any:
        return self.number * other

    def conjugate(self) -> Any:
        return self.number.conjugate()


def interruptible(machine: Machine, a: Any) -> Any:
    return each(Factor, counted(machine, a))


def are_matrices(a: Any, b: Any) -> bool:
    return (all(type(x) is np.ndarray and x.ndim == 2 for x in (a, b))
            and a.shape[1] == b.shape[0])


def _contracted(machine: Machine, a: Any, b: Any, count: int) -> Any:
    """Over the last `count` axes of both."""
    left, right = a.shape[:a.ndim - count], b.shape[:b.ndim - count]
    if a.shape[len(left):] != b.shape[len(right):]:
        raise ValueError(f"the shapes do not fit: a sum of products runs over {a.shape[len(left):]}"
                         f" of one array and over {b.shape[len(right):]} of the other")
    rows, columns, terms = map(math.prod, (left, right, a.shape[len(left):]))
    result = np.empty(rows * columns, dtype=object)
    result[:] = _core.times_transpose(machine, a.reshape(rows, terms), b.reshape(columns, terms))
    return result.reshape(left + right)


def tensordot(machine: Machine, a: Any, b: Any, axes: Any = 2) -> Any:
    over: Any = map(np.atleast_1d, axes) if np.iterable(axes) else (range(-axes, 0), range(axes))
    left, right = (list(side) for side in over)
    if len(left) != len(right):
        raise ValueError("np.tensordot: axes must name as many of one array as of the other")
    a, b = (np.moveaxis(plain_view(machine, x), moved, range(-len(left), 0))
            for x, moved in ((a, left), (b, right)))
    return _contracted(machine, a, b, len(left))


def inner(machine: Machine, a: Any, b: Any) -> Any:
    a, b = plain_view(machine, a), plain_view(machine, b)
    return _contracted(machine, a, b, min(a.ndim, b.ndim, 1))[()]


def dot(machine: Machine, a: Any, b: Any, out: Any = None) -> Any:
    a, b = plain_view(machine, a), plain_view(machine, b)
    count = min(a.ndim, b.ndim, 1)
    result = _contracted(machine, a, b.swapaxes(-1, -2) if count and b.ndim > 1 else b, count)[()]
    if out is None:
        return result
    if out.shape != np.shape(result):
        raise ValueError(f"np.dot: out has the shape {out.shape}, and not {np.shape(result)}")
    out[...] = result
    return out


def vdot(machine: Machine, a: Any, b: Any) -> Any:
    return inner(machine, np.conjugate(plain_view(machine, a).ravel()), np.ravel(b))


def _sliding(function: Any, machine: Machine, a: Any, v: Any, *rest: Any, **keywords: Any) -> Any:
    """NumPy puts the longer operand on the left."""
    if np.size(v) > np.size(a):
        return numpys(function, a, interruptible(machine, v), *rest, **keywords)
    return numpys(function, interruptible(machine, a), v, *rest, **keywords)


def convolve(machine: Machine, *arguments: Any, **keywords: Any) -> Any:
    return _sliding(np.convolve, machine, *arguments, **keywords)


def correlate(machine: Machine, a: Any, v: Any, *arguments: Any, **keywords: Any) -> Any:
    v = np.conjugate(counted(machine, v)) if is_complex(v) else v
    return _sliding(np.correlate, machine, a, v, *arguments, **keywords)


def einsum(machine: Machine, *operands: Any, **keywords: Any) -> Any:
    """A lone operand is not multiplied, and `optimize` may sum an operand before it multiplies."""
    if isinstance(operands[0], str) and len(operands) > 2 and not keywords.get("optimize"):
        operands = (operands[0], interruptible(machine, operands[1]), *operands[2:])
    return numpys(np.einsum, *operands, **keywords)
