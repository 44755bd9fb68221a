"""What a study's report says, and does not say, of its samples."""
import csv
import shutil
from json import loads

from program import DATA, Case

STUDIES = {"cost": "cost --degrees 2", "audit": "audit --degrees 2",
           "precision": "precision --degrees 2 --bits 30"}
RELEASED_COLUMNS = {
    "cost": "degrees,n,D,N,samples,cut_off,mean_rounds,mean_steps,steps_bound,per_step,"
            "mean_operations,c,c_interval_low,c_interval_high,",
    "audit": "id,place,statement,model,degrees,samples,measured,interval_low,interval_high,bound,"
             "slack,verdict,replay,",
    "precision": "degrees,N,bits,digits,samples,certified,same_root,same_steps,causes,"
                 "significant_digits,success_percent,least_bits,interval_low,interval_high,"}


class Parts(Case):
    def check(self, kind, part, *arguments, status=0):
        table = self.call(*arguments, "--csv", status=status).stdout
        self.assertTrue(table.startswith(RELEASED_COLUMNS[kind]))
        self.assertEqual({row["part"] for row in csv.DictReader(table.splitlines())}, {part})
        lines = self.call(*arguments, status=status).stdout.splitlines()
        for line in (lines[0], lines[-1]):
            self.assertEqual(line.startswith("PARTIAL") and part in line, part != "whole")

    def test_no_part_of_a_study_passes_for_the_whole(self):
        for kind, study in STUDIES.items():
            with self.subTest(kind):
                run = [study, "--samples 4 --out", self.tmp / kind]
                self.check(kind, "shard 1/2", *run, "--shard 1/2")
                self.check(kind, "incomplete: 2 samples are missing", "report", self.tmp / kind,
                           status=1)
                self.check(kind, "whole", *run)


class Reports(Case):
    def test_strict_fails_an_audit_that_is_inconclusive(self):
        study = ["audit --degrees 2 --samples 3 --out", self.tmp]
        self.call(*study)
        self.assertIn("dbp.rounds is inconclusive on 2: a mean needs 115 samples",
                      self.call(*study, "--strict", status=1).stdout)

    def test_the_closed_form_and_the_bound_are_printed_only_where_they_hold(self):
        study = "cost --degrees 2 --degrees 1,2,2 --samples 2 --max-steps 9"
        for flags, words in (("", []), ("--model ideal", ["bound/steps"]),
                             ("--model ideal --algorithm bp", ["predicted", " 897 "])):
            text = self.call(study, flags).stdout
            self.assertEqual([x for x in ("bound/steps", "predicted", " 897 ") if x in text], words)

    def test_proved_bills_are_counted_and_the_others_named(self):
        study = ["cost --degrees 1 --samples 4 --exactness proved --out", self.tmp]
        shape = self.json(*study)["shapes"][0]
        self.assertEqual((shape["proved"], shape["not_proved"]), (4, []))
        # As the first release wrote them, with no key "proved".
        file = self.tmp / "records.jsonl"
        file.write_text("".join(
            line.replace("finished", "not_proved" if loads(line).get("index") == 2 else "finished")
            for line in file.read_text().replace(',"proved":true', "").splitlines(keepends=True)))
        self.assertIn("3 of 4 bills are proved. Not proved: index 2\n", self.call(*study).stdout)
        self.assertNotIn("proved", self.json("cost --degrees 1 --samples 1")["shapes"][0])


class Records(Case):
    def test_the_schedule_is_a_setting(self):
        study = "cost --degrees 2 --samples 3"
        self.call(study, "--schedule 24,32 --out", self.tmp / "listed")
        self.call(study, "--out", self.tmp / "paper")
        self.assertEqual(self.json("report", self.tmp / "listed")["settings"]["schedule"], "24,32")
        self.refuses('schedule "24,32", not "paper"', study, "--out", self.tmp / "listed")
        self.refuses('schedule "paper", not "9"', study, "--schedule 9 --out", self.tmp / "paper")
        self.refuses("--bits", "precision --schedule widest --input-digits 3")

    def test_released_records_resume_and_count_for_what_they_hold(self):
        results = {}
        for kind, flags in (("cost", "--degrees 2 --degrees 1,2"), ("audit", "--degrees 1,2"),
                            ("precision", "--degrees 2 --bits 8,32 --input-digits 2,20 --find")):
            folder = shutil.copytree(DATA / "format-1" / kind, self.tmp / kind)
            self.assertIsNone(self.json("report", folder)["shapes"][0]["log2_q_star"]["50"])
            results[kind] = self.json(kind, flags, "--samples 5 --out", folder)
            self.assertGreater(results[kind]["shapes"][0]["log2_q_star"]["50"], 10)
        tried = {claim["id"]: claim.get("samples") for claim in results["audit"]["claims"]}
        self.assertEqual((tried["hc.step_law"], tried["bss.step_law"]), (5, 3))
