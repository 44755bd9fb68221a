"""np.linalg and np.fft on the machine: the counts of docs/machine/numpy.md, and textbook code."""
import itertools
import re
import unittest
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np

from smale17 import bss
from smale17._numpy import scipy_linalg

try:
    import scipy.linalg
except ImportError:
    scipy = None

PAGE = Path(__file__).parents[2] / "docs/machine/numpy.md"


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
            with self.assertRaisesRegex(TypeError, r"np\.bincount .*read_out"):
                np.bincount([0, 1], a[0])
            with self.assertRaisesRegex(ValueError, "read-only"):
                (a * 1j).imag[0] = 1
            with self.assertRaisesRegex(ValueError, "sequence"):
                a[0, 0] = a[1]
            with self.assertRaises(bss.MachineError):
                a == bss.Machine().array([1, 2])
        self.assertIs(type(bss.read_out(a)), np.ndarray)


def drawn(machine, unit, *shape):
    return machine.rng.standard_normal((*shape, 2)) @ [1, unit]


class LeastSquares(unittest.TestCase):
    def test_it_agrees_with_numpy(self):
        shapes = ((6, 3), (3, 6), (4, 4), (1, 3), (3, 1), (1, 1), (3, 0), (0, 3))
        for (m, n), unit, right, rcond in itertools.product(shapes, (0, 1j), ((), (2,)),
                                                            (None, 1e-9)):
            with self.subTest(m=m, n=n, unit=unit, right=right), bss.Machine() as machine:
                a, b = drawn(machine, unit, m, n), drawn(machine, unit, m, *right)
                got = np.linalg.lstsq(machine.array(a), b, rcond=rcond)
                wanted = np.linalg.lstsq(a, b, rcond=rcond)
                self.assertEqual(got[2], wanted[2])
                for ours, theirs in zip(got[:2], wanted):
                    self.assertEqual(ours.shape, theirs.shape)
                    np.testing.assert_allclose(floats(ours), theirs, rtol=1e-10, atol=1e-12)

    def test_the_manuals_formulas(self):
        rows = re.findall(r"^\| m ([<>]) n \| `(.*)` \| `(.*)` \|$", PAGE.read_text(), re.MULTILINE)
        self.assertEqual(len(rows), 2)
        for (relation, *formulas), sizes in itertools.product(rows, ((2, 1), (7, 3), (12, 10))):
            (m, n), r = sizes if relation == ">" else sizes[::-1], sizes[1]
            for unit, formula in zip((0, 1j), formulas):
                with self.subTest(m=m, n=n, unit=unit), bss.Machine() as machine:
                    a, b = (machine.array(drawn(machine, unit, m, width)) for width in (n, r))
                    self.assertEqual(cost(lambda: np.linalg.lstsq(a, b)),
                                     eval(formula, dict(zip("mnr", map(Fraction, (m, n, r))))))

    def test_a_lower_rank_is_seen_however_it_is_rounded(self):
        machines = [{"format": "float32"}, *({"bits": 53, "rounding": rounding} for rounding in
                                             ("nearest", "up", "down", "zero", "stochastic"))]
        for options, seed in itertools.product(machines, range(25)):
            with self.subTest(options, seed=seed), bss.Machine(seed=seed, **options) as machine:
                m, n, rank = ((3, 2, 1), (7, 4, 3), (4, 4, 3), (3, 8, 2), (2, 2, 1))[seed % 5]
                left, right = (machine.rng.integers(-30, 30, shape)
                               for shape in ((m, rank), (rank, n)))
                a = machine.array(left @ right * (1 + 2j if seed % 2 else 1))
                x, _, found, _ = np.linalg.lstsq(a, np.ones(m))
                self.assertEqual(found, rank)
                inverse = np.linalg.pinv(floats(a), 1e-9)  # whose rows may sum to zero
                np.testing.assert_allclose(floats(x), inverse.sum(1), rtol=0,
                                           atol=1e-5 * abs(inverse).max())

    def test_the_rank_is_judged_at_the_machines_precision(self):
        def solved(machine, gap, **keywords):
            a = machine.array([[1, 1], [1, 1 + Fraction(gap)], [1, 1]])
            return np.linalg.lstsq(a, a @ [2, 3], **keywords)[0]

        with bss.Machine(200) as machine:
            self.assertLess(abs(floats(solved(machine, "1e-40") - [2, 3])).max(), 1e-15)
            for shortest in (solved(machine, "1e-60"), solved(machine, "1e-12", rcond=1e-10)):
                np.testing.assert_allclose(floats(shortest), [2.5, 2.5])
        self.assertTrue(bss.prove(lambda m: bool(np.all(solved(m, "1e-60") == [2, 3]))).value)
        self.assertEqual(list(bss.prove(lambda m: solved(m, 0)).value.astype(float)), [2.5, 2.5])

    def test_singular_values_cost_a_call_only_when_used(self):
        with bss.Machine() as machine:
            *_, s = np.linalg.lstsq(machine.array([[3, 0], [4, 0], [0, 2]]), [1, 2, 3])
            self.assertNotIn("svd", machine.ledger.oracle_calls)
            found = [list(s), s[::-1], 10 / s, s.max(), s * s, np.max(s), s.shape, len(s)]
            self.assertEqual([floats(x).tolist() for x in found],
                             [[5, 2], [2, 5], [2, 5], 5, [25, 4], 5, [2], 2])
            self.assertEqual(machine.ledger.oracle_calls["svd"], 1)


class SciPy(unittest.TestCase):
    def agree(self, machine, name, *arguments, **keywords):
        def same(got, wanted):
            if isinstance(wanted, tuple):
                self.assertEqual(len(got), len(wanted))
                for pair in zip(got, wanted):
                    same(*pair)
            elif np.asarray(wanted).dtype.kind in "ib":
                np.testing.assert_array_equal(got, wanted)
            else:
                self.assertEqual((type(got), got.shape), (type(machine.array([])), wanted.shape))
                self.assertEqual(np.iscomplexobj(got), np.iscomplexobj(wanted))
                np.testing.assert_allclose(floats(got), wanted, rtol=1e-9, atol=1e-12)

        with self.subTest(name, **keywords):
            wanted = getattr(scipy.linalg, name)(*arguments, **keywords)
            got = getattr(scipy_linalg, name)(machine._core, *arguments, **keywords)
            same(got, wanted)

    @unittest.skipUnless(scipy, "needs SciPy")
    def test_they_agree_with_scipy(self):
        for unit, n, right in itertools.product((0, 1j), (1, 6), ((), (2,))):
            with bss.Machine(seed=n) as machine:
                a, b = drawn(machine, unit, n, n), drawn(machine, unit, n, *right)
                s = a @ a.conj().T + np.eye(n)
                self.agree(machine, "solve", a, b)
                self.agree(machine, "solve", a.real, b.real, transposed=True)
                self.agree(machine, "lu_factor", a)
                for lower, trans in itertools.product((False, True), range(3)):
                    half = np.tril(s) if lower else np.triu(s)
                    self.agree(machine, "solve", half, b, lower=lower,
                               assume_a=("sym", "her", "pos")[trans])
                    self.agree(machine, "cholesky", half, lower=lower)
                    self.agree(machine, "cho_solve", scipy.linalg.cho_factor(s, lower), b)
                    self.agree(machine, "lu_solve", scipy.linalg.lu_factor(a), b, trans=trans)
                    for is_unit in (False, True):
                        self.agree(machine, "solve_triangular", a, b, trans="NTC"[trans],
                                   lower=lower, unit_diagonal=is_unit)

    @unittest.skipUnless(scipy, "needs SciPy")
    def test_lu_has_scipys_rows(self):
        for unit, shape, permute_l in itertools.product((0, 1j), ((7, 7), (7, 4), (4, 7)), (0, 1)):
            with bss.Machine() as machine:
                a = drawn(machine, unit, *shape)
                a[:, 1] *= shape != (7, 4)  # a zero pivot is passed over
                got = scipy_linalg.lu(machine._core, machine.array(a), permute_l)
                for ours, theirs in zip(got, scipy.linalg.lu(a, permute_l)):
                    np.testing.assert_allclose(floats(ours), theirs, rtol=1e-9, atol=1e-12)

    def test_factors_cost_what_elimination_does(self):
        with bss.Machine(exact=True) as machine:
            core, a = machine._core, machine.array([[1, 2, 0], [3, 1, 1], [5, 7, 2]])
            p, lower, upper = scipy_linalg.lu(core, a, p_indices=True)
            self.assertTrue((lower[p] @ upper == a).all())
            self.assertEqual(
                cost(lambda: scipy_linalg.lu_solve(core, scipy_linalg.lu_factor(core, a), a[0])),
                cost(lambda: np.linalg.solve(a, a[0])))
            self.assertEqual(cost(lambda: scipy_linalg.solve_triangular(core, a, a[0])), 9)

    def test_refusals(self):
        with bss.Machine() as machine:
            core, a = machine._core, machine.array([[1, 2], [0, 0]])
            for f in (scipy_linalg.solve, scipy_linalg.solve_triangular):
                self.assertRaises(np.linalg.LinAlgError, f, core, a, [1, 1])
                self.assertRaisesRegex(ValueError, "do not fit", f, core, a, [1, 1, 1])
            self.assertWarnsRegex(RuntimeWarning, "Singular", scipy_linalg.lu_factor, core, a)
            self.assertRaises(np.linalg.LinAlgError, scipy_linalg.cholesky, core, a)
            self.assertRaisesRegex(TypeError, "banded", scipy_linalg.solve, core, a, a,
                                   assume_a="banded")
