"""What the tests of lifting share."""
import importlib
import sys
import tempfile
import textwrap
import unittest
from pathlib import Path

from smale17 import bss


def exactly(function, *arguments):
    with bss.Machine(exact=True):
        return bss.read_out(bss.lift(function)(*arguments))


def proved(function, *arguments, **keywords):
    return bss.prove(lambda machine: bss.lift(function)(*arguments), digits=30, **keywords)


class WithModules(unittest.TestCase):
    def module(self, under="", **texts):
        """Writes the modules, and imports the last."""
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        path = Path(folder.name, under)
        path.mkdir(exist_ok=True)
        sys.path.insert(0, str(path))
        self.addCleanup(sys.path.remove, str(path))
        for name, text in texts.items():
            Path(path, f"{name}.py").write_text(textwrap.dedent(text))
            sys.modules.pop(name, None)
            self.addCleanup(sys.modules.pop, name, None)
        return importlib.import_module(name)
