"""python -m smale17.count."""
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import smale17

SCRIPT = '''"""A script."""
from __future__ import annotations
import argparse
from dataclasses import dataclass
from math import *
import helper

@dataclass
class Step:
    size: float = 0.1

if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--bits", type=float, default=0.3)
    x = parser.parse_args().bits
    print(f"{helper.cube(x) + Step().size:.30f} {pi:.30f}", __doc__)
'''


class Count(unittest.TestCase):
    def count(self, script, *arguments):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        (self.folder / "script.py").write_text(script)
        (self.folder / "helper.py").write_text("def cube(x):\n    return x * x * x\n")
        return subprocess.run(
            [sys.executable, "-B", "-m", "smale17.count", *arguments], cwd=self.folder, text=True,
            capture_output=True, timeout=120,
            env={**os.environ, "PYTHONPATH": str(Path(smale17.__file__).parents[1])})

    def test_output_bill_and_files(self):
        done = self.count(SCRIPT, "--bits", "200", "--json", "bill.json", "--callgrind", "out",
                          "script.py", "--bits", "0.5")
        self.assertEqual((done.returncode, done.stdout),
                         (0, f"0.225{'0' * 27} 3.141592653589793238462643383280 A script.\n"),
                         done.stderr)
        self.assertRegex(done.stderr, r"dearest lines:\n  2  .*helper.py:2\n  1  .*script.py:16")
        self.assertEqual(json.loads((self.folder / "bill.json").read_text())["total"], 3)
        self.assertIn("fn=", (self.folder / "out").read_text())

    def test_a_format(self):
        done = self.count("print(0.1 + 0.2)", "--format", "float64", "script.py")
        self.assertEqual(done.stdout, f"{0.1 + 0.2}\n")

    def test_a_script_that_ends_early_has_its_status_and_its_bill(self):
        for ending, status, text in (("raise SystemExit(7)", 7, "total"),
                                     ("1.0 / 0", 1, 'script.py", line 2')):
            done = self.count(f"x = 0.1 * 3\n{ending}", "script.py")
            self.assertEqual(done.returncode, status)
            self.assertIn(text, done.stderr)
            self.assertIn("script.py:1", done.stderr)

    def test_bad_usage(self):
        for arguments in ("absent.py", "--bits 1 script.py", "--format x script.py",
                          "--json no/folder script.py", "--json script.py script.py",
                          "--callgrind helper.py script.py"):
            done = self.count("print(1)", *arguments.split())
            self.assertEqual((done.returncode, done.stdout), (2, ""))
            self.assertNotIn("Traceback", done.stderr)

    def test_a_script_that_counts_nothing_is_told_so(self):
        self.assertIn("Nothing was counted", self.count("print(1 + 2)", "script.py").stderr)
