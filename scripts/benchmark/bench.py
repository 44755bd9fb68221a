"""Measures the speed of the program in one run, and prints it as ratios in a Markdown table."""
import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path
from typing import Any

from publish.markdown import filled, table

REPEATS = 5
M2_PATHS = 200
PHC_SYSTEMS = 40
PROCESSOR = Path("/proc/cpuinfo").read_text()
WIDTH = 8 if "avx512dq" in PROCESSOR else 4 if "fma" in PROCESSOR.split() else 2
PAGE = Path(__file__).resolve().parents[2] / "docs/findings/speed.md"


@dataclass
class Run:
    """A whole process of `smale17 cost`, from its start to its exit."""
    seconds: float
    paths: int
    steps: float

    @property
    def step(self) -> float:
        """The microseconds of one step."""
        return 1e6 * self.seconds / self.steps


class Bench:
    def __init__(self, build: Path) -> None:
        self.build = build
        self.rows: list[tuple[str, ...]] = []

    def call(self, arguments: str) -> tuple[Any, float]:
        """The result and the seconds of one process."""
        start = time.perf_counter()
        command = [str(self.build / "smale17"), *arguments.split(), "--json"]
        return json.loads(subprocess.check_output(command)), time.perf_counter() - start

    def cost(self, flags: str) -> Run:
        result, seconds = self.call("cost " + flags)
        shape = result["shapes"][0]
        paths = shape["samples"]
        if shape.get("certified", paths) != paths or shape.get("proved", paths) != paths:
            sys.exit(f"bench: not every sample was certified or proved in: cost {flags}")
        return Run(seconds, paths, paths * shape["mean_steps"])

    def best(self, *studies: str) -> list[Run]:
        """The studies take turns, and each keeps its fastest run."""
        print("bench: cost " + " | ".join(studies), file=sys.stderr)
        turns = [[self.cost(flags) for flags in studies] for _ in range(REPEATS)]
        return [min(runs, key=attrgetter("seconds")) for runs in zip(*turns)]

    def add(self, what: str, figures: str, ratio: float) -> None:
        self.rows.append((what, figures, f"{ratio:.3g}"))

    def cost_ratio(self, what: str, pair: Sequence[float], unit: str = "s") -> None:
        self.add(what, f"{pair[0]:.3g} {unit} against {pair[1]:.3g}", pair[0] / pair[1])

    def speed_ratio(self, what: str, pair: Sequence[float], unit: str = "s") -> None:
        self.add(what, f"{pair[0]:.3g} {unit} against {pair[1]:.3g}", pair[1] / pair[0])


def doubles(degrees: str, samples: int, threads: int = 1) -> str:
    return f"--degrees {degrees} --samples {samples} --arithmetic double --threads {threads}"


def macaulay2() -> Run:
    print("bench: Macaulay2", file=sys.stderr)
    script = Path(__file__).with_name("certified.m2")
    runs = []
    for _ in range(REPEATS):
        paths, steps, seconds = subprocess.check_output(
            ["M2", "--script", str(script), str(M2_PATHS)], stdin=subprocess.DEVNULL).split()
        runs.append(Run(float(seconds), int(paths), float(steps)))
    return min(runs, key=attrgetter("step"))


def against_macaulay2(bench: Bench) -> None:
    theirs = macaulay2()
    by_condition = doubles("2,2,2", 1000) + " --tracker condition"
    ours, short, certified = bench.best(doubles("2,2,2", 1000), by_condition,
                                        by_condition + " --certify")
    path, short_path, root, their_path = (1e3 * run.seconds / run.paths
                                          for run in (ours, short, certified, theirs))
    bench.speed_ratio("Steps a second on (2,2,2), over Macaulay2's", (ours.step, theirs.step),
                      "µs a step")
    bench.add("Paths a second, over Macaulay2's",
              f"{path:.3g} ms a path of {ours.steps / ours.paths:,.0f} steps against "
              f"{their_path:.3g} of {theirs.steps / theirs.paths:,.0f}", their_path / path)
    bench.add("The same by the condition tracker",
              f"{short_path:.3g} ms a path of {short.steps / short.paths:,.0f} steps",
              their_path / short_path)
    bench.add("A certified root by the condition tracker, over Macaulay2's path",
              f"{root:.3g} ms", root / their_path)


def against_phcpack(bench: Bench) -> None:
    ours, = bench.best(doubles("2,2,2,2", 1000) + " --algorithm total --tracker adaptive --certify")
    print("bench: PHCpack", file=sys.stderr)
    seconds = 0.0
    with tempfile.TemporaryDirectory() as folder:
        for index in range(PHC_SYSTEMS):
            system, report = (Path(folder) / f"{name}{index}" for name in ("system", "report"))
            system.write_text(bench.call(f"sample --degrees 2,2,2,2 --index {index}")[0]["system"])
            subprocess.run(["phc", "-b", system, report], stdin=subprocess.DEVNULL,
                           stdout=subprocess.DEVNULL, check=True)
            timed = r"for continuation\s+The elapsed time in seconds was +(\S+)"
            seconds += float(re.findall(timed, report.read_text())[-1])
    root, path = 1e3 * ours.seconds / ours.paths, 1e3 * seconds / (16 * PHC_SYSTEMS)
    bench.cost_ratio("A certified root of (2,2,2,2) by `total` and `adaptive`, over PHCpack's path",
                     (root, path), "ms")


def katsura(n: int) -> list[str]:
    span = range(-n, n + 1)
    return ["+".join(f"u{abs(j)}" for j in span) + "-1"] + [
        "+".join(f"u{abs(j)}*u{abs(k - j)}" for j in span if k - j in span) + f"-u{k}"
        for k in range(n)]


def cyclic(n: int) -> list[str]:
    def product(first: int, length: int) -> str:
        return "*".join(f"x{(first + j) % n}" for j in range(length))
    return ["+".join(product(j, k) for j in range(n)) for k in range(1, n)] + [product(0, n) + "-1"]


def all_roots(bench: Bench) -> None:
    print("bench: all roots", file=sys.stderr)
    for name, equations, count in (("katsura5", katsura(5), 32), ("cyclic5", cyclic(5), 70)):
        ours, theirs = [], []
        for _ in range(REPEATS):
            with tempfile.TemporaryDirectory() as folder:
                system = Path(folder) / "system"  # phc appends its solutions to it
                system.write_text(f"{len(equations)}\n" + ";\n".join(equations) + ";\n")
                result, seconds = bench.call(f"solve --all --threads 1 {system}")
                if len(result["roots"]) != count:
                    sys.exit(f"bench: --all did not find the {count} roots of {name}")
                ours.append(seconds)
                start = time.perf_counter()
                subprocess.run(["phc", "-b", system, Path(folder) / "report"], check=True,
                               stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
                theirs.append(time.perf_counter() - start)
        bench.add(f"Time of `solve --all` on {name} over `phc -b`",
                  f"{1e3 * min(ours):.0f} ms against {1e3 * min(theirs):.0f}",
                  min(ours) / min(theirs))


def precisions(bench: Bench) -> None:
    on_three = "--degrees 2,2,2 --threads 1 --samples"
    mpfr, proved, words = bench.best(f"{on_three} 2 --arithmetic mpfr",
                                     f"{on_three} 2 --exactness proved",
                                     f"{on_three} 200 --arithmetic double-word")
    bench.speed_ratio("Steps a second on double words over MPFR, (2,2,2)", (words.step, mpfr.step),
                      "µs a step")
    bench.add("Time of a proved run over the plain one on MPFR, (2,2,2)",
              f"{proved.step:.3g} µs a step", proved.seconds / mpfr.seconds)


def long_proof(bench: Bench) -> None:
    print("bench: a long proof", file=sys.stderr)
    command = "solve --random 2,2,2,2,2 --exactness proved"
    result, seconds = bench.call(command)
    if (result["status"], result["exactness"]) != ("solved", "proved"):
        sys.exit(f"bench: no proof from: {command}")
    bench.add("Seconds of a proof on (2,2,2,2,2)", f"{result['steps']:,} steps", seconds)


def from_python(bench: Bench) -> None:
    seconds = json.loads(subprocess.check_output(
        [sys.executable, "-B", Path(__file__).with_name("python_machine.py")],
        env={**os.environ, "PYTHONPATH": str(bench.build / "python")}))
    ours, theirs = seconds["operation"]
    bench.add("Time of a counted operation from Python over mpmath's, at worst",
              f"{1e9 * ours:.0f} ns against {1e9 * theirs:.0f}", ours / theirs)
    for key, call, n in (("product", "@", 100), ("solve", "np.linalg.solve", 100),
                         ("svd", "np.linalg.svd", 30)):
        bench.speed_ratio(f"Speed of `{call}` on {n}×{n} at 127 bits, over mpmath's", seconds[key])
    floats = "on 120×120 in `float64`, over arrays of Python floats"
    for key, what in (
            ("proof", "`bss.prove` with no tie over MPFR at its bits, at worst"),
            ("lines", "counting by line over counting, at worst"),
            ("float_product", f"`@` {floats}"),
            ("float_outer", f"an elimination by `np.outer` {floats}"),
            ("methods", "lifted code over hand-loaded code, in small methods")):
        bench.cost_ratio(f"Time of {what}", seconds[key])


def lanes(bench: Bench) -> None:
    # Lanes fall idle while the last, longest paths end, so they get the size of a real study.
    # Scalars have no such tail, and get samples for about the same time.
    pairs = [bench.best(doubles(degrees, 1000), doubles(degrees, 200) + " --lanes 1")
             for degrees in ("2,2,2", "2,2,2,2", "3,3,3")]
    steps = min(((wide.step, scalar.step) for wide, scalar in pairs), key=lambda s: s[1] / s[0])
    bench.speed_ratio(f"Steps a second on vectors of {WIDTH} over scalar doubles, at worst", steps,
                      "µs a step")


def threads(bench: Bench) -> None:
    one, two = bench.best(doubles("2,2,2", 3000), doubles("2,2,2", 3000, threads=2))
    bench.speed_ratio("Two threads over one, (2,2,2)", (two.seconds, one.seconds))


def machine(bench: Bench) -> None:
    turns = subprocess.check_output([bench.build / "scripts/benchmark/bench_machine"]).splitlines()
    number, counted, uncounted = (min(map(float, runs)) for runs in zip(*map(bytes.split, turns)))
    bench.cost_ratio("Time counted over uncounted, an elimination on `Real<Mpfr>` at 127 bits",
                     (counted, uncounted))
    bench.cost_ratio("Time of the same on `bss::Number` over `Real<Mpfr>`", (number, counted))


def main() -> None:
    global REPEATS
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("--publish", action="store_true",
                        help="rewrite the table of docs/findings/speed.md")
    parser.add_argument("--repeats", metavar="K", type=int, choices=range(1, 100), default=REPEATS,
                        help=f"runs of each measure, of which the best counts ({REPEATS})")
    parser.add_argument("build", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    REPEATS = arguments.repeats
    bench = Bench(arguments.build)
    for part in (against_macaulay2, against_phcpack, all_roots, lanes, threads, precisions,
                 long_proof, machine, from_python):
        part(bench)
    model = re.findall(r"model name\s*: (.*)", PROCESSOR) or [os.uname().machine]
    report = (f"On {os.cpu_count()} cores of {model[0]}, with vectors of {WIDTH} doubles. "
              f"Each time is the best of {REPEATS} runs.\n\n"
              + table(["<Measure", "<From", "Result"], bench.rows))
    print(report, end="")
    if arguments.publish:
        PAGE.write_text(filled(PAGE.read_text("utf-8"), {"speed": report}), "utf-8")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit("bench: interrupted")
