"""A step rule or a start of the user's, as the solver calls it."""
from __future__ import annotations

import functools
import hashlib
import threading
import types
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from .._core import Complex, Real
from .._lift.code import nested
from .._machine.errors import InputError
from .job import is_list
from .._machine.machine import Machine

EMPTY_CELL = types.CellType()


@dataclass(frozen=True)
class StepAt:
    """What a step rule is told, as counted numbers: μ², D^{3/2} and the path's parameter."""
    mu2: Real
    D_3_2: Real
    t: Real
    machine: Machine


def description(x: Any, seen: dict[int, object]) -> Iterator[str]:
    """All that a function's results may depend on, as far as Python shows it."""
    parts: list[Any]
    if isinstance(x, (types.ModuleType, type)):
        yield x.__name__
        return
    if isinstance(x, types.FunctionType):
        if id(x) in seen:
            return
        seen[id(x)] = x
        names = [name for code in (x.__code__, *nested(x.__code__)) for name in code.co_names]
        parts = [x.__code__, x.__defaults__, x.__kwdefaults__,
                 [cell.cell_contents for cell in x.__closure__ or () if cell != EMPTY_CELL],
                 [x.__globals__[name] for name in names if name in x.__globals__]]
        if (x.__module__ or "").split(".")[0] in ("smale17", "numpy", "mpmath"):
            parts = [x.__qualname__]
    elif isinstance(x, types.CodeType):
        parts = [x.co_code, x.co_names, x.co_consts]
    elif isinstance(x, types.MethodType):
        parts = [x.__func__, x.__self__]
    elif isinstance(x, functools.partial):
        parts = [x.func, x.args, x.keywords]
    elif isinstance(x, (list, tuple, Mapping)) or hasattr(x, "__dict__"):
        if id(x) in seen and not isinstance(x, tuple):
            return
        seen[id(x)] = x
        parts = (list(x) if isinstance(x, (list, tuple)) else
                 [part for item in x.items() for part in item] if isinstance(x, Mapping) else
                 [type(x), *vars(x), *vars(x).values(),
                  *(f for f in vars(type(x)).values() if isinstance(f, types.FunctionType))])
    else:
        yield repr(sorted(map(repr, x)) if isinstance(x, (set, frozenset))
                   else x.tolist() if hasattr(x, "tolist") else x)
        return
    yield "("
    for part in parts:
        yield from description(part, seen)
    yield ")"


def name_of(functions: list[Callable[..., Any]]) -> str:
    """Their names and a digest, so that an edited function never resumes the old one's records."""
    digest = hashlib.sha256("\0".join(description(functions, {})).encode("utf-8", "replace"))
    names = (getattr(f, "__name__", type(f).__name__) for f in functions)
    return f"{' and '.join(names)} {digest.hexdigest()[:12]}"


def flat(values: Any) -> Iterator[Any]:
    if is_list(values):
        for entry in values:
            yield from flat(entry)
    else:
        yield values


class Variant:
    def __init__(self, step_rule: Any, start: Any, name: object) -> None:
        for keyword, function in (("step_rule", step_rule), ("start", start)):
            if function is not None and not callable(function):
                raise InputError(f"{keyword}: {function!r} is not a function")
        functions = [f for f in (step_rule, start) if f is not None]
        if not functions:
            raise InputError("variant: it names a step_rule or a start, and neither is given")
        self.step_rule, self.start = step_rule, start
        self.name = name_of(functions) if name is None else str(name)
        self._machines: dict[int, Machine] = {}

    def machine(self, seed: int | None) -> Machine:
        """A start gets a new one, whose `rng` follows the sample."""
        if seed is not None:
            return Machine(seed=seed)
        key = threading.get_ident()
        if key not in self._machines:
            self._machines[key] = Machine()
        return self._machines[key]

    def angle(self, machine: Machine, mu2: Real, D_3_2: Real, t: Real) -> Real:
        with machine:
            tau = self.step_rule(StepAt(mu2, D_3_2, t, machine))
            if isinstance(tau, Real):
                return tau
            if tau is None or isinstance(tau, (Complex, complex, str, bool)) or is_list(tau):
                raise TypeError(f"step_rule must return the angle, a real number, and not {tau!r}")
            return machine.real(tau)

    def pair(self, machine: Machine, degrees: list[int]) -> tuple[list[Complex], list[Complex]]:
        with machine:
            pair = self.start(machine, tuple(degrees))
            if not is_list(pair) or len(pair) != 2:
                raise TypeError("start must return a pair: the system, and a root of it")
            g, z = ([machine.complex(x) for x in flat(part)] for part in pair)
            return g, z
