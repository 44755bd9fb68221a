"""The search of `auto`: a short try by bp, and then total-degree paths."""
import random
from fractions import Fraction as F
from json import loads

from program import PUBLIC, Case, equations, exact, needs_public_systems, timeless

WILKINSON = "*".join(f"(x-{k})" for k in range(1, 21))
SHORT_SEARCH = "x^2 = 1e40"  # bp gives up each of its paths early


def residual(text, root):
    """The largest |lhs - rhs| of the equations at the root's decimals, in floating point."""
    values = {name: complex(*map(float, x)) for name, x in root.items()}
    sides = [[eval(side.replace("^", "**"), {}, values) for side in equation.split("=")]
             for equation in text.split(";")]
    return max(abs(a - b) / max(abs(a), abs(b), 1e-300) for a, b in sides)


def determinant(rows):
    if not rows:
        return 1
    return sum((-1)**k * entry * determinant([row[:k] + row[k + 1:] for row in rows[1:]])
               for k, entry in enumerate(rows[0]))


def planted(rng):
    """A sparse system with a regular root, in variables rescaled by up to 1e12 either way."""
    n = rng.randint(1, 4)
    while True:
        root = [F(rng.choice([-1, 1]) * rng.randint(1, 9), rng.randint(1, 5)) for _ in range(n)]
        system, jacobian = [], []
        for _ in range(n):
            terms = {}
            for _ in range(rng.randint(1, 4)):
                powers = [0] * n
                for _ in range(rng.randint(1, 4)):
                    powers[rng.randrange(n)] += 1
                terms[tuple(powers)] = F(rng.choice([-1, 1]) * rng.randint(1, 20))
            values = dict(terms)
            for powers in terms:
                for x, p in zip(root, powers):
                    values[powers] *= x**p
            jacobian.append([sum(v * p[k] for p, v in values.items()) / root[k] for k in range(n)])
            system.append({**terms, (0,) * n: -sum(values.values())})
        if determinant(jacobian) != 0 and any(terms[(0,) * n] for terms in system):
            break
    scales = [rng.randint(-12, 12) for _ in range(n)]
    return "; ".join(" + ".join(
        f"({c})" + "".join(f"*(1e{scales[k]}*x{k})^{p}" for k, p in enumerate(powers) if p)
        for powers, c in terms.items()) for terms in system)


class Search(Case):
    def solved(self, text, flags=""):
        """The result, whose point `certify` proves again for the system as given."""
        stored = self.tmp / "result.json"
        stored.write_text(self.call("solve --json", flags, equations(text)).stdout)
        self.call("certify", equations(text), "--point", stored)
        return loads(stored.read_text())

    def test_everyday_systems(self):
        for text in ["x = 1e6; y = 2e6", "x + y = 50000; 0.03*x + 0.05*y = 2100",
                     "x*y = 60000; x + y = 500", "x^3 = 1e12", "x^3 = 1e-15", "x^100 = 2",
                     "(x-100)^2 + (y-200)^2 = 25; (x-106)^2 + (y-200)^2 = 25", "(1+r)^30 = 2",
                     "x^2 = 4e16; y^2 = 9e-16; z^2 = x*y", "x^1000 = 3",
                     "(x-7688642)^2 + (y-6)^2 = 25; (x-7688647)^2 + (y-6)^2 = 25"]:
            with self.subTest(text):
                result = self.solved(text)
                self.assertLess(residual(text, result["root"]), 1e-11)
                self.assertEqual(result["algorithm"], "total")
                self.assertIn("total-degree paths follow", " ".join(result["notes"]))

    def test_roots_that_doubles_cannot_tell_apart_or_evaluate(self):
        x, _ = exact(self.solved("(x-2)*(x-2-1e-12); y - x^2")["root"]["x"])
        self.assertIn(x, (2, 2 + F(1, 10**12)))
        self.assertIn(exact(self.solved(WILKINSON)["root"]["x"])[0], range(1, 21))
        loan = "200000*r*(1+r)^360 = 1200*((1+r)^360 - 1)"
        r = complex(*map(float, self.solved(loan)["root"]["r"]))
        self.assertLess(abs((1200 - 200000 * r) * (1 + r)**360 - 1200), 1e-6)

    def test_a_planted_root_at_any_scale(self):
        rng = random.Random(10)
        for _ in range(14):
            text = planted(rng)
            with self.subTest(text):
                self.assertTrue(self.solved(text)["certificate"]["proved"])

    def test_the_bill_has_every_path_by_method(self):
        result = self.solved("x*y = 60000; x + y = 500")
        methods = result["methods"]
        self.assertEqual([(m["algorithm"], m["tracker"]) for m in methods],
                         [("bp", "condition"), ("total", "adaptive")])
        self.assertEqual(sum(m["operations"] for m in methods), result["operations"]["total"])
        self.assertEqual(sum(m["paths"] for m in methods), len(result["rounds"]))
        self.assertLess(result["operations"]["total"], 1e8)
        text = self.call("solve", equations("x*y = 60000; x + y = 500")).stdout
        self.assertRegex(text, r"\n +total +adaptive +1 ")

    def test_the_arithmetic_does_not_steer_the_search(self):
        def paths(flags):
            result = self.solved("x*y = 60000; x + y = 500", flags)
            return [(r["algorithm"], r["steps"]) for r in result["rounds"]]
        usual = paths("")
        for arithmetic in ("mpfr", "double", "double-word"):
            self.assertEqual(paths(f"--arithmetic {arithmetic}"), usual, arithmetic)

    def test_an_easy_system_keeps_the_root_and_the_bill_of_bp(self):
        easy = equations("x^2 + y^2 = 5; x*y = 2")
        auto, named = (timeless(self.json("solve", flags, easy))
                       for flags in ("", "--algorithm bp --tracker condition"))
        self.assertEqual({**auto, "notes": []}, {**named, "notes": []})

    def test_a_generic_input_that_is_hard_for_dbp(self):
        text = ("(1.1 + 2.3*i)*x^3 + (1.7e-6 + 1.3e-6*i)*x^2 + (3.1e-12 + 1.9e-12*i)*x"
                " + 2.9e-18 + 3.7e-18*i")
        result = self.solved(text)
        self.assertEqual([m["algorithm"] for m in result["methods"]], ["dbp", "total"])
        self.assertIn("times the mean of a random system", " ".join(result["notes"]))

    def test_the_account_of_an_inconsistent_system(self):
        result = self.json("solve", equations("x + y - 1; x + y - 2"), status=1)
        self.assertIn("Every total-degree path was followed", result["reason"])
        self.assertLess(len(result["rounds"]), 10)

    def test_a_large_root_is_not_infinity(self):
        result = self.json("solve --algorithm bp --tracker condition --arithmetic double",
                           "--max-steps 20000", equations("x = 1e6; y = 2e6"), status=1)
        self.assertIn(" 0 went to infinity", result["reason"])

    def test_a_root_near_the_limit_on_exponents(self):
        system = equations("x^2 - 7e100000*1e100000")
        real, imaginary = self.json("solve", system)["root"]["x"]
        self.assertEqual((real.lstrip("-"), imaginary), ("2.6457513110645905905e100000", "0"))

    def test_no_path_has_time_to_end(self):
        result = self.json("solve --max-seconds 1e-9", equations("x^2 - 2"), status=1)
        self.assertEqual(result["status"], "time_budget")
        self.assertIn("No path had time to end", result["reason"])

    def test_the_step_budget_holds_over_all_methods(self):
        system = equations("x*y = 60000; x + y = 500")
        steps = self.json("solve", system)["steps"]
        result = self.json("solve --max-steps", steps - 1, system, status=1)
        self.assertEqual((result["status"], result["steps"]), ("step_budget", steps - 1))

    def test_a_search_repeats_at_more_bits(self):
        system = equations(SHORT_SEARCH)
        stable = self.json("solve --exactness stable", system)
        self.assertEqual([m["algorithm"] for m in stable["methods"]], ["bp", "total"])
        self.assertEqual(stable["operations"], self.json("solve", system)["operations"])

    def test_an_adaptive_bill_is_never_called_proved(self):
        self.refuses("--tracker", "solve --random 2 --tracker adaptive --exactness proved")
        result = self.json("solve --exactness proved", equations(SHORT_SEARCH), status=1)
        self.assertEqual([m["tracker"] for m in result["methods"]], ["condition", "adaptive"])
        self.assertEqual((result["status"], result["exactness"]), ("not_proved", "fixed"))

    @needs_public_systems
    def test_the_hard_public_systems(self):
        for name in ("phcpack/boon", "phcpack/game4two", "phcpack/pb601",
                     "msolve/realroot-extraction-exact-root.ms"):
            with self.subTest(name):
                self.assertTrue(self.json("solve", PUBLIC / name)["certificate"]["proved"])
