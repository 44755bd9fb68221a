"""What users have stored with a release still opens, and their baselines still pass."""
import shutil
from json import dumps, loads

from program import DATA, Case, equations, timeless

STORED = DATA / "release-2cb0204"
LATER = DATA / "release-60d98e4"
LATEST = DATA / "release-15b0f9f"
STUDIES = {
    "cost": "cost --degrees 2 --degrees 1,2 --samples 6 --certify --algorithm total "
            "--tracker adaptive",
    "cost-proved": "cost --degrees 2 --samples 6 --exactness proved --tracker condition "
                   "--schedule 24,32",
    "audit": "audit --degrees 2 --samples 3",
    "precision": "precision --degrees 2 --samples 4 --bits 16,24 --find --schedule widest "
                 "--tracker condition"}


def check_records(case, release, studies):
    for name, study in studies.items():
        with case.subTest(name):
            folder = shutil.copytree(release / name, case.tmp / name)
            stored = timeless(case.json(study, "--out", folder))
            case.assertEqual((folder / "records.jsonl").read_bytes(),
                             (release / name / "records.jsonl").read_bytes())
            case.assertEqual(stored, timeless(case.json(study)))


class Release(Case):
    def test_baselines_of_named_methods_keep_every_count(self):
        for name in ("total", "good", "bp", "proved", "stable"):
            with self.subTest(name):
                cases = self.json("regress", STORED / f"baseline-{name}.json")["cases"]
                self.assertEqual([c["name"] for c in cases if "note" in c], [])

    def test_baselines_of_the_search_pass_and_the_first_try_keeps_its_counts(self):
        for name in ("auto", "double", "mpfr"):
            with self.subTest(name):
                cases = self.json("regress", STORED / f"baseline-{name}.json")["cases"]
                easy, = (c for c in cases if c["name"] == "system easy.txt")
                self.assertNotIn("note", easy)

    def test_a_case_of_an_older_search_is_held_to_its_status_until_it_is_updated(self):
        file = shutil.copy(STORED / "baseline-steered.json", self.tmp / "old.json")
        self.assertIn("only the status is compared", self.call("regress", file).stdout)
        self.call("regress --update", file)
        self.assertNotIn("only the status", self.call("regress", file).stdout)
        baseline = loads(file.read_text())
        baseline["cases"][0]["steps"] += 1
        file.write_text(dumps(baseline))
        self.assertIn("steps moved", self.call("regress", file, status=1).stdout)

    def test_records_resume_and_say_what_a_new_study_says(self):
        check_records(self, STORED, STUDIES)

    def test_a_stored_result_is_certified(self):
        self.call("certify", equations("x*y = 60000; x + y = 500"), "--point",
                  STORED / "result.json")


class Release60d98e4(Case):
    def test_baselines_pass_and_those_of_named_methods_keep_every_count(self):
        self.call("regress", LATER / "baseline-auto.json")
        for name in ("total", "newton", "plain", "proved"):
            with self.subTest(name):
                cases = self.json("regress", LATER / f"baseline-{name}.json")["cases"]
                self.assertEqual([c["name"] for c in cases if "note" in c], [])

    def test_records_resume_and_say_what_a_new_study_says(self):
        studies = {"cost": ["cost --degrees 2 --degrees 1,2 --samples 6 --certify"],
                   "cost-smoothed": ["cost --sigma 0.01 --samples 4 --tracker condition --around",
                                     LATER / "easy.txt"],
                   "audit": [STUDIES["audit"]], "precision": [STUDIES["precision"]]}
        for name, study in studies.items():
            with self.subTest(name):
                folder = shutil.copytree(LATER / name, self.tmp / name)
                stored = timeless(self.json(*study, "--out", folder))
                self.assertEqual((folder / "records.jsonl").read_bytes(),
                                 (LATER / name / "records.jsonl").read_bytes())
                self.assertEqual(stored, timeless(self.json(*study)))

    def test_a_stored_result_is_certified(self):
        self.call("certify", equations("x*y = 60000; x + y = 500"), "--point",
                  LATER / "result.json")


class Release15b0f9f(Case):
    def test_baselines_keep_every_count(self):
        for name in ("auto", "total", "newton", "plain", "proved"):
            with self.subTest(name):
                cases = self.json("regress", LATEST / f"baseline-{name}.json")["cases"]
                self.assertEqual([c["name"] for c in cases if "note" in c], [])

    def test_records_resume_and_say_what_a_new_study_says(self):
        studies = {"cost": "cost --degrees 2 --degrees 1,2 --samples 6 --certify --max-steps 400",
                   "audit": STUDIES["audit"], "precision": STUDIES["precision"]}
        check_records(self, LATEST, studies)

    def test_a_stored_result_and_its_solution_list_are_certified(self):
        self.call("certify", equations("x*y = 60000; x + y = 500"), "--point",
                  LATEST / "result.json")
        self.call("certify", LATEST / "solutions.phc")
