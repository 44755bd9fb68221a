"""Lays out the figures of the results on standard input, and prints what a reader would meet.

It is a program of its own because the Python that runs the tests may lack matplotlib.
"""
from __future__ import annotations

import json
import sys
from itertools import combinations
from typing import Any

from matplotlib.text import Text

import support  # noqa: F401 (it puts the package on the path)
from smale17_plot.compose import sheets_of
from smale17_plot.figures.sheet import Sheet, use_style


def drawn_texts(sheet: Sheet) -> list[tuple[str, Any]]:
    """Each text that is really drawn, with its box: an axis also keeps ticks beyond its ends."""
    drawn = []
    draw = Text.draw

    def record(text: Text, renderer: Any) -> None:
        draw(text, renderer)
        if text.get_visible() and text.get_text():
            drawn.append((text.get_text(), text.get_window_extent(renderer)))

    Text.draw = record
    try:
        sheet.figure.canvas.draw()
    finally:
        Text.draw = draw
    return drawn


def inspect(sheet: Sheet) -> dict[str, Any]:
    sheet.lay_out()
    texts = drawn_texts(sheet)
    frame = sheet.figure.bbox
    return {
        "texts": [words for words, _ in texts],
        "overlaps": [[a, b] for (a, one), (b, other) in combinations(texts, 2)
                     if one.overlaps(other)],
        "clipped": [words for words, box in texts if frame.count_contains(box.corners()) < 4],
        "lines": [line.get_xydata().tolist() for line in sheet.figure.axes[0].lines],
    }


if __name__ == "__main__":
    use_style()
    json.dump({f"{name}-{figure}": inspect(sheet) for name, result in json.load(sys.stdin).items()
               for figure, sheet in sheets_of(result)}, sys.stdout)
