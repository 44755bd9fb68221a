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
