"""Lifted NumPy code keeps its dtypes. NumPy itself is the reference."""
import importlib.util
import itertools
import math
import operator
import unittest

import numpy as np
import scipy.linalg

from smale17 import bss

HAS_ML_DTYPES = importlib.util.find_spec("ml_dtypes") is not None
if HAS_ML_DTYPES:
    import ml_dtypes

PROGRAMS = """a + b; a * 0.1 - b / 3; 0.1 * a[0]; a[0] * 3; a[0] * b[1]; a * a[2] + b[0]; a ** 2
    a[1] ** 2; np.sqrt(abs(a)); np.sqrt(abs(a[0])); -a; a / np.arange(1, len(a) + 1); a < 0.3
    a * np.float64(0.1); a * math.sqrt(2); a * (1 / 3); a * float(b[0]); a * 2 ** 0.5; a * math.pi
    a * np.sqrt(2.0); a * [0.1] if len(a) < 0 else a * ([0.1] * len(a)); a * b[0].item()
    a.sum(); a[:3].sum(); a[:7].sum(); a[:0].sum(); np.sum(a * b); sum(a); a.tolist()[0] / 3
    a.reshape(20, -1).sum(axis=0); a.reshape(20, -1).sum(axis=1); a.sum(dtype=np.float64)
    a.sum(dtype=np.float32); np.cumsum(a); a.mean(); a[:5].prod(); a.max(); np.maximum(a, 0.1)
    np.where(a > 0, a, 0.1); np.clip(a, -0.1, 0.3); np.concatenate([a, b]); np.append(a, 0.1)
    np.array([a[0], 0.1]); np.array([a[0], a[1]]); np.array(b, dtype=a.dtype); a.astype(b.dtype)
    np.zeros_like(a) + 0.1; np.full(3, 0.1, a.dtype); np.ones(3, dtype=a.dtype) / 3; a % 0.3
    np.eye(2, dtype=a.dtype) / 3; a.dtype.type(0.1); type(a[0])(0.1); np.sort(a); a[::-1].copy()
    np.outer(a[:3], b[:3]); a[:0] @ a[:0]; a[:1] @ a[:1]; np.diff(a); np.tril(a.reshape(20, -1))
    b[0] - np.float32(b[0]); a + np.finfo(a.dtype).eps; np.add(a, b, dtype=np.float32)
    np.take(a, np.arange(3)) / 3; np.floor(a * 7); np.square(a); (a * 1j + b).imag; a.T.real / 3
    (a + 1j * a)[0].conjugate() * 3; isinstance(a[0], np.float32); isinstance(a[0], float)
    stored(a, b); added(a, b); np.linspace(0, 1, 7, dtype=a.dtype); np.negative(b, out=a.copy())
    np.float32(1) / 3; a * complex(0.1, 0.2).real; np.zeros(0, a.dtype).sum() + a[:2]; a.nbytes
    np.clip(a, -0.1, 0.3, b.copy()); written(a, b); np.result_type(a, 1.0).itemsize
    round(a[0].astype(np.float32), 2) * a[:1]"""


def stored(a, b):
    a = a.copy()
    a[0], a[1], a[2:4] = 0.1, b[1], b[:2]
    a[a > 1] = 1 / 3
    a.flat[5] = b[5]
    np.put(a, [6], 0.7)
    return a / 3


def written(a, b):
    out = np.zeros_like(b)
    np.clip(a / 3, -0.1, 0.3, out)
    return out


def added(a, b):
    a = a.copy()
    a += b
    a *= 0.1
    a[0] += b[0]
    np.add.at(a, [1, 1], a[2])
    return a


def described(text, a, b):
    result = eval(text)
    return result, getattr(result, "dtype", None) if np.ndim(result) else None


def plain(x):
    is_counted = isinstance(x, (bss.Real, bss.Complex)) or getattr(x, "dtype", None) == object
    return np.asarray(bss.read_out(x) if is_counted else x).astype(complex)


def refined(a, b):
    factors = scipy.linalg.lu_factor(a.astype(np.float32))
    x = scipy.linalg.lu_solve(factors, b.astype(np.float32)).astype(float)
    for _ in range(3):
        x += scipy.linalg.lu_solve(factors, (b - a @ x).astype(np.float32))
    return x, factors[0].dtype


def lost_in_float32(x):
    return x - np.float32(x).item()


class Dtypes(unittest.TestCase):
    def compare(self, texts, first, second):
        rng = np.random.default_rng(1)
        a, b = (rng.standard_normal(160).astype(kind) for kind in (first, second))
        for text in texts:
            with self.subTest(text, a=a.dtype.name, b=b.dtype.name):
                expected, dtype = described(text, a, b)
                with bss.Machine(format="float64"):
                    found, found_dtype = bss.lift(described)(text, a, b)
                    np.testing.assert_array_equal(plain(found), plain(expected))
                self.assertEqual(found_dtype, dtype)

    def test_elementwise_code_and_sums_give_numpys_bits(self):
        texts = [text.strip() for line in PROGRAMS.splitlines() for text in line.split(";")]
        for kinds in ("ee", "ef", "ed", "fe", "fd", "df"):
            self.compare(texts, *kinds)

    def test_float16_adds_up_in_float32(self):
        self.compare(["a @ b", "np.tile(abs(a), 60).sum()"], "e", "e")

    def test_a_cast_loses_bits_but_in_a_proof(self):
        lost = bss.lift(lost_in_float32)
        with bss.Machine(format="float64"):
            self.assertEqual(bss.read_out(lost(0.1)), lost_in_float32(0.1))
        self.assertEqual(bss.prove(lambda machine: lost(0.1)).value, 0)

    def test_the_machines_bits_are_those_of_float64_alone(self):
        rng = np.random.default_rng(2)
        a, b = rng.standard_normal((6, 6)), rng.standard_normal(6)
        with bss.Machine(bits=100) as machine:
            x, dtype = bss.lift(refined)(a, b)
            counts = machine.ledger.by_format
            residual = bss.read_out(abs(machine.array(b) - machine.array(a) @ x).max())
        self.assertEqual(dtype, np.float32)
        self.assertLess(residual, 1e-22)
        self.assertEqual(counts["100 bits"], 3 * (2 * 36 + 6))
        self.assertEqual(set(counts), {"100 bits", "float32"})

    def test_an_argument_is_written_back_in_its_dtype(self):
        def scale(x):
            x *= 0.1

        found, expected = (np.arange(5, dtype=np.float16) for _ in range(2))
        with bss.Machine():
            bss.lift(scale)(found)
        scale(expected)
        np.testing.assert_array_equal(found, expected)

    @unittest.skipUnless(HAS_ML_DTYPES, "ml_dtypes is not installed")
    def test_the_types_of_ml_dtypes(self):
        texts = ["a + b", "a * a[0]", "a * 0.1", "a[0] / 3", "a.sum()", "a.astype(b.dtype)",
                 "a.dtype.type(0.1)", "np.zeros(2, a.dtype) + a[:2]", "stored(a, b)",
                 "ml_dtypes.bfloat16(0.1)", "a + ml_dtypes.finfo(a.dtype).eps"]
        for kind in (ml_dtypes.bfloat16, ml_dtypes.float8_e4m3fn, ml_dtypes.float8_e5m2):
            for other in (kind, np.float32):
                self.compare(texts, kind, other)

    @unittest.skipUnless(HAS_ML_DTYPES, "ml_dtypes is not installed")
    def test_every_pair_of_operands_in_8_bits(self):
        operations = operator.add, operator.sub, operator.mul, operator.truediv
        for name, operation in itertools.product(("float8_e4m3fn", "float8_e5m2"), operations):
            every = np.arange(256, dtype=np.uint8).view(getattr(ml_dtypes, name))
            a, b = (x.ravel() for x in np.meshgrid(*[every[np.isfinite(every)]] * 2))
            with np.errstate(all="ignore"):
                expected = operation(a, b).astype(float)
            finite = np.isfinite(expected)
            with bss.Machine(format=name) as machine:
                found = operation(*(machine.array(x[finite].astype(float)) for x in (a, b)))
                np.testing.assert_array_equal(bss.read_out(found).astype(float), expected[finite])


assert math  # The programs use it.
