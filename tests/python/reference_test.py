"""The reference has every public name, and its tables agree with the headers."""
import inspect
import re
import unittest
from pathlib import Path

import smale17
from smale17 import bss

ROOT = Path(__file__).resolve().parents[2]
NOT_THE_MANUAL = ("findings", "internals")
CPP_PAGE = (ROOT / "docs/reference/cpp.md").read_text("utf-8")
ROWS = [(re.findall(r"`(\w+)`", names), ROOT / header)
        for names, header in re.findall(r"(?m)^\|(.*)\|.*\(\.\./\.\./(\S+\.hpp)\)", CPP_PAGE)]


def undocumented(name, value):
    """The names without a docstring, of this one and its public members."""
    text = inspect.getdoc(value) if not inspect.isclass(value) else vars(value).get("__doc__")
    # A dataclass and a function of pybind11 get their signature for a docstring.
    if not re.sub(rf"\A{name.split('.')[-1]}\(.*", "", text or "").strip():
        yield name
    for key, member in vars(value).items() if inspect.isclass(value) else ():
        if key[0] != "_" and (callable(member) or hasattr(member, "__get__")):
            yield from undocumented(f"{name}.{key}", getattr(value, key))


class Reference(unittest.TestCase):
    def test_every_public_name_of_python_has_a_docstring(self):
        self.assertEqual([missing for module in (smale17, bss) for name in module.__all__
                          for missing in undocumented(name, getattr(module, name))], [])

    def test_a_missing_docstring_is_seen(self):
        class Bare:
            def method(self):
                pass

            @property
            def attribute(self):
                pass

        self.assertEqual(list(undocumented("Bare", Bare)),
                         ["Bare", "Bare.method", "Bare.attribute"])

    def test_no_public_name_of_python_is_left_out(self):
        names = {name for name, value in vars(bss).items()
                 if name[0] != "_" and not inspect.ismodule(value)}
        self.assertEqual(names, set(bss.__all__))

    def test_each_name_of_cpp_is_in_its_header(self):
        self.assertGreater(len(ROWS), 50)
        for names, header in ROWS:
            words = set(re.findall(r"\w+", re.sub("//.*", "", header.read_text("utf-8"))))
            self.assertEqual(set(names) - words, set(), header)

    def test_each_name_of_cpp_in_the_manual_is_listed(self):
        pages = [page for page in (ROOT / "docs").rglob("*")
                 if page.suffix in (".md", ".cpp") and page.parent.name not in NOT_THE_MANUAL]
        shown = {name for page in pages
                 for name in re.findall(r"\b(?:bss|smale17)::(\w+)", page.read_text("utf-8"))}
        targets_of_cmake = {"bss", "solver"}
        self.assertEqual(shown - {name for names, _ in ROWS for name in names}, targets_of_cmake)

    def test_the_options_are_in_the_order_of_their_structs(self):
        rows = re.findall(r"(?m)^\| `(\w+Options)` \|.*\|(.*)\|$", CPP_PAGE.split("## Options")[1])
        self.assertGreater(len(rows), 5)
        for struct, fields in rows:
            header = next(header for names, header in ROWS if struct in names)
            body = re.search(rf"(?s)struct {struct} {{(.*?)\n}};", header.read_text("utf-8"))[1]
            declared = re.findall(r"(?m)(\w+)(?: = .*|\{.*\});$", re.sub(" *//.*", "", body))
            self.assertEqual(re.findall(r"\w+", fields), declared)
