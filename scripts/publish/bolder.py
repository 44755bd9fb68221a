"""How much the paper's step can grow, tried with a variant. It needs the Python package."""
import json
import sys
from collections import Counter
from typing import Any

import mpmath

from smale17_plot.words import degrees, number

from .markdown import table
from .runner import Runner

SAMPLES = 2000
# Around the 1% that a trial with another seed suggested.
FACTORS = {(2, 2): (60, 80, 100, 120, 140), (2, 2, 2): (120, 160, 200, 240, 280)}


def clopper_pearson(failed: int, samples: int) -> tuple[float, float]:
    def quantile(share: float, a: int, b: int) -> float:
        return float(mpmath.findroot(lambda p: mpmath.betainc(a, b, 0, p, regularized=True) - share,
                                     (0, 1), solver="bisect", tol=1e-9, verify=False))
    return (quantile(0.025, failed, samples - failed + 1) if failed else 0,
            quantile(0.975, failed + 1, samples - failed) if failed < samples else 1)


def outcomes(shape: tuple[int, ...], factors: tuple[int, ...], seed: int, index: int) -> list[str]:
    """For each factor, where bp ends, against the root that its path leads to."""
    import smale17
    run: dict[str, Any] = {"random": shape, "seed": seed, "index": index,
                           "algorithm": "bp", "quiet": True}
    true: Any = smale17.solve(tracker="condition", arithmetic="double", **run).root

    def outcome(factor: int) -> str:
        bold: Any = smale17.solve(step_rule=lambda at: factor / (101 * at.D_3_2 * at.mu2), **run)
        if bold.status != "solved" or len(bold.rounds) > 1:
            return "none"
        near = all(abs(bold.root[x] - true[x]) <= 1e-12 * (1 + abs(true[x])) for x in true)
        return "same" if near else "other"
    return [outcome(factor) for factor in factors]


def measured(run: Runner, shape: tuple[int, ...], factors: tuple[int, ...]) -> list[list[str]]:
    file = run.records / f"bolder-{degrees(shape)}-{degrees(factors)}.txt"
    file.parent.mkdir(parents=True, exist_ok=True)
    lines = file.read_text("ascii").splitlines() if file.exists() else []
    rows = [json.loads(line) for line in lines if line.endswith("]")][:SAMPLES]
    print(f"bolder steps on {degrees(shape)}", file=sys.stderr, flush=True)
    with file.open("w", encoding="ascii") as records:
        for index in range(SAMPLES):
            if index == len(rows):
                rows.append(outcomes(shape, factors, 1, index))
            print(json.dumps(rows[index]), file=records, flush=True)
    return rows


def bolder(run: Runner) -> str:
    rows = []
    for shape, factors in FACTORS.items():
        for factor, ends in zip(factors, zip(*measured(run, shape, factors))):
            count = Counter(ends)
            failed = SAMPLES - count["same"]
            low, high = clopper_pearson(failed, SAMPLES)
            rows.append([degrees(shape), number(factor), number(count["other"]),
                         number(count["none"]), f"{100 * failed / SAMPLES:.1f}",
                         f"{100 * low:.2f}–{100 * high:.2f}"])
    return table(["<Degrees", "Factor", "At another root", "At none", "Failed, in %",
                  "95% interval"], rows)
