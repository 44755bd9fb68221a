"""SymPy's expressions as text for the reader, with every coefficient exact.

str() would not do: it cuts a Float to 15 digits, and prints the number E as a variable's name.
"""
from __future__ import annotations

import re
import sys
from typing import Any

import sympy

from .._machine import conversion
from .._machine.errors import InputError
from .job import word

NAME = re.compile(r"[^\W\d]\w*(\[\d+(, ?\d+)*\])*")
# The reader's spellings of the imaginary unit, by the name that each needs to be no variable.
UNITS = {"I": "I", "i": "i", "j": "(1j)", "im": "(1im)"}
UNIT = "\0"  # stands for it until all names are known


class Writer:
    """`symbols` gathers the variables by name, in the order in which SymPy prints them."""

    def __init__(self) -> None:
        self.symbols: dict[str, Any] = {}
        self.has_unit = False
        self.inexact_float: str | None = None

    def equation(self, given: Any) -> str:
        expression = sympy.sympify(given, strict=True)
        if isinstance(expression, sympy.Poly):
            if expression.domain.is_FiniteField:
                raise InputError("it is over a finite field, and roots are sought over C")
            expression = expression.as_expr()
        if isinstance(expression, sympy.Equality):
            return f"{self.text(expression.lhs)} = {self.text(expression.rhs)}"
        return self.text(expression)

    def text(self, e: Any) -> str:
        if isinstance(e, (sympy.Symbol, sympy.Indexed)):
            return self.name(e)
        if e is sympy.I:
            self.has_unit = True
            return UNIT
        if isinstance(e, (sympy.Rational, sympy.Float)):
            return self.number(e)
        if isinstance(e, sympy.Add):
            return "(" + " + ".join(map(self.text, e.as_ordered_terms())) + ")"
        if isinstance(e, sympy.Mul):
            return "*".join(map(self.text, e.as_ordered_factors()))
        if isinstance(e, sympy.Pow) and e.exp.is_Integer:
            return f"({self.text(e.base)})^({e.exp})"
        if getattr(e, "is_number", False) and e.is_finite:
            raise InputError(f"{conversion.quoted(e)} is not rational. Give its digits, as with "
                             "evalf(50), or a new variable and an equation for it")
        raise InputError(f"{conversion.quoted(e)} is not a polynomial, or a quotient of such")

    def name(self, symbol: Any) -> str:
        name: str = symbol.name.replace(", ", ",")
        if not NAME.fullmatch(name):
            raise InputError(f"the symbol {conversion.quoted(name)} needs a name of letters, "
                             "digits and _, which may carry indices such as [1]")
        if self.symbols.setdefault(name, symbol) != symbol:
            raise InputError(f"two different symbols are called {name!r}")
        return name

    def number(self, e: Any) -> str:
        value = conversion.to_fraction(conversion.parts(e)[0])
        if e.is_Float and self.inexact_float is None and conversion.parse(str(e)) != value:
            self.inexact_float = str(e)
        top, bottom = map(conversion.integer_text, (value.numerator, value.denominator))
        return f"({top})" if bottom == "1" else f"({top}/{bottom})"


def as_text(equations: list[Any], variables: object, quiet: bool) -> tuple[list[str], str | None]:
    """The equations, of which some may be strings already, and the value of --variables.

    The symbols are listed there, so that the reader takes none of them for a constant.
    """
    writer = Writer()
    written = {}
    for k, equation in enumerate(equations):
        try:
            if not isinstance(equation, str):
                written[k] = writer.equation(equation)
        except InputError as error:
            raise InputError(f"equation {k + 1}: {error}") from None
        except RecursionError:
            raise InputError(f"equation {k + 1}: it is nested too deeply, so expand it") from None

    listing = None if variables is None else word("variables", variables)
    if listing is None and len(written) == len(equations):
        listing = ",".join(writer.symbols) or None
    if listing is None:
        names = set()
        ambiguous = writer.has_unit or any(name in writer.symbols for name in (*UNITS, "pi"))
        if ambiguous and len(written) < len(equations):
            raise InputError("this system of both strings and SymPy expressions needs variables=")
    else:
        names = {name[0].replace(" ", "") for name in NAME.finditer(listing)}
        if absent := [name for name in writer.symbols if name not in names]:
            raise InputError(f"variables: {absent[0]} is a symbol of the system, and is not listed")
    unit = next((spelling for name, spelling in UNITS.items() if name not in names), "")
    if writer.has_unit and not unit:
        raise InputError("a complex system cannot have all of I, i, j and im as variables")

    if writer.inexact_float and not quiet:
        print(f"smale17: A Float such as {writer.inexact_float} is read as the binary number that "
              "it holds. For an exact decimal, use Rational or a string.", file=sys.stderr)
    texts = {k: text.replace(UNIT, unit) for k, text in written.items()}
    return [texts.get(k, equation) for k, equation in enumerate(equations)], listing
