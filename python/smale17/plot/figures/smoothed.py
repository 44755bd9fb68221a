"""The figure of `cost --around`."""
from __future__ import annotations

from collections.abc import Mapping

from ..studies import Json, sampled_shapes
from .cost import about_intervals, positive
from .marks import key, log_limits, log_ticks
from .sheet import Sheet, series

TITLE = "Mean steps as the noise falls"


def draw(sheet: Sheet, curves: Mapping[str, list[Json]]) -> Sheet:
    """A curve for each list of shapes."""
    axes = sheet.figure.add_subplot(xscale="log", yscale="log", ylabel="mean steps",
                                    xlabel="σ, the noise in each real Weyl coordinate")
    shown: list[float] = []
    for k, (label, shapes) in enumerate(curves.items()):
        style = series(k)
        points = sorted((shape["sigma"], shape["mean_steps"]) for shape in shapes
                        if shape["mean_steps"] > 0)
        axes.plot([x for x, _ in points], [y for _, y in points], **style, gid=f"means-{k}")
        for shape in shapes:
            ends = positive(shape["ci95"]["steps"])
            axes.plot([shape["sigma"]] * len(ends), ends, color=style["color"], marker="_")
            shown += positive([shape["mean_steps"], *ends])
        sheet.legend[label] = key(**style, linestyle="-")
    everything = [shape for shapes in curves.values() for shape in shapes]
    axes.set(xlim=log_limits([shape["sigma"] for shape in everything]), ylim=log_limits(shown))
    log_ticks(axes.xaxis)
    log_ticks(axes.yaxis)
    sheet.notes = ["A sample is the given system at norm 1, plus σ times Gaussian noise. "
                   + about_intervals(everything)]
    return sheet


def growth(result: Json) -> Sheet:
    return draw(Sheet.of(result, TITLE, 4), {"measured mean": sampled_shapes(result)})
