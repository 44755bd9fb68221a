"""The report: one HTML file that needs no other. All text is escaped here."""
from __future__ import annotations

import base64
import html
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby

from .words import printable

STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff;
       max-width: 66rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }
h2 { margin-top: 3rem; padding-top: 1rem; border-top: 2px solid #1a1a1a; }
a { color: #0060a0; }
figure { margin: 2rem 0; }
img { width: 54rem; max-width: 100%; }
figcaption { color: #555; font-size: .85rem; }
.warning { background: #fdf0e3; border-left: 4px solid #d55e00; padding: .5rem .8rem; }
.scroll { overflow-x: auto; margin-bottom: 1.5rem; }
table { border-collapse: collapse; font-size: .82rem; font-variant-numeric: tabular-nums; }
th, td { padding: .2rem .5rem; text-align: right; vertical-align: top; }
th { border-bottom: 1px solid #1a1a1a; vertical-align: bottom; }
td { border-bottom: 1px solid #e2e2e2; white-space: nowrap; }
.words { text-align: left; white-space: normal; }
.violated { background: #fdf0e3; font-weight: 600; }
"""


@dataclass
class Picture:
    name: str
    title: str
    svg: bytes
    png: bytes


@dataclass
class Section:
    name: str
    title: str
    lines: list[str]
    warnings: list[str] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    report: str = ""  # as the program prints it
    rows: Sequence[Sequence[str]] = ()  # of one more table


def text(words: str) -> str:
    return html.escape(printable(words))


def table_html(rows: Sequence[Sequence[str]]) -> str:
    """The first row has the headings. A column whose cells all start with a letter holds words."""
    styles = [' class="words"' if all(cell[:1].isalpha() for cell in column if cell) else ""
              for column in zip(*rows)]

    def row(tag: str, cells: Sequence[str]) -> str:
        opening = '<tr class="violated">' if cells[-1] == "violated" else "<tr>"
        return opening + "".join(f"<{tag}{style}>{text(cell)}</{tag}>"
                                 for style, cell in zip(styles, cells)) + "</tr>\n"

    body = row("th", rows[0]) + "".join(row("td", cells) for cells in rows[1:])
    return f'<div class="scroll"><table>\n{body}</table></div>'


def report_html(report: str) -> str:
    """The program indents its tables, and leaves two blanks between their columns."""
    parts = []
    for is_table, group in groupby(report.splitlines(), lambda line: line.startswith("  ")):
        lines = list(group)
        if not is_table:
            parts += [f"<p>{text(line)}</p>" for line in lines if line]
            continue
        used = "".join("x" if any(line[k:k + 1].strip() for line in lines) else " "
                       for k in range(max(map(len, lines))))
        columns = [slice(*found.span()) for found in re.finditer("x( ?x)*", used)]
        parts.append(table_html([[line[column].strip() for column in columns] for line in lines]))
    return "\n".join(parts)


def picture_html(picture: Picture) -> str:
    data = base64.b64encode(picture.svg).decode()
    return (f'<figure><img alt="{text(picture.title)}" src="data:image/svg+xml;base64,{data}">\n'
            f"<figcaption>{text(picture.name)}.svg, .png</figcaption></figure>")


def section_html(section: Section) -> str:
    return "\n".join([
        f'<h2 id="{text(section.name)}">{text(section.title)}</h2>',
        *(f"<p>{text(line)}</p>" for line in section.lines),
        *(f'<p class="warning">{text(warning)}</p>' for warning in section.warnings),
        *map(picture_html, section.pictures),
        report_html(section.report), table_html(section.rows) if section.rows else ""])


def page(sections: list[Section]) -> bytes:
    contents = [f'<li><a href="#{text(section.name)}">{text(section.title)}</a>'
                + "".join(f" <strong>{text(warning)}</strong>" for warning in section.warnings)
                + "</li>" for section in sections]
    return "\n".join([
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        '<title>smale17 report</title>\n<link rel="icon" href="data:,">',
        f"<style>{STYLE}</style>\n</head>\n<body>\n<h1>smale17 report</h1>",
        "<p>A shape is the list of degrees of n equations. D is the largest degree, and N the "
        "number of complex coefficients.</p>",
        "<ul>", *contents, "</ul>", *map(section_html, sections), "</body>\n</html>\n"]).encode()
