"""Sums in the order in which NumPy adds floats, and so with its bits.

Along the axes that are contiguous in memory it adds in pairs, and along the others one by one.
"""
from __future__ import annotations

import math
import sys
from typing import Any

import numpy as np

from .._core import Machine
from . import dtypes
from .array import NDArray, converted, is_complex

# In real numbers, of which a complex one has two.
PARTIAL_SUMS = 8
LONGEST_BLOCK = 128
# In entries. From version 2.3 on, NumPy adds a contiguous row in one piece.
LONGEST_BUFFER = 8192 if np.lib.NumpyVersion(np.__version__) < "2.3.0" else sys.maxsize
# The types of ml_dtypes go one by one, and so does a product unless it has an accumulator.
PAIRED: dict[Any, tuple[int, ...]] = {np.add: (dtypes.FLOAT64, dtypes.FLOAT32, dtypes.FLOAT16),
                                      np.multiply: (dtypes.FLOAT16,)}


def _one_by_one(rows: NDArray) -> NDArray:
    return np.add.reduce(rows, axis=1)


def _pairwise(rows: NDArray, parts: int) -> NDArray:
    """The sum of each row of a matrix."""
    length, width = rows.shape[1], PARTIAL_SUMS // parts
    if length < width:
        return _one_by_one(rows)
    if length * parts > LONGEST_BLOCK:
        half = length // 2 - length // 2 % width
        return _pairwise(rows[:, :half], parts) + _pairwise(rows[:, half:], parts)
    whole = length - length % width
    sums = _one_by_one(rows[:, :whole].reshape(len(rows), -1, width))
    while sums.shape[1] > 1:
        sums = sums[:, ::2] + sums[:, 1::2]
    return _one_by_one(np.hstack([sums, rows[:, whole:]]))


def _of_rows(machine: Machine, ufunc: Any, rows: NDArray) -> NDArray:
    """Buffer by buffer. The sum is rounded to its own dtype after each."""
    dtype, parts, sums = machine.dtype, 2 if is_complex(rows) else 1, None
    for start in range(0, rows.shape[1], LONGEST_BUFFER):
        with machine.of_dtype(dtypes.accumulator(machine)):
            buffer = rows[:, start:start + LONGEST_BUFFER]
            more = _pairwise(buffer, parts) if ufunc is np.add else ufunc.reduce(buffer, axis=1)
            sums = more if sums is None else ufunc(sums, more)
        sums = converted(machine, sums, dtype)
    return sums


def paired(machine: Machine, ufunc: Any, a: NDArray, axis: Any) -> NDArray:
    """The operand of ufunc.reduce, with the part done that does not go one by one."""
    a = np.asarray(a)
    if a.dtype != object or a.size < 3 or machine.dtype not in PAIRED.get(ufunc, ()):
        return a
    summed = np.arange(a.ndim)[slice(None) if axis is None else np.ravel(axis).astype(int)]
    by_stride = sorted((k for k in range(a.ndim) if a.shape[k] > 1),
                       key=lambda k: -int(abs(a.strides[k])))
    inner: list[int] = []
    while by_stride and by_stride[-1] in summed:
        inner.insert(0, by_stride.pop())
    if not inner:
        return a
    last = range(-len(inner), 0)
    moved = np.moveaxis(a, inner, last)
    rows = moved.reshape(-1, math.prod(moved.shape[-len(inner):]))
    kept = _of_rows(machine, ufunc, rows).reshape(moved.shape[:-len(inner)] + (1,) * len(inner))
    return np.moveaxis(kept, last, inner)
