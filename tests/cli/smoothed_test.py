"""cost --around and sample --around."""
import csv
import re
from fractions import Fraction
from json import loads
from math import comb, sqrt

from program import Case, equations, timeless


def coefficients(text):
    """Of a printed polynomial in x, by degree."""
    found = {}
    for real, sign, imaginary, rest in re.findall(
            r"\(\s*(\S+?) ?([+-]) ?([\d.]+(?:[eE][+-]?\d+)?)\*[iI]\)(\*x(?:\^\d+)?)?", text):
        degree = int(rest[3:] or 1) if rest else 0
        found[degree] = Fraction(real), Fraction(sign + imaginary)
    return found


class Smoothed(Case):
    def setUp(self):
        super().setUp()
        self.file = self.tmp / "cubic.txt"
        self.file.write_text("3*x^3 - 6*x + 2*i\n")

    def test_a_sample_is_the_unit_system_plus_sigma_times_a_random_one(self):
        noise = coefficients(self.call("sample --degrees 3 --seed 4 --index 2").stdout.replace(
            "x1", "x"))
        centre = {3: (3, 0), 2: (0, 0), 1: (-6, 0), 0: (0, 2)}
        norm = sqrt(sum((a * a + b * b) / comb(3, k) for k, (a, b) in centre.items()))
        self.assertEqual(norm, 5)
        for sigma in ("0.5", "1e-40"):
            sample = coefficients(self.call("sample --seed 4 --index 2 --sigma", sigma, "--around",
                                            self.file).stdout)
            exact = Fraction(float(sigma))
            for k, parts in centre.items():
                for part, w, found in zip(parts, noise[k], sample[k]):
                    self.assertLess(abs(found - Fraction(part, 5) - exact * w), exact / 10**79)

    def test_a_record_is_the_run_of_dbp_on_the_printed_sample(self):
        result = self.json("cost --sigma 0.1,1e-3 --samples 3 --certify --around", self.file,
                           "--out", self.tmp / "out")
        self.assertEqual([(s["sigma"], s["certified"]) for s in result["shapes"]],
                         [(0.1, 3), (0.001, 3)])
        records = map(loads, (self.tmp / "out" / "records.jsonl").read_text().splitlines())
        record, = (r for r in records if (r.get("sigma"), r.get("index")) == (0.001, 2))
        sample = self.call("sample --sigma 1e-3 --index 2 --around", self.file).stdout
        alone = self.json("solve - --algorithm dbp --tracker paper --arithmetic mpfr", input=sample)
        self.assertEqual((alone["steps"], alone["operations"]["total"]),
                         (record["steps"], record["operations"]))

    def test_shards_merge_and_other_settings_are_refused(self):
        study = ["cost --samples 4", equations("x^2")]
        out = ["--out", self.tmp / "out"]
        self.call(*study, "--sigma 0.1,0.01 --shard 0/2", *out)
        missing = self.json("report", out[1], status=1)["missing"]
        self.assertEqual([(m["sigma"], m["count"]) for m in missing], [(0.1, 2), (0.01, 2)])
        self.call(*study, "--sigma 0.1,0.01 --shard 1/2", *out)
        self.assertEqual(self.json("report", out[1])["shapes"],
                         timeless(self.json(*study, "--sigma 0.1 --sigma 1e-2"))["shapes"])
        rows = csv.DictReader(self.call("report --csv", out[1]).stdout.splitlines())
        self.assertEqual([row["sigma"] for row in rows], ["0.1", "0.01"])
        self.refuses("sigma [0.1,0.01], not [0.1]", *study, "--sigma 0.1", *out)
        self.refuses("other settings", "cost --degrees 2 --samples 4", *out)
        self.refuses("another system", "cost --sigma 0.1,0.01", equations("x^2 - 1"), *out)

    def test_what_holds_for_uniform_input_alone_is_not_claimed(self):
        for flags in ("--algorithm bp", "--algorithm dbp"):
            shape, = self.json("cost --model ideal --sigma 1 --samples 1 --max-steps 9", flags,
                               equations("x^20 - 1"))["shapes"]
            self.assertEqual((shape["predicted_steps"], shape["bound_applies"]), (None, False))

    def test_bad_requests(self):
        for command in ("cost", "sample"):
            self.refuses("needs --sigma", command, "--around", self.file)
            self.refuses("--around FILE", command, "--sigma 0.1")
            self.refuses("not both", command, "--degrees 2 --sigma 0.1 --around", self.file)
            self.refuses("absent", command, "--sigma 0.1 --around", self.tmp / "absent")
            for sigma in ("0", "-1", "nan", "1e-101", "1e400", "0.1,,1"):
                self.refuses("is not a number from", command, "--sigma=" + sigma, "--around",
                             self.file)
        self.refuses("one sigma", "sample --sigma 0.1,0.2 --around", self.file)
