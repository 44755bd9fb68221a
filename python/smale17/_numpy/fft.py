"""The discrete Fourier transform, by halving while the length is even.

docs/machine/numpy.md counts it.
"""
from __future__ import annotations

import operator
from typing import Any

import numpy as np

from .._core import Machine
from .array import as_complex, bare, plain_view
from .writing import into


def _transform(x: Any, roots: Any) -> Any:
    """Along the last axis. `roots` holds the first powers of the root of unity of that length."""
    n = x.shape[-1]
    if n % 2:
        result = np.repeat(x[..., :1], n, axis=-1)
        for j in range(1, n):
            result += x[..., j:j + 1] * roots[j * np.arange(n) % n]
        return result
    halves = _transform(np.stack([x[..., ::2], x[..., 1::2]]), roots[::2])
    even, odd = halves[0], halves[1] * roots[:n // 2]
    return np.concatenate([even + odd, even - odd], axis=-1)


def fourier(machine: Machine, a: Any, n: int | None = None, axis: int = -1,
            norm: str | None = None, out: Any = None, *, inverse: bool = False) -> Any:
    x = np.moveaxis(plain_view(machine, a), axis, -1)
    n = x.shape[-1] if n is None else operator.index(n)
    if n < 1:
        raise ValueError(f"a Fourier transform needs at least one point, not {n}")
    if norm not in (None, "backward", "ortho", "forward"):
        raise ValueError(f"norm: {norm!r} is not one of backward, ortho, forward")
    padded = np.zeros((*x.shape[:-1], n), dtype=object)
    padded[..., :x.shape[-1]] = x[..., :n]

    roots = np.empty(n if n & (n - 1) else n // 2, dtype=object)
    roots[:] = [machine.root_of_unity((k if inverse else -k) % n, n) for k in range(len(roots))]
    result = _transform(as_complex(machine, padded), roots)
    if norm == "ortho":
        result /= bare(machine.constant(n).sqrt())
    elif inverse != (norm == "forward"):
        result /= n
    return into(out, np.moveaxis(result, -1, axis))
