"""The bits that suffice, against log₂ N."""
from __future__ import annotations

import math
from dataclasses import dataclass

from matplotlib.ticker import MaxNLocator

from ..studies import Json, sampled_shapes
from ..words import choices, interval, number, warnings_of
from .marks import key, name_shapes, shape_name, spread
from .sheet import DASHES, Sheet, literal, series

MEDIAN = 50


@dataclass
class Level:
    """One study at one rate of success."""

    label: str
    points: list[tuple[Json, Json]]  # a shape, and its bits with their interval
    fit: Json | None


def level_of(result: Json, success: int, label: str) -> Level:
    points = [(shape, level) for shape in sampled_shapes(result)
              for level in shape.get("least_bits", {}).get("levels", [])
              if level["success"] == success and level["bits"] is not None]
    fits = [fit for fit in result.get("fits", []) if fit["success"] == success]
    return Level(label, points, fits[0] if fits else None)


def has_levels(result: Json) -> bool:
    return bool(level_of(result, MEDIAN, "").points)


def bits_needed(result: Json) -> Sheet:
    sheet = Sheet.of(result, "Bits of precision that suffice for a certified root", 4.4)
    shapes = sampled_shapes(result)
    rates = [level["success"] for level in shapes[0]["least_bits"]["levels"]]
    levels = [level_of(result, rate, f"for {rate}% of the samples") for rate in rates]
    draw(sheet, [level for level in levels if level.points], shapes)
    partial = [f"{rate}%" for rate, level in zip(rates, levels) if len(level.points) < len(shapes)]
    if partial:
        sheet.notes.append(f"Points at {' and '.join(partial)} are left out where the samples are "
                           "too few, or too many of them found no precision.")
    return sheet


def comparison(results: dict[str, Json]) -> Sheet:
    """The medians of several studies, each named by the settings that not all of them share."""
    settings = {name: choices(result["settings"]) for name, result in results.items()}
    shared = [part for part in next(iter(settings.values()))
              if all(part in parts for parts in settings.values())]
    sheet = Sheet("Bits that suffice for half of the samples, study by study", ", ".join(shared),
                  4.4, [f"{name}: {warning}" for name, result in results.items()
                        for warning in warnings_of(result)])
    levels = []
    for name, result in results.items():
        own = ", ".join(part for part in settings[name] if part not in shared)
        own = own if len(own) <= 50 else own[:49] + "…"
        levels.append(level_of(result, MEDIAN, literal(f"{name} ({own})" if own else name)))
    draw(sheet, levels, [shape for level in levels for shape, _ in level.points])
    return sheet


def draw(sheet: Sheet, levels: list[Level], shapes: list[Json]) -> None:
    axes = sheet.figure.add_subplot(ylabel="bits of the machine",
                                    xlabel="log₂ N, where N is the number of complex coefficients")
    distinct = sorted({(s["N"], s["n"], tuple(s["degrees"])): s for s in shapes}.items())
    exact = [math.log2(shape["N"]) for _, shape in distinct]
    left, right = max(0, exact[0] - 0.4), exact[-1] + 0.4
    nudge = 0.005 * (right - left)
    place = dict(zip((identity[2] for identity, _ in distinct),
                     spread(exact, nudge * (len(levels) + 0.5))))
    heights = [bits for level in levels for _, found in level.points
               for bits in (found["bits"], *found["interval"]) if bits is not None]
    top = 1.15 * max(heights + [level.fit["C"] * exact[-1] for level in levels if level.fit])

    open_ended = False
    for k, level in enumerate(levels):
        style, dashes, label = series(k), DASHES[k % len(DASHES)], level.label
        colour = style["color"]
        for shape, found in level.points:
            x = place[tuple(shape["degrees"])] + nudge * (k - (len(levels) - 1) / 2)
            for end, far, arrow in zip(found["interval"], (-0.06 * top, 0.06 * top), (7, 6)):
                open_ended |= end is None
                axes.plot([x, x], [found["bits"], found["bits"] + far if end is None else end],
                          color=colour, linewidth=1, markevery=[1], markersize=4,
                          linestyle=":" if end is None else "-",
                          marker=arrow if end is None else "_")
            axes.plot(x, found["bits"], **style, zorder=3)
        if level.fit:
            slope, ends = level.fit["C"], level.fit["interval"]
            axes.plot([left, right], [slope * left, slope * right], color=colour, linestyle=dashes)
            label += f": C = {number(slope, 3)}"
            if ends:
                label += f", 95% interval {interval(ends, 3)}"
                axes.fill_between([left, right], *([end * left, end * right] for end in ends),
                                  color=colour, alpha=0.09, linewidth=0)
        sheet.legend[label] = key(**style, linestyle=dashes if level.fit else "none")
    sheet.legend_columns = 1
    axes.set(xlim=(left, right), ylim=(0, top))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    name_shapes(axes, [(place[identity[2]], shape_name(shape)) for identity, shape in distinct])
    sheet.notes = [
        "Lines: the fit bits = C log₂ N, shaded over the interval of C (evidence, not "
        "proof). Above the plot: the equations' degrees.",
        "Bars: 95% intervals" + (", with an arrow where the samples give no end" if open_ended
                                 else "") + ". Crowded points are moved slightly sideways."]
