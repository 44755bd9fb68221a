"""The worst case of a user's algorithm: its computation tree, or the progress of the search."""
from __future__ import annotations

import itertools
from collections.abc import Sequence

from .sheet import BLUE, GREY, RED, Sheet, literal

Leaf = tuple[Sequence[tuple[str, int]], float]
"""Each question on the way to it with its answer, and its cost."""


def computation_tree(leaves: Sequence[Leaf], summary: str) -> Sheet:
    height, worst = max(len(path) for path, _ in leaves), max(cost for _, cost in leaves)
    sheet = Sheet("Computation tree", summary, min(1 + 0.6 * height, 8))
    sheet.notes.append("Yes is to the right. The draws are x0, x1 and so on. A leaf is a cost.")
    axes, columns = sheet.figure.add_subplot(), itertools.count()
    axes.set_axis_off()

    def draw(below: Sequence[Leaf], depth: int) -> float:
        """It gives the column of their root."""
        path, cost = below[0]
        if depth == len(path):
            x: float = next(columns)
            words, colour = f"{cost:g}", RED if cost == worst else GREY
        else:
            ends = [draw(list(group), depth + 1)
                    for _, group in itertools.groupby(below, lambda leaf: leaf[0][depth][1])]
            x, words, colour = sum(ends) / len(ends), literal(path[depth][0]), BLUE
            for end in ends:
                axes.plot([x, end], [-depth, -depth - 1], color=GREY, linewidth=0.7)
        axes.text(x, -depth, words, ha="center", va="center", size=9 if len(leaves) < 13 else 6,
                  color=colour, bbox={"facecolor": "white", "edgecolor": colour})
        return x

    draw(leaves, 0)
    axes.set(xlim=(-0.5, len(leaves) - 0.5), ylim=(-height - 0.3, 0.3))
    return sheet


def search_progress(found: Sequence[tuple[int, float]], runs: int, bound: float | None,
                    summary: str, measure: str) -> Sheet:
    sheet = Sheet("Search for the worst case", summary, 3.2)
    axes = sheet.figure.add_subplot()
    steps = [*found, *((max(runs, run), cost) for run, cost in found[-1:])]
    sheet.legend["dearest run"], = axes.step([run for run, _ in steps], [y for _, y in steps],
                                             where="post", color=BLUE)
    if bound is not None:
        sheet.legend["proved bound"] = axes.axhline(bound, color=RED, linestyle="--")
    axes.set(xscale="log", xlabel="runs", ylabel=literal(measure))
    return sheet
