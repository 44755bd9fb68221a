"""Finds the source of a function, and compiles it again."""
from __future__ import annotations

import __future__
import ast
import copy
import dis
import linecache
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType, FunctionType
from typing import Any, NamedTuple

from .rewrite import Rewriter
from .users import refusal

FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
WITH_OPERAND = {*dis.hasconst, *dis.hasname, *dis.haslocal, *dis.hasfree, *dis.hascompare}


class Source:
    """A file, or a cell of a notebook."""

    def __init__(self, file: str, text: str) -> None:
        self.file, self.text = file, text
        try:
            self.tree = ast.parse(text, file)
        except (SyntaxError, ValueError):
            self.tree = ast.Module([], [])

    def compiled(self, body: list[Any], lifted: bool, flags: int = 0) -> CodeType:
        tree = ast.Module(copy.deepcopy(body), [])
        tree = Rewriter(self.text).visit(tree) if lifted else tree
        code: CodeType = compile(ast.fix_missing_locations(tree), self.file, "exec", flags, True)
        return code


class Definition(NamedTuple):
    code: CodeType  # lifted
    source: Source
    node: Any
    around: tuple[Any, ...]  # the functions and classes that hold it, outermost first


_parsed = lru_cache(maxsize=1024)(Source)
_definitions: dict[int, tuple[CodeType, Definition]] = {}


def source_of(file: str, names: dict[str, Any]) -> Source:
    return _parsed(file, "".join(linecache.getlines(file, names)))


def sources_of(names: dict[str, Any]) -> list[Source]:
    """Of a module's globals. A notebook has no file, and keeps its cells in the cache of lines."""
    cached: dict[str, Any] = dict(linecache.cache)
    files = [names["__file__"]] if names.get("__file__") else [
        file for file, entry in cached.items() if entry[1:2] == (None,)]
    return [source_of(file, names) for file in files]


def _functions(node: Any, around: tuple[Any, ...] = ()) -> Iterator[tuple[Any, tuple[Any, ...]]]:
    if isinstance(node, FUNCTIONS):
        yield node, around
    if isinstance(node, (*FUNCTIONS, ast.ClassDef)):
        around = (*around, node)
    for child in ast.iter_child_nodes(node):
        yield from _functions(child, around)


def _inner(code: CodeType) -> CodeType:
    return [x for x in code.co_consts if isinstance(x, CodeType)][-1]


def _alone(source: Source, node: Any, around: Any, like: CodeType, lifted: bool) -> CodeType:
    """Compiled within a function that has its free names, and a class that mangles its own."""
    classes = [x.name for x in around if isinstance(x, ast.ClassDef)]
    holder: Any = ast.parse(f"def holder({', '.join(like.co_freevars)}): pass").body[0]
    holder.body = [ast.Expr(node) if isinstance(node, ast.Lambda) else node]
    if getattr(node, "name", None) not in (None, *like.co_freevars):
        holder.body.insert(0, ast.Global([node.name]))  # as a recursive call finds it
    if classes:
        function, holder = holder, ast.parse(f"class {classes[-1]}: pass").body[0]
        holder.body = [function]
    code = _inner(source.compiled([holder], lifted,
                                  like.co_flags & __future__.annotations.compiler_flag))
    return _inner(_inner(code) if classes else code)


def _renamed(code: CodeType, old: str, new: str) -> CodeType:
    """Profiles go by co_qualname."""
    inner = tuple(_renamed(x, old, new) if isinstance(x, CodeType) else x for x in code.co_consts)
    return code.replace(co_consts=inner, co_qualname=new + code.co_qualname[len(old):])


def _steps(code: CodeType) -> list[Any]:
    """What it does, without the details that depend on the code around it."""
    steps: list[Any] = []
    for step in dis.get_instructions(code):
        if isinstance(step.argval, CodeType):
            steps.append(_steps(step.argval))
        elif step.opcode in WITH_OPERAND:
            if "<locals>" not in str(step.argval):
                steps.append((type(step.argval), step.argval))
        elif step.opname.startswith(("BINARY", "INPLACE", "UNARY", "IS_OP", "CONTAINS")):
            steps.append((step.opname, step.arg))
        elif "JUMP" in step.opname and "IF" in step.opname:
            steps.append(step.opname)
    return steps


def _found(code: CodeType, source: Source) -> Definition | None:
    candidates = [(node, around) for node, around in _functions(source.tree)
                  if getattr(node, "name", "<lambda>") == code.co_name and code.co_firstlineno
                  == min(x.lineno for x in [node, *getattr(node, "decorator_list", ())])]
    # pytest has rewritten the assertions of a test, so that its source gives other steps.
    is_test = len(candidates) == 1 and "@pytest_ar" in str(_steps(code))
    for node, around in candidates:
        if is_test or _steps(_alone(source, node, around, code, False)) == _steps(code):
            lifted = _alone(source, node, around, code, True)
            if hasattr(code, "co_qualname"):
                lifted = _renamed(lifted, lifted.co_qualname, code.co_qualname)
            return Definition(lifted, source, node, around)
    return None


def definition(function: FunctionType) -> Definition:
    code = function.__code__
    if id(code) not in _definitions:
        found = _found(code, source_of(code.co_filename, function.__globals__))
        if found is None:  # the module may have been reloaded
            linecache.checkcache(code.co_filename)
            found = _found(code, source_of(code.co_filename, function.__globals__))
        if found is None:
            raise refusal(f"{function.__qualname__} cannot be lifted, since its source in "
                          f"{code.co_filename} is missing or has changed. Define it in a file or a "
                          "notebook, and import it again after an edit")
        _definitions[id(code)] = code, found
    return _definitions[id(code)][1]
