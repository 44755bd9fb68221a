"""Prints the tables of docs/own-systems.md and docs/exactness.md, whose figures are counts.

Usage: tables.py PROGRAM DIR [THREADS]. The records stay in DIR, and a second call resumes.
"""
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

SAMPLES = 1000
ALGORITHMS = ("dbp", "bp", "total", "good")


class Studies:
    def __init__(self, program: str, folder: Path, flags: list[str]) -> None:
        self.program, self.folder, self.flags = program, folder, flags

    def cost(self, name: str, flags: str) -> Any:
        print(f"tables: cost {flags}", file=sys.stderr)
        output = subprocess.check_output(
            [self.program, "cost", "--json", "--samples", str(SAMPLES), "--out",
             str(self.folder / name), *flags.split(), *self.flags])
        return json.loads(output)["shapes"][0]

    def bills(self, name: str) -> dict[int, int]:
        lines = (self.folder / name / "records.jsonl").read_text().splitlines()
        return {r["index"]: r["operations"] for r in map(json.loads, lines) if "index" in r}


def with_error(mean: float, interval: list[float], unit: float, digits: int) -> str:
    return f"{mean / unit:,.{digits}f} ± {(interval[1] - interval[0]) / 2 / unit:,.{digits}f}"


def guarantees(studies: Studies) -> None:
    print("| Start | Tracker | Steps | Million operations | Certified |\n|---|---|--:|--:|--:|")
    for tracker, digits in (("paper", 0), ("condition", 1), ("adaptive", 3)):
        for algorithm in ALGORITHMS:
            shape = studies.cost(f"{algorithm}-{tracker}", "--degrees 2,2,2,2 --certify "
                                 f"--arithmetic double --algorithm {algorithm} --tracker {tracker}")
            steps = with_error(shape["mean_steps"], shape["ci95"]["steps"], 1, digits // 3)
            cost = with_error(shape["mean_operations"], shape["ci95"]["operations"], 1e6, digits)
            print(f"| `{algorithm}` | `{tracker}` | {steps} | {cost} | {shape['certified']:,} |")


def proofs(studies: Studies) -> None:
    print("| Degrees | Samples | Proved | Mean steps | Bills that doubles got wrong |")
    print("|---|--:|--:|--:|--:|")
    for degrees in ("2,2", "2,2,2"):
        shape = studies.cost(f"proved-{degrees}", f"--degrees {degrees} --exactness proved")
        studies.cost(f"double-{degrees}", f"--degrees {degrees} --arithmetic double")
        exact, rounded = (studies.bills(f"{name}-{degrees}") for name in ("proved", "double"))
        wrong = sum(exact[index] != rounded[index] for index in exact)
        print(f"| ({degrees}) | {shape['samples']:,} | {shape['proved']:,} | "
              f"{shape['mean_steps']:,.0f} | {wrong} |")


def main() -> None:
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    studies = Studies(sys.argv[1], Path(sys.argv[2]),
                      ["--threads", sys.argv[3]] if len(sys.argv) == 4 else [])
    guarantees(studies)
    print()
    proofs(studies)


if __name__ == "__main__":
    try:
        main()
    except (KeyboardInterrupt, subprocess.CalledProcessError):
        sys.exit("tables: stopped. The same command resumes")
