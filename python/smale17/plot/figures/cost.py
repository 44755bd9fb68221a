"""The figures of `cost` and `audit`."""
from __future__ import annotations

import math

from ..studies import Json, sampled_shapes
from ..words import interval, number, plural
from .marks import (ROW, key, log_limits, log_ticks, name_shapes, shape_label, shape_name,
                    shape_rows, share_grid, spread)
from .sheet import BLUE, DASHES, GREY, PALE, RED, Sheet, series

LEAST_N = 21  # of the theorem
MOST_ROUND_COLUMNS = 10


def about_intervals(shapes: list[Json]) -> str:
    lacking = [shape["steps_interval"] is None for shape in shapes]
    if all(lacking):
        return "The means have no intervals, which need 115 samples."
    return ("An interval spans the means of 23 groups of samples"
            + (", and needs 115 samples." if any(lacking) else "."))


def operations(result: Json) -> Sheet:
    shapes = sampled_shapes(result)
    sheet = Sheet.of(result, "Operations to find one root: measured, and the theorem's bound",
                     0.9 + ROW * len(shapes))
    axes = sheet.figure.add_subplot(xscale="log")
    stated = {"color": RED, "marker": "D"}
    extended = {**stated, "markerfacecolor": "white"}
    measured = {"color": BLUE, "marker": "o", "markersize": 4.5}
    sheet.legend["measured mean"] = key(**measured, linestyle="-")
    sheet.legend[f"bound, stated for N ≥ {LEAST_N}"] = key(**stated)
    if shapes[0]["N"] < LEAST_N:
        sheet.legend["the same formula at smaller N"] = key(**extended)
    shown: list[float] = []
    for y, shape in enumerate(shapes):
        mean, bound = shape["mean_operations"], shape["steps_bound"] * shape["per_step"]
        ends = [end for end in shape["operations_interval"] or [] if end > 0]
        shown += [value for value in (mean, bound, *ends) if value > 0]
        axes.plot(ends, [y] * len(ends), color=BLUE, marker="|", markersize=8)
        axes.plot(mean, y, **measured, zorder=3, gid=f"mean-{y}")
        if not (mean > 0 and bound > 0):
            continue
        style = stated if shape["N"] >= LEAST_N else extended
        axes.plot([mean, bound], [y, y], color="#b0b0b0", linestyle=":", zorder=1)
        axes.plot(bound, y, **style, gid=f"bound-{y}")
        axes.annotate(f"× {number(bound / mean, 3)}", (bound, y), (7, 0), size=8, color=GREY,
                      textcoords="offset points", va="center_baseline")
    low, high = log_limits(shown)
    axes.set_xlim(low, high * (high / low) ** 0.13)
    log_ticks(axes.xaxis)
    axes.set_xlabel("operations of the BSS machine")
    shape_rows(axes, shapes)
    sheet.notes = ["Bound: $2^{17}nD^{3/2}N$ steps times the operations of one step, for n "
                   "equations of degree up to D with N coefficients.",
                   "× is the bound divided by the mean. " + about_intervals(shapes)]
    if (result["settings"]["algorithm"], result["settings"]["tracker"]) != ("dbp", "paper"):
        sheet.notes.append("The theorem is about DBP with the paper tracker, so here its bound is "
                           "only a reference.")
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
        if shape["steps_interval"]:
            sheet.legend["interval of the mean"] = axes.axvspan(
                *shape["steps_interval"], color=RED, alpha=0.15, linewidth=0)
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
    for k, (name, label, bills) in enumerate([
            ("main", f"{result['settings']['tracker']} tracker", shapes),
            ("condition", "DBP with the condition tracker", [s["condition"] for s in shapes])]):
        style = series(k)
        for x, bill in zip(xs, bills):
            ends = [end for end in bill["steps_interval"] or [] if end > 0]
            axes.plot([x] * len(ends), ends, color=style["color"], marker="_", markersize=7)
            if bill["mean_steps"] > 0:
                axes.plot(x, bill["mean_steps"], **style)
                shown += [bill["mean_steps"], *ends]
        fit = result["step_fits"].get(name)
        if fit:
            span = [min(orders), max(orders)]
            fitted = [fit["factor"] * x ** fit["exponent"] for x in span]
            shown += fitted
            axes.plot(span, fitted, color=style["color"], linestyle=DASHES[k], linewidth=1)
            label += f": fit {number(fit['factor'], 3)} $x^{{{fit['exponent']:.2f}}}$"
            if fit["interval"]:
                label += f", exponent within {interval(fit['interval'], 3)} at 95%"
        sheet.legend[label] = key(**style, linestyle=DASHES[k] if fit else "none")
    sheet.legend_columns = 1
    axes.set(xlim=(left, right), ylim=log_limits(shown))
    log_ticks(axes.xaxis)
    log_ticks(axes.yaxis)
    name_shapes(axes, [(x, shape_name(shape)) for x, shape in zip(xs, shapes)])
    sheet.notes = ["Above the plot: the degrees. The cost of DBP with the condition tracker is "
                   "measured, not proved.",
                   about_intervals(shapes) + " Crowded points are moved slightly sideways."]
    return sheet
