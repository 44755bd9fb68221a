"""What runs when lifted code makes a call."""
from __future__ import annotations

import sys
from collections.abc import Callable
from functools import partial
from types import BuiltinFunctionType, FunctionType, MethodType, ModuleType
from typing import TYPE_CHECKING, Any

from .._errors import InputError
from .._operations import is_array
from . import functions, scalars, text
from .entry import MEMBERS, Lifted
from .users import Refusal, is_generated, is_installed, is_users, is_users_object, refusal
from .values import COUNTED, Loader, holds_counted, holds_float

if TYPE_CHECKING:
    from .state import State

# These only move numbers, or use their operators, and call back what they are given.
TRANSPARENT = {"builtins", "bisect", "collections", "functools", "heapq", "itertools", "operator"}
# A float from these is not input, but work that the machine has not done.
COMPUTING = {"math", "cmath", "statistics", "decimal", "mpmath", "gmpy2", "numpy", "scipy"}
# These may take a class for a function. To others `float` is a dtype.
CALL_CLASSES = {"map", "starmap", "partial", "vectorize", "defaultdict"}
PRINTERS = {"ascii", "format", "format_map", "print", "repr", "str"}
CALL_BACK = {"map", "filter", "iter"}
WITH_KEY = {"max", "min", "sort", "sorted"}


def callee(state: State, function: Any) -> Any:
    known = state.callees.get(id(function)) or state.closures.get(id(function))
    if known is not None:
        return known[1]
    kind = type(function)
    if kind is FunctionType and state.is_lifted(function):
        return function
    if kind is Lifted:
        return callee(state, function.__wrapped__)
    if kind is MethodType and (isinstance(function.__func__, Lifted)
                               or is_users(_undecorated(function.__func__))):
        return MethodType(callee(state, function.__func__), function.__self__)
    if kind is partial:
        return partial(callee(state, function.func), *function.args, **function.keywords)
    if not callable(function) or is_users_object(function):
        return function
    new = _made(state, function)
    if kind is FunctionType and function.__closure__:
        state.closures[id(function)] = function, new
    elif isinstance(getattr(function, "__self__", None), (ModuleType, type(None))):
        state.callees[id(function)] = function, new
    return new


def _undecorated(function: Any) -> Any:
    while not isinstance(function, type) and hasattr(function, "__wrapped__"):
        function = function.__wrapped__
    return function


def _made(state: State, function: Any) -> Any:
    if type(function) is FunctionType and function in MEMBERS:
        return callee(state, vars(function)["__wrapped__"])
    if isinstance(function, type):
        if is_users(function):
            return state.twin(function)
    elif is_users(function):
        make = functions.generated if is_generated(function) else functions.lifted
        return make(state, function)
    elif is_users(inner := _undecorated(function)) and not hasattr(function, "pyfunc"):
        return function if state.is_lifted(inner) else functions.decorated(state, function)
    owner = getattr(function, "__self__", None)
    if isinstance(owner, COUNTED):
        return function
    module, name = _named(function)
    package = module.partition(".")[0]
    if own := scalars.FUNCTIONS.get(f"{module}.{name}"):
        return MethodType(own, state)
    if package == "builtins" and name in PRINTERS or package in ("logging", "pprint"):
        return partial(text.printed, function)
    if package in ("numpy", "scipy") or is_array(owner):
        from . import arrays
        return partial(_guarded, f"{module}.{name}", arrays.callee(state, function, module))
    if package == "builtins" and name in WITH_KEY:
        return _with_key(state, function)
    if package == "builtins" and name not in CALL_BACK or package in ("smale17", "warnings"):
        return function
    if package in TRANSPARENT:
        return partial(_transparent, state, name in CALL_CLASSES, function)
    return partial(_guarded, f"{module}.{name}", partial(foreign, state, function, module))


def _named(function: Any) -> tuple[str, str]:
    owner = getattr(function, "__self__", None)
    if owner is not None and not isinstance(owner, ModuleType):
        module = (owner if isinstance(owner, type) else type(owner)).__module__
        if is_users(type(owner)):  # it is inherited
            module = getattr(function, "__module__", None) or "builtins"
    else:
        module = getattr(function, "__module__", None) or type(function).__module__
    name = getattr(function, "__name__", None) or type(function).__name__
    return module.lstrip("_"), name


def _with_key(state: State, function: Any) -> Any:
    def run(*arguments: Any, **keywords: Any) -> Any:
        if "key" in keywords:
            keywords["key"] = callee(state, keywords["key"])
        return function(*arguments, **keywords)
    return run


def _transparent(state: State, classes: bool, function: Any, /, *arguments: Any,
                 **keywords: Any) -> Any:
    if keywords.get("key") is not None:
        keywords["key"] = callee(state, keywords["key"])
    if any(map(callable, arguments)):
        arguments = tuple(callee(state, x) if callable(x) and (classes or not isinstance(x, type))
                          else x for x in arguments)
    return function(*arguments, **keywords)


def _guarded(name: str, run: Callable[..., Any], /, *arguments: Any,
             **keywords: Any) -> Any:
    """A library may call back with floats. If it fails on a counted number, the call is named."""
    def entered(x: Any) -> Any:
        is_function = type(x) in (FunctionType, BuiltinFunctionType, MethodType, partial)
        return Lifted(x) if is_function and not name.startswith(("inspect.", "dataclasses.")) else x

    try:
        return run(*map(entered, arguments), **{key: entered(x) for key, x in keywords.items()})
    except (TypeError, AttributeError, InputError) as error:
        if isinstance(error, Refusal) or not (
                "counted" in str(error) or holds_counted([arguments, keywords])):
            raise
        if name.startswith(("unittest.", "timeit.")):  # they only pass an error on
            raise
        raise refusal(f"{name} cannot run on the machine: {error}") from error


def foreign(state: State, function: Any, module: str, /, *arguments: Any, **keywords: Any) -> Any:
    """A call of code that is not lifted. The floats that it gives are input, or are refused."""
    package, label = module.partition(".")[0], f"{module}.{_named(function)[1]}"
    computes = package in COMPUTING and not module.startswith("scipy.io")
    if (computes or package in sys.modules and is_installed(package)) and holds_counted(
            [arguments, keywords]):
        advice = "" if computes else "Lift it with bss.lift if it is written in Python. "
        raise refusal(f"{label} cannot run on the machine, and gets no float in place of a counted "
                      f"number. {advice}For output, give it bss.read_out(x)")
    result = function(*arguments, **keywords)
    if computes and (holds_float(result) or label == "decimal.Decimal"
                     or package in ("numpy", "scipy") and hasattr(result, "__dict__")):
        raise refusal(f"{label} cannot run on the machine, and its result would be neither counted "
                      "nor of the machine's precision. Compute it outside, and pass it in as input")
    return result if hasattr(result, "__next__") else Loader(state)(result)
