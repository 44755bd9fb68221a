"""Systems as users bring them: sparse, exact, badly scaled, or with no regular root."""
import re
from decimal import Decimal, localcontext
from fractions import Fraction as F

from program import PUBLIC, Case, equations, exact, needs_public_systems

TEN = F(10)


def listed_solutions(path):
    text = path.read_text(encoding="latin-1").split("THE SOLUTIONS")[-1]
    blocks = re.findall(r"the solution for t(.*?)==", text, re.S)
    return [{name: complex(float(re_), float(im))
             for name, re_, im in re.findall(r"^ *(\w+) +: +(\S+) +(\S+) *$", block, re.M)}
            for block in blocks]


class Small(Case):
    def finds(self, text, *answers, digits=20):
        """The root is one of `answers`, each coordinate to all its digits."""
        with self.subTest(text):
            root = self.json("solve --digits", digits, equations(text))["root"]

            def agrees(found, wanted):
                wanted = wanted if isinstance(wanted, tuple) else (wanted, 0)
                return all(abs(a - b) <= abs(b) * TEN**(1 - digits)
                           for a, b in zip(exact(found), wanted))

            self.assertTrue(any(all(map(agrees, root.values(), x)) for x in answers), root)

    def stops(self, text, *phrases):
        with self.subTest(text):
            result = self.json("solve", equations(text), status=1)
            self.assertEqual(result["status"], "no_root_found")
            self.assertNotIn("certificate", result)
            for phrase in phrases:
                self.assertRegex(result["reason"], phrase)

    def test_arithmetic_in_the_input(self):
        self.finds("x - 2^3", [8])
        self.finds("x + 2**2*3 - (1 - 4)^2", [-3])
        self.finds("5*x - 6 - 2*x", [2])
        self.finds("x^2 + 3*x - x*x - 12", [4])
        self.finds("y/4 - 1; x - y", [4, 4])
        self.finds("(x + 1)/3/2 = 1", [5])

    def test_names_and_numerals(self):
        self.finds("a + e - 1; a - e", [F(1, 2), F(1, 2)])
        self.finds("E - 1E1; e1 - 2*E", [10, 20])
        self.finds("010*x - 0.0625", [F(1, 160)])
        self.finds("09*x - 00.90", [F(1, 10)])

    def test_all_digits_are_right(self):
        self.finds("x - 2 - 1e-30*i", [(2, TEN**-30)], digits=40)
        self.finds("x - 1e-35 + 7*i", [(TEN**-35, -7)], digits=40)
        self.finds("7*x - 1", [F(1, 7)], digits=200)
        self.finds("13*x + 1e50", [-TEN**50 / 13], digits=300)

    def test_zero_coordinates(self):
        self.finds("3*x + y; x - y", [0, 0])
        self.finds("x*y - x; y - 2", [0, 2])

    def test_nearly_double_roots(self):
        self.finds("(x-1)^2 - 1e-40", [1 + TEN**-20], [1 - TEN**-20], digits=40)
        self.finds("(x-3)^2 + 1e-100", [(3, TEN**-50)], [(3, -TEN**-50)], digits=60)
        self.finds("x - y; (x + y)^2 - 4e-30", [TEN**-15] * 2, [-TEN**-15] * 2)

    def test_huge_and_tiny_roots(self):
        self.finds("x*y - 1; x - 1e24*y", [TEN**12, TEN**-12], [-TEN**12, -TEN**-12])
        self.finds("1e-200*x^2 + 1e200*x + 1e-200", [-TEN**400], [-TEN**-400])
        self.finds("x - 1e500", [TEN**500])
        self.finds("x + y - 1; x + (1 + 1e-30)*y - 2", [1 - TEN**30, TEN**30], digits=40)

    def test_a_sparse_equation_of_high_degree(self):
        re_, im = exact(self.json("solve", equations("x^20 - 2"))["root"]["x"])
        with localcontext() as context:
            context.prec = 30
            self.assertLess(abs(re_**2 + im**2 - F(Decimal(2) ** Decimal("0.1"))), 1e-18)

    def test_a_homogeneous_system_keeps_its_root_at_infinity(self):
        result = self.json("solve", equations("x + y - z; x + y - 2*z"))
        x, y, z = map(exact, result["root"].values())
        self.assertEqual((x[0] + y[0], z), (0, (0, 0)))

    def test_singular_roots(self):
        self.stops("9*x^2 - 6*x + 1", r"0 went to infinity", r"near x = 0\.3333")
        self.stops("(x + 2)^3", r"near x = -2")
        self.stops("x^2 + y^2 - 2; x + y - 2", r"near x = 1, y = 1")

    def test_roots_at_infinity(self):
        all_paths = r"Of (\d+) paths, \1 went to infinity"
        self.stops("x + y - 1; x + y - 2", all_paths)
        self.stops("x*y - 1; x", all_paths)


@needs_public_systems
class Public(Case):
    def test_each_ordinary_system_is_certified(self):
        names = """cyclic3 katsura5 lorentz mickey noon3 rediff3 sendra wright camera1s chandra4
                   chemequ conform1 cyclic5 eco5 extcyc5 gaukwa2 trinks""".split()
        for name in [f"phcpack/{name}" for name in names] + [
                "msolve/cyclic5-qq.ms", "msolve/reals-dim0-chgvar.ms", "bertini/projective.input"]:
            with self.subTest(name):
                self.assertLessEqual(self.json("solve", PUBLIC / name)["certificate"]["bound"], 1/3)

    def test_the_root_of_katsura5_is_in_its_list(self):
        path = PUBLIC / "phcpack" / "katsura5"
        found = self.json("solve", path)["root"]
        root = {name: complex(*map(float, x)) for name, x in found.items()}
        gaps = [max(abs(root[name] - listed[name]) for name in root)
                for listed in listed_solutions(path)]
        self.assertEqual(sum(gap < 1e-12 for gap in gaps), 1)

    def test_the_whole_list_of_katsura5_is_certified(self):
        points = self.json("certify", PUBLIC / "phcpack" / "katsura5")["points"]
        self.assertEqual([point["proved"] for point in points], [True] * 32)

    def test_a_double_root_is_passed_over(self):
        root = self.json("solve", PUBLIC / "bertini" / "subfunctions.input")["root"]
        self.assertEqual([abs(exact(x)[0]) for x in root.values()], [3, 4])

    def test_no_regular_root_gives_no_certificate(self):
        for name in ("in2_dos_noeol.ms", "quadratic-nonradical-qq.ms"):
            result = self.json("solve", PUBLIC / "msolve" / name, status=1)
            self.assertNotIn("certificate", result)
            self.assertIn("singular point", result["reason"])
