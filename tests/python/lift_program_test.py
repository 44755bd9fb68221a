"""Lifted code is the user's program, and lifting has no effects of its own."""
import concurrent.futures
import multiprocessing
import os
import random
import subprocess
import sys
import tempfile
import textwrap
import traceback
import unittest
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from lifting import WithModules, exactly, proved

import smale17
from smale17 import bss

HEAD = """
import argparse, csv, dataclasses, enum, functools, io, itertools, math, numbers, random, sys, types
import numpy as np
"""

# In each, f() gives on float64 just what it gives without the machine.
SAME = {
    "in place": """
        class A:
            def __init__(self): self.x = np.array([2.0])
            def double(self): self.x *= 2; return self.x[0]
        def f(): a = A(); return a.double(), a.double(), a.double()""",
    "floor under a sign": "def f(x=2.5): return -(x // 2), not x % 2",
    "fromhex": "def f(): return bytes.fromhex('ff'), float.fromhex('0x1.8p0')",
    "invert": "def f(): ok = np.linalg.norm(np.ones(2)) < 100; return 1 if ~ok else 2",
    "dispatch": """
        def f():
            @functools.singledispatch
            def kind(x): return "other"
            @kind.register(float)
            def _(x): return "float"
            return kind(0.5), kind(1), isinstance(0.5, numbers.Real)""",
    "infinity": "def f(b=math.exp(700) * math.exp(700)): return min(1.5, b + 2.0)",
    "narrow epsilon": "def f(): return np.finfo(np.float32).eps",
    "whole points": "def f(): return np.linspace(-5, 0, 4, dtype=int)",
    "view": """
        def f():
            a = np.zeros((2, 3), order="F")
            a.T.reshape(-1)[1] = 1.0
            a.ravel()[0] = 2.0
            return a""",
    "layout": """
        def f():
            a = np.zeros_like(np.ones((2, 3)).T)
            a.T.reshape(-1)[1] = 1.0
            return a""",
    "text": "def f(): return np.float64('0.1'), np.array(['0.1']).astype(complex) + 1j",
    "part": """
        def f():
            z = np.zeros(2, dtype=complex)
            r, i = z.real, z.imag[:1]
            z[0] = 1 + 2j
            z += 1
            return r, i""",
    "vectorize": """
        def f(): return np.vectorize(lambda x, s: x / s)(np.ones(2), s=np.array([2.0, 4.0]))""",
    "first type": "def f(): return np.vectorize(lambda x: x if x > 0 else 0)([-1.5, 2.5])",
    "keywords": """
        def f(): return np.arange(stop=3), np.linspace(0, 1, 3, retstep=True, dtype=float)""",
    "lengths": """
        def f():
            try: return math.dist([1.0], [1.0, 2.0])
            except ValueError: return "unequal" """,
    "csv": """
        def f():
            csv.writer(text := io.StringIO()).writerow([0.1, 1 / 3])
            return text.getvalue()""",
    "linked list": """
        class Node:
            def __init__(self, x, rest): self.x, self.rest = x, rest
        FIRST = None
        for k in range(2000): FIRST = Node(k / 4, FIRST)
        def f():
            node, total = FIRST, 0
            while node: node, total = node.rest, total + node.x
            return total""",
    "a library's table": """
        X, W = np.polynomial.legendre.leggauss(2)
        def f(): return W @ X**2""",
    "globals of a class": """
        class A:
            calls = 0
            __h = 0.25
            def step(self): A.calls += 1; self.__h *= 2; return self.__h
        def f(): return A().step(), type(A()) is A""",
}
if sys.version_info >= (3, 10):
    SAME["match"] = """
        def kind(x):
            match x:
                case 0.1: return "tenth"
                case float(v) if v > 1: return v
                case {sys.maxsize: 0.1}: return "table"
                case numbers.Real(): return "real"
        def f(): return kind(0.1), kind(2.5), kind(0.5), kind({sys.maxsize: 0.1})"""
if sys.version_info >= (3, 12):
    SAME["generic"] = "def g[T](x: T) -> T: return x / 4\ndef f(): return g(1.0)"

REFUSED = {"complex": "def f(): a = np.zeros(2); a[0] = 1j",
           "dtype=complex": "def f(): a = np.zeros(2); a += 1j",
           "step": "def f(): return np.arange(0, 3, 0.5, dtype=int)",
           "hex": "def f(x=0.5): return x.hex()",
           "bytes": "def f(): return np.ones(2).tobytes()"}


def plain(x):
    if isinstance(x, (tuple, list, np.ndarray)):
        return [plain(entry) for entry in x]
    return complex(bss.read_out(x)) if isinstance(x, (bss.Real, bss.Complex)) else x


@bss.lift
def draws(machine, n):
    return random.random() + np.random.rand() + np.random.default_rng().normal()


def of_drawn_length(machine, n):
    x = draws(machine, n)
    for _ in range(int(1000 * abs(bss.read_out(x)))):
        x + x


class Program(WithModules):
    def written(self, text):
        return self.module(book=HEAD + textwrap.dedent(text))

    def test_on_float64_each_gives_what_python_does(self):
        for name, text in SAME.items():
            with self.subTest(name):
                book = self.written(text)
                expected = plain(book.f())
                with bss.Machine(format="float64"):
                    found = plain(bss.lift(book.f)())
                self.assertEqual((found, plain(book.f())), (expected, expected))

    def test_each_other_is_refused_at_its_line(self):
        for words, text in REFUSED.items():
            with self.subTest(words):
                self.assertRaisesRegex(bss.Refusal, f"book.py:4: .*{words}", exactly,
                                       self.written(text).f)

    def test_nothing_with_an_effect_runs_again(self):
        book = self.written("""
            def made():
                np.savez_compressed(__file__ + ".npz", x=np.ones(1))
                return 1 / 3
            X = made()
            def f(): return X""")
        saved = Path(book.__file__ + ".npz")
        saved.write_text("newer")
        self.assertEqual((exactly(book.f), saved.read_text()), (1 / 3, "newer"))

    def test_an_object_changes_in_place_across_calls(self):
        a = self.written(SAME["in place"]).A()
        with bss.Machine():
            found = [bss.read_out(bss.lift(a.double)()) for _ in range(3)]
        self.assertEqual((found, a.x.tolist()), ([4, 8, 16], [16]))

    def test_each_run_of_an_instrument_gets_an_array_as_it_was(self):
        @bss.lift
        def third(machine, a):
            a /= 3
            return a[0]

        self.assertEqual(bss.prove(third, np.array([3.0])).value, 1)
        self.assertEqual(bss.precision(third, np.array([3.0]), digits=3).exact.value, 1)

    def test_effects_on_arguments(self):
        book = self.written("""
            ROW = [1.0]
            def halves(row):
                for k in range(len(row)):
                    row[k] /= 2
                    yield
            def set(names): names.x /= 2
            def both(row): row[0] *= 3; return ROW[0]""")
        row, names = [1.0, 3.0], SimpleNamespace(x=1.0, y=0.1)
        with bss.Machine():
            list(bss.lift(book.halves)(row))
            bss.lift(book.set)(names)
            seen = bss.lift(book.both)(book.ROW)
        self.assertEqual(plain([row, names.x, seen, book.ROW]), [[0.5, 1.5], 0.5, 3, [3]])
        self.assertIs(type(names.y), float)

    def test_identities(self):
        book = self.written("""
            class Base: pass
            @dataclasses.dataclass
            class P(Base):
                x: float
                y: float
            def best(nodes): return max(nodes, key=lambda p: p.x)
            def make(): return P(1, 2)""")
        nodes = [book.P(0.1, 0.2), book.P(0.3, 0.4)]
        with bss.Machine():
            self.assertIs(bss.lift(book.best)(nodes), nodes[1])
            self.assertEqual(bss.lift(book.make)(), book.P(1, 2))
        self.assertEqual(book.Base.__subclasses__(), [book.P])

    def test_all_is_as_it_was_when_the_machine_ends(self):
        book = self.written("""
            H, ROW, calls = 1 / 3, [0.1], 0
            class A:
                k = 0.5
                def f(self, x=0.2):
                    global calls, NEW
                    calls, NEW, A.k = calls + 1, x, H
                    ROW.append(cached(2))
                    raise KeyError
            @functools.lru_cache(None)
            def cached(n): return 1 / n""")

        def state():
            return (dict(vars(book)), dict(vars(book.A)), list(book.ROW), book.A.f.__code__,
                    book.A.f.__defaults__, book.cached.cache_info())

        before = state()
        self.assertRaises(KeyError, exactly, book.A().f)
        self.assertEqual(state(), before)

    def test_a_global_constant_is_free(self):
        book = self.written("""
            ROOT2 = math.sqrt(2)
            TABLE = [math.sqrt(k) for k in range(5000)]
            def f(): return 2 * ROOT2
            def square(n): return sum(TABLE[k % 7] for k in range(n * n))""")
        self.assertEqual(proved(book.f).ledger.total, 1)

        def run(n):
            with bss.Machine():
                bss.lift(book.square)(n)

        self.assertFalse(bss.grows_at_most(lambda n: n, [4, 40], run))

    def test_draws_follow_the_seed(self):
        def drawn(seed, function=lambda: draws(None, 0)):
            with bss.Machine(seed=seed):
                return bss.read_out(bss.lift(function)())

        def seeded():
            random.seed(5)
            np.random.seed(5)
            return random.random(), np.random.rand()

        before = random.getstate()
        self.assertEqual(drawn(1), drawn(1))
        self.assertNotEqual(drawn(1), drawn(2))
        own = drawn(1, seeded)
        self.assertEqual(random.getstate(), before)
        self.assertEqual(own, seeded())

    def test_forked_workers_draw_as_one_process_does(self):
        with concurrent.futures.ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as pool:
            found, expected = (bss.cost(of_drawn_length, [1], samples=8, executor=x).counts[1]
                               for x in (pool, None))
        self.assertEqual((found, len(set(found)) > 4), (expected, True))

    def test_threads_that_share_a_default_do_not_share_its_number(self):
        book = self.written("def f(machine, n, x=0.1): return [x * x for _ in range(n)]")
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1e-5)
        with concurrent.futures.ThreadPoolExecutor(2) as pool:
            study = bss.cost(bss.lift(book.f), range(1, 7), samples=40, executor=pool, proved=True)
        self.assertEqual(study.formula, "n")

    def test_epsilon_is_that_of_a_block(self):
        with bss.Machine() as machine, machine.rounded("float16"):
            self.assertEqual(bss.read_out(bss.lift(lambda: np.finfo(float).eps)()), 2.0**-10)

    def test_an_array_prints_its_digits(self):
        with bss.Machine(format="float64"):
            found = bss.lift(lambda: np.arange(3) / 4)()
        self.assertEqual(repr(found), repr(np.arange(3) / 4))

    def test_a_traceback_is_the_users_and_its_advice_is_to_the_point(self):
        def inner():
            return np.bincount([0, 1], [0.5, 2])

        try:
            exactly(lambda: inner())
        except bss.Refusal as error:
            files = [Path(frame.filename) for frame in traceback.extract_tb(error.__traceback__)]
            text = "".join(traceback.format_exception(type(error), error, error.__traceback__))
        self.assertLessEqual(sum("_lift" in file.parts for file in files), 3)
        self.assertNotIn("like=", text)


CELLS = ["from smale17 import bss; import numpy as np",
         "H = 1 / 7",
         "H = 1 / 3",
         "class A:\n    def part(self, x=0.1):\n        return x * H",
         "%%time\ndef f():\n    return A().part()",
         "def g(machine, n): return bss.lift(f)()",
         "with bss.Machine(exact=True) as m: x = g(m, 1)",
         "print('found', bss.read_out(x), bss.prove(g, 1).ledger.total)"]


class Notebooks(unittest.TestCase):
    @unittest.skipUnless(find_spec("IPython"), "IPython is not installed")
    def test_ipython(self):
        script = ("import IPython, traitlets.config\n"
                  "settings = traitlets.config.Config({'HistoryManager': {'enabled': False}})\n"
                  "shell = IPython.InteractiveShell.instance(config=settings)\n"
                  f"for cell in {CELLS!r}: shell.run_cell(cell, store_history=True).raise_error()")
        with tempfile.TemporaryDirectory() as folder:
            path = str(Path(smale17.__file__).parents[1])
            done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True,
                                  env={**os.environ, "IPYTHONDIR": folder, "PYTHONPATH": path})
        self.assertIn(f"found {Fraction(1, 30)} 1", done.stdout, done.stderr)
