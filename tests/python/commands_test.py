"""The package's functions against the program's commands."""
import contextlib
import io
import json
import os
import pickle
import re
import signal
import subprocess
import sys
import tempfile
import unittest
from fractions import Fraction
from pathlib import Path

import mpmath
import sympy

import smale17

CIRCLE = ["x^2 + y^2 = 5", "x*y = 2"]
AS_FLAGS = [word for equation in CIRCLE for word in ("-e", equation)]
x, y = sympy.symbols("x y")


def program(*arguments):
    return subprocess.run([os.environ["SMALE17"], *map(str, arguments)], capture_output=True,
                          text=True, timeout=300).stdout


def timeless(data):
    return {key: value for key, value in data.items() if key != "time"}


class Case(unittest.TestCase):
    def setUp(self):
        with contextlib.ExitStack() as stack:
            self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            self.errors = stack.enter_context(contextlib.redirect_stderr(io.StringIO()))
            self.addCleanup(stack.pop_all().close)

    def assert_same(self, result, *arguments):
        self.assertEqual(timeless(result.to_dict()),
                         timeless(json.loads(program(*arguments, "--json"))))

    def assert_close(self, got, expected, digits):
        with mpmath.workdps(digits + 20):
            self.assertLess(abs(got - expected()), mpmath.mpf(10)**(1 - digits))


class Solve(Case):
    def test_it_is_the_command(self):
        for result, arguments in (
                (smale17.solve(CIRCLE, digits=40), [*AS_FLAGS, "--digits", 40]),
                (smale17.solve(CIRCLE, variables=["y", "x"]), [*AS_FLAGS, "--variables", "y,x"]),
                (smale17.solve(random=(2, 1), seed=5, model="ideal", bits=None,
                               arithmetic="double"),
                 "--random 2,1 --seed 5 --model ideal --arithmetic double".split()),
                (smale17.solve(random=2, max_steps=3), "--random 2 --max-steps 3".split())):
            self.assert_same(result, "solve", *arguments)
            self.assertEqual(repr(result), program("solve", *arguments).rstrip())
        self.assertEqual((result.status, result.steps, result.root), ("step_budget", 3, None))

    def test_each_form_of_a_system_is_the_same_system(self):
        file = self.folder / "-a system.phc"
        file.write_text("2\n x^2 + y^2 - 5;\n x*y - 2;\n")
        expected = smale17.solve(CIRCLE).to_dict()
        polynomials = [x**2 + y**2 - 5, x * y - 2]
        for system in (file, str(file), file.read_text(), io.StringIO(file.read_text()),
                       "\n".join(CIRCLE), iter(CIRCLE),
                       polynomials, sympy.Matrix(polynomials), map(sympy.Poly, polynomials),
                       (sympy.Eq(x**2 + y**2, 5), sympy.Eq(x * y, 2)), [CIRCLE[0], x * y - 2]):
            self.assertEqual(timeless(smale17.solve(system).to_dict()), timeless(expected))

    def test_a_root_has_all_its_digits(self):
        result = pickle.loads(pickle.dumps(smale17.solve(x**2 - 2, digits=5000)))
        self.assertIsInstance(result.root["x"], mpmath.mpc)
        sign = mpmath.sign(result.root[x].real)
        self.assert_close(result.root["x"], lambda: sign * mpmath.sqrt(2), 5000)
        self.assertEqual(mpmath.mp.prec, 53)

    def test_sympy_coefficients_stay_exact(self):
        third = sympy.Rational(10**5000 + 1, 3 * 10**5000)
        for coefficient, value in (
                (third + 1 / (1 - sympy.I), lambda: mpmath.mpf(1) / 3 + 0.5 + 0.5j),
                (sympy.pi.evalf(80), lambda: mpmath.pi), (-0.1, lambda: mpmath.mpf(-0.1))):
            self.assert_close(smale17.solve(x - coefficient, digits=60).root["x"], value, 60)
        self.assertIn("binary number", self.errors.getvalue())

    def test_quotients_and_chosen_roots(self):
        quotients = sympy.Eq(x / (x - 1)**2 + 1 / x, sympy.Rational(5, 2))
        result = smale17.solve(quotients, want="real")
        self.assertEqual((result.root[x], result.real), (2, True))
        self.assertIsNone(smale17.solve((x**2 - 1) / (x - 1) - 2).root)
        every = smale17.solve(CIRCLE, all=True)
        self.assertEqual([found["root"][x] for found in every.roots], [-2, -1, 1, 2])
        self.assertTrue(every.complete)

    def test_a_symbol_is_a_variable_whatever_its_name(self):
        for name in ("I", "i", "j", "im", "E", "pi", "lambda", "α"):
            root = smale17.solve([sympy.Symbol(name) - 2 * sympy.I, y - 1]).root
            self.assertEqual(root, {name: 2j, "y": 1})
        big, small = sympy.symbols("I i")
        self.assertEqual(smale17.solve([big - sympy.I, small - 3]).root, {"I": 1j, "i": 3})
        a = sympy.IndexedBase("a")
        self.assertEqual(smale17.solve([a[1, 2] - 3]).root[a[1, 2]], 3)

    def test_notes_are_kept_and_shown(self):
        smale17.solve("x = 2*im", quiet=True)
        self.assertEqual(self.errors.getvalue(), "")
        notes = smale17.solve("x = 2*im").notes
        self.assertIn("homogeneous", " ".join(notes))
        self.assertEqual(self.errors.getvalue(), "".join(f"smale17: {note}\n" for note in notes))

    def test_a_notebook_gets_the_text_as_text(self):
        page = smale17.solve(CIRCLE)._repr_html_()
        self.assertIn("&lt;= ", page)
        self.assertEqual(page.count("<"), 2)

    def test_bad_input_names_the_place_and_the_cause(self):
        for system, keywords, message in (
                (["x - 1", "y +* 2"], {}, "equation 2"), ("x - 1\ny +* 2", {}, "the text:2"),
                (["x - 1\0 + y"], {}, "null"), ([], {}, "no equation"), (None, {}, "one system"),
                ([""], {}, "equation 1"), (Path("absent.txt"), {}, "absent.txt"),
                ("absent.txt", {}, "no file"), ([x == 1], {}, "Eq"),
                ([x - 1, y - sympy.E], {}, "equation 2: 'E' is not rational"),
                (x - sympy.sqrt(2), {}, "not rational"), (sympy.sin(x), {}, "not a polynomial"),
                (x**y - 2, {}, "not a polynomial"), (sympy.Symbol("x+1") - 3, {}, "needs a name"),
                ([x - 1, sympy.Symbol("x", real=True)], {}, "two different"),
                ([x - sympy.Symbol("I")], {"variables": [x]}, "^variables: I"),
                (["x - 1", x - sympy.Symbol("I")], {}, "needs variables"),
                (sympy.Poly(x**2 + 3, modulus=5), {}, "finite field"),
                (CIRCLE, {"max_steps": 0}, "^max_steps: '0'"), (CIRCLE, {"digits": True}, "digits"),
                (CIRCLE, {"trace": ""}, "trace"), (CIRCLE, {"max_step": 1}, "keyword 'max_step'"),
                (CIRCLE, {"help": True}, "keyword 'help'")):
            with self.subTest(message), self.assertRaisesRegex(smale17.InputError, message):
                smale17.solve(system, **keywords)
        self.assertTrue(issubclass(smale17.InputError, ValueError))


class Certify(Case):
    def test_it_is_the_command(self):
        solution, file = smale17.solve(CIRCLE), self.folder / "result.json"
        file.write_text(json.dumps(solution.to_dict()))
        for point in (solution, solution.to_dict(), file):
            self.assert_same(smale17.certify(CIRCLE, point), "certify", *AS_FLAGS, "--point", file)
        smale17.solve(CIRCLE, solutions=self.folder / "listed.phc")
        listed = smale17.certify(self.folder / "listed.phc")
        self.assert_same(listed, "certify", self.folder / "listed.phc")
        self.assertEqual(repr(listed), program("certify", self.folder / "listed.phc").rstrip())

    def test_the_users_own_point(self):
        for point in ({"y": 1.001, x: Fraction(2001, 1000)}, [2 + 1e-3j, mpmath.mpf(1)],
                      [3, "6", 3], [2 + sympy.I / 1000, 1]):
            self.assertEqual(smale17.certify(CIRCLE, point).points[0]["root"], {"x": 2, "y": 1})
        self.assertTrue(smale17.certify(CIRCLE, smale17.solve(CIRCLE).root))
        self.assertFalse(smale17.certify(CIRCLE, [1.5, 1.5]))
        for point in ({"x": 2}, [2], [2, None], smale17.solve(CIRCLE, max_steps=1)):
            self.assertRaisesRegex(smale17.InputError, "^point: ", smale17.certify, CIRCLE, point)


class Studies(Case):
    def test_they_are_the_commands(self):
        self.assert_same(smale17.cost(degrees=[(2, 2), (3,)], samples=6, seed=3, certify=True,
                                      arithmetic="double"),
                         *"cost --degrees 2,2 --degrees 3 --samples 6 --seed 3 --certify".split(),
                         "--arithmetic", "double")
        self.assert_same(smale17.audit(degrees=(1, 1), samples=4, arithmetic="double"),
                         *"audit --degrees 1,1 --samples 4 --arithmetic double".split())
        self.assert_same(smale17.precision(degrees="2", samples=3, bits=range(16, 33, 8)),
                         *"precision --degrees 2 --samples 3 --bits 16,24,32".split())
        file = self.folder / "system.txt"
        file.write_text("x^2 - 2")
        for system in (file, "x^2 - 2", [x**2 - 2]):
            self.assert_same(smale17.precision(system, samples=2, bits=20),
                             "precision", file, "--samples", 2, "--bits", 20)

    def test_a_study_with_figures_that_are_not_numbers_prints(self):
        # An audit of one sample lacks every figure that an audit of two lacks.
        for command, samples in (("audit", 1), ("cost", 1), ("cost", 2)):
            study = getattr(smale17, command)(degrees=2, samples=samples, max_steps=1)
            arguments = (command, "--degrees", 2, "--samples", samples, "--max-steps", 1)
            self.assertEqual(repr(study), program(*arguments).rstrip())
            self.assertEqual(study.to_csv(), program(*arguments, "--csv"))

    def test_a_study_is_stored_printed_and_drawn(self):
        import matplotlib
        records = self.folder / "records"
        for shard in (0, 1):
            smale17.cost(degrees=[2], samples=8, out=records, shard=(shard, 2), arithmetic="double")
        study = smale17.report(records)
        self.assertEqual(study.shapes[0]["samples"], 8)
        self.assertEqual(study.to_csv(), program("report", records, "--csv"))
        self.assertEqual(repr(study), program("report", records).rstrip())
        with matplotlib.rc_context({"font.size": 30}):
            self.assertIn(self.folder / "report.html", study.plot(self.folder))
            drawn = study.figures()["operations"]._repr_png_()
            self.assertEqual(matplotlib.rcParams["font.size"], 30)
        self.assertTrue(drawn == (self.folder / "cost-operations.png").read_bytes())


class Manual(Case):
    def test_its_examples_run(self):
        page = (Path(__file__).parents[2] / "docs/algorithm/python.md").read_text("utf-8")
        examples = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
        done = subprocess.run([sys.executable, "-B", "-c", "\n".join(examples)], cwd=self.folder,
                              capture_output=True, text=True, timeout=300)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn("Certified root", done.stdout)
        self.assertTrue((self.folder / "figures/report.html").exists())


class LongWork(unittest.TestCase):
    def test_it_shows_progress_lets_other_threads_run_and_ends_on_ctrl_c(self):
        """The progress line is written by Python code, while the library works."""
        for call, status in (("solve(random=(4, 4, 4, 4), arithmetic='mpfr')", "interrupted"),
                             ("cost(degrees=(2, 2), samples=10**6)", "incomplete")):
            script = ("import signal, sys, smale17\n"
                      "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
                      f"try: smale17.{call}\n"
                      "except KeyboardInterrupt as stop: print(stop.result.status)\n"
                      "print(smale17.solve('x - 1', quiet=True).status)")
            ours, theirs = os.openpty()
            self.addCleanup(os.close, ours)
            with subprocess.Popen([sys.executable, "-B", "-c", script], stdout=subprocess.PIPE,
                                  stderr=theirs, text=True) as process:
                os.close(theirs)
                try:
                    self.assertRegex(os.read(ours, 1000).decode(), r"round \d|samples in")
                    process.send_signal(signal.SIGINT)
                    self.assertEqual(process.communicate(timeout=120)[0], f"{status}\nsolved\n")
                finally:
                    process.kill()


class Exit(unittest.TestCase):
    def output(self, script):
        done = subprocess.run([sys.executable, "-B", "-c", "import smale17, threading\n" + script],
                              capture_output=True, text=True, timeout=120)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def test_a_thread_solves_after_the_main_script_has_ended(self):
        self.assertEqual(self.output(
            "def late():\n"
            "    threading.main_thread().join()\n"
            "    print(smale17.solve('x - 1', quiet=True).status)\n"
            "threading.Thread(target=late).start()"), "solved\n")

    def test_a_daemon_thread_does_not_hold_up_the_exit(self):
        self.assertEqual(self.output(
            "def endless():\n"
            "    print(smale17.cost(degrees=(2, 2), samples=10**7, quiet=True).status)\n"
            "threading.Thread(target=endless, daemon=True).start()\n"
            "while threading.active_count() < 3: pass"), "")

    def test_a_number_of_a_result_pickles_with_all_its_bits(self):
        result = smale17.solve("x^2 = 2", digits=60, quiet=True)
        for number in (result.root["x"], result.root["x"].real, result.radius["x"], result.point):
            self.assertEqual(pickle.loads(pickle.dumps(number)), number)
