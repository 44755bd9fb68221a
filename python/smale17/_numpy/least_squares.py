"""np.linalg.lstsq: by Householder's QR for a matrix of full rank, and otherwise by the SVD."""
from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.linalg import LinAlgError

from .._core import Machine
from . import linalg
from .array import NDArray, bare, counted, each
from .writing import kept_complex


class SingularValues(NDArrayOperatorsMixin):
    """Stands for the array of those of a matrix. The oracle is called only if they are used."""

    def __init__(self, matrix: NDArray) -> None:
        self._matrix = matrix

    @cached_property
    def _values(self) -> NDArray:
        return np.linalg.svd(self._matrix, compute_uv=False)

    def __getattr__(self, name: str) -> object:
        if name.startswith("_") or not hasattr(np.ndarray, name):
            raise AttributeError(name)
        return getattr(self._values, name)

    def __getitem__(self, index: object) -> object:
        return self._values[index]

    def __repr__(self) -> str:
        return "<singular values, which the oracle gives when they are used>"

    def __len__(self) -> int:
        return int(min(self._matrix.shape))

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: object,
                        **keywords: object) -> object:
        return getattr(ufunc, method)(*(self._values if x is self else x for x in inputs),
                                      **keywords)


def _by_svd(machine: Machine, a: NDArray, b: NDArray, rcond: NDArray) -> tuple[object, ...]:
    """It drops the singular values that NumPy does, with the machine's epsilon."""
    u, s, vh = np.linalg.svd(a, full_matrices=False)
    if rcond is None or rcond < 0:
        rcond = machine.constant(2) ** (1 - (machine.present_bits or 53)) * (
            max(a.shape) if rcond is None else 1)
    rank = int(np.count_nonzero(s > rcond * s[0]))
    x = vh[:rank].conj().T @ ((u[:, :rank] / s[:rank]).conj().T @ b)
    has_residuals = rank == a.shape[1] < len(a)
    residuals = each(linalg.squared, a @ x - b).reshape(len(a), -1).sum(0) if has_residuals else []
    return x, counted(machine, residuals), rank, s


def _probe(machine: Machine, r: Any) -> Any:
    """R⁻¹e, where each entry of e is the ±1 that adds to the growth, as in LINPACK's estimate."""
    y = bare(counted(machine, [0] * len(r)))
    for k in reversed(range(len(r))):
        y[k] = (y[k] + (1, -1)[y[k].real < 0]) / r[k, k]
        y[:k] -= r[:k, k] * y[k:k + 1]
    return y


def _has_full_rank(machine: Machine, r: Any, longest: int, rcond: Any) -> bool:
    """Rounding leaves a dependent column a small pivot and no zero, so this asks for R's condition.

    Whether the least singular value is lost beside the largest is left to the machine's own sums.
    That needs no epsilon, so the steps are the same on every machine, and exact where it is.
    """
    triangle = r[np.triu_indices(len(r))]
    try:
        least = 1 / abs(_probe(machine, r)).max()
        if rcond is not None and rcond > 0:  # a caller's cutoff is held to a bound
            inverse = linalg.substituted(r, linalg.eye(machine, len(r), len(r), False))
            size, growth = (each(linalg.squared, x).sum() for x in (triangle, inverse))
            if not size * growth * rcond * rcond < 1:
                return False
    except (ZeroDivisionError, OverflowError):
        return False
    largest, margin = abs(triangle).max(), least / (4 * longest)
    return bool(largest - margin < largest < largest + margin)


def lstsq(machine: Machine, a: Any, b: Any, rcond: Any = None) -> tuple[object, ...]:
    a, b = linalg.working_copies(machine, a, b)
    if a.ndim != 2 or b.ndim not in (1, 2) or len(a) != len(b):
        raise LinAlgError(f"np.linalg.lstsq: the shapes {a.shape} and {b.shape} do not fit")
    (m, n), rank = a.shape, min(a.shape)
    given = counted(machine, a.copy()), counted(machine, b.copy())
    columns = b[:, None] if b.ndim == 1 else b
    work = np.hstack([a, columns]) if m >= n else a.T.conj()
    reflectors = linalg.triangularize(work, rank)
    r = work[:rank, :rank]
    if rank and not _has_full_rank(machine, r, max(m, n), rcond):
        return _by_svd(machine, *given, rcond)
    if m >= n:
        x = linalg.substituted(r, work[:n, n:].copy())
    else:  # A = R*Q*, and the shortest solution is Q times that of R*y = b
        x = bare(counted(machine, np.zeros((n, columns.shape[1]), dtype=int)))
        x[:m] = linalg.substituted(linalg.adjoint(r, lower=False), columns, lower=True)
        for k in reversed(reflectors):
            linalg.reflect(x[k:], *reflectors[k])
    residuals = each(linalg.squared, work[n:, n:]).sum(axis=0) if m > n else []
    x = kept_complex(machine, counted(machine, x[:, 0] if b.ndim == 1 else x), b)
    return x, counted(machine, residuals), rank, SingularValues(given[0])
