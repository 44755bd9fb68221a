"""The floats that Python computed before lifting: of modules, classes, closures and defaults.

`H = 1 / 3` has 53 bits. So the statements that made a variable are evaluated again on the machine,
if they are pure arithmetic and in plain Python give just the floats that it has now.
"""
from __future__ import annotations

import ast
import copy
import importlib.util
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from functools import lru_cache
from types import CodeType, ModuleType
from typing import NamedTuple

from .._machine.errors import Refusal
from .._machine.operations import is_array
from . import code, purity, sources
from .context import Context, Value
from .places import numbers_in
from .rewrite import FUNCTIONS
from .sources import Names, Source


class Statement(NamedTuple):
    source: Source
    node: ast.stmt


class Variable(NamedTuple):
    name: str
    names: Names  # the globals of its module
    # The statements that have run after the module's, in the scopes that hold it.
    inner: tuple[Statement, ...] = ()

    def statements(self) -> list[Statement]:
        return [*(x for source in sources.of_module(self.names)
                  for x in statements_of(source, source.body)), *self.inner]


def statements_of(source: Source, body: Iterable[ast.AST]) -> Iterator[Statement]:
    """Those of one scope, out of their branches. A loop is one statement."""
    for node in body:
        if isinstance(node, (ast.If, ast.Try, ast.With, ast.ExceptHandler)):
            yield from statements_of(source, ast.iter_child_nodes(node))
        elif isinstance(node, ast.stmt):
            yield Statement(source, node)


def of_class(kind: type, name: str) -> Variable:
    names = getattr(sys.modules.get(kind.__module__), "__dict__", {})
    return Variable(name, names, tuple(
        x for source in sources.of_module(names) for node in _classes(source, kind.__name__)
        for x in statements_of(source, node.body)))


@lru_cache(maxsize=4096)
def _classes(source: Source, name: str) -> list[ast.ClassDef]:
    return [node for top in source.body for node in ast.walk(top)
            if isinstance(node, ast.ClassDef) and node.name == name]


def of_function(found: code.Definition, names: Names, name: str) -> Variable:
    """A variable of the function's closure, or the default of one of its parameters."""
    *around, node = found.path
    inner = [x for outer in around if not isinstance(outer, ast.Lambda)
             for x in statements_of(found.source, getattr(outer, "body"))]
    return Variable(name, names, (*inner, *_default(found.source, node, name)))


@lru_cache(maxsize=4096)
def _default(source: Source, node: Value, name: str) -> list[Statement]:
    given = node.args
    pairs = [*zip((given.posonlyargs + given.args)[::-1], given.defaults[::-1]),
             *zip(given.kwonlyargs, given.kw_defaults)]
    return [Statement(source, ast.copy_location(ast.Assign([ast.Name(name, ast.Store())], value),
                                                value))
            for parameter, value in pairs if parameter.arg == name and value]


@lru_cache(maxsize=None)
def _flow(node: ast.stmt) -> tuple[set[str], set[str], set[str]]:
    """The names that a statement reads, those that it binds, and those that it changes in place."""
    if isinstance(node, (ast.Import, ast.ImportFrom)):
        return set(), {x.asname or x.name.partition(".")[0] for x in node.names}, set()
    if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)):
        return set(), {node.name}, set()
    hint = getattr(node, "annotation", None)
    names = [x for part in ast.iter_child_nodes(node) if part is not hint for x in ast.walk(part)]
    inner = {x.arg if isinstance(x, ast.arg) else x.id for part in names
             if isinstance(part, (ast.comprehension, ast.arguments))
             for x in ast.walk(getattr(part, "target", part)) if isinstance(x, (ast.Name, ast.arg))}
    outer = [x for x in names if isinstance(x, ast.Name) and x.id not in inner]
    read, bound = ({x.id for x in outer if isinstance(x.ctx, use)} for use in (ast.Load, ast.Store))
    changed = purity.changed_names(node) - inner - {""}
    return (read - bound if isinstance(node, ast.For) else read) | changed, bound, changed


def _imported(node: ast.stmt, name: str, names: Names) -> tuple[ModuleType, str] | None:
    """The module, and the name in it, that an import gives for a name. It imports no new one."""
    for alias in node.names if isinstance(node, (ast.Import, ast.ImportFrom)) else ():
        if isinstance(node, ast.ImportFrom) and (alias.asname or alias.name) in (name, "*"):
            package = str(names.get("__package__"))
            there = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            if hasattr(sys.modules.get(there), name if alias.name == "*" else alias.name):
                return sys.modules[there], name if alias.name == "*" else alias.name
        elif (alias.asname or alias.name) == name and alias.name in sys.modules:
            return sys.modules[alias.name], ""
    return None


def home_of(variable: Variable, value: object) -> tuple[ModuleType, str] | None:
    """The module from which a global was imported, and its name there."""
    for _, node in reversed(variable.statements()):
        home = _imported(node, variable.name, variable.names)
        if home and vars(home[0]) is not variable.names and vars(home[0]).get(home[1]) is value:
            return home
    return None


def _outside(variable: Variable, name: str) -> dict[str, object]:
    """The present value of a name. A worker's globals may lack what the module has imported."""
    if name in variable.names:
        return {name: variable.names[name]}
    homes = (_imported(node, name, variable.names) for _, node in variable.statements())
    return {name: getattr(module, there) if there else module
            for module, there in filter(None, homes)}


def _plans(variable: Variable) -> Iterator[tuple[list[Statement], set[str]]]:
    """Rows of statements that may have made it, the latest first, and the names that each reads."""
    scope = variable.statements()
    for last in reversed(range(len(scope))):
        if variable.name not in set.union(*_flow(scope[last].node)[1:]):
            continue
        for follows_all in (True, False):  # the second takes what it reads as that is now
            row: list[Statement] = []
            wanted, outside = {variable.name}, set[str]()
            for statement in reversed(scope[:last + 1]):
                read, bound, changed = _flow(statement.node)
                if wanted & (bound | changed) and (read or isinstance(
                        statement.node, (ast.Assign, ast.AnnAssign, ast.For))):
                    row.insert(0, statement)
                    follows = {x for x in read if follows_all or x in changed | bound
                               or x not in variable.names or statement in variable.inner}
                    wanted, outside = wanted - bound | follows, outside | read - follows
            yield row, wanted | outside


@lru_cache(maxsize=None)
def _code(statement: Statement, lifted: bool) -> CodeType:
    node = statement.node
    if isinstance(node, ast.AnnAssign) and node.value:
        node = ast.copy_location(ast.Assign([node.target], node.value), node)
    return code.compiled(statement.source, ast.Module([node], []), lifted)


def _evaluated(row: list[Statement], name: str, given: dict[str, object], lifted: bool) -> object:
    scope = {key: x if isinstance(x, ModuleType) else copy.deepcopy(x) for key, x in given.items()}
    for statement in row:
        exec(_code(statement, lifted), scope)
    return scope.get(name)


def _fingerprint(numbers: list[Value]) -> list[object]:
    return [(x.shape, x.dtype, x.tobytes()) if is_array(x) else repr(x) for x in numbers]


def counterparts(context: Context, variable: Variable, value: object,
                 as_plain: Callable[[], AbstractContextManager[None]]
                 ) -> list[tuple[object, Value]]:
    """Each float or array in the value, with what the machine makes of it. Empty if unknown."""
    with as_plain():
        floats, plan = numbers_in(value), None
        for row, reads in _plans(variable):
            given = {key: x for name in reads for key, x in _outside(variable, name).items()}
            own = {part.id if isinstance(part, ast.Name) else part.arg for x in row
                   for part in ast.walk(x.node) if isinstance(part, (ast.Name, ast.arg))} - reads
            if row and purity.Purity().of_nodes((x.node for x in row), given, own, True):
                try:
                    again = numbers_in(_evaluated(row, variable.name, given, False))
                except Exception:
                    continue
                if _fingerprint(again) == _fingerprint(floats):
                    plan = row, given
                    break
    if not plan:
        return []
    with context.free_of_charge():
        seen = {key: context.variable(x, key, variable.names) for key, x in plan[1].items()}
        try:
            made = numbers_in(_evaluated(plan[0], variable.name, seen, True))
        except Refusal:
            return []
    fits = len(made) == len(floats) and all(
        getattr(old, "shape", ()) == getattr(new, "shape", ()) for old, new in zip(floats, made))
    return list(zip(floats, made)) if fits else []


def is_cache(variable: Variable) -> bool:
    """Whether some function asks what the variable holds already, and also adds to it."""
    return any(variable.name in _caches(source) for source in {x[0] for x in variable.statements()})


@lru_cache(maxsize=1024)
def _caches(source: Source) -> set[str]:
    def asked(node: ast.AST) -> list[ast.expr]:
        if isinstance(node, ast.Compare) and isinstance(node.ops[0], (ast.In, ast.NotIn)):
            return node.comparators
        if isinstance(node, ast.Attribute) and node.attr in ("get", "setdefault"):
            return [node.value]
        tests = [node.test] if isinstance(node, (ast.If, ast.While)) else []
        if isinstance(node, ast.For) and isinstance(node.iter, ast.Call) and node.iter.args[1:]:
            tests = node.iter.args[:1]  # as in range(len(table), n)
        if isinstance(node, ast.Try) and any("KeyError" in ast.unparse(x) for x in node.handlers):
            return [x for part in node.body for x in ast.walk(part) if isinstance(x, ast.Subscript)]
        return [x.args[0] if isinstance(x, ast.Call) else x.operand for test in tests
                for x in ast.walk(test) if isinstance(x, ast.Call) and ast.unparse(x.func) == "len"
                or isinstance(x, ast.UnaryOp) and isinstance(x.op, ast.Not)]

    functions = (x for top in source.body for x in ast.walk(top) if isinstance(x, FUNCTIONS))
    return {name for function in functions for name in purity.changed_names(function) & {
        purity.first_name(x) for node in ast.walk(function) for x in asked(node)}}
