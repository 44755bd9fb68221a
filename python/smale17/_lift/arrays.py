"""NumPy and SciPy in lifted code. Nothing imports this before one of them is met."""
from __future__ import annotations

import math
import sys
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._core import Real
from .._numpy import array, functions, scipy_linalg
from .._numpy.array import Array
from . import arithmetic, calls, scalars, text
from .arithmetic import OPERATORS
from .users import refusal
from .values import COUNTED, SETTLED, Loader, holds_counted, holds_float, is_float

if TYPE_CHECKING:
    from .state import State

Function = Callable[..., Any]
SETTLED.add(Array)

# The place of dtype among the arguments of each maker. Their floats are constants.
MAKERS = {**dict.fromkeys("""array asanyarray asarray ascontiguousarray asfarray asfortranarray
    empty empty_like fromiter identity ndarray ones ones_like zeros zeros_like""".split(), 1),
          "full": 2, "full_like": 2, "eye": 3, "tri": 3}
READERS = {"frombuffer", "fromfile", "fromstring", "genfromtxt", "load", "loadtxt"}
# Their first argument is a list of arrays, which may differ in shape.
JOINERS = {"column_stack", "concatenate", "dstack", "hstack", "multi_dot", "row_stack", "stack",
           "vstack", "lexsort", "block"}
# These would compute with floats of integers, though their results show none.
HIDE_FLOATS = {"allclose", "isclose", "matrix_rank", "poly1d"}
SCIPY = {"cho_factor", "cho_solve", "cholesky", "lu", "lu_factor", "lu_solve", "solve",
         "solve_triangular"}


def _counted(state: State, values: Any, input: bool = False) -> Any:
    def load(x: Any) -> Any:
        return state.core.load(x, input) if is_float(x) else state.core.constant(x)

    return array.loaded(state.core, values, load)


def loaded(state: State, x: Any) -> Any:
    """An array from outside."""
    if isinstance(x, Array) or x.dtype.kind not in "fcOV":
        return x
    if x.dtype.kind == "V" or type(x) not in (np.ndarray, np.memmap):
        raise refusal(f"the machine has no {type(x).__name__} of {x.dtype}. Give a plain array")
    if x.dtype == object and not any(map(_is_real, x.flat)):
        return x
    if x.dtype != object:
        state.note_dtype(x.dtype)
        return _counted(state, x, input=True)
    return _counted(state, array.each(Loader(state, fractions=True), x))


def _is_real(x: Any) -> bool:
    return is_float(x) or type(x) in COUNTED


def _adopted(state: State, x: Any) -> Any:
    """A plain array of objects that holds counted numbers becomes a counted one."""
    if type(x) is not np.ndarray or x.dtype != object or not any(map(_is_real, x.flat)):
        return x
    if all(type(entry) in COUNTED for entry in x.flat):
        return array.wrapped(state.core, x)
    return _counted(state, x)


def as_array(state: State, x: Any) -> Any:
    return _adopted(state, np.asanyarray(x))


def dtype_of(a: Any) -> Any:
    """Code that asks is told what it would have without the machine."""
    return np.dtype(complex if array.is_complex(a) else float) if isinstance(a, Array) else a.dtype


def entrywise(state: State, function: Function, operands: Any) -> Any:
    result = np.frompyfunc(partial(function, state), len(operands), 1)(*map(array.bare, operands))
    is_scalar = not isinstance(result, np.ndarray)
    return state.core.constant(result) if is_scalar else _counted(state, result)


def _as_kind(state: State, a: Any, dtype: Any) -> Any:
    """A new array of that kind of number."""
    if dtype.kind in "fc":
        state.note_dtype(dtype)
        if a.dtype.kind in "US":
            return entrywise(state, scalars.real, [a])
        a = _counted(state, array.bare(a))
        if dtype.kind == "c":
            return array.wrapped(state.core, array.as_complex(state.core, a))
        return a.real.copy() if array.is_complex(a) else a
    if dtype.kind in "iu" and isinstance(a, Array):
        return array.each(partial(arithmetic.trunc, state), a).astype(dtype)
    return text.shown(a).astype(dtype) if dtype.kind in "US" else a.astype(dtype)


def _astype(state: State, a: Any, dtype: Any, *order: Any, copy: bool = True, **rest: Any) -> Any:
    if not copy and np.dtype(dtype) == dtype_of(a):
        return a
    new = _as_kind(state, a, np.dtype(dtype))
    return new if new.ndim else new[()]


def _make(state: State, name: str, /, *given: Any, **keywords: Any) -> Any:
    arguments, place = list(given), MAKERS[name]
    dtype = arguments[place] if place < len(arguments) else keywords.get("dtype")
    if name == "asfarray":
        name, dtype = "asarray", dtype or float
    if name == "empty_like" and "prototype" in keywords:
        arguments.insert(0, keywords.pop("prototype"))
    name = "zeros" if name == "ndarray" else name.replace("empty", "zeros")
    if name.endswith("_like") and arguments:  # only the shape and the kind of the model matter
        model = as_array(state, arguments[0])
        dtype = dtype_of(model) if dtype is None else dtype
        arguments[0] = np.empty(model.shape, dtype=bool)
    is_real = dtype is not None and np.dtype(dtype).kind in "fc"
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
            made = array.each(partial(scalars.real, state), made)
    made = _adopted(state, made)
    if dtype is None:
        return _counted(state, made) if made.dtype.kind in "fc" else made
    if np.dtype(dtype) == dtype_of(made):  # asarray must not copy
        return made
    return _as_kind(state, made, np.dtype(dtype))


def _arange(state: State, start: Any, stop: Any = None, step: Any = 1, dtype: Any = None) -> Any:
    if stop is None:
        start, stop = 0, start
    if not holds_counted([start, stop, step]):
        points = np.arange(start, stop, step)
    else:
        first, last, stride = (state.exact.get(id(x), x) for x in (start, stop, step))
        if holds_counted([first, last, stride]):
            count = arithmetic.ceil(state, state.constant(stop - start) / step)
        else:  # so that the length of arange(0, 1, 0.1) does not depend on a rounding
            count = math.ceil((last - first) / Fraction(stride))
        points = array.counted(state.core, start + np.arange(count) * step)
    return points if dtype is None else _as_kind(state, points, np.dtype(dtype))


def _linspace(state: State, *arguments: Any, dtype: Any = None, **keywords: Any) -> Any:
    points = functions.linspace(state.core, *arguments, **keywords)
    return points if dtype is None else _as_kind(state, points, np.dtype(dtype))


def _round(state: State, a: Any, decimals: int = 0) -> Any:
    def one(state: State, x: Any) -> Any:
        if type(x) is not Real:
            return state.core.pair(one(state, x.real), one(state, x.imag))
        if decimals <= 0:
            return arithmetic.rounded(state, x, decimals)
        return _core.call("rint", x * 10**decimals) / 10**decimals

    return entrywise(state, one, [a]) if holds_counted(a) else np.round(a, decimals)


def _vectorized(state: State, made: Any, /, *arguments: Any, **keywords: Any) -> Any:
    """NumPy's would call the function once more, to find a dtype."""
    if made.signature or made.excluded:
        raise refusal("np.vectorize is lifted only without signature= and excluded=")
    function = partial(calls.callee(state, made.pyfunc), **keywords)
    result = np.frompyfunc(function, len(arguments), 1)(*map(array.bare, arguments))
    if isinstance(result, np.ndarray) and result.size and isinstance(result.flat[0], tuple):
        return tuple(as_array(state, np.array([x[k] for x in result.flat]).reshape(result.shape))
                     for k in range(len(result.flat[0])))
    result = as_array(state, result.tolist() if isinstance(result, np.ndarray) else result)
    return _astype(state, result, made.otypes[0]) if made.otypes else result[()]


def _drawn(state: State, function: Any, /, *arguments: Any, **keywords: Any) -> Any:
    """Random numbers are input. Counted parameters shift and scale the standard ones."""
    name = getattr(function, "__name__", "")
    if name in ("uniform", "normal") and holds_counted([arguments, keywords]):
        names = ("low", "high", "size") if name == "uniform" else ("loc", "scale", "size")
        given = {**dict(zip(names, (0, 1, None))), **dict(zip(names, arguments)), **keywords}
        first, second = (as_array(state, given[key])[()] for key in names[:2])
        shape = np.broadcast_shapes(np.shape(first), np.shape(second)) or None
        draws = Loader(state)(function(size=shape if given["size"] is None else given["size"]))
        return first + (second - first if name == "uniform" else second) * draws
    return Loader(state)(function(*arguments, **keywords))


def _each(function: Function) -> Function:
    return lambda state, *operands: entrywise(state, function, operands)


def _binary(ufunc: Any, name: str) -> Function:
    def run(state: State, *operands: Any, **keywords: Any) -> Any:
        if keywords or len(operands) != 2:
            return _call(state, ufunc, ufunc.__name__, *operands, **keywords)
        return OPERATORS[name](state, *(as_array(state, x) if isinstance(x, (list, tuple, range))
                                        else x for x in operands))
    return run


OWN: dict[str, Function] = {
    "arange": _arange, "linspace": _linspace, "astype": _astype,
    **dict.fromkeys(("around", "round", "round_", "rint"), _round),
    np.divide.__name__: _binary(np.divide, "truediv"), "power": _binary(np.power, "pow"),
    "floor_divide": _binary(np.floor_divide, "floordiv"), "remainder": _binary(np.mod, "mod"),
    "fix": lambda state, x: np.trunc(array.counted(state.core, x)),
    **dict.fromkeys(("deg2rad", "radians"), _each(scalars.FUNCTIONS["math.radians"])),
    **dict.fromkeys(("rad2deg", "degrees"), _each(scalars.FUNCTIONS["math.degrees"])),
    "angle": _each(scalars.FUNCTIONS["cmath.phase"]),
    "isscalar": lambda state, x: type(x) in COUNTED or np.isscalar(x),
    "result_type": lambda state, *xs: np.result_type(*(
        dtype_of(as_array(state, x)) if holds_counted(x) else x for x in xs)),
    **{name: partial(lambda name, state, *arguments, **keywords: text.printed(
        getattr(np, name), *arguments, **keywords), name)
       for name in ("array2string", "array_repr", "array_str")}}


def _prepared(state: State, x: Any) -> Any:
    """NumPy would not ask the machine about a list of counted numbers."""
    if isinstance(x, (list, tuple)) and holds_counted(x):
        try:
            entries = np.array(x, dtype=object)
        except ValueError:
            return x
        return _adopted(state, entries) if all(map(np.isscalar, (
            0 if type(entry) in COUNTED else entry for entry in entries.flat))) else x
    return _adopted(state, x)


def _with_counted(state: State, function: Any, name: str, arguments: list[Any]) -> list[Any]:
    if arguments and name in JOINERS:
        return [[array.counted(state.core, x) for x in arguments[0]], *arguments[1:]]
    count = function.nin if isinstance(function, np.ufunc) else 1
    return [*(array.counted(state.core, x) for x in arguments[:count]), *arguments[count:]]


def _call(state: State, function: Any, name: str, /, *given: Any, **keywords: Any) -> Any:
    """Where NumPy makes floats of integers, the call is made again with those counted."""
    arguments = [_prepared(state, x) for x in given]
    if name in JOINERS and given and isinstance(given[0], (list, tuple)):
        arguments[0] = given[0] if name == "block" else [_prepared(state, x) for x in given[0]]
    keywords = {key: x if key == "out" else _prepared(state, x) for key, x in keywords.items()}
    if name == "norm" and len(arguments) > 1:
        arguments[1] = state.exact.get(id(arguments[1]), arguments[1])
    if name in ("isclose", "allclose"):
        for place, key, default in ((2, "rtol", "#1e-5"), (3, "atol", "#1e-8")):
            if len(arguments) <= place:
                keywords.setdefault(key, state.literal(default))
    dtype = keywords.get("dtype")
    is_real = dtype is not None and np.dtype(dtype).kind in "fc"
    if is_real:
        state.note_dtype(np.dtype(keywords.pop("dtype")))
    if is_real or name in HIDE_FLOATS:
        result = function(*_with_counted(state, function, name, arguments), **keywords)
    else:
        result = function(*arguments, **keywords)
        if _has_floats(result) and not holds_counted([arguments, keywords]):
            try:
                result = function(*_with_counted(state, function, name, arguments), **keywords)
            except ValueError as error:  # its first argument may have been a size
                if type(error) is not ValueError:
                    raise
    if _has_floats(result):
        raise TypeError("it gives floats, which would not be counted")
    if is_real and np.dtype(dtype).kind == "c":
        return _astype(state, as_array(state, result), dtype)
    return _adopted(state, result)


def _has_floats(result: Any) -> bool:
    if isinstance(result, np.poly1d):
        return _has_floats(result.coeffs)
    if isinstance(result, (list, tuple)):
        return any(map(_has_floats, result))
    if isinstance(result, np.ndarray) and result.dtype != object:
        return result.dtype.kind in "fc"
    return holds_float(result)


class Indexed:
    """np.r_ and its kin, whose subscript is a call."""

    def __init__(self, state: State, maker: Any) -> None:
        self._state, self._maker = state, maker

    def __getitem__(self, key: Any) -> Any:
        parts = key if isinstance(key, tuple) else (key,)
        if any(isinstance(x, slice) and holds_counted([x.start, x.stop, x.step]) for x in parts):
            raise refusal("a slice of real numbers makes no grid on the machine. Write np.linspace "
                          "or np.arange, and np.meshgrid")
        return _adopted(self._state, self._maker[key])


def _converted(state: State, kind: Any, x: Any = 0) -> Any:
    """np.float64(x) and its kin."""
    if not holds_counted(x) and np.dtype(kind).kind not in "fc":
        return kind(x)
    return _astype(state, as_array(state, x), kind)


def callee(state: State, function: Any, module: str) -> Function:
    name, owner = getattr(function, "__name__", ""), getattr(function, "__self__", None)
    if isinstance(function, np.vectorize):
        return partial(_vectorized, state, function)
    if module.startswith("numpy.random") or name in READERS:
        return partial(_drawn, state, function)
    if module.startswith("scipy"):
        if function is not getattr(sys.modules.get("scipy.linalg"), name, None):
            return partial(calls.foreign, state, function, module)
        if name in SCIPY:
            return partial(getattr(scipy_linalg, name), state.core)
        if name in ("det", "inv", "norm"):
            return partial(_call, state, getattr(np.linalg, name), name)
        if name in ("circulant", "hankel", "toeplitz", "block_diag"):  # these only move entries
            return partial(_call, state, function, name)
        return partial(calls.foreign, state, function, module)
    if isinstance(owner, (np.ndarray, np.generic)):
        if name in ("astype", "round"):
            return partial(OWN[name], state, np.asanyarray(owner))
        if name in ("mean", "std", "var", "sum", "prod", "cumsum", "cumprod", "dot", "trace"):
            return partial(_call, state, getattr(np, name), name, owner)
        return partial(_method, function)
    if isinstance(function, type) and issubclass(function, np.number):
        return partial(_converted, state, function)
    if function is getattr(np, name, None):
        if name in MAKERS:
            return partial(_make, state, name)
        if name in OWN:
            return partial(OWN[name], state)
        if name == "fromfunction":
            return partial(functions.fromfunction, state.core)
    # These have floats of their own, and do not ask the machine.
    if module.startswith(("numpy.polynomial", "numpy.ma.", "numpy.testing")) or name in (
            "asmatrix", "matrix"):
        return partial(calls.foreign, state, function, module)
    return partial(_call, state, function, name)


def _method(function: Function, /, *arguments: Any, **keywords: Any) -> Any:
    result = function(*arguments, **keywords)
    if isinstance(result, np.ndarray) and result.dtype.kind in "fc":
        raise TypeError("it gives floats, which would not be counted")
    return result
