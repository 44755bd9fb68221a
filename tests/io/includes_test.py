"""What builds here, but not with a newer library or not by the architecture's order."""
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


class Includes(unittest.TestCase):
    def test_join_comes_with_the_header_that_fmt_11_needs(self):
        texts = {file: file.read_text(encoding="utf-8")
                 for folder in ("bss", "solver", "tests", "python", "scripts", "docs")
                 for file in (ROOT / folder).rglob("*.[ch]pp")}
        users = [file for file, text in texts.items() if "fmt::join(" in text]
        self.assertTrue(users)
        self.assertEqual([file for file in users if "<fmt/ranges.h>" not in texts[file]], [])

    def test_each_folder_includes_only_those_before_it(self):
        order = ["algebra", "algorithm", "verify", "io", "run/model", "run/backends", "run/drivers",
                 "run/search", "study", "cli"]
        for k, folder in enumerate(order):
            for file in (ROOT / "solver" / folder).rglob("*.[ch]pp"):
                text = file.read_text(encoding="utf-8")
                self.assertEqual([x for x in order[k + 1:] if f'"solver/{x}/' in text], [], file)
