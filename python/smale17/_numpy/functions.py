"""NumPy's other functions on counted numbers. One that is in no table here is lifted, if it can be.

NumPy's own code sees only that the entries are objects. So it takes a complex array for a real
one, fills with plain zeros, and makes constants of 53 bits. Each table says what is left to do.
"""
from __future__ import annotations

import inspect
import numbers
import operator
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any

import numpy as np

from .._core import Machine
from .._machine import plugs
from .._machine.errors import InputError
from . import dtypes, exact, fft, least_squares, linalg, products, refusals, spectra
from .array import (COUNTED, Array, as_complex, bare, computed, converted, counted, if_number,
                    is_complex, machine_in, need_order, needs_dtype, numpys, plain_view)
from .ufuncs import NUMPY_1
from .writing import kept_complex, written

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
NUMBERS = _table("""amax amin append array_split atleast_1d atleast_2d atleast_3d block
    broadcast_arrays broadcast_to choose clip column_stack compress concatenate convolve copy cross
    cumprod cumproduct cumsum cumulative_prod cumulative_sum delete diag diagflat diagonal diff
    dsplit dstack ediff1d expand_dims extract flip fliplr flipud hsplit hstack imag insert kron
    matrix_transpose max mean median meshgrid min moveaxis msort nan_to_num nancumprod nancumsum
    nanmax nanmean nanmin nanprod nansum partition piecewise poly polyadd polyder polyint
    polymul polysub polyval prod product ptp ravel real repeat reshape resize roll rollaxis rot90
    row_stack select setdiff1d setxor1d sort split squeeze stack std sum swapaxes take
    take_along_axis tile trace transpose tril trim_zeros triu union1d unique_values unstack vander
    var vsplit vstack fft.fftshift fft.ifftshift linalg.cross linalg.diagonal linalg.matmul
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
# Array refuses even if the mask is empty. polyval would start from a complex zero, and pay for it.
ON_PLAIN_VIEWS = _table("nanargmax nanargmin nanmax nanmin polyval result_type")
# These may fill all of their result with plain numbers, and it is complex if an argument is.
STAY_COMPLEX = _table("""choose ediff1d piecewise polymul select trace trapezoid trapz tril triu
    vander where linalg.cholesky linalg.det linalg.qr linalg.trace""")
# These have no one dtype. They call the user's code, or keep their arguments apart.
OF_SEVERAL_DTYPES = {*MAKERS, *WRITERS, *_table("""apply_along_axis apply_over_axes astype
    atleast_1d atleast_2d atleast_3d broadcast_arrays can_cast fromfunction lexsort may_share_memory
    meshgrid piecewise result_type shares_memory""")}
# In these the dtype follows the first argument alone.
OF_FIRST_DTYPE = _table("""empty_like full_like insert nanpercentile nanquantile ones_like pad
    percentile quantile zeros_like""")
# In these the integers of the first so many arguments are numbers too, and no indices or sizes.
NUMBER_PLACES = {**dict.fromkeys(_table("""append convolve correlate cross dot inner kron outer
    tensordot vdot linalg.lstsq linalg.solve"""), 2), np.clip: 3, np.where: 3,
                 **dict.fromkeys(_table("column_stack concatenate dstack hstack stack vstack"), 1)}
# The place of dtype among the arguments of a maker, where it is not the second.
DTYPE_PLACES: dict[Function, int] = {np.arange: 3, np.eye: 3, np.full: 2, np.tri: 3}


def _made(machine: Machine, function: Function, arguments: Any, keywords: Any) -> Any:
    """For like=. A dtype of integers or of truth values gives a plain array, as for indices."""
    arguments, place = list(arguments), DTYPE_PLACES.get(function, 1)
    where, key = (arguments, place) if place < len(arguments) else (keywords, "dtype")
    given = arguments[place] if where is arguments else keywords.get("dtype")
    dtype = np.dtype(object if given is None else given)
    if dtype.kind in "fc" and machine_in([*arguments, *keywords.values()], trusting=True):
        where[key] = object
    if function is np.empty:
        function = np.zeros
    made = function(*arguments, **keywords)
    if dtype.kind not in "Ofc":
        return made
    made = counted(machine, made)
    return counted(machine, as_complex(machine, made)) if dtype.kind == "c" else made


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
    if made.dtype != object:
        made[...] = fill_value
        return made
    made[...] = counted(machine, fill_value)
    return counted(machine, as_complex(machine, made) if is_complex(a) else made)


def pad(machine: Machine, array: Any, pad_width: Any, mode: Any = "constant",
        **keywords: Any) -> Any:
    if mode == "linear_ramp" and np.ndim(array) > 1:
        return _ramped(machine, counted(machine, array), pad_width, **keywords)
    return numpys(np.pad, array, pad_width, "constant" if mode == "empty" else mode, **keywords)


def _ramped(machine: Machine, a: Any, widths: Any, end_values: Any = 0) -> Any:
    """If one ramp is level, NumPy's would make all of them from floats of k/width."""
    widths, ends = (np.broadcast_to(x, (a.ndim, 2))
                    for x in (widths, plain_view(machine, end_values)))
    for axis in range(a.ndim):
        a = np.moveaxis(a, axis, 0)
        before, after = (linspace(machine, end, edge, width, endpoint=False) if width else a[:0]
                         for end, edge, width in zip(ends[axis], a[[0, -1]], widths[axis]))
        a = np.moveaxis(np.concatenate([before, a, after[::-1]]), 0, axis)
    return a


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
    return _adopted(machine, numpys(np.where, condition, *choices), bool(choices))


def isclose(machine: Machine, a: Any, b: Any, rtol: Any = 1e-5, atol: Any = 1e-8,
            equal_nan: bool = False) -> Any:
    a, b, rtol, atol = (counted(machine, x) for x in (a, b, rtol, atol))
    if not np.all(finite := np.isfinite(a) & np.isfinite(b)):
        near = isclose(machine, np.where(finite, a, 0), np.where(finite, b, 0), rtol, atol)
        return np.where(finite, near, (a == b) | (equal_nan & np.isnan(a) & np.isnan(b)))[()]
    return np.less_equal(abs(np.subtract(a, b)), atol + rtol * abs(b))


def nanmedian(machine: Machine, a: Any, axis: Any = None, *arguments: Any, **keywords: Any) -> Any:
    """Along an axis NumPy's would go through its masked arrays, which know only floats."""
    return numpys(np.nanmedian if axis is None else np.median, a, axis, *arguments, **keywords)


def _without_nan(function: Function, plain: Function) -> Function:
    """NumPy's would square a complex entry without its conjugate."""
    def spread(machine: Machine, a: Any, *arguments: Any, **keywords: Any) -> Any:
        return numpys(plain if is_complex(a) else function, a, *arguments, **keywords)
    return spread


# Ours, which take the machine first. Plain numbers in what the first kind gives are loaded.
OWN_NUMBERS: dict[Function, Function] = {
    **{f: exact.with_fractions(f, "x", "dx") for f in _table("trapezoid trapz")},
    **{f: exact.quantile(f) for f in _table("nanpercentile nanquantile percentile quantile")},
    np.average: exact.with_fractions(np.average, "weights"),
    np.dot: products.dot, np.inner: products.inner, np.vdot: products.vdot,
    np.outer: products.outer, np.tensordot: products.tensordot, np.einsum: products.einsum,
    np.linalg.eig: spectra.eig, np.linalg.eigvals: spectra.eigvals, np.linalg.svd: spectra.svd,
    np.linalg.eigh: spectra.eigh, np.linalg.eigvalsh: spectra.eigvalsh,
    np.correlate: products.correlate, np.pad: pad,
    np.fft.fft: fft.fourier, np.fft.ifft: partial(fft.fourier, inverse=True),
    np.linspace: linspace, np.nanmedian: nanmedian,
    np.nanvar: _without_nan(np.nanvar, np.var), np.nanstd: _without_nan(np.nanstd, np.std),
    np.linalg.solve: linalg.solve, np.linalg.inv: linalg.inv, np.linalg.det: linalg.det,
    np.linalg.qr: linalg.qr, np.linalg.cholesky: linalg.cholesky, np.linalg.norm: linalg.norm}
OWN_OTHERS: dict[Function, Function] = {
    np.zeros_like: _filled(0), np.empty_like: _filled(0),
    np.ones_like: _filled(1), np.full_like: full_like, np.isclose: isclose,
    np.allclose: lambda *arguments, **keywords: bool(np.all(isclose(*arguments, **keywords))),
    np.where: where, np.fromfunction: fromfunction, np.linalg.lstsq: least_squares.lstsq,
    np.iscomplex: lambda machine, x: np.not_equal(x.imag, 0),
    np.iscomplexobj: lambda machine, x: is_complex(x),
    np.isrealobj: lambda machine, x: not is_complex(x)}


def _adopted(machine: Machine, result: Any, all_numbers: bool) -> Any:
    """Unless it holds only numbers, an array is counted if one of its entries is."""
    if isinstance(result, (list, tuple)):
        parts = [_adopted(machine, part, all_numbers) for part in result]
        return getattr(result, "_make", type(result))(parts)
    if all_numbers and isinstance(result, np.ndarray):
        return counted(machine, result) if result.dtype.kind in "Oiufc" else bare(result)
    if isinstance(result, np.ndarray):
        wanted = result.dtype == object and (
            not result.size or machine_in([bare(result)], trusting=True) is not None)
        return counted(machine, result, if_number) if wanted else bare(result)
    if all_numbers and isinstance(result, numbers.Number):
        return counted(machine, result)
    return result


def _computed(machine: Machine, function: Function, arguments: Any, keywords: Any) -> Any:
    if function in OWN_NUMBERS:
        return OWN_NUMBERS[function](machine, *arguments, **keywords)
    if function in (np.lexsort, np.searchsorted):  # The others call a method of an Array.
        need_order(*arguments, *keywords.values())
    if function in ON_PLAIN_VIEWS:
        arguments = map(bare, arguments)
        keywords = {key: x if key == "out" else bare(x) for key, x in keywords.items()}
    return numpys(function, *arguments, **keywords)


def _run(machine: Machine, function: Function, arguments: Any, keywords: Any) -> Any:
    if function in MAKERS:
        return _made(machine, function, arguments, dict(keywords))
    if function in OWN_OTHERS:
        return OWN_OTHERS[function](machine, *arguments, **keywords)
    if function in WRITERS:
        arguments, keywords, (place, name) = list(arguments), dict(keywords), WRITERS[function]
        where, key = (arguments, place) if place < len(arguments) else (keywords, name)
        where[key] = counted(machine, where[key])
        target = arguments[0] if arguments else next(
            keywords[key] for key in ("a", "arr", "dst") if key in keywords)
        with written(machine, target):
            return numpys(function, *arguments, **keywords)

    out = keywords.get("out")
    with written(machine, out):
        result = _computed(machine, function, arguments, keywords)
    if out is not None and result is out:
        return out
    adopted = _adopted(machine, result, function not in OTHERS)
    if isinstance(result, Array) and adopted is not result and any(result is x for x in arguments):
        result[...] = adopted  # it was `out`, given by its place
        return result
    return adopted


SUPPORTED = {*NUMBERS, *OTHERS, *MAKERS, *WRITERS, *OWN_NUMBERS, *OWN_OTHERS}


@lru_cache(maxsize=None)
def _place_of_out(function: Function) -> int:
    if function in (np.dot, np.concatenate):  # NumPy 1 has no signature of these
        return 2
    with suppress(ValueError):
        return list(inspect.signature(function).parameters).index("out")
    return sys.maxsize


def _in_its_dtype(machine: Machine, function: Function, arguments: Any, keywords: Any) -> Any:
    """`out` has no say in the dtype, and is not converted."""
    place, count = _place_of_out(function), NUMBER_PLACES.get(function, 0)
    inputs = (*arguments[:place], *(x for key, x in keywords.items() if key != "out"))
    makes_arrays = count and function not in (np.clip, np.where)
    operands = [[x] if makes_arrays else x for k, x in enumerate(inputs)
                if k < count or machine_in([x])]
    dtype = dtypes.common(operands[function is np.where:1 if function in OF_FIRST_DTYPE else None])
    if NUMPY_1 and function in (np.fft.fft, np.fft.ifft):
        dtype = dtypes.FLOAT64
    steps = dtypes.FLOAT32 if function is np.mean and dtype == dtypes.FLOAT16 else dtype
    result = computed(machine, steps, lambda *given, **named: _run(
        machine, function, (*given, *arguments[place:]), named), *arguments[:place], **keywords)
    is_out = any(result is x for x in (keywords.get("out"), *arguments[place:]))
    return result if is_out else converted(machine, result, dtype)


def call(asked: Any, function: Function, types: Any, arguments: Any, keywords: Any) -> Any:
    """__array_function__ of `asked`."""
    if not all(issubclass(kind, (np.ndarray, *COUNTED)) for kind in types):
        return NotImplemented
    machine = machine_in([asked, arguments, list(keywords.values())])
    if machine is None:
        if function in MAKERS or function is np.fromfunction:
            return function(*arguments, **keywords)
        return numpys(function, *arguments, **keywords)
    label = refusals.label_of(function)
    try:
        if function not in SUPPORTED:
            return plugs.lifting.run_library(function, arguments, keywords)
        has_dtype = needs_dtype(machine) and function not in OF_SEVERAL_DTYPES
        result = (_in_its_dtype if has_dtype else _run)(machine, function, arguments, keywords)
        if function in STAY_COMPLEX:
            return kept_complex(machine, result, arguments[1:] if function is np.where
                                else arguments)
        return result
    except InputError as error:
        raise type(error)(f"{label}: {error}") from None
    except (TypeError, AttributeError) as error:
        if str(error).startswith(label):
            raise
        raise refusals.failed(label, error) from error
