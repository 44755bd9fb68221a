"""Python's own functions of numbers: the builtins, `math`, `cmath`, `operator` and `statistics`.

Each takes the context, and then the arguments of its original.
"""
from __future__ import annotations

import ast
import math
import operator
import statistics
import sys
from collections.abc import Iterable
from fractions import Fraction
from functools import partial

from .. import _core
from .._core import Complex, Real
from .._machine import conversion
from .._machine.errors import Fault
from .._machine.operations import is_array
from . import arithmetic, code
from .arithmetic import operate
from .context import Context, Function, Value, refusal
from .hooks import HOOKS
from .places import is_record
from .sources import Source

OF_COMPLEX = "acos acosh asin asinh atan atanh cosh log10 sinh tan tanh".split()
OF_REALS = OF_COMPLEX + """atan2 cbrt copysign erf erfc exp2 expm1 fma fmod frexp gamma hypot lgamma
    log1p log2 modf nextafter remainder""".split()


class DomainFault(Fault, ValueError):
    """Code that calls `math` expects a ValueError."""


def _scalar(x: Value) -> object:
    return x.item() if is_array(x) and x.size == 1 else x


def real(context: Context, x: object = 0) -> Value:
    """float(x). Text means its decimal."""
    x = x if type(x) is Real else _scalar(x)
    if type(x) is Complex:
        raise TypeError("a real number is needed, and this one is complex")
    if isinstance(x, (str, bytes)):
        text, plain = x if isinstance(x, str) else x.decode(), float(x)
        context.need_unprinted(text)
        has_digits = any(map(str.isdigit, text))
        x = context.core.load(conversion.parse(text.replace("_", "")) if has_digits else plain)
    return context.constant(x.__float__() if is_record(x) and hasattr(x, "__float__") else x).item()


def _complex(context: Context, real: Value = 0, imag: object = None) -> object:
    real = _scalar(real)
    if isinstance(real, str):
        z = complex(real)
        context.need_unprinted(real)
        return context.core.pair(*(context.core.load(conversion.parse(repr(x)))
                                   for x in (z.real, z.imag))).item()
    if is_record(real):
        real = real.__complex__() if hasattr(real, "__complex__") else real.__float__()
    real = context.constant(real).item()
    imag = imag if imag is None else context.constant(_scalar(imag)).item()
    if Complex in (type(real), type(imag)):
        return real if imag is None else real + imag * context.literal("0,1")
    return context.core.pair(real, 0 if imag is None else imag)


def _whole(name: str, plain: Function) -> Function:
    def run(context: Context, x: object = 0, *rest: object, **keywords: object) -> object:
        number = context.operand(_scalar(x))
        return _core.call(name, number) if type(number) is Real else plain(x, *rest, **keywords)
    return run


def _fraction(context: Context, *arguments: Value, **keywords: Value) -> Fraction:
    if arguments and isinstance(arguments[0], str):
        context.need_unprinted(arguments[0])
    elif arguments and type(arguments[0]) is Real:
        raise refusal("a Fraction of a counted number would compute for free. Keep the number")
    return Fraction(*arguments, **keywords)


def _getattr(context: Context, owner: object, name: str, *default: object) -> object:
    try:
        return HOOKS["kind"](owner, name)
    except AttributeError:
        if default:
            return default[0]
        raise


def _running_text(run: Function) -> Function:
    def lifted(context: Context, text: object, names: object = None,
               local: object = None) -> object:
        if not isinstance(text, str):
            raise refusal(f"{run.__name__} is lifted only if it is given text")
        text = text.lstrip(" \t")
        if names is None:
            frame = sys._getframe(1)
            names, local = frame.f_globals, frame.f_locals if local is None else local
        tree = compile(text, "<string>", run.__name__, ast.PyCF_ONLY_AST)
        for node in ast.walk(tree):
            if isinstance(node, ast.Constant) and type(node.value) is float:
                context.need_unprinted(ast.get_source_segment(text, node) or "")
        return run(code.compiled(Source("<string>", text), tree, True), names, local)
    return lifted


def _of_reals(function: Function) -> Function:
    def run(context: Context, x: object, *rest: object) -> object:
        try:
            if type(x) is Real and not rest:
                return function(x.item())
            if any(isinstance(y, (str, bytes)) for y in (x, *rest)):
                raise TypeError("must be real number, not text")
            return function(*(real(context, y) for y in (x, *rest)))
        except Fault as fault:
            # What only this machine lacks must not pass for an error of the argument.
            if type(fault) is not Fault or "rational" in str(fault):
                raise
            raise DomainFault(*fault.args) from None
    return run


def _of_complex(function: Function) -> Function:
    return lambda context, *operands: function(*(_complex(context, z) for z in operands))


def _predicate(name: str) -> Function:
    return lambda context, x: _core.call(name, context.constant(_scalar(x)))


def _log(x: Value, base: Value = None) -> object:
    return x.log() if base is None else x.log() / base.log()


def _phase(z: Complex) -> object:
    return _core.call("atan2", z.imag, z.real)


def _isclose(context: Context, a: Value, b: Value, *, rel_tol: object = Fraction(1, 10**9),
             abs_tol: object = 0) -> bool:
    a, b = context.constant(a), context.constant(b)
    if not (_core.call("isfinite", a) and _core.call("isfinite", b)):
        return bool(a == b)
    return bool(abs(a - b) <= max(rel_tol * max(abs(a), abs(b)), abs_tol))


def _dist(context: Context, p: Iterable[object], q: Iterable[object]) -> object:
    p, q = list(p), list(q)
    if len(p) != len(q):
        raise ValueError("both points must have the same number of dimensions")
    return _core.call("hypot", *(real(context, x) - y for x, y in zip(p or [0], q or [0])))


def _fsum(context: Context, terms: Iterable[object]) -> Value:
    counted = [real(context, x) for x in terms]
    return _core.call("fsum", *counted) if counted else context.constant(0)


def _sumprod(context: Context, p: Iterable[object], q: Iterable[object]) -> object:
    products: list[Value] = [operate(context, "mul", x, y) for x, y in zip(p, q, strict=True)]
    return sum(products)


def _mean(context: Context, data: Iterable[object], weights: Value = None) -> Value:
    terms = list(data)
    if not terms:
        raise statistics.StatisticsError("a mean needs at least one data point")
    if weights is None:
        return _fsum(context, terms) / len(terms)
    return _sumprod(context, terms, weights := list(weights)) / _fsum(context, weights)


def _variance(lost: int, context: Context, data: Iterable[Value], xbar: Value = None,
              mu: Value = None) -> Value:
    """`lost` is the degree of freedom that the mean of a sample takes."""
    terms = [real(context, x) for x in data]
    if len(terms) <= lost:
        raise statistics.StatisticsError(f"this variance needs more than {lost} data points")
    mean = xbar if xbar is not None else mu if mu is not None else _mean(context, terms)
    return _fsum(context, ((x - mean) ** 2 for x in terms)) / (len(terms) - lost)


def _divmod(context: Context, a: Value, b: object) -> object:
    if is_array(a) or is_array(b):
        return operate(context, "floordiv", a, b), operate(context, "mod", a, b)
    a, b = context.operand(a), context.operand(b)
    is_counted = Real in (type(a), type(b)) and not (is_record(a) or is_record(b))
    return _core.call("divmod", a, b) if is_counted else divmod(a, b)


def _pow(context: Context, base: Value, exp: object, mod: object = None) -> object:
    return operate(context, "pow", base, exp) if mod is None else pow(base, exp, mod)


def _operator(name: str) -> Function:
    return lambda context, a, b: operate(context, name, a, b)


FUNCTIONS: dict[str, Function] = {
    "builtins.float": real, "builtins.complex": _complex, "builtins.int": _whole("int", int),
    "builtins.round": arithmetic.rounded, "builtins.divmod": _divmod, "builtins.pow": _pow,
    "builtins.getattr": _getattr, "fractions.Fraction": _fraction,
    "builtins.setattr": lambda context, owner, name, value: setattr(
        HOOKS["assigning"](owner, name), name, value),
    "builtins.eval": _running_text(eval), "builtins.exec": _running_text(exec),
    **{f"operator.{name}": _operator(name) for name in arithmetic.NAMES},
    **{f"math.{name}": _of_reals(partial(_core.call, name)) for name in OF_REALS},
    **{f"cmath.{name}": _of_complex(partial(_core.call, name)) for name in OF_COMPLEX},
    **{f"math.{name}": _of_reals(getattr(Real, name)) for name in ("sqrt", "exp", "cos", "sin")},
    **{f"cmath.{name}": _of_complex(getattr(Complex, name))
       for name in ("sqrt", "exp", "cos", "sin")},
    **{f"{module}.{name}": _predicate(name)
       for module in ("math", "cmath") for name in ("isfinite", "isinf", "isnan")},
    "math.floor": _whole("int_floor", math.floor), "math.ceil": _whole("int_ceil", math.ceil),
    "math.trunc": _whole("int", math.trunc), "math.log": _of_reals(_log),
    "math.fabs": _of_reals(abs), "math.dist": _dist, "math.fsum": _fsum,
    "math.pow": lambda context, x, y: operate(context, "pow", real(context, x), y),
    "math.prod": lambda context, factors, **start: context.operand(math.prod(factors, **start)),
    "math.ldexp": lambda context, x, k: _core.ldexp(real(context, x), operator.index(k)),
    "math.radians": lambda context, x: x * (context.literal("pi") / 180),
    "math.degrees": lambda context, x: x * (180 / context.literal("pi")),
    "math.sumprod": _sumprod, "statistics.mean": _mean, "statistics.fmean": _mean,
    "statistics.variance": partial(_variance, 1), "statistics.pvariance": partial(_variance, 0),
    "statistics.stdev": lambda *given, **named: _variance(1, *given, **named).sqrt(),
    "statistics.pstdev": lambda *given, **named: _variance(0, *given, **named).sqrt(),
    "statistics.median": lambda context, data: statistics.median(real(context, x) for x in data),
    "math.isclose": _isclose, "cmath.isclose": _isclose,
    "cmath.log": _of_complex(_log), "cmath.phase": _of_complex(_phase),
    "cmath.polar": _of_complex(lambda z: (abs(z), _phase(z))),
    "cmath.rect": _of_reals(partial(_core.call, "polar"))}
