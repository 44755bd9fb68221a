"""What users have stored with the Python package of earlier releases."""
import os
import pickle
import re
import runpy
import subprocess
import sys
import unittest
from importlib.util import find_spec
from pathlib import Path

from smale17 import bss

DATA = Path(__file__).resolve().parents[1] / "data"


def stored(release, name):
    return DATA / f"release-{release}" / name


def pytest_on(release):
    return subprocess.run(
        [sys.executable, "-B", "-m", "pytest", "-q", "-p", "pytest_smale17", "-p",
         "no:cacheprovider", "-r", "N", stored(release, "test_stored.py")], capture_output=True,
        text=True, env={**os.environ, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}).stdout


def moved_counts(report):
    return re.findall(r"(\w+) in phase '(.*)': .* \(([-+]\d+)\)", report)


@unittest.skipUnless(find_spec("pytest"), "needs pytest")
class Baselines(unittest.TestCase):
    """Only the prices that CHANGELOG.md lists have moved."""

    def test_60d98e4(self):
        report = pytest_on("60d98e4")
        self.assertIn("2 failed, 1 passed", report)
        # A sum less in `a + 1j` for 36 entries, and in 6 reflections. Then x + z, x / z and z**-3.
        self.assertEqual(moved_counts(report), [("add", "größe", "-42"), ("add", "other", "-3"),
                                                ("mul", "other", "-4")])

    def test_15b0f9f(self):
        report = pytest_on("15b0f9f")
        self.assertIn("1 failed, 1 passed", report)
        self.assertEqual(moved_counts(report), [("add", "other", "-4")])  # 4 complex reflections


class Pickles(unittest.TestCase):
    def test_a_ledger_of_60d98e4(self):
        ledger = pickle.loads(stored("60d98e4", "ledger.pickle").read_bytes())
        self.assertEqual(ledger.by_kind,
                         {"add": 38, "mul": 33, "div": 18, "sqrt": 3, "compare": 48})
        self.assertEqual(ledger.oracle_calls, dict.fromkeys(("exp", "log", "cos", "sin"), 1))

    def test_the_results_of_15b0f9f(self):
        old = pickle.loads(stored("15b0f9f", "results.pickle").read_bytes())
        new = runpy.run_path(str(stored("15b0f9f", "test_stored.py")))["results"]()
        for key in ("study", "proof", "run"):
            self.assertEqual((repr(old[key]), old[key].to_dict()),
                             (repr(new[key]), new[key].to_dict()))
        self.assertIsInstance(old["claim"], bss.Claim)
        self.assertEqual([found.largest for found in old["claim"].findings], [5, 9])
        self.assertIn("consistent", repr(old["claim"]))
