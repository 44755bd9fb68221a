"""Compiles a function again from its source, and swaps its code while a machine runs."""
from __future__ import annotations

import __future__
import ast
import copy
import dis
import inspect
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType, FunctionType
from typing import NamedTuple

from .. import _core
from . import sources
from .context import Function
from .hooks import HOOKS
from .rewrite import FUNCTIONS, HOOK, Rewriter
from .sources import Source

WITH_OPERAND = {*dis.hasconst, *dis.hasname, *dis.haslocal, *dis.hasfree, *dis.hascompare}
STORES = {dis.opmap["STORE_GLOBAL"], dis.opmap["DELETE_GLOBAL"]}


def _with_hooks(code: CodeType, file: str) -> CodeType:
    def constant(x: object) -> object:
        if isinstance(x, str) and x.startswith(HOOK):
            return HOOKS[x[len(HOOK):]]
        return _with_hooks(x, file) if isinstance(x, CodeType) else x

    return code.replace(co_consts=(*map(constant, code.co_consts), _core.BORN), co_filename=file)


def compiled(source: Source, tree: ast.Module | ast.Expression, lifted: bool, flags: int = 0,
             file: str = "") -> CodeType:
    if lifted:
        Rewriter(source.text).visit(tree := copy.deepcopy(tree))
    mode = "exec" if isinstance(tree, ast.Module) else "eval"
    code: CodeType = compile(ast.fix_missing_locations(tree), source.file, mode,
                             flags | ast.PyCF_ALLOW_TOP_LEVEL_AWAIT, True)
    return _with_hooks(code, file or source.file) if lifted else code


def nested(code: CodeType) -> Iterator[CodeType]:
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield inner
            yield from nested(inner)


@lru_cache(maxsize=4096)
def _codes_in(source: Source, statement: ast.stmt, lifted: bool, flags: int,
              file: str) -> list[CodeType]:
    return list(nested(compiled(source, ast.Module([statement], []), lifted, flags, file)))


def _steps(code: CodeType) -> list[object]:
    """What the code does, without the details that depend on the code around it."""
    steps: list[object] = [code.co_freevars]
    for step in dis.get_instructions(code):
        if isinstance(step.argval, CodeType):
            steps.append(_steps(step.argval))
        elif step.opcode in WITH_OPERAND or step.opname == "LOAD_SMALL_INT":
            steps.append((type(step.argval), step.argval))
        elif step.opname.startswith(("BINARY", "INPLACE", "UNARY", "IS_OP", "CONTAINS")):
            steps.append((step.opname, step.arg))
        elif "JUMP" in step.opname and "IF" in step.opname:
            steps.append(step.opname)
    return steps


def _path_to(node: ast.AST, code: CodeType) -> Iterator[list[ast.AST]]:
    """Each function of that name and line, after the functions and classes that hold it."""
    own: list[ast.AST] = [node] if isinstance(node, (*FUNCTIONS, ast.ClassDef)) else []
    if isinstance(node, FUNCTIONS) and getattr(node, "name", "<lambda>") == code.co_name and (
            _first_line(node) == code.co_firstlineno):
        yield own
    for child in ast.iter_child_nodes(node):
        yield from (own + rest for rest in _path_to(child, code))


def _first_line(node: ast.stmt | ast.expr) -> int:
    return int(min(x.lineno for x in [node, *getattr(node, "decorator_list", ())]))


class Definition(NamedTuple):
    original: CodeType
    rewritten: CodeType
    source: Source
    path: list[ast.AST]  # the function's node is the last
    assigned_globals: list[str]


def _found(code: CodeType, source: Source) -> Definition | None:
    flags, wanted = code.co_flags & __future__.annotations.compiler_flag, _steps(code)
    for statement in source.body:
        if not _first_line(statement) <= code.co_firstlineno <= (statement.end_lineno or 0):
            continue
        plain, lifted = ([x for x in _codes_in(source, statement, kind, flags, code.co_filename)
                          if (x.co_name, x.co_firstlineno) == (code.co_name, code.co_firstlineno)]
                         for kind in (False, True))
        # pytest has rewritten the assertions of a test, so that its source gives other steps.
        is_test = len(plain) == 1 and "@pytest_ar" in str(wanted)
        for old, new, path in zip(plain, lifted, _path_to(statement, code)):
            if len(plain) == len(lifted) and (is_test or _steps(old) == wanted):
                stored = [step.argval for inner in (old, *nested(old))
                          for step in dis.get_instructions(inner) if step.opcode in STORES]
                return Definition(code, new.replace(co_consts=(*new.co_consts, _core.SWAPPED)),
                                  source, path, stored)
    return None


_definitions: dict[int, Definition] = {}  # by the id of the original code


def definition(function: FunctionType) -> Definition | None:
    """None if the source is missing or has changed."""
    code = original_code(function)
    if id(code) not in _definitions:
        for source in sources.that_may_hold(code.co_filename, function.__globals__):
            if found := _found(code, source):
                _definitions[id(code)] = found
                break
    return _definitions.get(id(code))


def is_born(function: FunctionType) -> bool:
    """Whether rewritten code has made it, so that its own code is rewritten too."""
    return original_code(function).co_consts[-1:] == (_core.BORN,)


def is_rewritten(code: CodeType) -> bool:
    return code.co_consts[-1:] in ((_core.BORN,), (_core.SWAPPED,))


def copy_of(function: FunctionType, code: CodeType) -> FunctionType:
    new = FunctionType(code, function.__globals__, function.__name__, function.__defaults__,
                       function.__closure__)
    new.__kwdefaults__, new.__qualname__ = function.__kwdefaults__, function.__qualname__
    return new


@lru_cache(maxsize=None)
def _passing_on(cells: int, is_generator: bool) -> CodeType:
    names = ", ".join(f"cell{k}" for k in range(cells))
    call = f"{'yield from' * is_generator} ('target' if True else 0)(*given, **keywords)"
    text = f"def outer({names}):\n def stub(*given, **keywords):\n  return ({call})\n  {names}"
    return list(nested(compile(text, __file__, "exec")))[1]


def stub(function: FunctionType, target: Function, *marks: object) -> CodeType:
    """Code for that function, which only calls the target."""
    code = function.__code__
    passing = _passing_on(len(code.co_freevars), bool(code.co_flags & inspect.CO_GENERATOR))
    return passing.replace(co_consts=(
        *(target if x == "target" else x for x in passing.co_consts), *marks))


# Machines in several threads may hold one function. Its code goes back when the last lets go.
_originals: dict[FunctionType, CodeType] = {}
_holders: Counter[FunctionType] = Counter()


def original_code(function: FunctionType) -> CodeType:
    return _originals.get(function) or function.__code__


def hold(function: FunctionType) -> None:
    _originals.setdefault(function, function.__code__)
    _holders[function] += 1


def release(function: FunctionType) -> None:
    _holders[function] -= 1
    if not _holders[function]:
        function.__code__ = _originals.pop(function)
        del _holders[function]
