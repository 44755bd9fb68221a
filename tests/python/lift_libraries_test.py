"""Everyday calls of other libraries in lifted code. Their plain runs are the reference."""
import math
import statistics
import unittest
from importlib.util import find_spec

import mpmath
import numpy as np
import scipy.linalg
import scipy.sparse
import scipy.sparse.linalg
import scipy.special
from numpy.polynomial import Polynomial, chebyshev, legendre

from lifting import WithModules, exactly, proved
from smale17 import bss

A = np.array([[4.0, 1, 0.5], [1, 3, 1], [0.25, 1, 5]])
S, R, B = A @ A.T, np.array([[1.0, 2], [3, 4], [5, 7]]), np.array([1.0, 2, 3.5])
BAND = scipy.sparse.diags([-1.5, 4.0, -1.0], [-1, 0, 1], shape=(3, 3), format="csr")
QUANTILES = {0.95: 1.96, 0.5: 0.0}
NODES, WEIGHTS = legendre.leggauss(2)

CALLS = [
    lambda: np.linalg.cond(A), lambda: np.linalg.cond(A, 1), lambda: np.linalg.norm(R, 2),
    lambda: np.linalg.norm(R[:, :1], 2), lambda: np.linalg.norm(B, 3), lambda: np.linalg.pinv(R),
    lambda: np.linalg.norm(R, "nuc"), lambda: np.linalg.slogdet(-A),
    lambda: np.sort(np.roots([1, -3, 2])), lambda: np.linalg.lstsq(R @ R.T, B, None)[0],
    lambda: np.linalg.lstsq(R, B, None)[3][:],
    lambda: np.polyfit(B, B**3, 1), lambda: np.poly1d(np.polyfit([0, 1, 2], B, 2))(0.3),
    lambda: np.interp([0, 1.5, 9], B, B**2), lambda: chebyshev.chebval(0.3, B),
    lambda: Polynomial.fit(B, B**2, 2).deriv()(1.5), lambda: legendre.leggauss(4),
    lambda: np.clip(B + 1j, 1.5, 3), lambda: np.cov(R.T), lambda: np.gradient(B**2, 0.1),
    lambda: np.logspace(0, 1, 4), lambda: np.spacing(B), lambda: np.logaddexp(B, 2),
    lambda: np.divmod(B, 0.75), lambda: np.fft.fftfreq(4), lambda: np.fft.rfft(B),
    lambda: np.fft.irfft(np.fft.rfft(R.ravel())), lambda: np.fft.fft2(R), lambda: np.hamming(5),
    lambda: np.quantile(B, 0.3), lambda: np.percentile(R, [10, 100 / 3]),
    lambda: np.einsum("ij,j,i", A, B, B), lambda: np.angle(B + 1j, deg=True),
    lambda: statistics.stdev(B.tolist()), lambda: statistics.mean(x / 3 for x in range(5)),
    lambda: statistics.median([4, 1, 2, 7]), lambda: statistics.pstdev(B.tolist(), mu=1.0),
    lambda: statistics.fmean(B.tolist(), [1, 2, 4]), lambda: np.heaviside(B - 2, 0.5),
    lambda: statistics.pvariance([1, 2, 4]), lambda: math.gamma(4.5) + math.lgamma(-0.5),
    lambda: math.erf(0.3) * math.erfc(2), lambda: scipy.special.comb(5, [0, 2, 7]),
    lambda: scipy.special.erf(B) + scipy.special.gammaln(B), lambda: scipy.linalg.expm(A / 4),
    lambda: scipy.linalg.sqrtm(A), lambda: scipy.linalg.sqrtm(-S),
    lambda: scipy.linalg.blas.drotg(3.0, -4.0), lambda: scipy.linalg.qr(R),
    lambda: scipy.linalg.qr(R, mode="economic"), lambda: scipy.linalg.qr(R, mode="r"),
    lambda: scipy.linalg.inv(A, check_finite=False), lambda: scipy.linalg.lstsq(R, B)[:2],
    lambda: scipy.linalg.eigh(A, S, eigvals_only=True), lambda: scipy.linalg.eigvals(A).prod(),
    lambda: scipy.linalg.svdvals(R), lambda: scipy.linalg.pinv(R), lambda: scipy.linalg.hilbert(3),
    lambda: abs(scipy.linalg.null_space(R.T)), lambda: scipy.linalg.block_diag(R, 0.5),
    lambda: BAND @ B, lambda: B @ BAND.T, lambda: (2 * BAND - scipy.sparse.eye(3) / 3) * R,
    lambda: scipy.sparse.diags([B[:2], B], [1, 0]).dot(B), lambda: BAND.diagonal() + BAND[1, 0],
    lambda: scipy.sparse.csr_matrix((B, ([0, 1, 0], [1, 1, 1])), shape=(2, 3)).toarray(),
    lambda: scipy.sparse.csr_array(np.triu(A)) @ B, lambda: scipy.sparse.tril(BAND, -1) @ B,
    lambda: scipy.sparse.csc_matrix((BAND.data, BAND.indices, BAND.indptr)) @ B,
    lambda: scipy.sparse.bmat([[BAND, None], [BAND, BAND]]).toarray(),
    lambda: scipy.sparse.coo_matrix((B, ([1, 0, 0], [0, 1, 0]))).data,
    lambda: B[scipy.sparse.csr_matrix((B - 2, ([0, 1, 2], [2, 1, 0]))).nonzero()[1]],
    lambda: scipy.sparse.diags((1.0, -2.5), [0, 1], shape=(3, 3)) @ B,
    lambda: 0.5 * scipy.sparse.tril(A - 1).nnz, lambda: scipy.sparse.csr_matrix([[0, 1.5]]).data,
    lambda: scipy.sparse.hstack((BAND, A - 1)).tocsr().data,
    lambda: scipy.sparse.linalg.lsqr(BAND, B)[0], lambda: abs(-BAND).conj() @ B,
    lambda: 0.5 * scipy.sparse.issparse(BAND) + scipy.sparse.issparse(A),
    lambda: list({x * x / 7 for x in (0.5, -0.5, 2, 1e300 ** 0.25, -3.25)}),
    lambda: QUANTILES[0.95] + (2.0 in {1, 2}) + {1j: 2.5}[0 + 1j], lambda: WEIGHTS @ NODES ** 2]


def flat(x):
    parts = x if isinstance(x, tuple) else [x]
    return np.concatenate([np.asarray(part).astype(complex).ravel() for part in parts])


def cost(function, *arguments):
    with bss.Machine() as machine:
        bss.lift(function)(*arguments)
    calls = {name: count for name, count in machine.ledger.oracle_calls.items() if count}
    return machine.ledger.by_kind["mul"], machine.ledger.by_kind["add"], calls


class Values(unittest.TestCase):
    def test_they_are_the_plain_ones(self):
        for call in CALLS:
            with self.subTest(line=call.__code__.co_firstlineno):
                wanted = flat(call())
                with bss.Machine(format="float64"):
                    found = bss.lift(call)()
                entries = [x for part in (found if isinstance(found, tuple) else [found])
                           for x in np.ravel(np.asarray(part, dtype=object))]
                self.assertLessEqual(set(map(type, entries)), {bss.Real, bss.Complex})
                np.testing.assert_allclose(flat(bss.read_out(found)), wanted, 1e-11, 1e-14)
                np.testing.assert_array_equal(flat(call()), wanted)  # The library is plain again.

    def test_numpys_own_constants_are_the_machines(self):
        found = proved(lambda: (np.hamming(4)[1], np.logspace(0, 1, 4)[1],
                                np.roots([3, 0, -1])[1], np.fft.fftfreq(3, 0.1)[1])).value
        with mpmath.workprec(200):
            wanted = mpmath.mpf("0.77"), mpmath.cbrt(10), mpmath.sqrt(3) / 3, mpmath.mpf(10) / 3
            self.assertLess(max(abs(x - y) for x, y in zip(found, wanted)), 1e-29)

    def test_the_special_functions_are_oracles(self):
        references = {math.gamma: mpmath.gamma, math.erf: mpmath.erf, math.erfc: mpmath.erfc,
                      math.lgamma: lambda x: mpmath.loggamma(x).real}
        for function, reference in references.items():
            for x in (4.5, -2.25, 0.125):
                with mpmath.workprec(400):
                    wanted = reference(x)
                    self.assertLess(abs(proved(lambda: function(x)).value / wanted - 1), 1e-29)
                with bss.Machine(bits=200) as machine, mpmath.workprec(200):
                    found = getattr(bss, function.__name__)(machine.real(x))
                    self.assertEqual(bss.read_out(found), +wanted)
                self.assertEqual(machine.ledger.oracle_calls[function.__name__], 1)
        with bss.Machine():
            self.assertRaises(ValueError, bss.lift(lambda: math.gamma(-2.0)))
        self.assertTrue(proved(lambda: math.gamma(0.5) ** 2 == math.pi).value)

    def test_a_binomial_of_a_negative_integer_is_not_zero(self):
        with bss.Machine(), self.assertRaises(ValueError):
            bss.lift(lambda: scipy.special.binom(-3, 2))()

    def test_all_that_least_squares_gives_can_be_read_out(self):
        with bss.Machine(format="float64"):
            values = bss.read_out(bss.lift(lambda: np.linalg.lstsq(R, B, None))())[3]
        np.testing.assert_allclose(values.astype(float), scipy.linalg.svdvals(R), 1e-14)

    def test_a_nan_is_not_passed_by_in_an_order(self):
        x = np.array([2, np.nan, -1, 0.5])
        calls = (np.max, np.argmin, np.sort, np.argsort, np.unique, np.ptp, lambda x: x.sort(),
                 lambda x: np.maximum(x, 0), lambda x: np.minimum(B, np.nan),
                 lambda x: np.searchsorted([0, 1], x), lambda x: np.lexsort([x, x]),
                 lambda x: np.linalg.norm(x, np.inf), lambda x: np.interp(x, B, B),
                 lambda x: np.partition(x, 1), lambda x: x.clip(0, 1))
        for k, call in enumerate(calls):
            with self.subTest(k), bss.Machine(), self.assertRaisesRegex(bss.Fault, "NaN"):
                bss.lift(lambda x: call(x))(x)
        for call in (np.nanmax, np.nanargmin, np.nanmedian, np.sign, lambda x: np.fmax(x, 0),
                     lambda x: np.heaviside(x, 0.5)):
            with bss.Machine():
                found = bss.read_out(bss.lift(lambda x: call(x))(x))
            np.testing.assert_array_equal(flat(found), flat(call(x)))

    def test_a_root_of_a_defective_matrix_is_refused(self):
        with bss.Machine(), self.assertRaisesRegex(bss.Refusal, "nearly dependent"):
            bss.lift(lambda: scipy.linalg.sqrtm(np.array([[1.0, 1], [0, 1]])))()


class Prices(unittest.TestCase):
    def test_einsum_takes_numpys_order(self):
        a, v = np.ones((5, 5)), np.ones(5)
        self.assertEqual(cost(lambda: np.einsum("ij,jk", a, a)), (125, 100, {}))
        self.assertEqual(cost(lambda: np.einsum("ij,jk,k", a, a, v)), (250, 120, {}))
        self.assertEqual(cost(lambda: np.einsum("ij,jk,k", a, a, v, optimize=True)), (50, 40, {}))
        self.assertEqual(cost(lambda: np.einsum("ii->i", a)), (0, 0, {}))

    def test_a_sparse_product_pays_for_the_stored_entries(self):
        a = scipy.sparse.random(300, 200, 0.01, "csr", random_state=1)
        filled = np.count_nonzero(np.diff(a.indptr))
        self.assertEqual(cost(lambda a, x: a @ x, a, np.ones(200)), (600, 600 - filled, {}))

    def test_a_sparse_matrix_is_not_changed_or_compared(self):
        def doubled(a):
            a *= 2

        def assigned(a):
            a[0, 0] = 1

        def zeroed(a):
            a.data[:] = 0

        def replaced(a):
            a.data = 2 * a.data

        for change in (doubled, assigned, zeroed, replaced, lambda a: a != a, lambda a: not a):
            with bss.Machine(), self.assertRaises((bss.Refusal, ValueError)):
                bss.lift(change)(BAND)

    def test_a_key_costs_a_product_and_a_call_of_hash(self):
        self.assertEqual(cost(lambda keys: len(set(keys)), [0.5, 1.5, 2.5]), (3, 0, {"hash": 3}))
        self.assertEqual(exactly(lambda: len({0.1 + 0.2, 0.3, 1.0, 1})), 2)
        self.assertEqual(proved(lambda: len({math.sqrt(8), 2 * math.sqrt(2), math.pi})).value, 2)
        with bss.Machine(format="float64") as machine:
            for x in (0.1, -1.0, 5e-324, 1e308, -2.5e-300, math.inf, 3 - 0.7j):
                self.assertEqual(hash(machine.array([x])[0]), hash(x))
        self.assertRaisesRegex(TypeError, "sorted list", proved, lambda: {0.5: 1})


class OtherPackages(WithModules):
    @unittest.skipUnless(find_spec("numba"), "needs numba")
    def test_numba_runs_the_python_original(self):
        module = self.module(jitted="""
            import numba, numpy as np

            @numba.vectorize
            def half(k):
                return k / 2

            @numba.njit
            def harmonic(n):
                total = 0.0
                for k in numba.prange(1, n + 1):
                    total += half(2 / k)
                return total
            """)
        self.assertEqual(exactly(module.harmonic, 3) * 6, 11)

    def test_a_plot_is_output(self):
        module = self.module(plotted="""
            import numpy as np
            from matplotlib.figure import Figure

            def draw(lines):
                x = np.linspace(0, 1, 3)
                axes = Figure().subplots()
                lines += axes.plot(x, [np.sqrt(y) for y in x], linewidth=0.5)
                axes.set_xlim(0, right=x[1] / 3)
                return x.sum()
            """)
        lines = []
        proof = bss.prove(lambda machine: bss.lift(module.draw)(lines))
        self.assertEqual((proof.value, proof.ledger.by_kind["sqrt"]), (1.5, 3))
        np.testing.assert_array_equal(lines[-1].get_ydata(), np.sqrt([0, 0.5, 1]))
