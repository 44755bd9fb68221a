"""What all figures share: the style, a title and legend above, notes below, and the files."""
from __future__ import annotations

import io
import math
import re
import textwrap
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ..studies import Json
from ..words import description, printable, warnings_of

# Okabe and Ito's colours, which stay apart under colour blindness. Each has its marker and dashes.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00", "#56b4e9")
MARKERS = "os^Dv<>PX"
DASHES = ("-", "--", "-.", ":")
BLUE, RED, SKY = COLOURS[0], COLOURS[1], COLOURS[-1]
PALE, GREY, FAINT = "#b9dcf2", "#555555", "#e4e4e4"

WIDTH, MARGIN, LINE = 8.0, 0.15, 0.17  # inches


def use_style() -> None:
    """The same picture whatever the user's matplotlibrc says."""
    matplotlib.rcdefaults()
    matplotlib.rcParams.update({
        "font.size": 9, "axes.titlesize": 9, "axes.spines.top": False, "axes.spines.right": False,
        "axes.grid": True, "axes.axisbelow": True, "grid.color": FAINT, "grid.linewidth": 0.6,
        "lines.linewidth": 1.2, "lines.markersize": 5, "legend.frameon": False,
        "text.hinting": "none", "svg.hashsalt": "smale17"})


def series(k: int) -> dict[str, Any]:
    return {"color": COLOURS[k % len(COLOURS)], "marker": MARKERS[k % len(MARKERS)]}


def literal(text: str) -> str:
    """Text that matplotlib will not take for a formula."""
    return printable(text).replace("$", r"\$")


def wrapped(paragraphs: Sequence[str], columns: int) -> list[str]:
    return [line for paragraph in paragraphs for line in textwrap.wrap(paragraph, columns)]


class Sheet:
    """`height` is that of the plots, in inches. The words around them add to it."""

    def __init__(self, title: str, subtitle: str, height: float,
                 warnings: Sequence[str] = ()) -> None:
        self.title, self.subtitle, self.height, self.warnings = title, subtitle, height, warnings
        self.figure = Figure(figsize=(WIDTH, height))
        FigureCanvasAgg(self.figure)
        self.notes: list[str] = []  # may hold formulas, if written without spaces
        self.legend: dict[str, Any] = {}
        self.legend_columns = 3

    @classmethod
    def of(cls, result: Json, title: str, height: float) -> Sheet:
        return cls(title, description(result), height, warnings_of(result))

    @classmethod
    def with_panels(cls, result: Json, title: str, count: int,
                    x_label: str, y_label: str) -> tuple[Sheet, list[Axes]]:
        """A panel for each of `count` shapes."""
        columns = count if count < 4 else 2 if count == 4 else 3 if count < 10 else 4
        rows = math.ceil(count / columns)
        sheet = cls.of(result, title, max(3, 0.4 + 1.7 * rows))
        panels = [sheet.figure.add_subplot(rows, columns, k + 1) for k in range(count)]
        for axes in panels[-columns:]:
            axes.set_xlabel(x_label)
        for axes in panels[::columns]:
            axes.set_ylabel(y_label)
        return sheet, panels

    def lay_out(self) -> None:
        head = [(line, GREY) for line in wrapped([self.subtitle], 115)]
        head += [(line, RED) for line in wrapped(self.warnings, 115)]
        foot = wrapped(self.notes, 128)
        legend_top = MARGIN + 0.28 + LINE * len(head)
        above = legend_top + 0.22 * math.ceil(len(self.legend) / self.legend_columns)
        below = LINE * len(foot) + (0.1 if foot else 0)
        total = above + self.height + below
        self.figure.set_size_inches(WIDTH, total)

        def write(words: str, baseline: float, **style: Any) -> None:
            self.figure.text(MARGIN / WIDTH, 1 - baseline / total, words, **style)

        write(self.title, MARGIN + 0.15, size=12)
        for k, (line, colour) in enumerate(head):
            write(literal(line), MARGIN + 0.38 + LINE * k, color=colour)
        for k, line in enumerate(foot):
            write(line, total - below + 0.12 + LINE * k, color=GREY, size=8)
        if self.legend:
            self.figure.legend(list(self.legend.values()), list(self.legend), loc="upper left",
                               bbox_to_anchor=(MARGIN / WIDTH, 1 - (legend_top + 0.06) / total),
                               ncol=self.legend_columns, borderaxespad=0, borderpad=0,
                               handlelength=2.6)
        self.figure.tight_layout(rect=(0, below / total, 1, 1 - above / total))

    def render(self) -> tuple[bytes, bytes]:
        """The SVG and the PNG. Neither holds a date."""
        self.lay_out()
        svg, png = io.StringIO(), io.BytesIO()
        self.figure.savefig(svg, format="svg",
                            metadata={"Date": None, "Creator": None, "Title": self.title})
        self.figure.savefig(png, format="png", dpi=150, metadata={"Software": None})
        return compact(svg.getvalue()).encode(), png.getvalue()


def compact(svg: str) -> str:
    """Cuts coordinates to a hundredth of a point, and drops the white space that says nothing."""
    def shorten(attribute: re.Match[str]) -> str:
        return " " + " ".join(re.sub(r"(\.\d\d)\d+", r"\1", attribute[0]).split())

    return re.sub(r"\n +", "\n", re.sub(r' [dxy]="[^"]*"', shorten, svg))
