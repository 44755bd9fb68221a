"""The tables of docs/own-systems.md and docs/exactness.md, and their studies."""
from __future__ import annotations

import json

from smale17_plot.words import degrees, number

from .markdown import give_or_take, table
from .runner import Runner

SAMPLES = 1000


def guarantees(run: Runner) -> str:
    rows = []
    for tracker, decimals in (("paper", 0), ("condition", 1), ("adaptive", 3)):
        for algorithm in ("dbp", "bp", "total", "good"):
            shape, = run.study(f"guarantees/{algorithm}-{tracker}",
                               f"cost --certify --algorithm {algorithm} --tracker {tracker}",
                               ["2,2,2,2"], SAMPLES)["shapes"]
            millions = [end / 1e6 for end in shape["ci95"]["operations"]]
            rows.append([f"`{algorithm}`", f"`{tracker}`",
                         give_or_take(shape["mean_steps"], shape["ci95"]["steps"], decimals // 3),
                         give_or_take(shape["mean_operations"] / 1e6, millions, decimals),
                         number(shape["certified"])])
    return table(["<Start", "<Tracker", "Steps", "Million operations", "Certified"], rows)


def bills(run: Runner, name: str) -> dict[int, tuple[int, dict[str, int]]]:
    lines = (run.records / name / "records.jsonl").read_text("utf-8").splitlines()
    return {record["index"]: (record["steps"], record["by_phase"])
            for record in map(json.loads, lines) if "index" in record}


def proofs(run: Runner) -> str:
    rows = []
    for name in ("2,2", "2,2,2"):
        shape, = run.study(f"proved/{name}", "cost --exactness proved", [name], SAMPLES)["shapes"]
        run.study(f"unproved/{name}", "cost", [name], SAMPLES)
        exact, rounded = bills(run, f"proved/{name}"), bills(run, f"unproved/{name}")
        rows.append([degrees(shape["degrees"]), number(shape["samples"]), number(shape["proved"]),
                     number(sum(exact[index] != rounded[index] for index in exact))])
    return table(["<Degrees", "Samples", "Proved", "Bills that doubles got wrong"], rows)
