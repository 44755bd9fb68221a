"""What NumPy and SciPy have only as compiled code, in ordinary Python. It is lifted in their place.

Each function has the signature of its original, as far as the machine serves that.
"""
from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from .._machine.errors import Refusal
from .context import Value

# Beyond it, a function of a matrix that is taken from its eigenvectors would lose over 4 digits.
WORST_CONDITION = 10**4


def interp(x: Value, xp: Value, fp: Value, left: Value = None, right: Value = None) -> Value:
    x, xp, fp = np.asarray(x, float), np.asarray(xp, float), np.asarray(fp)
    if xp.shape != fp.shape or xp.ndim != 1 or not xp.size:
        raise ValueError("np.interp needs xp and fp of one length, which is not 0")
    k = np.searchsorted(xp, x.ravel(), "right") - 1
    y = np.array(fp[np.maximum(k, 0)], complex if np.iscomplexobj(fp) else float)
    inside = (k >= 0) & (k < len(xp) - 1)
    j = k[inside]
    y[inside] = (fp[j + 1] - fp[j]) / (xp[j + 1] - xp[j]) * (x.ravel()[inside] - xp[j]) + fp[j]
    if left is not None:
        y[k < 0] = left
    if right is not None:
        y[x.ravel() > xp[-1]] = right
    return y.reshape(x.shape)[()]


def logaddexp(x: Value, y: Value) -> Value:
    return np.maximum(x, y) + np.log1p(np.exp(-abs(np.subtract(x, y))))


def slogdet(a: Value) -> Value:
    det = np.linalg.det(a)
    size = np.where(is_zero := np.equal(det, 0), 1, abs(det))
    return det / size[()], np.where(is_zero, -np.inf, np.log(size))[()]


def rfft(a: Value, n: int | None = None, axis: int = -1, norm: Value = None) -> Value:
    whole = np.fft.fft(np.real(a), n, axis, norm)
    return np.take(whole, range(whole.shape[axis] // 2 + 1), axis)


def irfft(a: Value, n: int | None = None, axis: int = -1, norm: Value = None) -> Value:
    a = np.moveaxis(np.asarray(a, complex), axis, -1)
    n = 2 * (a.shape[-1] - 1) if n is None else n
    half = np.zeros((*a.shape[:-1], n // 2 + 1), a.dtype)
    half[..., :a.shape[-1]] = a[..., :n // 2 + 1]
    whole = np.concatenate([half, half[..., (n - 1) // 2:0:-1].conj()], -1)
    return np.moveaxis(np.fft.ifft(whole, n, -1, norm).real.copy(), -1, axis)


def qr(a: Value, overwrite_a: bool = False, *, mode: Value = "full",
       check_finite: bool = True) -> Value:
    if mode != "r":
        mode = {"full": "complete", "economic": "reduced"}.get(mode, mode)
        return tuple(np.linalg.qr(a, mode))
    r = np.linalg.qr(a, "r")
    return np.pad(r, ((0, len(a) - len(r)), (0, 0))),


def eig(a: Value, *, overwrite_a: bool = False, check_finite: bool = True) -> Value:
    values, vectors = np.linalg.eig(a)
    return values.astype(np.result_type(values, np.complex64)), vectors


def eigh(a: Value, b: Value = None, lower: bool = True, eigvals_only: bool = False, *,
         overwrite_a: bool = False, check_finite: bool = True) -> Value:
    if b is None:
        return getattr(np.linalg, "eigvalsh" if eigvals_only else "eigh")(a, "L" if lower else "U")
    a, b = (np.asarray(x) if lower else np.conj(x).T for x in (a, b))
    inverse = np.linalg.inv(np.linalg.cholesky(b))
    found = eigh(inverse @ (np.tril(a) + np.tril(a, -1).conj().T) @ inverse.conj().T,
                 eigvals_only=eigvals_only)
    return found if eigvals_only else (found[0], inverse.conj().T @ found[1])


def svd(a: Value, full_matrices: bool = True, compute_uv: Value = True, overwrite_a: bool = False,
        check_finite: bool = True, lapack_driver: str = "") -> Value:
    return np.linalg.svd(a, full_matrices, compute_uv)


def lstsq(a: Value, b: Value, cond: Value = None, overwrite_a: bool = False,
          overwrite_b: bool = False, check_finite: bool = True, lapack_driver: str = "") -> Value:
    x, residues, rank, s = np.linalg.lstsq(a, b, -1 if cond is None else cond)
    return x, residues[0] if len(residues) and np.ndim(b) == 1 else residues, rank, s


def sqrtm(a: Value) -> Value:
    values, vectors = np.linalg.eig(a)
    sizes = np.linalg.svd(vectors, compute_uv=False)
    if sizes[0] > WORST_CONDITION * sizes[-1]:
        raise Refusal("it takes eigenvectors here, and those of this matrix are nearly dependent")
    is_real = np.isrealobj(a) and not np.any((values.imag == 0) & (values.real < 0))
    roots = np.sqrt(values if is_real else values.astype(complex))
    root = (vectors * roots) @ np.linalg.inv(vectors)
    return root.real.copy() if is_real else root


def expm(a: Value) -> Value:
    from scipy.sparse.linalg import _matfuncs  # It has the same method in Python.
    return _matfuncs._expm(np.asarray(a), use_exact_onenorm=True)


def rotg(a: Value, b: Value) -> Value:
    r = math.hypot(a, b)
    if r == 0:
        return 1.0, 0.0
    r = math.copysign(r, a if abs(a) > abs(b) else b)
    return a / r, b / r


def binom(n: Value, k: Value) -> Value:
    if isinstance(n, float) or isinstance(k, float):
        return math.gamma(n + 1) / (math.gamma(k + 1) * math.gamma(n - k + 1))
    return float(0 if k < 0 <= n else math.comb(n, k))


def _entrywise(function: Callable[..., Value]) -> Callable[..., Value]:
    return lambda *operands: np.vectorize(function, "d")(*operands)


def _without_flags(function: Callable[..., Value]) -> Callable[..., Value]:
    return lambda a, *rest, overwrite_a=False, check_finite=True, **more: function(a, *rest, **more)


KERNELS: dict[str, dict[str, Callable[..., Value]]] = {
    "numpy.core.multiarray": {"interp": interp, "interp_complex": interp},
    "numpy": {"logaddexp": logaddexp,
              "divmod": lambda x, y: (np.floor_divide(x, y), np.remainder(x, y)),
              "modf": lambda x: (x - (whole := np.trunc(np.multiply(x, 1.0))), whole),
              "spacing": lambda x: np.nextafter(x, np.where(np.less(x, 0), -np.inf, np.inf)) - x,
              "heaviside": lambda x, h: np.where(
                  np.equal(x, 0), h, np.where(np.isnan(x), x, np.greater(x, 0) * 1.0))[()]},
    "numpy.linalg._umath_linalg": {"inv": lambda a, signature: np.linalg.inv(a),
                                   "svd": lambda a, signature: np.linalg.svd(a, compute_uv=False)},
    "numpy.linalg": {"slogdet": slogdet}, "numpy.fft": {"rfft": rfft, "irfft": irfft},
    "scipy.linalg": {
        "qr": qr, "eig": eig, "eigh": eigh, "svd": svd, "lstsq": lstsq, "sqrtm": sqrtm,
        "expm": expm, "eigvals": lambda a, **flags: eig(a, **flags)[0],
        "eigvalsh": lambda a, b=None, lower=True, **flags: eigh(a, b, lower, True, **flags),
        **{name: _without_flags(getattr(np.linalg, name)) for name in ("det", "inv", "norm")}},
    "scipy.linalg.blas": {"drotg": rotg},
    "scipy.special": {"gamma": _entrywise(math.gamma), "gammaln": _entrywise(math.lgamma),
                      "erf": _entrywise(math.erf), "erfc": _entrywise(math.erfc),
                      "binom": _entrywise(binom)}}
KERNELS["numpy._core.multiarray"] = KERNELS["numpy.core.multiarray"]
