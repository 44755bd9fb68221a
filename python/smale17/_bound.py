"""A claimed bound, such as "2*n**3/3 + n*log2(n)". It is parsed, and never run as code."""
from __future__ import annotations

import ast
import math
import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import mpmath

from ._errors import InputError

LONGEST_TEXT = 1000
# What is irrational has these bits. A value within 2^-SAME_BITS of an integer is that integer, so
# that 7**log2(8) and sqrt(2)**2 meet a count exactly.
BITS, SAME_BITS = 400, 200
LARGEST_BITS = 100_000

OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul,
    ast.Div: operator.truediv, ast.FloorDiv: operator.floordiv, ast.Mod: operator.mod}


def _float(x: Fraction) -> Any:
    return mpmath.mpf(x.numerator) / x.denominator


def _fraction(x: Any) -> Fraction:
    if not isinstance(x, mpmath.mpf) or not mpmath.isfinite(x):
        raise ValueError("it has no real value")
    if x and abs(mpmath.mag(x)) > LARGEST_BITS:
        raise ValueError("a number in it is too large")
    negative, mantissa, exponent, _ = x._mpf_
    return int(-mantissa if negative else mantissa) * Fraction(2) ** int(exponent)


def _snapped(x: Fraction) -> Fraction:
    return Fraction(round(x)) if abs(x - round(x)) * 2**SAME_BITS <= abs(x) else x


def _rounded(function: Callable[..., Any]) -> Callable[..., Fraction]:
    return lambda *operands: _snapped(_fraction(function(*map(_float, operands))))


def _power(base: Fraction, exponent: Fraction) -> Fraction:
    length = max(abs(base.numerator), base.denominator).bit_length() - 1
    if abs(exponent) > LARGEST_BITS * 1000:
        raise ValueError("an exponent in it is too large")
    if exponent.denominator == 1 and length * abs(exponent) <= LARGEST_BITS:
        return base ** exponent.numerator
    return _rounded(mpmath.power)(base, exponent)


def _factorial(x: Fraction) -> Fraction:
    if x.denominator != 1 or not 0 <= x <= 5000:
        raise ValueError("factorial takes a whole number up to 5000")
    return Fraction(math.factorial(x.numerator))


# Each with the least and the most arguments that it takes.
FUNCTIONS: dict[str, tuple[Callable[..., Any], int, int]] = {
    "log2": (_rounded(lambda x: mpmath.log(x, 2)), 1, 1),
    "log10": (_rounded(mpmath.log10), 1, 1),
    "log": (_rounded(mpmath.log), 1, 2),
    "sqrt": (_rounded(mpmath.sqrt), 1, 1),
    "floor": (lambda x: math.floor(_snapped(x)), 1, 1),
    "ceil": (lambda x: math.ceil(_snapped(x)), 1, 1),
    "factorial": (_factorial, 1, 1),
    "min": (min, 2, LONGEST_TEXT),
    "max": (max, 2, LONGEST_TEXT)}

Term = Callable[[Mapping[str, int]], Fraction]


class Bound:
    def __init__(self, text: str, names: Sequence[str]) -> None:
        if not isinstance(text, str):
            raise InputError(f"a bound is text, such as '2*{names[0]}**3/3', not {text!r}")
        if len(text) > LONGEST_TEXT:
            raise InputError(f"a bound may have {LONGEST_TEXT} characters at most")
        self.text, self._names = text.strip(), names
        try:
            self._term = self._parsed(ast.parse(self.text.replace("^", "**"), mode="eval").body)
        except InputError:
            raise
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise self._error(f"it is no formula. Write it as '2*{names[0]}**3/3' is") from None

    def at(self, sizes: Sequence[int]) -> Fraction:
        values = dict(zip(self._names, sizes))
        try:
            with mpmath.workprec(BITS):
                return _snapped(self._term(values))
        except (ValueError, ZeroDivisionError, RecursionError) as error:
            cause = "it divides by zero" if isinstance(error, ZeroDivisionError) else error
            where = ", ".join(f"{name} = {value}" for name, value in values.items())
            raise self._error(f"at {where}, {cause}") from None

    def _error(self, cause: str) -> InputError:
        return InputError(f"the bound {self.text!r}: {cause}")

    def _parsed(self, node: ast.expr) -> Term:
        if isinstance(node, ast.Constant) and type(node.value) in (int, float):
            number = Fraction(repr(node.value))  # so 0.1 is a tenth
            return lambda values: number
        if isinstance(node, ast.Name):
            name = node.id
            if name not in self._names:
                raise self._error(f"{name} is not among the sizes: {', '.join(self._names)}")
            return lambda values: Fraction(values[name])
        function, operands = self._operation(node)
        terms = [self._parsed(operand) for operand in operands]
        return lambda values: Fraction(function(*(term(values) for term in terms)))

    def _operation(self, node: ast.expr) -> tuple[Callable[..., Any], Sequence[ast.expr]]:
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, (ast.USub, ast.UAdd)):
            sign = -1 if isinstance(node.op, ast.USub) else 1
            return lambda x: sign * x, [node.operand]
        if isinstance(node, ast.BinOp) and type(node.op) in (*OPERATORS, ast.Pow):
            return OPERATORS.get(type(node.op), _power), [node.left, node.right]
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and not node.keywords:
            if node.func.id == "O":
                raise self._error("counts cannot refute an O(...). Give it a constant")
            if node.func.id in FUNCTIONS:
                function, least, most = FUNCTIONS[node.func.id]
                if not least <= len(node.args) <= most:
                    raise self._error(f"{node.func.id} has the wrong number of arguments")
                return function, node.args
        raise self._error(f"{ast.unparse(node)} is not allowed. A bound has numbers, sizes, "
                          f"+ - * / ** // %, and {', '.join(FUNCTIONS)}")
