"""The functions of NumPy and SciPy for which the machine has no rule of its own.

Lifted code calls a lifted copy of their Python code, or of a kernel. The originals stay as they
are, since this package computes with them too.
"""
from __future__ import annotations

import sys
from types import FunctionType

from . import code
from .context import Function, Value
from .kernels import KERNELS


def _kernel_for(function: object) -> Function | None:
    return next((kernel for module, table in KERNELS.items() for name, kernel in table.items()
                 if getattr(sys.modules.get(module), "__dict__", {}).get(name) is function), None)


def lifted(function: Value) -> Function | None:
    """None for compiled code that has no kernel."""
    body: Value = _kernel_for(function) or getattr(function, "_implementation", function)
    found = isinstance(body, FunctionType) and code.definition(body)
    return code.copy_of(body, found.rewritten) if found else None
