"""The manual's commands and programs run as printed, and its links hold."""
import contextlib
import doctest
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import smale17
from cpp_blocks import BLOCK, programs

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = {"smale17": [os.environ["SMALE17"]], "scripts/run": [os.environ["SMALE17"]],
            "python": [sys.executable], "scripts/python": [sys.executable],
            **{f"./{name}": [os.environ["SMALE17_MANUAL"], name] for name in programs()}}

OUTPUT = re.compile(r"// prints |\Atext\n|\Aconsole\n|\Apycon\n(?s:.*)^[^>.\n]", re.MULTILINE)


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
            done = subprocess.run([*PROGRAMS[program], *arguments], capture_output=True, text=True,
                                  env=environment, timeout=600)
            status = 1 if "No answer" in expected or "1 failed" in expected else 0
            self.assertEqual(done.returncode, status, command + done.stdout + done.stderr)
            self.assertTrue(doctest.OutputChecker().check_output(
                expected.replace("...\n", "..."), done.stdout, doctest.ELLIPSIS), done.stdout)

    def pycon(self, text, names):
        test = doctest.DocTestParser().get_doctest(text, names, "block", None, 0)
        report = io.StringIO()
        runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
        result = runner.run(test, out=report.write, clear_globs=False)
        self.assertEqual(result.failed, 0, report.getvalue())
        names.update(test.globs)

    def follow(self, page, files=()):
        """Blocks in `sh` build the checkout, so .ci/run has their commands."""
        names, ran = {"__name__": "__main__"}, 0
        with tempfile.TemporaryDirectory() as folder:
            self.addCleanup(os.chdir, ROOT)
            os.chdir(folder)
            sys.path.insert(0, folder)
            for file in files:
                shutil.copy(file, folder)
            blocks = BLOCK.findall((ROOT / page).read_text())
            for k, (language, text) in enumerate(blocks):
                ran += language in ("console", "pycon", "python", "cpp")
                if language == "console":
                    self.console(text)
                elif language == "pycon":
                    self.pycon(text, names)
                elif (name := f"./{Path(page).name}:{k}") in PROGRAMS:
                    printed = re.findall(r"// prints (.*\n)", text) or blocks[k + 1][1]
                    self.console(f"$ {name}\n" + "".join(printed))
                elif file := re.match(r"# (\w+\.py)\n", text):
                    Path(file[1]).write_text(text)
                elif language == "python":
                    source = Path(f"block{k}.py").resolve()  # lifting reads it
                    source.write_text(text)
                    with contextlib.redirect_stdout(io.StringIO()):
                        exec(compile(text, source, "exec"), names)
        self.assertGreater(ran, 0)

    def test_the_readme(self):
        self.follow("README.md")

    def test_the_tutorial(self):
        self.follow("docs/tutorial.md")

    def test_the_examples_of_the_solver(self):
        for name in ("variants", "own-systems", "roots"):
            with self.subTest(page=name):
                self.follow(f"docs/algorithm/{name}.md")

    def test_the_pages_of_the_machine(self):
        for page in sorted(ROOT.glob("docs/machine/*.md")):
            with self.subTest(page=page.name):
                self.follow(page)

    def test_each_page_of_the_machine_opens_with_an_example_and_its_output(self):
        for page in ROOT.glob("docs/machine/*.md"):
            purpose, *_ = opening = page.read_text().split("\n## ")[0].split("```")
            with self.subTest(page=page.name):
                self.assertGreater(len(purpose.split()), 20)
                self.assertTrue(any(OUTPUT.search(block) for block in opening[1::2]))

    def test_the_gallery(self):
        page = ROOT / "docs/gallery/README.md"
        self.follow(page, ROOT.glob("docs/gallery/*.py"))
        for file in (*page.parent.glob("*.py"), *page.parent.glob("*.cpp")):
            self.assertRegex(page.read_text(), rf"\$ (python {file.name}|\./{file.stem})\n")

    def test_the_cost_model_has_the_measures(self):
        table = subprocess.check_output([os.environ["SMALE17_MEASURES"]], text=True)
        self.assertIn(table, (ROOT / "docs/cost-model.md").read_text())

    def test_every_page_that_the_code_names_is_there(self):
        files = [file for folder in ("bss", "solver", "python", "scripts", "tests")
                 for file in (ROOT / folder).rglob("*")
                 if file.is_file() and file.suffix != ".pyc"]
        named = {link: file for file in [*files, ROOT / "pyproject.toml"] for link in re.findall(
            r"\b(docs/[\w/-]+\.md)(?:#([\w-]+))?", file.read_text("utf-8", "replace"))}
        self.assertGreater(len(named), 10)
        for (page, anchor), file in named.items():
            self.assertTrue((ROOT / page).exists(), f"{file}: {page}")
            self.assertIn(anchor, {"", *anchors(ROOT / page)}, file)

    def test_every_link_has_its_target(self):
        for page in [*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")]:
            prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text()))
            for file, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose):
                with self.subTest(page=page.name, link=f"{file}#{anchor}"):
                    target = page.parent / file if file else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target))
