"""Runs clang-tidy on C and C++ sources: tidy.py BUILD_DIR JOBS FILE...

Most of its time goes to the libraries' headers, so sources that a target compiles alike are read as
one unit. They are pasted together and not included, since some checks look at the main file alone.
"""
from __future__ import annotations

import json
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
# Flags that only g++ knows.
FOREIGN = re.compile(r"--param=|-mmove-max|-mstore-max|-fsched|-Wno-maybe-uninitialized")


class Unit(NamedTuple):
    sources: list[Path]
    flags: list[str]


def units_of(build: Path, sources: list[Path]) -> list[Unit]:
    """The largest first. A source that the build lacks is read alone, with the tests' flags."""
    keys = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        *flags, _, output, _, _ = shlex.split(entry["command"])[1:]  # ... -o OUTPUT -c SOURCE
        target = output.partition(".dir/")[0]
        keys[Path(entry["file"])] = (target, *(flag for flag in flags if not FOREIGN.match(flag)))
    usual = keys[ROOT / "tests/support/main.cpp"][1:]
    groups: dict[tuple[str, ...], list[Path]] = {}
    for source in sources:
        groups.setdefault(keys.get(source, (str(source), *usual)), []).append(source)
    units = [Unit(group, list(key[1:])) for key, group in groups.items()]
    return sorted(units, key=lambda unit: -sum(source.stat().st_size for source in unit.sources))


def check(unit: Unit, stem: Path) -> bool:
    pasted = stem.with_suffix(unit.sources[0].suffix)
    lines = [(f"{source}:{number}", line) for source in unit.sources
             for number, line in enumerate(source.read_bytes().splitlines(), 1)]
    pasted.write_bytes(b"".join(line + b"\n" for _, line in lines))
    # With delayed parsing, a unit reads only the templates that it uses.
    done = subprocess.run(
        ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", str(pasted), "--",
         *unit.flags, "-fdelayed-template-parsing"],
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8", errors="replace")
    report = re.sub(r"(?m)^\d+ warnings? generated\.\n", "", done.stdout)
    print(re.sub(re.escape(str(pasted)) + r":(\d+)", lambda at: lines[int(at[1]) - 1][0], report),
          end="", flush=True)
    return done.returncode == 0


def main(build: str, jobs: str, *files: str) -> int:
    folder = Path(build).resolve()
    units = units_of(folder, [Path(file).resolve() for file in files])
    stems = [folder / f"unit_{k}" for k in range(len(units))]
    with ThreadPoolExecutor(int(jobs)) as pool:
        return 0 if all(list(pool.map(check, units, stems))) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
