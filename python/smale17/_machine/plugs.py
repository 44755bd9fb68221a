"""The parts of the package that need an optional library, and so are imported on first use.

They come later in the order of imports, so the package's root plugs them in.
"""
from __future__ import annotations

from collections.abc import Callable
from types import ModuleType
from typing import Any


class Plug:
    load: Callable[[], ModuleType]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "load":
            raise AttributeError(name)
        vars(self)[name] = found = getattr(self.load(), name)
        return found


numpy, lifting, drawings = Plug(), Plug(), Plug()
