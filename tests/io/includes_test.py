"""What builds here, but not with a newer library."""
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
