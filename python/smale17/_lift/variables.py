"""The floats that Python computed before lifting: of modules, classes, closures and defaults.

`H = 1 / 3` has 53 bits. So the statements that made a variable are run again on each machine that
reads it. They must have no other effect, and in plain Python they must give just the value that it
has now. If there are none such, its floats come from elsewhere, and are input.
"""
from __future__ import annotations

import ast
import copy
import dis
import math
import sys
from collections.abc import Iterable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple

from .._operations import is_array
from .rewrite import Rewriter, names_in
from .sources import FUNCTIONS, Source, sources_of
from .users import is_users, is_users_object, refusal, warn
from .values import CONTAINERS, SETTLED, Loader, frozen

if TYPE_CHECKING:
    from .state import State

PURE_MODULES = {"builtins", "cmath", "collections", "dataclasses", "fractions", "functools",
                "itertools", "math", "numpy", "operator", "scipy", "typing"}
EFFECTS = set("""breakpoint eval exec exit fromfile genfromtxt input io load loadtxt memmap open
    print quit random rvs save savetxt savez set_printoptions seterr tofile""".split())
MUTATORS = {"append", "extend", "fill", "insert", "reverse", "setdefault", "sort", "update"}
NAMED = {math.pi: "pi", math.e: "e", math.tau: "tau"}


class Statement(NamedTuple):
    source: Source
    node: Any


_plans: dict[Any, tuple[Any, tuple[Statement, ...]]] = {}
_codes: dict[tuple[Statement, bool], CodeType] = {}


def statements(source: Source, body: Iterable[Any]) -> Iterator[Statement]:
    """Those of one scope, out of their branches. A loop is one statement."""
    for node in body:
        if isinstance(node, (ast.If, ast.Try, ast.With, ast.ExceptHandler)):
            yield from statements(source, ast.iter_child_nodes(node))
        elif isinstance(node, ast.stmt) and not isinstance(node, (*FUNCTIONS, ast.ClassDef)):
            yield Statement(source, node)


def _changed(statement: Any) -> set[str]:
    """The names whose objects it changes in place."""
    names = set()
    for node in ast.walk(statement):
        if isinstance(node, (ast.Subscript, ast.Attribute)) and (
                isinstance(node.ctx, ast.Store) or getattr(node, "attr", None) in MUTATORS):
            names.update(names_in([node.value])[:1])
        elif isinstance(node, ast.AugAssign):
            names.update(names_in([node.target])[:1])
        elif isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "fill_diagonal":
            names.update(names_in(node.args)[:1])
    return names


def _written(statement: Any) -> set[str]:
    return _changed(statement) | {x.id for x in ast.walk(statement)
                                  if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Store)}


def _is_pure(code: CodeType, names: dict[str, Any], seen: set[int]) -> bool:
    if EFFECTS.intersection(code.co_names) or any(
            step.opname in ("IMPORT_NAME", "STORE_GLOBAL") for step in dis.get_instructions(code)):
        return False
    return (all(_is_pure(x, names, seen) for x in code.co_consts if isinstance(x, CodeType))
            and all(_is_harmless(names[name], code, seen)
                    for name in code.co_names if name in names))


def _is_harmless(x: Any, user: CodeType, seen: set[int]) -> bool:
    if id(x) in seen:
        return True
    if isinstance(getattr(x, "__name__", None), str) and x.__name__ in EFFECTS:
        return False
    if not is_users(x) and not is_users(type(x)):
        x = getattr(x, "__self__", None) or x
        module = x.__name__ if isinstance(x, ModuleType) else getattr(
            x, "__module__", None) or type(x).__module__
        return (module.lstrip("_").partition(".")[0] in PURE_MODULES and "random" not in module
                and not hasattr(x, "__next__"))
    seen = seen | {id(x)}
    if isinstance(x, FunctionType):
        return _is_pure(x.__code__, x.__globals__, seen)
    if isinstance(x, ModuleType):
        return _is_pure(user, vars(x), seen)
    kind = x if isinstance(x, type) else type(x)
    return all(_is_harmless(member, user, seen) for name, member in vars(kind).items()
               if isinstance(member, FunctionType) and is_users(member)
               and name in (*user.co_names, "__init__", "__post_init__", "__call__"))


def _code(statement: Statement, lifted: bool) -> CodeType:
    if (statement, lifted) not in _codes:
        _codes[statement, lifted] = statement.source.compiled([statement.node], lifted)
    return _codes[statement, lifted]


def _making(name: str, scope: list[Statement], is_local: bool) -> tuple[list[Statement], set[str]]:
    """The statements that bear on it, and the names that they must make for themselves."""
    own = {name}
    while True:
        found = [x for x in scope if own & _written(x.node)]
        more = own.union(*(_changed(x.node) for x in found))
        if is_local:
            more |= {read for read in names_in([x.node for x in found])
                     if any(read in _written(x.node) for x in scope)}
        if more == own:
            return found, own
        own = more


def _plan(name: str, value: Any, found: list[Statement], own: set[str],
          names: dict[str, Any]) -> tuple[Statement, ...]:
    """The latest row of statements that gives the value."""
    for start in reversed(range(len(found))):
        scope = {key: x for key, x in names.items() if key not in own}
        for end in range(start, len(found)):
            try:
                if not _is_pure(_code(found[end], False), scope, set()):
                    break
                for read in set(names_in([found[end].node])) & scope.keys():  # it may change them
                    x = scope[read]
                    if isinstance(x, CONTAINERS) or is_array(x) or is_users_object(x):
                        scope[read] = copy.deepcopy(x)
                exec(_code(found[end], False), scope)
            except Exception:
                break
            if name in scope and frozen(scope[name]) == value:
                return tuple(found[start:end + 1])
    return ()


def _literal(state: State, value: float, found: list[Statement]) -> Any:
    """For `field(default=0.1)` or `for h in (0.1, 0.2)`, which cannot be run again."""
    for source, statement in found:
        head = statement.iter if isinstance(statement, ast.For) else statement
        for node in ast.walk(head):
            if isinstance(node, ast.Constant) and type(node.value) is float and node.value == value:
                return state.literal(Rewriter(source.text).visit(node).id)
    return None


def recomputed(state: State, name: str, value: Any, scope: list[Statement], names: dict[str, Any],
               is_local: bool = True, copying: bool = True) -> Any:
    """The machine's own value of a variable, which the statements of `scope` may have made."""
    loader = Loader(state, copying)
    as_input = loader(value)
    if not loader.floats:
        return as_input
    key, snapshot = (name, *scope), frozen(value)
    if key not in _plans or _plans[key][0] != snapshot:
        _plans[key] = snapshot, _plan(name, snapshot, *_making(name, scope, is_local), names)
    plan = _plans[key][1]
    if plan and plan not in state.replayed:
        state.replayed[plan] = {}  # for variables that are made of each other
        try:
            made = state.namespace(names).child()
            for statement in plan:
                exec(_code(statement, True), made)
            state.replayed[plan] = made
        except BaseException:
            del state.replayed[plan]
            raise
    if name in state.replayed.get(plan, ()):
        return state.replayed[plan][name]
    if not isinstance(value, float):
        if any(name in _changed(x) for source in {x.source for x in scope}
               for x in ast.walk(source.tree) if isinstance(x, FUNCTIONS)):
            warn(f"the floats in {name} are taken as input. If it is a cache that a run without "
                 "the machine has filled, their work is not counted: empty it first")
        return as_input
    literal = _literal(state, value, [x for x in scope if name in _written(x.node)])
    return literal if literal is not None else named(state, value)


def named(state: State, value: Any) -> Any:
    """A library's variable."""
    if not isinstance(value, float):
        return Loader(state)(value)
    if value == getattr(sys.modules.get("numpy"), "euler_gamma", None):
        raise refusal("the machine does not have Euler's constant. Write its digits as a literal")
    return state.literal("#" + NAMED[value]) if value in NAMED else Loader(state)(value)


def of_module(state: State, name: str, names: dict[str, Any]) -> Any:
    value = names[name]
    if type(value) in SETTLED:
        return value
    scope = [x for source in sources_of(names) for x in statements(source, source.tree.body)]
    for _, node in scope:
        for alias in node.names if isinstance(node, ast.ImportFrom) else ():
            if alias.name == "*" or (alias.asname or alias.name) == name:
                module = state.imported(names, node.module or "", node.level)
                there = name if alias.name == "*" else alias.name
                theirs = vars(module) if is_users(module) else {}
                if theirs is not names and theirs.get(there) is value:
                    return state.namespace(theirs)[there]
    return recomputed(state, name, value, scope, names, is_local=False)


def of_class(state: State, kind: type, name: str, value: Any) -> Any:
    for base in filter(is_users, kind.__mro__):
        if name in vars(base) or name in vars(base).get("__annotations__", ()):
            names = getattr(sys.modules.get(base.__module__), "__dict__", {})
            scope = [x for source in sources_of(names) for node in ast.walk(source.tree)
                     if isinstance(node, ast.ClassDef) and node.name == base.__name__
                     for x in statements(source, node.body)]
            if scope:
                return recomputed(state, name, value, scope, names)
    return Loader(state)(value)
