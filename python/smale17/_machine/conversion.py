"""The exact values of the numbers of Python, NumPy, mpmath and SymPy."""
from __future__ import annotations

import math
import numbers
import operator
import pickle
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace
from typing import Any

import mpmath
from mpmath import libmp

from .. import _core
from .errors import InputError
from .pickles import pickled_in

Part = tuple[int, int, int]
"""(p, q, e) stands for p/q * 2^e, so that a huge exponent takes no room."""

MOST_DIGITS = 300_000
LARGEST_DECIMAL_EXPONENT = 100_000
LARGEST_BINARY_EXPONENT = 1 << 30


def quoted(thing: object) -> str:
    text = str(thing)
    return repr(text if len(text) <= 40 else text[:40] + "...")


def integer_text(k: int) -> str:
    """str(k), which Python refuses past 4,300 digits, and makes in quadratic time."""
    if k.bit_length() > MOST_DIGITS * 10 // 3:
        raise InputError(f"a number has more than {MOST_DIGITS} digits")
    return _core.decimal(k)


def of_decimal(x: Decimal) -> Fraction:
    if not x.is_finite():
        raise InputError(f"{x} is not a finite number")
    if len(x.as_tuple().digits) > MOST_DIGITS or abs(x.adjusted()) > LARGEST_DECIMAL_EXPONENT:
        raise InputError(f"{quoted(x)} is past the limit of {MOST_DIGITS} digits, or that of "
                         f"{LARGEST_DECIMAL_EXPONENT} on the exponent")
    return Fraction(x)


def parse(text: str) -> Fraction:
    """A decimal such as -1.5e-3, or a quotient of two."""
    plain = text.replace("\N{MINUS SIGN}", "-").strip().encode(errors="replace").decode()
    return to_fraction(_core.parse_decimal(plain))


def of_mpf(raw: tuple[int, int, int, int]) -> Part:
    sign, mantissa, exponent, _ = raw
    if not mantissa and exponent:
        raise InputError(f"{libmp.to_str(raw, 1)} is not a finite number")
    if abs(exponent) > LARGEST_BINARY_EXPONENT:
        raise OverflowError("the number is outside MPFR's range of exponents")
    return int(-mantissa if sign else mantissa), 1, int(exponent)


def of_float(x: Any) -> Part:
    try:
        top, bottom = map(int, x.as_integer_ratio())
    except (OverflowError, ValueError):
        raise InputError(f"{x} is not a finite number") from None
    return top, bottom, 0


def of_quotient(x: Any) -> tuple[Part, ...]:
    """FLINT's and SymPy's rationals are not registered as such, and Sage's have methods."""
    top, bottom = (k() if callable(k) else k for k in (x.numerator, x.denominator))
    try:
        return ((operator.index(top), operator.index(bottom), 0),)
    except TypeError:
        return ()


def parts(x: Any) -> tuple[Part, ...]:
    """One part for a real number, two for a complex one, and none for anything else."""
    if isinstance(x, Decimal):
        x = of_decimal(x)
    if hasattr(x, "numerator") and hasattr(x, "denominator"):
        return of_quotient(x)
    if type(x).__module__ == "numpy" and type(x).__name__ in ("bool", "bool_"):
        return ((int(x), 1, 0),)
    if hasattr(x, "as_mantissa_exp"):  # gmpy2's, whose _mpf_ is wrong at zero
        if not x.is_finite():
            raise InputError(f"{x} is not a finite number")
        mantissa, exponent = x.as_mantissa_exp()
        return ((int(mantissa), 1, int(exponent)),)
    if isinstance(x, type(mpmath.pi)):
        raise InputError(f"mpmath's constant {x.name} has no bits of its own. Give it some with "
                         "mpmath.mpf under mpmath.workprec, or use Machine.pi")
    if hasattr(x, "_mpc_") and not hasattr(getattr(x, "real", None), "as_mantissa_exp"):
        return tuple(map(of_mpf, x._mpc_))
    is_float = isinstance(x, numbers.Real) or getattr(x, "is_Float", False)  # or SymPy's
    if is_float and hasattr(x, "_mpf_"):
        return (of_mpf(getattr(x, "_mpf_")),)
    if isinstance(x, numbers.Real) and hasattr(x, "as_integer_ratio"):
        return (of_float(x),)
    if isinstance(x, numbers.Complex) and not isinstance(x, numbers.Real):
        return parts(x.real) + parts(x.imag)
    return ()


def loadable(x: Any) -> tuple[float | Part | tuple[int, int, int, str], ...]:
    """The parts of a number as a machine takes them.

    A part of a floating type is a float if a double holds it. If not, and it may have been rounded,
    its text follows its value, for the message of a strict machine.
    """
    if isinstance(x, numbers.Complex) and not isinstance(x, numbers.Real):
        return loadable(x.real) + loadable(x.imag)
    is_real = isinstance(x, (numbers.Real, Decimal)) or getattr(x, "is_extended_real", False)
    if is_real and (x != x or x in (math.inf, -math.inf)):
        return (float(x),)
    found = parts(x)
    if len(found) != 1 or isinstance(x, Decimal) or hasattr(x, "denominator"):
        return found
    if abs(found[0][2]) < 2000 and math.isfinite(x) and float(x) == to_fraction(found[0]):
        return (float(x),)
    top, bottom, exponent = found[0]
    if abs(top) == 1 or bottom == 1 and exponent >= 0:
        return found
    return ((top, bottom, exponent, quoted(x)),)


def as_halves(exponent: Any) -> int | float | None:
    """A plain exponent that needs no oracle: a whole number, or else a half of one."""
    found = () if isinstance(exponent, float) and not math.isfinite(exponent) else parts(exponent)
    if len(found) != 1 or abs(found[0][2]) > 2000:
        return None
    halves = 2 * to_fraction(found[0])
    if halves.denominator != 1 or abs(halves) > 2**53:
        return None
    return int(halves) // 2 if halves % 2 == 0 else int(halves) / 2


@numbers.Rational.register
class Reduced(SimpleNamespace):
    """Fraction takes its terms as they are. Python's gcd would take quadratic time."""


def to_fraction(part: Part) -> Fraction:
    """p/q must be in lowest terms."""
    top, bottom, exponent = part
    if abs(exponent) > 4 * MOST_DIGITS:
        raise InputError(f"a number would have more than {MOST_DIGITS} digits")
    reduced: Any = Reduced(numerator=top, denominator=bottom)
    return Fraction(reduced) * Fraction(2) ** exponent if exponent else Fraction(reduced)


@pickled_in("_numbers")
def of_raw(raw: tuple[int, int, int, int]) -> Any:
    x = mpf_type()
    x._mpf_ = (raw[0], libmp.MPZ(raw[1]), *raw[2:])
    return x


def to_mpf(part: Part | float) -> Any:
    """A binary number, with all its bits whatever mpmath's precision is."""
    if isinstance(part, float):
        return mpmath.mpf(part)
    return of_raw(libmp.from_man_exp(part[0], part[2]))


@pickled_in("_numbers")
def to_mpc(real: Any, imaginary: Any) -> Any:
    z = mpc_type()
    z._mpc_ = (real._mpf_, imaginary._mpf_)
    return z


def types_that_pickle_whole() -> tuple[Any, Any]:
    """mpf and mpc, or subclasses where mpmath, as 1.4 does, rounds what it unpickles or copies."""
    long = mpmath.mp.make_mpf(libmp.from_man_exp((2 << mpmath.mp.prec) + 1, 0))
    if pickle.loads(pickle.dumps(long)) == long:
        return mpmath.mpf, mpmath.mpc
    return (type("mpf", (mpmath.mpf,),
                 {"__reduce__": lambda x: (of_raw, (tuple(map(int, x._mpf_)),))}),
            type("mpc", (mpmath.mpc,), {"__reduce__": lambda z: (to_mpc, (z.real, z.imag)),
                                        "real": property(lambda z: of_raw(z._mpc_[0])),
                                        "imag": property(lambda z: of_raw(z._mpc_[1]))}))


mpf_type, mpc_type = types_that_pickle_whole()


def decimal_to_mpf(text: str, rounding: str = "n", digits: int = 0) -> Any:
    """With 64 bits more than the digits of the text, or `digits`, can tell apart."""
    x = Decimal(text)
    if not x.is_finite():
        return mpmath.mpf(text)
    bits = libmp.dps_to_prec(max(len(x.as_tuple().digits), digits)) + 64
    return of_raw(libmp.from_rational(*x.as_integer_ratio(), bits, rounding))
