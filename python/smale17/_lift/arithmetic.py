"""The operators that make a real number of integers, or need a floor, and the roundings."""
from __future__ import annotations

import numbers
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from .. import _core
from .._core import Real
from .._machine import digits
from .._machine.operations import is_array
from .context import COUNTED, Context, Value, holds_counted, holds_float, refusal
from .places import is_record

Operator = Callable[[object, object], object]
NAMES = [prefix + name for name in "add sub mul matmul truediv pow floordiv mod".split()
         for prefix in ("", "i")]


def entrywise(context: Context, function: Callable[..., object], *operands: object) -> object:
    """function(...) of numbers, or of the entries of arrays."""
    if not any(map(is_array, operands)):
        return function(*operands)
    return context.arrays().entrywise(context, function, operands)


def _is_whole(x: object) -> bool:
    return x.dtype.kind in "biu" if hasattr(x, "dtype") else isinstance(x, numbers.Integral)


def _divide(context: Context, native: Operator, a: object, b: object) -> object:
    if is_array(a) and type(b) in (list, tuple) or is_array(b) and type(a) in (list, tuple):
        a, b = (context.arrays().as_array(context, x) for x in (a, b))
    if _is_whole(a) and _is_whole(b) and not (native is operator.itruediv and is_array(a)):
        return entrywise(context, lambda p, q: context.core.quotient(int(p), int(q)), a, b)
    return native(a, b)


def _power(context: Context, native: Operator, a: object, b: object) -> object:
    """A literal exponent stays plain, so that `x**0.5` is a root and no call of an oracle."""
    exact = context.exact.get(id(b))
    if exact is not None or isinstance(b, numbers.Integral) and int(b) < 0:
        if _is_whole(a) or type(a) is Fraction and exact is not None:
            a = entrywise(context, context.constant, a)
        if exact is not None and holds_counted(a):
            b = exact.numerator if exact.denominator == 1 else exact
    elif type(b) is Fraction and b.denominator != 1 and (type(a) is Fraction or _is_whole(a)):
        a = entrywise(context, context.constant, a)
    return native(a, b)


def _floored(context: Context, native: Operator, a: Value, b: object) -> object:
    is_remainder = native in (operator.mod, operator.imod)
    if isinstance(a, str) and is_remainder:
        return context.note_text(digits.percent(a, b), b)
    if not any(type(x) in COUNTED or is_array(x) and holds_counted(x) for x in (a, b)) or (
            is_record(a) or is_record(b)):
        return native(a, b)

    def one(x: object, y: object) -> object:
        return _core.call("divmod", context.constant(x), y)[is_remainder]

    result = entrywise(context, one, a, b)
    if is_array(a) and native in (operator.ifloordiv, operator.imod):
        a[...] = result
        return a
    return result


SPECIAL = {prefix + name: function for prefix in ("", "i") for name, function in {
    "truediv": _divide, "pow": _power, "floordiv": _floored, "mod": _floored}.items()}


def operate(context: Context, name: str, a: Value, b: object) -> object:
    """The operator that has this name in the module `operator`."""
    if type(a) is int and type(b) is int and name.endswith("truediv"):
        return context.core.quotient(a, b)
    a, b, native = context.operand(a), context.operand(b), getattr(operator, name)
    if not name.endswith("matmul") and any(
            is_array(x) and x.dtype == object and not hasattr(x, "_machine") for x in (a, b)):
        return context.arrays().on_objects(context, partial(operate, context), name, a, b)
    result = SPECIAL[name](context, native, a, b) if name in SPECIAL else native(a, b)
    if not hasattr(result, "_machine") and not isinstance(result, list) and holds_float(result):
        raise refusal(f"this operation on {type(a).__name__} and {type(b).__name__} gives floats, "
                      "which would not be counted. Convert its operands with float() first")
    return result


def rounded(context: Context, number: Value, ndigits: int | None = None) -> object:
    if type(number) is not Real:
        return round(number, ndigits)
    if not ndigits:
        return _core.call("int_rint" if ndigits is None else "rint", number)
    scale = 10 ** abs(operator.index(ndigits))
    # With that room only the result is rounded.
    with context.core.of_dtype(_core.dtype_of(number)), context.core.room(
            2 * scale.bit_length() + 64):
        result = (_core.call("rint", number / scale) * scale if ndigits < 0 else
                  _core.call("rint", number * scale) / scale)
    return context.core.fitted(result)
