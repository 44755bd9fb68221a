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
    # With too few shapes for an intercept, there is only the mean ratio.
    fits = result.get("affine_fits") or [{**fit, "a": 0, "b": 0, "C_interval": fit["interval"]}
                                         for fit in result.get("fits", [])]
    return Level(label, points, next((fit for fit in fits if fit["success"] == success), None))


def fitted_bits(fit: Json, shape: Json) -> float:
    return float(fit["a"] + fit["C"] * math.log2(shape["N"]) + fit["b"] * math.log2(shape["D"]))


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
    top = 1.15 * max(heights + [fitted_bits(level.fit, shape) for level in levels if level.fit
                                for shape, _ in level.points])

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
            if level.fit and level.fit["b"]:
                axes.plot(x, fitted_bits(level.fit, shape), color=colour, marker="x")
        fit = level.fit
        straight = fit is not None and not fit["b"]
        if fit:
            if straight:
                axes.plot([left, right], [fit["a"] + fit["C"] * x for x in (left, right)],
                          color=colour, linestyle=dashes)
            label += f": C = {number(fit['C'], 3)}"
            if fit["C_interval"]:
                label += f", 95% interval {interval(fit['C_interval'], 3)}"
            label += "".join(f"; {term} = {number(fit[term], 3)}" for term in "ab" if fit[term])
        sheet.legend[label] = key(**style, linestyle=dashes if straight else "none")
    sheet.legend_columns = 1
    axes.set(xlim=(left, right), ylim=(0, top))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    name_shapes(axes, [(place[identity[2]], shape_name(shape)) for identity, shape in distinct])
    sheet.notes = [
        "Lines, or crosses where b ≠ 0: the fit bits = a + C log₂ N + b log₂ D, which is evidence "
        "on these shapes only. Two shapes give only a ratio, with a = 0. Above the plot: the "
        "equations' degrees.",
        "Bars: 95% intervals" + (", with an arrow where the samples give no end" if open_ended
                                 else "") + ". Crowded points are moved slightly sideways."]
