"""A counting BSS machine, and Lairez's algorithm for Smale's 17th problem on it.

    >>> import smale17
    >>> smale17.solve(["x^2 + y^2 = 5", "x*y = 2"], digits=40, quiet=True).status
    'solved'

Each function is the command of that name, and a keyword is a flag with _ for -. To count an
algorithm of your own, see smale17.bss.
"""
import functools
import importlib

from . import bss
from ._core import VERSION
from ._machine import pickles, plugs
from ._machine.errors import InputError
from ._solver.commands import audit, certify, cost, precision, report, solve
from ._solver.results import Certification, Result, Solution, Study

__version__ = VERSION
__all__ = ["Certification", "InputError", "Result", "Solution", "Study", "audit", "bss", "certify",
           "cost", "precision", "report", "solve"]

pickles.publish(__name__)
plugs.numpy.load = functools.partial(importlib.import_module, "smale17._numpy")
plugs.lifting.load = functools.partial(importlib.import_module, "smale17._lift.entry")
plugs.drawings.load = functools.partial(importlib.import_module, "smale17.plot.drawings")
