"""Python's own functions of numbers: the builtins, `math`, `cmath` and `operator`."""
from __future__ import annotations

import ast
import cmath
import functools
import math
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from .. import _core, _numbers
from .._core import Complex, Real
from .._errors import Fault
from .._operations import is_array
from . import arithmetic
from .arithmetic import OPERATORS
from .rewrite import Rewriter
from .users import is_users_object, refusal
from .values import COUNTED, ORIGINALS, Loader

if TYPE_CHECKING:
    from .state import State

Function = Callable[..., Any]
OF_COMPLEX = "acos acosh asin asinh atan atanh cosh log10 sinh tan tanh".split()
OF_REALS = OF_COMPLEX + """atan2 cbrt copysign exp2 expm1 fma fmod frexp hypot log1p log2 modf
    remainder""".split()


class DomainFault(Fault, ValueError):
    """Code that calls `math` expects a ValueError."""


def _scalar(x: Any) -> Any:
    return x.item() if is_array(x) and x.size == 1 else x


def real(state: State, x: Any = 0) -> Any:
    """float(x). Text means its decimal."""
    if type(x) is Real:
        return x
    x = _scalar(x)
    if type(x) is Complex:
        raise TypeError("a real number is needed, and this one is complex")
    if isinstance(x, str):
        if not math.isfinite(float(x)) and not any(map(str.isdigit, x)):
            return state.constant(float(x))
        return state.core.load(_numbers.parse(x.replace("_", "")))
    if is_users_object(x) and hasattr(x, "__float__"):
        return x.__float__()
    return state.constant(x)


def as_complex(state: State, real: Any = 0, imag: Any = None) -> Any:
    real = _scalar(real)
    if isinstance(real, str):
        z = complex(real)
        parts = (state.core.load(_numbers.parse(repr(x))) for x in (z.real, z.imag))
        return state.core.pair(*parts)
    if Complex in (type(real), type(imag)):
        return real if imag is None else real + imag * state.literal("#0,1")
    return state.core.pair(real, 0 if imag is None else _scalar(imag))


def _whole(own: Function, plain: Function) -> Function:
    def run(state: State, x: Any = 0, *rest: Any, **keywords: Any) -> Any:
        return own(state, _scalar(x)) if type(_scalar(x)) is Real else plain(x, *rest, **keywords)
    return run


def _isinstance(state: State, x: Any, kinds: Any) -> bool:
    if type(x) not in COUNTED:
        return isinstance(x, kinds)
    like = 0.0 if type(x) is Real else 0j
    if "numpy" in sys.modules:
        like = sys.modules["numpy"].array(like)[()]
    return isinstance(like, kinds) or isinstance(x, kinds)


def _type(state: State, *arguments: Any, **keywords: Any) -> Any:
    kind = type(*arguments, **keywords)
    if len(arguments) == 1 and is_array(arguments[0]) and kind.__name__ == "Array":
        return kind.__base__
    return float if kind is Real else complex if kind is Complex else ORIGINALS.get(kind, kind)


def _getattr(state: State, owner: Any, name: str, *default: Any) -> Any:
    if default and not hasattr(owner, name):
        return default[0]
    return state.hooks["attribute"](owner, name)


def _running_text(run: Function) -> Function:
    def lifted(state: State, text: Any, names: Any = None, local: Any = None) -> Any:
        if not isinstance(text, str):
            raise refusal(f"{run.__name__} is lifted only if it is given text")
        text = text.lstrip(" \t")
        if names is None:
            frame = sys._getframe(1)
            names, local = frame.f_globals, frame.f_locals if local is None else local
        elif run is exec and local is None:
            raise refusal("exec cannot put what it defines into globals of its own on the machine")
        else:
            state.namespace(names).refresh()
        tree = ast.fix_missing_locations(Rewriter(text).visit(ast.parse(text, mode=run.__name__)))
        return run(compile(tree, "<string>", run.__name__), state.namespace(names), local)
    return lifted


def _of_reals(function: Function) -> Function:
    def run(state: State, x: Any, *rest: Any) -> Any:
        try:
            if type(x) is Real and not rest:
                return function(x)
            return function(*(state.constant(real(state, y)) for y in (x, *rest)))
        except Fault as fault:
            # What only this machine lacks must not pass for an error of the argument.
            if type(fault) is not Fault or "rational" in str(fault):
                raise
            raise DomainFault(*fault.args) from None
    return run


def _of_complex(function: Function) -> Function:
    return lambda state, *operands: function(*(as_complex(state, z) for z in operands))


def _predicate(name: str) -> Function:
    return lambda state, x: _core.call(name, state.constant(_scalar(x)))


def _log(x: Any, base: Any = None) -> Any:
    return x.log() if base is None else x.log() / base.log()


def _phase(z: Any) -> Any:
    return _core.call("atan2", z.imag, z.real)


def _isclose(state: State, a: Any, b: Any, *, rel_tol: Any = Fraction(1, 10**9),
             abs_tol: Any = 0) -> bool:
    a, b = state.constant(a), state.constant(b)
    if not (_core.call("isfinite", a) and _core.call("isfinite", b)):
        return bool(a == b)
    return bool(abs(a - b) <= max(rel_tol * max(abs(a), abs(b)), abs_tol))


def _divmod(state: State, a: Any, b: Any) -> Any:
    if Real in (type(a), type(b)):
        return arithmetic.floor_and_rest(state, a, b)
    if is_array(a) or is_array(b):
        return OPERATORS["floordiv"](state, a, b), OPERATORS["mod"](state, a, b)
    return Loader(state)(divmod(a, b))


def _pow(state: State, base: Any, exp: Any, mod: Any = None) -> Any:
    return arithmetic.power(state, base, exp) if mod is None else pow(base, exp, mod)


FUNCTIONS: dict[str, Function] = {
    "builtins.float": real, "builtins.complex": as_complex,
    "builtins.int": _whole(arithmetic.trunc, int), "builtins.round": arithmetic.rounded,
    "builtins.divmod": _divmod, "builtins.pow": _pow, "builtins.isinstance": _isinstance,
    "builtins.type": _type, "builtins.getattr": _getattr,
    "builtins.eval": _running_text(eval), "builtins.exec": _running_text(exec),
    "builtins.fromhex": lambda state, text: state.constant(float.fromhex(text)),
    **{f"operator.{name}": hook for name, hook in OPERATORS.items()},
    **{f"math.{name}": _of_reals(functools.partial(_core.call, name)) for name in OF_REALS},
    **{f"cmath.{name}": _of_complex(functools.partial(_core.call, name)) for name in OF_COMPLEX},
    **{f"math.{name}": _of_reals(getattr(Real, name)) for name in ("sqrt", "exp", "cos", "sin")},
    **{f"cmath.{name}": _of_complex(getattr(Complex, name))
       for name in ("sqrt", "exp", "cos", "sin")},
    **{f"{module.__name__}.{name}": _predicate(name)
       for module in (math, cmath) for name in ("isfinite", "isinf", "isnan")},
    **{f"math.{name}": _whole(getattr(arithmetic, name), getattr(math, name))
       for name in ("floor", "ceil", "trunc")},
    "math.log": _of_reals(_log),
    "math.fabs": lambda state, x: abs(real(state, x)),
    "math.pow": lambda state, x, y: arithmetic.power(state, real(state, x), y),
    "math.dist": lambda state, p, q: _core.call(
        "hypot", *(real(state, x) - y for x, y in zip(p, q))),
    "math.fsum": lambda state, terms: _core.call("fsum", *xs) if (
        xs := [real(state, x) for x in terms]) else state.constant(0),
    "math.prod": lambda state, factors, **start: math.prod(factors, **start),
    "math.ldexp": lambda state, x, k: _core.ldexp(real(state, x), k),
    "math.radians": lambda state, x: x * (state.literal("#pi") / 180),
    "math.degrees": lambda state, x: x * (180 / state.literal("#pi")),
    "math.isclose": _isclose, "cmath.isclose": _isclose,
    "cmath.log": _of_complex(_log), "cmath.phase": _of_complex(_phase),
    "cmath.polar": _of_complex(lambda z: (abs(z), _phase(z))),
    "cmath.rect": _of_reals(functools.partial(_core.call, "polar"))}
