"""Sums of products, by the operations of NumPy's own loops and in their order.

Those loops leave an empty sum unwritten.
"""
from __future__ import annotations

import inspect
import math
from functools import reduce
from typing import Any

import numpy as np

from .. import _core
from .._core import Machine
from . import dtypes
from .array import NDArray, converted, counted, is_complex, numpys, plain_view, wrapped
from .writing import into


def _contracted(machine: Machine, a: Any, b: Any, count: int) -> Any:
    """Over the last `count` axes of both."""
    left, right = a.shape[:a.ndim - count], b.shape[:b.ndim - count]
    if a.shape[len(left):] != b.shape[len(right):]:
        raise ValueError(f"the shapes do not fit: a sum of products runs over {a.shape[len(left):]}"
                         f" of one array and over {b.shape[len(right):]} of the other")
    rows, columns, terms = map(math.prod, (left, right, a.shape[len(left):]))
    result = np.empty(rows * columns, dtype=object)
    with machine.of_dtype(dtypes.accumulator(machine)):
        result[:] = _core.times_transpose(machine, a.reshape(rows, terms),
                                          b.reshape(columns, terms))
    return converted(machine, result, machine.dtype).reshape(left + right)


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
    if out is not None and out.shape != np.shape(result):
        raise ValueError(f"np.dot: out has the shape {out.shape}, and not {np.shape(result)}")
    return into(out, result)


def matmul(machine: Machine, a: Any, b: Any, out: Any = None) -> Any:
    """NumPy 1's own loop frees a product twice if its sum raises, as on Ctrl-C."""
    a, b = plain_view(machine, a), plain_view(machine, b)
    if not a.ndim or not b.ndim:
        raise ValueError("np.matmul takes no scalar")
    if min(a.ndim, b.ndim) == 1 or b.ndim == 2:
        result = dot(machine, a, b)
    else:
        stack = np.broadcast_shapes(a.shape[:-2], b.shape[:-2])
        a, b = (np.broadcast_to(x, stack + x.shape[-2:]) for x in (a, b))
        result = np.empty((*stack, a.shape[-2], b.shape[-1]), dtype=object)
        for index in np.ndindex(*stack):
            result[index] = dot(machine, a[index], b[index])
    return into(out, result)


def vdot(machine: Machine, a: Any, b: Any) -> Any:
    return inner(machine, np.conjugate(plain_view(machine, a).ravel()), np.ravel(b))


def outer(machine: Machine, a: Any, b: Any, out: Any = None) -> Any:
    column, row = (wrapped(machine, plain_view(machine, x).ravel()) for x in (a, b))
    return np.multiply(column[:, None], row, out)


def _in_one_loop(terms: list[str], arrays: list[NDArray], output: str) -> NDArray:
    """For every value of all indices, it multiplies the operands from the left."""
    axes = output + "".join(sorted(set("".join(terms)) - set(output)))
    views = []
    for term, a in zip(terms, arrays):
        view = np.einsum(f"{term}->{''.join(k for k in axes if k in term)}", a) if term else a
        views.append(view[(*(slice(None) if k in term else None for k in axes), ...)])
    if len(terms) == 1 and axes == output:
        return views[0]
    products = np.asarray(reduce(np.multiply, np.broadcast_arrays(*views)))
    shape = products.shape
    return np.asarray(np.add.reduce(
        products.reshape(*shape[:len(output)], math.prod(shape[len(output):])), axis=-1))


def einsum(machine: Machine, *operands: NDArray, out: NDArray = None, optimize: NDArray = False,
           order: str = "K", casting: str = "safe") -> NDArray:
    """In one loop, or with `optimize` in the steps of np.einsum_path."""
    parse = inspect.unwrap(np.einsum_path).__globals__["_parse_einsum_input"]
    inputs, output, arrays = parse(operands)
    terms, arrays = inputs.split(","), [plain_view(machine, a) for a in arrays]
    steps = np.einsum_path(f"{inputs}->{output}", *arrays, optimize=optimize)[0][1:]
    for step in steps:
        used, factors = ([row.pop(k) for k in sorted(step)[::-1]][::-1] for row in (terms, arrays))
        needed = set("".join(used)) & set("".join(terms) + output)
        result = "".join(sorted(needed)) if terms else output
        terms.append(result)
        arrays.append(plain_view(machine, _in_one_loop(used, factors, result)))
    return into(out, arrays[0][()])


def correlate(machine: Machine, a: Any, v: Any, *arguments: Any, **keywords: Any) -> Any:
    v = np.conjugate(counted(machine, v)) if is_complex(v) else v
    return numpys(np.correlate, a, v, *arguments, **keywords)
