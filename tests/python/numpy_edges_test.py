"""What the sweep cannot see beside floats: counts, the last bits, refusals and Ctrl-C."""
import collections
import signal
import unittest
import warnings
from fractions import Fraction

import numpy as np

import smale17
from smale17 import bss

TRAPEZOID = getattr(np, "trapezoid", None) or np.trapz
NUMPY_2 = hasattr(np, "matvec")


def cost(block):
    return bss.measure(block).total


def values(a):
    return np.asarray(bss.read_out(a)).tolist()


class OnRationals(unittest.TestCase):
    def setUp(self):
        self.machine = bss.Machine(exact=True).__enter__()
        self.addCleanup(self.machine.__exit__)
        self.array = self.machine.array


class Sums(OnRationals):
    def test_an_empty_one_is_a_free_counted_zero(self):
        a = self.array([[2, 0], [1, 4]])
        for name in "dot inner vdot matmul".split() + ["vecdot"] * NUMPY_2:
            zero = getattr(np, name)(a[0, :0], a[1, :0])
            self.assertEqual((type(zero), values(zero)), (bss.Real, 0), name)
        self.assertEqual(values(np.tensordot(a[:, :0], a[:0], 1)), [[0, 0], [0, 0]])
        self.assertEqual(self.machine.ledger.total, 0)

    def test_a_mask_costs_what_its_entries_do(self):
        a = self.array(np.arange(1, 10).reshape(3, 3))
        mask = np.tri(3, 3, -1, bool)
        for f, wanted in ((np.sum, [0, 4, 15]), (np.prod, [1, 4, 56])):
            self.assertEqual(values(f(a, 1, where=mask)), wanted)
            self.assertEqual(cost(lambda: f(a, 1, where=mask)), 1)
        for f in (np.sum, np.prod, np.mean):
            self.assertEqual(cost(lambda: f(a, where=mask)), cost(lambda: f(a[mask])))
        for f, wanted in ((np.mean, Fraction(19, 3)), (np.var, Fraction(26, 9))):
            self.assertEqual(values(f(a, where=mask)), wanted)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # NumPy's, that the last entry is undefined
            self.assertEqual(values(np.negative(a[2], where=mask[2])), [-7, -8, 0])

    def test_products_cost_and_round_as_numpys_own_loops(self):
        with bss.Machine(20) as machine:
            t = machine.array(machine.rng.standard_normal((2, 3, 3, 2)) @ [1, 1j])
            t[0].real = 0.3
            for f in (np.dot, np.inner, np.vdot, np.tensordot, np.matmul,
                      lambda a, b: np.convolve(a[0, 0], b.ravel(), "same")):
                ours, theirs = [], []
                b = t[1] if f is np.tensordot else t[::-1]
                self.assertEqual(
                    bss.measure(lambda: ours.append(f(t, b))),
                    bss.measure(lambda: theirs.append(f(np.asarray(t), np.asarray(b)))))
                self.assertEqual(values(ours[0]), values(theirs[0]))

    def test_each_partial_sum_is_in_the_format(self):
        with bss.Machine(format="float16") as machine:
            self.assertEqual(values(machine.array(np.ones(5000)).cumsum()[-1]), 2048)
            self.assertEqual(values(machine.array(np.ones(5000)).sum()), 5000)

    def test_ctrl_c_ends_a_long_product(self):
        """Each has four million operations or so, and the signal comes once some are done."""
        def interrupt(*arguments):
            if self.machine.ledger.total > before:
                raise KeyboardInterrupt
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.001)

        self.addCleanup(signal.signal, signal.SIGVTALRM, signal.signal(signal.SIGVTALRM, interrupt))
        self.addCleanup(signal.setitimer, signal.ITIMER_VIRTUAL, 0)
        t, v = self.array(np.ones((2, 100, 100))), self.array(np.ones(2000))
        products = [lambda: t @ t, lambda: np.matmul(t, t, out=t.copy()), lambda: np.dot(t, t),
                    lambda: np.inner(t, t), lambda: np.tensordot(t, t, (1, 1)),
                    lambda: np.convolve(v, v), lambda: np.correlate(v[1:], v, "full")]
        if NUMPY_2:
            products += [lambda: np.matvec(t[:, None], t), lambda: np.einsum("aij,ajk", t, t),
                         lambda: np.vecdot(t[:, None], t[:, :, None])]
        for k, product in enumerate(products):
            before = self.machine.ledger.total
            with self.subTest(k), self.assertRaises(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_VIRTUAL, 0.001)
                product()
            self.assertLess(self.machine.ledger.total - before, 2_000_000, k)


class Entries(OnRationals):
    WRITES = """z[:] = x; z[0] = z[1] = x; z[[0, 1]] = [x, x]; z[np.ones(2, bool)] = x; z.fill(x)
        z.flat = x; z.flat[0] = z.flat[1] = x; z.put([0, 1], x); np.copyto(z, x)
        z[:] = collections.deque([x, x]); np.putmask(z, [1, 1], x); np.place(z, [1, 1], x)
        np.put(a=z, ind=[0, 1], v=x); np.add(x, 0, out=z); np.concatenate([[x], z[:0], [x]], out=z)
        z = np.full_like(z, x); z = np.where([0, 0], z, x)""".replace("\n", ";").split(";")

    def write(self, statement, z, x):
        names = {"np": np, "collections": collections, "z": z, "x": x}
        exec(statement.strip(), names)
        return names["z"]

    def test_a_complex_array_stays_so(self):
        for statement in self.WRITES + ["z = np.zeros_like(z) + x", "z = np.ones_like(z) * x"]:
            for x in (-4, self.machine.real(-4)):
                with self.subTest(statement, x=x):
                    z = self.write(statement, self.array([1j, 2j]), x)
                    self.assertEqual([values(np.sqrt(entry)) for entry in z], [[0, 2], [0, 2]])

    def test_polyval_starts_from_a_real_zero(self):
        z = self.array([1j, 2j])
        self.assertEqual(cost(lambda: np.polyval(z, x=z)), 2 * (2 + 2 + 6 + 2))

    def test_what_is_no_number_is_refused(self):
        for statement in self.WRITES + ["z = np.append(z, x)", "z = np.full(2, x, like=z)"]:
            for x in ("0.3", None, b"1", {}):
                with self.subTest(statement, x=x):
                    z = self.array([1, 2])
                    self.assertRaises(TypeError, self.write, statement, z, x)
                    self.assertEqual(values(z * 2), [2, 4])

    def test_a_dtype_by_name(self):
        a = self.array([1])
        for make, *arguments in ((np.zeros, 2), (np.full, 2, 1), (np.eye, 2, 2, 0), (np.array, [1]),
                                 (np.arange, 0, 2, 1), (np.tri, 2, 2, 0), (np.identity, 2)):
            self.assertEqual(make(*arguments, "int", like=a).dtype, int)
            self.assertIs(type(make(*arguments, "complex", like=a).flat[0]), bss.Complex)
        self.assertEqual(values(np.array(a / 3, "float", like=a)), [Fraction(1, 3)])


class Constants(OnRationals):
    def test_quantiles(self):
        a = self.array(range(11))
        for method in "lower higher nearest midpoint inverted_cdf closest_observation".split():
            for f, q in ((np.quantile, np.arange(21) / 20), (np.nanpercentile, range(101))):
                self.assertEqual(values(f(a, q, method=method)),
                                 f(np.arange(11.0), q, method=method).tolist())
        for method, wanted in (("median_unbiased", Fraction(28, 9)), ("hazen", Fraction(19, 6)),
                               ("normal_unbiased", Fraction(25, 8)), ("weibull", 3)):
            self.assertEqual(values(np.quantile(a, Fraction(1, 3), method=method)), wanted)

    def test_ramps(self):
        padded = np.pad(self.array([[0, 1], [2, 0]]), ((3, 0), (0, 0)), "linear_ramp")
        self.assertEqual(values(padded[:, 1] * 3), [0, 1, 2, 3, 0])

    def test_strict_refuses_a_float_that_numpy_would_compute_with(self):
        with bss.Machine(200, strict=True) as machine:
            a = machine.array([1, 2])
            for leak in (lambda: TRAPEZOID(a, dx=1 / 3), lambda: TRAPEZOID(a, [0.1, 2 / 3]),
                         lambda: np.average(a, weights=[1 / 7, Fraction(1, 3)]),
                         lambda: np.average(a, weights=np.float32([0.1, 1])),
                         lambda: np.quantile(a, 1 / 3), lambda: np.percentile(a, 100 / 3)):
                self.assertRaisesRegex(smale17.InputError, "strict.*machine.real", leak)
            self.assertEqual(values(TRAPEZOID(a, dx=0.5)), 0.75)
            self.assertTrue(abs(TRAPEZOID(a, dx=0.1) * 20 - 3) < 2.0**-190)
            self.assertEqual(values(np.quantile(a, 0.3, method="lower")), 1)


class LargeMatrices(unittest.TestCase):
    def test_they_give_what_a_loop_over_the_entries_does(self):
        with bss.Machine(format="float64") as machine:
            plain = machine.rng.standard_normal((2, 20, 150))
            for function in (np.add, np.subtract, np.multiply, np.divide):
                for call in (lambda a, b: function(a, b),
                             lambda a, b: function(a[:, :1].copy(), b[0]),
                             lambda a, b: function(a, b[0], out=a),
                             lambda a, b: function(a, a[0], out=a),
                             lambda a, b: function(a[::-1].T, b.T, out=a[::-1].T),
                             lambda a, b: function(a, b, out=b)):
                    a, b = map(machine.array, plain)
                    before = machine.ledger.total
                    found = np.array(bss.read_out(call(a, b)), dtype=float)
                    np.testing.assert_array_equal(found, call(*plain.copy()))
                    self.assertEqual(machine.ledger.total - before, 3000)
            self.assertRaises(ZeroDivisionError, np.divide, a, 0 * b)
            self.assertRaises(ValueError, np.add, a[:1], b, out=a[:1])
            with bss.Machine() as other:
                self.assertRaises(bss.MachineError, np.add, a, other.array(plain[0]))
