"""np.linalg and np.fft on the machine: the counts of docs/numpy.md, and textbook code."""
import re
import unittest
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np

from smale17 import bss

PAGE = Path(__file__).parents[2] / "docs" / "numpy.md"


def cost(block):
    return bss.measure(block).total


def floats(a):
    return np.array(bss.read_out(a), dtype=complex)


def householder(a):
    n = len(a)
    r, reflectors = a.copy(), []
    for k in range(n - 1):
        v = r[k:, k].copy()
        v[0] += np.sign(v[0]) * np.linalg.norm(v)
        v /= np.linalg.norm(v)
        r[k:, k:] -= np.outer(2 * v, v @ r[k:, k:])
        reflectors.append(v)
    return np.triu(r), reflectors


def lu(a):
    n = len(a)
    a, order = a.copy(), np.arange(n)
    for k in range(n - 1):
        p = k + np.argmax(np.abs(a[k:, k]))
        a[[k, p]], order[[k, p]] = a[[p, k]], order[[p, k]]
        a[k + 1:, k] /= a[k, k]
        a[k + 1:, k + 1:] -= np.outer(a[k + 1:, k], a[k, k + 1:])
    return order, np.tril(a, -1), np.triu(a)


def strassen(a, b):
    if len(a) == 1:
        return a * b
    h = len(a) // 2
    (p, q, r, s), (t, u, v, w) = ((x[:h, :h], x[:h, h:], x[h:, :h], x[h:, h:]) for x in (a, b))
    m = [strassen(*pair) for pair in ((p + s, t + w), (r + s, t), (p, u - w), (s, v - t),
                                      (p + q, w), (r - p, t + u), (q - s, v + w))]
    return np.block([[m[0] + m[3] - m[4] + m[6], m[2] + m[4]],
                     [m[1] + m[3], m[0] - m[1] + m[2] + m[5]]])


class Counts(unittest.TestCase):
    def test_the_manuals_formulas(self):
        rows = re.findall(r"^\| `(np\.(?:linalg|fft).*?|a @ b)`.*? \| `(.*)` \| `(.*)` \|$",
                          PAGE.read_text(), re.MULTILINE)
        self.assertEqual(len(rows), 12)
        for call, *formulas in rows:
            for n, r, k, q in ((2, 1, 1, 1), (3, 2, 0, 3), (5, 3, 3, 1), (9, 4, 2, 5)):
                n = 2**k * q if "fft" in call else n
                for unit, formula in zip((0, 1j), formulas):
                    with self.subTest(call, n=n, unit=unit), bss.Machine(seed=n) as machine:
                        a, b = (machine.rng.standard_normal((n, width, 2)) @ [1, unit]
                                for width in (n, r))
                        names = {"a": a, "b": b, "s": a @ a.conj().T, "x": a[0]}
                        names = {key: machine.array(value) for key, value in names.items()}
                        sizes = dict(zip("nrkq", map(Fraction, (n, r, k, q))))
                        self.assertEqual(cost(lambda: eval(call, {"np": np}, names)),
                                         eval(formula, sizes))

    def test_textbook_qr_and_lu(self):
        for algorithm, leading in ((householder, Fraction(4, 3)), (lu, Fraction(2, 3))):
            with bss.Machine() as machine:
                a = machine.array(machine.rng.standard_normal((40, 40)))
                counts = [cost(lambda: algorithm(a[:n, :n])) for n in (10, 20, 30, 40)]
            # np.sign costs 1 or 2 by the sign, which moves a third difference by under 160.
            self.assertAlmostEqual(np.diff(counts, 3)[0], 6000 * leading,
                                   delta=160 if algorithm is householder else 0)
        with bss.Machine(200) as machine:
            a = machine.array(machine.rng.standard_normal((7, 7)))
            (r, reflectors), q = householder(a), np.eye(7, like=a)
            for k, v in enumerate(reflectors):
                q[:, k:] -= 2 * np.outer(q[:, k:] @ v, v)
            order, lower, upper = lu(a)
            for residual in (q @ r - a, q.T @ q - np.eye(7),
                             (lower + np.eye(7)) @ upper - a[order]):
                self.assertLess(abs(floats(residual)).max(), 1e-57)
            self.assertLessEqual(abs(floats(lower)).max(), 1)

    def test_padding_is_counted(self):
        with bss.Machine(exact=True) as machine:
            plain = np.arange(81).reshape(9, 9)
            a = np.pad(machine.array(plain), (0, 7))
            self.assertTrue((bss.read_out(strassen(a, a))[:9, :9] == plain @ plain).all())
        self.assertEqual(machine.ledger.total, 15271)

    def test_numpys_own_loops_cost_the_same_as_ours(self):
        with bss.Machine(30) as machine:
            a = machine.array([[1.1, 2j, 3], [4, 5.7, 6 - 1j]])
            for f in (lambda x: x @ x.T, lambda x: np.dot(x.T, x), np.mean, np.cumsum,
                      lambda x: np.sign(x[:, 0] - 4), lambda x: np.linalg.norm(x[:, 0])):
                ours, theirs = [], []
                self.assertEqual(bss.measure(lambda: ours.append(f(a))),
                                 bss.measure(lambda: theirs.append(f(np.asarray(a)))))
                self.assertTrue(np.array_equal(*bss.read_out(ours + theirs)))


class Values(unittest.TestCase):
    def test_rationals_are_exact(self):
        with bss.Machine(exact=True) as machine:
            hilbert = np.fromfunction(lambda i, j: 1 / (i + j + 1), (5, 5), like=machine.array([]))
            self.assertEqual(bss.read_out(np.linalg.det(hilbert)), Fraction(1, 266716800000))
            self.assertEqual(bss.read_out(np.linalg.inv(hilbert))[4, 4], 44100)
            self.assertEqual(bss.read_out(np.sign(machine.real(2)) / 3 * machine.real(3)), 1)
            self.assertEqual(bss.read_out(np.percentile(hilbert[0, :2], 30)), Fraction(13, 20))
            singular = machine.array([[1, 2], [2, 4]])
            self.assertEqual(bss.read_out(np.linalg.det(singular)), 0)
            for f in (np.linalg.inv, np.linalg.cholesky, lambda a: np.linalg.det(a[0])):
                self.assertRaises(np.linalg.LinAlgError, f, singular)

    def test_a_tiny_pivot_is_passed_over(self):
        with bss.Machine(53) as machine:
            x = np.linalg.solve(machine.array([[1e-20, 1], [-1, 1]]), [1, 0])
        self.assertEqual(bss.read_out(x).tolist(), [1, 1])

    def test_the_transform_has_all_the_machines_bits(self):
        with bss.Machine(200) as machine, mpmath.workprec(250):
            got = bss.read_out(np.fft.fft(machine.array(range(12))))
            for k in range(12):
                wanted = sum(j * mpmath.expjpi(mpmath.mpf(-j * k) / 6) for j in range(12))
                self.assertLess(abs(got[k] - wanted), 1e-57)
        self.assertEqual(machine.ledger.oracle_calls, {"exp": 0, "log": 0, "cos": 12, "sin": 12})

    def test_a_plain_array_is_not_written_into(self):
        with bss.Machine() as machine:
            q, a = np.eye(2), machine.array([[1, 2], [3, 4]])
            with self.assertRaisesRegex(TypeError, r"np\.subtract.*np\.eye\(n, like=a\)"):
                q -= a
            with self.assertRaisesRegex(TypeError, r"np\.linalg\.eig .*np\.linalg\.qr"):
                np.linalg.eig(a)
            with self.assertRaisesRegex(ValueError, "read-only"):
                (a * 1j).imag[0] = 1
            with self.assertRaisesRegex(ValueError, "sequence"):
                a[0, 0] = a[1]
            with self.assertRaises(bss.MachineError):
                a == bss.Machine().array([1, 2])
        self.assertIs(type(bss.read_out(a)), np.ndarray)
