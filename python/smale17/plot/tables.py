"""The tables of the report, as text."""
from __future__ import annotations

import math
from dataclasses import dataclass

from .studies import Json
from .trace import Trace
from .words import ABSENT, at_sigma, counts, degrees, interval, number


@dataclass
class Table:
    """A heading that begins with < marks a column of words. The others hold numbers."""

    title: str
    headings: list[str]
    rows: list[list[str]]
    remark: str = ""
    folded: bool = False


def name_of(shape: Json) -> str:
    return degrees(shape["degrees"]) + at_sigma(shape)


def study_tables(result: Json) -> list[Table]:
    if result["study"] == "precision":
        tables = [fits(result), least_bits(result), outcomes(result, "bits"),
                  outcomes(result, "digits"), q_star(result)]
    else:
        tables = [costs(result), phases(result), q_star(result)]
    if result["study"] == "audit":
        tables += [trackers(result), kinds(result), claims(result), misprints(result)]
    return [table for table in [missing(result), *tables] if table.rows]


def missing(result: Json) -> Table:
    rows = []
    for shape in result["missing"]:
        ranges = [str(a) if a == b else f"{a}–{b}" for a, b in shape["ranges"]]
        if sum(b - a + 1 for a, b in shape["ranges"]) < shape["count"]:
            ranges.append("…")
        rows.append([name_of(shape), number(shape["count"]), ", ".join(ranges)])
    return Table("Missing samples", ["<degrees", "missing", "<indices"], rows)


def costs(result: Json) -> Table:
    rows = []
    for shape in result["shapes"]:
        means = [number(shape["mean_rounds"]), number(shape["mean_steps"]),
                 interval(shape["ci95"]["steps"]), number(shape["predicted_steps"]),
                 number(shape["per_step"]),
                 number(shape["mean_operations"]), number(shape["c"]),
                 interval(shape["ci95"]["c"])]
        remarks = [f"cut off: {counts(shape['cut_off_by'])}"] if shape["cut_off"] else []
        if "certified" in shape:
            remarks.append(f"{shape['certified']:,} certified")
        if "proved" in shape:
            remarks.append(f"{shape['proved']:,} bills proved")
        rows.append([name_of(shape), number(shape["N"]), number(shape["samples"]),
                     number(shape["steps_bound"] if shape["bound_applies"] else None),
                     *(means if shape["samples"] else [ABSENT] * len(means)), "; ".join(remarks)])
    return Table("Mean cost", ["<degrees", "N", "samples", "bound on steps", "rounds", "steps",
                               "within", "predicted", "operations a step", "operations", "c",
                               "within", "<remarks"], rows,
                 "c = operations / (n D^1.5 N (N + n³)) is this program's constant. Intervals are "
                 "at 95%. The bound is for DBP in the ideal model, from N = 21.")


def q_star(result: Json) -> Table:
    rows = [[name_of(shape), number(shape["N"]),
             *(f"{number(bits)} {interval(shape['log2_q_star_ci95'][level])}"
               for level, bits in shape["log2_q_star"].items())]
            for shape in result["shapes"] if shape["log2_q_star"]["50"] is not None]
    return Table("log₂ Q*, the least Q with which a path passes DBP's check",
                 ["<degrees", "N", "50%", "90%"], rows, "With 95% intervals.")


def phases(result: Json) -> Table:
    shapes = [shape for shape in result["shapes"] if shape["samples"]]
    names = list(shapes[0]["mean_by_phase"]) if shapes else []
    return Table("Mean operations by phase", ["<degrees", *names],
                 [[name_of(shape), *map(number, shape["mean_by_phase"].values())]
                  for shape in shapes])


def trackers(result: Json) -> Table:
    rows = [[name_of(shape), number(shape["condition"]["order"]),
             number(shape["condition"]["mean_steps"]),
             interval(shape["condition"]["ci95"]["steps"]),
             number(shape["condition"]["mean_operations"]), number(shape["condition"]["cut_off"])]
            for shape in result["shapes"] if shape["samples"]]
    return Table("DBP with the condition tracker (measured, not proved)",
                 ["<degrees", "n D^1.5 N^0.5", "steps", "within", "operations", "cut off"], rows)


def kinds(result: Json) -> Table:
    """The result of an earlier release has no count of `consistent`."""
    verdicts = ("holds", "consistent", "inconclusive", "violated", "not_applicable")
    return Table("Claims of each kind",
                 ["<kind", "hold", "consistent", "inconclusive", "violated", "do not apply"],
                 [[kind, *(number(found.get(verdict)) for verdict in verdicts)]
                  for kind, found in result["kinds"].items()])


def claims(result: Json) -> Table:
    rows = [[claim["verdict"], claim["id"], claim["kind"], claim["place"],
             claim["statement"] + (f". Replay: {claim['replay']}" if "replay" in claim else
                                   f". In doubt: {claim['doubt']}" if "doubt" in claim else ""),
             degrees(claim.get("degrees")), number(claim["measured"]), interval(claim["interval"]),
             number(claim["bound"])]
            for claim in result["claims"]]
    rows.sort(key=lambda row: bool(row[0] != "violated"))
    return Table("Claims", ["<verdict", "<claim", "<kind", "<place", "<statement", "<worst at",
                            "measured", "within", "bound"], rows,
                 f"The false-alarm rate of the table is {result['false_alarm_rate']:.2g}.")


def misprints(result: Json) -> Table:
    return Table("Misprints in the paper, corrected in the claims",
                 ["<place", "<as printed", "<which is"],
                 [[row["place"], row["statement"], row["verdict"]] for row in result["misprints"]])


def fits(result: Json) -> Table:
    return Table("Fit of bits = a + C log₂ N + b log₂ D (evidence on these shapes, not proof)",
                 ["success", "N", "a", "C", "95% interval", "b", "95% interval", "shapes"],
                 [[f"{fit['success']}%", interval(fit["N"]), number(fit["a"]), number(fit["C"]),
                   interval(fit["C_interval"]), number(fit["b"]), interval(fit["b_interval"]),
                   number(fit["shapes"])] for fit in result.get("affine_fits", [])])


def least_bits(result: Json) -> Table:
    rows, levels = [], []
    for shape in result["shapes"]:
        if "least_bits" not in shape:
            continue
        least = shape["least_bits"]
        levels = [f"{level['success']}%" for level in least["levels"]]
        rows.append([name_of(shape), number(shape["N"]), number(shape["samples"]),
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
            rows.append([name_of(shape),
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
