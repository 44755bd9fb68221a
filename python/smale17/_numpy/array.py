"""The array of a machine: an ndarray of objects, into which no plain number gets."""
from __future__ import annotations

import operator
import sys
import weakref
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from .. import _core
from .._core import Complex, Machine, Real
from .._machine import digits
from .._machine.errors import Fault, Refusal
from . import dtypes

if TYPE_CHECKING:
    NDArray = Any
else:
    NDArray = np.ndarray

COUNTED = (Real, Complex)
Load = Callable[[Machine, Any], Any]
_package: Any = sys.modules[__name__.rpartition(".")[0]]  # whose other modules import this one
# By id, each array that stands for the view z.real or z.imag: a weak reference, z, and that name.
_parts: dict[int, tuple[weakref.ref[NDArray], NDArray, str]] = {}


def refresh_parts(written: NDArray) -> None:
    """The parts of complex arrays are copies, which follow what is written to those arrays."""
    for reference, whole, name in list(_parts.values()):
        if (part := reference()) is not None and np.may_share_memory(whole, bare(written)):
            part[...] = each(operator.attrgetter(name), whole)


def bare(x: Any) -> Any:
    """What NumPy computes with by itself: a plain view of an Array, or a number in a box."""
    if isinstance(x, Array):
        return x.view(np.ndarray)
    if isinstance(x, COUNTED):
        box = np.empty((), dtype=object)
        box[()] = x
        return box
    return x


def machine_in(things: Iterable[Any], trusting: bool = False) -> Machine | None:
    """That of the first counted thing. `trusting` also looks into plain arrays of objects."""
    for thing in things:
        found = None
        if isinstance(thing, COUNTED):
            found = _core.machine_of(thing)
        elif isinstance(thing, (list, tuple)):
            found = machine_in(thing, trusting)
        elif isinstance(thing, np.ndarray if trusting else Array) and thing.dtype == object:
            entries = bare(thing).flat
            found = next((_core.machine_of(x) for x in entries if isinstance(x, COUNTED)),
                         getattr(thing, "_machine", None))
        if found is not None:
            return found
    return None


def each(function: Callable[[Any], Any], array: Any) -> Any:
    """A plain array of the results, even of no dimension."""
    array = np.asarray(bare(array))
    return np.frompyfunc(function, 1, 1)(array, out=np.empty_like(array, dtype=object))


def numpys(function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
    """Runs NumPy's own code."""
    return np.empty(0).__array_function__(function, (np.ndarray,), arguments, keywords)


def wrapped(machine: Machine, array: Any) -> Any:
    result = array.view(Array)
    result._machine = machine
    if not array.size and machine.is_dtype_fixed:
        result._dtype = machine.dtype
    return result


def loaded(machine: Machine, values: Any, load: Callable[[Any], Any]) -> Any:
    if not isinstance(values, np.ndarray) and hasattr(values, "tolist"):
        values = values.tolist()  # NumPy would flatten a matrix of mpmath
    return wrapped(machine, each(load, np.array(values, dtype=object, order="K")))


def constant(machine: Machine, x: Any) -> Any:
    number = machine.constant(x)
    if not isinstance(number, COUNTED):
        raise Refusal(f"a counted array holds only numbers, and no {type(x).__name__}. Load text "
                      "with machine.real or machine.array, and keep other things in a list or "
                      "beside the values of bss.read_out")
    return number


def or_zero(machine: Machine, x: Any) -> Any:
    """An entry that NumPy has not written, as for an empty sum or under `where=`, is None."""
    return constant(machine, 0 if x is None else x)


def if_number(machine: Machine, x: Any) -> Any:
    """For what a user's function gives, which may be anything."""
    return machine.constant(x)


def counted(machine: Machine, x: Any, load: Load = constant) -> Any:
    """A number, an array or nested lists, with the plain numbers loaded as constants.

    An array that holds none gives a view of itself.
    """
    if isinstance(x, (list, tuple, range, Flat, np.flatiter)):
        x = np.array(x[:], dtype=object)
    if not isinstance(x, np.ndarray):
        return counted(machine, np.asarray(x), load) if _is_foreign(x) else load(machine, x)
    if x.dtype != object or _core.survey(x)[0]:
        x = each(partial(load, machine), x)
        if machine.has_narrow:
            x = converted(machine, x, machine.dtype if machine.is_dtype_fixed else
                          dtypes.common([list(x.flat)]))
    return wrapped(machine, x) if type(x) is np.ndarray else x


def converted(machine: Machine, x: Any, dtype: int) -> Any:
    """With that dtype for what is counted in a number, an array or a list of them."""
    if isinstance(x, (list, tuple)):
        return getattr(x, "_make", type(x))([converted(machine, part, dtype) for part in x])
    if isinstance(x, COUNTED):
        return machine.converted(x, dtype)
    if not isinstance(x, np.ndarray) or x.dtype != object or (
            dtypes.of(x) == dtype and not _core.survey(x)[0]):
        return x
    with machine.of_dtype(dtype):
        entries = each(lambda y: machine.converted(y, dtype) if type(y) in COUNTED else y, x)
        return wrapped(machine, entries) if isinstance(x, Array) else entries


def computed(machine: Machine, dtype: int, function: Callable[..., Any], /, *arguments: Any,
             **keywords: Any) -> Any:
    """The call in that dtype, to which its counted arguments are converted first."""
    with machine.of_dtype(dtype):
        named = {key: converted(machine, x, dtype) for key, x in keywords.items() if key != "out"}
        return function(*converted(machine, arguments, dtype), **{**keywords, **named})


def needs_dtype(machine: Machine) -> bool:
    """Whether a call that begins now must be `computed`."""
    return machine.has_narrow and not machine.is_dtype_fixed


def _is_foreign(x: Any) -> bool:
    """Whether NumPy reads it as a sequence, as it does a deque or a column of pandas."""
    return hasattr(x, "__len__") and np.ndim(x) > 0


def plain_view(machine: Machine, x: Any) -> Any:
    """Of the counted entries of anything."""
    return np.asarray(bare(counted(machine, x)))


def is_complex(x: Any) -> bool:
    """Whether some entry is a Complex."""
    array = np.asarray(bare(x))
    return _core.survey(array)[1] if array.dtype == object else array.dtype.kind == "c"


def as_complex(machine: Machine, a: Any) -> Any:
    return each(lambda x: x if isinstance(x, Complex) else machine.pair(x, 0), a)


def need_order(*operands: object) -> None:
    """NumPy's loops over floats look out for a NaN, and those over objects would pass it by."""
    if any(_core.survey(np.asarray(bare(x), dtype=object), seeks_nan=True)[2] for x in operands):
        raise Fault("a NaN has no place in an order. Write np.nanmax or its kin, or drop the NaNs")


def _ordering(name: str) -> Callable[..., Any]:
    def method(self: Array, *arguments: Any, **keywords: Any) -> Any:
        need_order(self, *arguments, *keywords.values())
        return getattr(bare(self), name)(*arguments, **keywords)
    return method


class Array(NDArray):  # type: ignore[misc]
    """What Machine.array gives."""

    # Needed only while it has no counted entry to ask.
    _machine: Machine | None = None
    _dtype = dtypes.FLOAT64

    def __array_finalize__(self, source: Any) -> None:
        self._machine = getattr(source, "_machine", None)
        if not self.size:
            self._dtype = dtypes.of(source)

    def __array_ufunc__(self, *arguments: Any, **keywords: Any) -> Any:
        return _package.ufuncs.call(*arguments, **keywords)

    def __array_function__(self, *arguments: Any) -> Any:
        return _package.functions.call(self, *arguments)

    def _fit(self, value: Any) -> Any:
        """`value` as this array holds it."""
        machine = machine_in([self])
        if machine is None or not machine.has_narrow:
            return value if machine is None else counted(machine, value)
        return computed(machine, dtypes.of(self), partial(counted, machine), value)

    def __setitem__(self, index: Any, value: Any) -> None:
        if type(value) in COUNTED and type(old := self[index]) is type(value) and not _parts:
            NDArray.__setitem__(self, index, old._like(value))
        else:
            self._assign(bare(self), index, value)

    def __repr__(self) -> str:
        return repr(digits.shown(bare(self)))

    def __str__(self) -> str:
        return str(digits.shown(bare(self)))

    def tobytes(self, *arguments: object, **keywords: object) -> NoReturn:
        raise Refusal("a counted array has no bytes of floats. For output, take its values with "
                      "bss.read_out")

    tofile = tostring = tobytes

    def _assign(self, entries: Any, index: Any, value: Any) -> None:
        if machine_in([self]):
            value = self._fit(value)
            _package.writing.need_fitting(self, value)
            _package.writing.store(entries, index, value)
            refresh_parts(self)
        else:
            entries[index] = value

    def fill(self, value: Any) -> None:
        self[...] = value

    def put(self, indices: Any, values: Any, mode: Any = "raise") -> None:
        self._through("put", indices, self._fit(values), mode)

    def itemset(self, *arguments: Any) -> None:
        self._through("itemset", *arguments[:-1], self._fit(arguments[-1]))

    def _through(self, method: str, *arguments: Any) -> None:
        with _package.writing.written(machine_in([self]), self):
            getattr(bare(self), method)(*arguments)

    def resize(self, *arguments: Any, **keywords: Any) -> None:
        raise Refusal("resize in place would fill with plain zeros. Write np.pad or np.resize")

    @property
    def flat(self) -> Flat:
        return Flat(self)

    @flat.setter
    def flat(self, values: Any) -> None:
        self.flat[:] = values

    def _part(self, name: str) -> Any:
        machine = machine_in([self])
        if machine is None:
            return getattr(bare(self), name)
        if name == "real" and not is_complex(self):
            return self
        entries = each(operator.attrgetter(name), plain_view(machine, self))
        key, part = id(entries), wrapped(machine, entries)
        _parts[key] = weakref.ref(entries, lambda _: _parts.pop(key, None)), bare(self), name
        part.flags.writeable = False  # it is a copy, so what was written there would be lost
        return part

    def _join(self, real: Any, imag: Any) -> None:
        machine = machine_in([self])
        if machine is not None:
            self[...] = np.frompyfunc(machine.pair, 2, 1)(bare(self._fit(real)),
                                                          bare(self._fit(imag)))

    @property
    def real(self) -> Any:
        return self._part("real")

    @real.setter
    def real(self, values: Any) -> None:
        self._join(values, self.imag) if is_complex(self) else self.fill(values)

    @property
    def imag(self) -> Any:
        return self._part("imag")

    @imag.setter
    def imag(self, values: Any) -> None:
        self._join(self.real, values)

    # NumPy 1 would turn an error in these two into a warning and one False.
    def __eq__(self, other: Any) -> Any:
        defers = getattr(other, "__array_ufunc__", True) is None
        return NotImplemented if defers else np.equal(self, other)

    def __ne__(self, other: Any) -> Any:
        defers = getattr(other, "__array_ufunc__", True) is None
        return NotImplemented if defers else np.not_equal(self, other)

    def dot(self, other: Any, out: Any = None) -> Any:
        return np.dot(self, other, out)

    def round(self, *arguments: Any, **keywords: Any) -> Any:
        return np.around(self, *arguments, **keywords)

    def astype(self, *arguments: Any, **keywords: Any) -> Any:
        result = np.ndarray.astype(self, *arguments, **keywords)
        return result if result.dtype == object else bare(result)

    argmax, argmin, argpartition, argsort, partition, searchsorted, sort = map(
        _ordering, "argmax argmin argpartition argsort partition searchsorted sort".split())


class Flat(NDArrayOperatorsMixin):
    """Array.flat, which loads what is assigned through it."""

    def __init__(self, array: Array) -> None:
        self._array, self._entries = array, NDArray.flat.__get__(array)

    def __setitem__(self, index: Any, value: Any) -> None:
        self._array._assign(bare(self._array).flat, index, value)

    def __getitem__(self, index: Any) -> Any:
        return self._entries[index]

    def __getattr__(self, name: str) -> Any:
        return getattr(self._entries, name)

    def __iter__(self) -> Any:
        return self._entries

    def __next__(self) -> Any:
        return next(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **keywords: Any) -> Any:
        if any(isinstance(x, Flat) for x in keywords.get("out", ())):
            return NotImplemented
        operands = (x[:] if isinstance(x, Flat) else x for x in inputs)
        return getattr(ufunc, method)(*operands, **keywords)
