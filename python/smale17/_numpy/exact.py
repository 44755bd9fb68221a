"""The functions in which NumPy would compute with plain arguments among themselves, on 53 bits."""
from __future__ import annotations

import inspect
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from .._core import Machine
from .._machine import plugs
from .array import Array, each, machine_in, numpys
from .writing import into

# Where these methods of np.quantile jump, only NumPy's own floats say which entry it takes.
STEPPED = {"averaged_inverted_cdf", "closest_observation", "higher", "inverted_cdf", "lower",
           "midpoint", "nearest"}
# Hyndman and Fan's α = β, for the methods in which NumPy has it as a float.
OFFSETS = {"hazen": Fraction(1, 2), "median_unbiased": Fraction(1, 3),
           "normal_unbiased": Fraction(3, 8)}
OF_PERCENT: dict[Any, Any] = {np.percentile: np.quantile, np.nanpercentile: np.nanquantile}


def _exactly(machine: Machine, values: Any) -> Any:
    """With fractions for floats, which then lose nothing."""
    def fraction(x: Any) -> Any:
        if not isinstance(x, (float, np.floating)):
            return x
        return Fraction(*(machine.meaning_of(x) or x.as_integer_ratio()))

    return each(fraction, values)[()]


def with_fractions(function: Any, *names: str) -> Callable[..., Any]:
    def run(machine: Machine, *arguments: Any, **keywords: Any) -> Any:
        call = inspect.signature(function).bind(*arguments, **keywords)
        if call.arguments.get("returned"):  # np.average would give a plain float.
            return plugs.lifting.run_library(function, arguments, keywords)
        for name in names:
            x = call.arguments.get(name)
            if x is not None and not isinstance(x, Array) and np.asarray(x).dtype != bool:
                call.arguments[name] = _exactly(machine, x)
        return numpys(function, *call.args, **call.kwargs)
    return run


def _as_linear(q: Any, n: int, offset: Fraction) -> Any:
    """The q at which the method "linear" reads the same place among n entries."""
    if not 0 <= q <= 1 or n < 2:
        return q
    return min(max((q * (n + 1 - 2 * offset) + offset - 1) / (n - 1), Fraction(0)), Fraction(1))


def quantile(function: Any) -> Callable[..., Any]:
    def run(machine: Machine, *arguments: Any, **keywords: Any) -> Any:
        given = inspect.signature(function).bind(*arguments, **keywords).arguments
        key = "interpolation" if given.get("interpolation") else "method"
        q, out = given.pop("q"), given.pop("out", None)
        if machine_in([q]):
            return plugs.lifting.run_library(function, arguments, keywords)
        if given.get(key) not in STEPPED:
            q = _exactly(machine, q)
        if function in OF_PERCENT:
            q = q / Fraction(100) if given.get(key) not in STEPPED else np.true_divide(q, 100)
        if given.get(key) in OFFSETS:
            shape, axis = np.array(np.shape(given["a"]), dtype=int), given.get("axis")
            n = math.prod((shape if axis is None else shape[np.ravel(axis)]).tolist())
            q = each(lambda x: _as_linear(x, n, OFFSETS[given[key]]), q)
            given[key] = "linear"
        # NumPy 2 would ask a lone fraction for its dtype.
        result = numpys(OF_PERCENT.get(function, function), q=np.atleast_1d(q), **given)
        return into(out, result if np.ndim(q) else result[0])
    return run
