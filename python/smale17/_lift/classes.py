"""The twin of a user's class: a subclass whose methods are lifted.

Python calls operators and properties by itself, so lifting the calls in the source is not enough.
"""
from __future__ import annotations

import inspect
import types
from enum import Enum
from functools import cached_property, lru_cache
from typing import Any

from .entry import as_member
from .users import is_generated, is_users
from .values import ORIGINALS


def _lifted(member: Any) -> Any:
    if isinstance(member, (staticmethod, classmethod)):
        inner = _lifted(member.__func__)
        return member if inner is member.__func__ else type(member)(inner)
    if type(member) is property:
        old = [member.fget, member.fset, member.fdel]
        new = list(map(_lifted, old))
        return member if new == old else property(new[0], new[1], new[2], member.__doc__)
    if type(member) is cached_property:
        inner = _lifted(member.func)
        return member if inner is member.func else cached_property(inner)
    if (inspect.isfunction(member) and type(member.__globals__) is dict and is_users(member)
            and (not is_generated(member) or member.__name__ in ("__init__", "__new__"))):
        return as_member(member)
    return member


def twin(kind: Any) -> Any:
    """The class itself if it has nothing to lift."""
    has_twin = is_users(kind) and not issubclass(kind, (Enum, BaseException, type))
    return _twin(kind) if has_twin else kind


@lru_cache(maxsize=None)
def _twin(kind: Any) -> Any:
    members = {name: x for base in reversed(kind.__mro__) for name, x in vars(base).items()}
    members.pop("__init_subclass__")
    lifted = {name: new for name, x in members.items() if (new := _lifted(x)) is not x}
    if not lifted:
        return kind
    body = {"__slots__": (), "__module__": kind.__module__, "__qualname__": kind.__qualname__,
            "__doc__": kind.__doc__, "__hash__": members["__hash__"], **lifted}
    made = types.new_class(kind.__name__, (kind,), exec_body=lambda names: names.update(body))
    ORIGINALS[made] = kind
    return made
