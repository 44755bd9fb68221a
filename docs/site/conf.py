"""Sphinx's settings for scripts/docs. The README is the front page, and its table is the menu."""
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

from sphinx.application import Sphinx

import smale17

ROOT = Path(__file__).resolve().parents[2]
CPP_PAGE = "docs/reference/cpp"
HEADER_LINK = re.compile(r"\[(.*?)\]\(\.\./\.\./(\S+?\.hpp)\)")
NAMES = re.compile(r"(?:^|\n|(?<=\.) )([a-z_]\w*(?:, \w+)*): ")

project = html_title = "smale17"
release = smale17.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc"]
root_doc = "README"
include_patterns = ["README.md", "CHANGELOG.md", "docs/**.md"]
myst_heading_anchors = 3
smartquotes = False  # They would turn the two hyphens of a flag into a dash.
autodoc_default_options = {"members": True, "undoc-members": True,
                           "exclude-members": "TITLE, MEASURE, CLAIM"}
default_role = "code"
html_theme = "furo"
html_show_copyright = False


def with_menu(readme: str) -> str:
    """Each row of the README's last table becomes a section of the menu."""
    for caption, links in re.findall(r"(?m)^\| (.*?) \|(.*\]\(.*)",
                                     readme.split("## Documentation")[1]):
        pages = "\n".join(re.findall(r"\]\((.*?)\.md\)", links))
        readme += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{pages}\n```\n"
    return readme


def with_doxygen(page: str, out: Path) -> str:
    """Doxygen reads the headers that the page links, and the links then lead to its pages."""
    headers = " ".join(header for _, header in HEADER_LINK.findall(page))
    tags = out / "cpp.tag"
    settings = Path(__file__).with_name("Doxyfile").read_text("utf-8")
    subprocess.run(["doxygen", "-"], cwd=ROOT, check=True, text=True, input=(
        f'{settings}INPUT = {headers}\nOUTPUT_DIRECTORY = "{out}"\nGENERATE_TAGFILE = "{tags}"\n'))
    pages = {Path(f"{file.findtext('path')}{file.findtext('name')}"): file.findtext("filename")
             for file in ElementTree.parse(tags).iterfind("compound[@kind='file']")}
    return HEADER_LINK.sub(
        lambda link: f'<a href="../../cpp/{pages[ROOT / link[2]]}">{link[1]}</a>', page)


def prepare(app: Sphinx, name: str, source: list[str]) -> None:
    if name == root_doc:
        source[0] = with_menu(source[0])
    elif name == CPP_PAGE:
        source[0] = with_doxygen(source[0], Path(app.outdir))


def marked_up(paragraph: str) -> str:
    """Our docstrings are written for help(), and have prose, examples and lists of names."""
    if paragraph.startswith(" "):
        return "::\n\n" + paragraph
    text = re.sub(r"(?<!\.)\n *|\n +", " ", paragraph).replace("*", r"\*")
    if not NAMES.match(text):
        return text
    return NAMES.sub(r"\n* **\1**: ", re.sub(r"\n(?=[A-Z])", "\n\n", text))


def mark_up(app: Sphinx, kind: str, name: str, value: object, options: object,
            lines: list[str]) -> None:
    lines[:] = "\n\n".join(map(marked_up, "\n".join(lines).split("\n\n"))).split("\n")


def without_private_parameters(app: Sphinx, kind: str, name: str, value: object, options: object,
                               signature: str | None, returned: str | None) -> tuple[str, str]:
    """Only the package makes results, so their constructors are not shown."""
    is_result = kind == "class" and name.rpartition(".")[2] not in ("Inputs", "Machine")
    return ("", "") if is_result else (signature or "", returned or "")


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", mark_up)
    app.connect("autodoc-process-signature", without_private_parameters)
    app.connect("source-read", prepare)
