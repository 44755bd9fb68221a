"""How scripts/findings runs its studies, and puts their tables into the pages."""
import re
import tempfile
import unittest
from pathlib import Path

from support import program
from publish.markdown import filled, table
from publish.runner import Runner
from smale17_plot.errors import Failure

PAGE = "Before\n<!-- table: a -->\nold\n<!-- end of table -->\nAfter\n"


class Publish(unittest.TestCase):
    def test_a_table_replaces_its_place_and_nothing_else(self) -> None:
        new = filled(PAGE, {"a": table(["<x", "y"], [["|T|", "1"]])})
        self.assertEqual(new, PAGE.replace("old\n", "\n| x | y |\n|---|--:|\n| \\|T\\| | 1 |\n\n"))
        self.assertEqual(filled(new, {"a": "old\n"}), filled(PAGE, {"a": "old\n"}))
        with self.assertRaises(Failure):
            filled(PAGE, {"a": "", "b": ""})

    def test_the_readme_repeats_the_published_figures(self) -> None:
        root = Path(__file__).resolve().parents[2]
        findings = (root / "README.md").read_text("utf-8").split("## Findings")[1].split("\n## ")[0]
        items = [" ".join(item.split()) for item in re.findall(r"(?m)^- .*(?:\n  .*)*", findings)]
        self.assertEqual(len(items), 5)
        for item in items:
            page = (root / re.findall(r"docs/findings/\w+\.md", item)[0]).read_text("utf-8")
            figures = re.findall(r"\d[\d,.–]*\d(?: ± \d+)?", item)
            self.assertTrue(figures, item)
            for figure in figures:
                self.assertIn(figure, page)

    def test_a_study_that_stopped_is_not_published_and_resumes(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            run = Runner(program(), Path(folder), 1)
            with self.assertRaisesRegex(Failure, "has not ended"):
                run.study("a", "cost --max-seconds 1e-9", ["2"], 20, quiet=True)
            self.assertEqual(run.study("a", "cost", ["2"], 20, quiet=True)["shapes"][0]["samples"],
                             20)
