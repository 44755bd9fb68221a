"""bss.cost against closed forms and known means."""
import itertools
import json
import math
import unittest

import numpy as np

from smale17 import InputError, bss


def draw(machine, *shape):
    return machine.array(machine.rng.standard_normal(shape))


def gauss(machine, n):
    a = draw(machine, n, n)
    for k in range(n):
        a[k + 1:, k + 1:] -= np.outer(a[k + 1:, k] / a[k, k], a[k, k + 1:])
    return a[-1, -1]


def horner(machine, degree):
    x, value, *coefficients = draw(machine, degree + 2)
    for c in coefficients:
        value = value * x + c


def product(machine, m, n, p):
    return draw(machine, m, n) @ draw(machine, n, p)


def fft(machine, n):
    def transform(x):
        if len(x) == 1:
            return x
        turned = [z * machine.complex(np.exp(-2j * np.pi * k / len(x)))
                  for k, z in enumerate(transform(x[1::2]))]
        pairs = list(zip(transform(x[::2]), turned))
        return [a + b for a, b in pairs] + [a - b for a, b in pairs]
    return transform([machine.complex(k, 1) for k in range(n)])


def strassen(machine, n):
    def times(x, y):
        if (h := len(x) // 2) == 0:
            return x * y
        (a, b, c, d), (e, f, g, k) = ((m[:h, :h], m[:h, h:], m[h:, :h], m[h:, h:]) for m in (x, y))
        p = [times(*pair) for pair in ((a + d, e + k), (c + d, e), (a, f - k), (d, g - e),
                                       (a + b, k), (c - a, e + f), (b - d, g + k))]
        return np.block([[p[0] + p[3] - p[4] + p[6], p[2] + p[4]],
                         [p[1] + p[3], p[0] - p[1] + p[2] + p[5]]])
    return times(*(np.asarray(draw(machine, n, n)) for _ in range(2)))


def insertion_sort(machine, n):
    x = [machine.real(value) for value in machine.rng.random(n).tolist()]
    for i in range(1, n):
        while i and x[i] < x[i - 1]:
            x[i - 1], x[i], i = x[i], x[i - 1], i - 1


def insertion_mean(n):
    return n * (n - 1) / 4 + n - sum(1 / k for k in range(1, n + 1))


def by_primes(machine, n):
    x = machine.real(1)
    return [x + x for k in range(2, n + 1) if all(k % d for d in range(2, k))]


class Formulas(unittest.TestCase):
    def test_closed_forms(self):
        for algorithm, sizes, formula in (
                (gauss, range(1, 8), "2*n**3/3 - n**2/2 - n/6"),
                (horner, np.arange(5), "2*degree"),
                (product, itertools.product(range(1, 5), repeat=3), "2*m*n*p - m*p"),
                (fft, [2, 4, 8, 16], "5*n*log2(n)"),
                (strassen, [1, 2, 4, 8, 16], "7*7**log2(n) - 6*n**2")):
            with self.subTest(algorithm.__name__):
                study = bss.cost(algorithm, sizes, samples=1, bits=53)
                self.assertEqual(study.formula, formula)
                self.assertIn("not proved", repr(study))
                self.assertGreaterEqual(len(study.checked_at), 3)
                self.assertEqual(study.against(formula).verdict, "holds")
                self.assertEqual(study.against(formula + " - 1e-9").verdict, "violated")
                self.assertEqual(json.loads(json.dumps(study.to_dict()))["formula"], formula)

    def test_irregular_counts_get_an_order_instead(self):
        self.assertIsNone(bss.cost(by_primes, range(1, 30)).formula)
        study = bss.cost(insertion_sort, [10, 20, 30, 40], samples=10)
        self.assertIsNone(study.formula)
        self.assertIn("depends on the data", repr(study))
        slope = math.log(insertion_mean(40) / insertion_mean(10), 4)
        self.assertLess(study.order["n"].low, slope)
        self.assertGreater(study.order["n"].high, slope)

    def test_a_lucky_range_is_refuted_beyond_it(self):
        self.assertEqual(bss.cost(by_primes, [2, 4, 6, 8], beyond=False).formula, "n/2")
        self.assertIsNone(bss.cost(by_primes, [2, 4, 6, 8]).formula)

        def odd_up_to_20(machine, n):
            assert n % 2 and n < 20
            horner(machine, n)
        self.assertEqual(bss.cost(odd_up_to_20, [1, 3, 5, 7]).checked_at, [3, 5, 7, 15])

    def test_one_sample_does_not_make_a_formula_of_a_count_that_varies(self):
        calls = itertools.count()

        def lucky_at_first(machine, n):
            return horner(machine, n + (next(calls) > 20))
        self.assertIsNone(bss.cost(lucky_at_first, range(6), samples=1, beyond=False).formula)

    def test_orders_of_several_sizes(self):
        def powers(machine, m, n):
            horner(machine, m * m * n)
        order = bss.cost(powers, [(1, 1), (2, 1), (3, 2), (2, 5), (4, 4)], samples=1).order
        self.assertAlmostEqual(order["m"].exponent, 2)
        self.assertAlmostEqual(order["n"].exponent, 1)

    def test_proved_counts_take_the_true_branches(self):
        def tenths(machine, n):
            x = machine.real(0)
            while x < n:
                x += machine.real("0.1")
        self.assertEqual(bss.cost(tenths, range(1, 6), proved=True).formula, "20*n + 1")
        self.assertEqual(bss.cost(tenths, [1], bits=53).mean[1], 23)


class Means(unittest.TestCase):
    def test_the_interval_covers_the_mean_of_insertion_sort(self):
        intervals = [bss.cost(insertion_sort, [6], samples=12, seed=seed).ci95[6]
                     for seed in range(400)]
        covered = sum(low <= insertion_mean(6) <= high for low, high in intervals)
        self.assertLess(abs(covered - 380), 3 * math.sqrt(400 * 0.95 * 0.05))

    def test_verdicts_on_a_mean(self):
        study = bss.cost(insertion_sort, [8, 12])
        self.assertEqual(len(study.counts[8]), 120)
        self.assertEqual(study.against("n^2/4 + n").verdict, "holds")
        self.assertEqual(study.against("n**2/8").verdict, "violated")
        self.assertEqual(study.against(f"{insertion_mean(8)} + 99*(n - 8)").verdict, "inconclusive")
        self.assertEqual(bss.cost(insertion_sort, [8], samples=30).against("n*n").verdict, "holds")
        few = bss.cost(insertion_sort, [8], samples=1).against("n")
        self.assertEqual(few.verdict, "inconclusive")
        self.assertIn("samples", repr(few))


class Use(unittest.TestCase):
    def test_a_bound_is_never_code(self):
        study = bss.cost(horner, [0, 4])
        self.assertTrue(study.against("ceil(sqrt(2*degree)**2) + log(8, 2) - factorial(3)/2"))
        for bound in ("print(1)", "degree.real", "[degree]", "'1'", "n", "O(degree)", "2 degree",
                      "", "9**9**9**9", "1/degree", "log2(degree)", "sqrt(-1)", "1e999", "log2()",
                      "(" * 400 + "1" + ")" * 400, "1j", "True", len):
            with self.subTest(bound), self.assertRaisesRegex(InputError, "bound"):
                study.against(bound)

    def test_bad_input(self):
        for sizes in (5, [], [1.5], [-1], [1, (2, 3)], "12", itertools.count()):
            with self.subTest(sizes), self.assertRaisesRegex(InputError, "sizes"):
                bss.cost(horner, sizes)
        with self.assertRaisesRegex(InputError, "nothing was counted"):
            bss.cost(lambda machine, n: n * n, range(9))
        with self.assertRaisesRegex(InputError, "bits"):
            bss.cost(horner, [1], proved=True, bits=53)

    def test_an_interrupt_keeps_what_was_done(self):
        def until_six(machine, n):
            if n == 6:
                raise KeyboardInterrupt
            horner(machine, n)
        with self.assertRaises(KeyboardInterrupt) as caught:
            bss.cost(until_six, range(1, 9))
        study = caught.exception.result
        self.assertEqual((study.sizes, study.formula), ([1, 2, 3, 4, 5], "2*n"))
        self.assertEqual(study.against("2*n").verdict, "inconclusive")

    def test_figures_hold_the_counts(self):
        study = bss.cost(horner, range(1, 5))
        for result in (study, study.against("min(3*degree, 9)")):
            self.assertEqual(list(result.figure().axes[0].lines[0].get_ydata()), [2, 4, 6, 8])
        self.assertIn("&lt;=", study.against("9")._repr_html_())
