"""Which code is the user's, and so is lifted."""
from __future__ import annotations

import re
import sys
from functools import lru_cache
from types import FunctionType, ModuleType

from .._machine import lines

INSTALLED = re.compile(r"[/\\](site|dist)-packages[/\\]")
NEVER_LIFTED = ("smale17", "numpy", "scipy")
# These parts have classes that compute, and so are lifted whole. libraries.py lifts the functions
# of the others.
LIFTED = re.compile(r"(numpy\.polynomial|scipy\.(_external|_lib|integrate|optimize"
                    r"|sparse\.(_sputils|linalg)))\b")

# The packages of what was given to lift. They are the user's even if they are installed.
_packages: set[str] = set()


def adopt(module: str) -> bool:
    """Takes the module's package for the user's, and tells whether that is new."""
    package, file = module.partition(".")[0], getattr(sys.modules.get(module), "__file__", None)
    if package in _packages or not str(file).endswith(".py"):
        return False
    _packages.add(package)
    _is_users_class.cache_clear()
    return True


@lru_cache(maxsize=None)
def _is_users_file(file: str) -> bool:
    return not lines.is_library_file(file) and not INSTALLED.search(file)


def is_installed(module: str) -> bool:
    """Whether the module is of a package that does not come with Python."""
    return bool(INSTALLED.search(getattr(sys.modules.get(module), "__file__", None) or ""))


def is_users(thing: object) -> bool:
    """Whether a function, a module or a class is the user's."""
    if isinstance(thing, FunctionType):
        module, file = thing.__globals__.get("__name__"), thing.__code__.co_filename
    elif isinstance(thing, ModuleType):
        module, file = thing.__name__, str(vars(thing).get("__file__"))
        if module == "__main__" or not file.endswith(".py"):
            return module == "__main__"
    else:
        return isinstance(thing, type) and _is_users_class(thing)
    package = str(module).partition(".")[0]
    if package in NEVER_LIFTED:
        return bool(LIFTED.match(str(module))) and file.endswith(".py")
    return package in _packages or _is_users_file(file)


@lru_cache(maxsize=4096)
def _is_users_class(kind: type) -> bool:
    return is_users(sys.modules.get(kind.__module__)) or any(
        isinstance(x, FunctionType) and not is_generated(x) and is_users(x)
        for x in vars(kind).values())


def is_generated(function: FunctionType) -> bool:
    """Whether Python has written it, as for a dataclass. It has no source, and no arithmetic."""
    return function.__name__ == "__annotate__" or (
        function.__code__.co_filename == "<string>" and function.__name__.startswith("__"))


def undecorated(function: object) -> object:
    while not isinstance(function, type) and hasattr(function, "__wrapped__"):
        function = getattr(function, "__wrapped__")
    return function


def named(function: object) -> tuple[str, str]:
    """The module and the name of a library's callable. A method has the module of its class."""
    owner = getattr(function, "__self__", getattr(function, "__objclass__", None))
    if type(function).__name__ == "fortran":  # SciPy's kernels name no module
        module = "scipy"
    elif owner is None or isinstance(owner, ModuleType):
        module = getattr(function, "__module__", None) or type(function).__module__
    else:
        kinds = (owner if isinstance(owner, type) else type(owner)).__mro__
        module = next(kind for kind in kinds if not is_users(kind)).__module__
    return module.lstrip("_"), getattr(function, "__name__", None) or type(function).__name__
