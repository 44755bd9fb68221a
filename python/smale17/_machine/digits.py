"""Counted numbers as the text of floats. That is output, and costs nothing."""
from __future__ import annotations

import re
import sys
from collections import deque
from decimal import Decimal
from functools import partial
from typing import Any

from .. import _core
from .._core import Complex, Real
from .operations import is_array

DOUBLE_DIGITS = sys.float_info.dig
SPARE_DIGITS = 25
PERCENT = re.compile(r"%(?:\(([^)]*)\))?([-+ #0]*)(\d*)(\.\d+)?([a-zA-Z%])")


class Shown:
    """A counted real number that prints as a float does, with the digits that it has."""

    def __init__(self, x: Real) -> None:
        self._x, self._bits = x, _core.machine_of(x).bits
        self._rough = Decimal(_core.digits(x, SPARE_DIGITS))
        self._fits = not self._rough or abs(self._rough.adjusted()) < sys.float_info.max_10_exp
        self.is_double = not self._rough.is_finite() or self._fits and (self._bits or 64) <= 53
        self.is_long = len(str(self._rough).partition("E")[0].strip("-0.")) > DOUBLE_DIGITS

    def __float__(self) -> float:
        return float(self._rough)

    def __int__(self) -> int:
        return int(Decimal(_core.digits(self._x, max(self._rough.adjusted(), 0) + SPARE_DIGITS)))

    def __repr__(self) -> str:
        if self.is_double:
            return repr(float(self))
        count = max(int(self._bits * 0.30103), 1) if self._bits else DOUBLE_DIGITS + 2
        value = Decimal(_core.digits(self._x, count))
        style = "f" if not value or -5 < value.adjusted() < 16 else "e"
        digits, mark, exponent = format(value, style).partition("e")
        whole, _, fraction = digits.partition(".")
        if mark:
            return f"{whole}.{fraction}".rstrip("0").rstrip(".") + f"e{int(exponent):+03}"
        return f"{whole}.{fraction.rstrip('0') or 0}"

    def __format__(self, specification: str) -> str:
        places = re.search(r"\.(\d+)", specification)
        if self.is_double:
            return format(float(self), specification)
        if not places and not specification.endswith(tuple("eEfFgGn%")):
            return format(Decimal(repr(self)), specification) if specification else repr(self)
        count = int(places[1]) if places else 6
        if specification.endswith(("f", "F", "%")):
            count += max(self._rough.adjusted() + 3, 0)
        if self._fits and count < DOUBLE_DIGITS or not self._rough:
            return format(float(self), specification)
        return format(Decimal(_core.digits(self._x, count + SPARE_DIGITS)), specification)


class ShownComplex:
    def __init__(self, z: Complex) -> None:
        self._real, self._imag = Shown(z.real), Shown(z.imag)
        self.is_double = self._real.is_double and self._imag.is_double

    def __complex__(self) -> complex:
        return complex(float(self._real), float(self._imag))

    def __format__(self, specification: str) -> str:
        if self.is_double:
            return format(complex(self), specification)
        parts = f"{self._real:{specification}}+{self._imag:{specification}}j".replace("+-", "-")
        return parts if specification else f"({parts})"

    def __repr__(self) -> str:
        return format(self)


def shown(x: Any, to_floats: bool = False) -> Any:
    if type(x) in (Real, Complex):
        own = Shown(x) if type(x) is Real else ShownComplex(x)
        return (float if type(x) is Real else complex)(own) if to_floats else own
    inner = partial(shown, to_floats=to_floats)
    if type(x) is dict:
        return {key: inner(value) for key, value in x.items()}
    if type(x) in (list, tuple, deque) or isinstance(x, tuple) and hasattr(x, "_make"):
        return getattr(x, "_make", type(x))(map(inner, x))
    if is_array(x) and x.dtype == object and (
            not x.size and to_floats or any(type(y) in (Real, Complex) for y in x.flat)):
        plain = sys.modules["numpy"].asarray(x)
        entries = sys.modules["numpy"].frompyfunc(inner, 1, 1)(plain, out=plain.copy())
        if all(getattr(entry, "is_double", True) for entry in entries.flat):
            return entries.astype(complex if Complex in map(type, x.flat) else float)
        return entries if entries.ndim else entries[()]
    return x


def has_long(values: object) -> bool:
    """Whether the text of some counted number among them may have lost digits."""
    def is_long(x: object) -> bool:
        return isinstance(x, ShownComplex) or isinstance(x, Shown) and x.is_long

    found = shown(values)
    return any(map(is_long, found.values() if isinstance(found, dict) else
                   found if isinstance(found, tuple) else [found]))


def percent(template: str, values: Any) -> str:
    """template % values, where Python would take each number for a double."""
    values = shown(values)
    plain: str = template % values
    if re.search(r"%[-+ #0\d.]*\*", template):
        return plain
    remaining = iter(values if isinstance(values, tuple) else [values])

    def field(match: re.Match[str]) -> str:
        key, flags, width, places, style = match.groups("")
        if style == "%":
            return "%"
        value = values[key] if key else next(remaining)
        if not isinstance(value, Shown) or style not in "eEfFgG":
            return f"%{flags}{width}{places}{style}" % (value,)
        sign = "+" if "+" in flags else " " * (" " in flags)
        lead = "<" + sign if "-" in flags else sign + "0" * ("0" in flags)
        return format(value, f"{lead}{width}{places}{style}")

    return PERCENT.sub(field, template)
