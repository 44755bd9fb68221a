"""bss.precision on the textbook's cases of rounding."""
import inspect
import json
import math
import operator
import unittest

import mpmath
import numpy as np

import smale17
from smale17 import bss


def place(function, text):
    lines, first = inspect.getsourcelines(function)
    return __file__, first + next(k for k, line in enumerate(lines) if text in line)


def rump(machine):
    a, b = machine.real(77617), machine.real(33096)
    return (333.75 * b**6 + a**2 * (11 * a**2 * b**2 - b**6 - 121 * b**4 - 2) + 5.5 * b**8
            + a / (2 * b))


def quadratic(machine):
    a, b, c = machine.array([1, 1000, "0.3"])
    root = bss.sqrt(b * b - 4 * a * c)
    unused = root * root - (b * b - 4 * a * c)  # it loses every bit, and reaches no result
    top = root - b
    return top / (2 * a) + 0 * unused


def tenths(machine, going):
    x, steps = machine.real(0), 0
    while going(x, 1):
        x += machine.real("0.1")
        steps += 1
    return steps


class Precision(unittest.TestCase):
    def test_rump(self):
        need = bss.precision(rump)
        self.assertEqual(need.bits, 122)
        self.assertEqual((need.at(121).digits, need.at(121).same_branches), (0, True))
        self.assertGreater(need.at(122).digits, 35)
        self.assertIn("122 bits", repr(need))
        self.assertEqual(json.loads(json.dumps(need.to_dict(), allow_nan=False))["bits"], 122)
        self.assertTrue(need.figure()._repr_png_().startswith(b"\x89PNG"))

    def test_the_subtraction_is_named(self):
        need = bss.precision(quadratic, digits=8)
        for precision in (30, "float32", np.float64, 300):
            at = need.at(precision)
            self.assertEqual((at.lost_at, at.parted_at), (place(quadratic, "top ="), None))
            self.assertAlmostEqual(at.lost_bits, math.log2(1000**2 / 0.6), delta=4)
        a, b, c = np.float32([1, 1000, 0.3])
        with mpmath.workprec(100):
            true = mpmath.sqrt(250000 - mpmath.mpf("0.3")) - 500
            error = float((np.sqrt(b * b - np.float32(4) * c) - b) / 2) / true - 1
        self.assertAlmostEqual(need.at("float32").digits, -math.log10(abs(error)), delta=0.011)
        at = need.at("float16")
        self.assertEqual((at.digits, at.lost_at), (0, place(quadratic, "root =")))
        self.assertIn("Overflow", at.failure)

    def test_the_loop_is_named_even_if_it_never_ends(self):
        for going in (operator.lt, operator.ne):
            need = bss.precision(tenths, going)
            at = need.at("float64")
            self.assertEqual((at.same_branches, at.parted_at, at.digits < 2),
                             (False, place(tenths, "while"), True))
            self.assertIsNone(need.bits)
            self.assertIn("tie", repr(need))

    def test_rounding_modes_and_seeds_leave_the_input_alone(self):
        def total(machine):
            return np.cumsum(machine.array(machine.rng.random(300)))[-1]

        nearest, up, stochastic = (bss.precision(total, digits=6, rounding=mode, rounding_seeds=3)
                                   for mode in ("nearest", "up", "stochastic"))
        self.assertGreater(up.bits, max(nearest.bits, stochastic.bits))
        digits = [stochastic.at(20, rounding_seed=seed).digits for seed in (1, 2, 3)]
        self.assertEqual((stochastic.at(20).digits, len(set(digits))), (min(digits), 3))
        self.assertEqual(nearest.at(20, "up"), up.at(20))
        self.assertEqual(nearest.at(100).digits, math.inf)

    def test_ctrl_c_keeps_what_was_tried(self):
        runs = []

        def impatient(machine):
            runs.append(machine)
            if len(runs) > 8:
                raise KeyboardInterrupt
            return machine.real(1) / 3

        with self.assertRaises(KeyboardInterrupt) as raised:
            bss.precision(impatient)
        self.assertTrue(raised.exception.result.tried)
        self.assertIn("Interrupted", repr(raised.exception.result))

    def test_bad_input_is_named(self):
        for keywords in ({"digits": 0}, {"rounding": "odd"}, {"rounding_seeds": []}):
            with self.assertRaisesRegex(smale17.InputError, next(iter(keywords))):
                bss.precision(rump, **keywords)
        self.assertRaisesRegex(smale17.InputError, "float16", bss.precision(rump).at, "half")
        self.assertRaisesRegex(TypeError, "Ledger", bss.precision, lambda machine: machine.ledger)
