"""Axes and labels that several figures use."""
from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from ..studies import Json
from ..words import at_sigma, degrees, percent
from .sheet import FAINT, GREY, PALE

SHAPE_AXIS = "degrees of the equations"
ROW = 0.3  # inches
TICKS_A_DECADE = ((2, [1.0]), (1.2, [1, 3]), (0.7, [1, 2, 5]), (0, [1, 1.5, 2, 3, 5, 7]))


def key(**style: Any) -> Line2D:
    """A sample for the legend."""
    return Line2D([], [], **{"linestyle": "none", **style})


def shape_name(shape: Json) -> str:
    name = degrees(shape["degrees"])
    return (name if len(name) <= 18 else name[:16].rpartition(",")[0] + ",…)") + at_sigma(shape)


def shape_label(shape: Json) -> str:
    return f"{shape_name(shape)}  N = {shape['N']:,}"


def log_ticks(axis: Axis) -> None:
    """Labels a logarithmic axis, whose limits are set, also if it spans less than a decade."""
    low, high = axis.get_view_interval()
    decades = math.log10(high / low)
    subs = next(subs for least, subs in TICKS_A_DECADE if decades > least)

    def label(value: float, _: int) -> str:
        if 1e-3 <= low and high < 1e5:
            return f"{value:,g}"
        exponent = math.floor(math.log10(value) + 1e-9)
        factor = f"{value / 10.0 ** exponent:g}"
        return f"$10^{{{exponent}}}$" if factor == "1" else f"${factor}·10^{{{exponent}}}$"

    axis.set_major_locator(LogLocator(subs=subs, numticks=12 if decades <= 2 else None))
    axis.set_major_formatter(FuncFormatter(label))
    axis.set_minor_locator(NullLocator())


def log_limits(values: Sequence[float], room: float = 1.5) -> tuple[float, float]:
    return min(values, default=1) / room, max(values, default=1) * room


def shape_rows(axes: Axes, shapes: list[Json]) -> None:
    """Gives shape k the row at y = k, from the top down."""
    axes.set_yticks(range(len(shapes)), [shape_label(shape) for shape in shapes])
    axes.set_ylim(len(shapes) - 0.4, -0.6)
    axes.set_ylabel(SHAPE_AXIS if len(shapes) > 4 else "degrees")
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")


def share_grid(axes: Axes, shapes: list[Json], columns: list[str],
               shares: list[list[float]]) -> None:
    """A row for each shape, whose cells are filled and labelled with their shares."""
    cells = [(y, x - 0.46, share) for y, row in enumerate(shares) for x, share in enumerate(row)]
    ys, lefts, values = zip(*cells)
    axes.barh(ys, [0.92 * share for share in values], 0.76, lefts, color=PALE)
    axes.barh(ys, 0.92, 0.76, lefts, fill=False, edgecolor=FAINT, linewidth=0.8)
    for y, left, share in cells:
        axes.text(left + 0.46, y, percent(share), ha="center", va="center_baseline", size=8)
    shape_rows(axes, shapes)
    axes.set_xticks(range(len(columns)), columns)
    axes.set_xlim(-0.55, len(columns) - 0.45)
    axes.grid(False)
    axes.tick_params(length=0)
    for spine in axes.spines.values():
        spine.set_visible(False)


def spread(places: Sequence[float], gap: float) -> list[float]:
    """Moves rising places as little as will leave `gap` between neighbours."""
    crowds: list[list[float]] = []  # each place, less the gaps before it

    def centre(crowd: list[float]) -> float:
        return sum(crowd) / len(crowd)

    for k, place in enumerate(places):
        crowds.append([place - k * gap])
        while len(crowds) > 1 and centre(crowds[-2]) > centre(crowds[-1]):
            crowds[-2:] = [crowds[-2] + crowds[-1]]
    centres = [centre(crowd) for crowd in crowds for _ in crowd]
    return [base + k * gap for k, base in enumerate(centres)]


def name_shapes(axes: Axes, named: Sequence[tuple[float, str]]) -> None:
    """Writes each name above the axes, tied to its x. The limits of x must be final."""
    to_fraction = axes.transScale + axes.transLimits
    placed = sorted((float(to_fraction.transform((x, 1))[0]), name) for x, name in named)
    gap = min(0.022, 0.9 / max(len(placed), 1))
    for (x, name), moved in zip(placed, spread([x for x, _ in placed], gap)):
        axes.plot([x, x, moved], [0, 1, 1.03], transform=axes.transAxes, clip_on=False,
                  color="#c4c4c4", linewidth=0.5, zorder=1, scalex=False, scaley=False)
        axes.text(moved, 1.04, name, transform=axes.transAxes, rotation=90, ha="center",
                  va="bottom", size=8 * gap / 0.022, color=GREY)
    axes.grid(False, axis="x")
