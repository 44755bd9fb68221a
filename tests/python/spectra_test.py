"""The oracles eig, eigh and svd. mpmath and closed forms are the references."""
import math
import unittest
from fractions import Fraction

import mpmath
import numpy as np

from smale17 import bss

BITS = 200


def matrices():
    rng = np.random.default_rng(3)

    def real(m, n):
        return rng.standard_normal((m, n))

    def whole(m, n):
        return rng.integers(-9, 10, (m, n)) * 1.0

    return {"real": real(6, 6), "complex": real(5, 5) + 1j * real(5, 5), "tall": real(7, 3),
            "wide": real(2, 5) + 1j * real(2, 5), "column": real(4, 1), "one": real(1, 1),
            "rank 2": whole(6, 2) @ whole(2, 6), "wide of rank 1": whole(3, 1) @ whole(1, 5),
            "complex of rank 2": (whole(5, 2) + 1j * whole(5, 2)) @ whole(2, 5),
            "ones": np.ones((5, 5)), "zero": np.zeros((3, 3)), "identity": np.eye(4),
            "graded": real(4, 4) * 10.0 ** (-30 * np.arange(4)), "swap": np.eye(4)[::-1]}


def on_machine(function, a, **options):
    with bss.Machine(**(options or {"bits": BITS})) as machine:
        found = function(machine.array(a))
    return bss.read_out(found), machine.ledger


def matrix(a):
    return mpmath.matrix(np.asarray(a).tolist())


def rounded(x):
    """To the machine's bits. What mpmath leaves of a zero is far below every value here."""
    with mpmath.workprec(BITS):
        parts = [+part if abs(part) > 1e-200 else mpmath.mpf(0) for part in (x.real, x.imag)]
        return mpmath.mpc(*parts)


class AgainstMpmath(unittest.TestCase):
    def setUp(self):
        self.addCleanup(setattr, mpmath.mp, "prec", mpmath.mp.prec)
        mpmath.mp.prec = 12 * BITS

    def assert_small(self, residual, a=((1,),)):
        self.assertLessEqual(mpmath.mnorm(residual, 1), 2.0 ** (6 - BITS) * np.abs(a).sum())

    def assert_unitary(self, q):
        self.assert_small(matrix(q).H * matrix(q) - mpmath.eye(q.shape[1]))

    def test_singular_values_are_the_true_ones_rounded_once(self):
        for name, a in matrices().items():
            with self.subTest(name):
                (u, s, vh), ledger = on_machine(np.linalg.svd, a)
                wanted = mpmath.svd(matrix(a), compute_uv=False)
                self.assertEqual(list(s), [rounded(x) for x in wanted])
                self.assertEqual((ledger.total, ledger.oracle_calls["svd"]), (0, 1))
                self.assertEqual((u.shape, vh.shape), ((len(a),) * 2, (a.shape[1],) * 2))
                self.assert_unitary(u)
                self.assert_unitary(vh)
                product = matrix(u[:, :len(s)]) * mpmath.diag(s) * matrix(vh[:len(s)])
                self.assert_small(product - matrix(a), a)

    def test_hermitian_eigenvalues(self):
        for name, a in matrices().items():
            h = np.tril(square := a[:min(a.shape), :min(a.shape)], -1)
            h = h + h.conj().T + np.diag(square.diagonal().real)
            with self.subTest(name):
                (w, v), _ = on_machine(np.linalg.eigh, square)
                wanted = mpmath.eigh(matrix(h), eigvals_only=True)
                self.assertEqual(list(w), [rounded(x) for x in wanted])
                self.assert_unitary(v)
                self.assert_small(matrix(h) * matrix(v) - matrix(v) * mpmath.diag(w), h)
                upper, _ = on_machine(lambda x: np.linalg.eigh(x, "U"), np.triu(h))
                self.assertEqual(upper[1].tolist(), v.tolist())

    def test_eigenvalues(self):
        for name, a in matrices().items():
            if len(a) != a.shape[1] or len(a) == 1:
                continue
            with self.subTest(name):
                (w, v), ledger = on_machine(np.linalg.eig, a)
                wanted = [rounded(x) for x in mpmath.eig(matrix(a), right=False)]
                self.assertEqual(list(w), sorted(wanted, key=lambda z: (z.real, -z.imag)))
                self.assertEqual((ledger.total, ledger.oracle_calls["eig"]), (0, 1))
                self.assert_small(matrix(a) * matrix(v) - matrix(v) * mpmath.diag(w), a)
                self.assertEqual(np.linalg.matrix_rank(v.astype(complex)), len(a))
                may_be_real = np.isrealobj(np.linalg.eigvals(np.eye(2, dtype=a.dtype)))
                is_real = may_be_real and not any(z.imag for z in wanted)
                for z in w:
                    self.assertIsInstance(z, mpmath.mpf if is_real else mpmath.mpc)

    def test_multiple_roots_are_exact_in_every_rounding(self):
        for rounding in ("nearest", "up", "down"):
            roots, _ = on_machine(np.roots, np.poly([1, 1, 1, -2, 0.5]), bits=53, rounding=rounding)
            self.assertEqual(list(roots), [-2, 0.5, 1, 1, 1])
        values, _ = on_machine(np.linalg.eigvals, [[1, 1, 0], [-1, -1, 0], [3, 3, 0]])
        self.assertEqual(list(values), [0, 0, 0])


class Conventions(unittest.TestCase):
    def test_the_first_large_entry_of_a_vector_is_positive(self):
        for name in ("real", "complex"):
            a = matrices()[name]
            for vectors in (lambda x: np.linalg.eig(x)[1], lambda x: np.linalg.eigh(x)[1],
                            lambda x: np.linalg.svd(x)[2].conj().T):
                for v in on_machine(vectors, a)[0].astype(complex).T:
                    first = v[len(v) * abs(v) ** 2 > 0.99][0]
                    self.assertTrue(first.real > 0 and first.imag == 0, v)

    def test_a_multiple_value_has_the_same_vectors_at_every_precision(self):
        low, high = (on_machine(np.linalg.eigh, np.ones((4, 4)), bits=bits)[0][1].astype(float)
                     for bits in (60, 300))
        np.testing.assert_allclose(low, high, atol=1e-16)
        np.testing.assert_allclose(low[:, 0], np.array([3, -1, -1, -1]) / math.sqrt(12))

    def test_what_has_no_spectrum_here(self):
        with bss.Machine() as machine:
            self.assertRaises(bss.Fault, np.linalg.eigvals, machine.array([[1, np.inf], [0, 1]]))
            self.assertRaises(np.linalg.LinAlgError, np.linalg.eig, machine.array([[1, 2]]))
            self.assertRaisesRegex(ValueError, "at most 128", np.linalg.svd,
                                   machine.array(np.eye(129)))
        with bss.Machine(exact=True) as machine:
            self.assertRaisesRegex(bss.Fault, "rational", np.linalg.svd, machine.array(np.eye(2)))


def laplacian(machine, n):
    return machine.array(2 * np.eye(n) - np.eye(n, k=1) - np.eye(n, k=-1))


class Instruments(unittest.TestCase):
    def test_a_proof_encloses_the_closed_form(self):
        for values in (np.linalg.eigvalsh, np.linalg.eigvals,
                       lambda a: np.linalg.svd(a, compute_uv=False)[::-1]):
            proof = bss.prove(lambda machine: values(laplacian(machine, 6) / 3), digits=50)
            with mpmath.workprec(400):
                for k, (x, radius) in enumerate(zip(proof.value, proof.radius), 1):
                    self.assertLessEqual(abs(x - (2 - 2 * mpmath.cospi(mpmath.mpf(k) / 7)) / 3),
                                         radius)
                    self.assertLess(radius, 1e-50)

    def test_proved_vectors_are_those_of_a_rounded_run(self):
        for name, function in (("real", np.linalg.eig), ("complex", np.linalg.eigh),
                               ("tall", np.linalg.svd), ("complex", np.linalg.eig)):
            a = matrices()[name]
            proof = bss.prove(lambda machine: function(machine.array(a)), digits=40)
            with mpmath.workprec(BITS):
                for proved, found in zip(proof.value, on_machine(function, a)[0]):
                    self.assertLess(abs(proved - found).max(), 1e-38)

    def test_a_lower_rank_is_proved(self):
        a = matrices()["rank 2"]
        proof = bss.prove(lambda machine: np.linalg.svd(machine.array(a), compute_uv=False))
        self.assertEqual(list(proof.value[2:]), [0] * 4)
        for scale in (1, 3):
            proof = bss.prove(lambda machine: (
                np.linalg.matrix_rank(x := machine.array(a) / scale),
                np.linalg.lstsq(x, np.arange(6), None)[0] / scale))
            self.assertEqual(proof.value[0], 2)
            np.testing.assert_allclose(proof.value[1].astype(float),
                                       np.linalg.lstsq(a, np.arange(6), None)[0])

    def test_vectors_of_values_that_may_be_equal_are_not_proved(self):
        def vector(machine):
            return np.linalg.eigh(machine.array(np.ones((3, 3)) + np.eye(3)))[1][0, 0]

        self.assertRaisesRegex(bss.NotProved, "eigenvalue", bss.prove, vector)
        # A gap that no rounded run sees decides the vector.
        proof = bss.prove(lambda machine: np.linalg.eigh(
            machine.array([[1, 0], [Fraction(1, 10**200), 1]]))[1][1, 0])
        self.assertAlmostEqual(float(proof.value), -math.sqrt(0.5))

    def test_a_count_beside_an_oracle_is_fixed_but_no_error_is_bounded(self):
        def scaled(machine, n):
            a = machine.array(machine.rng.uniform(1, 2, (n, n)))
            return np.linalg.norm(a, 2) * a

        claim = bss.cost(scaled, [2, 3]).against("n**2")
        self.assertEqual((claim.verdict, claim.basis, claim.oracles), ("holds", "proof", "svd"))
        case = bss.worst(scaled, 2, of="error", error="absolute", format="float32", runs=20)
        self.assertGreater(case.found, 0)
        self.assertIsNone(case.bound)

    def test_a_small_eigenvalue_loses_the_bits_of_the_condition(self):
        def least(machine):
            hilbert = machine.array([[Fraction(1, i + j + 1) for j in range(6)] for i in range(6)])
            return np.linalg.eigvalsh(hilbert)[0]

        study = bss.precision(least, digits=5)
        self.assertIn(study.bits, range(30, 42))  # 17 for the digits, and at most 24 for it
        self.assertGreater(study.at(30).lost_bits, 12)
