"""How a counted number meets the objects of other libraries."""
from __future__ import annotations

import sys
from typing import Any, NoReturn

from .. import _core
from . import plugs
from .errors import Refusal

SEALED = ("a counted number converts to nothing, since what followed would not be counted. Take "
          "its value with bss.read_out")


def refuse_approx(other: object) -> None:
    if any(kind.__name__ == "ApproxBase" for kind in type(other).__mro__):
        raise Refusal("a counted number is not compared with pytest.approx. Write "
                      "bss.read_out(x) == pytest.approx(...)")


def _refuse_mpmath(*arguments: object) -> NoReturn:
    raise Refusal(SEALED)


def _for_mpmath(x: object) -> Any:
    """mpmath's comparisons hand over to ours only if the attribute is absent."""
    if sys._getframe(1).f_code.co_name == "mpf_convert_rhs":
        raise AttributeError("_mpmath_")
    return _refuse_mpmath


def _for_sympy(x: object) -> NoReturn:
    """On this error SymPy's operators hand over to ours."""
    raise sys.modules["sympy"].SympifyError(SEALED)


def _array_ufunc(x: object, *arguments: Any, **keywords: Any) -> Any:
    caller = sys._getframe(1)
    if (isinstance(x, _core.Complex) and caller.f_code.co_name in ("norm", "nanstd")
            and caller.f_globals.get("__name__", "").startswith("numpy.")):
        raise Refusal("NumPy has taken these complex numbers for real ones, and has summed z * z "
                      f"for {caller.f_code.co_name}. Give it machine.array(...) of them")
    return plugs.numpy.ufuncs.call(*arguments, **keywords)


def _array_function(x: object, *arguments: Any) -> Any:
    return plugs.numpy.functions.call(x, *arguments)


def introduce(kind: Any) -> None:
    """Gives Real or Complex the attributes that NumPy, mpmath and SymPy look for."""
    kind.__array_ufunc__ = _array_ufunc
    kind.__array_function__ = _array_function
    kind._mpmath_ = property(_for_mpmath)
    kind._sympy_ = _for_sympy
