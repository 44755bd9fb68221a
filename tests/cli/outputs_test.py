"""No flag overwrites a file that it did not write."""
from json import dumps, loads

from program import DATA, Case

STORED = DATA / "release-15b0f9f"
BASELINE = STORED / "baseline-newton.json"
# Each command line, which the output's name ends, and a file that the release wrote with it.
WRITERS = [(["solve -e x-1 --algorithm newton --trace"], STORED / "trace.csv"),
           (["solve -e x-1 --algorithm newton --solutions"], STORED / "solutions.phc"),
           (["regress", BASELINE, "--junit"], STORED / "junit.xml"),
           (["regress --degrees 1 --samples 2 --update"], BASELINE)]


class Outputs(Case):
    def setUp(self):
        super().setUp()
        self.file = self.tmp / "output"

    def test_a_file_of_another_kind_is_refused_and_stays(self):
        files = [own for _, own in WRITERS] + [
            STORED / "result.json", STORED / "cost" / "records.jsonl",
            DATA / "formats" / "ellipse.txt", DATA / "formats" / "listed.phc"]
        contents = [file.read_bytes() for file in files] + [
            self.call("regress --json", BASELINE).stdout.encode(), b"\0\1\2",
            b'<?xml version="1.0" encoding="UTF-8"?>\n<testsuite name="pytest"/>\n']
        for command, own in WRITERS + [(["regress --update"], BASELINE)]:
            for content in set(contents) - {own.read_bytes()}:
                with self.subTest(command, content=content[:40]):
                    self.file.write_bytes(content)
                    self.refuses("Choose another name", *command, self.file)
                    self.assertEqual(self.file.read_bytes(), content)

    def test_an_empty_file_or_one_of_its_own_kind_is_replaced(self):
        for command, own in WRITERS:
            self.file.unlink(missing_ok=True)
            self.call(*command, self.file)
            written = self.file.read_bytes()
            from_windows = b"\xef\xbb\xbf" + written.replace(b"\n", b"\r\n")
            for content in (b"", own.read_bytes(), from_windows):
                with self.subTest(command, content=content[:40]):
                    self.file.write_bytes(content)
                    self.call(*command, self.file)
                    self.assertEqual(self.file.read_bytes(), written)

    def test_a_baseline_with_sorted_keys_is_updated(self):
        self.file.write_text(dumps(loads(BASELINE.read_text()), sort_keys=True))
        self.assertEqual(len(self.json("regress --update", self.file)["cases"]), 2)

    def test_a_pipe_and_a_device_are_written(self):
        marks = ("round,t,mu", "THE SOLUTIONS", "<testsuite", '"cases"')
        for (command, _), mark in zip(WRITERS, marks):
            self.assertIn(mark, self.call(*command, "/dev/stdout").stdout)
        self.call("solve -e x-1 --trace /dev/null --solutions /dev/null")

    def test_two_outputs_need_two_files(self):
        for command in ("solve -e x-1 --trace output --solutions ./output",
                        "regress output --update --junit ./output"):
            self.refuses("two outputs", command, cwd=self.tmp)
            self.assertFalse(self.file.exists())

    def test_a_study_keeps_what_only_has_the_name_of_its_records(self):
        file = self.tmp / "records.jsonl"
        for text in ("{x^2 - 1, y - x}", "x^2 - 1\n", '{"format": 1}'):
            file.write_text(text)
            self.refuses("records.jsonl:1:", "cost --degrees 1 --samples 2 --out", self.tmp)
            self.assertEqual(file.read_text(), text)
