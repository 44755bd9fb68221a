"""The tables of the report, as text."""
from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass

from .studies import Json
from .trace import Trace
from .words import ABSENT, counts, degrees, interval, number


@dataclass
class Table:
    """A heading that begins with < marks a column of words. The others hold numbers."""

    title: str
    headings: list[str]
    rows: list[list[str]]
    remark: str = ""
    folded: bool = False


def study_tables(result: Json) -> list[Table]:
    if result["study"] == "precision":
        tables = [fits(result), least_bits(result), outcomes(result, "bits"),
                  outcomes(result, "digits")]
    else:
        tables = [costs(result), phases(result)]
    if result["study"] == "audit":
        tables += [trackers(result), step_fits(result), claims(result), misprints(result)]
    return [table for table in [missing(result), *tables] if table.rows]


def missing(result: Json) -> Table:
    rows = []
    for shape in result["missing"]:
        ranges = [str(a) if a == b else f"{a}–{b}" for a, b in shape["ranges"]]
        if sum(b - a + 1 for a, b in shape["ranges"]) < shape["count"]:
            ranges.append("…")
        rows.append([degrees(shape["degrees"]), number(shape["count"]), ", ".join(ranges)])
    return Table("Missing samples", ["<degrees", "missing", "<indices"], rows)


def costs(result: Json) -> Table:
    rows = []
    for shape in result["shapes"]:
        means = [number(shape["mean_rounds"]), number(shape["mean_steps"]),
                 interval(shape["steps_interval"]), number(shape["per_step"]),
                 number(shape["mean_operations"]), number(shape["c"]),
                 interval(shape["c_interval"])]
        remarks = [f"cut off: {counts(shape['cut_off_by'])}"] if shape["cut_off"] else []
        if "certified" in shape:
            remarks.append(f"{shape['certified']:,} certified")
        rows.append([degrees(shape["degrees"]), number(shape["N"]), number(shape["samples"]),
                     number(shape["steps_bound"]),
                     *(means if shape["samples"] else [ABSENT] * len(means)), "; ".join(remarks)])
    return Table("Mean cost", ["<degrees", "N", "samples", "bound on steps", "rounds", "steps",
                               "within", "operations a step", "operations", "c", "within",
                               "<remarks"], rows,
                 "c = operations / (n D^1.5 N (N + n³)). An interval needs 115 samples.")


def phases(result: Json) -> Table:
    shapes = [shape for shape in result["shapes"] if shape["samples"]]
    names = list(shapes[0]["mean_by_phase"]) if shapes else []
    return Table("Mean operations by phase", ["<degrees", *names],
                 [[degrees(shape["degrees"]), *map(number, shape["mean_by_phase"].values())]
                  for shape in shapes])


def trackers(result: Json) -> Table:
    rows = [[degrees(shape["degrees"]), number(shape["condition"]["order"]),
             number(shape["condition"]["mean_steps"]),
             interval(shape["condition"]["steps_interval"]),
             number(shape["condition"]["mean_operations"]), number(shape["condition"]["cut_off"])]
            for shape in result["shapes"] if shape["samples"]]
    return Table("DBP with the condition tracker (measured, not proved)",
                 ["<degrees", "n D^1.5 N^0.5", "steps", "within", "operations", "cut off"], rows)


def step_fits(result: Json) -> Table:
    rows = [[result["settings"]["tracker"] if key == "main" else key, number(fit["factor"]),
             number(fit["exponent"]), interval(fit["interval"])]
            for key, fit in result["step_fits"].items()]
    return Table("Fit of steps = factor × (n D^1.5 N^0.5)^exponent",
                 ["<tracker", "factor", "exponent", "95% interval"], rows)


def claims(result: Json) -> Table:
    rows = [[claim["verdict"], claim["id"], claim["place"],
             claim["statement"] + (f". Replay: {claim['replay']}" if "replay" in claim else ""),
             degrees(claim.get("degrees")), number(claim["measured"]), interval(claim["interval"]),
             number(claim["bound"])]
            for claim in result["claims"]]
    rows.sort(key=lambda row: bool(row[0] != "violated"))
    verdicts = Counter(claim["verdict"] for claim in result["claims"])
    return Table("Claims", ["<verdict", "<claim", "<place", "<statement", "<worst at", "measured",
                            "within", "bound"], rows,
                 f"Verdicts: {counts(verdicts)}. The false-alarm rate of the table is "
                 f"{result['false_alarm_rate']:.2g}.")


def misprints(result: Json) -> Table:
    return Table("Misprints in the paper, corrected in the claims",
                 ["<place", "<as printed", "<which is"],
                 [[row["place"], row["statement"], row["verdict"]] for row in result["misprints"]])


def fits(result: Json) -> Table:
    return Table("Fit of bits = C log₂ N (evidence, not proof)",
                 ["success", "C", "95% interval", "shapes"],
                 [[f"{fit['success']}%", number(fit["C"]), interval(fit["interval"]),
                   number(fit["shapes"])] for fit in result.get("fits", [])])


def least_bits(result: Json) -> Table:
    rows, levels = [], []
    for shape in result["shapes"]:
        if "least_bits" not in shape:
            continue
        least = shape["least_bits"]
        levels = [f"{level['success']}%" for level in least["levels"]]
        rows.append([degrees(shape["degrees"]), number(shape["N"]), number(shape["samples"]),
                     *(f"{number(level['bits'])} {interval(level['interval'])}"
                       for level in least["levels"]),
                     number(least["not_found"]), counts(least["limited_by"])])
    return Table("Bits that suffice for a share of the samples",
                 ["<degrees", "N", "samples", *levels, "not found", "<one bit less fails by"], rows,
                 f"With 95% intervals. {ABSENT} marks what the samples are too few to tell.")


def outcomes(result: Json, unit: str) -> Table:
    rows = []
    for shape in result["shapes"]:
        for row in shape[f"by_{unit}"]:
            remarks = [counts(row["causes"])] if row["causes"] else []
            if row.get("significant_digits") is not None:
                remarks.append(f"{row['significant_digits']:.1f} significant digits")
            rows.append([degrees(shape["degrees"]),
                         *(number(row[key]) for key in (unit, "samples", "certified")),
                         interval(row["certified_interval"], 2), number(row["same_root"]),
                         number(row["same_steps"]), "; ".join(remarks)])
    return Table(f"Outcomes by {unit}",
                 ["<degrees", unit, "samples", "certified", "share within", "same root",
                  "same steps", "<causes of failure, remarks"], rows, folded=len(rows) > 24)


def trace_table(trace: Trace) -> Table:
    rows = [[number(leg.round), number(len(leg.t)), number(leg.t[-1], 6),
             number(max((mu for mu in leg.mu if not math.isnan(mu)), default=None)),
             number(min((tau for tau in leg.tau if not math.isnan(tau)), default=None)),
             number(leg.operations)] for leg in trace.legs]
    return Table("Rounds that took steps",
                 ["round", "steps", "last t", "largest μ", "least τ", "operations so far"], rows)
