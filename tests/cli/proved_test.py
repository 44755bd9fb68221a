"""Whatever is called proved has the status and the bill of a run on thousands of bits."""
import itertools
import os
import random
from json import loads

from program import Case, equations

LONG_STUDY = "SMALE17_PROOFS" in os.environ
NEARLY_DOUBLE = "(0.83+0.29*i)*((x-(0.371+0.613*i))^2 - 1e-28)"
HUGE_MU = "(1e-300 + 2e-300*i) + (1 + i/9)*x + (1e-873 + 2e-873*i)*x^2"
LATE_NOISE = "(1 + (1/4+1e-400)*i) + ((1/2+2e-400) + (3/4+3e-400)*i)*x"


def number(rng):
    return f"({rng.uniform(-1, 1):.12f} + {rng.uniform(-1, 1):.12f}*i)"


def nearly_double(rng):
    gap = rng.randint(2, 60)
    if rng.random() < 0.3:
        return f"(x - {rng.randint(1, 9)})^2 - 1e-{gap}", 1023
    return f"{number(rng)}*((x - {number(rng)})^2 - 1e-{gap})", 1023


def far_apart(rng):
    most = rng.choice([20, 150, 900 if LONG_STUDY else 400])
    monomials = rng.choice([[["1", "x"]], [["1", "x", "x^2"]], [["1", "x^3"]],
                            [["1", "x", "y"]] * 2])
    return "; ".join(" + ".join(f"{number(rng)}*1e{rng.randint(-most, most)}*{m}" for m in row)
                     for row in monomials), 2047 + 16 * most


def late_noise(rng):
    zeros = rng.randint(100, 600)
    a, b, c = (f"({rng.choice([-1, 1]) * k}/4 + {rng.uniform(-9, 9):.30f}e-{zeros})"
               for k in rng.sample([1, 2, 3], 3))
    return f"(1 + {a}*i) + ({b} + {c}*i)*x", 2047 + 8 * zeros


def bill(result):
    rounds = [(r["steps"], r["succeeded"], r["operations"]) for r in result["rounds"]]
    return result["status"], rounds, result["operations"]


class Proved(Case):
    def run_on(self, text, flags):
        return loads(self.call("solve --json", flags, equations(text), status=None).stdout)

    def proved(self, text, flags):
        result = self.run_on(text, flags + " --exactness proved")
        self.assertEqual((result["status"], result["exactness"]), ("solved", "proved"))
        return result

    def test_a_path_with_no_limit_on_mu_gets_the_bits_that_it_needs(self):
        result = self.proved(NEARLY_DOUBLE, "--algorithm bp --tracker condition")
        self.assertEqual((len(result["rounds"]), result["operations"]["total"]), (1, 477609))

    def test_polishing_is_billed_only_if_the_exact_point_needs_it(self):
        flags = "--algorithm total --tracker paper"
        self.assertEqual(self.proved("x^3-1/2^900", flags)["operations"]["total"], 367251)
        needed = self.proved("x^3 = 1e12", flags)
        self.assertGreater(needed["rounds"][-1]["polish_steps"], 0)
        self.assertEqual(bill(needed), bill(self.run_on("x^3 = 1e12", flags + " --bits 1023")))

    def test_a_first_step_below_the_range_of_doubles(self):
        if LONG_STUDY:  # the whole path takes most of a minute
            self.assertEqual(self.proved(HUGE_MU, "--tracker condition")["steps"], 18868)
        cut = self.run_on(HUGE_MU, "--tracker condition --exactness proved --max-steps 50")
        self.assertEqual((cut["status"], cut["exactness"], cut["steps"]),
                         ("step_budget", "proved", 50))

    def test_noise_that_starts_late_is_not_used_up_at_any_exactness(self):
        for exactness in ("fixed", "stable", "proved"):
            result = self.run_on(LATE_NOISE, f"--algorithm dbp --exactness {exactness}")
            self.assertEqual([r["steps"] for r in result["rounds"]], [0, 0, 0, 75], exactness)
        spent = self.run_on("(1 + i/4) + (1/2 + 3/4*i)*x", "--algorithm dbp --exactness proved")
        self.assertEqual((spent["status"], spent["exactness"]), ("noise_used_up", "proved"))

    def test_a_second_try_is_not_proved_and_a_search_says_what_is(self):
        result = self.run_on("9*x^2 - 6*x + 1", "--algorithm total --tracker condition "
                             "--exactness proved --max-steps 1400")
        self.assertEqual((result["status"], result["exactness"]), ("not_proved", "fixed"))
        self.assertIn("second try", result["reason"])
        text = self.call("solve --exactness proved", equations("x^2 = 2")).stdout
        self.assertIn("for a search with our budgets", text)

    def test_extreme_inputs(self):
        # SMALE17_PROOFS=SEED,ROUNDS,STEPS makes a longer study of it.
        seed, rounds, steps = map(int, os.environ.get("SMALE17_PROOFS", "1,1,120").split(","))
        rng = random.Random(seed)
        methods = list(itertools.product(("dbp", "bp", "total", "good"), ("paper", "condition"),
                                         ("bss", "ideal")))
        cases = list(itertools.product(methods * rounds, (nearly_double, far_apart, late_noise)))
        proved = []
        for (algorithm, tracker, model), draw in cases:
            text, bits = draw(rng)
            flags = (f"--algorithm {algorithm} --tracker {tracker} --model {model} --threads 1 "
                     f"--seed {rng.randrange(1000)} --max-steps {steps}")
            result = self.run_on(text, flags + " --exactness proved")
            if result["exactness"] != "proved":
                continue
            proved.append(result["status"])
            with self.subTest(text=text, flags=flags, bits=bits):
                self.assertEqual(bill(result), bill(self.run_on(text, f"{flags} --bits {bits}")))
        self.assertGreater(len(proved), 0.8 * len(cases))
        self.assertGreater(proved.count("solved"), 0.2 * len(cases))
