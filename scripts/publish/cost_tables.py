"""The tables of docs/findings/cost.md and docs/findings/audit.md."""
from __future__ import annotations

import csv
import math
from statistics import fmean, median, stdev

from smale17_plot.errors import Failure
from smale17_plot.studies import Json, sampled_shapes
from smale17_plot.words import degrees, number

from .markdown import give_or_take, named, span, table
from .plan import Costs


def steps(shape: Json) -> str:
    if shape["cut_off"]:
        raise Failure(f"samples of {degrees(shape['degrees'])} were cut off, so its mean is low", 1)
    return give_or_take(shape["mean_steps"], shape["ci95"]["steps"])


def constants(shapes: list[Json]) -> str:
    return table(
        ["<Degrees", "N", "Samples", "Rounds", "Steps", "Operations", "c"],
        [[*named(s), number(s["samples"]), f"{s['mean_rounds']:.2f}", steps(s),
          number(s["mean_operations"], 3), give_or_take(s["c"], s["ci95"]["c"])] for s in shapes])


def bounded(result: Json) -> str:
    return table(
        ["<Degrees", "N", "Samples", "Steps", "Bound", "Bound ÷ steps", "95% interval"],
        [[*named(s), number(s["samples"]), steps(s), number(s["steps_bound"], 3),
          number(s["steps_bound"] / s["mean_steps"], 3),
          span([s["steps_bound"] / end for end in reversed(s["ci95"]["steps"])])]
         for s in sampled_shapes(result)])


def tracked(result: Json) -> str:
    rows = []
    for s in sampled_shapes(result):
        x = s["n"] * s["D"] ** 1.5 * math.sqrt(s["N"])
        ends = [end / x for end in s["ci95"]["steps"]]
        rows.append([*named(s), steps(s), give_or_take(s["mean_steps"] / x, ends, 1)])
    certified, samples = (sum(s[key] for s in result["shapes"]) for key in ("certified", "samples"))
    return (table(["<Degrees", "N", "Steps", "Steps ÷ x"], rows)
            + f"\nOf the {samples:,} samples, shared equally, {certified:,} are certified.\n")


def coverage(seeds: list[Json]) -> list[str]:
    truth = seeds[0]["predicted_steps"]
    covered = sum(s["ci95"]["steps"][0] <= truth <= s["ci95"]["steps"][1] for s in seeds)
    widths = [100 * (high - low) / 2 / truth for low, high in (s["ci95"]["steps"] for s in seeds)]
    means = [s["mean_steps"] for s in seeds]
    return [degrees(seeds[0]["degrees"]), number(seeds[0]["samples"]), f"{truth:,.1f}",
            f"{fmean(means):,.1f} ± {1.96 * stdev(means) / math.sqrt(len(seeds)):.1f}",
            f"{covered} of {len(seeds)}", f"{median(widths):.1f}%", f"{max(widths):.1f}%"]


def measured(row: Json) -> str:
    return number(row["measured"]) + (f" ({span(row['interval'])})" if row["interval"] else "")


def open_claims(audit: Json) -> str:
    return table(
        ["<Claim", "<Degrees", "Measured", "Bound", "<Verdict"],
        [[f"`{claim['id']}`", degrees(shape.get("degrees")), measured(shape),
          number(shape["bound"], 3), shape["verdict"]]
         for claim in audit["claims"] for shape in claim.get("by_shape", [claim])
         if shape["verdict"] in ("inconclusive", "violated")])


def paper_claims(audit: Json) -> str:
    return table(["<Claim", "<Place", "<Model", "<Quantity", "Measured", "Bound", "<Verdict"],
                 [[f"`{row['id']}`", row["place"], row["model"], f"`{row['statement']}`",
                   measured(row), number(row["bound"]), row["verdict"]]
                  for row in audit["claims"] if row["kind"] == "paper"])


def other_claims(audit_csv: str) -> bytes:
    """They check our code and the paper's arithmetic, and few readers need each."""
    header, *lines = audit_csv.splitlines(keepends=True)
    rows = csv.DictReader([header, *lines])
    return "".join([header, *(line for line, row in zip(lines, rows)
                              if row["kind"] != "paper")]).encode()


def tables(costs: Costs) -> dict[str, str]:
    audit = costs.audit
    return {
        "kinds": table(["<Kind", "Hold", "Consistent", "Inconclusive", "Violated", "Do not apply"],
                       [[f"`{kind}`", *map(number, found.values())]
                        for kind, found in audit["kinds"].items()])
        + f"\nThe false-alarm rate of the whole is {audit['false_alarm_rate']:.2g}.\n",
        "open": open_claims(audit),
        "bounded": bounded(costs.bounded),
        "constants": constants(costs.constants),
        "tracked": tracked(costs.tracked),
        "coverage": table(["<Degrees", "Samples a seed", "Predicted steps", "Measured, all seeds",
                           "Seeds covered", "Median half-width", "Largest"],
                          map(coverage, costs.coverage)),
        "paper": paper_claims(audit)}
