"""smale17.bss against C++, Python's fractions and mpmath."""
import copy
import doctest
import math
import operator
import os
import pickle
import random
import subprocess
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy

import smale17
from smale17 import bss

ROUNDINGS = {"nearest": "n", "zero": "d", "up": "c", "down": "f"}  # and mpmath's names


def exact(x):
    value = bss.read_out(x)
    if isinstance(value, Fraction):
        return value
    return Fraction(*map(int, mpmath.libmp.to_rational(value._mpf_)))


def rounded(q, bits, mode="n"):
    raw = mpmath.libmp.from_rational(q.numerator, q.denominator, bits, mode)
    return Fraction(*map(int, mpmath.libmp.to_rational(raw)))


def cost(block):
    return bss.measure(block).total


def algorithm(machine):
    """twin.cpp has the same."""
    values = [machine.real(k * k * 37 % 101 - 50) / 7 for k in range(1, 13)]
    with machine.phase("sort"):
        values = bss.sort(values)
    with machine.phase("horner"):
        z, w = machine.complex(values[3], values[8]), machine.complex(0)
        for x in values:
            w = x * (w * z) + z if x >= 0 else w.conjugate() / z - z
        with machine.phase("floor"):
            whole = bss.floor(w.real)
            return bss.sqrt(whole * whole) + abs(w.imag)


class Counts(unittest.TestCase):
    def test_ledger_and_result_are_those_of_cpp(self):
        lines = subprocess.check_output([os.environ["SMALE17_TWIN"]], text=True).splitlines()
        machines = [bss.Machine(exact=True), *(bss.Machine(70, mode) for mode in ROUNDINGS)]
        self.assertEqual(len(set(lines)), len(machines))
        for machine, line in zip(machines, lines):
            value, *phases = line.split(";")
            theirs = {name: list(map(int, counts)) for name, *counts in map(str.split, phases)}
            with machine:
                self.assertEqual(exact(algorithm(machine)), Fraction(value))
            ledger = machine.ledger
            ours = {name: list(ledger[name].values()) for name in ledger.by_phase}
            self.assertEqual(ours, theirs)
            self.assertEqual(ledger.total, sum(map(sum, theirs.values())))

    def test_each_operation_costs_what_the_manual_says(self):
        for machine in (bss.Machine(), bss.Machine(exact=True)):
            names = {"x": machine.real(4), "z": machine.complex(3, 4), "bss": bss, "copy": copy}
            table = {0: "+x; x**0; x**1; z.real; z.imag; copy.deepcopy([x]); repr(z)",
                     1: "x+x; 1-x; -x; x*0.5; 1/x; x<x; 2>=x; bss.sqrt(x); x**2; z.conjugate()"
                        "; z+1",
                     2: "x==x; x!=1; bool(x); abs(x); z+z; x-z; -z; x*z; z*x; z/x; x**-2",
                     3: "x**5; x**8", 4: "abs(z); z==z", 6: "z*z; z*1j", 8: "x/z", 11: "z/z"}
            with machine:
                for units, statements in table.items():
                    for statement in statements.split("; "):
                        self.assertEqual(cost(lambda: eval(statement, names)), units, statement)

    def test_phases_nest_and_end_on_an_exception(self):
        with bss.Machine() as machine:
            x, ledger = machine.real(3), machine.ledger
            with machine.phase("<b>"):
                with self.assertRaises(ZeroDivisionError), machine.phase("inner"):
                    x * x / 0
                before = ledger.copy()
                x + x + x
            -x
        self.assertEqual(ledger.by_phase, {"other": 1, "<b>": 2, "inner": 1})
        self.assertEqual(ledger.by_kind, {"add": 3, "mul": 1, "div": 0, "sqrt": 0, "compare": 0})
        self.assertEqual(before.total, 1)
        self.assertEqual(pickle.loads(pickle.dumps(ledger)), ledger)
        self.assertNotEqual(before, ledger)
        self.assertIn("&lt;b&gt;", ledger._repr_html_())

    def test_open_machines_keep_their_own_bits_and_ledgers(self):
        with bss.Machine(10) as coarse, bss.Machine(100) as fine, coarse.phase("p"):
            self.assertEqual(exact(coarse.real(1) / 3), rounded(Fraction(1, 3), 10))
            self.assertEqual(exact(fine.real(1) / 3 * 1), rounded(Fraction(1, 3), 100))
            smale17.solve("x^2 - 2", quiet=True)
        self.assertEqual((coarse.ledger.by_phase, fine.ledger.by_phase), ({"p": 1}, {"other": 2}))

    def test_threads_have_their_own_ledgers(self):
        together = threading.Barrier(4, timeout=60)

        def work(bits):
            with bss.Machine(bits) as machine:
                for k in range(bits):
                    if k < 10:
                        together.wait()
                    third = machine.real(1) / 3
            return machine.ledger.total, exact(third)

        with ThreadPoolExecutor(4) as pool, bss.Machine() as machine:
            self.assertEqual(list(pool.map(work, (10, 20, 30, 40))),
                             [(bits, rounded(Fraction(1, 3), bits)) for bits in (10, 20, 30, 40)])
            for trespass in (lambda: -machine.real(1), machine.__enter__):
                with self.assertRaisesRegex(bss.MachineError, "another thread"):
                    pool.submit(trespass).result()
        self.assertEqual(machine.ledger.total, 0)

    def test_cost_assertions_hold_and_fail(self):
        def square(n):
            with bss.Machine() as machine:
                x = machine.real(1)
                return [x + x for _ in range(n * n)]

        self.assertTrue(bss.costs_at_most(100, lambda: square(10)))
        failed = bss.costs_at_most(99, lambda: square(10))
        self.assertEqual((bool(failed), failed.figures), (False, "100 operations, limit 99"))
        self.assertTrue(bss.grows_at_most(lambda n: n**2, [3, 30], square))
        self.assertFalse(bss.grows_at_most(lambda n: n**1.8, [3, 30], square))
        self.assertRaises(smale17.InputError, bss.grows_at_most, abs, [30, 3], square)
        self.assertRaises(KeyError, bss.costs_at_most, 1, lambda: {}[0])

    def test_numpy_arrays_are_counted(self):
        with bss.Machine(exact=True) as machine:
            plain = numpy.arange(12).reshape(3, 4)
            a, x = machine.array(plain), machine.real(2)
            self.assertEqual(bss.read_out(a @ a.T).tolist(), (plain @ plain.T).tolist())
            self.assertEqual(machine.ledger.to_dict()["by_kind"],
                             {"add": 27, "mul": 36, "div": 0, "sqrt": 0, "compare": 0})
            a[1:, :2] = x * a[:2, 2:] + plain[0, 1] * a[1:, :2] * numpy.float32(0.5)
            self.assertEqual(bss.read_out(a[2]).tolist(), [16, Fraction(37, 2), 10, 11])
            self.assertEqual(machine.ledger.total, 63 + 16)
            self.assertEqual(cost(lambda: numpy.sqrt(a * a)), 24)
            self.assertEqual(bss.read_out(numpy.tril(a))[0].tolist(), [0, 0, 0, 0])
            with self.assertRaisesRegex(TypeError, "read_out"):
                a.astype(float)


class Values(unittest.TestCase):
    def test_results_are_the_exact_ones_rounded(self):
        draw = random.Random(1)
        for bits in (2, 24, 64, 500, None):
            for mode, letter in ROUNDINGS.items() if bits else [("nearest", "")]:
                def expected(q):
                    return rounded(q, bits, letter) if bits else q

                with bss.Machine(bits, mode, exact=not bits) as machine:
                    for _ in range(20):
                        p, q = (Fraction(draw.randint(-10**30, 10**30), draw.randint(1, 10**29))
                                for _ in range(2))
                        x, y = machine.real(p), machine.real(str(q))
                        p, q = expected(p), expected(q)
                        for f in (operator.add, operator.sub, operator.mul, operator.truediv):
                            self.assertEqual(exact(f(x, y)), expected(f(p, q)))
                            self.assertEqual(exact(f(p, y)), expected(f(p, q)))
                        for name in ("lt", "le", "gt", "ge", "eq", "ne"):
                            f = getattr(operator, name)
                            self.assertEqual((f(x, y), f(x, x), f(p, y)),
                                             (f(p, q), f(p, p), f(p, q)))

    def test_complex_numbers_are_pythons(self):
        a, b = 3 - 4j, 0.5 + 0.5j  # all results are exact in doubles
        with bss.Machine(53) as machine:
            z, w, x = machine.complex(a), machine.complex(mpmath.mpc(b)), machine.real(2)
            got = [z + w, z - w, z * w, z / w, x - z, x / w, z / x, w**-3, 1j * x, abs(z)]
        self.assertEqual(bss.read_out(got),
                         [a + b, a - b, a * b, a / b, 2 - a, 2 / b, a / 2, b**-3, 2j, 5])
        self.assertEqual(bss.read_out(bss.Machine(exact=True).complex("1/3", 2)),
                         (Fraction(1, 3), 2))

    def test_every_kind_of_number_loads_exactly(self):
        with mpmath.workprec(300):
            third = mpmath.mpf(1) / 3
        machine = bss.Machine(exact=True)
        for given, value in ((-10**5000, -10**5000), (" -2.5e-3", Fraction(-1, 400)),
                             ("0." + "3" * 5000, Fraction(10**5000 // 3, 10**5000)), ("010", 10),
                             (0.1, Fraction(0.1)), (Decimal("0.1"), Fraction(1, 10)),
                             (numpy.uint64(2**64 - 1), 2**64 - 1), (2**63, 2**63), (0.0, 0),
                             (third, rounded(Fraction(1, 3), 300))):
            self.assertTrue(bss.read_out(machine.real(given)) == value)
        self.assertEqual(bss.read_out(bss.Machine(300).real(third)), third)
        self.assertEqual(bss.read_out(bss.Machine(53).pi()), math.pi)

    def test_floor_and_sort(self):
        draw = random.Random(2)
        plain = [Fraction(draw.randint(-999, 999), 8) for _ in range(50)]
        with bss.Machine(20) as machine:
            values = [machine.real(q) for q in plain]
            self.assertEqual([exact(bss.floor(x)) for x in values], list(map(math.floor, plain)))
            self.assertEqual(list(map(exact, bss.sort(iter(values)))), sorted(plain))

    def test_stochastic_rounding_follows_its_seed(self):
        def thirds(seed, disturbed=False):
            with bss.Machine(8, "stochastic", seed=seed) as machine:
                other = bss.Machine(8, "stochastic")
                return [(disturbed and other.real(0.1), exact(machine.real(1) / 3))[1]
                        for _ in range(600)]

        self.assertEqual(thirds(1), thirds(1))
        self.assertNotEqual(thirds(1), thirds(2))
        for drawn in (thirds(1), thirds(1, disturbed=True)):
            self.assertEqual(set(drawn), {Fraction(170, 512), Fraction(171, 512)})
            self.assertLess(abs(drawn.count(Fraction(171, 512)) - 400), 47)  # 4 standard errors

    def test_the_docstrings_examples(self):
        for module in (smale17, bss):
            failed, tried = doctest.testmod(module, verbose=False)
            self.assertEqual((failed, tried > 0), (0, True))


class Refusals(unittest.TestCase):
    def test_nothing_computes_past_the_ledger(self):
        with bss.Machine() as machine:
            for x in (machine.real(2), machine.complex(2)):
                for leak in (float, int, complex, round, math.sin, math.floor, math.sqrt,
                             mpmath.sin, mpmath.mpf, numpy.float64, pickle.dumps, "{:.3f}".format,
                             lambda x: x // 1, lambda x: x % 2):
                    with self.assertRaisesRegex(TypeError, "read_out"):
                        leak(x)
                for wrong in (type(x), lambda x: x + "1", lambda x: [0][x]):
                    self.assertRaises(TypeError, wrong, x)
            for real_only in (bss.floor, machine.real, lambda z: z < 1, lambda z: bss.sort([z])):
                self.assertRaisesRegex(TypeError, "complex", real_only, x)
            self.assertRaisesRegex(TypeError, "Machine.real", bss.sqrt, 2.0)
        with self.assertRaisesRegex(bss.MachineError, "not running"):
            x * x
        self.assertEqual(machine.ledger.total, 0)

    def test_two_machines_do_not_mix(self):
        for other in (bss.Machine(), bss.Machine(exact=True)):
            with bss.Machine() as machine, other:
                x, y = machine.real(1), other.real(1)
                for mix in (operator.add, operator.lt, operator.eq, machine.complex,
                            lambda x, y: machine.real(y), lambda x, y: bss.sort([x, y])):
                    self.assertRaisesRegex(bss.MachineError, "two machines", mix, x, y)

    def test_a_fault_leaves_the_machine_usable(self):
        for machine in (bss.Machine(), bss.Machine(exact=True)):
            with machine:
                x = machine.real(2)
                self.assertRaises(ZeroDivisionError, lambda: x / 0)
                self.assertRaisesRegex(bss.Fault, "negative", bss.sqrt, machine.real(-1))
                self.assertEqual((exact(x * x), machine.ledger.total), (4, 1))
                self.assertRaises(OverflowError, lambda: x**2**40)
                self.assertRaises(OverflowError, bss.floor, x**(2**24 - 1))
        with machine, self.assertRaisesRegex(bss.Fault, "not rational"):
            bss.sqrt(x)

    def test_bad_input_is_named(self):
        for keywords in ({"bits": 1}, {"bits": 2.5}, {"bits": 10**12}, {"rounding": "odd"},
                         {"seed": -1}, {"bits": 53, "exact": True}):
            with self.assertRaisesRegex(smale17.InputError, next(iter(keywords))):
                bss.Machine(**keywords)
        for value in ("", "1,5", "1/0", "nan", "1e999999999", "1e" + "9" * 30, "1" * 300_001,
                      mpmath.pi):
            self.assertRaises(smale17.InputError, bss.Machine().real, value)
        self.assertRaisesRegex(TypeError, "NoneType", bss.Machine().real, None)
