"""The functions of counted numbers. Those of one number also take an array, entry by entry."""
from __future__ import annotations

import numbers
import sys
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from .. import _core
from . import conversion, plugs
from .._core import Complex, Real


def is_array(x: object) -> bool:
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(x, numpy.ndarray)


def _applied(name: str, x: Any) -> Any:
    if type(x) is Real or type(x) is Complex:
        return x.sqrt() if name == "sqrt" else _core.call(name, x)
    if is_array(x):
        if machine := plugs.numpy.array.machine_in([x], trusting=True):
            return getattr(sys.modules["numpy"], name)(plugs.numpy.array.counted(machine, x))
    raise TypeError(f"{name} needs a counted number, not {type(x).__name__}. Load it with "
                    "Machine.real")


def sqrt(x: Any) -> Any:
    """One operation for a Real. A Fault if that is negative, or if a machine of rationals has no
    such root. A Complex gives the root in the right half-plane."""
    return x.sqrt() if type(x) is Real else _applied("sqrt", x)


def floor(x: Any) -> Any:
    """The largest integer that is at most x, for about five operations a bit of that integer."""
    return _applied("floor", x)


def _oracle(name: str) -> Callable[..., Any]:
    def oracle(*operands: Any) -> Any:
        return _entrywise(partial(_core.call, name), operands)

    oracle.__name__ = oracle.__qualname__ = name
    oracle.__doc__ = f"An oracle: math.{name} of counted numbers. The call is tallied, and is free."
    return oracle


def _entrywise(function: Callable[..., Any], operands: Sequence[Any]) -> Any:
    if not any(map(is_array, operands)):
        return function(*operands)
    machine = plugs.numpy.array.machine_in(operands, trusting=True)
    result = sys.modules["numpy"].frompyfunc(function, len(operands), 1)(
        *(plugs.numpy.array.plain_view(machine, x) if machine else x for x in operands))
    return plugs.numpy.array.counted(machine, result) if machine else result


exp, log, cos, sin = map(_oracle, ("exp", "log", "cos", "sin"))
tan, asin, acos, atan, atan2 = map(_oracle, "tan asin acos atan atan2".split())
sinh, cosh, tanh = map(_oracle, ("sinh", "cosh", "tanh"))
asinh, acosh, atanh = map(_oracle, ("asinh", "acosh", "atanh"))
exp2, expm1, cbrt = map(_oracle, ("exp2", "expm1", "cbrt"))
log2, log10, log1p = map(_oracle, ("log2", "log10", "log1p"))
gamma, lgamma, erf, erfc = map(_oracle, ("gamma", "lgamma", "erf", "erfc"))


def fma(a: Any, b: Any, c: Any) -> Any:
    """a*b + c of real numbers, rounded once, for a product and a sum."""
    return _entrywise(partial(_core.call, "fma"), (a, b, c))


def sort(values: Iterable[Real]) -> list[Real]:
    """A new ascending list, by a stable merge sort of at most N ceil(log2 N) comparisons."""
    return _core.sort(list(values))


def read_out(x: Any) -> Any:
    """The value of a counted number with all its bits, for output. It is counted no more.

    A Real gives an mpmath.mpf and a Complex an mpmath.mpc. On an exact machine they give a
    Fraction and a pair of them. A list, a tuple or a NumPy array is read entry by entry, and
    the plain numbers in it stay as they are.
    """
    if isinstance(x, numbers.Number):
        return x
    if isinstance(x, (list, tuple)):
        entries = [read_out(entry) for entry in x]
        return entries if isinstance(x, list) else tuple(entries)
    if is_array(x := x[:] if type(x).__name__ == "SingularValues" else x):
        with sys.modules["numpy"].errstate(all="ignore"):  # MPFR's conversions set the flags
            return sys.modules["numpy"].frompyfunc(read_out, 1, 1)(plugs.numpy.array.bare(x))
    exact, *parts = _core.read_out(x)
    convert = conversion.to_fraction if exact else conversion.to_mpf
    values = tuple(part if exact and isinstance(part, float) else convert(part) for part in parts)
    if isinstance(x, Real):
        return values[0]
    return values if exact else conversion.to_mpc(*values)
