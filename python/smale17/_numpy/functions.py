"""NumPy's other functions on counted numbers. One that is in no table here is refused.

NumPy's own code sees only that the entries are objects. So it takes a complex array for a real
one, fills with plain zeros, and makes constants of 53 bits. Each table says what is left to do.
"""
from __future__ import annotations

import inspect
import math
import numbers
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from .._core import Machine
from .._errors import InputError
from . import fft, linalg, refusals
from .array import COUNTED, bare, counted, each, is_complex, machine_in, settle

Function = Callable[..., Any]


def _found(name: str) -> Any:
    """None if this version of NumPy does not have it."""
    found: Any = np
    for part in name.split("."):
        found = getattr(found, part, None)
    return found


def _table(names: str) -> set[Function]:
    return set(map(_found, names.split())) - {None}


# These give numbers, and the plain ones among them are loaded.
NUMBERS = _table("""amax amin append array_split atleast_1d atleast_2d atleast_3d average block
    broadcast_arrays broadcast_to choose clip column_stack compress concatenate convolve copy cross
    cumprod cumproduct cumsum cumulative_prod cumulative_sum delete diag diagflat diagonal diff
    dsplit dstack ediff1d einsum expand_dims extract flip fliplr flipud hsplit hstack imag inner
    insert kron matrix_transpose max mean median meshgrid min moveaxis msort nan_to_num nancumprod
    nancumsum nanmax nanmean nanmin nanpercentile nanprod nanquantile nansum outer partition
    percentile piecewise poly polyadd polyder polyint polymul polysub polyval prod product ptp
    quantile ravel real repeat reshape resize roll rollaxis rot90 row_stack select setdiff1d
    setxor1d sort split squeeze stack std sum swapaxes take take_along_axis tensordot tile trace
    transpose trapezoid trapz tril trim_zeros triu union1d unique_values unstack vander var vdot
    vsplit vstack fft.fftshift fft.ifftshift linalg.cross linalg.diagonal linalg.matmul
    linalg.matrix_norm linalg.matrix_power linalg.matrix_transpose linalg.multi_dot linalg.outer
    linalg.tensordot linalg.trace linalg.vecdot linalg.vector_norm emath.sqrt
    lib.stride_tricks.sliding_window_view""")
# These give indices, shapes, truth or text, perhaps beside numbers.
OTHERS = _table("""all alltrue any apply_along_axis apply_over_axes argmax argmin argpartition
    argsort argwhere array2string array_equal array_equiv array_repr array_str astype can_cast
    count_nonzero diag_indices_from digitize einsum_path flatnonzero histogram histogram2d
    histogram_bin_edges histogramdd in1d intersect1d isin isneginf isposinf isreal ix_ lexsort
    may_share_memory min_scalar_type nanargmax nanargmin ndim nonzero result_type searchsorted shape
    shares_memory size sometrue tril_indices_from triu_indices_from unique unique_all unique_counts
    unique_inverse""")
# These come here for like=.
MAKERS = _table("""arange array asanyarray asarray ascontiguousarray asfortranarray empty eye
    frombuffer fromfile fromiter fromstring full genfromtxt identity loadtxt ones require tri
    zeros""")
# These write into their first argument. The place and the name of what they write:
WRITERS = {_found(name): place for name, place in {
    "copyto": (1, "src"), "fill_diagonal": (1, "val"), "place": (2, "vals"), "put": (2, "v"),
    "put_along_axis": (2, "values"), "putmask": (2, "values")}.items()}
# NumPy's code for these needs plain views. That for NaN writes an infinity under a mask, which an
# Array refuses even if the mask is empty.
ON_PLAIN_VIEWS = _table("nanargmax nanargmin nanmax nanmin result_type")
# NumPy computes with these plain arguments among themselves. As fractions they lose nothing.
KEPT_EXACT = {function: names.split() for functions, names in (
    ("average", "weights"), ("percentile quantile nanpercentile nanquantile", "q"),
    ("trapezoid trapz", "x dx")) for function in _table(functions)}
OF_PERCENT: dict[Function, Function] = {np.percentile: np.quantile,
                                        np.nanpercentile: np.nanquantile}


def _numpys(function: Function, *arguments: Any, **keywords: Any) -> Any:
    """Runs NumPy's own code."""
    return np.empty(0).__array_function__(function, (np.ndarray,), arguments, keywords)


def _with_fractions(function: Function, arguments: Any, keywords: Any) -> Any:
    def exactly(x: Any) -> Any:
        return Fraction(x) if isinstance(x, float) or function in OF_PERCENT else x

    call = inspect.signature(function).bind(*arguments, **keywords)
    for name in KEPT_EXACT[function]:
        if np.asarray(call.arguments.get(name)).dtype.kind in "iuf":
            call.arguments[name] = each(exactly, call.arguments[name])[()]
    if function in OF_PERCENT:
        function, call.arguments["q"] = OF_PERCENT[function], call.arguments["q"] / 100
    if np.ndim(call.arguments.get("q", ())) == 0 and call.arguments.get("out") is None:
        call.arguments["q"] = np.array([call.arguments["q"]])  # NumPy 2 asks one number for a dtype
        return _numpys(function, *call.args, **call.kwargs)[0]
    return _numpys(function, *call.args, **call.kwargs)


def _made(machine: Machine, function: Function, arguments: Any, keywords: Any) -> Any:
    """For like=. A dtype of integers or of truth values gives a plain array, as for indices."""
    given = (x for x in (keywords.get("dtype"), *arguments) if isinstance(x, (type, np.dtype)))
    dtype = np.dtype(next(given, keywords.get("dtype") or object))
    if dtype.kind in "fc" and machine_in([*arguments, *keywords.values()], trusting=True):
        keywords["dtype"] = object
    if function is np.empty:
        function = np.zeros
    made = function(*arguments, **keywords)
    if dtype.kind not in "Ofc":
        return made
    made = counted(machine, made)
    return counted(machine, linalg.as_complex(machine, made)) if dtype.kind == "c" else made


def fromfunction(machine: Machine, function: Function, shape: Any, *, dtype: Any = float,
                 **keywords: Any) -> Any:
    """The function gets counted indices, so that what it computes is counted."""
    indices = np.indices(shape, dtype=dtype)
    indices = counted(machine, indices) if indices.dtype.kind == "f" else indices
    return counted(machine, function(*indices, **keywords))


def _filled(value: int) -> Function:
    def like(machine: Machine, a: Any = None, *arguments: Any, **keywords: Any) -> Any:
        return full_like(machine, keywords.pop("prototype", a), value, *arguments, **keywords)
    return like


def full_like(machine: Machine, a: Any, fill_value: Any, *arguments: Any, **keywords: Any) -> Any:
    """A dtype asks for a plain array."""
    made = np.empty_like(bare(a), *arguments, **keywords)
    if made.dtype == object:
        fill_value = counted(machine, fill_value)
    made[...] = fill_value
    return counted(machine, made) if made.dtype == object else made


def dot(machine: Machine, a: Any, b: Any, out: Any = None) -> Any:
    if out is None and linalg.are_matrices(bare(a), bare(b)):
        return linalg.product(machine, bare(a), bare(b))
    return _numpys(np.dot, bare(a), bare(b), out)


def correlate(machine: Machine, a: Any, v: Any, *arguments: Any, **keywords: Any) -> Any:
    v = np.conjugate(counted(machine, v)) if is_complex(v) else v
    return _numpys(np.correlate, a, v, *arguments, **keywords)


def pad(machine: Machine, array: Any, pad_width: Any, mode: Any = "constant",
        **keywords: Any) -> Any:
    return _numpys(np.pad, array, pad_width, "constant" if mode == "empty" else mode, **keywords)


def linspace(machine: Machine, start: Any, stop: Any, num: int = 50, endpoint: bool = True,
             retstep: bool = False, dtype: Any = None, axis: int = 0, device: Any = None) -> Any:
    """Where two ends agree, NumPy's would make floats of k/(num − 1)."""
    if operator.index(num) < 0:
        raise ValueError(f"np.linspace: {num} is no number of points")
    start, stop = counted(machine, start), counted(machine, stop)
    step = (stop - start) / max(num - 1 if endpoint else num, 1)
    points = np.multiply.outer(np.arange(num), step) + start
    if endpoint and num > 1:
        points[-1] = stop
    points = np.moveaxis(points, 0, axis).astype(dtype or object)
    return (points, step) if retstep else points


def where(machine: Machine, condition: Any, *choices: Any) -> Any:
    return _adopted(machine, _numpys(np.where, condition, *choices), bool(choices))


def isclose(machine: Machine, a: Any, b: Any, rtol: Any = 1e-5, atol: Any = 1e-8,
            equal_nan: bool = False) -> Any:
    if isinstance(b, float) and not math.isfinite(b):
        return np.zeros(np.shape(a), dtype=bool)[()]
    b = counted(machine, b)
    rtol, atol = (counted(machine, each(machine.load, x)) for x in (rtol, atol))
    return np.less_equal(abs(np.subtract(a, b)), atol + rtol * abs(b))


def real_if_close(machine: Machine, a: Any, tol: Any = 100) -> Any:
    if is_complex(a):
        raise refusals.unsupported("np.real_if_close")
    return a


def nanmedian(machine: Machine, a: Any, axis: Any = None, *arguments: Any, **keywords: Any) -> Any:
    """Along an axis NumPy's would go through its masked arrays, which know only floats."""
    return _numpys(np.nanmedian if axis is None else np.median, a, axis, *arguments, **keywords)


def _without_nan(function: Function, plain: Function) -> Function:
    """NumPy's would square a complex entry without its conjugate."""
    def spread(machine: Machine, a: Any, *arguments: Any, **keywords: Any) -> Any:
        return _numpys(plain if is_complex(a) else function, a, *arguments, **keywords)
    return spread


# Ours, which take the machine first. Plain numbers in what the first kind gives are loaded.
OWN_NUMBERS: dict[Function, Function] = {
    np.dot: dot, np.correlate: correlate, np.pad: pad, np.fft.fft: fft.fft, np.fft.ifft: fft.ifft,
    np.linspace: linspace, np.nanmedian: nanmedian, np.real_if_close: real_if_close,
    np.nanvar: _without_nan(np.nanvar, np.var), np.nanstd: _without_nan(np.nanstd, np.std),
    np.linalg.solve: linalg.solve, np.linalg.inv: linalg.inv, np.linalg.det: linalg.det,
    np.linalg.qr: linalg.qr, np.linalg.cholesky: linalg.cholesky, np.linalg.norm: linalg.norm}
OWN_OTHERS: dict[Function, Function] = {
    np.zeros_like: _filled(0), np.empty_like: _filled(0),
    np.ones_like: _filled(1), np.full_like: full_like, np.isclose: isclose,
    np.allclose: lambda *arguments, **keywords: bool(np.all(isclose(*arguments, **keywords))),
    np.where: where, np.fromfunction: fromfunction,
    np.iscomplex: lambda machine, x: np.not_equal(x.imag, 0),
    np.iscomplexobj: lambda machine, x: is_complex(x),
    np.isrealobj: lambda machine, x: not is_complex(x)}


def _adopted(machine: Machine, result: Any, all_numbers: bool) -> Any:
    """Unless it holds only numbers, an array is counted if one of its entries is."""
    if isinstance(result, (list, tuple)):
        parts = [_adopted(machine, part, all_numbers) for part in result]
        return getattr(result, "_make", type(result))(parts)
    if isinstance(result, np.ndarray):
        if all_numbers:
            wanted = result.dtype.kind in "Oiufc"
        else:
            wanted = result.dtype == object and (
                not result.size or machine_in([bare(result)], trusting=True) is not None)
        return counted(machine, result) if wanted else bare(result)
    if all_numbers and isinstance(result, numbers.Number):
        return counted(machine, result)
    return result


def _run(machine: Machine, function: Function, arguments: Any, keywords: Any) -> Any:
    if function in MAKERS:
        return _made(machine, function, arguments, dict(keywords))
    if function in OWN_OTHERS:
        return OWN_OTHERS[function](machine, *arguments, **keywords)
    if function in WRITERS:
        arguments, keywords, (place, name) = list(arguments), dict(keywords), WRITERS[function]
        where, key = (arguments, place) if place < len(arguments) else (keywords, name)
        where[key] = counted(machine, where[key])
        return _numpys(function, *arguments, **keywords)

    if function in OWN_NUMBERS:
        result = OWN_NUMBERS[function](machine, *arguments, **keywords)
    elif function in KEPT_EXACT:
        result = _with_fractions(function, arguments, keywords)
    elif function in ON_PLAIN_VIEWS:
        result = _numpys(function, *map(bare, arguments), **keywords)
    else:
        result = _numpys(function, *arguments, **keywords)
    out = keywords.get("out")
    if out is not None and result is out:
        settle(machine, out)
        return out
    return _adopted(machine, result, function not in OTHERS)


SUPPORTED = {*NUMBERS, *OTHERS, *MAKERS, *WRITERS, *OWN_NUMBERS, *OWN_OTHERS}


def call(asked: Any, function: Function, types: Any, arguments: Any, keywords: Any) -> Any:
    """__array_function__ of `asked`."""
    if not all(issubclass(kind, (np.ndarray, *COUNTED)) for kind in types):
        return NotImplemented
    machine = machine_in([asked, arguments, list(keywords.values())])
    if machine is None:
        if function in MAKERS or function is np.fromfunction:
            return function(*arguments, **keywords)
        return _numpys(function, *arguments, **keywords)
    label = f"{function.__module__}.{function.__name__}".replace("numpy", "np", 1)
    if function not in SUPPORTED:
        raise refusals.unsupported(label)
    try:
        return _run(machine, function, arguments, keywords)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None
    except (TypeError, AttributeError) as error:
        if str(error).startswith(label):
            raise
        raise refusals.failed(label, error) from error
