"""The pytest plugin, in a user's project."""
import json
import os
import re
import subprocess
import sys
import tempfile
import unittest
from importlib.util import find_spec
from pathlib import Path

USER = """
import pytest

def square(machine, n, extra=0):
    with machine.phase("größe <b>"):
        x = machine.real(3) ** n
    return [x + 1 for _ in range(1 + extra)]

@pytest.mark.parametrize("name", ["a/b", "a:b", "A", "a", "x" * 400])
def test_names(op_count, name):
    op_count(square, 2 + sum(map(ord, name)) % 50)

class TestTwice:
    def test_calls(self, op_count):
        assert op_count(square, 2, bits=53).total == 2
        op_count(square, 4, proved=True, extra=EXTRA)
"""


@unittest.skipUnless(find_spec("pytest") and find_spec("xdist"), "needs pytest and pytest-xdist")
class Plugin(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def pytest(self, source, *flags):
        (self.folder / "test_user.py").write_text(source, encoding="utf-8")
        return subprocess.run(
            [sys.executable, "-B", "-m", "pytest", "-q", "-p", "pytest_smale17", *flags],
            cwd=self.folder, capture_output=True, text=True,
            env={**os.environ, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}).stdout

    def test_a_baseline_is_asked_for_stored_and_held(self):
        source = USER.replace("EXTRA", "0")
        missing = self.pytest(source)
        self.assertIn("6 failed", missing)
        self.assertIn("pytest --op-count-update", missing)
        self.assertFalse((self.folder / "op_counts").exists())

        stored = self.pytest(source, "--op-count-update", "-p", "xdist.plugin", "-n", "2")
        self.assertIn("baselines written: 7", stored)
        files = list((self.folder / "op_counts" / "test_user").iterdir())
        self.assertEqual(len({file.name.lower() for file in files}), 7)
        second, = (file for file in files if file.name.endswith("+2.json"))
        self.assertEqual(json.loads(second.read_bytes()), {
            "format": 1, "total": 3, "oracle_calls": {},
            "phases": {"größe <b>": {"mul": 2}, "other": {"add": 1}}})

        for file in files:  # as Windows saves them
            file.write_bytes(b"\xef\xbb\xbf" + file.read_bytes().replace(b"\n", b"\r\n"))
        moved = self.pytest(USER.replace("EXTRA", "1"))
        self.assertIn("1 failed, 5 passed", moved)
        self.assertIn("add in phase 'other': 1 -> 2 (+1)", moved)

    def test_a_count_may_move_by_the_tolerance_or_fall(self):
        source = """
def sums(machine, n): return [machine.real(1) + 1 for _ in range(n)]
def own(machine, n, tolerance): return sums(machine, n * tolerance)
def test_near(op_count): op_count(sums, SIZE, tolerance=0.02)
def test_below(op_count): op_count(sums, SIZE, at_most=True)
def test_own(op_count): assert op_count(own, 1, tolerance=3).total == 3
"""
        self.assertIn("3 passed", self.pytest(source.replace("SIZE", "100"), "--op-count-update"))
        for size, failed in (("98", []), ("97", ["near"]), ("102", ["below"])):
            report = self.pytest(source.replace("SIZE", size))
            self.assertEqual(re.findall(r"FAILED \S+::test_(\w+)", report), failed)

    def test_what_is_no_baseline(self):
        folder = self.folder / "op_counts" / "test_user"
        folder.mkdir(parents=True)
        (folder / "test_newer.json").write_text('{"format": 2}')
        (folder / "test_merged.json").write_text("<<<<<<< HEAD")
        source = ("def test_idle(op_count): op_count(lambda m: 1 + 1)\n"
                  "def test_newer(op_count): op_count(lambda m: m.real(1) + 1)\n"
                  "test_merged = test_newer\n")
        output = self.pytest(source, "--op-count-update")
        for words in ("2 failed, 1 passed", "nothing was counted", "Upgrade smale17"):
            self.assertIn(words, output)
        self.assertEqual((folder / "test_newer.json").read_text(), '{"format": 2}')

    def test_without_the_legacy_paths(self):
        output = self.pytest("def test_it(op_count): op_count(lambda m: m.real(1) + 1)\n",
                             "-p", "no:legacypath", "--op-count-update")
        self.assertIn("1 passed", output)
        self.assertTrue((self.folder / "op_counts" / "test_user" / "test_it.json").exists())

    def test_a_project_that_does_not_use_it_imports_nothing(self):
        source = "import sys\ndef test_it(): assert not {'smale17', 'mpmath'} & set(sys.modules)\n"
        self.assertIn("1 passed", self.pytest(source))
