"""solve, sample and certify."""
import csv
import shutil
import signal
import subprocess
import unittest
from json import loads

from program import DATA, Case, equations, exact, timeless, wait_for

DENSE = DATA / "reference" / "dense-2-2.txt"
PHASES = ["setup", "floor", "sibuya", "start_pair", "path", "evaluate", "newton", "condition"]


class Solve(Case):
    def test_the_bill_adds_up(self):
        result = self.json("solve", DENSE)
        self.assertEqual(result["shape"], {"degrees": [2, 2], "n": 2, "D": 2, "N": 12})
        self.assertEqual([result[key] for key in ("status", "algorithm", "model", "tracker")],
                         ["solved", "dbp", "bss", "paper"])
        bill = result["operations"]
        self.assertEqual(list(bill["by_phase"]), PHASES)
        self.assertEqual(list(bill["by_kind"]), ["add", "mul", "div", "sqrt", "compare"])
        self.assertEqual(sum(bill["by_phase"].values()), bill["total"])
        self.assertEqual(sum(bill["by_kind"].values()), bill["total"])
        self.assertEqual(sum(r["operations"] for r in result["rounds"]), bill["total"])
        self.assertEqual(sum(r["steps"] for r in result["rounds"]), result["steps"])
        self.assertIn(f"{bill['total']:,}", self.call("solve", DENSE).stdout)

    def test_a_sample_is_the_random_system(self):
        text = self.call("sample --degrees 1,2 --seed 7 --index 3").stdout
        self.assertEqual(timeless(self.json("solve -", input=text)),
                         timeless(self.json("solve --random 1,2 --seed 7 --index 3")))
        self.assertNotEqual(text, self.call("sample --degrees 1,2 --seed 7").stdout)

    def test_every_format_gives_one_result(self):
        results = [timeless(self.json("solve", DATA / "formats" / f"ellipse.{suffix}"))
                   for suffix in ("phc", "txt", "ms", "bertini")]
        self.assertEqual(results[1:], results[:1] * 3)

    def test_input_without_noise(self):
        done = self.call("solve", equations("x^2 - 2"))
        self.assertIn("no noise", done.stderr)
        self.assertIn("1.4142135623730950488", done.stdout)
        result = self.json("solve --algorithm dbp", equations("x^2 - 2"), status=1)
        self.assertEqual((result["status"], result["rounds"]), ("no_noise", []))

    def test_a_thousand_digits(self):
        re, im = exact(self.json("solve --digits 1000", equations("x^2 - 2"))["root"]["x"])
        self.assertLess(abs(re * re - 2) * 10**999, 1.5)
        self.assertEqual(im, 0)

    def test_the_trace_has_a_row_a_step(self):
        result = self.json("solve --random 2 --trace", self.tmp / "trace.csv")
        rows = list(csv.DictReader((self.tmp / "trace.csv").read_text().splitlines()))
        self.assertEqual(len(rows), result["steps"])
        self.assertEqual(int(rows[-1]["operations"]), result["operations"]["total"])
        self.assertEqual(int(rows[-1]["operations"]) - int(rows[-2]["operations"]),
                         result["operations"]["per_step"])

    def test_ctrl_c_gives_the_bill_so_far(self):
        trace = self.tmp / "trace.csv"
        process = self.start("solve --random 3,3,3 --arithmetic mpfr --json --trace", trace)
        wait_for(lambda: trace.exists() and trace.stat().st_size > 0)
        process.send_signal(signal.SIGINT)
        result = loads(process.stdout.read())
        self.assertEqual((process.wait(), result["status"]), (1, "interrupted"))
        self.assertGreater(result["operations"]["total"], 0)

    def test_budgets(self):
        self.assertEqual(self.json("solve --max-steps 5", DENSE, status=1)["steps"], 5)
        result = self.json("solve --random 5,5,5,5 --max-seconds 0.05", status=1)
        self.assertEqual(result["status"], "time_budget")

    def test_bad_usage_names_its_cause(self):
        for message, *arguments in [
                ("a command is needed", ""),
                ("--model: 'real' is not one of bss, ideal", "solve --random 2 --model real"),
                ("--bits", "solve --random 2 --bits 1"),
                ("--phase needs --bits", "solve --random 2 --phase floor"),
                ("--digits", "solve --random 2 --digits -3"),
                ("limit 20000", "solve --random 9,9,9,9,9,9,9"),
                ("absent.txt", "solve", self.tmp / "absent.txt"),
                ("/2*x", "solve -e 1/2x-1"),
                ("equation 2", "solve", equations("x + y - 1; x*y - y*x")),
                ("--frobnicate", "solve --random 2 --frobnicate")]:
            with self.subTest(message):
                self.refuses(message, *arguments)

    def test_the_input_is_never_overwritten(self):
        copy = shutil.copy(DENSE, self.tmp)
        for flag in ("--trace", "--solutions"):
            self.call("solve", [copy], flag, [copy], status=2)
        self.assertEqual((self.tmp / DENSE.name).read_bytes(), DENSE.read_bytes())


class Certify(Case):
    def test_a_stored_result_holds_for_its_own_system_only(self):
        stored = self.tmp / "result.json"
        stored.write_text(self.call("solve --json", DENSE).stdout)
        point, = self.json("certify", DENSE, "--point", stored)["points"]
        self.assertEqual(point["bound"], loads(stored.read_text())["certificate"]["bound"])
        point, = self.json("certify --random 2,2 --point", stored, status=1)["points"]
        self.assertFalse(point["proved"])
        self.refuses("coordinates", "certify --random 2 --point", stored)
        stored.write_text(stored.read_text().replace('"given"', '"taken"'))
        self.refuses('"taken": the file is damaged', "certify", DENSE, "--point", stored)

    def test_a_result_of_format_1_still_opens(self):
        point, = self.json("certify", DENSE, "--point", DATA / "format-1" / "result.json")["points"]
        self.assertTrue(point["proved"])

    def test_our_own_solution_list(self):
        self.call("solve", DENSE, "--solutions", self.tmp / "list")
        self.assertTrue(self.json("certify", self.tmp / "list")["points"][0]["proved"])

    @unittest.skipUnless(shutil.which("phc"), "phc is not installed")
    def test_phcpack_confirms_a_root(self):
        self.call("solve", equations("x^2 + e^2 - 5; x*e - 1/3"), "--solutions", self.tmp / "list")
        subprocess.run(["phc", "-b", "-v", "list", "report"], cwd=self.tmp, check=True, timeout=60,
                       stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
        report = (self.tmp / "report").read_text()
        self.assertIn("success", report)
        self.assertRegex(report, r"Number of regular solutions +: 1\.")
