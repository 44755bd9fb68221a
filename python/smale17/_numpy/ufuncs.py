"""NumPy's universal functions on counted numbers."""
from __future__ import annotations

from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from typing import Any

import numpy as np

from .. import _core
from .._core import Complex, Machine
from .._machine import plugs
from .._machine.errors import Refusal
from . import dtypes, products, refusals, sums
from .array import (Array, as_complex, bare, computed, counted, each, if_number, is_complex,
                    machine_in, need_order, needs_dtype, or_zero, plain_view)
from .writing import kept_complex, written

# NumPy's loops over objects give these their meaning, from the operators and the methods.
ARITHMETIC = set("""absolute add clip conjugate cos divide exp log maximum minimum
    multiply negative positive power reciprocal sin sqrt square subtract true_divide""".split())
PRODUCTS = {"matmul", "matvec", "vecdot", "vecmat"}
# They compare, but only to choose an operand.
CHOICES = {"clip", "fmax", "fmin", "maximum", "minimum"}
COMPARISONS = {"equal", "greater", "greater_equal", "less", "less_equal", "not_equal"}
LOGIC = {"logical_and", "logical_not", "logical_or", "logical_xor"}

NUMPY_1 = np.sign(np.complex128(3 + 4j)) == 1


def sign(x: Any) -> Any:
    """Of a Complex it is what this NumPy gives for floats: z/|z|, but a part's sign before 2.0."""
    if not isinstance(x, Complex):
        return -1 if x < 0 else 1 if x > 0 else 0 if x == 0 else x
    if NUMPY_1:
        return _core.machine_of(x).pair(sign(x.real) or sign(x.imag), 0)
    size = abs(x)
    return x / size if size > 0 else x


# NumPy's names for the oracles that its loops do not call as methods.
ORACLES = {
    **{name: name for name in "cbrt cosh exp2 expm1 log10 log1p log2 sinh tan tanh".split()},
    **{f"arc{name}": f"a{name}" for name in "cos cosh sin sinh tan tan2 tanh".split()}}
OWN: dict[str, Callable[..., Any]] = {
    **{name: partial(_core.call, oracle) for name, oracle in ORACLES.items()},
    **{name: partial(_core.call, name)
       for name in "ceil copysign floor fmax fmin fmod hypot nextafter rint trunc".split()},
    "remainder": partial(_core.call, "mod"), "sign": sign, "fabs": abs,
    "floor_divide": lambda x, y: _core.call("divmod", x, y)[0]}
PREDICATES = {"isfinite", "isinf", "isnan", "signbit"}
GIVE_TRUTH = COMPARISONS | LOGIC | PREDICATES
SUPPORTED = ARITHMETIC | PRODUCTS | GIVE_TRUTH | set(OWN)


class Identity(int):
    """Starts a sum or a product for free, so that `where=` costs what the chosen entries do."""

    def __add__(self, other: Any) -> Any:
        return other

    __mul__ = __add__


def _is_users(ufunc: Any) -> bool:
    """Made by np.frompyfunc or np.vectorize, and free to give anything."""
    return bool(ufunc.__name__.endswith("(vectorized)"))


def _start(machine: Machine, ufunc: Any, a: Any, keywords: Any) -> None:
    """NumPy starts a reduction of floats at the identity, and one of objects at the first entry."""
    masked = keywords.get("where", True) is not True
    if ufunc is np.hypot:
        lengths = np.ones(np.shape(a), dtype=int).sum(keywords.get("axis", 0))
        if masked or np.all(lengths < 2):
            keywords.setdefault("initial", 0)
    elif masked and ufunc in (np.add, np.multiply):
        keywords.setdefault("initial", Identity(ufunc.identity))
    if ufunc.__name__ in OWN and keywords.get("initial") is not None:
        keywords["initial"] = counted(machine, keywords["initial"])


def _run(machine: Machine, ufunc: Any, method: str, inputs: list[Any], keywords: Any) -> Any:
    name = ufunc.__name__
    out, = keywords.get("out", [None])
    if name in GIVE_TRUTH and method != "__call__" and getattr(out, "dtype", None) == object:
        # NumPy 2 frees the entries of `out` twice if it casts a reduction to objects.
        truth = np.empty(out.shape, dtype=bool)
        out[...] = _run(machine, ufunc, method, inputs, {**keywords, "out": (truth,)})
        return out
    if name in ("clip", "maximum", "minimum"):
        need_order(*inputs, keywords.get("initial"))
    if method == "reduce":
        if keywords.get("where", True) is True:
            inputs = [sums.paired(machine, ufunc, inputs[0], keywords.get("axis", 0))]
        _start(machine, ufunc, inputs[0], keywords)
    if name in ("sqrt", "log") and is_complex(inputs[0]):  # a negative Real among them has a root
        promoted = as_complex(machine, inputs[0])
        if method == "at":
            inputs[0][inputs[1]] = promoted[inputs[1]]
        else:
            inputs = [promoted]
    elif method == "at" and name not in ARITHMETIC:
        ufunc = np.frompyfunc(ufunc, ufunc.nin, 1)  # which brings each entry back here
        inputs[2:] = [plain_view(machine, x) if name in OWN else x for x in inputs[2:]]
    elif name in LOGIC:
        inputs = [x.astype(bool) if getattr(x, "dtype", None) == object else x for x in inputs]
    elif name in PREDICATES:
        truth = each(partial(_core.call, name), plain_view(machine, inputs[0]))
        ufunc, inputs = np.logical_or, [truth.astype(bool), False]
    elif name in OWN:
        # An identity, even None, lets a reduction take several axes.
        ufunc = np.frompyfunc(OWN[name], ufunc.nin, 1, identity=None)
        # Like np.exp, an oracle of one number refuses a plain one.
        numbers = (0 if name in ORACLES and ufunc.nin == 1 else
                   1 if method == "reduceat" else len(inputs))
        inputs[:numbers] = [plain_view(machine, x) for x in inputs[:numbers]]
    elif name == "matmul" and keywords.keys() <= {"out"}:
        return products.matmul(machine, inputs[0], inputs[1], out)
    return getattr(ufunc, method)(*inputs, **keywords)


def call(ufunc: Any, method: str, *inputs: Any, **keywords: Any) -> Any:
    """__array_ufunc__."""
    outputs = keywords.get("out", ())
    machine = machine_in((*inputs, *outputs))
    if machine and needs_dtype(machine) and not _is_users(ufunc):
        dtype = dtypes.common(inputs[:1] if method in ("at", "reduceat") else inputs)
        return computed(machine, dtype, call, ufunc, method, *inputs, **keywords)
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
            return counted(machine, result, if_number) if machine else result
    else:
        if name == "float_power":  # which has no loop over objects
            ufunc, name = np.power, "power"
            if method == "__call__":
                operands[0] = plain_view(machine, operands[0])
        if name not in SUPPORTED and method == "__call__" and not keywords:
            return plugs.lifting.run_library(ufunc, inputs, {})
        if name not in SUPPORTED:
            raise refusals.unsupported(label)
        targets = inputs[:1] if method == "at" else outputs
        if name not in GIVE_TRUTH and any(array.dtype != object for array in targets):
            raise Refusal(f"{label} cannot put counted numbers into an array of "
                          f"{targets[0].dtype}. {refusals.MAKE_COUNTED}")
        steady: Any = _core.steady_cost if name in CHOICES else nullcontext
        try:
            with written(machine, targets[0], or_zero) if targets else nullcontext(), steady():
                result = _run(machine, ufunc, method, operands, keywords)
        except TypeError as error:
            raise refusals.failed(label, error) from None
        if not targets and name not in GIVE_TRUTH:
            result = counted(machine, result, or_zero)
            if keywords.get("where", True) is not True and name not in ("absolute", "fabs"):
                return kept_complex(machine, result, operands)
    if len(outputs) == 1 and isinstance(outputs[0], Array):
        return outputs[0]
    return result
