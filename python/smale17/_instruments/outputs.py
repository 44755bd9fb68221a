"""One run of a user's algorithm, and what it returns: numbers, alone or in containers."""
from __future__ import annotations

import inspect
import math
import numbers
import threading
from collections.abc import Callable
from enum import Enum
from typing import Any

from .. import _core
from .._machine import conversion, lines, plugs, threads
from .._machine.errors import InputError, NotProved, NotRepeatable
from .._machine.machine import Machine
from .._machine.operations import is_array

Algorithm = Callable[..., Any]

# These hide no counted number.
PLAIN = (type(None), str, bytes, set, frozenset, range, Enum)

# The lines of the running proof's refusals. The algorithm may catch one, and the proof then raises
# it again at its end.
_refused = threading.local()


def refusal(reason: str, repeatable: bool) -> NotProved:
    """The compiled module raises this, first from the operation that is to blame."""
    place = vars(_refused).setdefault(reason, lines.running_line())
    if not repeatable:
        reason += ". Draw random numbers from machine.rng, and change no argument"
    return (NotProved if repeatable else NotRepeatable)(reason, place)


def mapped(function: Callable[[Any], Any], output: Any) -> Any:
    """The same shape, with function(x) for each leaf x."""
    if isinstance(output, (list, tuple)):
        parts = [mapped(function, part) for part in output]
        plain = list if isinstance(output, list) else tuple
        return getattr(output, "_make", plain)(parts)
    if isinstance(output, (dict, set, frozenset)) and any(
            isinstance(x, (_core.Real, _core.Complex)) for x in leaves(list(output))):
        raise TypeError("the algorithm returned counted numbers in a set or as keys, where their "
                        "order follows their bits. Return a sorted list of them")
    if isinstance(output, dict):
        return {key: mapped(function, part) for key, part in output.items()}
    if is_array(output):
        entries = plugs.numpy.array.each(lambda entry: mapped(function, entry), output)
        return entries if entries.ndim else entries[()]
    return function(output)


def leaves(output: Any) -> list[Any]:
    found: list[Any] = []
    mapped(found.append, output)
    return found


def refilled(output: Any, new_leaves: list[Any]) -> Any:
    remaining = iter(new_leaves)
    return mapped(lambda leaf: next(remaining), output)


def leaf_of(core: _core.Machine, x: Any, digits: int) -> _core.Leaf:
    """As the instruments see it."""
    if isinstance(x, (_core.Real, _core.Complex)):
        return _core.Leaf.counted(core, x, digits)
    if isinstance(x, PLAIN):
        return _core.Leaf.text(False, ascii(sorted(map(repr, x)) if isinstance(x, (set, frozenset))
                                            else x))
    try:
        parts = conversion.parts(x)
    except (InputError, OverflowError):  # an infinity or a NaN
        return _core.Leaf.text(True, repr(complex(x)))
    if not parts:
        raise TypeError(f"the algorithm returned a {type(x).__name__}, in which no digits can be "
                        "checked. Return its numbers in a list, a tuple or a dict")
    floating = isinstance(x, numbers.Number) and not hasattr(x, "denominator")
    return _core.Leaf.plain(floating, parts, digits)


def called(algorithm: Algorithm, machine: Machine, arguments: Any, keywords: Any) -> Any:
    vars(_refused).clear()
    with threads.watched(), machine:
        output = algorithm(machine, *arguments, **keywords)
        if machine._guest:  # lifted code may have returned a list that becomes plain again now
            output = mapped(lambda leaf: leaf, output)
    if inspect.isgenerator(output) or inspect.iscoroutine(output):
        output.close()
        raise TypeError("the algorithm gave a generator or a coroutine, which has not run. Return "
                        "its results, as with list(...)")
    return output


def parameters_of(algorithm: Algorithm) -> list[inspect.Parameter]:
    try:
        return list(inspect.signature(algorithm).parameters.values())
    except (TypeError, ValueError):
        return []


def taken(keywords: dict[str, Any], algorithm: Algorithm, name: str, default: Any) -> Any:
    """Removes an instrument's keyword, unless the algorithm has a parameter of that name."""
    if any(p.name == name and p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)
           for p in parameters_of(algorithm)):
        return default
    return keywords.pop(name, default)


def seconds(name: str, value: Any) -> float:
    if value is None:
        return math.inf
    if not isinstance(value, numbers.Real) or not float(value) > 0:
        raise InputError(f"{name}: {value!r} is not a positive number")
    return float(value)
