"""A user's algorithm: its correct digits against the bits, and its bits against the size."""
from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from matplotlib.ticker import NullFormatter

from .sheet import BLUE, GREY, RED, Sheet, literal


def digits_by_bits(tried: Mapping[int, float | None], wanted: int | None, needed: int | None,
                   summary: str) -> Sheet:
    """None stands for a run that took forbidden branches, or failed. With no digits `wanted`, a
    run has 1 if it passed a test, and otherwise 0."""
    sheet = Sheet("Correct digits by precision", summary, 3.2)
    axes = sheet.figure.add_subplot()
    same = {bits: digits for bits, digits in sorted(tried.items()) if digits is not None}
    parted = [bits for bits in tried if bits not in same]
    sheet.legend["a run"], = axes.plot(list(same), list(same.values()), "o", color=BLUE,
                                       markersize=3)
    if parted:
        sheet.legend["other branches, or a failure"], = axes.plot(parted, [0] * len(parted), "x",
                                                                  color=RED)
    if wanted:
        sheet.notes.append("Digits are measured up to ten more than were asked for.")
        sheet.legend[f"{wanted} digits"] = axes.axhline(wanted, color=GREY, linestyle="--")
    if needed:
        sheet.legend[f"{needed} bits"] = axes.axvline(needed, color=GREY, linestyle=":")
    sheet.legend_columns = 4
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter("{x:.0f}")
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_xlabel("bits")
    axes.set_ylabel("correct digits of the worst result" if wanted else "passes the test")
    return sheet


def bits_by_size(names: Sequence[str], sizes: Sequence[float],
                 bits: Sequence[Sequence[int | None]],
                 quantiles: Mapping[float, Sequence[tuple[float, float, float]]],
                 summary: str) -> Sheet:
    """A quantile is (low, value, high). What is infinite or None is drawn at the top."""
    sheet = Sheet("Bits by size", summary, 3.2)
    axes = sheet.figure.add_subplot()
    top = 1.15 * max((x for row in bits for x in row if x), default=2)
    points = [(size, x) for size, row in zip(sizes, bits) for x in row]
    sheet.legend["an input"], = axes.plot([size for size, x in points if x],
                                          [x for _, x in points if x], ".", color=GREY)
    if missing := [size for size, x in points if not x]:
        sheet.legend["none found"], = axes.plot(missing, [top] * len(missing), "x", color="black")
    for (level, rows), color in zip(quantiles.items(), (BLUE, RED)):
        sheet.legend[f"{level:.0%} of inputs"], = axes.plot(
            sizes, [x if math.isfinite(x) else math.nan for _, x, _ in rows], "o-", color=color)
        axes.fill_between(sizes, [min(row[0], top) for row in rows],
                          [min(row[2], top) for row in rows], color=color, alpha=0.12, linewidth=0)
    if sizes and 0 < 30 * min(sizes) < max(sizes):
        axes.set_xscale("log")
    sheet.legend_columns = 4
    sheet.notes.append("Bands are 95% intervals. One that reaches the top has no upper end.")
    axes.set_xlabel(literal(" × ".join(names)))
    axes.set_ylabel("bits")
    return sheet
