"""Eigenvalues and singular values. Each matrix is one call of an oracle, and costs no operation.

docs/machine/eigenvalues.md has their order and their signs.
"""
from __future__ import annotations

from collections import namedtuple

import numpy as np

from .. import _core
from .._core import Machine
from .array import NDArray, each, is_complex, plain_view
from .linalg import need_matrices

EigResult = namedtuple("EigResult", "eigenvalues eigenvectors")
EighResult = namedtuple("EighResult", "eigenvalues eigenvectors")
SVDResult = namedtuple("SVDResult", "U S Vh")
ALWAYS_COMPLEX = np.iscomplexobj(np.linalg.eigvals(np.eye(1)))  # That is so in NumPy 2.5.


def _asked(machine: Machine, oracle: str, a: NDArray, vectors: int) -> list[NDArray]:
    """The values, the right vectors and the left ones of a stack of matrices that are not wide.

    A last axis holds the real and the imaginary part of each.
    """
    *stack, m, n = a.shape
    shapes = [(n,), (n, min(n, vectors)), (m, vectors if oracle == "svd" else 0)]
    answers = [np.zeros((*stack, *shape, 2), dtype=object) for shape in shapes]
    answers[2][..., range(shapes[2][1]), range(shapes[2][1]), 0] = 1  # That is for no columns.
    for index in list(np.ndindex(*stack)) if n else []:
        parts = iter(_core.spectrum(oracle, m, n, vectors,
                                    [part for z in a[index].flat for part in (z.real, z.imag)]))
        for answer in answers:
            answer[index].flat = [next(parts) for _ in range(answer[index].size)]
    return answers


def _joined(machine: Machine, parts: NDArray, as_complex: bool) -> NDArray:
    if not as_complex:
        return parts[..., 0].copy()
    return np.frompyfunc(machine.pair, 2, 1)(parts[..., 0], parts[..., 1])


def _conjugated(machine: Machine, a: NDArray) -> NDArray:
    """It belongs to the oracle's answer, and so is free."""
    with machine.constants():
        return np.conjugate(a) if is_complex(a) else a


def eig(machine: Machine, a: NDArray, with_vectors: bool = True) -> EigResult:
    """As in older NumPy, a real matrix gives real arrays if all of its eigenvalues are real."""
    a = plain_view(machine, a)
    need_matrices(a, square=True)
    values, vectors, _ = _asked(machine, "eig", a, with_vectors * a.shape[-1])
    with machine.constants():
        as_complex = ALWAYS_COMPLEX or is_complex(a) or any(values[..., 1].flat)
    return EigResult(_joined(machine, values, as_complex), _joined(machine, vectors, as_complex))


def eigh(machine: Machine, a: NDArray, UPLO: str = "L", with_vectors: bool = True) -> EighResult:
    if UPLO.upper() not in ("L", "U"):
        raise ValueError("UPLO argument must be 'L' or 'U'")
    a, is_upper = plain_view(machine, a), UPLO.upper() == "U"
    need_matrices(a, square=True)
    values, parts, _ = _asked(machine, "eigh", a.swapaxes(-1, -2) if is_upper else a,
                              with_vectors * a.shape[-1])
    vectors = _joined(machine, parts, is_complex(a))
    return EighResult(_joined(machine, values, False),
                      _conjugated(machine, vectors) if is_upper else vectors)


def svd(machine: Machine, a: NDArray, full_matrices: bool = True, compute_uv: bool = True,
        hermitian: bool = False) -> NDArray:
    """A wide matrix is transposed. Of a Hermitian one, NumPy reads the lower triangle alone."""
    a = plain_view(machine, a)
    need_matrices(a, square=hermitian)
    if hermitian:
        mirrored = _conjugated(machine, a).swapaxes(-1, -2)
        a = np.where(np.tri(a.shape[-1], dtype=bool), a, mirrored)
        k = np.arange(a.shape[-1])
        a[..., k, k] = each(lambda z: z.real, a[..., k, k])
    is_wide = a.shape[-2] < a.shape[-1]
    values, right, left = _asked(machine, "svd", a.swapaxes(-1, -2) if is_wide else a,
                                 compute_uv * (max if full_matrices else min)(a.shape[-2:]))
    s = _joined(machine, values, False)
    if not compute_uv:
        return s
    u, v = (_joined(machine, x, is_complex(a)) for x in (left, right))
    vh = _conjugated(machine, v).swapaxes(-1, -2)
    return SVDResult(vh.swapaxes(-1, -2), s, u.swapaxes(-1, -2)) if is_wide else SVDResult(u, s, vh)


def eigvals(machine: Machine, a: NDArray) -> NDArray:
    return eig(machine, a, False)[0]


def eigvalsh(machine: Machine, a: NDArray, UPLO: str = "L") -> NDArray:
    return eigh(machine, a, UPLO, False)[0]
