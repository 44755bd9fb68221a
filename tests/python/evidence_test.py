"""An instrument says only what it has checked."""
import dataclasses
import heapq
import json
import math
import os
import random
import re
import signal
import subprocess
import sys
import tempfile
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np

from smale17 import InputError, bss


def tie(machine):
    return machine.real("0.1") * 10 != 1


def printed(proof):
    return repr(proof).splitlines()[1].strip()


class Digits(unittest.TestCase):
    def assert_right(self, text, wanted):
        """To the last printed digit, or within the bound that is printed in their place."""
        if bound := re.fullmatch(r"\[\+/- (.*)\]", text):
            self.assertLessEqual(abs(wanted), mpmath.mpf(bound[1]))
        else:
            digits = len(re.sub(r"e.*|\D", "", text).lstrip("0"))
            self.assertLessEqual(abs(mpmath.mpf(text) / wanted - 1), mpmath.mpf(10)**(1 - digits))

    def test_huge_exponents(self):
        draw = random.Random(1)
        for squarings in (100, 125, 1000, *draw.sample(range(60, 1000), 5)):
            q = Fraction(draw.randint(2, 50), 51 - 2 * draw.randrange(2) * 24)

            def squared(machine):
                x = machine.real(q)
                for _ in range(squarings):
                    x *= x
                return x

            proof = bss.prove(squared)
            with mpmath.workprec(2000):  # by logarithms, and so apart from how mpmath prints
                mantissa, exponent = printed(proof).split("e")
                wanted = 2**squarings * mpmath.log10(mpmath.fdiv(*q.as_integer_ratio()))
                self.assert_right(mantissa, 10**(wanted - int(exponent)))
                self.assertGreater(len(mantissa), 14)

    def test_a_tiny_part_has_only_its_own_digits(self):
        draw = random.Random(2)
        for size in (36, 30, 2000, *draw.sample(range(15, 400), 8)):
            def tiny(machine):
                root = bss.sqrt(machine.real(2))
                return machine.complex(root, root + Fraction(1, 3 * 10**size) - root)

            real, imag = printed(bss.prove(tiny))[1:-2].split(" + ", 1)
            with mpmath.workprec(200):
                self.assert_right(real, mpmath.sqrt(2))
                self.assert_right(imag, 1 / mpmath.mpf(3 * 10**size))


class Repeats(unittest.TestCase):
    def test_input_that_is_used_up_or_changed_gives_the_first_runs_result_or_none(self):
        def algorithm(machine, source, change, early, padding):
            values = change(source) if early else None
            x = machine.real(1)
            for _ in range(padding):
                x = -x
            tie(machine)
            return sum(map(machine.real, values if early else change(source)), x)

        def emptied(values):
            return [values.pop() for _ in range(len(values))]

        def halved(values):
            values[:] = [x // 2 for x in values]
            return values

        sources = ((lambda: iter([1, 2, 3]), list), (lambda: (k for k in (1, 2, 3)), list),
                   (lambda: [1, 2, 3], emptied), (lambda: np.array([2, 4, 6]), halved))
        for (make, change), early, padding in ((s, e, p) for s in sources for e in (True, False)
                                               for p in (0, 20_000)):
            with self.subTest(change=change, early=early, padding=padding):
                try:
                    self.assertEqual(bss.prove(algorithm, make(), change, early, padding).value, 7)
                except bss.NotRepeatable:
                    pass
        with self.assertRaises(bss.NotRepeatable):
            bss.prove(lambda m, xs: ([m.real(x) for x in xs], tie(m))[1], iter([1, 2, 3]))
        with self.assertRaises(bss.NotRepeatable):
            bss.prove(lambda machine: (tie(machine), machine.real(random.random())))

    def test_a_plain_result_that_moves_is_not_checked(self):
        proof = bss.prove(lambda machine: (tie(machine), random.getrandbits(64)))
        self.assertEqual(proof.checked, (True, False))


class Leaves(unittest.TestCase):
    def test_floats_alone_are_refused(self):
        for instrument in (bss.prove, bss.precision):
            for algorithm in (lambda m: np.linalg.det(np.eye(2) * 0.1), lambda m: None):
                self.assertRaisesRegex(InputError, "nothing was checked", instrument, algorithm)
        for algorithm in (lambda m: (m.real(1) / 3, 0.1)[1], lambda m: [m.real(1) / 3].clear()):
            self.assertRaisesRegex(InputError, "nothing was checked", bss.precision, algorithm)

    def test_a_proof_says_which_leaves_it_checked(self):
        proof = bss.prove(lambda machine: [machine.real(1) / 3, 0.1 + 0.2, 7, math.inf])
        self.assertEqual(proof.checked, [True, False, True, False])
        self.assertEqual([radius is None for radius in proof.radius], [False, True, False, True])
        self.assertIn("0.30000000000000004  (not checked)", repr(proof))
        self.assertEqual(json.loads(json.dumps(proof.to_dict()))["checked"], proof.checked)
        for rest in (None, 0.5):
            proof = bss.prove(lambda machine: (machine.real(1) / 3, rest)[1])
            self.assertRegex(repr(proof), "^Only the ledger is proved")

    def test_an_unknown_leaf_is_refused(self):
        box = dataclasses.make_dataclass("Box", ["x"])
        for instrument in (bss.prove, bss.precision):
            self.assertRaisesRegex(TypeError, "Box", instrument, lambda m: [box(m.real(1) / 3)])

    def test_precision_of_what_is_read_out(self):
        def third(machine):
            return machine.real(1) / 3

        bits = bss.precision(third).bits
        for way in (bss.read_out, lambda x: float(bss.read_out(x)), lambda x: [x, math.inf]):
            self.assertEqual(bss.precision(lambda machine: way(third(machine))).bits, bits)
        self.assertIn("Not checked: 1", repr(bss.precision(lambda m: [third(m), 0.1])))
        self.assertIn("no digits were checked", repr(bss.precision(lambda m: third(m) < 1)))

    def test_an_underflow_is_named(self):
        need = bss.precision(lambda machine: machine.real("0.3") ** 2**40)
        self.assertIn("Underflow", repr(need))
        self.assertNotIn("tie", repr(need))


def rarely_dear(machine, n, by):
    x = machine.real(machine.rng.random())
    for _ in range(101 * n if by(machine, x) else n):
        -x


def power_method(machine, n):
    a, b, c = machine.array(machine.rng.standard_normal(3))
    x, y = machine.array([1, 1])
    while True:
        x, y, before = a * x + b * y, b * x + c * y, y / x
        x, y = machine.real(1), y / x
        if abs(y - before) < 1e-3:
            return


class Verdicts(unittest.TestCase):
    def test_a_rare_branch_never_holds(self):
        ways = (lambda m, x: x < 0.1, lambda m, x: x < 0.02, lambda m, x: m.rng.random() < 0.1,
                lambda m, x: bss.read_out(x) < 0.1)
        for by, samples, seed in ((by, samples, seed) for by in ways for seed in range(6)
                                  for samples in (None, 1, 5, 23)):
            if (by, samples) != (ways[2], 5):
                study = bss.cost(rarely_dear, [10], samples=samples, seed=seed, by=by)
                self.assertIn(study.against("2*n").verdict,
                              ("inconclusive", "violated", "consistent"))

    def test_one_sample_shows_nothing(self):
        def drawn(machine, n):
            return [-machine.real(1) for _ in range(machine.rng.integers(1, 100) * n)]

        study = bss.cost(drawn, [10], samples=1)
        self.assertIsNone(study.ci95[10])
        self.assertEqual({study.against(bound).verdict for bound in ("1", "9999")},
                         {"inconclusive"})

    def test_why_a_count_is_fixed(self):
        def draw(machine, n):
            return machine.array(machine.rng.standard_normal((n, n)))

        for algorithm, verdict in (
                (lambda m, n: np.linalg.solve(draw(m, n), draw(m, n)), "holds"),
                (lambda m, n: draw(m, n).max(), "holds"),
                (lambda m, n: draw(m, n)[0, 0] < 0, "holds"),
                (lambda m, n: draw(m, n)[0, 0] < 9, "holds"),  # No sample takes the other way.
                (lambda m, n: sorted(m.array(range(n))), "holds"),  # the input is always the same
                (lambda m, n: draw(m, n)[0, 0] < 9 or m.real(1) + 1, "consistent"),
                (lambda m, n: np.all(draw(m, n) < 0), "consistent")):
            self.assertEqual(bss.cost(algorithm, [5]).against("9999").verdict, verdict)

    def test_a_mean_is_called_one_and_a_heavy_tail_is_warned_of(self):
        light = bss.cost(lambda m, n: sorted(m.array(m.rng.random(n))), [9]).against("25")
        self.assertRegex(repr(light), "^mean operations <= 25: holds")
        self.assertIsNone(light.warning)
        study = bss.cost(power_method, [2], seed=0, format="float64")
        claim = study.against("10**5")
        self.assertEqual(claim.verdict, "inconclusive")
        for result in (study, claim):
            self.assertIn("heavy tail", repr(result))

    def test_a_bound_is_not_rounded(self):
        study = bss.cost(lambda m, n: [-m.real(1) for _ in range(n)], range(1, 20))
        for bound in ("sqrt(n)**2 // 1", "floor(exp(log(n)))", "n + sqrt(n)**2 % 1", "2**log2(n)"):
            self.assertIn(study.against(bound).verdict, ("holds", "inconclusive"), bound)
        self.assertEqual(study.against("sqrt(n)**2 // 1").verdict, "holds")
        for bound in ("sqrt(n)**2 - 1e-100", "floor(sqrt(n)**2 - 1e-200)"):
            self.assertEqual(study.against(bound).verdict, "violated")

    def test_sizes_at_the_end_of_the_integers(self):
        study = bss.cost(lambda m, n: -m.real(n), range(2**62 - 4, 2**62 + 1))
        self.assertEqual(study.formula, "1")


class OtherMachines(unittest.TestCase):
    @staticmethod
    def inner(machine, n):
        with bss.Machine(format="float32") as coarse:
            for _ in range(n):
                -coarse.real(1)
        return -machine.real(1)

    def test_their_work_is_counted(self):
        self.assertEqual(bss.cost(self.inner, range(1, 7)).formula, "n + 1")
        self.assertEqual(bss.prove(self.inner, 9).ledger.total, 10)
        self.assertEqual(bss.cost(self.inner, [9], proved=True).mean[9], 10)

    def test_their_numbers_and_their_threads_are_refused(self):
        self.assertRaises(bss.MachineError, bss.prove, lambda m: bss.Machine(24).real("0.1"))
        with ThreadPoolExecutor(1) as pool:
            def in_pool(machine, n):
                pool.submit(lambda: self.inner(bss.Machine().__enter__(), n)).result()
                return -machine.real(1)

            for _ in range(2):
                self.assertRaisesRegex(bss.MachineError, "thread", bss.cost, in_pool, [1])


class Stopping(unittest.TestCase):
    def test_shifted_qr_and_its_residual(self):
        def eigenvalues(machine, n):
            a = machine.rng.standard_normal((n, n))
            a, found = machine.array(a + a.T), []
            while len(a) > 1:
                shift = a[-1, -1] * np.eye(len(a))
                q, r = np.linalg.qr(a - shift)
                assert np.linalg.norm(q @ r + shift - a) < 1e-10
                a = r @ q + shift
                if np.linalg.norm(a[-1, :-1]) < 1e-12:
                    a, found = a[:-1, :-1], [*found, a[-1, -1]]
            return [*found, a[0, 0]]

        for n in (3, 8):
            a = np.random.default_rng(1).standard_normal((n, n))
            found = sorted(map(float, bss.prove(eigenvalues, n, max_seconds=30).value))
            np.testing.assert_allclose(found, np.linalg.eigvalsh(a + a.T), atol=1e-10)


class Host(unittest.TestCase):
    def python(self, source):
        done = subprocess.run([sys.executable, "-c", "from smale17 import bss\n" + source],
                              capture_output=True, text=True, timeout=120)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def test_a_proof_in_a_daemon_thread_ends_with_python(self):
        for body in ("x = x + 1", "x = x + 1; time.sleep(0.001)", "x = m.real(Fraction(1, 3)) * 3"):
            self.python(f"""import threading, time
from fractions import Fraction
running = threading.Event()
def endless(m):
    x = m.real(1)
    running.set()
    while True:
        {body}
threading.Thread(target=bss.prove, args=[endless], daemon=True).start()
running.wait()
time.sleep(0.05)
""")

    def test_a_tie_beside_a_thread_that_multiplies_floats(self):
        self.assertEqual(self.python("""import threading, numpy as np
done = threading.Event()
def multiply():
    a = np.ones((300, 300))
    while not done.is_set():
        a @ a
thread = threading.Thread(target=multiply)
thread.start()
print(sum(bss.prove(lambda m: bss.sqrt(m.real(k)) ** 2 == k).value for k in range(2, 22)))
done.set()
thread.join()
"""), "20\n")

    def test_ctrl_c_inside_numpy(self):
        with bss.Machine(2000) as machine, self.assertRaises(KeyboardInterrupt):
            a = machine.array(np.ones((40, 100, 100))) / 3
            threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
            a @ a
        self.assertLess(machine.ledger.total, 40 * 10**6)

    def test_a_complex_oracle_of_a_tiny_number(self):
        with bss.Machine() as machine:
            x = mpmath.mpf(2) ** -100_000
            self.assertEqual(bss.read_out(bss.cos(machine.complex(x, x))), mpmath.mpc(1, -x * x))


class Lines(unittest.TestCase):
    def test_a_generator_is_charged_to_each_line_that_resumes_it(self):
        with bss.Machine(lines=True) as machine:
            merged = heapq.merge(machine.array([1, 3, 5, 7]), machine.array([2, 4, 6, 8]))
            first = bss.measure(lambda: next(merged)).total
            rest = bss.measure(lambda: list(merged)).total
        self.assertEqual(list(machine.ledger.by_line.values()), [rest, first])

    def test_functions_of_one_name_have_an_id_each(self):
        with bss.Machine(lines=True) as machine, tempfile.TemporaryDirectory() as folder:
            for file in ("a.py", "b.py"):
                exec(compile("def solve(): -x\nsolve()", file, "exec"), {"x": machine.real(1)})
            machine.ledger.write_callgrind(Path(folder, "out"))
            ids = re.findall(r"fn=\((\d+)\) solve", Path(folder, "out").read_text())
        self.assertEqual(len(set(ids)), 2)


class Corners(unittest.TestCase):
    def test_a_run_that_lacks_digits_counts_only_for_what_it_has_shown(self):
        def cancelling(machine, extra=0):
            x = bss.sqrt(machine.real(2)) + 2**100 - 2**100
            for _ in range(extra):
                x * x
            return x

        self.assertEqual(bss.prove(cancelling).runs, 2)
        for extras in ([0, 1, 1], [1, 0, 0]):
            with self.assertRaises(bss.NotRepeatable):
                bss.prove(lambda machine: cancelling(machine, extras.pop(0)))
        plain = iter(range(9))
        self.assertEqual(bss.prove(lambda machine: [cancelling(machine), next(plain)]).checked,
                         [True, False])

    def test_powers_that_need_no_logarithm(self):
        with bss.Machine(exact=True) as machine:
            self.assertEqual(bss.read_out(machine.real("4/9") ** machine.real("-3/2")) * 8, 27)
            self.assertRaises(bss.Fault, pow, machine.real(2), machine.real("1/2"))
            self.assertEqual(bss.read_out(machine.complex(0) ** machine.complex(2)), (0, 0))
