"""The tables that compare methods, and their studies."""
from smale17_plot.words import degrees, number

from .markdown import give_or_take, named, table
from .runner import Runner
from .smoothed import ratio_of

SAMPLES = 1000
# The plain machine runs on MPFR alone, which is a hundred times as slow as lanes.
PLAIN = {"2": 300, "1,1": 300, "5": 300, "2,2": 300, "2,2,2": 100}


def guarantees(run: Runner) -> str:
    rows, certified = [], 0
    for tracker, decimals in (("paper", 0), ("condition", 1), ("adaptive", 3)):
        for algorithm in ("dbp", "bp", "total", "good"):
            shape, = run.study(f"guarantees/{algorithm}-{tracker}",
                               f"cost --certify --algorithm {algorithm} --tracker {tracker}",
                               ["2,2,2,2"], SAMPLES)["shapes"]
            millions = [end / 1e6 for end in shape["ci95"]["operations"]]
            rows.append([f"`{algorithm}`", f"`{tracker}`",
                         give_or_take(shape["mean_steps"], shape["ci95"]["steps"], decimals // 3),
                         give_or_take(shape["mean_operations"] / 1e6, millions, decimals)])
            certified += shape["certified"]
    return (table(["<Start", "<Tracker", "Steps", "Million operations"], rows)
            + f"\nOf the {len(rows) * SAMPLES:,} runs, {certified:,} are certified.\n")


def proofs(run: Runner) -> str:
    rows = []
    for name in ("2,2", "2,2,2"):
        shape, = run.study(f"proved/{name}", "cost --exactness proved", [name], SAMPLES)["shapes"]
        run.study(f"unproved/{name}", "cost", [name], SAMPLES)
        wrong = sum((exact["steps"], exact["by_phase"]) != (rounded["steps"], rounded["by_phase"])
                    for exact, rounded in zip(run.bills(f"proved/{name}"),
                                              run.bills(f"unproved/{name}")))
        rows.append([degrees(shape["degrees"]), number(shape["samples"]), number(shape["proved"]),
                     number(wrong)])
    return table(["<Degrees", "Samples", "Proved", "Bills that doubles got wrong"], rows)


def paired_ratio(tops: list[int], bottoms: list[int]) -> str:
    ratio, half = ratio_of(tops, bottoms)
    return give_or_take(ratio, (-half, half), 4)


def plain(run: Runner) -> str:
    rows = []
    for name, samples in PLAIN.items():
        shapes, totals = [], []
        for model, arithmetic in (("plain", "mpfr"), ("bss", "double")):
            folder = f"plain/{name}/{model}"
            shapes += run.study(folder, f"cost --certify --model {model}", [name], samples,
                                arithmetic=arithmetic)["shapes"]
            totals.append([sum(bill["by_phase"].values()) for bill in run.bills(folder)])
        steps = shapes[0]["mean_steps"] / shapes[1]["mean_steps"]
        rows.append([*named(shapes[0]), f"{shapes[0]['certified']} of {samples}", f"{steps:.4f}",
                     paired_ratio(*totals)])
    return table(["<Degrees", "N", "Certified, `plain`", "Steps, `plain` ÷ `bss`",
                  "Operations, `plain` ÷ `bss`"], rows)
