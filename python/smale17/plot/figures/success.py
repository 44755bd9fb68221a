"""Success against the bits of the machine, or against the digits of the input."""
from __future__ import annotations

from matplotlib.ticker import MaxNLocator

from ..studies import Json, sampled_shapes
from .marks import log_limits, log_ticks, shape_label
from .sheet import DASHES, SKY, Sheet, series

AXES = {"bits": "bits of the machine", "digits": "digits of the input"}
# The curves often coincide, so each marker is smaller than the one under it.
OUTCOMES = (("certified", "certified", 6.5), ("same_root", "same root", 4),
            ("same_steps", "same steps", 3))


def success(result: Json, unit: str) -> Sheet:
    shapes = sampled_shapes(result)
    sheet, panels = Sheet.with_panels(result, f"Success against the {AXES[unit]}", len(shapes),
                                      AXES[unit], "% of samples")
    for axes, shape in zip(panels, shapes):
        rows = sorted(shape[f"by_{unit}"], key=lambda row: int(row[unit]))
        xs = [row[unit] for row in rows]
        crowded = len(xs) * min(len(shapes), 4) > 30
        for k, (outcome, label, size) in enumerate(OUTCOMES):
            sheet.legend[label], = axes.plot(
                xs, [100 * row[outcome] / row["samples"] for row in rows], **series(k),
                linestyle=DASHES[k], markersize=size * (0.6 if crowded else 1),
                markerfacecolor="white" if k == 0 else None)
        lows, highs = ([100 * row["certified_interval"][end] for row in rows] for end in (0, 1))
        sheet.legend["95% interval of certified"] = axes.vlines(
            xs, lows, highs, color=SKY, linewidth=1.5 if crowded else 3, zorder=1)
        axes.set(title=shape_label(shape), ylim=(-6, 106), yticks=[0, 50, 100])
        if unit == "bits" and xs[-1] > 16 * xs[0]:
            axes.set(xscale="log", xlim=log_limits(xs, 1.3))
            log_ticks(axes.xaxis)
        else:
            room = max(1, 0.05 * (xs[-1] - xs[0]))
            axes.set_xlim(xs[0] - room, xs[-1] + room)
            axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    sheet.legend_columns = 4
    sheet.notes = ["Certified: the output is proved to be an approximate root of the exact input. "
                   "Same: as in the exact run."]
    return sheet
