"""What the hooks and the functions of lifted code know of the machine that it runs on."""
from __future__ import annotations

import numbers
import re
import sys
from abc import ABC, abstractmethod
from collections import OrderedDict, defaultdict, deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, Union

from .. import _core
from .._core import Complex, Real
from .._machine import conversion, digits, lines, plugs
from .._machine.errors import Refusal
from .._machine.operations import is_array
from .sources import Names

Counted = Union[Real, Complex]
Function = Callable[..., object]
Value = Any
"""A number, an array or a list of them, as NumPy's functions take it."""

COUNTED = (Real, Complex)
PLAIN_TYPES: dict[type, type] = {Real: float, Complex: complex}
PYTHON_FLOAT = 1  # as in _numpy/dtypes.py
NUMERAL = re.compile(r"\d+\.?\d*(?:[eE][-+]?\d+)?")


def refusal(reason: str) -> Refusal:
    return Refusal(lines.placed(reason))


def is_float(x: object) -> bool:
    """Whether it is a plain real or complex number of Python, NumPy, ml_dtypes or mpmath."""
    return isinstance(x, numbers.Complex) and not isinstance(x, numbers.Rational) or (
        type(x).__module__ == "ml_dtypes" and hasattr(x, "itemsize"))


def is_inexact(dtype: Value) -> bool:
    """Whether it is a dtype of such numbers."""
    return dtype.kind in "fc" or dtype.type.__module__ == "ml_dtypes"


def _parts(x: Value) -> Value:
    if isinstance(x, dict):
        return x.values()
    if is_array(x):
        return x.ravel().tolist() if x.dtype.kind == "O" else ()
    if type(x).__name__ == "poly1d":
        return x.coeffs,
    return x if isinstance(x, (list, tuple, deque, set, frozenset)) else ()


def holds_counted(x: object) -> bool:
    if type(x) in COUNTED or type(x).__name__ == "Sparse" or (
            is_array(x) and getattr(x, "_machine", None) is not None):
        return True
    return any(map(holds_counted, _parts(x)))


def holds_float(x: Value) -> bool:
    if type(x) in COUNTED or type(x) is int:
        return False
    return is_float(x) or is_array(x) and is_inexact(x.dtype) or any(map(holds_float, _parts(x)))


def unless_whole(plain: Function, lifted: Function, /, *arguments: object,
                 **keywords: object) -> object:
    """A library's work on integers alone stays plain, as long as it gives no float."""
    given = [*arguments, *keywords.values()]
    if not holds_counted(given) and not holds_float(given) and not any(
            isinstance(x, Iterator) or callable(x) and not isinstance(x, type) for x in given):
        if not holds_float(result := plain(*arguments, **keywords)):
            return result
    return lifted(*arguments, **keywords)


@contextmanager
def running(context: Context | None) -> Iterator[None]:
    """This thread's hooks work for that context. With none, rewritten code is plain code."""
    outer = _core.swap_lifting(context)
    try:
        yield
    finally:
        _core.swap_lifting(outer)


class Context(ABC):
    """The hooks in python/core/lifting.cpp read its first four tables."""

    def __init__(self, core: _core.Machine) -> None:
        self.core = core
        self.literals: dict[str, Counted] = {}
        # By id, what lifted code sees in place of each object that it has met in the present call.
        self.met: dict[int, object] = {}
        # By id, what runs in place of each callable.
        self.callees: dict[int, object] = {}
        # The types whose operators and attributes need no hook. True says so of their methods too.
        self.passive: dict[type, bool] = dict.fromkeys(
            (list, tuple, dict, set, frozenset, deque, defaultdict, OrderedDict, range, str), True)
        self.exact: dict[int, Fraction] = {}  # by id, the value of each real literal
        self.printed: set[str] = set()  # the texts that have been made of long numbers

    @abstractmethod
    def callee(self, function: object) -> Function:
        """What runs in its place."""

    @abstractmethod
    def operand(self, x: object) -> object:
        """x, loaded if it is a plain float or an array of them."""

    @abstractmethod
    def variable(self, value: object, name: str, names: Names) -> object:
        """What lifted code sees of that global."""

    @abstractmethod
    def arrays(self) -> Value:
        """The module `arrays`, which is not imported before NumPy is met."""

    @abstractmethod
    def as_input(self, data: object) -> Value:
        """The data, with its floats loaded."""

    def type_of(self, x: object) -> type:
        """What type(x) is without the machine."""
        if is_array(x) and hasattr(x, "_machine"):
            plain: type = sys.modules["numpy"].ndarray
            return plain
        is_narrow = _core.dtype_of(x) > PYTHON_FLOAT
        return self.apparent_class(x) if is_narrow else PLAIN_TYPES.get(type(x), type(x))

    def apparent_class(self, x: object) -> type:
        """What isinstance takes a counted number for."""
        if "numpy" not in sys.modules:
            return PLAIN_TYPES[type(x)]
        found: type = plugs.numpy.dtypes.type_of(_core.dtype_of(x), type(x) is Complex)
        return found

    def typed(self, load: Callable[[Value], Value], x: Value) -> Value:
        """load(x), with the dtype of x, which is a plain float or an array of them."""
        dtype = plugs.numpy.dtypes.named(x.dtype) if hasattr(x, "dtype") else PYTHON_FLOAT
        with self.core.of_dtype(dtype):
            return load(x.astype(float) if dtype > PYTHON_FLOAT and x.dtype.kind != "c" else x)

    def constant(self, x: object) -> Value:
        """An exact number on the machine. A plain float is a stray."""
        if isinstance(x, COUNTED):
            return x
        loaded = self.core.constant(x) if hasattr(x, "dtype") else self.core.converted(x)
        if loaded is x:
            raise TypeError(f"must be a number, not {type(x).__name__}")
        return loaded

    def literal(self, text: str) -> Value:
        """The number of a literal's text, or of "pi", "tau" or "e"."""
        if text not in self.literals:
            with self.free_of_charge(), self.core.of_dtype(PYTHON_FLOAT):
                self.literals[text] = self._new_literal(text)
        return self.literals[text]

    def _new_literal(self, text: str) -> Value:
        if text in ("pi", "tau"):
            return self.core.pi() if text == "pi" else 2 * self.core.pi()
        if text == "e":
            return self.constant(1).exp()
        if "," in text:
            return self.core.pair(*map(self.literal, text.split(",")))
        if text.endswith("inf"):
            return self.constant(float(text))
        number = self.constant(value := conversion.parse(text))
        self.exact[id(number)] = value
        return number

    @contextmanager
    def free_of_charge(self) -> Iterator[None]:
        """Constants cost nothing, and no open `machine.rounded` block rounds them."""
        with self.core.constants():
            yield

    def note_text(self, text: str, numbers: object) -> str:
        """The text has been made of those numbers."""
        if self.core.strict and digits.has_long(numbers):
            self.printed.update(NUMERAL.findall(text))
        return text

    def need_unprinted(self, text: str) -> None:
        """Text must not be a way out of a strict machine and in again."""
        text = text.strip().lstrip("+-")
        if text in self.printed or len(text) > sys.float_info.dig // 2 and any(
                text in printed for printed in self.printed):
            raise refusal(f"{text} was printed from a counted number, and has lost its other "
                          "digits. Keep the number itself, or use round()")
