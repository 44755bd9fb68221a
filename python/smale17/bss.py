"""Counted real and complex numbers, for an algorithm of your own.

    >>> with Machine(bits=200) as machine:
    ...     x = machine.real("0.1")
    ...     y = sqrt(x * x + 1)
    >>> machine.ledger.total
    3

Each +, -, *, /, square root and comparison of real numbers costs one. A value leaves the machine
only through read_out.
"""
from . import _foreign
from ._checks import CostCheck, costs_at_most, grows_at_most, measure
from ._claim import Claim
from ._core import Complex, Real
from ._cost import cost
from ._cost_study import CostStudy
from ._errors import (DivisionByZero, Fault, MachineError, NotProved, NotRepeatable, Overflow,
                      Underflow)
from ._law import BitsLaw, bits
from ._ledger import Ledger
from ._lift import lift
from ._machine import Machine
from ._operations import (acos, acosh, asin, asinh, atan, atan2, atanh, cbrt, cos, cosh, exp, exp2,
                          expm1, floor, fma, log, log1p, log2, log10, read_out, sin, sinh, sort,
                          sqrt, tan, tanh)
from ._precision import PrecisionStudy, RoundedRun, precision
from ._proof import Proof, prove

__all__ = ["BitsLaw", "Claim", "Complex", "CostCheck", "CostStudy", "DivisionByZero", "Fault",
           "Ledger", "Machine", "MachineError", "NotProved", "NotRepeatable", "Overflow",
           "PrecisionStudy", "Proof", "Real", "RoundedRun", "Underflow", "acos", "acosh", "asin",
           "asinh", "atan", "atan2", "atanh", "bits", "cbrt", "cos", "cosh", "cost",
           "costs_at_most", "exp", "exp2", "expm1", "floor", "fma", "grows_at_most", "lift", "log",
           "log10", "log1p", "log2", "measure", "precision", "prove", "read_out", "sin", "sinh",
           "sort", "sqrt", "tan", "tanh"]

_foreign.introduce(Real)
_foreign.introduce(Complex)
