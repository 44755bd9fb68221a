"""regress, against the committed baseline."""
from json import dumps, loads
from xml.etree import ElementTree

from program import DATA, Case

BASELINE = DATA / "baseline.json"


class Regress(Case):
    def edited(self, edit):
        baseline = loads(BASELINE.read_text())
        edit(baseline["cases"])
        (self.tmp / "edited.json").write_text(dumps(baseline))
        return self.tmp / "edited.json"

    def test_update_writes_the_committed_baseline(self):
        self.call("regress --update", self.tmp / "new.json")
        self.assertEqual((self.tmp / "new.json").read_text(), BASELINE.read_text())

    def test_a_moved_count_is_named_unless_it_is_tolerated(self):
        def lower(cases):
            cases[5]["by_phase"]["newton"] = cases[5]["by_phase"]["newton"] * 99 // 100
        file = self.edited(lower)
        result = self.json("regress", file, status=1)
        moved = [(case["name"], change["count"])
                 for case in result["cases"] for change in case["moved"]]
        self.assertEqual(moved, [("2,2 dbp bss paper mpfr", "phase newton")])
        self.call("regress --tolerance 2%", file)

    def test_junit_keeps_names_as_text(self):
        name = '<b> & "c"'
        file = self.edited(lambda cases: cases.append({**cases[0], "name": name}))
        self.call("regress", file, "--junit", self.tmp / "junit.xml", status=1)
        suite = ElementTree.parse(self.tmp / "junit.xml").getroot()
        self.assertEqual([case.get("name") for case in suite if len(case)], [name])
        self.assertEqual(int(suite.get("tests")), len(suite))

    def test_a_baseline_of_format_1_still_opens(self):
        result = self.json("regress --tolerance 50%", DATA / "format-1" / "baseline.json")
        self.assertEqual(result["failed"], 0)

    def test_what_is_no_baseline_is_refused(self):
        self.refuses("no baseline", "regress", DATA / "format-1" / "result.json")
        self.refuses("absent.json", "regress", self.tmp / "absent.json")


class OwnCases(Case):
    def setUp(self):
        super().setUp()
        self.file = self.tmp / "own.json"

    def edit(self, change):
        baseline = loads(self.file.read_text())
        change(baseline["cases"])
        self.file.write_text(dumps(baseline))

    def failures(self, *flags):
        return [failure for case in self.json("regress", self.file, *flags, status=1)["cases"]
                for failure in case["failures"]]

    def test_the_baseline_holds_all_that_its_cases_need(self):
        system = self.tmp / "a <b> & é.txt"
        system.write_text("x^2 + y^2 = 5\nx*y = 2\n")
        choices = "--seed 5 --model ideal --tracker condition"
        self.call("regress --update", self.file, "--degrees 1,2 --samples 6 --system", system,
                  choices)
        shape, solved = loads(self.file.read_text())["cases"]
        cost = self.json("cost --degrees 1,2 --samples 6", choices)["shapes"][0]
        self.assertAlmostEqual(shape["steps"], 6 * cost["mean_steps"])
        self.assertAlmostEqual(sum(shape["by_phase"].values()), 6 * cost["mean_operations"], 3)
        self.assertEqual(solved["steps"], self.json("solve", system, choices)["steps"])

        system.unlink()
        self.call("regress --threads 1", self.file, "--junit", self.tmp / "junit.xml")
        self.assertEqual([case.get("name") for case in
                          ElementTree.parse(self.tmp / "junit.xml").getroot()],
                         ["degrees 1,2", f"system {system}"])
        written = self.file.read_text()
        self.edit(lambda cases: cases[1].update(steps=solved["steps"] + 1))
        self.assertIn("steps moved", self.failures()[0])
        self.call("regress --update", self.file)
        self.assertEqual(self.file.read_text(), written)

    def test_a_lost_certificate_fails_whatever_the_tolerance(self):
        self.call("regress --update", self.file,
                  "--degrees 2 --samples 20 --schedule widest --bits 17")
        certified = loads(self.file.read_text())["cases"][0]["certified"]
        self.assertIn(certified, range(1, 20))
        self.call("regress", self.file)
        self.edit(lambda cases: cases[0].update(certified=certified + 1))
        self.assertIn("are certified", self.failures("--tolerance 50%")[0])

    def test_the_bound_on_the_mean_is_used_only_where_the_theorem_has_it(self):
        cases = self.json("regress --update", self.file, "--degrees 2 --degrees 1,2,2 --samples 4",
                          "--model ideal --arithmetic double")["cases"]
        self.assertIsNone(cases[0]["steps_bound"])
        self.assertAlmostEqual(cases[1]["steps_bound"], 2 ** 17 * 3 * 2 ** 1.5 * 24)

    def test_an_unknown_status_is_damage(self):
        self.file.write_text((DATA / "release-15b0f9f" / "baseline-newton.json").read_text())
        self.edit(lambda cases: cases[0].update(status="salved"))
        self.refuses('damaged record (unknown word "salved")', "regress", self.file)

    def test_flags_that_would_do_nothing_or_lose_cases_are_refused(self):
        self.refuses("--update", "regress", BASELINE, "--degrees 2")
        self.refuses("--degrees or --system", "regress --update", self.file, "--seed 2")
        self.refuses("twice", "regress --update", self.file, "--degrees 2 --degrees 2")
        self.refuses("--bits", "regress --update", self.file, "--degrees 2 --schedule widest")
        self.refuses("absent", "regress --update", self.file, "--system", self.tmp / "absent")
        self.assertFalse(self.file.exists())
        self.call("regress --update", self.file, "--degrees 1 --samples 2")
        self.refuses("it is the input", "regress --update", self.file, "--system", self.file)
        self.edit(lambda cases: cases[0]["choices"].update(model="real"))
        damaged = self.file.read_text()
        for flags in ("", "--update"):
            self.refuses('case "degrees 1": unknown setting "real"', "regress", self.file, flags)
        self.assertEqual(self.file.read_text(), damaged)
