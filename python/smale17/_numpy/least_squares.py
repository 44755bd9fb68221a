"""np.linalg.lstsq for a matrix of full rank, by Householder's QR."""
from __future__ import annotations

from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.linalg import LinAlgError

from .._core import Machine
from .._machine.errors import Refusal
from . import linalg, refusals
from .array import bare, counted, each
from .writing import kept_complex


class SingularValues(NDArrayOperatorsMixin):
    """Holds their place in the result, and refuses every use."""

    def _refuse(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise Refusal("np.linalg.lstsq gives no singular values on counted numbers. Write an "
                      f"iteration of your own, as with np.linalg.qr; or {refusals.LEAVE}")

    __array__ = __array_ufunc__ = __bool__ = __float__ = __getitem__ = __iter__ = __len__ = _refuse

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(np.ndarray, name):
            raise AttributeError(name)
        self._refuse()

    def __repr__(self) -> str:
        return "<singular values: not computed>"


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


def lstsq(machine: Machine, a: Any, b: Any, rcond: Any = None) -> tuple[Any, Any, int, Any]:
    a, b = linalg.working_copies(machine, a, b)
    if a.ndim != 2 or b.ndim not in (1, 2) or len(a) != len(b):
        raise LinAlgError(f"np.linalg.lstsq: the shapes {a.shape} and {b.shape} do not fit")
    (m, n), rank = a.shape, min(a.shape)
    columns = b[:, None] if b.ndim == 1 else b
    work = np.hstack([a, columns]) if m >= n else a.T.conj()
    reflectors = linalg.triangularize(work, rank)
    r = work[:rank, :rank]
    if rank and not _has_full_rank(machine, r, max(m, n), rcond):
        raise LinAlgError("np.linalg.lstsq on counted numbers needs full rank, and this "
                          "matrix is too near a lower one for the machine's precision, or for "
                          f"rcond. Drop the dependent columns or rows; or {refusals.LEAVE}")
    if m >= n:
        x = linalg.substituted(r, work[:n, n:].copy())
    else:  # A = R*Q*, and the shortest solution is Q times that of R*y = b
        x = bare(counted(machine, np.zeros((n, columns.shape[1]), dtype=int)))
        x[:m] = linalg.substituted(linalg.adjoint(r, lower=False), columns, lower=True)
        for k in reversed(reflectors):
            linalg.reflect(x[k:], *reflectors[k])
    residuals = each(linalg.squared, work[n:, n:]).sum(axis=0) if m > n else []
    x = kept_complex(machine, counted(machine, x[:, 0] if b.ndim == 1 else x), b)
    return x, counted(machine, residuals), rank, SingularValues()
