"""bss.lift: its ledgers, what it does to its caller, its refusals, and the instruments."""
import array
import concurrent.futures
import contextlib
import io
import linecache
import math
import multiprocessing
import pickle
import random
import statistics
import sys
import threading
import traceback
import unittest
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
from lifting import WithModules, exactly

from smale17 import bss
from smale17._instruments.cost import ledger_of

MATRIX = np.array([[4.0, 1, 2], [1, 3, 1], [2, 1, 5]])


def cholesky(a):
    n = len(a)
    r = np.zeros((n, n))
    for k in range(n):
        r[k, k] = (a[k, k] - np.dot(r[:k, k], r[:k, k])) ** 0.5
        r[k, k + 1:] = (a[k, k + 1:] - r[:k, k] @ r[:k, k + 1:]) / r[k, k]
    return r


def cholesky_by_hand(machine, a):
    a, n = machine.array(a), len(a)
    r = np.zeros((n, n), like=a)
    for k in range(n):
        r[k, k] = bss.sqrt(a[k, k] - np.dot(r[:k, k], r[:k, k]))
        r[k, k + 1:] = (a[k, k + 1:] - r[:k, k] @ r[:k, k + 1:]) / r[k, k]
    return r


def horner(coefficients, x):
    y = 0.1
    for c in coefficients:
        y = y * x + c / 3
    return y


@bss.lift
def with_machine(machine, degree):
    return horner(machine.rng.standard_normal(degree), machine.rng.random())


LIFTED_HORNER = bss.lift(horner)


def around_lifted(machine, degree):
    return LIFTED_HORNER(machine.rng.standard_normal(degree), 0.5)


class Counter:
    def __init__(self, start=0.1):
        self.total = start

    def add(self, x):
        self.total += x / 3


class Ledgers(unittest.TestCase):
    def test_an_array_routine_costs_what_it_does_by_hand(self):
        with bss.Machine(200) as lifted:
            ours = bss.lift(cholesky)(MATRIX)
        with bss.Machine(200) as machine:
            theirs = cholesky_by_hand(machine, MATRIX)
        self.assertEqual(lifted.ledger.to_dict(), machine.ledger.to_dict())
        self.assertEqual(bss.read_out(ours).tolist(), bss.read_out(theirs).tolist())

    def test_a_scalar_routine_costs_what_it_does_by_hand(self):
        def formula(x):
            return -0.5 * x**2.0 + math.sin(2 * math.pi * x) * (1 / 6) + math.sqrt(2) + int(x)

        with bss.Machine(200) as lifted:
            bss.lift(formula)(2.5)
        with bss.Machine(200) as machine:
            x = machine.real(2.5)
            (-0.5 * x**2 + bss.sin(2 * machine.pi() * x) * Fraction(1, 6)
             + bss.sqrt(machine.constant(2)) + bss.floor(x))
        self.assertEqual(lifted.ledger, machine.ledger)

    def test_integers_are_free(self):
        with bss.Machine() as machine:
            found = bss.lift(lambda n: (sum(k**2 % 5 for k in range(n)) // 2, np.arange(n) / 3))(5)
        self.assertEqual((found[0], machine.ledger.total), (5, 0))

    def test_arguments_and_draws_are_input_and_literals_are_not(self):
        for function, count in ((lambda x: x * x, 1), (lambda x: x * 0.1 * math.pi * (1 / 3), 0),
                                (lambda x: x * random.random(), 1), (lambda x: x * np.ones(1), 0),
                                (lambda x: x * np.random.uniform(-1.0, 1.0, 2), 2)):
            with bss.Machine() as machine:
                bss.lift(function)(0.3)
            self.assertEqual(machine.ledger.nonscalar, count)

    def test_lines_and_tracebacks_are_the_originals(self):
        with bss.Machine(lines=True) as machine:
            LIFTED_HORNER([1.0, 2.0], 0.5)
            try:
                bss.lift(cholesky)(-MATRIX)
            except bss.Fault as fault:
                frames = traceback.extract_tb(fault.__traceback__)
        self.assertEqual(machine.ledger.by_line[__file__, horner.__code__.co_firstlineno + 3], 6)
        self.assertEqual(machine.ledger.by_function["horner"], 6)
        self.assertIn(("cholesky", cholesky.__code__.co_firstlineno + 4),
                      [(frame.name, frame.lineno) for frame in frames])

    def test_epsilon_is_the_machines(self):
        def epsilons():
            return np.finfo(float).eps, sys.float_info.epsilon

        with bss.Machine(200):
            self.assertEqual(bss.read_out(bss.lift(epsilons)()), (2.0**-199,) * 2)
        self.assertEqual(exactly(epsilons), (2.0**-52,) * 2)

    def test_numpys_ufuncs_call_the_oracles_without_lifting(self):
        for name in ("tan arcsin arccos arctan sinh cosh tanh arcsinh arccosh arctanh exp2 expm1 "
                     "log2 log10 log1p cbrt arctan2 float_power").split():
            ufunc, x = getattr(np, name), np.array([0.3, 0.6]) + (name == "arccosh")
            second = [0.7] * (ufunc.nin - 1)
            with self.subTest(name), bss.Machine(200) as machine:
                found = bss.read_out(ufunc(machine.array(x), *second))
                np.testing.assert_allclose(found.astype(float), ufunc(x, *second), 1e-15)
                self.assertEqual((machine.ledger.total, sum(machine.ledger.oracle_calls.values())),
                                 (0, 2))


class Instruments(unittest.TestCase):
    def test_each_takes_both_forms(self):
        for algorithm in (with_machine, around_lifted):
            self.assertEqual(bss.cost(algorithm, sizes=range(1, 8)).formula, "3*degree")
            self.assertEqual(bss.prove(algorithm, 4).ledger.total, 12)
            self.assertIn(bss.precision(algorithm, 4, digits=30).bits, range(90, 115))
            law = bss.bits(algorithm, sizes=[2], digits=30, samples=9)
            self.assertIn(law.bits[2][0], range(90, 115))
            self.assertEqual(ledger_of(algorithm, (4,), {}, False).total, 12)  # as op_count does

    def test_process_pools(self):
        for method in ("fork", "spawn"):
            with concurrent.futures.ProcessPoolExecutor(
                    1, multiprocessing.get_context(method)) as pool:
                for algorithm in (with_machine, around_lifted):
                    study = bss.cost(algorithm, sizes=range(1, 8), executor=pool)
                    self.assertEqual(study.formula, "3*degree")

    def test_pickles(self):
        module, function, kind = pickle.loads(pickle.dumps(
            (bss.lift(sys.modules[__name__]), LIFTED_HORNER, bss.lift(Counter))))
        with bss.Machine(exact=True):
            found = [module.horner([], 1), function([], 1), kind().total]
        self.assertEqual(bss.read_out(found), [Fraction(1, 10)] * 3)


class TheCaller(unittest.TestCase):
    def test_the_original_is_untouched_in_every_thread(self):
        seen = []

        def waits(thread):
            thread.start()
            thread.join()
            return horner([], 0)

        thread = threading.Thread(target=lambda: seen.extend([horner([], 0), *np.ones(1), math.pi]))
        self.assertEqual(exactly(waits, thread), Fraction(1, 10))
        self.assertEqual([isinstance(x, float) for x in seen], [True] * 3)

    def test_changes_of_lists_and_objects_reach_it(self):
        def third(rows):
            rows[0][1] /= 3
            rows.reverse()

        first = [1.0, 2.0]
        rows, counter = [first, [0.5]], Counter(0.5)
        exactly(lambda *given: third(*given) or 0, rows)
        exactly(lambda add: add(1) or 0, counter.add)
        self.assertIs(rows[1], first)
        self.assertEqual(bss.read_out(rows), [[0.5], [1, Fraction(2, 3)]])
        self.assertEqual((type(counter), bss.read_out(counter.total)), (Counter, Fraction(5, 6)))

    def test_an_array_of_floats_gets_a_change_rounded(self):
        def scale(a, factor):
            a *= factor

        a = np.ones(2)
        with bss.Machine(exact=True):
            bss.lift(scale)(a[1:], Fraction(1, 49))
            self.assertEqual(a.tolist(), [1, 1 / 49])
            bss.lift(scale)(a, 49)  # which goes on from the unrounded numbers
        self.assertEqual(a.tolist(), [49, 1])

    def test_a_returned_function_loads_its_arguments(self):
        def squares():
            class Square:
                def __call__(self, x):
                    return x * x

            return {"object": Square(), "function": lambda x: x * x}

        with bss.Machine() as machine:
            for square in (*bss.lift(squares)().values(), bss.lift(lambda: lambda x: x * x)()):
                square(0.3)
        self.assertEqual(machine.ledger.total, 3)

    def test_a_rounded_block_leaves_no_short_constant_behind(self):
        tenth = bss.lift(lambda: 0.1)
        for options in ({"bits": 200}, {"format": "float32"}, {"format": (30, 100)}):
            with bss.Machine(**options) as machine:
                with machine.rounded("float16"):
                    tenth()
                self.assertEqual(bss.read_out(tenth()), bss.read_out(machine.real("0.1")))

    def test_a_callback_keeps_its_record(self):
        calls, points = 0, []

        def f(x):
            nonlocal calls
            calls += 1
            points.append(x)
            return x

        exactly(lambda f: f(0.1) + f(0.2), f)
        self.assertEqual((calls, bss.read_out(points)), (2, [Fraction(1, 10), Fraction(1, 5)]))

    def test_iterators_and_fractions_are_loaded(self):
        with bss.Machine() as machine:
            bss.lift(lambda xs, y: sum(xs) + y * y)((k / 2 for k in range(3)), Fraction(1, 3))
        self.assertEqual(machine.ledger.total, 5)

    def test_an_exact_machine_rounds_no_narrow_dtype(self):
        self.assertEqual(exactly(lambda: np.ones(1, np.float32) / np.float16(3))[0], Fraction(1, 3))


class Output(unittest.TestCase):
    @staticmethod
    def report(x):
        print(x, [x, 1], np.array([x, 2]), x * 1j, 1e22, sep=";")
        print(f"{x:.3f} {x!r} {x:10.2e}", "%6.2f %s %d%%" % (x, x, x), "{:g}".format(x), str(x))

    def printed(self, function, *arguments):
        with contextlib.redirect_stdout(io.StringIO()) as output:
            function(*arguments)
        return output.getvalue()

    def test_float64_prints_as_python_does_for_free(self):
        with bss.Machine(format="float64") as machine:
            found = self.printed(bss.lift(self.report), 7 / 3)
        self.assertEqual((found, machine.ledger.total), (self.printed(self.report, 7 / 3), 2))

    def test_more_bits_print_more_digits(self):
        texts = bss.lift(lambda: (f"{1 / 3:.40f}", "%.40f" % (1 / 3), str(1 / 3)[:42], str(0.1)))
        expected = ("0." + "3" * 40,) * 3 + ("0.1",)
        with bss.Machine(200):
            self.assertEqual(texts(), expected)
            found = bss.lift(lambda: repr([1e20, -2.5e-7, 10.0]))()
            self.assertEqual(found, "[1e+20, -2.5e-07, 10.0]")
        proof = bss.prove(lambda machine: (texts()[:2], machine.real(1)))
        self.assertEqual(proof.value[0], expected[:2])


class Refusals(unittest.TestCase):
    def test_each_names_the_line_and_the_call(self):
        for name, function in {
                "slice": lambda: np.mgrid[0:1:3j],
                "bincount": lambda: np.bincount([0, 1], [0.5, 2]),
                "matrix": lambda: np.bmat([[np.eye(2)]]),
                "statistics.harmonic_mean": lambda: statistics.harmonic_mean([1, 2]),
                "exponential": lambda: np.random.exponential(0.5)}.items():
            place = f"lift_test.py:{function.__code__.co_firstlineno}"
            with self.subTest(name), bss.Machine():
                self.assertRaisesRegex(TypeError, f"{place}: .*{name}", bss.lift(function))

    def test_floats_are_keys(self):
        table = {0.5: 1, 0.25: 2}
        self.assertEqual(exactly(lambda: {0.1: 1, 0.2: 2}[0.3 - 0.1]), 2)
        self.assertEqual(exactly(lambda table: sum(table) + table[1 / 4], table), 2.75)
        self.assertEqual(list(map(type, table)), [float, float])

    def test_a_librarys_container_of_floats(self):
        for numbers in (array.array("d", [0.5]), np.ma.array([0.5]), mpmath.matrix([0.5])):
            self.assertRaisesRegex(TypeError, type(numbers).__name__, exactly, len, numbers)

    def test_what_is_missing(self):
        self.assertRaisesRegex(bss.MachineError, "no machine", LIFTED_HORNER, [], 1)
        self.assertRaisesRegex(TypeError, "source", bss.lift, eval("lambda: 0.1"))
        self.assertRaisesRegex(TypeError, "not float", bss.lift, 0.1)

    def test_unlifted_code_is_refused_as_before(self):
        with bss.Machine():
            x = LIFTED_HORNER([], 1)
            for leak in (float, lambda x: x // 1, lambda x: x % 1):
                self.assertRaisesRegex(TypeError, "read_out", leak, x)


class Modules(WithModules):
    def test_other_modules_and_star_imports(self):
        module = self.module(units="STEP = 1 / 3\ndef tenth(x): return 0.1 * x", book="""
            from math import *
            from units import *
            import units
            def f():
                from units import STEP as step
                units.STEP *= 3
                return tenth(step), sqrt(0.01), units.STEP""")
        with bss.Machine(exact=True):
            found = bss.read_out(bss.lift(module).f())
        self.assertEqual(found, (Fraction(1, 30), Fraction(1, 10), 1))
        self.assertEqual(module.units.STEP, 1 / 3)

    def test_a_variable_that_is_changed_from_outside_is_input(self):
        module = self.module(book="K = 0.1\nROW = [0.1]\ndef f(): return K, ROW[0]")
        with bss.Machine(exact=True):
            self.assertEqual(bss.read_out(bss.lift(module).f()), (Fraction(1, 10),) * 2)
            module.K = module.ROW[0] = 0.3
            self.assertEqual(bss.read_out(bss.lift(module).f()), (Fraction(0.3),) * 2)

    def test_what_has_effects_is_not_run_again(self):
        module = self.module(book="""
            import numpy as np
            from random import random
            rng = np.random.default_rng(1)
            def draw(): return rng.random()
            X, Y = draw(), 0
            Z = random()
            def f(): return X, Z""")
        before = module.rng.bit_generator.state, random.getstate()
        self.assertEqual(exactly(module.f), (module.X, module.Z))
        self.assertEqual((module.rng.bit_generator.state, random.getstate()), before)

    def test_each_machine_has_its_own_cache(self):
        module = self.module(book="""
            cache = {}
            def f(n):
                if n not in cache:
                    cache[n] = f(n - 1) + 1 / n if n else 0.0
                return cache[n]""")
        self.assertEqual(bss.prove(lambda machine: bss.lift(module).f(5)).ledger.total, 5)
        self.assertEqual(module.cache, {})
        module.f(5)
        self.assertRaisesRegex(bss.Refusal, "book.py:4: cache .*Empty it", exactly, module.f, 5)

    def test_objects_keep_their_identity(self):
        module = self.module(book="""
            class Node:
                def __repr__(self): return "a node"
            NOTHING = Node()
            A = []
            B = A
            def f(given, table, default=NOTHING):
                A.append(1)
                return given is NOTHING, default is NOTHING, table[given], B""")
        self.assertEqual(exactly(lambda *given: module.f(*given), module.NOTHING,
                                 {module.NOTHING: 0.5}), (True, True, 0.5, [1]))

    def test_making_a_variable_again_changes_no_other(self):
        module = self.module(book="ROW = [0.1, 0.2, 0.3]\nX = ROW.pop()\ndef f(): return X")
        self.assertEqual((exactly(module.f), module.ROW), (0.3, [0.1, 0.2]))

    def test_an_installed_package_runs_once_it_is_lifted(self):
        module = self.module("site-packages", installed="def f(x): return x * 0.1")
        caller = bss.lift(lambda: module.f(0.5))
        with bss.Machine(exact=True):
            self.assertRaisesRegex(TypeError, "installed.f cannot run.*bss.lift", caller)
            bss.lift(module)
            self.assertEqual(bss.read_out(caller()), Fraction(1, 20))

    def test_an_edited_source_is_refused(self):
        module = self.module(book="def f(x): return x + 0.1")
        Path(module.__file__).write_text("def f(x): return x - 0.1")
        self.assertRaisesRegex(TypeError, "has changed", bss.lift, module.f)

    def test_the_cells_of_a_notebook(self):
        names = {"__name__": "__main__"}
        for k, cell in enumerate(["H = 1 / 7\n", "H = 1 / 3\n", "def f():\n    return H + 0.1\n"]):
            file = f"<cell-{k}>"
            linecache.cache[file] = len(cell), None, cell.splitlines(True), file
            self.addCleanup(linecache.cache.pop, file)
            exec(compile(cell, file, "exec"), names)
        self.assertEqual(exactly(names["f"]), Fraction(13, 30))

    @unittest.skipIf(sys.version_info < (3, 10), "it has no match")
    def test_a_match_sees_a_float(self):
        module = self.module(book="""
            def f(x):
                match x:
                    case float():
                        return 0.1
                return 0""")
        self.assertEqual(exactly(module.f, 0.5), Fraction(1, 10))
