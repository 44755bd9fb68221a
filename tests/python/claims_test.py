"""Published counts and bounds, each in its own measure, and a false one of each sort."""
import itertools
import json
import math
import multiprocessing
import os
import pickle
import shutil
import subprocess
import sys
import time
import unittest
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from importlib.util import find_spec

import numpy as np

from smale17 import InputError, bss


def draw(machine, *shape):
    return machine.array(machine.rng.standard_normal(shape))


def cholesky(machine, n):
    a = machine.rng.standard_normal((n, n))
    return np.linalg.cholesky(machine.array(a @ a.T + np.eye(n)))


def split_radix(machine, n):
    def turned(z, k, n):
        """Times exp(−2πik/n). An eighth of a turn costs 4, and a quarter nothing."""
        if 4 * k % n == 0:
            return z if k == 0 else machine.complex(z.imag, -z.real)
        if 8 * k % n == 0:
            z = machine.complex(z.real + z.imag, z.imag - z.real) * math.sqrt(0.5)
            return turned(z, k - n // 8, n)
        return z * np.exp(-2j * np.pi * k / n)

    def transform(x):
        if (n := len(x)) <= 2:
            return x if n == 1 else [x[0] + x[1], x[0] - x[1]]
        even, odd = transform(x[::2]), zip(transform(x[1::4]), transform(x[3::4]))
        pairs = [(turned(a, k, n), turned(b, 3 * k, n)) for k, (a, b) in enumerate(odd)]
        odd = [a + b for a, b in pairs] + [turned(a - b, 1, 4) for a, b in pairs]
        return [u + v for u, v in zip(even, odd)] + [u - v for u, v in zip(even, odd)]

    x = machine.array(machine.rng.standard_normal(n) + 1j)
    return x, transform(list(x))


def paterson_stockmeyer(machine, s):
    """A polynomial with s² constant coefficients, by Horner's rule in x^s."""
    powers = list(itertools.accumulate([draw(machine, 1)[0]] * s, lambda a, b: a * b))
    blocks = [sum((c * power for c, power in zip(row[1:], powers)), row[0])
              for row in machine.constant(machine.rng.standard_normal((s, s)))]
    value = blocks[0]
    for block in blocks[1:]:
        value = value * powers[-1] + block


def horner(machine, n):
    x, value, *coefficients = draw(machine, n + 2)
    for c in coefficients:
        value = value * x + c


def pairwise(machine, n):
    x = draw(machine, n)
    while len(x) > 1:
        x = x[::2] + x[1::2]


def merge_sort(machine, n):
    bss.sort(draw(machine, n))


def quicksort(machine, n):
    parts = [[machine.real(x) for x in machine.rng.random(n).tolist()]]
    while parts:
        if part := parts.pop():
            sides = [], []
            for x in part[1:]:
                sides[x < part[0]].append(x)
            parts += sides


def conjugate_gradients(machine, eps):
    kappa = 10 ** machine.rng.uniform(1, 2)
    machine.note(kappa=kappa)
    diagonal, r = machine.array(np.linspace(1, kappa, 60)), draw(machine, 60)
    p, size = r, r @ r
    goal = size * eps * eps
    while size > goal:
        with machine.phase("step"):
            bss.sqrt(size)  # so that the roots count the steps
            q = diagonal * p
            r = r - size / (p @ q) * q
            size, before = r @ r, size
            p = r + size / before * p


def newton(machine, eps):
    x = machine.real(1)
    while abs(x * x - 2) > eps:
        x = (x + 2 / x) / 2


@bss.lift
def lifted_work(machine, n):
    return sorted(math.sqrt(x) / 3 for x in machine.rng.random(n))


def idle(count):
    return lambda machine, n: [-machine.real(1) for _ in range(count(n))]


class Measures(unittest.TestCase):
    def holds_exactly(self, study, formula):
        self.assertEqual(study.formula, formula)
        self.assertEqual(study.against(formula, claim="equal").verdict, "consistent")
        for error in ("+ 1", "- 1"):
            self.assertEqual(study.against(formula + error, claim="equal").verdict, "violated")

    def test_cholesky_as_in_lapack_working_note_41(self):
        study = bss.cost(cholesky, range(1, 8), samples=1, format="float64")
        self.holds_exactly(study.of("mul", "div", "sqrt"), "n**3/6 + n**2/2 + n/3")
        self.holds_exactly(study.of("add"), "n**3/6 - n/6")
        self.holds_exactly(study.of({"add": 0.5, "sqrt": 4}), "n**3/12 + 47*n/12")

    def test_split_radix(self):
        study = bss.cost(split_radix, [2, 4, 8, 16, 32, 64], samples=1)
        self.holds_exactly(study.of("flops"), "4*n*log2(n) - 6*n + 8")
        with bss.Machine() as machine:
            x, y = (list(map(complex, bss.read_out(list(z)))) for z in split_radix(machine, 32))
        np.testing.assert_allclose(y, np.fft.fft(x))
        self.assertGreater(study.mean[8], study.of("flops").mean[8])

    def test_paterson_and_stockmeyer(self):
        for proved in (False, True):
            study = bss.cost(paterson_stockmeyer, range(2, 7), samples=1, proved=proved)
            self.holds_exactly(study.of("nonscalar"), "2*s - 2")

    def test_depths(self):
        self.holds_exactly(bss.cost(horner, range(5), samples=1).of("depth"), "2*n")
        self.holds_exactly(bss.cost(pairwise, [2, 4, 8, 16], proved=True).of("depth"), "log2(n)")

    def test_what_a_number_carries(self):
        with bss.Machine() as machine:
            x, c = machine.real(3), machine.constant(3) * machine.pi()
            for operation, nonscalar in ((lambda: x * x, 1), (lambda: c / x, 1), (lambda: x / c, 0),
                                         (lambda: (c * c) * x * 0.5, 0),
                                         (lambda: bss.exp(x) * x, 1),
                                         (lambda: bss.fma(x, x, c), 1), (lambda: x * 1j * x, 2)):
                self.assertEqual(bss.measure(operation).nonscalar, nonscalar)
        with bss.Machine() as machine:
            x = machine.real(3)
            x = x + 1 if x * x * x < 0 else x - 1  # a branch is no link
            self.assertEqual(machine.ledger.depth, 3)
            -(-bss.fma(x, x, x))
            self.assertEqual((machine.ledger.depth, machine.ledger.flops), (5, 5))
        self.assertEqual(pickle.loads(pickle.dumps(machine.ledger)).depth, 5)
        self.assertEqual(set(machine.ledger.to_dict()), {"total", "by_kind", "by_phase"})

    def test_a_phase_and_an_oracle(self):
        def algorithm(machine, n):
            with machine.phase("angles"):
                x = bss.tan(draw(machine, n)) * 2
            return np.outer(x, x)

        study = bss.cost(algorithm, range(1, 7), samples=1)
        self.assertEqual([study.formula, study.of(phase="angles").formula, study.of("tan").formula,
                          study.of("mul").of(phase="other").formula],
                         ["n**2 + n", "n", "n", "n**2"])
        self.assertIn("mul in phase other = n**2", repr(study.of("mul", phase="other")))
        self.assertEqual(study.of("tan").figure().axes[0].get_ylabel(), "tan")
        for measures, keywords in ((["mult"], {}), ([], {"phase": "angle"}), ([{"add": -1}], {}),
                                   (["depth"], {"phase": "angles"}), ([3], {}), ([{}], {})):
            self.assertRaises(InputError, study.of, *measures, **keywords)


class Claims(unittest.TestCase):
    def test_the_worst_case_of_merge_sort(self):
        study = bss.cost(merge_sort, [4, 16])
        claim = study.against("n*ceil(log2(n)) - 2**ceil(log2(n)) + 1", claim="worst", runs=400)
        self.assertEqual((claim.verdict, bool(claim)), ("consistent", False))
        self.assertIn("too large to walk", repr(claim))
        false = study.against("n*log2(n) - n", claim="worst")
        self.assertEqual((false.verdict, false.size), ("violated", 4))
        self.assertIn(str(false.seed), repr(false))
        with bss.Machine(seed=false.seed) as machine:
            merge_sort(machine, 4)
        self.assertEqual(machine.ledger.total, 5)
        self.assertEqual(json.loads(json.dumps(false.to_dict()))["claim"], "worst")

    def test_the_mean_of_quicksort(self):
        study = bss.cost(quicksort, [2, 8, 32])
        mean = "2*(n + 1)*harmonic(n) - 4*n"
        self.assertEqual(study.against(mean, claim="equal").verdict, "consistent")
        for false in (f"({mean}) * (1 + (n - 2)/600)", f"({mean}) * (1 - (n - 2)/600)",
                      "2*n*log(n)"):
            self.assertEqual(study.against(false, claim="equal").verdict, "violated", false)

    def test_a_true_equality_is_seldom_violated(self):
        verdicts = [bss.cost(quicksort, [6], samples=120, seed=seed).against(
            "2*(n + 1)*harmonic(n) - 4*n", claim="equal").verdict for seed in range(200)]
        self.assertLessEqual(verdicts.count("violated"), 1)
        self.assertGreater(verdicts.count("consistent"), 190)

    def test_conjugate_gradients_against_the_condition_of_each_input(self):
        steps = bss.cost(conjugate_gradients, [1e-2, 1e-3, 1e-4], samples=8,
                         format="float64").of("sqrt")
        bound = "ceil(sqrt(kappa)/2 * log(2*sqrt(kappa)/eps))"
        self.assertEqual(steps.against(bound, claim="worst", runs=20).verdict, "consistent")
        false = "log(kappa)*log(1/eps)/4"
        self.assertEqual(steps.against(false, claim="worst").verdict, "violated")
        fit = steps.fit("sqrt(kappa)*log(1/eps)")
        self.assertTrue(0.2 < fit.low < fit.slope < fit.high < 0.5, fit)
        self.assertRaisesRegex(InputError, "kapa.*kappa", steps.against, "kapa")

    def test_newton_in_the_logarithm_of_the_digits(self):
        sizes = [Fraction(1, 2**2**k) for k in range(4, 10)]
        study = bss.cost(newton, sizes, bits=2000).of("div")
        self.assertEqual(study.sizes, sorted(sizes))
        self.assertAlmostEqual(study.fit("log2(log2(1/eps))").slope, 2)
        self.assertRaisesRegex(InputError, "three", bss.cost(newton, [0.1, 0.01]).fit, "eps")
        json.dumps(study.to_dict())


class Formulas(unittest.TestCase):
    def formula(self, count, sizes):
        return bss.cost(idle(count), sizes, samples=1).formula

    def test_more_families(self):
        def toom(n):
            return 1 if n == 1 else 5 * toom(n // 3) + 4 * n

        for count, sizes, formula in (
                (toom, [1, 3, 9, 27, 81], "7*5**log(n, 3) - 6*n"),
                (lambda n: n * 2**n - 1, range(1, 8), "n*2**n - 1"),
                (lambda n: n * n // 4, range(1, 10), "n**2/4 - 1/8 + (-1)**n/8"),
                (lambda n: n * (n // 2), range(1, 10), "n**2/2 - n/4 + n*(-1)**n/4")):
            study = bss.cost(idle(count), sizes, samples=1)
            self.assertEqual(study.formula, formula)
            self.assertEqual(study.against(formula).verdict, "holds")

    def test_a_formula_that_is_found_is_right_far_beyond_its_sizes(self):
        def primes(n):
            return sum(all(k % d for d in range(2, k)) for k in range(2, n + 1))

        def regions(n):
            return math.comb(n, 4) + math.comb(n, 2) + 1  # it begins 1, 2, 4, 8, 16, 31

        counts = (primes, regions, lambda n: n // 3, lambda n: n * n // 8, int.bit_length,
                  lambda n: bin(n).count("1"), math.isqrt, lambda n: n * (n - 1).bit_length(),
                  lambda n: n % 4, lambda n: min(2**n, 300), lambda n: n // 2 + n // 6)
        for count, last in itertools.product(counts, (5, 6, 7, 8, 9, 11)):
            if formula := self.formula(count, range(1, last + 1)):
                self.assertEqual([round(eval(formula, {"n": n}), 6) for n in range(1, 40)],
                                 list(map(count, range(1, 40))), formula)


def dying(machine, n):
    if n == 5:
        time.sleep(0.3)  # the other results are on their way
        os._exit(1)
    horner(machine, n)


class LargeStudies(unittest.TestCase):
    def test_an_executor_changes_nothing(self):
        spawn = multiprocessing.get_context("spawn")
        for pool in (ProcessPoolExecutor(2, spawn), ThreadPoolExecutor(3)):
            with pool:
                for algorithm, sizes in ((quicksort, [5, 9]), (horner, range(6))):
                    pooled = bss.cost(algorithm, sizes, executor=pool)
                    self.assertEqual(pooled.of("depth").to_dict(),
                                     bss.cost(algorithm, sizes).of("depth").to_dict())
        with ProcessPoolExecutor(1) as pool, self.assertRaisesRegex(InputError, "top level"):
            bss.cost(lambda machine, n: 0, [1], executor=pool)

    @unittest.skipUnless(find_spec("mpi4py") and shutil.which("mpirun"), "needs mpi4py and mpirun")
    def test_two_ranks_of_mpi(self):
        source = """from mpi4py.futures import MPICommExecutor
from claims_test import bss, lifted_work, quicksort
with MPICommExecutor() as pool:
    if pool:
        print([bss.cost(f, [5, 9], executor=pool).to_dict() for f in (quicksort, lifted_work)])"""
        printed = subprocess.check_output(
            ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "2", sys.executable, "-B",
             "-c", source], text=True, timeout=120, cwd=os.path.dirname(__file__) or None)
        self.assertEqual(printed.strip(),
                         str([bss.cost(f, [5, 9]).to_dict() for f in (quicksort, lifted_work)]))

    def test_a_dead_worker_leaves_what_was_done(self):
        with ProcessPoolExecutor(1) as pool, self.assertRaises(BrokenExecutor) as caught:
            bss.cost(dying, range(1, 8), executor=pool)
        study = caught.exception.result
        self.assertEqual((study.interrupted, study.mean), (True, {n: 2 * n for n in range(1, 5)}))

    def test_a_budget_of_seconds(self):
        def slow(machine, n):
            time.sleep(0.6 if n == 3 else 0)
            horner(machine, n)

        study = pickle.loads(pickle.dumps(bss.cost(slow, range(1, 9), max_seconds=0.5)))
        self.assertTrue(study.interrupted)
        self.assertLessEqual(set(study.sizes), {1, 2, 3})
        self.assertEqual(study.against("99*n").verdict, "inconclusive")

    def test_a_new_keyword_goes_to_an_algorithm_that_has_it(self):
        def algorithm(machine, n, executor=0, max_seconds=0):
            horner(machine, executor + max_seconds)

        self.assertEqual(bss.cost(algorithm, [1], executor=3, max_seconds=4).mean[1], 14)
