"""bss.prove against closed forms, and against mpmath at thousands of bits."""
import json
import math
import operator
import os
import random
import signal
import threading
import unittest
from collections import Counter
from fractions import Fraction

import mpmath
import numpy as np

import smale17
from smale17 import bss


def sign(x):
    return (x > 0) - (x < 0)


def hull(points):
    """Andrew's monotone chain, which keeps no point inside an edge."""
    def half(points):
        chain = []
        for p in points:
            while len(chain) > 1 and ((chain[-1][0] - chain[-2][0]) * (p[1] - chain[-2][1])
                                      <= (chain[-1][1] - chain[-2][1]) * (p[0] - chain[-2][0])):
                chain.pop()
            chain.append(p)
        return chain[:-1]

    points = sorted(points)
    return half(points) + half(points[::-1])


def expression(draw, depth):
    """A positive number, as a function of (load, sqrt, pi)."""
    if depth == 0:
        q = Fraction(draw.randint(1, 12), draw.randint(1, 5))
        is_pi = draw.random() < 0.05
        return lambda load, sqrt, pi: pi if is_pi else load(q)
    left, right = expression(draw, depth - 1), expression(draw, draw.randrange(depth))
    f = draw.choice((operator.add, operator.mul, operator.truediv, None))
    return lambda *kit: f(left(*kit), right(*kit)) if f else kit[1](left(*kit))


# Each gives two sides that are equal for positive a and b. The last is no identity.
IDENTITIES = (lambda a, b, sqrt: (sqrt(a) * sqrt(b), sqrt(a * b)),
              lambda a, b, sqrt: ((a + b) * (a - b), a * a - b * b),
              lambda a, b, sqrt: (sqrt(a) + sqrt(b), sqrt(a + b + 2 * sqrt(a * b))),
              lambda a, b, sqrt: (sqrt((a - b) * (a - b)), abs(b - a)),
              lambda a, b, sqrt: (1 / (sqrt(a + 1) + sqrt(a)), sqrt(a + 1) - sqrt(a)),
              lambda a, b, sqrt: (a, b))


class Ties(unittest.TestCase):
    def test_a_nested_radical_and_its_near_misses(self):
        def compared(machine, shift):
            two, three, six = np.sqrt(machine.array([2, 3, 6]))
            return sign(two + three + shift - bss.sqrt(5 + 2 * six))

        for side in (-1, 0, 1):
            proof = bss.prove(compared, Fraction(side, 10**1000))
            self.assertEqual((proof.value, proof.ledger.total), (side, 11))
            self.assertEqual(proof.ties > 0, side == 0)

    def test_a_floor_at_a_tie_is_read_out(self):
        proof = bss.prove(lambda m: bss.read_out(bss.floor(m.real(2).sqrt() * m.real(8).sqrt())))
        self.assertEqual(proof.value, 4)

    def test_the_rank_by_gram_schmidt(self):
        def rank(machine, rows):
            basis = []
            for v in machine.array(rows):
                for q in basis:
                    v = v - (q @ v) * q
                if (size := np.linalg.norm(v)) > 0:
                    basis.append(v / size)
            return len(basis)

        rng = np.random.default_rng(1)
        for inner in (2, 3, 4):
            rows = rng.integers(-5, 6, (4, inner)) @ rng.integers(-5, 6, (inner, 4))
            self.assertEqual(bss.prove(rank, rows).value, np.linalg.matrix_rank(rows))

    def test_the_hull_of_points_on_a_line(self):
        def vertices(machine):
            root = bss.sqrt(machine.real(2))
            on_a_line = [(k * root / 7, k * (1 + root) / 3) for k in range(9)]
            return len(hull([*on_a_line, (root, -root)]))

        self.assertEqual(bss.prove(vertices).value, 3)

    def test_random_expressions_have_the_signs_that_6000_bits_give(self):
        draw, seen = random.Random(1), Counter()
        for _ in range(80):
            a, b, identity = expression(draw, 2), expression(draw, 1), draw.choice(IDENTITIES)
            shift = Fraction(draw.choice((-1, 0, 0, 1)), 10**draw.randint(10, 600))

            def gap(load, sqrt, pi):
                left, right = identity(a(load, sqrt, pi), b(load, sqrt, pi), sqrt)
                return left + load(shift) - right

            with mpmath.workprec(6000):
                near = gap(lambda q: mpmath.fdiv(*q.as_integer_ratio()), mpmath.sqrt, +mpmath.pi)
                wanted = sign(near) if abs(near) > mpmath.mpf(2)**-2900 else 0
            try:
                proof = bss.prove(lambda m: sign(gap(m.real, bss.sqrt, m.pi())), max_bits=8192)
            except bss.NotProved:  # Calcium may not know a tie, above all with π under a root
                self.assertEqual(wanted, 0)
            else:
                self.assertEqual(proof.value, wanted)
                seen[wanted] += 1
        self.assertGreater(min(seen[-1], seen[0], seen[1]), 15)
        self.assertGreater(sum(seen.values()), 75)

    def test_arrays_linear_algebra_and_oracles(self):
        def identities(machine):
            a = machine.array([[2, 1, 1], [-2, 3, 0], [2, 0, 1j]])
            q, r = np.linalg.qr(a.real)
            x = machine.array([3, 1, 4, 1, 5, 9, 2, 6])
            return [bool(np.all(test)) for test in (
                q @ r == a.real, np.linalg.inv(a) @ a == np.eye(3), np.fft.ifft(np.fft.fft(x)) == x,
                bss.cos(machine.pi() / 3) == 0.5, np.exp(np.log(x)) == x, np.sqrt(a)**2 == a)]

        self.assertEqual(bss.prove(identities).value, [True] * 6)


class Results(unittest.TestCase):
    def test_the_logistic_map(self):
        def logistic(machine, n):
            x = machine.real("0.1")
            for _ in range(n):
                x = 4 * x * (1 - x)
            return x

        proof = bss.prove(logistic, n=1000, digits=30)
        with mpmath.workprec(6000):  # the closed form
            wanted = mpmath.sin(2**1000 * mpmath.asin(mpmath.sqrt(mpmath.mpf(1) / 10)))**2
            self.assertLessEqual(abs(proof.value - wanted), proof.radius)
            self.assertLess(proof.radius, wanted / 10**30)
        self.assertGreater(proof.bits, 1000)
        self.assertEqual(bss.measure(lambda: bss.prove(logistic, 1000)), proof.ledger)
        self.assertEqual(proof.ledger.total, 3000)

    def test_the_shape_the_seed_and_the_ledger(self):
        def algorithm(machine):
            a = machine.array(machine.rng.standard_normal((2, 2)))
            with machine.phase("<p>"):
                return [a / 3, (bss.exp(machine.complex(0, 1)), 7, "text")]

        proof = bss.prove(algorithm, digits=40, seed=3, lines=True)
        with bss.Machine(300, seed=3, lines=True) as machine:
            a, (z, *rest) = algorithm(machine)
        self.assertEqual(proof.ledger, machine.ledger)
        self.assertEqual(proof.ledger.by_line, machine.ledger.by_line)
        self.assertEqual(proof.value[1][1:], tuple(rest))
        written = json.loads(json.dumps(proof.to_dict()))
        with mpmath.workprec(300):
            self.assertTrue((abs(proof.value[0] - bss.read_out(a)) <= proof.radius[0]).all())
            self.assertLessEqual(abs(proof.value[1][0] - bss.read_out(z)), proof.radius[1][0])
            self.assertLessEqual(abs(mpmath.mpc(*written["value"][1][0]) - bss.read_out(z)),
                                 mpmath.mpf(written["radius"][1][0]))
        self.assertIn("&lt;p&gt;", proof._repr_html_())


class Refusals(unittest.TestCase):
    def test_what_stays_open_names_its_line_even_if_it_is_caught(self):
        def algorithm(machine, question, catching):
            try:
                return question(machine.pi())
            except catching:
                return None

        def near_miss(x):
            return bss.exp(x / 10**900) > 1

        def reading(x):
            return bss.read_out(x)

        for catching in (KeyError, Exception, BaseException):
            self.assertIs(bss.prove(algorithm, near_miss, catching).value, True)
        for catching in (KeyError, Exception):
            for question, reason in ((near_miss, "gap"), (reading, "rational")):
                with self.assertRaisesRegex(bss.NotProved, reason) as raised:
                    bss.prove(algorithm, question, catching, max_bits=256, max_seconds=1)
                self.assertEqual(raised.exception.place,
                                 (__file__, question.__code__.co_firstlineno + 1))

    def test_a_division_by_a_hidden_zero_is_a_fault(self):
        self.assertRaises(ZeroDivisionError, bss.prove, lambda m: 1 / (bss.sqrt(m.real(2))**2 - 2))

    def test_an_unseeded_generator_is_caught(self):
        with self.assertRaisesRegex(bss.NotRepeatable, "machine.rng"):
            bss.prove(lambda machine: machine.real(random.random()) / 3)

    def test_ctrl_c(self):
        def endless(machine):
            x = machine.real(1)
            while x < math.inf:
                x += 1

        def hard_tie(machine):
            a = machine.array(machine.rng.integers(-9, 9, (12, 12)))
            q, r = np.linalg.qr(a)
            return q[-1] @ r[:, -1] == a[-1, -1]

        for algorithm in (endless, hard_tie):
            with self.assertRaises(KeyboardInterrupt):
                threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
                bss.prove(algorithm)
        self.assertEqual(bss.prove(lambda machine: machine.real(2)).value, 2)

    def test_bad_input_is_named(self):
        for keywords in ({"digits": 0}, {"max_seconds": -1}, {"max_bits": 1}, {"seed": "a"}):
            with self.assertRaisesRegex(smale17.InputError, next(iter(keywords))):
                bss.prove(lambda machine: 1, **keywords)
        self.assertRaisesRegex(TypeError, "generator", bss.prove, lambda machine: (yield))
