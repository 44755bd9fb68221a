"""The textbook algorithms behind np.linalg. docs/machine/numpy.md has the count of each.

Each takes the machine and NumPy's arguments, and works on plain views. If one entry of the input
is complex, all are made so, and then the count depends on the shape alone.
"""
from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.linalg import LinAlgError

from .. import _core
from .._core import Complex, Machine
from . import refusals
from .array import as_complex, bare, counted, each, is_complex, need_order, plain_view


class QRResult(NamedTuple):
    Q: Any
    R: Any


def working_copies(machine: Machine, *arrays: Any) -> list[Any]:
    copies = [np.array(counted(machine, a), dtype=object) for a in arrays]
    if any(map(is_complex, copies)):
        return [as_complex(machine, a) for a in copies]
    return copies


def squared(x: Any) -> Any:
    """|x|², for one operation or for three."""
    return x.real * x.real + x.imag * x.imag if isinstance(x, Complex) else x * x


def eye(machine: Machine, rows: int, columns: int, complex: bool) -> Any:
    return each(machine.constant, np.eye(rows, columns, dtype=np.complex128 if complex else int))


def need_matrices(a: Any, square: bool) -> None:
    if a.ndim < 2:
        raise LinAlgError(f"a matrix has two dimensions, and this array has {a.ndim}")
    if square and a.shape[-1] != a.shape[-2]:
        raise LinAlgError(f"a matrix of {a.shape[-2]} by {a.shape[-1]} is not square")


def _for_each(function: Callable[..., Any], shape: tuple[int, ...], *stacks: Any) -> Any:
    """Applies it to the matrices in the last two dimensions. Each result has that shape."""
    outer = np.broadcast_shapes(*(stack.shape[:-2] for stack in stacks))
    stacks = tuple(np.broadcast_to(stack, outer + stack.shape[-2:]) for stack in stacks)
    results = np.empty(outer + shape, dtype=object)
    for index in np.ndindex(*outer):
        results[index] = function(*(stack[index].copy() for stack in stacks))
    return results[()]


def _size(x: Any) -> Any:
    return squared(x) if isinstance(x, Complex) else abs(x)


def _clear_column(a: Any, k: int) -> None:
    """Apart from `pivots`, since in a generator each operation must look for its caller's line."""
    for row in a[k + 1:]:
        row[k] /= a[k, k]
        row[k + 1:] -= bare(row[k]) * a[k, k + 1:]


def pivots(a: Any, size: Callable[[Any], Any] = _size) -> Iterator[int | None]:
    """Gauss with partial pivoting, in place, which leaves the multipliers below the diagonal.

    Each step gives the row that it has brought up, or None for a zero pivot.
    """
    for k in range(min(a.shape)):
        with _core.machine_of(a[k, k]).room():
            sizes = list(map(size, a[k:, k]))
        with _core.steady_cost():
            best = max(range(len(sizes)), key=sizes.__getitem__)
            singular = not sizes[best] > 0
        if singular:
            yield None
            continue
        a[[k, k + best]] = a[[k + best, k]]
        _clear_column(a, k)
        yield k + best


def _eliminate(a: Any) -> int:
    """Gives the sign of the permutation, or stops with 0 if the matrix is singular."""
    sign = 1
    for k, row in enumerate(pivots(a)):
        if row is None:
            return 0
        sign = sign if row == k else -sign
    return sign


def substituted(a: Any, x: Any, lower: bool = False, unit: bool = False) -> Any:
    """Solves for the columns of x in place. It reads one triangle, and no diagonal if `unit`."""
    a, rows = (a[::-1, ::-1], x[::-1]) if lower else (a, x)
    for k in reversed(range(len(a))):
        if not unit:
            rows[k] /= bare(a[k, k])
        rows[:k] -= np.multiply.outer(a[:k, k], rows[k])
    return x


def adjoint(a: Any, lower: bool) -> Any:
    """Of one triangle. The other is only moved, which is free."""
    triangle = np.tri(len(a), dtype=bool)
    return np.conjugate(a, out=a.copy(), where=triangle if lower else triangle.T).T


def _solved(a: Any, b: Any) -> Any:
    both = np.hstack([a, b])
    if not _eliminate(both):
        raise LinAlgError("Singular matrix")
    return substituted(both[:, :len(a)], both[:, len(a):])


def solve(machine: Machine, a: Any, b: Any) -> Any:
    a, b = working_copies(machine, a, b)
    need_matrices(a, square=True)
    numpy_1 = np.__version__.startswith("1.")
    vectors = b.ndim == 1 or (numpy_1 and b.ndim == a.ndim - 1)
    columns = b[..., None] if vectors else b
    if columns.ndim < 2 or columns.shape[-2] != a.shape[-1]:
        raise ValueError(f"np.linalg.solve: the shapes {a.shape} and {b.shape} do not fit")
    x = _for_each(_solved, columns.shape[-2:], a, columns)
    return x[..., 0] if vectors else x


def inv(machine: Machine, a: Any) -> Any:
    a, = working_copies(machine, a)
    need_matrices(a, square=True)
    n = a.shape[-1]
    return _for_each(_solved, (n, n), a, eye(machine, n, n, is_complex(a)))


def det(machine: Machine, a: Any) -> Any:
    def determinant(matrix: Any) -> Any:
        sign = _eliminate(matrix)
        # The sign is a factor too, so that the count does not depend on it.
        return reduce(operator.mul, matrix.diagonal(), machine.constant(sign)) if sign else 0

    a, = working_copies(machine, a)
    need_matrices(a, square=True)
    return _for_each(determinant, (), a)


def cholesky(machine: Machine, a: Any, upper: bool = False) -> Any:
    def factor(matrix: Any) -> Any:
        lower = np.tril(matrix.T if upper else matrix)  # Aᵀ = Uᵀ(Uᵀ)*
        for k in range(len(lower)):
            pivot = lower[k, k].real
            for x in lower[k, :k]:
                pivot -= squared(x)
            if not pivot > 0:
                raise LinAlgError("Matrix is not positive definite")
            lower[k, k] = pivot.sqrt()
            if 0 < k < len(lower) - 1:
                lower[k + 1:, k] -= lower[k + 1:, :k] @ lower[k, :k].conj()
            lower[k + 1:, k] /= bare(lower[k, k])
        return lower.T if upper else lower

    a, = working_copies(machine, a)
    need_matrices(a, square=True)
    return _for_each(factor, a.shape[-2:], a)


def _reflector(x: Any) -> tuple[Any, Any, Any] | None:
    """(v, τ, β) with (I − τvv*)* x = βe₁, v₀ = 1 and a real β. None if x is such already.

    The signs are LAPACK's, so that the factors are those that NumPy gives for floats.
    """
    alpha = x[0]
    squares = [squared(y) for y in x[1:]]
    if isinstance(alpha, Complex):
        squares.append(alpha.imag * alpha.imag)
    if not squares:
        return None
    rest = sum(squares[1:], squares[0])
    with _core.steady_cost():
        if not rest > 0:
            return None
        size = (alpha.real * alpha.real + rest).sqrt()
        beta = (-size, size)[alpha.real < 0]
    v = x.copy()
    v[1:] /= bare(alpha - beta)
    return v[1:], (beta - alpha) / beta, beta


def reflect(block: Any, tail: Any, tau: Any) -> None:
    """block ← (I − τvv*) block, where v is 1 and then `tail`."""
    w = block[0] + tail.conj() @ block[1:] if len(tail) else block[0]
    w = w * bare(tau)
    block[0] -= w
    block[1:] -= np.multiply.outer(tail, w)


def triangularize(r: Any, steps: int) -> dict[int, tuple[Any, Any]]:
    """Householder's reflections, in place, by their step. Below the diagonal nothing is cleared."""
    reflectors = {}
    for k in range(steps):
        machine = _core.machine_of(r[k, k])
        with machine.room():
            found = _reflector(r[k:, k])
        if found:
            tail = each(machine.fitted, found[0])
            tau, r[k, k] = map(machine.fitted, found[1:])
            reflect(r[k:, k + 1:], tail, tau.conjugate())
            reflectors[k] = tail, tau
    return reflectors


def qr(machine: Machine, a: Any, mode: str = "reduced") -> Any:
    if mode not in ("reduced", "complete", "r"):
        raise refusals.unsupported(f"np.linalg.qr with mode={mode!r}")
    a, = working_copies(machine, a)
    need_matrices(a, square=False)
    m, n = a.shape[-2:]
    inner = m if mode == "complete" else min(m, n)

    def factors(r: Any) -> Any:
        reflectors = triangularize(r, min(m, n))
        q = eye(machine, m, inner, is_complex(a))
        for k in reversed(reflectors if mode != "r" else {}):
            reflect(q[k:, k:], *reflectors[k])
        return np.hstack([q, np.triu(r)])

    both = _for_each(factors, (m, inner + n), a)
    q, r = both[..., :inner].copy(), both[..., :inner, inner:].copy()
    return r if mode == "r" else QRResult(q, r)


def norm(machine: Machine, x: Any, ord: Any = None, axis: Any = None,
         keepdims: bool = False) -> Any:
    x = plain_view(machine, x)
    if axis is None:
        axes = tuple(range(x.ndim))
    else:
        axes = axis if isinstance(axis, tuple) else (axis,)
    if len(axes) not in (1, 2) and not (axis is None and ord is None):
        raise ValueError("np.linalg.norm: a norm is over one axis or two")

    def summed(terms: Any, over: Any) -> Any:
        return bare(counted(machine, np.add.reduce(terms, axis=over, keepdims=True)))

    def extreme(sizes: Any, over: Any) -> Any:
        need_order(sizes)
        if ord < 0:
            return np.minimum.reduce(sizes, axis=over, keepdims=True)
        return np.maximum.reduce(sizes, axis=over, keepdims=True) if x.size else summed(sizes, over)

    if ord is None or ord in ((2,) if len(axes) == 1 else ("fro", "f")):
        with machine.room():
            result = np.sqrt(summed(each(squared, x), axes))
        result = each(machine.fitted, result)
    elif len(axes) == 2 and ord in (1, -1, math.inf, -math.inf):
        inner, outer = axes if abs(ord) == 1 else axes[::-1]
        result = extreme(summed(abs(x), inner), outer)
    elif len(axes) == 1 and ord in (math.inf, -math.inf):
        result = extreme(abs(x), axes)
    elif len(axes) == 1 and ord in (0, 1):
        result = summed(abs(x) if ord else (x != 0).astype(int), axes)
    elif len(axes) == 2 and ord in (2, -2, "nuc"):
        s = np.linalg.svd(np.moveaxis(counted(machine, x), axes, (-2, -1)), compute_uv=False)
        result = np.expand_dims(s.sum(-1) if ord == "nuc" else s[..., 0 if ord > 0 else -1], axes)
    elif len(axes) == 1 and not isinstance(ord, str):
        order = machine.constant(ord)
        result = summed(abs(x) ** ord, axes) ** bare(1 / order)
    else:
        raise ValueError(f"np.linalg.norm: {ord!r} is no order over {len(axes)} axes")
    result = np.asarray(bare(result))
    return result if keepdims else result.squeeze(axes)[()]
