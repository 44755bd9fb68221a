"""No wrong value under default settings: strays, sentinels, the range of a format, and sums."""
import cmath
import math
import random
import threading
import unittest
from fractions import Fraction

import mpmath
import numpy as np

from smale17 import InputError, bss


def on(format, function, *arguments):
    with bss.Machine(format=format):
        return bss.read_out(bss.lift(function)(*arguments))


class Strays(unittest.TestCase):
    def test_instruments_that_state_digits_refuse_a_long_float(self):
        def third(machine, n=1):
            return machine.real(1) * (1 / 3)

        line = rf"defaults_test.py:{third.__code__.co_firstlineno + 1}: the plain float 0\.333"
        for study in (bss.prove, bss.precision, lambda f: bss.bits(f, [1]),
                      lambda f: bss.precision(f, test=lambda x: x > 0)):
            self.assertRaisesRegex(InputError, line, study, third)
        self.assertEqual(bss.cost(third, [1]).mean[1], 1)
        self.assertEqual(bss.cost(third, [1], proved=True).mean[1], 1)
        proof = bss.prove(third, digits=30, strict=False)
        self.assertEqual(proof.strays, 1)
        self.assertIn("taking 1 plain float as exact", str(proof))

    def test_every_floating_type_is_a_stray(self):
        with mpmath.workprec(100):
            long = mpmath.sqrt(2)
        for stray in (math.pi, np.float32(0.1), np.longdouble(1) / 3, mpmath.sqrt(2), long,
                      1j / 3, np.array([0.5, 1 / 3])):
            with self.subTest(stray), self.assertRaisesRegex(InputError, "no short decimal"):
                bss.prove(lambda machine: machine.real(1) * stray)
        with self.assertRaisesRegex(InputError, "no short decimal"):
            bss.prove(lambda machine: machine.real(1) * float(bss.read_out(machine.real(1) / 3)))

    def test_a_short_float_means_its_decimal(self):
        for stray, meant in ((0.1, Fraction(1, 10)), (1e23, 10**23), (2.0**-70, Fraction(1, 2**70)),
                             (np.float64(-2.5e-7), Fraction(-1, 4_000_000))):
            self.assertTrue(bss.prove(lambda machine: machine.real(1) * stray == meant).value)
        self.assertFalse(bss.prove(lambda machine: machine.real(0.1) * 10 == 1).value)

    def test_no_handler_hides_the_refusal(self):
        def hiding(machine):
            try:
                return machine.real(1) * math.pi
            except Exception:
                return machine.real(0)

        self.assertRaisesRegex(InputError, "3.14159", bss.prove, hiding)


class Sentinels(unittest.TestCase):
    def test_they_are_stored_and_compared_as_floats_are(self):
        for keywords in ({}, {"exact": True}, {"format": "float32"}):
            with bss.Machine(**keywords) as machine:
                a = machine.array([math.inf, 2, mpmath.ninf, np.float32("nan")])
                self.assertEqual(list(a <= 2), [False, True, True, False])
                self.assertEqual(list(a != a), [False, False, False, True])
                self.assertEqual(list(np.isinf(a)), [True, False, True, False])
                self.assertEqual(list(bss.read_out(-3 * a[:3] + 1)), [-math.inf, -5, math.inf])
                self.assertTrue(math.isnan(bss.read_out(a[3])))
                for making_nan in (lambda: a[0] + a[2], lambda: a[0] * 0, lambda: a[3] + 1):
                    self.assertRaises(bss.Fault, making_nan)

    def test_a_proof_returns_one(self):
        proof = bss.prove(lambda machine: [machine.real(2) + math.inf, min(machine.pi(), math.inf)])
        self.assertEqual((proof.value[0], proof.checked), (math.inf, [True, True]))


class Range(unittest.TestCase):
    def test_small_moduli_roots_and_quotients(self):
        z = 3e-200 + 4e-200j
        for got, right in ((on("float64", cmath.sqrt, z), 2e-100 + 1e-100j),
                           (on("float64", abs, z), 5e-200),
                           (on("float64", math.hypot, z.real, z.imag), 5e-200),
                           (on("float64", np.linalg.norm, np.array([z.real, z.imag])), 5e-200),
                           (on("float64", lambda w: 1 / w, 3e-162 + 0j), 1 / 3e-162)):
            self.assertLess(abs(got / right - 1), 2**-51)
        self.assertLess(abs(on("float16", cmath.sqrt, 1e-4 + 0j) / 0.01 - 1), 2**-10)

    def test_qr_and_solve_of_small_and_large_columns(self):
        draws = np.random.default_rng(1)
        for scale in (1e-170, 1e170):
            for a in (draws.normal(size=(3, 3)), draws.normal(size=(3, 3)) + 1j):
                a[:, 0] *= scale
                np.testing.assert_allclose(on("float64", np.linalg.qr, a, "r").astype(complex),
                                           np.linalg.qr(a, "r"), rtol=1e-13)
                np.testing.assert_allclose(on("float64", np.linalg.inv, a).astype(complex),
                                           np.linalg.inv(a), rtol=1e-13)

    def test_scales_and_remainders(self):
        self.assertEqual(on("float16", math.ldexp, 1024.0, -25), 2**-15)
        self.assertEqual(on("float64", lambda x: x % 1.0, 1e17), 0)
        for call, price in ((lambda: math.ceil(4.5), 24), (lambda: int(-4.5), 19),
                            (lambda: math.fmod(4.5, 2), 13), (lambda: 4.5 % 2, 13)):
            self.assertEqual(bss.measure(lambda: on("float64", call)).total, price)
        draws = random.Random(1)
        for _ in range(300):
            x, y = (draws.choice([draws.uniform(-99, 99), draws.randint(1, 9) / -2]) for _ in "xy")
            self.assertEqual(on("float64", divmod, x, y), divmod(x, y))
            self.assertEqual(on("float64", round, x / 50, 16), round(x / 50, 16))


class Sums(unittest.TestCase):
    def test_they_have_the_bits_of_numpy(self):
        draws = np.random.default_rng(1)
        cube = draws.normal(size=(9, 20, 150)).astype(np.float32)
        cases = [(np.full(20_000, 0.1, dtype=np.float32), None),
                 *((cube.ravel()[:n], None) for n in (7, 8, 9, 127, 129, 1000, 9000)),
                 *((cube[0, 0, :n] + 1j * cube[0, 1, :n], None) for n in (3, 4, 63, 65, 150)),
                 *((a, axis) for a in (cube[:3], cube[:3].T) for axis in (0, 1, -1, (1, 2), None))]
        for a, axis in cases:
            with self.subTest(shape=a.shape, axis=axis), bss.Machine(format="float32") as machine:
                counted = machine.array(a) if a.flags.c_contiguous else machine.array(a.T).T
                got = np.array(bss.read_out(counted.sum(axis)), dtype=a.dtype)
                np.testing.assert_array_equal(got, a.sum(axis))
                self.assertEqual(machine.ledger.total, (a.size - got.size) * a.itemsize // 4)

    def test_fsum_is_rounded_once(self):
        draws = random.Random(1)
        for terms in ([1e16, 1.0, -1e16], [1e308, 1e-308, -1e308], [],
                      [draws.uniform(-1, 1) * 10**draws.randint(-20, 20) for _ in range(99)]):
            self.assertEqual(on("float64", math.fsum, terms), math.fsum(terms))


class Checks(unittest.TestCase):
    def test_oracles_are_counted_and_named(self):
        def cosines(machine, n):
            return -sum(bss.cos(machine.real(k)) is None for k in range(n)) - machine.real(1)

        with bss.Machine() as machine:
            check = bss.costs_at_most(1, lambda: cosines(machine, 1000))
        self.assertFalse(check)
        self.assertIn("1000 for calls of cos", check.figures)
        study = bss.cost(cosines, [1, 2, 3, 4])
        for printed in (study, study.against("1")):
            self.assertIn("which are no operations: cos", str(printed))

    def test_a_worker_with_its_own_machine_is_refused(self):
        def work():
            with bss.Machine() as machine:
                -machine.real(1)

        def block():
            work()
            worker = threading.Thread(target=work)
            worker.start()
            worker.join()

        self.assertRaises(bss.MachineError, bss.costs_at_most, 1, block)
