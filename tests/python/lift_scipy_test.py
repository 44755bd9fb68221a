"""SciPy's routines that are written in Python run lifted. Their plain runs are the reference."""
import functools
import unittest

import numpy as np
import scipy
from scipy import integrate, ndimage, optimize, signal, stats
from scipy.sparse import linalg

from smale17 import bss

A, B = np.array([[4.0, 1, 0], [1, 3, 1], [0, 1, 5]]), np.array([1.0, 2, 3])


def valley(x):
    return (1 - x[0]) ** 2 + 10 * (x[1] - x[0] ** 2) ** 2


def slope(x):
    return np.array([2 * (x[0] - 1) - 40 * x[0] * (x[1] - x[0] ** 2), 20 * (x[1] - x[0] ** 2)])


ROUTINES = {
    "newton": lambda: optimize.newton(lambda x: x * x - 2, 1.5, lambda x: 2 * x),
    "secant": lambda: optimize.newton(lambda x: x * x - 2, 1.5),
    "toms748": lambda: optimize.toms748(lambda x: x * x - 2, 1, 2),
    "brent": lambda: optimize.brent(lambda x: (x - 1) ** 2 * (x * x + 1) + x, brack=(0, 1)),
    "Nelder-Mead": lambda: optimize.minimize(valley, [0.1, 0.2], method="Nelder-Mead").x,
    "RK45": lambda: integrate.solve_ivp(lambda t, y: -t * y, (0, 2), [1.0, 2.0]).y[:, -1],
    "simpson": lambda: integrate.simpson(np.linspace(0, 1, 11) ** 4, dx=0.1),
    "lsqr": lambda: linalg.lsqr(A, B)[0], "minres": lambda: linalg.minres(A, B)[0]}


def bfgs():
    return optimize.minimize(valley, [0.1, 0.2], method="BFGS", jac=slope).x


class SciPy(unittest.TestCase):
    def check(self, routine):
        expected = routine()
        with bss.Machine(format="float64") as machine:
            found = bss.read_out(bss.lift(routine)())
        np.testing.assert_allclose(np.asarray(found, float), expected, rtol=1e-12)
        self.assertGreater(machine.ledger.total, 40)
        proved = bss.prove(lambda machine: bss.lift(routine)())
        np.testing.assert_allclose(np.asarray(proved.value, float), expected, rtol=1e-7)
        np.testing.assert_array_equal(routine(), expected)  # SciPy is plain again.

    def test_they_give_the_plain_results_and_can_be_proved(self):
        for name, routine in ROUTINES.items():
            with self.subTest(name):
                self.check(routine)

    def test_bfgs_runs_where_its_line_search_is_python(self):
        if np.lib.NumpyVersion(scipy.__version__) >= "1.12.0":
            return self.check(bfgs)
        with bss.Machine(), self.assertRaisesRegex(bss.Refusal, "dcsrch"):
            bss.lift(bfgs)()

    def test_the_bill_is_that_of_the_steps(self):
        def steps():
            return optimize.newton(lambda x: x * x - 2, 1.5, lambda x: 2 * x, full_output=True)[1]

        with bss.Machine(format="float64") as machine:
            iterations = bss.lift(steps)().iterations
        self.assertEqual(machine.ledger.by_kind["div"], iterations)

    def test_compiled_code_is_refused(self):
        for routine in (lambda: integrate.quad(lambda x: x * x, 0, 1),
                        lambda: optimize.brentq(lambda x: x * x - 2, 1, 2),
                        lambda: optimize.fsolve(lambda x: x * x - 2, 1),
                        lambda: optimize.minimize(valley, [0, 0], method="L-BFGS-B"),
                        lambda: integrate.odeint(lambda y, t: -y, 1, [0, 1]),
                        lambda: signal.lfilter(B, B, B), lambda: stats.norm.cdf(1)):
            with bss.Machine(), self.assertRaises(bss.Refusal):
                bss.lift(routine)()

    def test_code_that_is_not_lifted_takes_no_callback(self):
        # The arithmetic between the calls would go uncounted.
        def first(window):
            return 1

        for routine in (lambda: ndimage.generic_filter([1, 2], first, 1),
                        lambda: ndimage.generic_filter([1, 2], function=first, size=1),
                        lambda: ndimage.generic_filter([1, 2], functools.partial(first), 1)):
            with bss.Machine(), self.assertRaisesRegex(bss.Refusal, "generic_filter cannot run"):
                bss.lift(routine)()

    def test_neighbours_and_exponents_are_numpys(self):
        def parts(x):
            return np.nextafter(x, np.inf), np.nextafter(x, 0), *np.frexp(x), np.ldexp(x, 3)

        for dtype in (np.float64, np.float32, np.float16):
            x = np.array([0, 1, -1, 0.3, 2, -48.5, np.finfo(dtype).tiny], dtype)
            with bss.Machine(format="float64"):
                found = [np.asarray(bss.read_out(y), float) for y in bss.lift(parts)(x)]
            np.testing.assert_array_equal(found, parts(x))
