"""NumPy and SciPy in lifted code. Nothing imports this before one of them is met."""
from __future__ import annotations

import math
import sys
from fractions import Fraction
from functools import partial

import numpy as np

from .. import _core
from .._core import Real
from .._machine import digits
from .._machine.errors import Refusal
from .._numpy import array, dtypes, functions, scipy_linalg
from .._numpy.array import Array
from . import arithmetic, libraries, scalars, sparse
from .arithmetic import operate
from .context import (COUNTED, Context, Function, Value, holds_counted, holds_float, is_float,
                      is_inexact, refusal, unless_whole)

# The place of dtype among the arguments of each maker. Their floats are constants.
MAKERS = {**dict.fromkeys("""array asanyarray asarray ascontiguousarray asfarray asfortranarray
    empty empty_like fromiter identity ndarray ones ones_like zeros zeros_like""".split(), 1),
          "full": 2, "full_like": 2, "eye": 3, "tri": 3}
READERS = {"frombuffer", "fromfile", "fromstring", "genfromtxt", "load", "loadtxt"}
# Their first argument is a list of arrays, which may differ in shape.
JOINERS = {"column_stack", "concatenate", "dstack", "hstack", "multi_dot", "row_stack", "stack",
           "vstack", "lexsort", "block"}
# These would compute with floats of integers, though their results show none.
HIDE_FLOATS = {"allclose", "isclose", "poly1d"}
SCIPY = {"cho_factor", "cho_solve", "cholesky", "lu", "lu_factor", "lu_solve", "solve",
         "solve_triangular"}


def _counted(context: Context, values: object) -> object:
    """A new counted array. Its floats are NumPy's own zeros and ones, or else strays."""
    return array.wrapped(context.core, array.each(context.core.constant, values))


def _is_real(x: object) -> bool:
    return is_float(x) or type(x) in COUNTED


def _adopted(context: Context, x: object) -> Value:
    """A plain array of objects that holds counted numbers becomes a counted one."""
    if type(x) is not np.ndarray or x.dtype != object or not any(map(_is_real, x.flat)):
        return x
    return array.counted(context.core, x, array.if_number)


def as_array(context: Context, x: object) -> Value:
    return _adopted(context, np.asanyarray(x))


def dtype_of(a: Value) -> Value:
    """Code that asks is told what it would have without the machine."""
    if not isinstance(a, Array):
        return a.dtype
    return np.dtype(dtypes.type_of(dtypes.of(a), array.is_complex(a)))


def attribute(context: Context, owner: object, name: str) -> object:
    """One that tells the kind of an array's or a number's entries."""
    a = as_array(context, owner)
    if name in ("itemsize", "nbytes"):
        return dtype_of(a).itemsize * (a.size if name == "nbytes" else 1)
    return dtype_of(a) if name == "dtype" else _core.HOOKS["attribute"](a, name)


def _in_dtype(context: Context, function: Function, /, *arguments: Value,
              **keywords: object) -> object:
    """The call, in the dtype that its counted arguments and its arrays have in common."""
    if not array.needs_dtype(context.core):
        return function(*arguments, **keywords)
    parts = (y for x in arguments for y in (x[:1] if type(x) is tuple else [x]))  # as (lu, pivots)
    dtype = dtypes.common(x for x in parts if holds_counted(x) or isinstance(x, np.ndarray))
    return array.computed(context.core, dtype, function, *arguments, **keywords)


def entrywise(context: Context, function: Function, operands: Value) -> object:
    if array.needs_dtype(context.core):
        return _in_dtype(context, lambda *given: entrywise(context, function, given), *operands)
    result = np.frompyfunc(function, len(operands), 1)(*map(array.bare, operands))
    return _counted(context, result) if isinstance(result, np.ndarray) else context.constant(result)


def on_objects(context: Context, operator: Function, name: str, a: object, b: object) -> object:
    """An operator on a plain array of objects, such as long integers or rows of several lengths."""
    result = np.frompyfunc(partial(operator, name), 2, 1)(array.bare(a), array.bare(b))
    if name.startswith("i") and isinstance(a, np.ndarray):
        a[...] = result
        return a
    return _adopted(context, result)


def _as_kind(context: Context, a: Value, dtype: np.dtype[np.generic]) -> Value:
    """A new array of that kind of number."""
    if is_inexact(dtype):
        if a.dtype.kind in "US":
            a = array.each(partial(scalars.real, context), a)
        a = array.computed(context.core, dtypes.named(dtype), _counted, context, array.bare(a))
        if dtype.kind == "c":
            return array.wrapped(context.core, array.as_complex(context.core, a))
        return a.real.copy() if array.is_complex(a) else a
    if dtype.kind in "iu" and isinstance(a, Array):
        return array.each(partial(_core.call, "int"), a).astype(dtype)
    return digits.shown(a).astype(dtype) if dtype.kind in "US" else a.astype(dtype)


def _astype(context: Context, a: object, dtype: Value, *order: str, copy: bool = True,
            **rest: object) -> object:
    if not copy and np.dtype(dtype) == dtype_of(a):
        return a
    new = _as_kind(context, a, np.dtype(dtype))
    return new if new.ndim else new[()]


def _make(context: Context, name: str, /, *given: Value, **keywords: Value) -> object:
    arguments, place = list(given), MAKERS[name]
    dtype = arguments[place] if place < len(arguments) else keywords.get("dtype")
    if name == "asfarray":
        name, dtype = "asarray", dtype or float
    if name == "empty_like" and "prototype" in keywords:
        arguments.insert(0, keywords.pop("prototype"))
    if name == "ndarray" and (len(arguments) > 2 or "buffer" in keywords):
        raise Refusal("counted numbers cannot be kept in a buffer of bytes. Write np.zeros")
    name = "zeros" if name == "ndarray" else name.replace("empty", "zeros")
    if name.endswith("_like") and arguments:  # the entries of the model do not matter
        model = as_array(context, arguments[0])
        dtype = dtype_of(model) if dtype is None else dtype
        arguments[0] = np.empty_like(array.bare(model), dtype=bool)
    is_real = dtype is not None and is_inexact(np.dtype(dtype))
    if dtype is not None and (is_real or name == "fromiter" or holds_counted([given, keywords])):
        if place < len(arguments):
            arguments[place] = object
        else:
            keywords["dtype"] = object
    keywords.pop("like", None)
    if name == "fromiter":
        made = np.array(list(np.fromiter(*arguments, **keywords)), dtype=object)
    elif name in ("full", "full_like"):  # NumPy would hand a counted filler to np.copyto
        made = getattr(np, name)(*map(array.bare, arguments),
                                 **{key: array.bare(x) for key, x in keywords.items()})
    else:
        made = getattr(np, name)(*arguments, **keywords)
    if made.dtype == object and dtype is not None and np.dtype(dtype) != object:
        if any(isinstance(x, (list, np.ndarray)) for x in made.flat):
            raise ValueError("setting an array element with a sequence")
        if is_real and any(isinstance(x, str) for x in made.flat):
            made = array.each(partial(scalars.real, context), made)
    if made.dtype == object and not made.size and holds_counted(given):
        made = array.counted(context.core, made)
    made = _adopted(context, made)
    if dtype is None:
        return _counted(context, made) if made.dtype.kind in "fc" else made
    if np.dtype(dtype) == dtype_of(made):  # asarray must not copy
        return made
    return _as_kind(context, made, np.dtype(dtype))


def _arange(context: Context, start: Value = 0, stop: Value = None, step: Value = 1,
            dtype: Value = None, device: Value = None) -> object:
    if stop is None:
        start, stop = 0, start
    if not holds_counted([start, stop, step]):
        points = np.arange(start, stop, step)
    elif dtype is not None and np.dtype(dtype).kind in "iu":
        raise Refusal("NumPy would round its step. Write np.arange(...).astype(int)")
    else:
        first, last, stride = (context.exact.get(id(x), x) for x in (start, stop, step))
        if holds_counted([first, last, stride]):
            count = _core.call("int_ceil", context.constant(stop - start) / step)
        else:  # so that the length of arange(0, 1, 0.1) does not depend on a rounding
            count = math.ceil((last - first) / Fraction(stride))
        points = array.counted(context.core, start + np.arange(count) * step)
    return points if dtype is None else _as_kind(context, points, np.dtype(dtype))


def _linspace(context: Context, *arguments: Value, dtype: Value = None,
              **keywords: Value) -> object:
    points = functions.linspace(context.core, *arguments, **keywords)
    points, *step = points if isinstance(points, tuple) else [points]
    if dtype is not None:
        kind = np.dtype(dtype)
        points = _as_kind(context, np.floor(points) if kind.kind in "iu" else points, kind)
    return (points, *step) if step else points


def _fromfunction(context: Context, function: Function, shape: Value, *, dtype: Value = float,
                  **keywords: object) -> object:
    """Whole indices stay free, and so do the integers that the function makes of them."""
    indices = _as_kind(context, np.indices(shape), np.dtype(dtype))
    return context.callee(function)(*indices, **keywords)


def _round(context: Context, a: Value, decimals: int = 0) -> object:
    def one(x: Value) -> object:
        if type(x) is not Real:
            return context.core.pair(one(x.real), one(x.imag))
        if decimals <= 0:
            return arithmetic.rounded(context, x, decimals)
        return _core.call("rint", x * 10**decimals) / 10**decimals

    return entrywise(context, one, [a]) if holds_counted(a) else np.round(a, decimals)


def _frexp(context: Context, x: object) -> object:
    both = np.frompyfunc(partial(_core.call, "frexp"), 1, 2)(array.plain_view(context.core, x))
    return array.counted(context.core, both[0]), np.asarray(both[1], np.intc)[()]


def _vectorized(context: Context, made: Value, /, *arguments: object, **keywords: object) -> object:
    """NumPy's would call the function once more, to find a dtype."""
    if made.signature or made.excluded:
        raise refusal("np.vectorize is lifted only without signature= and excluded=")
    function, count = context.callee(made.pyfunc), len(arguments)
    operands = [array.bare(x) for x in (*arguments, *keywords.values())]
    result = np.frompyfunc(lambda *x: function(*x[:count], **dict(zip(keywords, x[count:]))),
                           len(operands), 1)(*operands)
    if isinstance(result, np.ndarray) and result.size and isinstance(result.flat[0], tuple):
        return tuple(as_array(context, np.array([x[k] for x in result.flat]).reshape(result.shape))
                     for k in range(len(result.flat[0])))
    first = next(np.asarray(array.bare(result)).flat, None)  # NumPy gives all of them its type
    kinds = made.otypes or ([type(first)] if type(first) in (bool, int) else [])
    result = as_array(context, result.tolist() if isinstance(result, np.ndarray) else result)
    return _astype(context, result, kinds[0]) if kinds else result[()]


def _each(function: Function) -> Function:
    return lambda context, *operands: entrywise(context, partial(function, context), operands)


def _binary(ufunc: Value, name: str) -> Function:
    def run(context: Context, *operands: object, **keywords: object) -> object:
        if keywords or len(operands) != 2:
            return _call(context, ufunc, ufunc.__name__, *operands, **keywords)
        return operate(context, name, *(as_array(context, x) if isinstance(x, (list, tuple, range))
                                        else x for x in operands))
    return run


OWN: dict[str, Function] = {
    "arange": _arange, "linspace": _linspace, "astype": _astype, "fromfunction": _fromfunction,
    **dict.fromkeys(("around", "round", "round_", "rint"), _round),
    np.divide.__name__: _binary(np.divide, "truediv"), "power": _binary(np.power, "pow"),
    "floor_divide": _binary(np.floor_divide, "floordiv"), "remainder": _binary(np.mod, "mod"),
    "fix": lambda context, x: np.trunc(array.counted(context.core, x)),
    **dict.fromkeys(("deg2rad", "radians"), _each(scalars.FUNCTIONS["math.radians"])),
    **dict.fromkeys(("rad2deg", "degrees"), _each(scalars.FUNCTIONS["math.degrees"])),
    "frexp": _frexp, "ldexp": _each(scalars.FUNCTIONS["math.ldexp"]),
    "isscalar": lambda context, x: type(x) in COUNTED or np.isscalar(x),
    "result_type": lambda context, *xs: np.result_type(*(
        x if not holds_counted(x) else context.type_of(x)(1) if type(x) in COUNTED and (
            dtypes.of(x) == dtypes.PYTHON_FLOAT) else dtype_of(as_array(context, x)) for x in xs)),
    **{name: partial(lambda name, context, a, *rest, **keywords: getattr(np, name)(
        digits.shown(a), *rest, **keywords), name)
       for name in ("array2string", "array_repr", "array_str")}}


def _prepared(context: Context, x: object) -> object:
    """NumPy would not ask the machine about a list of counted numbers."""
    if isinstance(x, (list, tuple)) and holds_counted(x):
        try:
            entries = np.array(x, dtype=object)
        except ValueError:
            return x
        return _adopted(context, entries) if all(map(np.isscalar, (
            0 if type(entry) in COUNTED else entry for entry in entries.flat))) else x
    return _adopted(context, x)


def _with_counted(context: Context, function: Value, name: str,
                  arguments: list[Value]) -> list[object]:
    if arguments and name in JOINERS:
        return [[array.counted(context.core, x) for x in arguments[0]], *arguments[1:]]
    count = function.nin if isinstance(function, np.ufunc) else 1
    return [*(array.counted(context.core, x) for x in arguments[:count]), *arguments[count:]]


def _call(context: Context, function: Function, name: str, /, *given: object,
          **keywords: Value) -> object:
    """Where NumPy makes floats of integers, the call is made again with those counted."""
    if name == "conjugate" and type(given[0]) is sparse.Sparse:
        return given[0].conj()
    if keywords.get("out") is ...:  # From NumPy 2.3 on, it asks for an array in place of a number.
        result = _call(context, function, name, *given, **{**keywords, "out": None})
        return as_array(context, [result])[0, ...]
    prepare = partial(_prepared, context)
    arguments = [context.callee(x) if callable(x) and not isinstance(x, (type, np.poly1d)) else
                 prepare(context.operand(x)) for x in given]
    if name in JOINERS and given and isinstance(given[0], (list, tuple)):
        arguments[0] = given[0] if name == "block" else tuple(map(prepare, given[0]))
    keywords = {key: x if key == "out" else prepare(x) for key, x in keywords.items()}
    if name == "norm" and len(arguments) > 1:
        arguments[1] = context.exact.get(id(arguments[1]), arguments[1])
    if name in ("isclose", "allclose"):
        for place, key, default in ((2, "rtol", "1e-5"), (3, "atol", "1e-8")):
            if len(arguments) <= place:
                keywords.setdefault(key, context.literal(default))
    dtype = keywords.get("dtype")
    if isinstance(dtype, type) and issubclass(dtype, np.dtype):
        dtype = keywords["dtype"] = getattr(dtype, "type")
    is_real = dtype is not None and is_inexact(np.dtype(dtype))
    # With a counted `out`, NumPy would compute floats of integers and only then store them.
    outputs = [keywords.get("out"), arguments[getattr(function, "nin", len(arguments)):]]
    fills_counted = holds_counted(outputs) and not holds_counted(arguments[:1])
    if is_real:
        del keywords["dtype"]
        result = array.computed(context.core, dtypes.named(np.dtype(dtype)), function,
                                *_with_counted(context, function, name, arguments), **keywords)
    elif name in HIDE_FLOATS or fills_counted:
        result = function(*_with_counted(context, function, name, arguments), **keywords)
    else:
        result = function(*arguments, **keywords)
        if holds_float(result) and not holds_counted([arguments, keywords]):
            try:
                result = function(*_with_counted(context, function, name, arguments), **keywords)
            except ValueError as error:  # its first argument may have been a size
                if type(error) is not ValueError:
                    raise
    if holds_float(result):
        raise Refusal("it gives floats, which would not be counted")
    if is_real and np.dtype(dtype).kind == "c":
        return _astype(context, as_array(context, result), dtype)
    return _adopted(context, result)


class Indexed:
    """np.r_ and its kin, whose subscript is a call."""

    def __init__(self, context: Context, maker: Value) -> None:
        self._context, self._maker = context, maker

    def __getitem__(self, key: object) -> object:
        parts = key if isinstance(key, tuple) else (key,)
        if any(isinstance(x, slice) and holds_counted([x.start, x.stop, x.step]) for x in parts):
            raise refusal("a slice of real numbers makes no grid on the machine. Write np.linspace "
                          "or np.arange, and np.meshgrid")
        return _adopted(self._context, self._maker[key])


def _converted(context: Context, kind: Value, x: object = 0) -> object:
    """np.float64(x) and its kin."""
    if not holds_counted(x) and not is_inexact(np.dtype(kind)):
        return kind(x)
    return _astype(context, as_array(context, x), kind)


def callee(context: Context, function: object, module: str) -> Function | None:
    """None for what is treated as any other library's."""
    name, owner = getattr(function, "__name__", ""), getattr(function, "__self__", None)
    if isinstance(function, np.vectorize):
        return partial(_vectorized, context, function)
    if name in READERS:
        return None
    if module == "smale17._lift.kernels":
        return libraries.lifted(function)
    if module.startswith("scipy.sparse") and name in sparse.MAKERS:
        return partial(sparse.made, context, function)
    if name in SCIPY and function is getattr(sys.modules.get("scipy.linalg"), name, None):
        return partial(_in_dtype, context, partial(getattr(scipy_linalg, name), context.core))
    if module.startswith("scipy.linalg") and name in ("circulant", "hankel", "toeplitz"):
        return partial(_call, context, function, name)  # These only move entries, by their strides.
    if isinstance(owner, (np.ndarray, np.generic)):
        if name in ("astype", "round"):
            return partial(OWN[name], context, np.asanyarray(owner))
        if name == "item" and isinstance(owner, Array):  # this and the next give Python's floats
            return lambda *place: context.core.converted(array.bare(owner).item(*place))
        if name == "tolist" and isinstance(owner, Array):
            return lambda: array.each(context.core.converted, owner).tolist()
        if name in ("mean", "std", "var", "sum", "prod", "cumsum", "cumprod", "dot", "trace"):
            return partial(_call, context, getattr(np, name), name, owner)
        return partial(_method, function)
    if isinstance(function, type) and issubclass(function, np.generic) and (
            issubclass(function, np.number) or module == "ml_dtypes"):
        return partial(_converted, context, function)
    if function is getattr(np, name, None):
        if name in MAKERS:
            return partial(_make, context, name)
        if name in OWN:
            return partial(OWN[name], context)
    # These have floats of their own, and do not ask the machine.
    if module.startswith(("numpy.ma.", "numpy.testing")) and name != "isMaskedArray" or name in (
            "asmatrix", "matrix"):
        return None
    has_rule = isinstance(function, np.poly1d) or function in functions.SUPPORTED
    if not has_rule and (lifted := libraries.lifted(function)):
        return lifted if name == "matrix_rank" else partial(unless_whole, function, lifted)
    return None if module.startswith("scipy") else partial(_call, context, function, name)


def in_place_of(context: Context, function: Value) -> Function | None:
    """For a function of NumPy that is in no table of `_numpy`."""
    is_own = function.__name__ in OWN and function is getattr(np, function.__name__)
    return partial(OWN[function.__name__], context) if is_own else libraries.lifted(function)


def _method(function: Function, /, *arguments: object, **keywords: object) -> object:
    result = function(*arguments, **keywords)
    if isinstance(result, np.ndarray) and is_inexact(result.dtype):
        raise Refusal("it gives floats, which would not be counted")
    return result
