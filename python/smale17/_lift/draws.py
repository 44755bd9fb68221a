"""Random numbers. They are input, and follow the machine's seed unless the code seeds them."""
from __future__ import annotations

import random
import sys
from functools import partial

from .._machine.inputs import with_ranges
from .context import Context, Function, Value, holds_counted

# Called with no seed, these would take one from the system.
SEEDED = {"Random", "RandomState", "default_rng", "seed", "MT19937", "PCG64", "Philox", "SFC64"}
# The names of their two parameters, which shift and scale the standard draws.
SCALED = {"uniform": ("low", "high"), "normal": ("loc", "scale"), "gauss": ("mu", "sigma"),
          "normalvariate": ("mu", "sigma")}


class Draws:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._seeds = random.Random(context.core.seed)
        self._own: dict[type, object] = {}  # in place of the global generator of each module

    def callee(self, function: Value, module: str) -> Function:
        name, owner = function.__name__, getattr(function, "__self__", None)
        there = sys.modules.get("numpy.random" if module.startswith("numpy") else "random")
        if getattr(there, name, None) is function and name != "default_rng" and (
                not isinstance(function, type)):
            kind = type(getattr(there, "random").__self__)
            if kind not in self._own:
                self._own[kind] = with_ranges(self._context.core, kind(self._seeds.getrandbits(32)))
            function = getattr(self._own[kind], name, function)
        is_numpys = not isinstance(owner, random.Random)
        return partial(self._drawn, function, name, is_numpys)

    def _drawn(self, function: Function, name: str, is_numpys: bool, /, *arguments: Value,
               **keywords: Value) -> Value:
        context = self._context
        if name in SEEDED and all(x is None for x in (*arguments, *keywords.values())):
            return with_ranges(context.core, function(self._seeds.getrandbits(32)))
        if not hasattr(getattr(function, "__self__", None), "ranged"):
            context.core.note_draws()
        if name not in SCALED or not holds_counted([arguments, keywords]):
            return context.as_input(function(*arguments, **keywords))
        names = ("a", "b") if name == "uniform" and not is_numpys else SCALED[name]
        given = {**dict(zip(names, (0, 1))), **dict(zip((*names, "size"), arguments)), **keywords}
        first, second = (given[key] for key in names)
        if is_numpys:
            first, second = (context.arrays().as_array(context, x)[()] for x in (first, second))
            shape = sys.modules["numpy"].broadcast(first, second).shape or None
            standard = function(size=shape if given.get("size") is None else given["size"])
        else:
            standard = function(0.0, 1.0)
        scale = second - first if name == "uniform" else second
        return first + scale * context.as_input(standard)
