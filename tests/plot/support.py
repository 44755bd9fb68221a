"""Runs the script and the program as a user does."""
from __future__ import annotations

import functools
import os
import shutil
import subprocess
import sys
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parents[2] / "scripts"
sys.path.insert(0, str(SCRIPTS))

HEADER = "round,t,mu,operations,tau\n"
TRACE = HEADER + "2,0.25,1.5,1200,0.002\n3,0.125,2.5,15880,4.5e-05\n3,1,inf,1234567,0\n"


def program() -> str:
    found = shutil.which(os.environ.get("SMALE17", ""))
    if not found:
        raise RuntimeError("set SMALE17 to the path of the program smale17")
    return os.path.abspath(found)


def smale17(folder: Path, words: str, *more: str) -> str:
    done = subprocess.run([program(), *words.split(), *more], cwd=folder, capture_output=True,
                          text=True, timeout=120)
    if done.returncode not in (0, 1):
        raise RuntimeError(done.stderr)
    return done.stdout


def plot(folder: Path, *arguments: str, script: Path = SCRIPTS / "plot",
         **variables: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([str(script), *arguments], cwd=folder, capture_output=True, text=True,
                          env={**os.environ, "SMALE17": program(), **variables}, timeout=300)


@functools.cache
def python_with_matplotlib() -> str:
    for python in (os.environ.get("SMALE17_PYTHON"), sys.executable, "/usr/bin/python3"):
        if python and not subprocess.run([python, "-c", "import matplotlib"],
                                         capture_output=True).returncode:
            return python
    raise RuntimeError("no Python here has matplotlib (Debian's python3-matplotlib)")
