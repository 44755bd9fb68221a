"""Counted real and complex numbers, for an algorithm of your own.

    >>> with Machine(bits=200) as machine:
    ...     x = machine.real("0.1")
    ...     y = sqrt(x * x + 1)
    >>> machine.ledger.total
    3

Each +, -, *, /, square root and comparison of real numbers costs one. A value leaves the machine
only through read_out.
"""
from __future__ import annotations

import numbers
import operator
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from . import _core, _numbers
from ._core import Complex, Real
from ._errors import DivisionByZero, Fault, InputError, MachineError
from ._ledger import Ledger, frozen

__all__ = ["Complex", "CostCheck", "DivisionByZero", "Fault", "Ledger", "Machine", "MachineError",
           "Real", "costs_at_most", "floor", "grows_at_most", "measure", "read_out", "sort", "sqrt"]

_ROUNDINGS = ("nearest", "zero", "up", "down", "stochastic")  # in the order of bss::Rounding
_DEFAULT_BITS = 127


def _whole(name: str, value: Any, least: int, most: int) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or not least <= value <= most:
        raise InputError(f"{name}: {value!r} is not a whole number from {least} to {most}")
    return operator.index(value)


def _parsed(value: object) -> object:
    return _numbers.parse(value) if isinstance(value, str) else value


class Machine:
    """A BSS machine with its own ledger. Its numbers compute inside `with machine:`.

    bits: every input and result is rounded to so many, by MPFR. The default is 127.
    rounding: "nearest", "zero", "up", "down" or "stochastic".
    seed: of stochastic rounding.
    exact: the registers hold rationals, and nothing is rounded.

    One thread runs it at a time. It may be entered again, and its ledger then goes on.
    """

    def __init__(self, bits: int | None = None, rounding: str = "nearest", *, exact: bool = False,
                 seed: int = 1) -> None:
        mode = "zero" if rounding == "toward_zero" else rounding  # its name in C++
        if mode not in _ROUNDINGS:
            raise InputError(f"rounding: {rounding!r} is not one of {', '.join(_ROUNDINGS)}")
        if exact and (bits is not None or mode != "nearest"):
            raise InputError("an exact machine rounds nothing, so it takes no bits or rounding")
        self._bits = None if exact else _whole(
            "bits", _DEFAULT_BITS if bits is None else bits, 2, _core.LONGEST_REGISTER)
        self._rounding = mode
        self._core = _core.Machine(self._bits or 0, _ROUNDINGS.index(mode),
                                   _whole("seed", seed, 0, 2**64 - 1))

    @property
    def bits(self) -> int | None:
        """None on an exact machine."""
        return self._bits

    @property
    def exact(self) -> bool:
        """Whether the registers hold rationals."""
        return self._bits is None

    @property
    def ledger(self) -> Ledger:
        """All that this machine has been charged. It follows the machine; copy() does not."""
        return Ledger(self._core.lines)

    def __enter__(self) -> Machine:
        self._core.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._core.stop()

    def __repr__(self) -> str:
        if self.exact:
            return "Machine(exact=True)"
        return f"Machine(bits={self._bits}, rounding={self._rounding!r})"

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Charges the operations of a `with` block to this name. The innermost phase counts."""
        if not isinstance(name, str):
            raise TypeError(f"a phase is named by a str, not {type(name).__name__}")
        self._core.need_running()
        outer = self._core.switch_phase(name)
        try:
            yield
        finally:
            self._core.switch_phase(outer)

    def real(self, value: object) -> Real:
        """Loads an int, str, Fraction, Decimal, float or mpf, rounded once and free of charge.

        "0.1" and "1/3" mean what they say. The float 0.1 is the binary number that it holds.
        """
        number = self._core.load(_parsed(value))
        if isinstance(number, Complex):
            raise TypeError("this number is complex. Load it with Machine.complex")
        return number

    def complex(self, real: object, imag: object = None) -> Complex:
        """Loads a complex or an mpc, or joins two parts. A part may be a Real of this machine."""
        if imag is not None:
            return self._core.pair(_parsed(real), _parsed(imag))
        number = self._core.load(_parsed(real))
        return number if isinstance(number, Complex) else self._core.pair(number, 0)

    def array(self, values: object) -> Any:
        """A NumPy array of loaded numbers, from an array or from nested lists."""
        import numpy
        given = numpy.array(values, dtype=object)
        loaded = numpy.empty(given.shape, dtype=object)
        for index, value in numpy.ndenumerate(given):
            loaded[index] = self._core.load(_parsed(value))
        return loaded

    def pi(self) -> Real:
        """The machine's one constant. It is a Fault on an exact machine."""
        return self._core.pi()


def sqrt(x: Real) -> Real:
    """One operation. A Fault if x is negative, or if an exact machine's root is not rational."""
    return _core.sqrt(x)


def floor(x: Real) -> Real:
    """The largest integer that is at most x, for about five operations a bit of that integer."""
    return _core.floor(x)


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
    numpy = sys.modules.get("numpy")
    if numpy and isinstance(x, numpy.ndarray):
        return numpy.frompyfunc(read_out, 1, 1)(x)
    exact, *parts = _core.read_out(x)
    real, imag = map(_numbers.to_fraction if exact else _numbers.to_mpf, parts)
    if isinstance(x, Real):
        return real
    return (real, imag) if exact else _numbers.to_mpc(real, imag)


def measure(block: Callable[[], object]) -> Ledger:
    """Calls block(), and gives what it cost on all the machines that this thread ran."""
    return frozen(_core.measure(block))


@dataclass(frozen=True)
class CostCheck:
    """True or false, with the figures to print: `assert check, check.figures`."""
    holds: bool
    figures: str

    def __bool__(self) -> bool:
        return self.holds


def costs_at_most(limit: int, block: Callable[[], object]) -> CostCheck:
    """Whether block() takes at most `limit` operations in this thread."""
    if not limit >= 0:
        raise InputError(f"limit: {limit!r} is not a number of operations")
    return CostCheck(*_core.costs_at_most(int(min(limit, 2**64 - 1)), block))


def grows_at_most(order: Callable[[float], float], sizes: Iterable[int],
                  block: Callable[[int], object], slack: float = 1.5) -> CostCheck:
    """Whether the cost of block(size), over order(size), stays within `slack` times its first.

    Give two or more ascending sizes, far apart: over a tenfold range the default slack catches an
    excess exponent of 0.18.
    """
    sizes = [_whole("sizes", size, 0, sys.maxsize) for size in sizes]
    if len(sizes) < 2 or any(map(operator.ge, sizes, sizes[1:])):
        raise InputError("sizes: give two or more, ascending")
    return CostCheck(*_core.grows_at_most(order, sizes, block, slack))
