"""NumPy's narrow types on the machine. A counted number carries its dtype, as its place in NAMES.

float64 and Python's float have the machine's own format. NumPy itself is asked how they combine.
"""
from __future__ import annotations

import importlib
import numbers
from collections.abc import Iterable
from functools import lru_cache, reduce

import numpy as np

from .. import _core
from .._core import Complex, Machine, Real
from .._machine.errors import Refusal
from .._machine.machine import FORMATS

NAMES = ("float64", "float", *FORMATS)
FLOAT64, PYTHON_FLOAT, FLOAT32, FLOAT16 = map(NAMES.index, "float64 float float32 float16".split())
ALIASES = {"complex64": "float32", "complex128": "float64"}
# The ranks of operands, which have a say in this order.
ARRAY, SCALAR, PYTHONS = range(3)


def named(dtype: np.dtype[np.generic]) -> int:
    """Long doubles and integers become the machine's numbers too."""
    name = ALIASES.get(dtype.name, dtype.name)
    if name not in NAMES and dtype.type.__module__ != "numpy":
        raise Refusal(f"the machine has no format {name}")
    return NAMES.index(name) if name in NAMES else FLOAT64


def type_of(dtype: int, is_complex: bool) -> type:
    """NumPy's type of a scalar."""
    name = NAMES[dtype] if dtype != PYTHON_FLOAT else "float64"
    if is_complex:
        name = "complex128" if name == "float64" else "complex64"
    found: type = getattr(np if hasattr(np, name) else importlib.import_module("ml_dtypes"), name)
    return found


def of(x: object) -> int:
    """That of a number or of an array's entries. An empty array has it noted."""
    if not isinstance(x, np.ndarray):
        return _core.dtype_of(x)
    return _core.dtype_of(x.item(0)) if x.size else getattr(x, "_dtype", FLOAT64)


def _kinds(x: object, rank: int = SCALAR) -> set[tuple[int, type]]:
    """The rank and the type of an operand. A list is an array, in which a float is a float64."""
    if isinstance(x, (list, tuple, range)):
        return {kind for entry in x for kind in _kinds(entry, ARRAY)}
    if isinstance(x, (np.ndarray, np.generic)):
        rank = ARRAY if x.ndim else rank
        if x.dtype != object:
            return {(rank, x.dtype.type)} if x.dtype.kind not in "US" else set()
        return {(rank, type_of(of(x), _core.survey(x)[1]))}
    if type(x) in (Real, Complex) and of(x) != PYTHON_FLOAT:
        return {(rank, type_of(of(x), type(x) is Complex))}
    if type(x) not in (Real, Complex) and not isinstance(x, numbers.Number):
        return set()
    kind = (complex if type(x) in (Complex, complex) else
            type(x) if type(x) in (bool, int) else float)
    return {(ARRAY if rank == ARRAY else PYTHONS, kind)}


@lru_cache(maxsize=None)
def _product(kinds: frozenset[tuple[int, type]]) -> int:
    ones = (np.ones(1, kind) if rank == ARRAY else kind(1)
            for rank, kind in sorted(kinds, key=lambda x: (x[0], x[1].__name__)))
    return named(np.asarray(reduce(np.multiply, ones)).dtype) if kinds else FLOAT64


def common(operands: Iterable[object]) -> int:
    """That in which NumPy would compute with them."""
    return _product(frozenset(kind for x in operands for kind in _kinds(x)))


def accumulator(machine: Machine) -> int:
    """NumPy adds up what is narrower than float32 in that, and rounds the sum once."""
    return FLOAT32 if machine.dtype > PYTHON_FLOAT else machine.dtype
