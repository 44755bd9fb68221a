"""What runs when lifted code calls a library. A library gives no float, unless that is data."""
from __future__ import annotations

import re
import sys
from functools import partial
from types import MethodType

from .. import _core
from .._machine import digits
from .._machine.errors import InputError, Refusal
from .._machine.operations import is_array
from . import scalars, users
from .context import (Context, Function, Value, holds_counted, holds_float, refusal, running,
                      unless_whole)
from .draws import Draws

# These only move numbers, or use their operators, and call back what they are given.
TRANSPARENT = {"bisect", "builtins", "collections", "functools", "heapq", "itertools", "operator"}
CALL_BACK = {"filter", "iter", "map"}  # among the builtins, which otherwise take only a `key`
# These may take a class for a function. To others `float` is a type.
CALL_CLASSES = {"defaultdict", "map", "partial", "starmap", "vectorize"}
# The floats of these are input. So are those of any function whose name says that it reads.
DATA = {"argparse", "ast", "configparser", "csv", "datetime", "json", "os", "pickle", "posix",
        "sqlite3", "struct", "time", "timeit", "tomllib"}
READS = re.compile(r"(safe_)?loads?|load(mat|txt)|read\w*|from(buffer|file|string)|genfromtxt")
PLOTTING = {"matplotlib", "mpl_toolkits"}
# These would compute on what they are given, and with floats of their own.
COMPUTING = {"math", "cmath", "statistics", "decimal", "mpmath", "gmpy2", "numpy", "scipy"}
ELSEWHERE = re.compile(r"threading\.(Thread|Timer)|thread\.start.*|posix\.fork"
                       r"|multiprocessing\.(.*Pool|.*Process|pool\..*)"
                       r"|concurrent\..*\.(submit|map|\w+Executor)"
                       r"|asyncio\..*\.(to_thread|run_in_executor)")


def refuse_workers(label: str) -> None:
    if ELSEWHERE.fullmatch(label):
        raise refusal(f"{label} would work in another thread or process, where nothing is counted. "
                      "Call the function directly, or give the study an executor")


def without_numba(compiled: Value) -> object:
    """The Python original of a function under numba's jit or vectorize."""
    if hasattr(compiled, "_dispatcher"):
        return sys.modules["numpy"].vectorize(compiled._dispatcher.py_func)
    if getattr(compiled, "_impl_kind", "direct") != "direct" or not hasattr(compiled, "py_func"):
        raise refusal(f"{compiled.__name__} has no Python original that gives its values")
    return compiled.py_func


def of_library(context: Context, draws: Draws, function: Function) -> Function:
    module, name = users.named(function)
    package, label = module.partition(".")[0], f"{module}.{name}"
    refuse_workers(label)
    if label == "builtins.type":
        return lambda *given, **keywords: (
            context.type_of(*given) if len(given) == 1 else function(*given, **keywords))
    if label == "builtins.fromhex" and function == float.fromhex:  # bytes has one too
        return lambda text: context.core.load(float.fromhex(text), False).item()
    if own := scalars.FUNCTIONS.get(label):
        own = MethodType(own, context)
        return partial(unless_whole, function, own) if package == "statistics" else own
    is_method_of_array = is_array(getattr(function, "__self__", None))
    if package == "smale17" and not is_method_of_array and not module.endswith(".kernels"):
        if module.startswith(("smale17._instruments", "smale17._solver")):
            return partial(_paused, function)
        return function
    if package == "logging":
        return lambda *arguments, **keywords: function(*map(digits.shown, arguments), **keywords)
    if package in PLOTTING:
        return lambda *arguments, **keywords: _paused(function, *digits.shown(arguments, True),
                                                      **digits.shown(keywords, True))
    if package == "random" or module.startswith("numpy.random"):
        return partial(_guarded, label, draws.callee(function, module))
    if package in ("numpy", "scipy", "ml_dtypes", "smale17") or is_method_of_array:
        own = context.arrays().callee(context, function, module)
        return partial(_guarded, label, own or partial(_foreign, context, function, label))
    if package in ("builtins", "bisect", "heapq") and name not in CALL_BACK:
        return _core.checked(function)
    if package in TRANSPARENT:
        return _core.checked(partial(with_callbacks, context, function))
    return partial(_foreign, context, function, label)


def _paused(function: Function, /, *arguments: object, **keywords: object) -> object:
    with running(None):
        return function(*arguments, **keywords)


def with_callbacks(context: Context, function: Value, /, *arguments: object,
                   **keywords: object) -> object:
    """The callables among the arguments, such as math.sqrt, are given as lifted code has them."""
    module, name = users.named(function)
    calls_back = module not in ("builtins", "bisect", "heapq") or name in CALL_BACK

    def given(x: object, is_called: bool) -> object:
        is_called = is_called and callable(x) and (name in CALL_CLASSES or not isinstance(x, type))
        return context.callee(x) if is_called else context.operand(x)

    return function(*(given(x, calls_back) for x in arguments),
                    **{key: context.callee(x) if key == "key" and callable(x) else
                       given(x, calls_back) for key, x in keywords.items()})


def _guarded(label: str, run: Function, /, *arguments: object, **keywords: object) -> object:
    """If NumPy fails on a counted number, the call is named."""
    try:
        return run(*arguments, **keywords)
    except (TypeError, AttributeError, InputError) as error:
        is_named = isinstance(error, Refusal) and re.match(r".+:\d+: ", str(error))
        if is_named or not (isinstance(error, Refusal) or holds_counted([arguments, keywords])):
            raise
        raise refusal(f"{label} cannot run on the machine: {error}") from None


def _foreign(context: Context, function: Function, label: str, /, *arguments: object,
             **keywords: object) -> object:
    package, name = label.partition(".")[0], label.rpartition(".")[2]
    is_data = package in DATA or bool(READS.fullmatch(name))
    computes = package in COMPUTING and not is_data
    calls_back = package == "scipy" and any(
        callable(x) and not isinstance(x, type) for x in (*arguments, *keywords.values()))
    if calls_back or (computes or package in sys.modules and users.is_installed(package)) and (
            holds_counted([arguments, keywords])):
        advice = "" if computes else "Lift it with bss.lift if it is written in Python. "
        raise refusal(f"{label} cannot run on the machine, and gets no float in place of a counted "
                      f"number. {advice}For output, give it bss.read_out(x)")
    try:
        result = function(*arguments, **keywords)
    except (TypeError, AttributeError) as error:
        if not re.search(r"\b(Real|Complex)\b", str(error)):
            raise
        raise refusal(f"{label} cannot run on the machine: {error}. For output, give it "
                      "bss.read_out(x)") from None
    if is_data:
        return context.as_input(result)
    if holds_float(result) or label == "decimal.Decimal" or package in ("numpy", "scipy") and (
            hasattr(result, "__dict__") and not hasattr(result, "__enter__")):
        raise refusal(f"{label} cannot run on the machine, and its result would be neither counted "
                      "nor of the machine's precision. Compute it outside, and pass it in as input")
    return context.operand(result)
