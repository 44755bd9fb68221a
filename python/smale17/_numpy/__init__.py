"""Counted numbers in NumPy. A call gives the right value in counted numbers, or raises.

NumPy is optional, so nothing imports this package before an array is met.
"""
from . import array, dtypes, functions, ufuncs, writing

__all__ = ["array", "dtypes", "functions", "ufuncs", "writing"]
