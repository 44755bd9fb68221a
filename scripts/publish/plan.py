"""Which studies are published: their commands, shapes and sizes."""
from __future__ import annotations

import math
from dataclasses import dataclass

from smale17_plot.figures.bits import fitted_bits
from smale17_plot.studies import Json

from .runner import Runner


def alike(n: int, degree: int) -> str:
    return ",".join([str(degree)] * n)


def quadrics(*counts: int) -> list[str]:
    return [alike(n, 2) for n in counts]


AUDITED = ["2", "1,1", "5", "2,2", "2,3", "3,3", *quadrics(3, 4)]
# Enough for ±1% up to n = 3.
COSTED = {"2": 25_000, "1,1": 100_000, "5": 25_000, "2,2": 40_000, "2,3": 30_000, "3,3": 30_000,
          alike(3, 2): 25_000, alike(4, 2): 1000, alike(5, 2): 500}
BOUNDED = ["20", "1,2,2", "4,4", alike(5, 1), *quadrics(3, 4)]
TRACKED = ["1", "2", "5", "20", "1,1", "2,2", "1,8", "6,6", "2,2,2", "1,1,6", "4,4,4", alike(8, 1),
           "1,1,1,1,3", *quadrics(6, 8)]
COVERAGE_SEEDS = 400

# The bits are fitted on the first of these lists, which has N ≤ 200, and predicted on the second.
FITTED = [*quadrics(1, 2, 3, 4, 5, 6), "4", "8", "16", "4,4", "8,8", "12,12", "3,3,3", "4,4,4",
          "3,3,3,3", alike(2, 1), alike(8, 1)]
HELD_OUT = [*quadrics(8, 10, 12), "16,16", "4,4,4,4", "1,1,8", "2,3,4,5"]
APART = [*quadrics(1, 2, 3, 4, 6, 8), "8", "16", "8,8", "4,4,4"]
BOTH_RULES = ["2", "1,1", "4", "2,2", "2,2,2"]
SQUARED = quadrics(1, 2, 3, 4)
# A shape, bits at which about a tenth of its runs fail, and the samples.
SWEPT = [("2", 20, 1000), ("1,1", 21, 1000), ("2,2", 25, 1000), ("16", 31, 400),
         ("2,2,2", 28, 400), ("6,6", 34, 200), (alike(8, 1), 29, 200), (alike(6, 2), 34, 100)]
NOISE_BITS = range(3, 9)
AMPLE_Q = 36
PHASES = ["setup", "floor", "sibuya", "start_pair", "path", "evaluate", "newton", "condition"]
PHASED = ["2", "2,2", "8", "2,2,2", "4,4"]
PHASED_HARD = ["24", alike(5, 2)]  # at 8 bits only

FIND = "precision --find --tracker condition"
WIDEST = f"{FIND} --schedule widest"


def fit_at(result: Json, success: int) -> Json:
    return next(fit for fit in result["affine_fits"] if fit["success"] == success)


def level_at(shape: Json, success: int) -> Json:
    return next(level for level in shape["least_bits"]["levels"] if level["success"] == success)


@dataclass
class Costs:
    audit: Json
    constants: list[Json]
    bounded: Json
    tracked: Json
    coverage: list[list[Json]]  # for one shape and size, its entry under each seed


@dataclass
class Bits:
    fitted: Json
    held_out: Json
    checked: list[tuple[int, Json]]  # the predicted bits, and fresh samples run on them
    noise: Json
    steps: Json
    paper_rule: Json
    paper_rule_steps: Json
    squared: Json
    three_quadrics: dict[str, Json]  # by schedule
    sweeps: list[tuple[int, list[Json]]]
    phases: dict[str, list[Json]]  # the entries of the shapes
    digits: Json


def measure_costs(run: Runner) -> Costs:
    return Costs(
        audit=run.study("audit", "audit", AUDITED, 1000),
        bounded=run.study("bounded", "cost --model ideal", BOUNDED, 400),
        tracked=run.study("tracked", "cost --tracker condition --certify", TRACKED, 400),
        coverage=[[run.study(f"coverage/{degrees}/{size}/{seed}",
                             f"cost --algorithm bp --model ideal --seed {seed}", [degrees], size,
                             quiet=seed > 1)["shapes"][0]
                   for seed in range(1, COVERAGE_SEEDS + 1)]
                  for degrees, size in (("2", 25), ("2", 400), ("1,1", 25), ("1,1", 400))],
        constants=run.shapes("constant", "cost", COSTED))


def check(run: Runner, fit: Json, shape: Json) -> tuple[int, Json]:
    bits, degrees = math.ceil(fitted_bits(fit, shape)), ",".join(map(str, shape["degrees"]))
    command = f"cost --certify --tracker condition --schedule widest --bits {bits} --seed 2"
    return bits, run.study(f"checked/{degrees}/{bits}", command, [degrees], 50)["shapes"][0]


def sweep(run: Runner, degrees: str, bits: int, samples: int) -> list[Json]:
    return [run.study(f"sweep/{degrees}/{noise}",
                      f"cost --certify --tracker condition --schedule {bits - noise} --bits {bits} "
                      "--seed 3", [degrees], samples)["shapes"][0] for noise in NOISE_BITS]


def lowered(run: Runner, phase: str) -> list[Json]:
    command = f"precision --tracker condition --phase {phase} --bits "
    return [*run.study(f"phase/{phase}", command + "8,16", PHASED, 20)["shapes"],
            *run.study(f"phase-hard/{phase}", command + "8", PHASED_HARD, 20)["shapes"]]


def measure_bits(run: Runner) -> Bits:
    fitted = run.study("fitted", WIDEST, FITTED, 100)
    held_out = run.study("held-out", WIDEST, HELD_OUT, 32)
    return Bits(
        fitted=fitted,
        held_out=held_out,
        checked=[check(run, fit_at(fitted, 90), shape) for shape in held_out["shapes"]],
        noise=run.study("noise", f"{FIND} --schedule {AMPLE_Q}", APART, 50),
        steps=run.study("steps", f"{FIND} --algorithm bp", APART, 50),
        paper_rule=run.study("paper-rule", "precision --find --schedule widest", BOTH_RULES, 100),
        paper_rule_steps=run.study("paper-rule-steps", "precision --find --algorithm bp",
                                   BOTH_RULES, 50),
        squared=run.study("squared", FIND, SQUARED, 50),
        three_quadrics={
            "widest": run.study("three-widest", "precision --schedule widest --bits 26..32:2 "
                                "--seed 2", ["2,2,2"], 400),
            "paper": run.study("three-paper", "precision --bits 32,42..44 --seed 2", ["2,2,2"],
                               400)},
        sweeps=[(bits, sweep(run, degrees, bits, samples)) for degrees, bits, samples in SWEPT],
        phases={phase: lowered(run, phase) for phase in PHASES},
        digits=run.study("digits", "precision --input-digits 1,2,3,4,8,12,16,20", ["2,2"], 100))
