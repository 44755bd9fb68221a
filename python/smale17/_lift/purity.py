"""Which statements are pure arithmetic, and so may be evaluated again. All else is left alone."""
from __future__ import annotations

import ast
import builtins
import dataclasses
from collections.abc import Iterable
from fractions import Fraction
from types import FunctionType, ModuleType

from .._machine.operations import is_array
from . import code, users
from .context import is_float
from .places import is_record, places_in
from .rewrite import local_names
from .sources import Names

NODES = (ast.Assign, ast.AnnAssign, ast.AugAssign, ast.Expr, ast.For, ast.While, ast.If, ast.Return,
         ast.Pass, ast.Break, ast.Continue, ast.Raise, ast.Assert, ast.FunctionDef, ast.expr,
         ast.expr_context, ast.operator, ast.unaryop, ast.cmpop, ast.boolop, ast.comprehension,
         ast.arguments, ast.arg, ast.keyword)
SUSPENDING = (ast.Await, ast.Yield, ast.YieldFrom)
# These modules only compute.
MODULES = {"cmath", "fractions", "itertools", "math", "numpy.fft", "numpy.linalg", "operator"}
FUNCTIONS = {
    "builtins": """abs all any bool complex dict divmod enumerate float int isinstance len list map
        max min pow range reversed round sorted sum tuple zip ValueError""",
    "collections": "deque", "dataclasses": "field", "functools": "reduce",
    "types": "SimpleNamespace",
    "numpy": """arange array asarray block column_stack complex128 concatenate cross cumprod cumsum
        diag diff dot eye fill_diagonal finfo flip float64 fromfunction full hstack identity kron
        linspace max mean meshgrid min ones ones_like outer polyval prod repeat reshape roll stack
        sum tile trace transpose tri tril triu vander vstack where zeros zeros_like"""}
# Those of lists, dicts and arrays. The first of them change their owner.
MUTATORS = {"append", "extend", "fill", "insert", "reverse", "setdefault", "sort", "update"}
METHODS = MUTATORS | set("""astype conj conjugate copy cumsum dot flatten get items keys max mean
    min prod ravel reshape sum tolist transpose values""".split())


def first_name(node: ast.AST) -> str:
    """The name that an expression such as a.b[k] starts with, or nothing."""
    while isinstance(node, (ast.Attribute, ast.Subscript)):
        node = node.value
    return node.id if isinstance(node, ast.Name) else ""


def changed_names(statement: ast.AST) -> set[str]:
    """The names whose objects it changes in place."""
    changed: list[ast.AST] = []
    for node in ast.walk(statement):
        if isinstance(node, (ast.Subscript, ast.Attribute)) and (
                isinstance(node.ctx, ast.Store) or getattr(node, "attr", None) in MUTATORS):
            changed.append(node)
        elif isinstance(node, ast.AugAssign):
            changed.append(node.target)
        elif isinstance(node, ast.keyword) and node.arg == "out":
            changed.append(node.value)
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith("fill_diagonal"):
            changed += node.args[:1]
    return set(map(first_name, changed))


def _is_library_arithmetic(x: object) -> bool:
    module, name = users.named(x)
    if type(x).__name__ == "ufunc":
        return type(x).__module__ == "numpy"
    if not isinstance(getattr(x, "__self__", None), (ModuleType, type(None))):
        return False
    is_changing = module == "operator" and name.startswith(("i", "set", "del", "call", "method"))
    if any(f"{module}.".startswith(f"{known}.") for known in MODULES):
        return not is_changing
    return name in FUNCTIONS.get(module.partition(".")[0], "").split() and "random" not in module


class Purity:
    def __init__(self) -> None:
        self._trusted: set[int] = set()

    def of_value(self, x: object, is_copied: bool) -> bool:
        """Whether computing with it has no effect. A container must be a copy."""
        if x is None or isinstance(x, (int, str, range, Fraction)) or is_float(x):
            return True
        if id(x) in self._trusted:  # it is being looked at already
            return True
        self._trusted.add(id(x))
        if isinstance(x, tuple) and not users.is_users(type(x)):
            return all(self.of_value(entry, is_copied) for entry in x)
        if isinstance(x, FunctionType) and users.is_users(x):
            return self._of_function(x)
        if isinstance(x, type) and users.is_users(x):
            return self._of_class(x)
        if type(x) in (list, dict) or is_array(x) or users.is_users(type(x)):
            entries = [*(x if isinstance(x, tuple) else ()), *([type(x)] if is_record(x) else ()),
                       *(entry for place in places_in(x) for entry in place.get())]
            return is_copied and all(self.of_value(entry, True) for entry in entries)
        return callable(x) and _is_library_arithmetic(x)

    def _of_function(self, function: FunctionType) -> bool:
        if users.is_generated(function):
            return True
        found = code.definition(function)
        if not found or function.__closure__:
            return False
        node = found.path[-1]
        body = getattr(node, "body")
        own = {name for part in ast.walk(node) for name in local_names(part)}
        return self.of_value((function.__defaults__, *(function.__kwdefaults__ or {}).values()),
                             False) and self.of_nodes(body if isinstance(body, list) else [body],
                                                      function.__globals__, own, False)

    def _of_class(self, kind: type) -> bool:
        """Only its special methods can run, since no other may be called by name."""
        members = [x for base in kind.__mro__ if users.is_users(base)
                   for name, x in vars(base).items() if name in METHODS or isinstance(x, property)
                   or name.startswith("__") and name not in ("__repr__", "__str__", "__annotate__",
                                                             "__annotate_func__", "__replace__")]
        functions = [getattr(x, "fget", getattr(x, "__func__", x)) for x in members]
        if dataclasses.is_dataclass(kind):
            functions += [field.default_factory for field in dataclasses.fields(kind)]
        own = [x for x in functions if isinstance(x, FunctionType)
               and (users.is_users(x) or x.__module__ not in ("collections", "dataclasses"))]
        return (all(base in (object, tuple) or users.is_users(base) for base in kind.__mro__)
                and all(self.of_value(x, False) for x in own))

    def of_nodes(self, nodes: Iterable[ast.AST], names: Names, own: set[str],
                 is_copied: bool) -> bool:
        """Whether that code is pure. It makes the `own` names itself, and reads the others."""
        def is_pure(node: ast.AST) -> bool:
            if not isinstance(node, NODES) or isinstance(node, SUSPENDING):
                return False
            if isinstance(node, (ast.Name, ast.Attribute)) and (found := resolved(node)):
                return isinstance(node.ctx, ast.Load) and self.of_value(
                    found[0], is_copied and isinstance(node, ast.Name))
            if isinstance(node, ast.Attribute) and node.attr.startswith("__"):
                return False
            if isinstance(node, ast.Call) and not resolved(node.func):  # it might be any method
                if not isinstance(node.func, ast.Attribute) or node.func.attr not in METHODS:
                    return False
            hints = getattr(node, "annotation", None), getattr(node, "returns", None)
            return all(is_pure(child) for child in ast.iter_child_nodes(node) if child not in hints)

        def resolved(node: ast.AST) -> list[object]:
            """The value of a name from outside, or of an attribute of a module."""
            if isinstance(node, ast.Name) and node.id not in own:
                return [names.get(node.id, vars(builtins).get(node.id, NotImplemented))]
            outer = resolved(node.value) if isinstance(node, ast.Attribute) else []
            if outer and isinstance(node, ast.Attribute) and isinstance(outer[0], ModuleType):
                return [getattr(outer[0], node.attr, NotImplemented)]
            return []

        return all(map(is_pure, nodes))
