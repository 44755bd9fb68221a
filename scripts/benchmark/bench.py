"""Measures the speed of the program in one run, and prints it as ratios in a Markdown table."""
import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path

REPEATS = 5
M2_PATHS = 200


@dataclass
class Run:
    """A whole process of `smale17 cost`, from its start to its exit."""
    seconds: float
    paths: int
    steps: float
    operations: float


class Bench:
    def __init__(self, build: Path) -> None:
        self.build = build
        self.megabytes = 0.0
        self.rows: list[tuple[str, ...]] = []

    def cost(self, flags: str) -> Run:
        start = time.perf_counter()
        command = [str(self.build / "smale17"), "cost", "--json", *flags.split()]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            assert process.stdout is not None
            shape = json.load(process.stdout)["shapes"][0]
            usage = os.wait4(process.pid, 0)[2]
        seconds = time.perf_counter() - start
        unit = 1e6 if sys.platform == "darwin" else 1e3
        self.megabytes = max(self.megabytes, usage.ru_maxrss / unit)
        paths = shape["samples"]
        if shape.get("certified", paths) != paths:
            sys.exit(f"bench: not every root was certified in: cost {flags}")
        return Run(seconds, paths, paths * shape["mean_steps"], paths * shape["mean_operations"])

    def best(self, *studies: str) -> list[Run]:
        """The studies take turns, and each keeps its fastest run."""
        print("bench: cost " + " | ".join(studies), file=sys.stderr)
        turns = [[self.cost(flags) for flags in studies] for _ in range(REPEATS)]
        return [min(runs, key=attrgetter("seconds")) for runs in zip(*turns)]

    def inside(self, name: str) -> list[float]:
        program = self.build / "scripts" / "benchmark" / f"bench_{name}"
        return [float(word) for word in subprocess.check_output([program]).split()]

    def add(self, what: str, figures: str, ratio: float, target: str = "") -> None:
        verdict = ""
        if target:
            sign, limit = target.split()
            met = ratio >= float(limit) if sign == "≥" else ratio <= float(limit)
            verdict = target if met else f"{target}, MISSED"
        self.rows.append((what, figures, f"{ratio:.3g}", verdict))


def doubles(degrees: str, samples: int, threads: int = 1) -> str:
    return f"--degrees {degrees} --samples {samples} --arithmetic double --threads {threads}"


def macaulay2() -> Run:
    print("bench: Macaulay2", file=sys.stderr)
    script = Path(__file__).with_name("certified.m2")
    runs = []
    for _ in range(REPEATS):
        paths, steps, seconds = subprocess.check_output(
            ["M2", "--script", str(script), str(M2_PATHS)], stdin=subprocess.DEVNULL).split()
        runs.append(Run(float(seconds), int(paths), float(steps), 0))
    return min(runs, key=lambda run: run.seconds / run.steps)


def against_macaulay2(bench: Bench) -> None:
    theirs = macaulay2()
    ours, certified = bench.best(doubles("2,2,2", 1000),
                                 doubles("2,2,2", 1000) + " --tracker condition --certify")
    step, their_step = (1e6 * run.seconds / run.steps for run in (ours, theirs))
    path, root, their_path = (1e3 * run.seconds / run.paths for run in (ours, certified, theirs))
    bench.add("Steps a second on (2,2,2), over Macaulay2's",
              f"{step:.3g} µs a step against {their_step:.3g}", their_step / step, "≥ 150")
    bench.add("Paths a second, over Macaulay2's",
              f"{path:.3g} ms a path of {ours.steps / ours.paths:,.0f} steps against "
              f"{their_path:.3g} of {theirs.steps / theirs.paths:,.0f}", their_path / path, "≥ 4")
    bench.add("A certified root by the condition tracker, over Macaulay2's path",
              f"{root:.3g} ms", root / their_path, "≤ 0.1")


def lanes(bench: Bench) -> None:
    width, peak = bench.inside("peak")
    # Lanes fall idle while the last, longest paths end, so they get the size of a real study.
    # Scalars have no such tail, and get samples for about the same time.
    for degrees in ("2,2,2", "2,2,2,2", "3,3,3"):
        wide, scalar = bench.best(doubles(degrees, 1000), doubles(degrees, 200) + " --lanes 1")
        step, scalar_step = (1e6 * run.seconds / run.steps for run in (wide, scalar))
        bench.add(f"Steps a second on {width:.0f} lanes over scalar doubles, ({degrees})",
                  f"{step:.3g} µs a step against {scalar_step:.3g}", scalar_step / step,
                  "≥ 4" if width == 8 else "")
        if peak > 0:
            rate = wide.operations / wide.seconds
            bench.add(f"Share of the core's peak, ({degrees})",
                      f"{rate / 1e9:.3g} of {peak / 1e9:.3g} G operations a second", rate / peak)


def threads(bench: Bench) -> None:
    one, two = bench.best(doubles("2,2,2", 3000), doubles("2,2,2", 3000, threads=2))
    bench.add("Two threads over one, (2,2,2)", f"{two.seconds:.3g} s against {one.seconds:.3g}",
              one.seconds / two.seconds, "≥ 1.8")


def counting(bench: Bench) -> None:
    counted, uncounted = bench.inside("counting")
    bench.add("Time counted over uncounted, MPFR at 127 bits",
              f"{1e6 * counted:.3g} µs a step against {1e6 * uncounted:.3g}", counted / uncounted,
              "≤ 1.05")


def growth(bench: Bench) -> None:
    mpfr = "--samples 4 --arithmetic mpfr --threads 1 --degrees"
    for name, studies in (
            ("lanes", (doubles("2,2,2", 1000), doubles("16,16", 32) + " --max-steps 200000")),
            ("MPFR", (f"{mpfr} 2,2,2 --max-steps 20000", f"{mpfr} 16,16 --max-steps 2000"))):
        small, large = (1e9 * run.seconds / run.operations for run in bench.best(*studies))
        bench.add(f"Time an operation at N = 306 over N = 30, {name}",
                  f"{large:.3g} ns against {small:.3g}", large / small, "≤ 2")


def main() -> int:
    bench = Bench(Path(sys.argv[1]))
    for part in (against_macaulay2, lanes, threads, counting, growth):
        part(bench)
    bench.add("Most memory of these studies, in MB", "", bench.megabytes, "≤ 200")
    for row in [("Measure", "From", "Result", "Target"), ("---", "---", "--:", "---"), *bench.rows]:
        print("| " + " | ".join(row) + " |")
    return int(any("MISSED" in row[3] for row in bench.rows))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit("bench: interrupted")
