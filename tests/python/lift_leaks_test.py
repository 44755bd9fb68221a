"""No float is computed on unseen, and a refusal sticks."""
import argparse
import importlib.util
import textwrap
import unittest
from fractions import Fraction

import mpmath
from lifting import WithModules, exactly, proved

from smale17 import bss

HEAD = """
import argparse, csv, dataclasses, enum, functools, io, itertools, math, numbers, random, sys, types
import numpy as np; from fractions import Fraction
"""

# In each, f() is a third, for so many operations.
THIRDS = {
    "super": (1, """
        class A:
            @property
            def area(self): return 1.0 / 3
        class B(A):
            @property
            def area(self): return super().area
        def f(): return B().area"""),
    "enum": (1, """
        class E(enum.Enum):
            A = 0.1
            @property
            def part(self): return self.value / 0.3
        def f(): return E.A.part"""),
    "property over cache": (1, """
        class A:
            @property
            @functools.lru_cache(None)
            def part(self): return 1.0 / 3
        a = A()
        a.part
        def f(): return a.part"""),
    "exception": (1, """
        class Stop(Exception):
            def __init__(self, k): self.part = 1.0 / k
        def f():
            try: raise Stop(3)
            except Stop as stop: return stop.part"""),
    "keyword callback": (1, """
        def g(a, b): return float(a) / b
        def f(): return list(itertools.accumulate([1, 3], func=g))[-1]"""),
    "out": (4, """
        def f():
            c = np.zeros(3)
            np.sqrt(np.arange(1, 4) ** 2, out=c)
            return 1 / c[2]"""),
    "long integers": (0, """
        def f(): return (2 / np.array([math.factorial(k) for k in range(22)]))[3]"""),
    "ragged": (0, """
        def f(): return (np.array([np.arange(2), np.arange(3)], dtype=object) / 3)[1][1]"""),
    "csv": (3, """
        def f():
            a, b = next(csv.reader(io.StringIO("0.5,2"), quoting=csv.QUOTE_NONNUMERIC))
            return a * b / (b + 1)"""),
    "computed by a function": (0, """
        def scale(x): return 2 * x
        THIRD = scale(1 / 6)
        def f(): return THIRD"""),
    "filled by a loop": (0, """
        TABLE = {}
        for k in range(1, 5):
            TABLE[k] = 1 / k
        def f(): return TABLE[3]"""),
    "default and closure": (1, """
        def make():
            h = 1 / 6
            def f(x=1 / 6): return x + h
            return f
        f = make()"""),
    "eval": (1, """
        def f(x=2): return eval("x * (1 / 6)")"""),
    "decorator": (1, """
        def twice(g):
            @functools.wraps(g)
            def both(): return 2 * g()
            return both
        @twice
        def f(): return 1 / 6"""),
    "under a sign": (7, """
        H = 1 / 3
        def f(k=1, x=1.0): return -(k / 3) * -x**0.5 + -H + H"""),
    "a default with the name of its global": (0, """
        H = 1 / 3
        def f(): return (lambda H=H: H)()"""),
    "a target with the name of its global": (2, """
        X = [1 / 3]
        def f(): return [X for X in X][0] - X[0] + X[0]"""),
    "whole indices": (0, """
        def f(): return (np.fromfunction(lambda i: i + 1, (3,), dtype=int) * 2)[0] / 6"""),
    "descriptor": (1, """
        class Part:
            def __get__(self, owner, kind): return 1.0 / 3
        class A: part = Part()
        def f(): return A().part"""),
}

# In each, f() is refused in a proof, at the line that is marked, with these words.
REFUSED = {
    "a table that a plain call has filled": ("pass it as an argument", """
        TABLE = []
        def fill(): print(end=""); TABLE.append(1 / 3)
        fill()
        def f(): return TABLE[0]  # here"""),
    "text": ("printed from a counted number", """
        def f(): return float(repr(math.sqrt(2)))  # here"""),
    "handler": ("Fraction", """
        def f():
            try: return Fraction(4.5)  # here
            except Exception: return 0.0"""),
    "finally": ("Fraction", """
        def f():
            try: Fraction(4.5)  # here
            finally: return 0.0"""),
    "suppress": ("Fraction", """
        import contextlib
        def f():
            with contextlib.suppress(TypeError): Fraction(4.5)  # here
            return 0.0"""),
    "thread": ("another thread", """
        import threading
        def f(): threading.Thread(target=print).start()  # here"""),
    "pool": ("another thread or process", """
        import multiprocessing
        def f(): return multiprocessing.Pool(1).map(math.sqrt, [2])  # here"""),
    "executor": ("another thread or process", """
        from concurrent.futures import ThreadPoolExecutor
        POOL = ThreadPoolExecutor(1)
        def f(): return POOL.submit(math.sqrt, 2).result()  # here"""),
    "a library's result": ("leggauss|no short decimal", """
        X, W = np.polynomial.legendre.leggauss(2)
        def f(): return X[0]  # here"""),
}


class Leaks(WithModules):
    def written(self, text):
        return self.module(book=HEAD + textwrap.dedent(text))

    def test_each_way_in_is_counted_and_has_its_digits(self):
        for name, (count, text) in THIRDS.items():
            with self.subTest(name), mpmath.workprec(200):
                book = self.written(text)
                proof = proved(book.f)
                self.assertLess(abs(3 * proof.value - 1), 1e-30)
                self.assertEqual(proof.ledger.total, count)
                self.assertIsInstance(book.f(), float)

    def test_each_other_is_refused_at_its_line(self):
        for name, (words, text) in REFUSED.items():
            line = (HEAD + text).partition("# here")[0].count("\n") + 1
            with self.subTest(name):
                self.assertRaisesRegex(bss.Refusal, f"book.py:{line}: .*({words})", proved,
                                       self.written(text).f)

    def test_a_variable_that_is_also_an_argument_is_plain_again(self):
        book = self.written("""
            TABLE = {"a": np.eye(2), "t": (0.5, 1.5)}
            def f(table): return (table["a"] + TABLE["a"])[0, 0] * TABLE["t"][0]""")
        before = dict(book.TABLE)
        with bss.Machine():
            for table in (dict(book.TABLE), book.TABLE, book.TABLE):
                bss.lift(book.f)(table)
        for key, value in before.items():
            self.assertIs(book.TABLE[key], value)

    def test_the_attributes_of_parsed_arguments(self):
        def dot(arguments):
            return sum(x * x for x in vars(arguments).values())

        proof = proved(dot, argparse.Namespace(a=0.5, b=1.5))
        self.assertEqual((proof.value, proof.ledger.total), (2.5, 4))

    @unittest.skipUnless(importlib.util.find_spec("scipy"), "SciPy is not installed")
    def test_a_librarys_constant(self):
        book = self.written("import scipy.constants\ndef f(): return scipy.constants.degree")
        self.assertRaisesRegex(bss.Refusal, "scipy.constants.degree", proved, book.f)

    def test_a_handler_does_not_outlive_the_budget(self):
        def stubborn():
            x = 0.5
            while True:
                try:
                    x = x * 1
                except BaseException:
                    pass

        self.assertRaises(bss.NotProved, proved, stubborn, max_seconds=0.2)

    def test_plain_code_cannot_catch_it_for_an_instrument(self):
        book = self.written("def f(): return Fraction(4.5)")

        def algorithm(machine, n=0):
            try:
                return bss.lift(book.f)()
            except TypeError:
                return machine.real(0) + 1

        self.assertRaises(bss.Refusal, bss.prove, algorithm)
        self.assertRaises(bss.Refusal, bss.cost, algorithm, sizes=[1, 2])

    def test_a_handler_still_sees_what_floats_would_raise(self):
        book = self.written("""
            def f(x):
                try: return 1 / x
                except ZeroDivisionError: pass
                try: return math.sqrt(x - 1)
                except ValueError: return 0.1""")
        self.assertEqual(exactly(book.f, 0.0), Fraction(1, 10))
