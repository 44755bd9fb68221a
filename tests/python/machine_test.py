"""The machine's formats, oracles, phases and lines, and its dealings with other libraries."""
import asyncio
import contextlib
import importlib.util
import math
import operator
import pickle
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import unittest
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import sympy

import smale17
from smale17 import bss


def needs(module):
    return unittest.skipUnless(importlib.util.find_spec(module), f"{module} is not installed")


def line():
    return __file__, sys._getframe(1).f_lineno


class Formats(unittest.TestCase):
    def test_ieee_formats_are_numpys_bit_for_bit(self):
        rng = np.random.default_rng(1)
        operations = (operator.add, operator.sub, operator.mul, operator.truediv,
                      lambda x, y: np.sqrt(abs(x)))
        for kind in (np.float16, np.float32, np.float64):
            info, size = np.finfo(kind), np.dtype(kind).itemsize
            anywhere = np.frombuffer(rng.bytes(size * 1200), kind)
            tiny = (rng.uniform(-4, 4, 1200) * info.tiny).astype(kind)
            pool = np.r_[anywhere[np.isfinite(anywhere)], tiny, rng.normal(size=1200).astype(kind)]
            subnormal = overflows = 0
            with bss.Machine(format=kind.__name__) as machine, np.errstate(all="ignore"):
                for x, y in rng.choice(pool[pool != 0], (1500, 2)):
                    for f in operations:
                        wanted = f(x, y)
                        if np.isinf(wanted):
                            overflows += 1
                            self.assertRaises(OverflowError, f, machine.real(x), machine.real(y))
                        else:
                            subnormal += 0 < abs(wanted) < info.tiny
                            got = bss.read_out(f(machine.real(x), machine.real(y)))
                            self.assertEqual(got, float(wanted), (kind, f, x, y))
            self.assertGreater(min(subnormal, overflows), 20)

    def test_the_ends_of_a_format(self):
        least = Fraction(1, 2**24)
        for mode, given, wanted in (
                ("nearest", least / 2, 0), ("nearest", least / 2 + least**9, least),
                ("nearest", 3 * least / 2, 2 * least), ("nearest", "65519.99", 65504),
                ("up", least**9, least), ("down", -least**9, -least), ("zero", -least**9, 0)):
            x = bss.Machine(rounding=mode, format="float16").real(given)
            self.assertEqual(bss.read_out(x), float(wanted))
        self.assertRaisesRegex(OverflowError, "float16", bss.Machine(format=np.float16).real, 65520)
        self.assertEqual(bss.read_out(bss.Machine(format="bfloat16").real(257)), 256)
        for keywords in ({"format": "float8"}, {"format": "float32", "bits": 24}):
            self.assertRaisesRegex(smale17.InputError, "format", bss.Machine, **keywords)

    def test_mpfrs_range_has_ends_in_every_rounding(self):
        for mode in ("nearest", "zero", "up", "down", "stochastic"):
            with bss.Machine(rounding=mode) as machine:
                for sign in (1, -1):
                    self.assertRaises(OverflowError, pow, machine.real(2 * sign), 10**10 + 1)
                    self.assertRaisesRegex(bss.Fault, "underflow", pow, machine.real(sign * 0.3),
                                           2**31 + 1)
                self.assertRaises(OverflowError, bss.exp, machine.real(1e10))
                self.assertRaises(bss.Underflow, bss.exp, machine.complex(-1e10, 1))

    def test_strict_refuses_a_float_that_is_no_short_decimal(self):
        with bss.Machine(200, strict=True) as machine:
            x, a = machine.real(0.1), machine.array([0.1, 0.2j])
            self.assertEqual(bss.read_out(machine.real(4) * 0.375 + 1e22 - 1e22), 1.5)
            for leak in (lambda: 1 / 3 - x, lambda: x < 1e-10 / 3, lambda: x * (1j / 3),
                         lambda: a * np.sqrt([2, 3]), lambda: a.fill(math.pi),
                         lambda: x * np.float32(0.1), lambda: np.linalg.solve(np.eye(2) / 3, a)):
                self.assertRaisesRegex(smale17.InputError, "strict.*machine.real", leak)


class Oracles(unittest.TestCase):
    def test_values_are_rounded_once_and_tallied_apart(self):
        for name in ("exp", "log", "cos", "sin"):
            with bss.Machine(200) as machine:
                f = getattr(np, name)
                got = [getattr(bss, name)(machine.real(3)), f(machine.complex(-2, 1)),
                       *f(machine.array([0.5]))]
            with mpmath.workprec(400):
                wanted = [getattr(mpmath, name)(x) for x in (3, -2 + 1j, 0.5)]
            with mpmath.workprec(200):
                self.assertEqual(bss.read_out(got), [+x for x in wanted])
            self.assertEqual((machine.ledger.total, machine.ledger.oracle_calls[name]), (0, 3))
            stored = pickle.loads(pickle.dumps(machine.ledger))
            self.assertEqual(sum(stored.oracle_calls.values()), 3)

    def test_faults(self):
        with bss.Machine() as machine, bss.Machine(exact=True) as exact:
            for x in (machine.real(0), machine.real(-1), machine.complex(0), exact.real(2)):
                self.assertRaises(bss.Fault, bss.log, x)
            self.assertEqual(bss.read_out(bss.sqrt(exact.complex(-3, -4))), (1, -2))
        self.assertEqual(machine.ledger, bss.Machine().ledger)


class Phases(unittest.TestCase):
    def setUp(self):
        self.machine = bss.Machine().__enter__()
        self.x = self.machine.real(1)

    def work(self, operations):
        for _ in range(operations):
            -self.x

    def test_a_suspended_generator_keeps_its_phase_to_itself(self):
        def steps():
            with self.machine.phase("g"):
                while True:
                    yield self.work(1)

        with self.machine.phase("A"):
            generator = steps()
            next(generator)
            self.work(10)
        with self.machine.phase("B"):
            next(generator)
        self.work(100)
        del generator
        self.work(100)
        self.assertEqual(self.machine.ledger.by_phase, {"g": 2, "A": 10, "other": 200})

    def test_tasks_keep_their_own_phases_and_inherit_one(self):
        async def task(name, operations):
            with self.machine.phase(name):
                for _ in range(3):
                    self.work(operations)
                    await asyncio.sleep(0)
            self.work(1000)

        async def main():
            with self.machine.phase("both"):
                await asyncio.gather(task("a", 1), task("b", 10))
            self.work(7)

        with self.machine.phase("outer"):
            asyncio.run(main())
        self.assertEqual(self.machine.ledger.by_phase, {"a": 3, "b": 30, "both": 2000, "outer": 7})

    def test_a_context_manager_opens_a_phase_for_its_caller(self):
        @contextlib.contextmanager
        def named(name):
            with self.machine.phase(name):
                yield

        with named("a"), contextlib.ExitStack() as stack:
            self.work(1)
            stack.enter_context(named("b"))
            self.work(2)
            self.machine.phase("c")(self.work)(3)
        self.assertEqual(self.machine.ledger.by_phase, {"a": 1, "b": 2, "c": 3})

    def test_many_names(self):
        for k in range(20_000):
            with self.machine.phase(str(k)):
                self.work(1)
        ledger = self.machine.ledger
        self.assertEqual(sum(ledger[name]["add"] for name in ledger.by_phase), 20_000)

    def test_an_assertion_on_nothing_fails(self):
        def generator():
            yield self.work(1)

        def in_a_thread():
            thread = threading.Thread(target=lambda: -bss.Machine().__enter__().real(1))
            thread.start()
            thread.join()

        self.assertRaises(bss.MachineError, bss.costs_at_most, 10, in_a_thread)
        for block in (generator, lambda: smale17.solve("x - 2", quiet=True)):
            for check in (bss.costs_at_most(10, block),
                          bss.grows_at_most(abs, [1, 9], lambda n: block())):
                self.assertFalse(check)
                self.assertIn("Nothing was counted", check.figures)
        self.assertTrue(bss.costs_at_most(0, generator))
        check = bss.grows_at_most(lambda n: n**2, [2, 20], lambda n: self.work(n * (n - 1) // 2))
        self.assertIn("lower-order", check.figures)


class Lines(unittest.TestCase):
    def profiled(self):
        def squares(a):
            return [x * x for x in a], line()

        with bss.Machine(lines=True) as machine:
            a = machine.array(np.eye(3) + 1)
            _, first = a @ a, line()
            _, second = squares(a[0])
            _, third = np.linalg.norm(a), line()
        return machine.ledger, {first: 45, third: 18, second: 3}

    def test_work_goes_to_the_users_line(self):
        ledger, wanted = self.profiled()
        self.assertEqual(ledger.by_line, wanted)
        self.assertEqual(ledger.by_function[__file__, "squares"], 3)
        self.assertEqual(ledger.by_function["Lines.profiled"], 63)
        self.assertEqual(pickle.loads(pickle.dumps(ledger)).by_line, wanted)
        self.assertRaisesRegex(smale17.InputError, "lines=True",
                               bss.Machine().ledger.write_callgrind, "unused")

    @unittest.skipUnless(shutil.which("callgrind_annotate"), "valgrind is not installed")
    def test_callgrind_annotate_reads_the_profile(self):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "callgrind.out")
            self.profiled()[0].write_callgrind(path)
            text = subprocess.check_output(["callgrind_annotate", "--auto=yes", "--show=operations",
                                            "--threshold=100", path], text=True)
        for count, where in ((66, "PROGRAM TOTALS"), (3, ":squares"), (45, "a @ a, line()")):
            self.assertRegex(text, rf"(?m)^ *{count} .*{re.escape(where)}")


class OtherLibraries(unittest.TestCase):
    def test_infinity_is_compared_for_one_operation(self):
        with bss.Machine() as machine:
            x = machine.real(2)
            for infinity in (math.inf, np.float32("inf"), mpmath.inf):
                self.assertEqual([x < infinity, -infinity < x, x >= infinity], [True, True, False])
            self.assertFalse(operator.lt(x, math.nan))
        self.assertEqual(machine.ledger.total, 10)

    def test_sympy_and_mpmath_hand_over(self):
        with bss.Machine(exact=True) as machine:
            x = machine.real(6)
            self.assertEqual(bss.read_out([sympy.Rational(1, 3) * x, mpmath.mpf(2) - x,
                                           machine.real(sympy.QQ(1, 3))]), [2, -4, Fraction(1, 3)])
            self.assertTrue(mpmath.mpf(2) < x and sympy.Rational(1, 3) < x)
            for matrix in (mpmath.matrix, sympy.Matrix):
                self.assertEqual(bss.read_out(machine.array(matrix([[1, 2], [3, 4]]))).tolist(),
                                 [[1, 2], [3, 4]])

    @needs("gmpy2")
    def test_gmpy2(self):
        import gmpy2
        given = [gmpy2.mpfr(0), gmpy2.mpfr(-0.75), gmpy2.mpc(0, 2), gmpy2.mpq(1, 4)]
        self.assertEqual(bss.read_out(bss.Machine().array(given)).tolist(), [0, -0.75, 2j, 0.25])
        self.assertEqual(bss.read_out(bss.Machine().real(gmpy2.inf())), math.inf)

    @needs("pytest")
    def test_approx_says_what_to_write(self):
        import pytest
        with bss.Machine() as machine:
            for x, near in ((machine.real(2), 2), (machine.array([2]), [2])):
                with self.assertRaisesRegex(TypeError, r"bss.read_out\(x\) == pytest.approx"):
                    x == pytest.approx(near)

    def test_long_numbers(self):
        with bss.Machine(exact=True) as machine:
            self.assertRaises(smale17.InputError, machine.real, "7" * 20000 + "x")
            self.assertEqual(bss.read_out(machine.real("3/5")**10**6).numerator, 3**10**6)
        with self.assertRaisesRegex(smale17.InputError, "digits"):
            smale17.solve([sympy.Poly([1 << 7_000_000, 1], sympy.Symbol("x"))])

    def test_rng_follows_the_seed(self):
        self.assertEqual(bss.Machine(seed=7).rng.random(), np.random.default_rng(7).random())
