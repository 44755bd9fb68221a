"""The operations of a user's algorithm against its size."""
from __future__ import annotations

from collections.abc import Sequence

from .sheet import BLUE, RED, Sheet, literal


def operations_by_size(names: Sequence[str], sizes: Sequence[float], means: Sequence[float],
                       errors: Sequence[float], bounds: Sequence[float], summary: str,
                       measure: str) -> Sheet:
    """Several sizes are drawn as their product. `errors` and `bounds` may be empty."""
    sheet = Sheet("Error by size" if measure.endswith("error") else "Cost by size", summary, 3.2)
    axes = sheet.figure.add_subplot()
    label = "mean, with its 95% interval" if any(errors) else "counted"
    sheet.legend[label] = axes.errorbar(sizes, means, yerr=errors if any(errors) else None, fmt="o",
                                        color=BLUE)
    if bounds:
        style = "-" if len(names) == 1 else "_"
        sheet.legend["bound"], = axes.plot(sizes, bounds, style, color=RED)
    if means and min(*sizes, *means, *bounds) > 0 and 10 * min(means) < max(means):
        axes.set_xscale("log", base=2)
        axes.set_yscale("log")
    axes.set_xlabel(literal(" × ".join(names)))
    axes.set_ylabel(literal(measure))
    return sheet
