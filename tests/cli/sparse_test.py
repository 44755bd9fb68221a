"""The search on a system's terms: large sparse systems, --want, --all and quotients."""
import cmath
import csv
import random
import re
from fractions import Fraction as F
from json import dumps

from program import PUBLIC, Case, equations, exact, needs_public_systems, timeless

CIRCLE = "x^2 + y^2 = 5; x*y = 2"
ANNUITY = "1000 = 300*(1 - 1/(1+r)^4)/r"


def chain(n):
    u = ["1"] + [f"u{k}" for k in range(1, n + 1)] + ["2"]
    return "; ".join(f"{u[k - 1]} - 2*{u[k]} + {u[k + 1]} = {u[k]}^3/100" for k in range(1, n + 1))


def cyclic(n):
    sums = [" + ".join("*".join(f"z{(i + j) % n}" for j in range(k)) for i in range(n)) + " = 0"
            for k in range(1, n)]
    return "; ".join(sums + ["*".join(f"z{i}" for i in range(n)) + " = 1"])


def residual(text, root):
    """The largest |lhs - rhs| at the root's decimals, in floating point."""
    values = {name: complex(*map(float, x)) for name, x in root.items()}
    return max(abs(eval(equation.replace("^", "**").replace("=", "-(") + ")", {}, values))
               for equation in text.split("; "))


def planted(rng):
    """A real system and all its roots. x is a root of real factors and of conjugate pairs, which
    may be very near the axis or each other, and y is linear in x. Both equations have both."""
    xs, factors = [], []
    for centre in rng.sample(range(-6, 7), rng.randint(1, 3)):
        a, gap = F(centre, 3), F(1, 10**rng.choice([0, 5, 12, 20, 35, 50])) / 7
        kind = rng.choice(["real", "close", "pair", "pair"])
        xs += {"real": [(a, 0)], "close": [(a - gap, 0), (a + gap, 0)],
               "pair": [(a, gap), (a, -gap)]}[kind]
        factors.append({"real": f"(x - ({a}))", "close": f"((x - ({a}))^2 - {gap**2})",
                        "pair": f"((x - ({a}))^2 + {gap**2})"}[kind])
    slope, offset = rng.choice([-2, 1, 3]), rng.randint(-1, 2)
    line = f"(y - ({slope})*x - ({offset}))"
    return (f"{'*'.join(factors)} + {rng.randint(1, 3)}*{line}; {line}",
            [{"x": x, "y": (slope * x[0] + offset, slope * x[1])} for x in xs])


def truth_about(root):
    real = all(im == 0 for _, im in root.values())
    return {"real": real, "positive": real and all(part > 0 for part, _ in root.values()),
            "nonzero": (0, 0) not in root.values()}


def is_within_radius(found, root):
    return all(sum((a - b)**2 for a, b in zip(exact(found["root"][name]), x))
               <= F(found["radius"][name])**2 for name, x in root.items())


class Sparse(Case):
    def test_systems_past_the_limit_on_n(self):
        stored = self.tmp / "result.json"
        for text in ["x^48 = 2; y = 1; z = 2", "x*y^7 = 5; x*y^200 = 6", chain(60), cyclic(8),
                     "x^1000 = 2; y^999 = 3*x; z^500*y = 2; w = x + y"]:
            with self.subTest(text[:40]):
                result = self.json("solve", equations(text))
                self.assertLess(residual(text, result["root"]), 1e-11)
                self.assertGreater(result["shape"]["N"], 20000)
                self.assertLess(result["operations"]["per_step"], 3000 * result["terms"])
                stored.write_text(self.call("solve --json", equations(text)).stdout)
                self.call("certify", equations(text), "--point", stored)

    def test_a_step_of_a_chain_costs_in_proportion_to_its_length(self):
        short, long = (self.json("solve --max-steps 1", equations(chain(n)), status=1)
                       ["operations"]["per_step"] for n in (60, 600))
        self.assertLess(long, 12 * short)

    def test_a_dense_method_says_what_to_run(self):
        for flags in ("solve --algorithm dbp", "solve --tracker condition", "solve --bits 60",
                      "precision"):
            for part in ("N = 20833", "--algorithm auto"):
                self.refuses(part, flags, equations("x^48 = 2; y = 1; z = 2"))
        self.refuses("division by a variable", "solve --algorithm bp", equations(ANNUITY))
        self.refuses("--algorithm dbp", "solve --want real --algorithm dbp", equations(CIRCLE))
        self.refuses("total-degree", "solve --all --algorithm newton", equations(CIRCLE))
        self.refuses("3628800, past the limit 100000", "solve --all", equations(cyclic(10)))

    def test_a_baseline_holds_a_sparse_system(self):
        system, baseline = self.tmp / "chain.txt", self.tmp / "baseline.json"
        system.write_text(chain(30))
        self.call("regress", baseline, "--update --system", system)
        self.assertEqual(self.json("regress", baseline)["cases"][0]["status"], "solved")
        system.write_text(ANNUITY)
        self.refuses("quotient", "regress", baseline, "--update --system", system)

    def test_threads_and_lanes_change_nothing(self):
        for flags, text in (("", cyclic(8)), ("--all", cyclic(5)), ("--want real", cyclic(5)),
                            ("--algorithm newton --want positive", chain(5))):
            one, *others = (timeless(self.json("solve", flags, speed, equations(text)))
                            for speed in ("--threads 1 --lanes 1", "--threads 2", "--threads 7"))
            self.assertEqual(others, [one, one])

    def test_newtons_homotopy_goes_with_every_tracker_and_with_studies(self):
        for flags in ("", "--tracker condition", "--tracker paper --exactness proved",
                      "--arithmetic mpfr", "--arithmetic double-word", "--model plain"):
            result = self.json("solve --algorithm newton", flags, equations(CIRCLE))
            self.assertEqual(result["algorithm"], "newton")
            self.assertLess(residual(CIRCLE, result["root"]), 1e-14)
        study = self.json("cost --algorithm newton --tracker condition --degrees 2,3 --samples 20",
                          "--arithmetic double --certify")
        self.assertEqual(study["shapes"][0]["certified"], 20)

    def test_the_trace_has_every_step_and_its_mu_is_a_lower_bound(self):
        trace = self.tmp / "trace.csv"
        result = self.json("solve --algorithm newton --trace", trace, equations("x^2 = 1; y = x"))
        with trace.open() as file:
            rows = list(csv.DictReader(file))
        self.assertEqual(len(rows), result["steps"])
        self.assertEqual(int(rows[-1]["operations"]), result["operations"]["total"])
        self.assertTrue(0.2 < float(rows[-1]["mu"]) / result["certificate"]["mu"] <= 1)

    def test_no_try_starves_the_rest(self):
        # Every path fails, at the fourfold root of x, and a try on MPFR would be dear.
        text = "(x - 1.23456789)^4 = 0; (y + x + z)^12 = 3*x; z^100 = y"
        result = self.json("solve --max-steps 20000", equations(text), status=1)
        tries = result["rounds"]
        followed = sum(map(int, re.findall(r"Of (\d+) paths", result["reason"])))
        self.assertIn("tried again", result["reason"])
        self.assertGreater(followed, 0.8 * len(tries))
        self.assertLess(max(path["steps"] for path in tries), result["steps"] / 10)

    @needs_public_systems
    def test_the_sparse_public_systems(self):
        for name in ("i1", "sparse5", "pole43sys", "rabmo", "cyclic8", "gaukwa4"):
            with self.subTest(name):
                result = self.json("solve", PUBLIC / "phcpack" / name)
                self.assertTrue(result["certificate"]["proved"])


class Wanted(Case):
    def root(self, want, text):
        result = self.json("solve --want", want, equations(text))
        self.assertIs(result[want], True)
        self.assertEqual({im for _, im in result["root"].values()}, {"0"})
        return {name: float(part) for name, (part, _) in result["root"].items()}

    def test_a_root_that_one_can_use(self):
        self.assertAlmostEqual(self.root("positive", ANNUITY)["r"], 0.0771385, 7)
        c = self.root("positive", "3e6*m*a = c; m + c = 8; a + c = 350")["c"]
        self.assertTrue(7.9999 < c < 8)
        x = self.root("nonzero", "1.5*x^2 = 6*y; 12*y = 1.5*x^2 + 0.8*x*y + 1.1*x")["x"]
        self.assertIn(round(x, 4), (0.8238, 6.6762))
        self.assertAlmostEqual(self.root("positive", "x^48 = 2; y = 1; z = 2")["x"], 2**(1 / 48))
        self.assertGreater(min(self.root("positive", chain(60)).values()), 0)

    def test_when_there_is_none(self):
        result = self.json("solve --want real", equations("x^2 + 1e-40"), status=1)
        self.assertNotIn("root", result)
        self.assertRegex(result["reason"], "2 distinct roots, 0 of them real.*has no real root")
        result = self.json("solve --want positive", equations("x^2 = 2; y = x^2 - 2"), status=1)
        self.assertIn("neither proved nor refuted", result["reason"])
        self.assertFalse(result["complete"])

    def test_roots_that_may_be_real_are_counted_apart(self):
        system = equations("x*(x^2 - 2)*(x - I)")
        self.assertIn("4 distinct certified roots, 1 proved real and 2 perhaps real. The list is "
                      "complete", self.call("solve --all", system).stdout)
        self.assertEqual([r["real"] for r in self.json("solve --all", system)["roots"]],
                         [True, None, None, False])
        listed = self.json("solve --all --want real", system)
        self.assertEqual((len(listed["roots"]), listed["complete"]), (1, False))
        self.assertIn("1 of them proved real and 2 perhaps real", listed["notes"][-1])
        for want in ("real", "positive"):
            result = self.json("solve --want", want, equations("(x^2 - 2)*(x - I)"), status=1)
            self.assertIn("0 of them proved real and 2 perhaps real", result["reason"])
            self.assertNotIn("has no", result["reason"])
            self.assertFalse(result["complete"])
        # Both are proved not to be positive, whether they are real or not.
        result = self.json("solve --want positive", equations("(x^2 + 4*x + 2)*(x - I)"), status=1)
        self.assertRegex(result["reason"], "2 perhaps real.*has no positive root")

    def test_a_pole_is_no_root(self):
        for text in ("(x^2-1)/(x-1) = 2", "(x^2 - 2)/(x^4 - 4)", "x*y/(x + y) = 0; x = y"):
            result = self.json("solve", equations(text), status=1)
            self.assertRegex(result["reason"], r"Of (\d) paths, \1 ended at a pole")
        roots = self.json("solve --all", equations(ANNUITY))["roots"]
        self.assertEqual(len(roots), 4)
        self.assertLess(max(residual(ANNUITY, found["root"]) for found in roots), 1e-9)

    def test_all_roots(self):
        result = self.json("solve --all", equations(CIRCLE))
        self.assertEqual([(exact(r["root"]["x"]), r["real"]) for r in result["roots"]],
                         [((x, 0), True) for x in (-2, -1, 1, 2)])
        self.assertTrue(result["complete"])
        self.assertIn("complete", self.call("solve --all", equations(CIRCLE)).stdout)
        positive = self.json("solve --all --want positive", equations(CIRCLE))
        self.assertEqual((len(positive["roots"]), positive["complete"]), (2, True))
        listed = self.tmp / "listed.phc"
        result = self.json("solve --all --solutions", listed, equations(cyclic(5)))
        self.assertEqual((len(result["roots"]), sum(r["real"] for r in result["roots"])), (70, 10))
        self.assertFalse(result["complete"])
        self.assertEqual(len(self.json("certify", listed)["points"]), 70)

    def test_complete_only_where_it_is_proved(self):
        for text, count, complete in (("x*y = 1; x = 2", 1, True), ("(x - 1)^2*(x - 2)", 1, False),
                                      ("x*(x - y); x*(y - 1) + x^2", 1, False),
                                      ("x^2 + y^2 = z^2; x = 2*y", 2, True),
                                      ("x^4 - 2*x^2 + 1 - 1e-60", 4, True)):
            result = self.json("solve --all", equations(text))
            self.assertEqual((len(result["roots"]), result["complete"]), (count, complete), text)
        cut = self.json("solve --all --max-steps 1000", equations(cyclic(5)), status=1)
        self.assertEqual((cut["status"], cut["complete"]), ("step_budget", False))
        self.assertTrue(cut["roots"])

    def test_a_huge_root_behind_an_unwanted_one(self):
        for want, text, x, y in (("positive", "(x+2)*(x-100); y = x^10 + 1", 100, 10**20 + 1),
                                 ("positive", "(x+3)*(x-1000); y = x^15 + 1", 1000, 10**45 + 1),
                                 ("real", "(x^2+1)*(x-50); y = x^12 - 3", 50, 50**12 - 3),
                                 ("nonzero", "x*(x-300); y = x^9", 300, 300**9)):
            for seed in range(1, 11):
                with self.subTest(text, seed=seed):
                    result = self.json(f"solve --digits 50 --seed {seed} --want {want}",
                                       equations(text))
                    self.assertTrue(is_within_radius(result, {"x": (x, 0), "y": (y, 0)}))

    def test_a_guess_is_on_the_bill_and_its_point_is_certified(self):
        system, stored = equations("(x-100)*(x-200); y = x^20 + 1"), self.tmp / "result.json"
        result = self.json("solve --threads 1", system)
        self.assertTrue(result["rounds"][-1]["guess"])
        self.assertGreater(result["rounds"][-1]["operations"], 0)
        self.assertEqual(sum(r["operations"] for r in result["rounds"]),
                         result["operations"]["total"])
        self.assertEqual(timeless(self.json("solve --threads 3", system)), timeless(result))
        stored.write_text(dumps(result))
        self.call("certify", system, "--point", stored)

    def test_a_huge_root_whose_terms_cancel(self):
        result = self.json("solve --all", equations("(x+y+2)*(x+y-100); x - y = (x+y)^8 + 1"))
        self.assertEqual([exact(r["root"]["x"]) for r in result["roots"]],
                         [(F(s + s**8 + 1, 2), 0) for s in (-2, 100)])

    def test_roots_as_close_as_their_degree_allows(self):
        for text, count, real in (("x^20 - 2*(10000*x-1)^2", 20, 4),
                                  ("x^20 + 2*(10000*x-1)^2", 20, 0),
                                  ("y = x^5; y^4 = 2*(10000*x-1)^2", 20, 4)):
            result = self.json("solve --all", equations(text))
            self.assertEqual((len(result["roots"]), sum(r["real"] for r in result["roots"]),
                              result["complete"]), (count, real, True), text)

    def test_simple_roots_of_a_high_degree(self):
        for shift, degree in ((3, 101), (100, 101)):
            x = self.root("real", f"(x+{shift})^{degree} = 5")["x"]
            self.assertAlmostEqual(x, 5**(1 / degree) - shift, 12)
        x = complex(*map(float, self.json("solve", equations("(x+3)^101 = 5"))["root"]["x"]))
        self.assertAlmostEqual((x + 3)**101, 5, 10)

    def test_all_roots_where_the_terms_cancel(self):
        result = self.json("solve --all", equations("(x+200)^31 = 5"))
        self.assertTrue(result["complete"])
        roots = [complex(*map(float, found["root"]["x"])) + 200 for found in result["roots"]]
        turns = [round(31 * cmath.phase(root) / (2 * cmath.pi)) for root in roots]
        self.assertCountEqual(turns, range(-15, 16))
        self.assertLess(max(abs(root**31 - 5) for root in roots), 1e-10)

    def test_a_search_that_is_cut_short_calls_no_simple_root_singular(self):
        result = self.json("solve --all --max-steps 1000", equations("(x+200)^31 = 5"), status=1)
        self.assertIn("a singular point or a regular root that needs more bits", result["reason"])

    @needs_public_systems
    def test_all_of_the_oscillators(self):
        roots = self.json("solve --all", PUBLIC / "oscillators.txt")["roots"]
        self.assertEqual((len(roots), sum(root["real"] for root in roots)), (9, 3))

    def test_no_statement_on_planted_roots_is_false(self):
        rng = random.Random(24)
        for _ in range(25):
            text, roots = planted(rng)
            with self.subTest(text):
                result = self.json("solve --all --digits 70", equations(text))
                self.assertTrue(result["complete"])
                matches = [[root for root in roots if is_within_radius(found, root)]
                           for found in result["roots"]]
                self.assertCountEqual(matches, [[root] for root in roots])
                for found, (root,) in zip(result["roots"], matches):
                    self.assertIs(found["real"], truth_about(root)["real"])
                    for kind, truth in truth_about(root).items():
                        self.assertIn(found[kind], (truth, None))
                kind = rng.choice(["real", "positive", "nonzero"])
                good = [root for root in roots if truth_about(root)[kind]]
                one = self.json("solve --digits 70 --want", kind, equations(text),
                                status=0 if good else 1)
                self.assertTrue(not good or any(is_within_radius(one, root) for root in good))

    @needs_public_systems
    def test_all_of_katsura5(self):
        result = self.json("solve --all", PUBLIC / "phcpack" / "katsura5")
        real = sum(root["real"] for root in result["roots"])
        self.assertEqual((len(result["roots"]), real, result["complete"]), (32, 12, True))
