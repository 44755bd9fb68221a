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
from ._core import Complex, Real
from ._cost import cost
from ._cost_study import Claim, CostStudy
from ._errors import (DivisionByZero, Fault, MachineError, NotProved, NotRepeatable, Overflow,
                      Underflow)
from ._ledger import Ledger
from ._machine import Machine
from ._operations import cos, exp, floor, log, read_out, sin, sort, sqrt
from ._precision import PrecisionStudy, RoundedRun, precision
from ._proof import Proof, prove

__all__ = ["Claim", "Complex", "CostCheck", "CostStudy", "DivisionByZero", "Fault", "Ledger",
           "Machine", "MachineError", "NotProved", "NotRepeatable", "Overflow", "PrecisionStudy",
           "Proof", "Real", "RoundedRun", "Underflow", "cos", "cost", "costs_at_most", "exp",
           "floor", "grows_at_most", "log", "measure", "precision", "prove", "read_out", "sin",
           "sort", "sqrt"]

_foreign.introduce(Real)
_foreign.introduce(Complex)
