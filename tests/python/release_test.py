"""What users have stored with the Python package of release 60d98e4."""
import os
import pickle
import runpy
import subprocess
import sys
import unittest
from importlib.util import find_spec
from pathlib import Path

from smale17 import bss

STORED = Path(__file__).resolve().parents[1] / "data" / "release-60d98e4"


class Release(unittest.TestCase):
    @unittest.skipUnless(find_spec("pytest"), "needs pytest")
    def test_baselines_of_op_count_pass(self):
        done = subprocess.run(
            [sys.executable, "-B", "-m", "pytest", "-q", "-p", "pytest_smale17", "-p",
             "no:cacheprovider", STORED / "test_stored.py"], capture_output=True, text=True,
            env={**os.environ, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"})
        self.assertIn("3 passed", done.stdout)

    def test_a_pickled_ledger_opens(self):
        with bss.Machine() as machine:
            runpy.run_path(str(STORED / "test_stored.py"))["scalars"](machine)
        self.assertEqual(pickle.loads((STORED / "ledger.pickle").read_bytes()), machine.ledger)
