"""What lifted code has on one machine. Its methods are the slow halves of the hooks."""
from __future__ import annotations

import abc
import functools
import sys
from fractions import Fraction
from functools import partial
from types import FunctionType, MethodType, ModuleType

from .. import _core
from .._core import Complex, Real
from .._machine import digits, plugs
from .._machine.operations import is_array
from . import arithmetic, calls, code, constants, places, users
from .constants import Variable
from .context import Context, Function, Value, holds_float, is_float, is_inexact, refusal
from .draws import Draws
from .holdings import Holdings
from .hooks import HOOKS
from .loader import ARGUMENT, SETTLED, STRAY, Loader, Origin
from .places import Place
from .sources import Names

UNNAMED = Origin(STRAY.variable, keeps_changes=False)
# These ask for the class of an object on behalf of their callers.
ASKING_FOR_CALLERS = [abc.ABCMeta.__instancecheck__.__code__,
                      getattr(functools.singledispatch(len), "__code__"),
                      *code.nested(functools.singledispatchmethod.__get__.__code__),
                      *(x.__call__.__code__ for name, x in vars(functools).items()
                        if name == "_singledispatchmethod_get")]


class State(Context):
    def __init__(self, core: _core.Machine) -> None:
        super().__init__(core)
        self.holdings = Holdings()
        self.loader, self._draws = Loader(self, self.holdings), Draws(self)
        self.refused: BaseException | None = None  # in the present call
        self.own_namespaces: set[int] = set()  # by id, the globals of a script that is lifted whole
        self._of_libraries: dict[int, tuple[object, Function]] = {}
        self.passive.update(dict.fromkeys(places.RECORDS, True))

    def begin(self) -> None:
        self.refused = None
        self.met.update({id(x): x for x in ASKING_FOR_CALLERS})
        self.callees.update({key: pair[1] for key, pair in self._of_libraries.items()})
        self.holdings.begin()

    def forget_libraries(self) -> None:
        self._of_libraries.clear()
        self.callees.clear()

    def arrays(self) -> Value:
        from . import arrays
        self.passive[plugs.numpy.array.Array] = False
        return arrays

    def as_input(self, data: object) -> object:
        return self.loader.meet(data, ARGUMENT)

    def operand(self, x: Value) -> object:
        if type(x) in SETTLED or type(x) in self.passive:
            return x
        if is_float(x) or is_array(x) and is_inexact(x.dtype):
            return self.loader.meet(x, STRAY)
        if hasattr(x, "_machine") and is_array(x):
            self.arrays()
        elif users.is_users(type(x)):  # it has come out of a library's hands
            self.loader.meet(type(x), UNNAMED)
        return x

    operate = arithmetic.operate

    def variable(self, value: object, name: str, names: Names) -> object:
        """Of a global name. What is not a variable of a module has been made by lifted code."""
        is_own = (names.get(name) is not value or "__name__" not in names
                  or id(names) in self.own_namespaces
                  or self.holdings.is_assigned(names, name, value))
        if not is_own or isinstance(value, (type, FunctionType)):
            return self.loader.variable(value, Variable(name, names))
        return self.operand(value) if is_float(value) or is_array(value) else self.loader.own(value)

    def attribute(self, owner: object, name: str, value: object) -> object:
        if type(owner).__name__ in ("finfo", "float_info"):
            return self._of_format(owner, name, value)
        if type(value) in SETTLED or type(value) is MethodType:
            return value
        if isinstance(owner, ModuleType):
            if users.is_users(owner):
                return self.variable(value, name, vars(owner))
            if holds_float(value) and value is not sys.float_info or hasattr(value, "trans1d") or (
                    type(value).__name__.endswith("GridClass")):
                return self.loader.variable(value, Variable(f"{owner.__name__}.{name}", {}))
            return self.loader.own(value)
        kind = getattr(owner, "__self_class__") if type(owner) is super else (
            owner if isinstance(owner, type) else type(owner))
        for base in (base for base in kind.__mro__ if vars(base).get(name) is value):
            if base in self.loader.own_classes or self.holdings.is_assigned(base, name, value):
                return self.operand(value)
            if users.is_users(base):
                return self.loader.variable(value, constants.of_class(base, name))
        if is_array(owner) or not (holds_float(value) or places.is_record(value)):
            return value
        return self.loader.meet(value, self.loader.origin_of(owner, name))

    def _of_format(self, owner: object, name: str, value: object) -> object:
        """Of sys.float_info or np.finfo. Where nothing is rounded, a tolerance is a double's."""
        own: dict[str, object] = {}
        if getattr(owner, "bits", 64) == 64:
            bits = self.core.present_bits or sys.float_info.mant_dig
            places = len(str(2 ** (bits - 1))) - 1
            own = {"eps": Fraction(2, 2**bits), "epsilon": Fraction(2, 2**bits),
                   "epsneg": Fraction(1, 2**bits), "resolution": Fraction(1, 10**places),
                   "mant_dig": bits, "nmant": bits - 1, "dig": places, "precision": places}
        if not is_float(value):
            return own.get(name, value)
        return self.typed(lambda plain: self.core.load(own.get(name, plain), False), value)

    def scalar_attribute(self, x: object, name: str) -> object:
        """What a scalar of Python or NumPy has, and a counted number or a bool lacks."""
        if name == "is_integer":
            return lambda: x == _core.call("floor", x)
        numpy = sys.modules.get("numpy")
        if numpy is None or not hasattr(numpy.generic, name) or name.startswith("__"):
            if hasattr(0.0, name) and type(x) is Real:
                raise refusal(f"a counted number has no {name}, which would show its bits for free")
            return getattr(x, name)
        if type(x) is bool:
            return getattr(numpy.bool_(x), name)
        return HOOKS["kind"](self.arrays().as_array(self, [x]).reshape(()), name)

    def assigning(self, owner: object, name: str) -> object:
        if users.is_users(owner) and owner not in self.loader.own_classes:
            self.holdings.hold(Place(owner if isinstance(owner, type) else vars(owner), name))
        return owner

    def text(self, x: Real | Complex, specification: str) -> str:
        return self.note_text(format(digits.shown(x), specification), x)

    def callee(self, function: Value) -> Value:
        inner = function.__func__ if type(function) is MethodType else function
        if hasattr(type(inner), "_is_lifted"):
            target = self.callee(inner.__wrapped__)
            return target if inner is function else MethodType(target, function.__self__)
        if type(inner).__module__.startswith("numba.") and not isinstance(inner, type):
            target = self.callee(calls.without_numba(inner))
            return target if inner is function else MethodType(target, function.__self__)
        if type(inner) is partial:
            return partial(self.callee(inner.func), *inner.args, **inner.keywords)
        if isinstance(inner, type):
            for base in inner.__mro__:
                calls.refuse_workers(f"{base.__module__}.{base.__name__}")
        if not callable(inner) or users.is_users(type(inner)) or self._is_ours(inner) or (
                users.is_users(users.undecorated(inner)) and not hasattr(inner, "pyfunc")):
            if isinstance(inner, (type, FunctionType)):
                self.loader.meet(inner, UNNAMED)
            self.callees[id(inner)] = self.loader.own(inner)
            return function
        new = calls.of_library(self, self._draws, function)
        if isinstance(getattr(function, "__self__", None), (ModuleType, type(None))) and (
                getattr(function, "__closure__", None) is None or len(self._of_libraries) < 1000):
            self._of_libraries[id(function)], self.callees[id(function)] = (function, new), new
        return new

    def _is_ours(self, function: object) -> bool:
        """Whether it stands for a library's function already."""
        return getattr(function, "__self__", None) is self or _core.is_checked(function) or (
            isinstance(function, FunctionType) and "._lift." in str(function.__module__)
            and not function.__module__.endswith(".kernels"))

    def with_callbacks(self, function: object) -> Function:
        if isinstance(function, partial):  # it has them already
            return function
        return partial(calls.with_callbacks, self, function)

    def unseen(self, function: object) -> None:
        name = users.named(function.args[1] if isinstance(function, partial) else function)[1]
        raise refusal(f"{name} has given a plain float, so its work was not counted. Pass the "
                      "floats to the lifted code in a list, a dict or a NumPy array")
