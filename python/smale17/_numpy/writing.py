"""Keeps an array counted, of its dtype, and complex if it was, whatever is written into it."""
from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from .. import _core
from .._core import Complex, Machine, Real
from .._machine.errors import Refusal
from . import dtypes
from .array import (Array, Load, as_complex, bare, computed, constant, counted, is_complex,
                    refresh_parts)


def _holds_complex(x: Any) -> bool:
    return any(map(_holds_complex, x)) if isinstance(x, (list, tuple)) else is_complex(x)


def kept_complex(machine: Machine, result: Any, operands: Any) -> Any:
    """A new result, made complex if an operand is and only plain fillers have got into it."""
    if isinstance(result, tuple):
        parts = [kept_complex(machine, part, operands) for part in result]
        return getattr(result, "_make", tuple)(parts)
    if is_complex(result) or not _holds_complex(operands):
        return result
    if not isinstance(result, np.ndarray):
        return machine.pair(result, 0)
    bare(result)[...] = as_complex(machine, result)
    return result


def into(out: Any, result: Any) -> Any:
    """What a function with the parameter `out` returns."""
    if out is None:
        return result
    out[...] = result
    return out


def _keeping_kind(old: Any, new: Any) -> Any:
    """What is written over a Complex is one, since only its entries make an array complex."""
    if isinstance(old, np.ndarray):
        if Real not in map(type, new.flat):
            return new
        return np.frompyfunc(_keeping_kind, 2, 1)(old, new)
    return _core.machine_of(old).pair(new, 0) if (type(old), type(new)) == (Complex, Real) else new


def need_fitting(array: Any, value: Any) -> None:
    """To lifted code, an array of real numbers is one of floats, which holds no complex one."""
    if _core.lifting() and is_complex(value) and array.size and not is_complex(array):
        raise Refusal("an array of real numbers cannot hold a complex one. Make it with "
                      "dtype=complex, or store z.real")


def store(entries: Any, index: Any, value: Any) -> None:
    """entries[index] = value, for a plain view or its `flat`, and a counted value."""
    old = entries[index]
    if not isinstance(old, np.ndarray):
        if isinstance(value, np.ndarray) and value.size != 1:  # NumPy would store it as one entry
            raise ValueError("setting an array element with a sequence")
        entries[index] = _keeping_kind(old, bare(value).item())
    elif is_complex(old):
        old = old.copy()
        entries[index] = value
        entries[index] = _keeping_kind(old, entries[index])
    else:
        entries[index] = value


@contextmanager
def written(machine: Machine | None, array: Any, load: Load = constant) -> Iterator[None]:
    """While NumPy's own code writes into it. Then an Array is counted, and complex if it was."""
    if machine is None or not isinstance(array, Array) or array.dtype != object:
        yield
        return
    entries = bare(array)
    old = entries.copy()
    try:
        yield
        if _core.survey(entries)[0] or machine.has_narrow and dtypes.of(entries) != dtypes.of(old):
            entries[...] = computed(machine, dtypes.of(old), counted, machine, entries, load)
        need_fitting(old, entries)
    except BaseException as error:
        if _core.survey(entries)[0] or isinstance(error, Refusal):  # that must not stay there
            entries[...] = old
        raise
    if is_complex(old):
        entries[...] = _keeping_kind(old, entries)
    refresh_parts(array)
