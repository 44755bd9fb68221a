"""What an algorithm returns: numbers, alone or in lists, tuples, dicts and arrays."""
from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any

from ._operations import is_array

Algorithm = Callable[..., Any]


def mapped(function: Callable[[Any], Any], output: Any) -> Any:
    """The same shape, with function(x) for each leaf x."""
    if isinstance(output, (list, tuple)):
        parts = [mapped(function, part) for part in output]
        plain = list if isinstance(output, list) else tuple
        return getattr(output, "_make", plain)(parts)
    if isinstance(output, dict):
        return {key: mapped(function, part) for key, part in output.items()}
    if is_array(output):
        from ._numpy import array
        entries = array.each(lambda entry: mapped(function, entry), output)
        return entries if entries.ndim else entries[()]
    return function(output)


def leaves(output: Any) -> list[Any]:
    found: list[Any] = []
    mapped(found.append, output)
    return found


def refilled(output: Any, new_leaves: list[Any]) -> Any:
    remaining = iter(new_leaves)
    return mapped(lambda leaf: next(remaining), output)


def called(algorithm: Algorithm, machine: Any, arguments: Any, keywords: Any) -> Any:
    with machine:
        output = algorithm(machine, *arguments, **keywords)
    if inspect.isgenerator(output) or inspect.iscoroutine(output):
        output.close()
        raise TypeError("the algorithm gave a generator or a coroutine, which has not run. Return "
                        "its results, as with list(...)")
    return output
