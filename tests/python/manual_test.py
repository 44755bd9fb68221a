"""The README, the tutorial and the page on variants run as printed, and the pages' links hold."""
import contextlib
import doctest
import io
import os
import re
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import smale17

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
PROGRAMS = {"smale17": os.environ["SMALE17"], "scripts/run": os.environ["SMALE17"],
            "python": sys.executable}


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Manual(unittest.TestCase):
    def console(self, text):
        # pip would register the plugin. Here the package is only on the path.
        environment = {**os.environ, "PYTEST_PLUGINS": "pytest_smale17",
                       "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
                       "PYTHONPATH": str(Path(smale17.__file__).parents[1])}
        for session in text.split("$ ")[1:]:
            command, expected = session.split("\n", 1)
            program, *arguments = shlex.split(command)
            done = subprocess.run([PROGRAMS[program], *arguments], capture_output=True, text=True,
                                  env=environment, timeout=600)
            self.assertEqual(done.returncode, 0, command + done.stdout + done.stderr)
            self.assertTrue(doctest.OutputChecker().check_output(
                expected.replace("...\n", "..."), done.stdout, doctest.ELLIPSIS), done.stdout)

    def pycon(self, text, names):
        test = doctest.DocTestParser().get_doctest(text, names, "block", None, 0)
        report = io.StringIO()
        result = doctest.DocTestRunner(verbose=False).run(test, out=report.write, clear_globs=False)
        self.assertEqual(result.failed, 0, report.getvalue())
        names.update(test.globs)

    def follow(self, page):
        """Blocks in `sh` build and install, which the checks of the wheel and the package cover."""
        names, ran = {}, 0
        with tempfile.TemporaryDirectory() as folder:
            self.addCleanup(os.chdir, os.getcwd())
            os.chdir(folder)
            sys.path.insert(0, folder)
            for language, text in BLOCK.findall((ROOT / page).read_text()):
                ran += language in ("console", "pycon", "python")
                if language == "console":
                    self.console(text)
                elif language == "pycon":
                    self.pycon(text, names)
                elif file := re.match(r"# (\w+\.py)\n", text):
                    Path(file[1]).write_text(text)
                elif language == "python":
                    with contextlib.redirect_stdout(io.StringIO()):
                        exec(text, names)
        self.assertGreater(ran, 1)

    def test_the_readme(self):
        self.follow("README.md")

    def test_the_tutorial(self):
        self.follow("docs/tutorial.md")

    def test_the_variants(self):
        self.follow("docs/variants.md")

    def test_lifting(self):
        self.follow("docs/lifting.md")

    def test_every_link_has_its_target(self):
        for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
            prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text()))
            for file, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose):
                with self.subTest(page=page.name, link=f"{file}#{anchor}"):
                    target = page.parent / file if file else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target))
