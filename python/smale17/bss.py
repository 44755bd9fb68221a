"""Counted real and complex numbers, for an algorithm of your own.

    >>> with Machine(bits=200) as machine:
    ...     x = machine.real("0.1")
    ...     y = sqrt(x * x + 1)
    >>> machine.ledger.total
    3

Each +, -, *, /, square root and comparison of real numbers costs one. A value leaves the machine
only through read_out.
"""
from ._core import Complex, Real
from ._instruments.checks import CostCheck, costs_at_most, grows_at_most, measure
from ._instruments.claim import Claim
from ._instruments.cost import cost, errors
from ._instruments.cost_study import CostStudy, ErrorStudy
from ._instruments.law import BitsLaw, bits
from ._instruments.precision import PrecisionStudy, RoundedRun, precision
from ._instruments.proof import Proof, prove
from ._instruments.worst import WorstCase, worst
from ._lift import lift
from ._machine import foreign, pickles
from ._machine.errors import (DivisionByZero, Fault, MachineError, NotProved, NotRepeatable,
                              Overflow, Refusal, StrayRefused, Underflow)
from ._machine.inputs import Inputs
from ._machine.ledger import Ledger
from ._machine.machine import Machine
from ._machine.operations import (acos, acosh, asin, asinh, atan, atan2, atanh, cbrt, cos, cosh,
                                  erf, erfc, exp, exp2, expm1, floor, fma, gamma, lgamma, log,
                                  log1p, log2, log10, read_out, sin, sinh, sort, sqrt, tan, tanh)

__all__ = ["BitsLaw", "Claim", "Complex", "CostCheck", "CostStudy", "DivisionByZero", "ErrorStudy",
           "Fault", "Inputs", "Ledger", "Machine", "MachineError", "NotProved", "NotRepeatable",
           "Overflow", "PrecisionStudy", "Proof", "Real", "Refusal", "RoundedRun", "StrayRefused",
           "Underflow", "WorstCase", "acos", "acosh", "asin", "asinh", "atan", "atan2", "atanh",
           "bits", "cbrt", "cos", "cosh", "cost", "costs_at_most", "erf", "erfc", "errors", "exp",
           "exp2", "expm1", "floor", "fma", "gamma", "grows_at_most", "lgamma", "lift", "log",
           "log10", "log1p", "log2", "measure", "precision", "prove", "read_out", "sin", "sinh",
           "sort", "sqrt", "tan", "tanh", "worst"]

pickles.publish(__name__)
foreign.introduce(Real)
foreign.introduce(Complex)
