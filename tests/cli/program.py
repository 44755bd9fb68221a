"""Runs the program that the variable SMALE17 names."""
import json
import os
import subprocess
import tempfile
import time
import unittest
from fractions import Fraction
from pathlib import Path

PROGRAM = os.environ["SMALE17"]
DATA = Path(__file__).resolve().parents[1] / "data"
PUBLIC = Path(__file__).resolve().parents[3] / "shared" / "systems"
needs_public_systems = unittest.skipUnless(PUBLIC.is_dir(), "../shared/systems is absent")


def words(*arguments):
    """A string is split at spaces. A path, or an item of a list, is one word."""
    result = []
    for argument in arguments:
        if isinstance(argument, str):
            result += argument.split()
        else:
            result += map(str, argument if isinstance(argument, list) else [argument])
    return result


def equations(text):
    return [word for equation in text.split(";") for word in ("-e", equation.strip())]


def exact(pair):
    return Fraction(pair[0]), Fraction(pair[1])


def timeless(result):
    return {key: value for key, value in result.items() if key != "time"}


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "the program never got that far"
        time.sleep(0.002)


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.tmp = Path(folder.name)

    def call(self, *arguments, status=0, before=(), **options):
        done = subprocess.run([*before, PROGRAM, *words(*arguments)], capture_output=True,
                              text=True, timeout=900, **options)
        self.assertIn(done.returncode, (0, 1) if status is None else (status,),
                      done.stdout[:2000] + done.stderr)
        return done

    def json(self, *arguments, **options):
        result = json.loads(self.call(*arguments, "--json", **options).stdout)
        self.assertEqual(result["format"], 1)
        return result

    def refuses(self, message, *arguments, **options):
        done = self.call(*arguments, status=2, **options)
        self.assertIn(message, done.stderr)
        self.assertEqual(done.stdout, "")

    def start(self, *arguments):
        process = subprocess.Popen([PROGRAM, *words(*arguments)], stdout=subprocess.PIPE,
                                   stderr=subprocess.PIPE, text=True)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process
