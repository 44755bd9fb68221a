"""Theorems of rounding error: their studies, their searches and their proved bounds."""
import concurrent.futures
import json
import math
import pickle
import random
import statistics
import unittest
from fractions import Fraction

import numpy as np

import smale17
from smale17 import bss


def recursive(x):
    return sum(x[1:], x[0])


def pairwise(x):
    return x[0] if len(x) == 1 else pairwise(x[:len(x) // 2]) + pairwise(x[len(x) // 2:])


def compensated(x):
    total, lost = x[0], 0
    for term in x[1:]:
        corrected = term - lost
        new = total + corrected
        total, lost = new, (new - total) - corrected
    return total


def summed(machine, n, method=recursive, low=-1):
    x = machine.array(machine.rng.uniform(low, 1, n))
    total = method(x)
    machine.note(kappa=abs(x).sum() / abs(total))
    return total


def conjugate_gradients(machine, steps):
    a, x = machine.array([[2, 1], [1, 3]]), 0
    r = p = machine.array(machine.rng.random(2))
    for _ in range(steps):
        length = (r @ r) / (p @ a @ p)
        x, rest = x + length * p, r - length * (a @ p)
        p, r = rest + (rest @ rest) / (r @ r) * p, rest
    return x


def heron():
    x = a = random.uniform(1, 4)
    while abs(x * x - a) > 0.01:
        x = (x + a / x) / 2
    return x


FORMULAS = {
    "x / (x + 1)": [(0, 500)], "x * (1 - x * x / 6 * (1 - x * x / 20))": [(-1, 1)],
    "(1 + x / 2) / (1 - x / 2 + x * x / 12)": [(-1, 1)], "x * x - y * y": [(1, 2), (0, 3)],
    "x * y / (x + y)": [(1, 100), (1, 100)], "(x + y) / (1 + x * y / 9)": [(0, 2), (0, 2)],
    "(1 - x) * y + x * z": [(0, 1), (-5, 5), (-5, 5)], "x * w - y * z": [(-2, 2)] * 4,
    "x + (y - x) * (z - w) / (v - w)": [(0, 1), (2, 3), (4, 5), (0, 1), (6, 9)],
    "(x * w + y * v + z * t) / (w + v + t)": [(-1, 1)] * 3 + [(1, 2)] * 3}


def formula(machine, n, text):
    return eval(text, {name: machine.real(machine.rng.uniform(*ends))
                       for name, ends in zip("xyzwvt", FORMULAS[text])})


def largest(algorithm, **keywords):
    return bss.worst(lambda machine, n: algorithm(machine), 1, of="error", runs=200, **keywords)


class Studies(unittest.TestCase):
    def test_each_error_is_that_of_numpy_against_fractions(self):
        seen = {}

        def recorded(machine, n):
            seen[machine._core.seed] = x = machine.rng.uniform(-1, 1, n)
            return recursive(machine.array(x))

        study = bss.errors(recorded, [7], samples=6, format="float16")
        for error, x in zip(study.errors[7], seen.values()):
            exact = sum(map(Fraction, x.astype(np.float16).tolist()))
            true = abs(Fraction(float(recursive(x.astype(np.float16)))) / exact - 1)
            self.assertTrue(true * (1 - Fraction(1, 10**15)) <= error <= true)

    def test_recursive_summation(self):
        study = bss.errors(summed, [2, 10], samples=30, format="float32")
        self.assertEqual(study.against("(n - 1) * u * kappa", runs=400).verdict, "consistent")
        tenth = study.against("(n - 1) * u * kappa / 10")
        self.assertEqual([x.verdict for x in tenth.findings], ["violated"] * 2)
        with bss.Machine(format="float32", inputs=tenth.inputs) as machine:
            x = machine.array(machine.rng.uniform(-1, 1, 2))
            total, (a, b) = float(bss.read_out(x[0] + x[1])), map(float, bss.read_out(x))
        self.assertGreater(abs(total - (a + b)), study.u * (abs(a) + abs(b)) / 10)

    def test_pairwise_and_compensated_sums_have_their_own_laws(self):
        studies = {method: bss.errors(summed, [8, 32, 128], samples=25, format="float32",
                                      method=method, low=0)
                   for method in (recursive, pairwise, compensated)}

        def verdict(method, bound):
            return studies[method].against(bound, runs=60).verdict

        self.assertEqual(verdict(pairwise, "1.001 * log2(n) * u"), "holds")
        self.assertEqual(verdict(recursive, "log2(n) * u / 2"), "violated")
        self.assertEqual(verdict(compensated, "2 * u * kappa"), "consistent")
        self.assertAlmostEqual(studies[recursive].order["n"].exponent, 0.5, delta=0.2)
        for method in (pairwise, compensated):
            self.assertLess(studies[method].order["n"].exponent, 0.2)

    def test_it_is_stored_drawn_and_shared_out_as_a_cost_is(self):
        study = bss.errors(summed, [2, 3, 5], samples=4, bits=20)
        with concurrent.futures.ProcessPoolExecutor(2) as pool:
            shared = bss.errors(summed, [2, 3, 5], samples=4, bits=20, executor=pool)
        again = pickle.loads(pickle.dumps(study))
        self.assertEqual([shared.errors, again.errors], [study.errors] * 2)
        self.assertEqual(again.against("u / 100").verdict, "violated")
        data = json.loads(json.dumps(study.to_dict()))
        self.assertEqual((data["u"], data["sizes"][0]["errors"]), (2**-20, study.errors[2]))
        self.assertEqual(study.figure().axes[0].get_ylabel(), "error")
        self.assertEqual(study.of("div").mean[5], 1)

    def test_what_has_no_error_is_refused(self):
        for algorithm, keywords, words in (
                (lambda m, n: summed(m, n) and None, {}, "no number was returned"),
                (lambda m, n: float(bss.read_out(summed(m, n))), {}, "plain float"),
                (lambda m, n: [m.real(1) / 3] * (1 + m.exact), {}, "return other things"),
                (summed, {"exact": True}, "rounds nothing"), (summed, {"bits": 2000}, "900 bits"),
                (summed, {"error": "relative"}, "not one of"),
                (summed, {"error": lambda x: [x]}, "must give a number")):
            with self.assertRaisesRegex(smale17.InputError, words):
                bss.errors(algorithm, [3], **keywords)
        with self.assertRaises(bss.NotRepeatable):
            bss.errors(lambda m, n: m.real(random.random()) / 3, [3])

    def test_an_exact_run_that_divides_by_zero_is_explained(self):
        with self.assertRaisesRegex(bss.DivisionByZero, r"errors_test.py:\d+: .*exact run.*test="):
            bss.precision(conjugate_gradients, 4)
        with self.assertRaisesRegex(bss.DivisionByZero, "exact run.*function"):
            bss.errors(conjugate_gradients, [4])
        with self.assertRaisesRegex(bss.DivisionByZero, "division by zero$"):
            bss.precision(lambda machine: 1 / machine.real(0))


class Bounds(unittest.TestCase):
    def test_ten_rational_formulas_are_bracketed(self):
        cases = [bss.worst(formula, 1, of="error", error="absolute", text=text, runs=1500)
                 for text in FORMULAS]
        ratios = [case.bound / case.found for case in cases]
        self.assertTrue(1 <= min(ratios) and max(ratios) <= 4, ratios)
        self.assertLessEqual(statistics.median(ratios), 2)

    def test_an_input_is_rounded_first_and_a_constant_is_not(self):
        def tripled(load):
            return largest(lambda m: 3 * getattr(m, load)("0.1"), format="float16",
                           error="absolute")

        tenth = Fraction(float(np.float16(0.1)))
        result = Fraction(float(np.float16(0.1) * np.float16(3)))
        for load, exact in (("real", 3 * tenth), ("constant", Fraction(3, 10))):
            case = tripled(load)
            self.assertAlmostEqual(case.found, abs(result - exact), delta=1e-18)
            self.assertAlmostEqual(case.bound, abs(result - exact), delta=1e-15)
        self.assertEqual(largest(lambda m: m.cast(m.rng.uniform(1, 2), "float16")).bound, 0)

    def test_lifted_code_with_casts_oracles_and_loops(self):
        for code, least, most in (
                (lambda: np.float32(random.uniform(1, 2)), 0.8 * 2**-24, 1.01 * 2**-24),
                (lambda: math.log1p(math.exp(random.uniform(-5, 5))), 2**-53, 2.1 * 2**-53),
                (heron, 0, 0.01)):  # Rounding may spare it a step.
            case = largest(lambda machine: bss.lift(code)())
            self.assertTrue(least < case.found <= case.bound < most, case)

    def test_no_bound_where_in_doubt(self):
        def caught(machine):
            x = machine.real(machine.rng.uniform(1, 2))
            try:
                1 / (x - 1.3125)
            except ZeroDivisionError:
                return (x + 10**20) - 10**20
            return x

        for algorithm, words in (
                (caught, "divide by zero"),
                (lambda m: 3 * m.constant(m.rng.uniform(1, 2)), "not loaded as input"),
                (lambda m: m.real(m.rng.uniform(1, 2)) / (m.bits or 1), "machine's bits"),
                (lambda m: 3 * m.real(m.rng.standard_normal()), "overflow")):
            case = largest(algorithm)
            self.assertIsNone(case.bound)
            self.assertIn(words, case.note)


class Formats(unittest.TestCase):
    def test_a_block_has_its_rounding_and_its_count(self):
        with bss.Machine(format="float8_e4m3fn") as machine:
            self.assertEqual(bss.read_out(machine.real(7) * 64), 448)
            with machine.rounded("tf32", rounding="up"):
                self.assertEqual(bss.read_out(machine.real(1) / 3), 1366 / 4096)
            self.assertEqual(bss.read_out(machine.cast(-1e9, "float8_e5m2", "up")), -57344)
            with machine.rounded(2, "stochastic"):
                self.assertEqual({float(bss.read_out(machine.real(1) + 0.25)) for _ in range(40)},
                                 {1, 1.5})
        counts = {"float8_e4m3fn": 1, "tf32": 1, "2 bits": 40}
        self.assertEqual(machine.ledger.by_format, counts)
        self.assertEqual(pickle.loads(pickle.dumps(machine.ledger)).by_format, counts)
        self.assertEqual(bss.prove(lambda m: m.real(1) / 3).ledger.by_format, {"exact": 1})
