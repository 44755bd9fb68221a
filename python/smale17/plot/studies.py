"""Sorts folders of records into studies, and asks `smale17 report` for the result of each."""
from __future__ import annotations

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .errors import Failure, cannot

Json = dict[str, Any]

FORMAT = 1
LONGEST_HEADER = 1 << 28  # a header may hold a whole system


@dataclass
class Study:
    sources: list[Path]
    result: Json
    report: str  # the same as text


def sampled_shapes(result: Json) -> list[Json]:
    """The shapes that have samples, by rising N."""
    shapes = [shape for shape in result["shapes"] if shape["samples"] > 0]
    return sorted(shapes, key=lambda shape: (shape["N"], shape["n"], shape["degrees"]))


def is_records(given: Path) -> bool:
    """Whether this is a folder or a file of records. Anything else is taken for a trace."""
    try:
        given.stat()
        if not given.is_file():
            return given.is_dir()
        with given.open("rb") as file:
            return given.suffix == ".jsonl" or file.read(9) == b'{"format"'
    except OSError as error:
        raise cannot("read", given, error) from error


def identity(source: Path) -> str | None:
    """What the shards of one study share: the first header, less its number of samples.

    None if there is no readable header. `smale17 report` then says what is wrong.
    """
    try:
        files = sorted(source.glob("[!.]*.jsonl")) if source.is_dir() else [source]
    except OSError:
        return None
    for file in filter(os.path.isfile, files):
        try:
            with file.open("rb") as stream:
                lines = iter(lambda: stream.readline(LONGEST_HEADER), b"")
                header = json.loads(next((line for line in lines if line.strip()), b""))
            return json.dumps([header["study"], header["settings"]], sort_keys=True)
        except (OSError, ValueError, KeyError, TypeError, RecursionError):
            continue
    return None


def group(sources: list[Path]) -> list[list[Path]]:
    groups: dict[str | Path, list[Path]] = {}
    for source in dict.fromkeys(sources):
        groups.setdefault(identity(source) or source, []).append(source)
    return list(groups.values())


def load(sources: list[Path], program: str) -> Study:
    """The program keeps our standard error, where it explains bad records itself."""
    command = [program, "report", *(f"./{x}" if x[0] == "-" else x for x in map(str, sources))]
    try:
        done = subprocess.run([*command, "--json"], stdout=subprocess.PIPE)
    except OSError as error:
        raise Failure(f"cannot run {program}: {error.strerror}. "
                      "Set SMALE17 to the path of the program smale17") from error
    if done.returncode == 2:
        raise Failure("")
    try:
        result: Json = json.loads(done.stdout)
        usable = done.returncode in (0, 1) and "shapes" in result and result["format"] == FORMAT
    except (ValueError, KeyError, TypeError):
        usable = False
    if not usable:
        raise Failure(f"{sources[0]}: {program} gave no report in format {FORMAT} "
                      f"(exit status {done.returncode})", 1)
    return Study(sources, result, subprocess.run(command, capture_output=True).stdout.decode())
