"""The operators that make a real number of integers, or need a floor, and the roundings."""
from __future__ import annotations

import numbers
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from .. import _core
from .._core import Real
from .._operations import is_array
from . import text
from .users import is_users_object, refusal
from .values import COUNTED, Loader, holds_counted, holds_float

if TYPE_CHECKING:
    from .state import State

Operator = Callable[[Any, Any], Any]


def entrywise(state: State, function: Callable[..., Any], *operands: Any) -> Any:
    """function(state, ...) of numbers, or of the entries of arrays."""
    if not any(map(is_array, operands)):
        return function(state, *operands)
    from . import arrays
    return arrays.entrywise(state, function, operands)


def _is_whole(x: Any) -> bool:
    return x.dtype.kind in "biu" if hasattr(x, "dtype") else isinstance(x, numbers.Integral)


def _quotient(state: State, a: Any, b: Any) -> Any:
    if not b:
        raise ZeroDivisionError("division by zero")
    return state.constant(Fraction(int(a), int(b)))


def divide(state: State, a: Any, b: Any, operation: Operator = operator.truediv) -> Any:
    if type(a) is Real or type(b) is Real:
        return operation(a, b)
    if is_array(a) and type(b) in (list, tuple) or is_array(b) and type(a) in (list, tuple):
        from . import arrays
        a, b = arrays.as_array(state, a), arrays.as_array(state, b)
    if _is_whole(a) and _is_whole(b) and not (operation is operator.itruediv and is_array(a)):
        return entrywise(state, _quotient, a, b)
    result = operation(a, b)
    return result if is_array(result) and result.dtype == object else Loader(state)(result)


def power(state: State, a: Any, b: Any, operation: Operator = operator.pow) -> Any:
    """A literal exponent stays plain, so that `x**0.5` is a root and no call of an oracle."""
    if type(b) is int and (b >= 0 or type(a) is Real):
        return operation(a, b)
    exact = state.exact.get(id(b))
    if exact is not None or isinstance(b, numbers.Integral) and int(b) < 0:
        if _is_whole(a) or type(a) is Fraction and exact is not None:
            a = entrywise(state, type(state).constant, a)
        if exact is not None and holds_counted(a):
            b = exact.numerator if exact.denominator == 1 else exact
    elif type(a) is Fraction and type(b) is Fraction or _is_whole(a) and type(b) is Fraction:
        a = entrywise(state, type(state).constant, a)
    result = operation(a, b)
    if not holds_counted(result) and holds_float(result):
        raise refusal(f"a power of {type(a).__name__} and {type(b).__name__} would not be counted")
    return result


def floor(state: State, x: Any) -> Any:
    return _core.call("int_floor", x)


def ceil(state: State, x: Any) -> Any:
    return _core.call("int_ceil", x)


def trunc(state: State, x: Any) -> Any:
    return _core.call("int", x)


def rounded(state: State, number: Any, ndigits: Any = None) -> Any:
    if type(number) is not Real:
        return round(number, ndigits)
    if not ndigits:
        return _core.call("int_rint" if ndigits is None else "rint", number)
    scale = 10 ** abs(operator.index(ndigits))
    with state.core.room(2 * scale.bit_length() + 64):  # so that only the result is rounded
        result = (_core.call("rint", number / scale) * scale if ndigits < 0 else
                  _core.call("rint", number * scale) / scale)
    return state.core.fitted(result)


def floor_and_rest(state: State, a: Any, b: Any) -> Any:
    return _core.call("divmod", state.constant(a), b)


def _floored(part: int, operation: Operator) -> Callable[..., Any]:
    def run(state: State, a: Any, b: Any) -> Any:
        if type(a) is int and type(b) is int:
            return operation(a, b)
        if isinstance(a, str) and part:
            return text.percent(a, b)
        if not any(type(x) in COUNTED or is_array(x) and x.dtype == object and holds_counted(x)
                   for x in (a, b)) or is_users_object(a) or is_users_object(b):
            return operation(a, b)
        result = entrywise(state, lambda *operands: floor_and_rest(*operands)[part], a, b)
        if is_array(a) and operation in (operator.ifloordiv, operator.imod):
            a[...] = result
            return a
        return result
    return run


OPERATORS: dict[str, Callable[..., Any]] = {
    "truediv": divide, "itruediv": lambda state, a, b: divide(state, a, b, operator.itruediv),
    "pow": power, "ipow": lambda state, a, b: power(state, a, b, operator.ipow),
    "floordiv": _floored(0, operator.floordiv), "ifloordiv": _floored(0, operator.ifloordiv),
    "mod": _floored(1, operator.mod), "imod": _floored(1, operator.imod)}
