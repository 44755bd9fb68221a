"""NumPy's universal functions on counted numbers."""
from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .. import _core
from .._core import Complex, Machine
from . import linalg, refusals
from .array import Array, bare, counted, each, is_complex, machine_in, settle

# NumPy's loops over objects give these their meaning, from the operators and the methods.
ARITHMETIC = set("""absolute add clip conjugate cos divide exp fmax fmin log matmul matvec maximum
    minimum multiply negative positive power reciprocal sin sqrt square subtract true_divide vecdot
    vecmat""".split())
COMPARISONS = {"equal", "greater", "greater_equal", "less", "less_equal", "not_equal"}
LOGIC = {"logical_and", "logical_not", "logical_or", "logical_xor"}

NUMPY_1 = np.sign(np.complex128(3 + 4j)) == 1


def sign(x: Any) -> Any:
    """Of a Complex it is what this NumPy gives for floats: z/|z|, but a part's sign before 2.0."""
    if not isinstance(x, Complex):
        return -1 if x < 0 else 1 if x > 0 else 0 if x == 0 else None
    if NUMPY_1:
        return _core.machine_of(x).pair(sign(x.real) or sign(x.imag), 0)
    size = abs(x)
    return x / size if size > 0 else x


OWN: dict[str, Callable[..., Any]] = {
    "sign": sign, "fabs": abs, "floor": _core.floor, "ceil": lambda x: -_core.floor(-x),
    "copysign": lambda x, y: -abs(x) if y < 0 else abs(x),
    "hypot": lambda x, y: (x * x + y * y).sqrt()}
PREDICATES: dict[str, Callable[[Any], bool]] = {
    "isnan": lambda x: False, "isinf": lambda x: False, "isfinite": lambda x: True,
    "signbit": lambda x: bool(x < 0)}
GIVE_TRUTH = COMPARISONS | LOGIC | set(PREDICATES)


def _is_users(ufunc: Any) -> bool:
    """Made by np.frompyfunc or np.vectorize, and free to give anything."""
    return bool(ufunc.__name__.endswith("(vectorized)"))


def _run(machine: Machine, ufunc: Any, method: str, inputs: list[Any], keywords: Any) -> Any:
    name = ufunc.__name__
    if name in LOGIC:
        inputs = [x.astype(bool) if getattr(x, "dtype", None) == object else x for x in inputs]
    elif name in PREDICATES:
        ufunc, inputs = np.logical_or, [each(PREDICATES[name], inputs[0]).astype(bool), False]
    elif name in OWN:
        ufunc = np.frompyfunc(OWN[name], ufunc.nin, 1)
        if method != "at":
            inputs = [bare(counted(machine, x)) for x in inputs]
    elif name in ("sqrt", "log") and method == "__call__" and is_complex(inputs[0]):
        inputs = [linalg.as_complex(machine, inputs[0])]  # a negative Real among them has a root
    elif name == "matmul" and not keywords and linalg.are_matrices(*inputs):
        return linalg.product(machine, *inputs)
    return getattr(ufunc, method)(*inputs, **keywords)


def call(ufunc: Any, method: str, *inputs: Any, **keywords: Any) -> Any:
    """__array_ufunc__."""
    outputs = keywords.get("out", ())
    machine = machine_in((*inputs, *outputs))
    name = ufunc.__name__
    label = f"np.{name}" + ("" if method == "__call__" else f".{method}")
    if outputs:
        keywords["out"] = tuple(map(bare, outputs))
    if "where" in keywords:
        keywords["where"] = bare(keywords["where"])
    operands = list(map(bare, inputs))

    if machine is None or _is_users(ufunc):
        result = getattr(ufunc, method)(*operands, **keywords)
        if not outputs and isinstance(result, np.ndarray):
            machine = machine_in([result], trusting=True)
            return counted(machine, result) if machine else result
    else:
        if not (name in ARITHMETIC or name in OWN or name in GIVE_TRUTH):
            raise refusals.unsupported(label)
        written = inputs[:1] if method == "at" else outputs
        if name not in GIVE_TRUTH and any(array.dtype != object for array in written):
            raise TypeError(f"{label} cannot put counted numbers into an array of "
                            f"{written[0].dtype}. {refusals.MAKE_COUNTED}")
        try:
            result = _run(machine, ufunc, method, operands, keywords)
        except TypeError as error:
            raise refusals.failed(label, error) from None
        for array in written:
            settle(machine, array)
        if not written and name not in GIVE_TRUTH:
            return counted(machine, result)
    if len(outputs) == 1 and isinstance(outputs[0], Array):
        return outputs[0]
    return result
