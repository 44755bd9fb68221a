"""An idiom each, as textbooks write them. Every one runs on float64, on 200 bits and in a proof."""
import cmath
import contextlib
import copy
import enum
import functools
import heapq
import math
import numbers
import operator
import unittest
from dataclasses import dataclass, field
from math import pi, sqrt
from typing import NamedTuple

import mpmath
import numpy as np

from smale17 import bss

try:
    import scipy.linalg
except ImportError:
    scipy = None

SCALAR, OTHER = [], []


def scalar(routine):
    """It calls no oracle, and so has Python's bits on float64."""
    SCALAR.append(routine)
    return routine


def other(routine):
    OTHER.append(routine)
    return routine


GRAVITY = 9.81
THIRD = 1 / 3
GOLDEN = (1 + sqrt(5)) / 2
LOW, HIGH = 0.1, 0.7
WEIGHTS = [1 / 6, 1 / 3, 1 / 3]
WEIGHTS.append(1 / 6)
TABLE = np.zeros((2, 2))
for row in range(2):
    TABLE[row, row] = 1 / (row + 3)


def nodes(n):
    return np.cos(np.pi * np.arange(n) / 7)


NODES = nodes(3)


@scalar
def heron(a=2, tolerance=1e-12):
    x = a / 2 + 0.1
    while abs(x * x - a) > tolerance:
        x = 0.5 * (x + a / x)
    return x


@scalar
def module_constants():
    return GRAVITY * THIRD, GOLDEN, LOW + HIGH, sum(w * k for k, w in enumerate(WEIGHTS)), pi


@scalar
def quotients_of_integers():
    total = 0
    for k in range(1, 9):
        total += (-1) ** k / k
    total /= 3
    return total, 2**-3, 7 // 2, 7 % 3, operator.truediv(1, 7)


@scalar
def roots_and_squares():
    return 2**0.5, 0.3**2, 0.3**2.0, 3 ** (1 / 2), math.sqrt(7), pow(0.7, 2), math.pow(5, 0.5)


@scalar
def floors():
    return [(int(x), round(x), math.floor(x), math.ceil(x), math.trunc(x), round(x, 1),
             x // 0.7, x % 0.7, x % -2, divmod(x, 3), math.fmod(x, 0.7), math.modf(x))
            for x in (-2.5, -0.31, 0.5, 1.5, 3.0, 12.34)]


@scalar
def sentinels():
    best, distance = float("inf"), [0, math.inf, np.inf]
    for step in (0.3, 0.1, 0.2):
        best = min(best, step)
        distance[2] = min(distance[2], distance[1] + step)
        distance[1] = min(distance[1], distance[0] + step)
    return best, distance, 0.3 / math.inf, math.isinf(-0.1 * math.inf), math.isnan(best)


@scalar
def checks_of_type():
    x = 0.1
    return (isinstance(x, float), isinstance(x, (int, str)), isinstance(x, numbers.Real),
            type(x) is float, isinstance(1j, complex), x.is_integer(), float("0.3"), float(2) / 3)


@scalar
def builtins_and_callbacks():
    values = list(map(float, "0.3 -0.1 2".split()))
    heapq.heapify(values)
    return (max(values, key=abs), sorted(values, key=lambda x: x / 3), list(map(sqrt, (2, 3))),
            functools.reduce(operator.mul, values), functools.partial(heron, 3)(), values[0])


@scalar
def augmented_targets():
    keys, table = iter((0, 1)), [1, 2]
    table[next(keys)] /= 3
    table[next(keys)] **= -1
    return table


@scalar
def closures_and_generators():
    total = 0.1

    def terms(n, scale=0.3):
        nonlocal total
        for k in range(1, n):
            total += scale / k
            yield total

    return list(terms(4))


@dataclass
class Vector:
    x: float
    y: float = 0.1
    marks: list = field(default_factory=lambda: [0.7])
    DAMPING = 1 / 7

    def __add__(self, other):
        return Vector(self.x + other.x / 3, self.y + other.y)

    @property
    def size(self):
        return math.sqrt(self.x * self.x + self.y * self.y)

    @classmethod
    def unit(cls):
        return cls(cls.DAMPING)


class Body(Vector):
    def __init__(self):
        super().__init__(0.3)
        self.__mass = 2

    def halve(self):
        self.__mass /= 3
        self.x += self.DAMPING
        return self.__mass, self.x


class Point(NamedTuple):
    x: float
    y: float = 0.3


class Unit(enum.Enum):
    INCH = 2.54


@scalar
def classes():
    v = copy.deepcopy(Vector(0.2) + Vector.unit())
    return (v.x, v.size, v.marks, Body().halve(), Point(1).y, Unit.INCH.value, type(v) is Vector,
            v == copy.copy(v))


@scalar
def a_local_class():
    @dataclass
    class Spring:
        stiffness: float = 0.3 * THIRD

    return Spring().stiffness


@scalar
def attributes_of_a_class_are_shared():
    first, second = [], []

    class Log:
        one = first

    Log.other = second
    Log.one.append(0.1)
    Log().other.append(0.2)
    return first, second


@functools.lru_cache(maxsize=None)
def harmonic(n):
    return 1 / n + harmonic(n - 1) if n else 0.0


@contextlib.contextmanager
def tenth():
    yield 0.1


@scalar
def decorators():
    with tenth() as x:
        return harmonic(6), x


def made_outside():
    step = 1 / 3
    return lambda x: x * step


SCALED, PAIR = made_outside(), (lambda x: x + 0.1, lambda x: x - 0.1)


@scalar
def lambdas():
    return SCALED(2), PAIR[0](1), PAIR[1](1), eval("x / 3 + 0.1", {"x": 2})


@scalar
def errors_of_math():
    try:
        return math.sqrt(-0.1)
    except ValueError:
        return 0.3


@other
def elementary_functions():
    return (math.tan(1), math.log(8, 3), math.log10(0.3), math.atan2(1, 3), math.e, math.tau,
            2**0.3, math.hypot(1, 2), math.radians(10), math.fsum([0.1, 0.2]), math.fabs(-0.3),
            math.isclose(0.1, 0.2), math.dist((0, 1), (2, 0.1)), math.copysign(0.1, -1))


@other
def complex_numbers():
    z = cmath.exp(2j * cmath.pi / 7) * (0.1 - 0.3j) + complex(1, 0.1)
    return z, cmath.sqrt(-2), cmath.polar(z), cmath.rect(2, 0.1), z.conjugate(), abs(z)


@other
def module_arrays():
    return TABLE @ NODES[:2]


@other
def makers():
    a, z = np.empty((2, 2)), np.zeros(2, dtype=complex)
    a[:] = np.eye(2) / 3 + np.ones(2) * np.full(2, 0.1)
    z[0] = 0.1
    return (a, z, np.array([1, 2], float) / 7, np.zeros_like([1, 2], dtype=float), np.zeros(2, int),
            np.linspace(0, 1, 4), np.arange(0, 1, 0.3), np.zeros(2, dtype=a.dtype), np.float64(0.1),
            np.fromiter((k / 3 for k in range(2)), float), np.identity(2), np.ones_like(a))


@other
def integer_arrays():
    k = np.arange(1, 4)
    return (k / 7, 1 / k, np.sqrt(k), k.astype(float) / 3, k**0.5, k * 0.1, k // 2, np.mean(k * k),
            (k * k).std(), np.linalg.norm([1, 2]), np.linalg.solve([[3, 1], [1, 2]], [1, 0]),
            np.sum(k, dtype=float), np.exp(1), np.power(k, 0.5), np.divide(1, 3), np.arctan2(k, 2))


@other
def lists_of_numbers():
    x = [0.1, 0.3]
    return (np.dot(x, x), np.linalg.norm(x), np.hstack([0.7, x, [1]]), np.vstack([x, x]), np.max(x),
            np.diag(x), np.array(x)[::-1], np.concatenate(([0], x)), np.where([True, False], x, 0),
            np.outer(x, [1, 2]), np.polyval(x, 3), np.append(x, 1), np.allclose(x, x), np.r_[1, x],
            np.block([[np.eye(1), np.ones((1, 1))]]), np.isscalar(x[0]), np.ndim(x[0]))


@other
def roundings_of_arrays():
    a = np.array([-1.26, 0.5, 2.71])
    return np.round(a, 1), a.round(), a.astype(int), a % 0.7, a // 2, np.trunc(a), np.deg2rad(a)


@other
def a_table_of_sentinels():
    d = np.full(3, np.inf)
    d[1] = min(0.1, (np.inf * np.ones(2))[0])
    unset = np.isinf(d).tolist()
    d[0], d[2] = min(d[0], 0.3), min(d[2] + 0.1, 1)
    return d, unset, np.argmin(d), np.linalg.norm(d, np.inf)


@other
def views_are_views():
    a = np.zeros((2, 2))
    np.asarray(a, dtype=float)[0] += 0.1
    a[:, 1] /= 3
    b = np.array(a)
    b[0, 0] = 5
    return a


@other
def vectorized():
    return np.vectorize(lambda x: x / 3 if x > 0 else 0.1)(np.arange(3)), np.fromfunction(
        lambda i, j: 1 / (i + j + 1), (2, 2)), np.apply_along_axis(sum, 0, np.eye(2) / 3)


@other
def polynomials():
    p = np.poly1d([1, 1, 2])
    return p(0.1), p.integ()(1), (p / 3)(2), (p * np.poly1d([0.1, 1])).deriv().coeffs


@other
def least_squares():
    return np.linalg.lstsq(np.vander([0.1, 0.2, 0.7], 2), [1, 0, 2], rcond=None)[0]


if scipy:
    @other
    def factorizations():
        a = np.array([[1.1, 2], [2, 7]])
        return (scipy.linalg.lu(a), scipy.linalg.cholesky(a), scipy.linalg.solve(a, [1, 2]),
                scipy.linalg.lu_solve(scipy.linalg.lu_factor(a), [1, 0]), scipy.linalg.norm(a),
                scipy.linalg.solve_triangular(a, [1, 2], lower=True), scipy.linalg.toeplitz(a[0]))


def flat(x):
    if isinstance(x, np.ndarray):
        return x.ravel().tolist()
    return [leaf for part in x for leaf in flat(part)] if isinstance(x, (list, tuple)) else [x]


def on(routine, **options):
    with bss.Machine(**options):
        return flat(bss.lift(routine)())


class Idioms(unittest.TestCase):
    def test_what_is_a_float_without_the_machine_is_counted_and_agrees(self):
        for routine in SCALAR + OTHER:
            with self.subTest(routine.__name__):
                found, expected = on(routine, format="float64"), flat(routine())
                self.assertEqual(len(found), len(expected))
                for ours, theirs in zip(found, expected):
                    if not isinstance(theirs, (float, complex)):
                        self.assertEqual(ours, theirs)
                        continue
                    kind = bss.Real if isinstance(theirs, float) else bss.Complex
                    self.assertIsInstance(ours, kind)
                    error = abs(complex(bss.read_out(ours)) - theirs)
                    self.assertLessEqual(error, 0 if routine in SCALAR else 1e-14 * abs(theirs))

    def test_200_bits_agree_with_a_proof(self):
        for routine in SCALAR + OTHER:
            with self.subTest(routine.__name__), mpmath.workprec(250):
                proof = bss.prove(lambda machine: flat(bss.lift(routine)()), digits=60)
                self.assertTrue(all(proof.checked))
                for ours, true in zip(on(routine, bits=200), proof.value):
                    if isinstance(ours, (bss.Real, bss.Complex)):
                        self.assertLessEqual(abs(bss.read_out(ours) - true), 1e-55)
                    else:
                        self.assertEqual(ours, true)

    def test_no_constant_of_53_bits_survives(self):
        def constants():
            return (0.1, 1 / 6, 3.14159265358979323846264338327950288, math.pi, np.e, math.sqrt(2),
                    np.cos(np.arange(3))[2], 10**-3, GRAVITY, THIRD, GOLDEN, HIGH, WEIGHTS[3],
                    TABLE[0, 0], NODES[1], Vector.DAMPING, Vector(0).y, Vector(0).marks[0],
                    (Vector(0) + Vector(1)).x, Point(0).y, Unit.INCH.value, SCALED(1), harmonic(3),
                    np.linspace(0, 1, 4)[1], float("0.3"), (0.1 + 0.3j).imag, np.mean([0, 0, 1]),
                    default(), 2 ** (1 / 3), np.float64(1) / 3, a_local_class())

        def default(x=sqrt(0.3)):
            return x

        with mpmath.workprec(250):
            m, third = mpmath.mpf, mpmath.mpf(1) / 3
            expected = (m("0.1"), third / 2, m("3.14159265358979323846264338327950288"), +mpmath.pi,
                        +mpmath.e, m(2)**0.5, mpmath.cos(2), m("0.001"), m("9.81"), third,
                        +mpmath.phi, m("0.7"), third / 2, third, mpmath.cos(mpmath.pi / 7),
                        m(1) / 7, m("0.1"), m("0.7"), third, m("0.3"), m("2.54"), third, m(11) / 6,
                        third, m("0.3"), m("0.3"), third, m("0.3")**0.5, m(2)**third, third,
                        m("0.1"))
            found = bss.read_out(on(constants, bits=200))
            self.assertEqual(len(found), len(expected))
            for k, (ours, true) in enumerate(zip(found, expected)):
                self.assertLess(abs(ours / true - 1), 2.0**-195, k)

    def test_every_machine_is_charged_the_same(self):
        for routine in SCALAR + OTHER:
            with self.subTest(routine.__name__):
                first, second = (bss.measure(lambda: on(routine, bits=80)) for _ in range(2))
                self.assertEqual(first, second)

    def test_roundings_near_a_tie_are_pythons(self):
        def ties():
            return (1.0 // 0.1, 1.0 % 0.1, -1e-20 % 1.0, round(2.675, 2), round(0.15, 1),
                    round(0.35, 1), round(0.49999999999999994), round(1250.0, -2), round(-0.5))

        self.assertEqual(bss.read_out(on(ties, format="float64")), list(ties()))
