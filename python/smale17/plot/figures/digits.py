"""The correct digits of a user's algorithm against the bits."""
from __future__ import annotations

from collections.abc import Mapping

from matplotlib.ticker import NullFormatter

from .sheet import BLUE, GREY, RED, Sheet


def digits_by_bits(tried: Mapping[int, float | None], wanted: int, needed: int | None,
                   summary: str) -> Sheet:
    """None stands for a run that took other branches, or failed."""
    sheet = Sheet("Correct digits by precision", summary, 3.2)
    axes = sheet.figure.add_subplot()
    same = {bits: digits for bits, digits in sorted(tried.items()) if digits is not None}
    parted = [bits for bits in tried if bits not in same]
    sheet.legend["the exact run's branches"], = axes.plot(list(same), list(same.values()), "o",
                                                          color=BLUE, markersize=3)
    if parted:
        sheet.legend["other branches, or a failure"], = axes.plot(parted, [0] * len(parted), "x",
                                                                  color=RED)
    sheet.legend[f"{wanted} digits"] = axes.axhline(wanted, color=GREY, linestyle="--")
    if needed:
        sheet.legend[f"{needed} bits"] = axes.axvline(needed, color=GREY, linestyle=":")
    sheet.legend_columns = 4
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter("{x:.0f}")
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_xlabel("bits")
    axes.set_ylabel("correct digits of the worst result")
    sheet.notes.append("Digits are measured up to ten more than were asked for.")
    return sheet
