"""The fit of the bits, with the shapes that it was made from and those that it predicts."""
from __future__ import annotations

import math

from smale17_plot.figures.marks import key, name_shapes, shape_name, spread
from smale17_plot.figures.sheet import BLUE, GREY, RED, Sheet
from smale17_plot.words import choices

from .plan import Bits, fit_at, level_at

SUCCESS = 90


def prediction(bits: Bits) -> Sheet:
    fit = fit_at(bits.fitted, SUCCESS)
    sheet = Sheet(f"Bits from which on {SUCCESS}% of random systems get a certified root",
                  ", ".join(choices(bits.fitted["settings"])), 4.4)
    axes = sheet.figure.add_subplot(ylabel=f"bits − {fit['b']:.2f} log₂ D",
                                    xlabel="log₂ N, where N is the number of complex coefficients")
    points = []
    for result, use, style in ((bits.fitted, "fitted", {"color": BLUE, "marker": "o"}),
                               (bits.held_out, "held out", {"color": RED, "marker": "s"})):
        sheet.legend[f"{use}, {result['samples']} systems a shape"] = key(**style)
        points += [(math.log2(shape["N"]), shape, style) for shape in result["shapes"]]
    points.sort(key=lambda point: point[0])
    xs = spread([point[0] for point in points], 0.06)
    for x, (_, shape, style) in zip(xs, points):
        level, shift = level_at(shape, SUCCESS), fit["b"] * math.log2(shape["D"])
        y = level["bits"] - shift
        for end, far in zip(level["interval"], (-1.5, 1.5)):
            axes.plot([x, x], [y, y + far if end is None else end - shift], color=style["color"],
                      linewidth=1, linestyle=":" if end is None else "-")
        axes.plot(x, y, **style, zorder=3)
    left, middle, right = xs[0] - 0.4, math.log2(fit["N"][1]), xs[-1] + 0.4
    for ends, dashes in (((left, middle), "-"), ((middle, right), "--")):
        axes.plot(ends, [fit["a"] + fit["C"] * x for x in ends], color=GREY, linestyle=dashes)
    sheet.legend[f"{fit['a']:.1f} + {fit['C']:.2f} log₂ N"] = key(color=GREY, linestyle="-")
    axes.set_xlim(left, right)
    name_shapes(axes, [(x, shape_name(point[1])) for x, point in zip(xs, points)])
    sheet.notes = ["Bars: 95% intervals, dotted where the samples give no end. Above the plot: the "
                   "equations' degrees, of which D is the largest. Crowded points are moved "
                   "slightly sideways. This is evidence, not proof."]
    return sheet
