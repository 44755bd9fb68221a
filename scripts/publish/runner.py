"""Runs studies, each into a folder of its own, so that a second call resumes them."""
from __future__ import annotations

import json
import subprocess
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from operator import itemgetter
from pathlib import Path

from smale17_plot.errors import Failure
from smale17_plot.studies import Json


def alike(n: int, degree: int) -> str:
    return ",".join([str(degree)] * n)


def quadrics(*counts: int) -> list[str]:
    return [alike(n, 2) for n in counts]


@dataclass
class Runner:
    program: str
    records: Path
    threads: int | None

    def study(self, name: str, command: str, shapes: Iterable[str], samples: int,
              quiet: bool = False, arithmetic: str = "double") -> Json:
        """The result of a whole study. `name` is its folder."""
        words = [*command.split(), "--samples", str(samples), "--arithmetic", arithmetic]
        words += [word for degrees in shapes for word in ("--degrees", degrees)]
        if not quiet:
            print("smale17", *words, file=sys.stderr, flush=True)
        words += ["--out", str(self.records / name), "--json"]
        if self.threads:
            words += ["--threads", str(self.threads)]
        done = subprocess.run([self.program, *words], stdout=subprocess.PIPE)
        result: Json = json.loads(done.stdout) if done.stdout else {}
        if result.get("status") not in ("done", "violated") or result["missing"]:
            raise Failure(f"the study {name} has not ended, so nothing is written", 1)
        return result

    def csv(self, name: str) -> str:
        """The main table of a study that has been run."""
        done = subprocess.run([self.program, "report", str(self.records / name), "--csv"],
                              stdout=subprocess.PIPE, encoding="utf-8")
        if not done.stdout:
            raise Failure(f"the study {name} gives no table, so nothing is written", 1)
        return done.stdout

    def bills(self, name: str) -> list[Json]:
        """The records of a study that has been run, by their index."""
        lines = (self.records / name / "records.jsonl").read_text("utf-8").splitlines()
        records = (record for record in map(json.loads, lines) if "index" in record)
        return sorted(records, key=itemgetter("index"))
