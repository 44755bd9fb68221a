"""Precision studies under the user's own rule, laws of bits, and mixed precision."""
import json
import math
import operator
import random
import unittest
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction

import mpmath
import numpy as np

from smale17 import InputError, bss


def logistic(machine, n):
    x = machine.real(machine.rng.uniform(0.1, 0.9))
    for _ in range(n):
        x = 4 * x * (1 - x)
    return x


def integral(machine, n):
    x = bss.log(machine.real("6/5"))
    for k in range(1, n + 1):
        x = 1 / machine.real(k) - 5 * x
    return x


def conditioned(machine, kappa, n=4):
    """Orthogonal factors around the singular values 1 and 1/kappa."""
    u, v = (np.linalg.qr(machine.rng.standard_normal((n, n)))[0] for _ in range(2))
    return machine.array(u * np.repeat([1, 1 / kappa], n // 2) @ v)


def gram_schmidt(machine, kappa, modified):
    basis = []
    for column in conditioned(machine, kappa).T:
        v = column
        for q in basis:
            v = v - (q @ (v if modified else column)) * q
        basis.append(v / np.linalg.norm(v))
    return np.stack(basis)


def orthogonal(q):
    return abs(q @ q.T - np.eye(len(q))).max() < 1e-6


def conjugate_gradients(machine):
    diagonal, r = machine.array(np.geomspace(1, 1000, 16)), machine.array(np.ones(16))
    x, p, size = 0 * r, r, r @ r
    while size > 1e-12:
        q = diagonal * p
        step = size / (p @ q)
        x, r = x + step * p, r - step * q
        size, before = r @ r, size
        p = r + size / before * p
    return x


def refinement(machine, format, steps=12):
    a = machine.array(machine.rng.standard_normal((5, 5)) + 5 * np.eye(5))
    b, x = a @ machine.array(range(1, 6)), machine.array([0] * 5)
    with machine.phase("factor"), machine.rounded(format):
        inverse = np.linalg.inv(machine.cast(a, format))
    for _ in range(steps):
        with machine.phase("refine"):
            x = x + inverse @ (b - a @ x)
    return x


class Rules(unittest.TestCase):
    def test_branches_that_alone_cost_the_bits_are_told_apart(self):
        need = bss.precision(conjugate_gradients, digits=4)
        loose = bss.precision(conjugate_gradients, digits=4, branches=False)
        self.assertLess(2 * loose.bits, need.bits)
        self.assertEqual(need.bits_for_digits, loose.bits)
        self.assertIn(f"{loose.bits} bits give the digits", repr(need))
        self.assertIn("on any branches", repr(loose))
        self.assertIsNone(bss.precision(logistic, 5).bits_for_digits)

    def test_an_error_in_norm(self):
        def lopsided(machine):
            one = machine.real(1) / 3
            return [one, one + Fraction(1, 10**20) - one]

        need = bss.precision(lopsided, digits=6, error="norm")
        self.assertEqual(need.bits, bss.precision(lambda m: lopsided(m)[0], digits=6).bits)
        self.assertIn("in norm", repr(need))
        self.assertGreater(bss.precision(lopsided, digits=6).bits, 80)
        self.assertRaisesRegex(InputError, "entry", bss.precision, lopsided, error="max")

    def test_a_test_of_a_hidden_zero(self):
        def residual(machine):
            return bss.sqrt(machine.real(2)) ** 2 - 2

        def small(value):
            return abs(value) < mpmath.mpf(2) ** -100

        need = bss.precision(residual, test=small)
        self.assertIn(need.bits, (101, 102, 103))
        self.assertEqual((need.exact, need.at(need.bits - 1).passed), (None, False))
        self.assertIn("passes small", repr(need))
        json.dumps(need.to_dict(), allow_nan=False)
        need.figure()
        self.assertRaisesRegex(TypeError, "True or False", bss.precision, residual, test=abs)
        self.assertRaises(InputError, bss.precision, lambda machine: 0.0, test=small)

    def test_a_run_that_never_ends_fails(self):
        def counting(machine):
            x = machine.real(0)
            while x < 1000:
                x += 1
            return x

        for rule in ({"branches": False}, {"test": lambda x: x == 1000}):
            need = bss.precision(counting, **rule)
            self.assertEqual(need.bits, 10)
            self.assertIn("stopped", need.at(9).failure)

    def test_a_new_keyword_goes_to_an_algorithm_that_has_it(self):
        need = bss.precision(lambda machine, test, error: machine.real(test) / error,
                             test=1, error=4)
        self.assertEqual((need.bits, need.exact.value), (2, 0.25))

    def test_the_bits_of_each_phase(self):
        def algorithm(machine):
            with machine.phase("cancel"):
                small = machine.real(2**40) + machine.real("1/3") - 2**40
            with machine.phase("scale"):
                return small / 7

        need = bss.precision(algorithm, digits=6)
        self.assertAlmostEqual(need.by_phase["cancel"], 40 + 6 * math.log2(10), delta=3)
        self.assertAlmostEqual(need.by_phase["scale"], 6 * math.log2(10), delta=3)


class Laws(unittest.TestCase):
    def covers(self, fit, slope, width):
        self.assertTrue(fit.low <= slope <= fit.high < fit.low + width, fit)

    def test_known_slopes(self):
        law = bss.bits(logistic, range(10, 70, 10), digits=6)
        self.covers(law.fit("n"), 1, 0.25)
        self.covers(bss.bits(integral, range(10, 70, 10), samples=1).fit("n"), math.log2(5), 0.25)
        self.assertLessEqual(np.mean(list(law.precisions_tried.values())), 40)
        self.assertEqual(law.quantile(0.9)[30], sorted(law.bits[30])[17])
        median = law.quantile(0.5)[30]
        self.assertEqual([median.low, median.high], sorted(law.bits[30])[5:15:9])
        worst = bss.precision(logistic, 30, digits=6, seed=law.worst_seed[30])
        self.assertEqual(worst.bits, max(law.bits[30]))
        self.assertTrue(law.figure()._repr_png_().startswith(b"\x89PNG"))

    def test_the_loss_of_orthogonality(self):
        def law(algorithm, **keywords):
            return bss.bits(algorithm, [10.0**k for k in range(3, 15, 2)], samples=5,
                            test=orthogonal, **keywords).fit("log2(kappa)")

        def householder(machine, kappa):
            return np.linalg.qr(conditioned(machine, kappa))[0]

        self.covers(law(gram_schmidt, modified=True), 1, 0.4)
        self.covers(law(householder), 0, 0.2)
        self.covers(law(gram_schmidt, modified=False), 2, 0.4)

    def test_inputs_with_no_precision_stay_in_the_quantiles(self):
        def sometimes_tied(machine, n):
            x = bss.sqrt(machine.real(2))
            return x * x == 2 if machine.rng.random() < 0.3 else x

        law = bss.bits(sometimes_tied, [1, 2, 3])
        self.assertEqual(law.not_found, {n: bits.count(None) for n, bits in law.bits.items()})
        self.assertGreater(law.not_found[1], 2)
        self.assertEqual(law.quantile(0.9)[1], math.inf)
        self.assertIsNone(law.bits[1][law.seeds[1].index(law.worst_seed[1])])
        self.assertRaisesRegex(InputError, "no precision", law.fit, "n", 0.9)
        self.assertIn("Not found", repr(law))
        json.dumps(law.to_dict(), allow_nan=False)
        law.figure()

    def test_an_executor_changes_nothing(self):
        with ProcessPoolExecutor(2) as pool:
            self.assertEqual(bss.bits(logistic, [5, 9], samples=4, executor=pool).to_dict(),
                             bss.bits(logistic, [5, 9], samples=4).to_dict())


def nearest(q, bits, emax):
    """A rational rounded once, or None past the largest number."""
    size = q.numerator.bit_length() - q.denominator.bit_length()
    exponent = max(size - (abs(q) < Fraction(2) ** size), 1 - emax)
    unit = Fraction(2) ** (exponent + 1 - bits)
    value = round(q / unit) * unit
    return value if abs(value) < 2 ** (emax + 1) else None


def exact(x):
    return Fraction(*map(int, mpmath.libmp.to_rational(bss.read_out(x)._mpf_)))


class Mixed(unittest.TestCase):
    def test_iterative_refinement_on_one_ledger(self):
        totals = set()
        for format in ("float16", "float32"):
            with bss.Machine(format="float64") as machine:
                x = refinement(machine, format)
                np.testing.assert_allclose(bss.read_out(x).astype(float), range(1, 6), rtol=1e-14)
                totals.add(machine.ledger.total)
                self.assertEqual(machine.ledger.by_phase["factor"], (8 * 125 + 4 * 5) // 3)
        proof = bss.prove(refinement, "float16", 1)
        self.assertTrue(all(abs(proof.value - range(1, 6)) <= proof.radius))
        self.assertEqual(totals, {bss.prove(refinement, "float16").ledger.total})
        self.assertLess(bss.precision(refinement, "float16", digits=12).bits, 50)
        self.assertIsNone(bss.precision(refinement, "float16", 1, digits=12).bits)

    def test_blocks_and_casts_are_numpys_types(self):
        rng = np.random.default_rng(1)
        for outer in ({"format": "float64"}, {"bits": 200}):
            for kind in (np.float16, np.float32):
                plain = rng.uniform(0.1, 2, (2, 300)) * np.finfo(kind).tiny ** rng.random((2, 300))
                plain[1] += 0.01
                with bss.Machine(**outer) as machine:
                    x, y = machine.cast(machine.array(plain), kind)
                    self.assertEqual(machine.ledger.total, 0)
                    for f in (operator.add, operator.sub, operator.mul, operator.truediv,
                              lambda x, y: np.sqrt(x)):
                        with machine.rounded(kind):
                            got = f(x, y)
                        self.assertEqual(list(bss.read_out(got)), f(*plain.astype(kind)).tolist())
                    self.assertNotEqual(bss.read_out(x[0] / 3), float(kind(plain[0, 0]) / kind(3)))

    def test_a_block_rounds_wide_operands_once(self):
        with bss.Machine(format="float64") as machine:
            x, y = machine.real(1 + 2**-24), machine.real(2**-80)
            with machine.rounded("float32"):
                self.assertEqual(exact(x + y), 1 + Fraction(1, 2**23))
            x = machine.real(4 - 2**-40)
            with machine.rounded("float16"):
                self.assertEqual((exact(bss.floor(x)), exact(abs(x))), (3, 4))

    def test_fma_and_any_format_are_rationals_rounded_once(self):
        draw = random.Random(1)
        for bits, emax in ((4, 7), (3, 15), (11, 15), (24, 127), (53, 1023), (113, 200)):
            with bss.Machine(format=(bits, emax)) as machine:
                for _ in range(150):
                    given = [Fraction(draw.randint(-10**40, 10**40), 10**40)
                             * Fraction(2) ** draw.randint(-emax, emax) // 1 or
                             Fraction(draw.randint(1, 999), 7 << draw.randint(8, emax + 9))
                             for _ in range(3)]
                    a, b, c = (nearest(Fraction(q), bits, emax) for q in given)
                    loaded = list(map(machine.real, given))
                    for f, wanted in ((bss.fma, a * b + c), (lambda a, b, c: a * b, a * b)):
                        if (wanted := nearest(wanted, bits, emax)) is None:
                            self.assertRaises(bss.Overflow, f, *loaded)
                        else:
                            self.assertEqual(exact(f(*loaded)), wanted)
                self.assertEqual(bss.measure(lambda: bss.fma(machine.real(1), 1, 1)).by_kind,
                                 {"add": 1, "mul": 1, "div": 0, "sqrt": 0, "compare": 0})
        for format in ((1, 15), (11, 0), (11,), "half"):
            self.assertRaisesRegex(InputError, "format", bss.Machine, format=format)


class Oracles(unittest.TestCase):
    def test_each_is_mpmaths_rounded_once_and_is_proved(self):
        names = "tan asin acos atan sinh cosh tanh asinh acosh atanh expm1 log10 log1p cbrt".split()
        cases = [(getattr(bss, name), getattr(mpmath, name), 1.25 if name == "acosh" else 0.375)
                 for name in names]
        cases += [(bss.log2, lambda x: mpmath.log(x, 2), 3), (bss.exp2, lambda x: 2**x, 0.3),
                  (lambda x: bss.atan2(x, -2), lambda x: mpmath.atan2(x, -2), 0.5),
                  (lambda x: x**0.375, lambda x: x**0.375, 7),
                  (lambda x: 3**x, lambda x: 3**x, 0.3),
                  (lambda x: (-x)**x, lambda x: (-x)**x, 3)]
        for ours, theirs, x in cases:
            with mpmath.workprec(400):
                wanted = theirs(mpmath.mpf(x))
                proof = bss.prove(lambda machine: ours(machine.real(x)), digits=50)
                self.assertLess(abs(proof.value / wanted - 1), 1e-50)
            with bss.Machine(100) as machine, mpmath.workprec(100):
                self.assertEqual(bss.read_out(ours(machine.real(x))), +wanted)
            self.assertEqual(sum(machine.ledger.oracle_calls.values()), 1)

    def test_faults_and_ties(self):
        for f, x in ((bss.asin, 2), (bss.acosh, 0), (bss.atanh, 1), (bss.log1p, -1), (bss.log2, 0),
                     (lambda x: x**0.3, -1), (lambda x: x**0.5, -1), (lambda x: x**-0.3, 0)):
            with bss.Machine() as machine:
                self.assertRaises(bss.Fault, f, machine.real(x))
            self.assertRaises(bss.Fault, bss.prove, lambda machine: f(machine.real(x)))
        self.assertEqual(bss.prove(lambda m: bss.floor(bss.log2(m.real(1024)))).value, 10)
