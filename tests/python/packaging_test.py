"""The build backend's choice of tools, among stand-ins for them."""
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

BACKEND = Path(__file__).resolve().parents[2] / "python" / "packaging"
# What pip's wrapper amounts to where build isolation hides its module.
WRAPPER = f"#!/bin/sh\nexec '{sys.executable}' -I -S -c 'from cmake import cmake'\n"
PROGRAM = '#!/bin/sh\necho "$0 $*"\n'


class Tools(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.venv, self.system = Path(folder.name, "venv"), Path(folder.name, "system")
        for place, text in ((self.venv, WRAPPER), (self.system, PROGRAM)):
            place.mkdir()
            for name in ("cmake", "ninja"):
                (place / name).write_text(text)
                (place / name).chmod(0o755)

    def backend(self, code, *path):
        done = subprocess.run([sys.executable, "-B", "-c", f"from backend import *\n{code}"],
                              cwd=BACKEND, capture_output=True, text=True,
                              env={**os.environ, "PATH": os.pathsep.join(map(str, path))})
        if "No module named 'setuptools'" in done.stderr:
            self.skipTest("needs setuptools")
        return done.stdout + done.stderr

    def test_a_wrapper_that_cannot_run_is_passed_over(self):
        output = self.backend("cmake(*generator()); print(get_requires_for_build_wheel())",
                              self.venv, self.system)
        self.assertIn(f"{self.system}/cmake -GNinja -DCMAKE_MAKE_PROGRAM={self.system}/ninja\n[]\n",
                      output)

    def test_with_no_other_pip_is_asked_for_one(self):
        output = self.backend("print(get_requires_for_build_wheel(), generator()); cmake()",
                              self.venv)
        self.assertIn("['cmake>=3.22', 'ninja'] []", output)
        self.assertIn("smale17 needs cmake", output)
