"""Makes a user's function again for one machine, with its defaults and its closure."""
from __future__ import annotations

import ast
from collections.abc import Callable
from functools import lru_cache, partial
from types import CellType, FunctionType
from typing import TYPE_CHECKING, Any

from . import sources, variables
from .users import is_users, refusal
from .values import SETTLED
from .variables import Statement

if TYPE_CHECKING:
    from .state import State


def _with_defaults(new: FunctionType, old: FunctionType, load: Callable[[str, Any], Any]) -> Any:
    names = old.__code__.co_varnames[:old.__code__.co_argcount]
    defaults = old.__defaults__ or ()
    new.__defaults__ = tuple(map(load, names[len(names) - len(defaults):], defaults))
    new.__kwdefaults__ = {name: load(name, x) for name, x in (old.__kwdefaults__ or {}).items()}
    new.__qualname__, new.__doc__ = old.__qualname__, old.__doc__
    return new


@lru_cache(maxsize=None)
def _default(source: sources.Source, node: Any, name: str) -> list[Statement]:
    """`name = <its default>`, under a name that the default cannot read."""
    given = node.args
    pairs = [*zip((given.posonlyargs + given.args)[::-1], given.defaults[::-1]),
             *zip(given.kwonlyargs, given.kw_defaults)]
    return [Statement(source, ast.copy_location(
        ast.Assign([ast.Name(f"the default of {name}", ast.Store())], value), value))
        for parameter, value in pairs if parameter.arg == name and value]


def _cell(state: State, name: str, cell: CellType, found: sources.Definition, names: Any) -> Any:
    """One that holds no float is shared with the original, unless it may be a cache."""
    try:
        value = cell.cell_contents
    except ValueError:
        return cell
    if type(value) in SETTLED:
        return cell

    def make() -> CellType:
        scope = [x for node in found.around if isinstance(node, ast.FunctionDef)
                 for x in variables.statements(found.source, node.body)]
        new = variables.recomputed(state, name, value, scope, names,
                                   copying=isinstance(value, dict))
        return cell if new is value else CellType(new)

    return state.kept(id(cell), value, make)


def lifted(state: State, function: FunctionType) -> Any:
    found, names = sources.definition(function), function.__globals__
    cells = dict(zip(function.__code__.co_freevars, function.__closure__ or ()))
    closure = tuple(_cell(state, name, cells[name], found, names)
                    for name in found.code.co_freevars)

    def load(name: str, value: Any) -> Any:
        return value if type(value) in SETTLED else state.kept((function, name), value, partial(
            variables.recomputed, state, f"the default of {name}", value,
            _default(found.source, found.node, name), names))

    new = FunctionType(found.code, state.namespace(names), function.__name__, None, closure)
    return _with_defaults(new, function, load)


def _around_lifted(state: State, function: FunctionType) -> FunctionType:
    """A library's function, with the user's functions in its closure lifted."""
    closure = tuple(CellType(state.hooks["call"](cell.cell_contents))
                    if type(cell.cell_contents) is FunctionType and is_users(cell.cell_contents)
                    else cell for cell in function.__closure__ or ())
    return FunctionType(function.__code__, function.__globals__, function.__name__, None, closure)


def generated(state: State, function: FunctionType) -> Any:
    """The constructor of a dataclass or a NamedTuple, whose defaults are written in the class."""
    made: dict[type, Any] = {}

    def run(first: Any, /, *arguments: Any, **keywords: Any) -> Any:
        kind = first if isinstance(first, type) else type(first)
        if kind not in made:
            made[kind] = _with_defaults(_around_lifted(state, function), function,
                                        partial(variables.of_class, state, kind))
        return made[kind](first, *arguments, **keywords)

    return run


def decorated(state: State, wrapper: Any) -> Any:
    """A user's function under a library's decorator."""
    inner = wrapper.__wrapped__
    if hasattr(wrapper, "cache_parameters"):  # each machine starts with an empty cache
        return lru_cache(**wrapper.cache_parameters())(state.hooks["call"](inner))
    if any(cell.cell_contents is inner for cell in getattr(wrapper, "__closure__", None) or ()):
        return _with_defaults(_around_lifted(state, wrapper), wrapper, lambda name, x: x)
    raise refusal(f"{inner.__name__} is under a decorator that lifting cannot follow. Call it "
                  "without that")
