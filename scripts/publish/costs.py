"""The studies and tables of docs/findings/cost.md and docs/findings/audit.md."""
import csv
import math
from statistics import fmean, median, stdev

from smale17_plot.errors import Failure
from smale17_plot.figures.cost import steps_bound
from smale17_plot.studies import Json, sampled_shapes
from smale17_plot.words import degrees, number

from .markdown import give_or_take, named, span, table
from .runner import Runner, alike, quadrics

AUDITED = ["2", "1,1", "5", "2,2", "2,3", "3,3", *quadrics(3, 4)]
# Enough for ±1% up to n = 3.
COSTED = {"2": 25_000, "1,1": 100_000, "5": 25_000, "2,2": 40_000, "2,3": 30_000, "3,3": 30_000,
          alike(3, 2): 25_000, alike(4, 2): 1000, alike(5, 2): 500}
BOUNDED = ["20", "1,2,2", "4,4", alike(5, 1), *quadrics(3, 4)]
TRACKED = ["1", "2", "5", "20", "1,1", "2,2", "1,8", "6,6", "2,2,2", "1,1,6", "4,4,4", alike(8, 1),
           "1,1,1,1,3", *quadrics(6, 8)]
COVERAGE_SEEDS = 400


def steps(shape: Json) -> str:
    if shape["cut_off"]:
        raise Failure(f"samples of {degrees(shape['degrees'])} were cut off, so its mean is low", 1)
    return give_or_take(shape["mean_steps"], shape["ci95"]["steps"])


def constants(run: Runner) -> str:
    shapes = [run.study(f"constant/{name}", "cost", [name], samples)["shapes"][0]
              for name, samples in COSTED.items()]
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


def tracked(run: Runner) -> str:
    result = run.study("tracked", "cost --tracker condition --certify", TRACKED, 400)
    rows = []
    for s in sampled_shapes(result):
        x = s["n"] * s["D"] ** 1.5 * math.sqrt(s["N"])
        ends = [end / x for end in s["ci95"]["steps"]]
        rows.append([*named(s), steps(s), give_or_take(s["mean_steps"] / x, ends, 1)])
    certified, samples = (sum(s[key] for s in result["shapes"]) for key in ("certified", "samples"))
    return (table(["<Degrees", "N", "Steps", "Steps ÷ x"], rows)
            + f"\nOf the {samples:,} samples, shared equally, {certified:,} are certified.\n")


def coverage(run: Runner, name: str, size: int) -> list[str]:
    seeds = [run.study(f"coverage/{name}/{size}/{seed}",
                       f"cost --algorithm bp --model ideal --seed {seed}", [name], size,
                       quiet=seed > 1)["shapes"][0] for seed in range(1, COVERAGE_SEEDS + 1)]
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


def costs(run: Runner, audit: Json) -> tuple[dict[str, str], dict[str, bytes]]:
    ideal = run.study("bounded", "cost --model ideal", BOUNDED, 400)
    tables = {
        "kinds": table(["<Kind", "Hold", "Consistent", "Inconclusive", "Violated", "Do not apply"],
                       [[f"`{kind}`", *map(number, found.values())]
                        for kind, found in audit["kinds"].items()])
        + f"\nThe false-alarm rate of the whole is {audit['false_alarm_rate']:.2g}.\n",
        "open": open_claims(audit),
        "bounded": bounded(ideal),
        "constants": constants(run),
        "tracked": tracked(run),
        "coverage": table(["<Degrees", "Samples a seed", "Predicted steps", "Measured, all seeds",
                           "Seeds covered", "Median half-width", "Largest"],
                          [coverage(run, name, size)
                           for name in ("2", "1,1") for size in (25, 400)]),
        "paper": paper_claims(audit)}
    return tables, {"cost-bound.svg": steps_bound(ideal).render()[0],
                    "audit-checks.csv": other_claims(run.csv("audit"))}
