"""μ and the step angle along the path of one run."""
from __future__ import annotations

from collections.abc import Sequence

from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from ..thin import thin
from ..trace import Trace
from ..words import plural
from .marks import log_limits, log_ticks
from .sheet import COLOURS, DASHES, Sheet

STRIPS = 400  # across a panel, which is about as wide in pixels
QUANTITIES = {"mu": "condition number μ", "tau": "step size τ, in radians"}


def along_path(trace: Trace) -> Sheet:
    sheet = Sheet("The condition number and the step size along the path",
                  plural(trace.steps, "step"), 4.8)
    panels = sheet.figure.subplots(2, 2, sharex="col", sharey="row")
    strips = STRIPS / max(1, len(trace.legs) / len(DASHES))
    for (quantity, y_label), (by_t, by_step) in zip(QUANTITIES.items(), panels):
        shown: list[float] = []
        for k, leg in enumerate(trace.legs):
            age = len(trace.legs) - 1 - k
            label, colour, dashes = "earlier", "#aaaaaa", "-"
            if age < len(DASHES):
                again = sum(earlier.round == leg.round for earlier in trace.legs[:k])
                label = f"round {leg.round}" + (f", run {again + 1}" if again else "")
                colour, dashes = COLOURS[age], DASHES[age]
            ys: Sequence[float] = getattr(leg, quantity)
            steps = range(leg.first_step, leg.first_step + len(ys))
            for axes, xs, width in ((by_t, leg.t, 1 / strips),
                                    (by_step, steps, trace.steps / STRIPS)):
                kept = thin(xs, ys, width)
                shown += [ys[i] for i in kept]
                sheet.legend[label], = axes.plot(
                    [xs[i] for i in kept], [ys[i] for i in kept], color=colour, linestyle=dashes,
                    marker="o", markersize=3.5, markevery=[-1] if kept else None)
        by_t.set(yscale="log", ylim=log_limits(shown), ylabel=y_label, xlim=(-0.03, 1.03))
        log_ticks(by_t.yaxis)
    by_t.set_xlabel("t, from the start system (0) to the input (1)")
    by_step.set_xlabel("step of the run")
    by_step.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    by_step.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    sheet.legend_columns = 5
    sheet.notes = ["A dot marks the last step of a round. Long curves are thinned, and keep their "
                   "highest and lowest points."]
    return sheet
