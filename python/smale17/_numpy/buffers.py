"""One counted array for the memory of each array of floats, so that views stay views."""
from __future__ import annotations

import operator
from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import as_strided

from .. import _core
from .._core import Complex, Real
from .._machine.errors import Refusal
from . import array, dtypes
from .array import NDArray

ROUNDED_DIGITS = 25  # more than a long double has


def owner_of(x: NDArray) -> NDArray:
    """The array whose memory holds that of x."""
    owner = base = x
    while (base := getattr(base, "base", None)) is not None:
        owner = base if isinstance(base, np.ndarray) else owner
    return owner


def _address(x: NDArray) -> int:
    return int(x.__array_interface__["data"][0])


def _rounded(x: Real | Complex) -> complex:
    if isinstance(x, Complex):
        return complex(_rounded(x.real), _rounded(x.imag))
    return float(_core.digits(x, ROUNDED_DIGITS))


class Buffer:
    def __init__(self, owner: NDArray, dtype: np.dtype[np.generic]) -> None:
        if not owner.flags.forc or owner.nbytes % dtype.itemsize:
            raise Refusal("this array's memory is laid out in an unusual way. Give a copy of it")
        self.owner, self.is_argument = owner, False
        self.floats = np.asarray(owner).ravel("K").view(dtype)
        self._counted = np.empty(len(self.floats), dtype=object)
        # The floats and the counted numbers at the last time that they agreed.
        self._agreed_floats, self._agreed = self.floats.copy(), self._counted.copy()
        self._is_loaded = np.zeros(len(self.floats), dtype=bool)

    def _like(self, x: NDArray, flat: NDArray) -> NDArray:
        """The view of a flat array that x is of the floats."""
        size = self.floats.itemsize
        start, *steps = (k // size for k in (_address(x) - _address(self.floats), *x.strides))
        if x.dtype != self.floats.dtype or any(k % size for k in x.strides):
            raise Refusal(f"arrays of {x.dtype} and of {self.floats.dtype} share memory here. "
                          "Give a copy of one")
        entries = flat.view(np.uint8) if flat.itemsize == 1 else flat  # as_strided knows no float8
        return as_strided(entries[start:], x.shape,
                          [k * flat.itemsize for k in steps]).view(flat.dtype)

    def view(self, machine: _core.Machine, x: NDArray,
             load: Callable[[NDArray], NDArray]) -> NDArray:
        """The counted form of x. load(mask) gives those entries that are new or have changed."""
        counted, floats, loaded = (self._like(x, flat) for flat in (
            self._counted, self._agreed_floats, self._is_loaded))
        stale = ~loaded | ((floats != x) & ((floats == floats) | (x == x)))
        if stale.any():
            counted[stale] = self._like(x, self._agreed)[stale] = load(stale)
            floats[...], loaded[...] = x, True
        if not x.flags.writeable:
            counted.flags.writeable = False
        with machine.of_dtype(dtypes.named(x.dtype)):
            return array.wrapped(machine, counted)

    def write_back(self) -> None:
        """Rounds into the floats what lifted code has changed."""
        loaded = np.flatnonzero(self._is_loaded)
        moved = loaded[np.frompyfunc(operator.is_not, 2, 1)(
            self._counted[loaded], self._agreed[loaded]).astype(bool)]
        if len(moved):
            self.floats[moved] = list(map(_rounded, self._counted[moved]))
            self._agreed[moved] = self._counted[moved]
            self._agreed_floats[moved] = self.floats[moved]
