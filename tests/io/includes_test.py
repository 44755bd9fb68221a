"""What builds here, but not with a newer library or not by the architecture's order."""
import re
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

    def test_the_layers_of_the_machine_and_the_independence_of_verify(self):
        def texts(folder):
            files = list((ROOT / folder).rglob("*.[ch]pp"))
            self.assertTrue(files)
            return [(file, file.read_text(encoding="utf-8")) for file in files]

        order = ["core", "arithmetic", "machine", "instruments"]
        for k, folder in enumerate(order):
            for file, text in texts(f"bss/{folder}"):
                allowed = tuple(f"bss/{below}/" for below in order[:k + 1])
                included = re.findall(r'#include "(.*)"', text)
                self.assertEqual([x for x in included if not x.startswith(allowed)], [], file)
        for file, text in texts("solver/verify"):
            self.assertNotIn('"solver/algorithm/', text, file)
        for file, text in texts("python/core"):
            self.assertNotRegex(text, r"bss::detail|namespace bss\b|\bmp(fr|c)_\w+\(", file)

    def test_each_folder_includes_only_those_before_it(self):
        order = ["algebra", "algorithm", "verify", "io", "run/model", "run/backends", "run/drivers",
                 "run/search", "study", "cli"]
        for k, folder in enumerate(order):
            for file in (ROOT / "solver" / folder).rglob("*.[ch]pp"):
                text = file.read_text(encoding="utf-8")
                self.assertEqual([x for x in order[k + 1:] if f'"solver/{x}/' in text], [], file)
