"""What lifted code has on one machine. No counted number is kept anywhere else, so that each
machine is charged for the same work."""
from __future__ import annotations

import builtins
import importlib.util
import sys
from collections.abc import Callable
from contextlib import nullcontext, suppress
from fractions import Fraction
from types import MethodType
from typing import Any

from .. import _numbers
from .._core import Complex, Format, Real
from .._machine import Machine
from . import arithmetic, attributes, calls, classes, text, variables
from .users import warn
from .values import SETTLED, frozen

ABSENT = object()
# Python reads these of a frame's globals directly.
SEEDED = ("__name__", "__package__", "__spec__", "__loader__", "__file__")
HOOKS: dict[str, Callable[..., Any]] = {
    **arithmetic.OPERATORS, "call": calls.callee, "method": attributes.method,
    "attribute": attributes.attribute, "holder": attributes.holder, "defined": attributes.defined,
    "base": lambda state, x: state.twin(x) if isinstance(x, type) else x}


class Key:
    def __getitem__(self, key: Any) -> Any:
        return key


class Namespace(dict[str, Any]):
    """The globals of a module's lifted code. Each is made from the original when first read."""

    def __init__(self, state: State, original: dict[str, Any]) -> None:
        super().__init__({key: original[key] for key in SEEDED if key in original})
        self.state, self.original = state, original
        self._read: dict[str, tuple[Any, Any]] = {}
        self._parent: Namespace | None = None
        self.update({f"<{name}>": hook for name, hook in {
            **state.hooks, "fetch": self._fetch, "import_all": self._import_all, "key": Key(),
            "module": lambda name, level: state.imported(self, name, level), "shown": text.shown,
            "float": Real, "complex": Complex}.items()}, __builtins__=vars(builtins))

    def __missing__(self, name: str) -> Any:
        if self._parent is not None:
            return self._parent[name]
        if name.startswith("#"):
            return self.setdefault(name, self.state.literal(name))
        old = self.original.get(name, ABSENT)
        with self.state.own_format():
            self[name] = (vars(builtins)[name] if old is ABSENT else
                          variables.of_module(self.state, name, self.original))
        self._read[name] = old, None if type(old) in SETTLED else frozen(old)
        return self[name]

    def child(self) -> Namespace:
        """One that reads these globals, and keeps its assignments to itself."""
        child = Namespace(self.state, self.original)
        child._parent = self
        return child

    def refresh(self) -> None:
        """Forgets what has been changed from outside."""
        for name, (old, snapshot) in list(self._read.items()):
            if self.original.get(name, ABSENT) is not old or (
                    snapshot is not None and snapshot != frozen(old)):
                del self._read[name]
                self.pop(name, None)

    def _fetch(self, names: tuple[str, ...]) -> None:
        for name in names:
            with suppress(KeyError):
                self[name] = self[name]

    def _import_all(self, module: Any) -> None:
        public = getattr(module, "__all__", [x for x in vars(module) if not x.startswith("_")])
        for name in public:
            if type(self.get(name)) not in SETTLED:  # so that only what is used is paid for
                self.original[name] = self.pop(name, None)


class State:
    def __init__(self, machine: Machine) -> None:
        self.core = machine._core
        self.hooks = {name: MethodType(hook, self) for name, hook in HOOKS.items()}
        self.depth = 0  # of the calls from outside that are running
        self.callees: dict[int, tuple[Any, Any]] = {}  # by id: what is called, and what runs
        self.closures: dict[int, tuple[Any, Any]] = {}  # the same, until the next call from outside
        self.exact: dict[int, Fraction] = {}  # by id, the value of each real literal
        # By id, what holds no float, its one copy, and what that got. `is` then finds it the same.
        self.copies: dict[int, tuple[Any, Any, Any]] = {}
        self.assigned: dict[int, Any] = {}  # by id, what lifted code has put into a class
        self.replayed: dict[Any, dict[str, Any]] = {}
        self._literals: dict[str, Any] = {}
        self._namespaces: dict[int, Namespace] = {}
        self._kept: dict[Any, tuple[Any, Any, Any]] = {}
        self._has_warned = False

    def refresh(self) -> None:
        self.closures.clear()
        for namespace in self._namespaces.values():
            namespace.refresh()

    def namespace(self, original: dict[str, Any]) -> Namespace:
        if isinstance(original, Namespace):
            return original
        if id(original) not in self._namespaces:
            self._namespaces[id(original)] = Namespace(self, original)
        return self._namespaces[id(original)]

    def is_lifted(self, function: Any) -> bool:
        return type(getattr(function, "__globals__", None)) is Namespace

    def imported(self, names: dict[str, Any], module: str, level: int) -> Any:
        """The module of `from ... import`, if that has run."""
        with suppress(ImportError):
            return sys.modules.get(importlib.util.resolve_name("." * level + module,
                                                               names.get("__package__")))

    def kept(self, key: Any, value: Any, make: Callable[[], Any]) -> Any:
        """What make() gave for this value, as long as the value stays as it was."""
        snapshot = frozen(value)
        old = self._kept.get(key)
        if old is None or old[0] is not value or old[1] != snapshot:
            with self.own_format():
                old = self._kept[key] = value, snapshot, make()
        return old[2]

    def literal(self, name: str) -> Any:
        if name not in self._literals:
            with self.own_format():
                self._literals[name] = self._new_literal(name[1:])
        return self._literals[name]

    def _new_literal(self, text: str) -> Any:
        if text in ("pi", "tau"):
            return self.core.pi() if text == "pi" else 2 * self.literal("#pi")
        if text.endswith("inf"):
            return self.constant(float(text))
        if text == "e":
            return self.constant(1).exp()
        if "," in text:
            return self.core.pair(*map(_numbers.parse, text.split(",")))
        number = self.constant(value := _numbers.parse(text))
        self.exact[id(number)] = value
        return number

    def own_format(self) -> Any:
        """What is kept must not be rounded by a `machine.rounded` block that happens to be open."""
        if self.core.bits is None:
            return nullcontext()
        return self.core.rounded(self.core.format or Format(self.core.bits, 0))

    def constant(self, x: Any) -> Any:
        return x if type(x) is Real or type(x) is Complex else self.core.load(x, False)

    def twin(self, kind: type) -> Any:
        return classes.twin(kind)

    def note_dtype(self, dtype: Any) -> None:
        if dtype.itemsize < (16 if dtype.kind == "c" else 8) and not self._has_warned:
            self._has_warned = True
            warn(f"{dtype} is read as the machine's number, which has the machine's precision")
