"""The figures of `cost` and `audit`."""
from __future__ import annotations

import math

from matplotlib.axes import Axes

from ..studies import Json, sampled_shapes
from ..words import number, plural
from .marks import (ROW, key, log_limits, log_ticks, name_shapes, shape_label, shape_name,
                    shape_rows, share_grid, spread)
from .sheet import BLUE, GREY, PALE, RED, Sheet, series

MOST_ROUND_COLUMNS = 10
MEASURED = {"color": BLUE, "marker": "o", "markersize": 4.5}


def about_intervals(shapes: list[Json]) -> str:
    if all(shape["ci95"]["steps"] is None for shape in shapes):
        return "A mean of one sample has no interval."
    return "Intervals are Student's, at 95%."


def positive(ends: list[float] | None) -> list[float]:
    """What a logarithmic axis can show of an interval."""
    return [end for end in ends or [] if end > 0]


def draw_mean(axes: Axes, y: int, mean: float, interval: list[float] | None) -> list[float]:
    """Returns the values that it has drawn."""
    ends = positive(interval)
    axes.plot(ends, [y] * len(ends), color=BLUE, marker="|", markersize=8)
    axes.plot(mean, y, **MEASURED, zorder=3, gid=f"mean-{y}")
    return positive([mean, *ends])


def operations(result: Json) -> Sheet:
    shapes = sampled_shapes(result)
    sheet = Sheet.of(result, "Operations to find one root", 0.9 + ROW * len(shapes))
    axes = sheet.figure.add_subplot(xscale="log")
    scale = {"color": GREY, "marker": "|", "markersize": 7}
    groups = {"color": PALE, "linewidth": 4}
    sheet.legend["measured mean"] = key(**MEASURED, linestyle="-")
    sheet.legend["for scale: $2^{17}nD^{3/2}N$ steps"] = key(**scale)
    shown: list[float] = []
    for y, shape in enumerate(shapes):
        if ends := positive(shape["operations_interval"]):
            axes.plot(ends, [y] * len(ends), **groups)
            sheet.legend["means of 23 groups of samples"] = key(**groups, linestyle="-")
        price = shape["steps_bound"] * shape["per_step"]
        axes.plot(price, y, **scale, gid=f"bound-{y}")
        shown += draw_mean(axes, y, shape["mean_operations"], shape["ci95"]["operations"])
        shown += positive([price, *ends])
    axes.set_xlim(*log_limits(shown))
    log_ticks(axes.xaxis)
    axes.set_xlabel("operations of the BSS machine")
    shape_rows(axes, shapes)
    sheet.notes = ["The paper puts no number on operations. The grey mark is what so many steps "
                   "would cost in this program, and is no bound.", about_intervals(shapes)]
    return sheet


def bounded_shapes(result: Json) -> list[Json]:
    """The shapes of whose steps Theorem 21 speaks."""
    return [shape for shape in sampled_shapes(result)
            if shape["bound_applies"] and shape["mean_steps"] > 0]


def steps_bound(result: Json) -> Sheet:
    shapes = bounded_shapes(result)
    sheet = Sheet.of(result, "Mean steps of DBP: measured, and the paper's bound",
                     0.9 + ROW * len(shapes))
    axes = sheet.figure.add_subplot(xscale="log")
    stated = {"color": RED, "marker": "D"}
    sheet.legend["measured mean"] = key(**MEASURED, linestyle="-")
    sheet.legend["bound of Theorem 21"] = key(**stated)
    shown: list[float] = []
    for y, shape in enumerate(shapes):
        mean, bound = shape["mean_steps"], shape["steps_bound"]
        shown += [bound, *draw_mean(axes, y, mean, shape["ci95"]["steps"])]
        axes.plot([mean, bound], [y, y], color="#b0b0b0", linestyle=":", zorder=1)
        axes.plot(bound, y, **stated, gid=f"bound-{y}")
        axes.annotate(f"× {number(bound / mean, 3)}", (bound, y), (7, 0), size=8, color=GREY,
                      textcoords="offset points", va="center_baseline")
    low, high = log_limits(shown)
    axes.set_xlim(low, high * (high / low) ** 0.13)
    log_ticks(axes.xaxis)
    axes.set_xlabel("steps, in all rounds")
    shape_rows(axes, shapes)
    sheet.notes = ["Bound: $2^{17}nD^{3/2}N$, for n equations of degree up to D with N ≥ 21 "
                   "coefficients, in the ideal model.",
                   "× is the bound divided by the mean. " + about_intervals(shapes)]
    return sheet


def phases(result: Json) -> Sheet:
    shapes = sampled_shapes(result)
    sheet = Sheet.of(result, "The bill by phase", 0.9 + ROW * len(shapes))
    axes = sheet.figure.add_subplot(xlabel="phase")
    share_grid(axes, shapes, list(shapes[0]["mean_by_phase"]),
               [[mean / (shape["mean_operations"] or 1) for mean in shape["mean_by_phase"].values()]
                for shape in shapes])
    sheet.notes = ["Each cell is the phase's share of the mean operations of that shape."]
    return sheet


def rounds_law(result: Json) -> Sheet:
    shapes = sampled_shapes(result)
    sheet = Sheet.of(result, "The law of rounds", 0.9 + ROW * len(shapes))
    seen = {row["rounds"] for shape in shapes for row in shape["rounds_law"]}
    first = min(1, *seen)
    last = min(max(3, *seen), MOST_ROUND_COLUMNS)
    columns = [str(rounds) for rounds in range(first, last + 1)]
    if max(seen) > last:
        columns[-1] = f"≥ {last}"
    shares = [[0.0] * len(columns) for _ in shapes]
    for cells, shape in zip(shares, shapes):
        for row in shape["rounds_law"]:
            cells[min(row["rounds"], last) - first] += row["count"] / shape["samples"]
    share_grid(sheet.figure.add_subplot(xlabel="rounds of a run"), shapes, columns, shares)
    sheet.notes = ["Each cell is the share of the samples of that shape that took so many rounds."]
    return sheet


def steps_law(result: Json) -> Sheet:
    shapes = sampled_shapes(result)
    sheet, panels = Sheet.with_panels(result, "The law of steps", len(shapes), "steps of a run",
                                      "samples")
    laws = [[row for row in shape["steps_law"] if row["from"] > 0] for shape in shapes]
    x_limits = log_limits([row[end] for law in laws for row in law for end in ("from", "to")], 1.8)
    top = max(3, 1.5 * max((row["count"] for law in laws for row in law), default=1))
    for axes, shape, law in zip(panels, shapes, laws):
        axes.set(xscale="log", yscale="log", xlim=x_limits, ylim=(0.6, top))
        axes.fill([row[end] for row in law for end in ("from", "from", "to", "to")],
                  [y for row in law for y in (0.1, row["count"], row["count"], 0.1)],
                  facecolor=PALE, edgecolor=BLUE, linewidth=0.5)
        if shape["mean_steps"] > 0:
            axes.axvline(shape["mean_steps"], color=RED, linestyle="--")
        if len(positive(shape["ci95"]["steps"])) == 2:
            sheet.legend["interval of the mean"] = axes.axvspan(
                *shape["ci95"]["steps"], color=RED, alpha=0.15, linewidth=0)
        stepless = shape["samples"] - sum(row["count"] for row in law)
        axes.set_title(shape_label(shape)
                       + (f"\n{plural(stepless, 'run')} with no step" if stepless else ""))
        log_ticks(axes.xaxis)
        log_ticks(axes.yaxis)
    sheet.legend = {"mean": key(color=RED, linestyle="--"), **sheet.legend}
    sheet.notes = ["Both axes are logarithmic, with four bins to each doubling of the steps.",
                   about_intervals(shapes)]
    return sheet


def trackers(result: Json) -> Sheet:
    shapes = sorted(sampled_shapes(result), key=lambda shape: float(shape["condition"]["order"]))
    sheet = Sheet.of(result, "Mean steps of the two trackers", 4.4)
    axes = sheet.figure.add_subplot(xscale="log", yscale="log", ylabel="mean steps",
                                    xlabel="$x = n D^{3/2} N^{1/2}$")
    orders = [shape["condition"]["order"] for shape in shapes]
    left, right = log_limits(orders, 1.2)
    xs = [math.exp(x) for x in spread([math.log(order) for order in orders],
                                      0.014 * math.log(right / left))]
    shown: list[float] = []
    conditioned = [shape["condition"] for shape in shapes]
    main = f"{result['settings']['algorithm'].upper()}, {result['settings']['tracker']} tracker"
    for k, (label, bills) in enumerate([(main, shapes),
                                        ("DBP with the condition tracker", conditioned)]):
        style = series(k)
        for x, bill in zip(xs, bills):
            ends = positive(bill["ci95"]["steps"])
            axes.plot([x] * len(ends), ends, color=style["color"], marker="_", markersize=7)
            if bill["mean_steps"] > 0:
                axes.plot(x, bill["mean_steps"], **style)
                shown += [bill["mean_steps"], *ends]
        sheet.legend[label] = key(**style)
    ratios = positive([bill["mean_steps"] / bill["order"] for bill in conditioned])
    if ratios:
        low, high = min(ratios), max(ratios)
        sheet.legend[f"from {number(low, 3)} x to {number(high, 3)} x"] = axes.fill_between(
            [left, right], [low * left, low * right], [high * left, high * right],
            color=series(1)["color"], alpha=0.15, linewidth=0)
    sheet.legend_columns = 1
    axes.set(xlim=(left, right), ylim=log_limits(shown))
    log_ticks(axes.xaxis)
    log_ticks(axes.yaxis)
    name_shapes(axes, [(x, shape_name(shape)) for x, shape in zip(xs, shapes)])
    sheet.notes = ["Above the plot: the degrees. The cost of DBP with the condition tracker is "
                   "measured, not proved.",
                   about_intervals(shapes) + " Crowded points are moved slightly sideways."]
    return sheet
