"""What builds here, but not with a newer library or not by the architecture's order."""
import ast
import graphlib
import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = ROOT / "python" / "smale17"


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


def imports_in(file):
    """The files of the package that it imports, at its top or inside a function."""
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = file.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            paths = [base / name.name for name in node.names] if base.is_dir() else [base]
            yield from (path if path.is_dir() else path.with_suffix(".py") for path in paths)
        elif isinstance(node, (ast.Import, ast.ImportFrom)):
            for name in [node.module] if isinstance(node, ast.ImportFrom) else node.names:
                if getattr(name, "name", name).partition(".")[0] == "smale17":
                    yield PACKAGE / "__init__.py"


class Imports(unittest.TestCase):
    def test_each_package_imports_only_those_before_it(self):
        order = ["_machine", "_numpy", "_lift", "_instruments", "_solver", "plot"]
        self.assertEqual({path.name for path in PACKAGE.glob("*.py")},
                         {"__init__.py", "bss.py", "count.py"})
        self.assertEqual({path.parent.name for path in PACKAGE.glob("*/__init__.py")}, set(order))
        for k, name in enumerate(order):
            for file in (PACKAGE / name).rglob("*.py"):
                used = {path.relative_to(PACKAGE).parts[0] for path in imports_in(file)}
                self.assertLessEqual(used, {"_core.py", *order[:k + 1]}, file)

    def test_lifting_has_no_circle(self):
        graph = {file: set(imports_in(file)) for file in (PACKAGE / "_lift").glob("*.py")}
        order = list(graphlib.TopologicalSorter(graph).static_order())
        self.assertLess(order.index(PACKAGE / "_lift/rewrite.py"),
                        order.index(PACKAGE / "_lift/entry.py"))
