"""Functions of scipy.linalg, with its signatures after the machine, and its conventions.

They give counted arrays, never overwrite an argument, and take no stacks of matrices.
"""
from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from numpy.linalg import LinAlgError

from .._core import Complex, Machine
from . import linalg, refusals
from .array import counted, plain_view
from .writing import kept_complex

TRANSPOSES = {0: "N", 1: "T", 2: "C", "N": "N", "T": "T", "C": "C"}


def _matrix(machine: Machine, a: Any, square: bool = True) -> Any:
    a = np.atleast_2d(plain_view(machine, a))
    if a.ndim != 2 or (square and a.shape[0] != a.shape[1]):
        raise ValueError(f"expected one {'square ' * square}matrix, not the shape {a.shape}")
    return a


def _system(machine: Machine, a: Any, b: Any) -> list[Any]:
    a, b = _matrix(machine, a), np.atleast_1d(plain_view(machine, b))
    if b.ndim > 2 or len(a) != len(b):
        raise ValueError(f"the shapes {a.shape} and {b.shape} do not fit")
    return linalg.working_copies(machine, a, b)


def _substitute(a: Any, x: Any, trans: Any, lower: bool, unit: bool = False) -> None:
    if trans not in TRANSPOSES:
        raise ValueError(f"trans: {trans!r} is not one of 0, 1, 2, 'N', 'T', 'C'")
    if TRANSPOSES[trans] != "N":
        a, lower = a.T if TRANSPOSES[trans] == "T" else linalg.adjoint(a, lower), not lower
    try:
        linalg.substituted(a, x[:, None] if x.ndim == 1 else x, lower, unit)
    except ZeroDivisionError:
        raise LinAlgError("singular matrix: its triangle has a zero on the diagonal") from None


def solve_triangular(machine: Machine, a: Any, b: Any, trans: Any = 0, lower: bool = False,
                     unit_diagonal: bool = False, overwrite_b: bool = False,
                     check_finite: bool = True) -> Any:
    a, x = _system(machine, a, b)
    _substitute(a, x, trans, lower, unit_diagonal)
    return counted(machine, x)


def solve(machine: Machine, a: Any, b: Any, lower: bool = False, overwrite_a: bool = False,
          overwrite_b: bool = False, check_finite: bool = True, assume_a: str | None = None,
          transposed: bool = False) -> Any:
    a, b = _system(machine, a, b)
    if assume_a in ("upper triangular", "lower triangular"):
        return solve_triangular(machine, a, b, int(transposed), assume_a == "lower triangular")
    if transposed:
        a, lower = a.T, not lower
    if assume_a in ("pos", "positive definite"):
        return cho_solve(machine, cho_factor(machine, a, lower), b)
    if assume_a in ("sym", "symmetric", "her", "hermitian"):  # only one triangle is read
        unread = np.triu_indices(len(a), 1) if lower else np.tril_indices(len(a), -1)
        a[unread] = a.T[unread].conj() if assume_a.startswith("her") else a.T[unread]
    elif assume_a not in (None, "gen", "general"):
        raise refusals.unsupported(f"scipy.linalg.solve with assume_a={assume_a!r}")
    return counted(machine, linalg.solve(machine, a, b))


def _lapack_size(x: Any) -> Any:
    """LAPACK's measure of a pivot, so that the rows come in SciPy's order."""
    return abs(x.real) + abs(x.imag) if isinstance(x, Complex) else abs(x)


def _factored(machine: Machine, a: Any) -> tuple[Any, list[int], bool]:
    """L and U in one matrix, the row exchanged at each step, and whether a pivot was zero."""
    both, = linalg.working_copies(machine, _matrix(machine, a, square=False))
    found = list(linalg.pivots(both, _lapack_size))
    return both, [k if row is None else row for k, row in enumerate(found)], None in found


def _order(exchanges: Any, rows: int) -> Any:
    order = np.arange(rows)
    for k, row in enumerate(exchanges):
        order[[k, row]] = order[[row, k]]
    return order


def lu(machine: Machine, a: Any, permute_l: bool = False, overwrite_a: bool = False,
       check_finite: bool = True, p_indices: bool = False) -> tuple[Any, ...]:
    both, exchanges, _ = _factored(machine, a)
    rows, inner = len(both), len(exchanges)
    lower = np.where(np.tri(rows, inner, -1, bool), both[:, :inner], np.eye(rows, inner, dtype=int))
    lower, upper = (kept_complex(machine, counted(machine, x), both)
                    for x in (lower, np.triu(both[:inner])))
    p = np.argsort(_order(exchanges, rows))
    if permute_l:
        return lower[p], upper
    return p if p_indices else counted(machine, np.eye(rows, dtype=int)[p]), lower, upper


def lu_factor(machine: Machine, a: Any, overwrite_a: bool = False,
              check_finite: bool = True) -> tuple[Any, Any]:
    both, exchanges, singular = _factored(machine, a)
    if singular:
        warnings.warn("A pivot is exactly zero. Singular matrix.", RuntimeWarning, stacklevel=2)
    return counted(machine, both), np.array(exchanges, dtype=np.int32)


def lu_solve(machine: Machine, lu_and_piv: Any, b: Any, trans: int = 0, overwrite_b: bool = False,
             check_finite: bool = True) -> Any:
    both, x = _system(machine, lu_and_piv[0], b)
    order, plain = _order(lu_and_piv[1], len(both)), TRANSPOSES.get(trans) == "N"
    x = x[order] if plain else x
    for lower in (plain, not plain):
        _substitute(both, x, trans, lower, unit=lower)
    return counted(machine, x if plain else x[np.argsort(order)])


def cholesky(machine: Machine, a: Any, lower: bool = False, overwrite_a: bool = False,
             check_finite: bool = True) -> Any:
    a = _matrix(machine, a)
    return kept_complex(machine, counted(machine, linalg.cholesky(machine, a, upper=not lower)), a)


def cho_factor(machine: Machine, a: Any, lower: bool = False, overwrite_a: bool = False,
               check_finite: bool = True) -> tuple[Any, bool]:
    return cholesky(machine, a, lower), lower


def cho_solve(machine: Machine, c_and_lower: Any, b: Any, overwrite_b: bool = False,
              check_finite: bool = True) -> Any:
    factor, lower = c_and_lower
    factor, x = _system(machine, factor, b)
    for trans in "NC" if lower else "CN":
        _substitute(factor, x, trans, lower)
    return counted(machine, x)
