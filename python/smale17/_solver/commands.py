"""The commands as functions."""
from __future__ import annotations

import dataclasses
import json
import os
import re
import tempfile
from collections.abc import Callable, Mapping
from typing import TypeVar

from .._machine.errors import InputError
from .job import Job
from .results import Certification, Solution, Study
from .systems import file_argument, job_for, projective_point

T = TypeVar("T")


def result_of(job: Job, make: Callable[[str, str, str], T]) -> T:
    try:
        return job.output(make)
    except InputError as error:
        if re.fullmatch(r"[^\s=^*]+\.[A-Za-z]+", job.text) and str(error).startswith("the text"):
            raise InputError(f"there is no file {job.text!r}, and as {error}") from None
        raise


def need_system(system: object, keywords: Mapping[str, object]) -> None:
    if (system is None) == (keywords.get("random") is None):
        raise InputError("give one system: equations, a file, or random=DEGREES")


def solve(system: object = None, *, quiet: bool = False, **keywords: object) -> Solution:
    """Finds one certified root of a polynomial system, and gives it with the bill.

    system: a list of equations, as strings or SymPy expressions; or one such expression; or a
        file; or the text of one. In its place, random=(2, 2) draws a system of these degrees.
    quiet: write no notes and no progress to sys.stderr.
    keywords: the flags of `smale17 solve`, such as digits=40, variables=["x", "y"],
        algorithm="bp", tracker="condition", exactness="proved", bits=64 or max_seconds=10.
        want="real", "positive" or "nonzero" chooses the root, and all=True lists every one found.
    step_rule, start: functions of your own in place of the paper's; see docs/algorithm/variants.md.

    Bad input raises InputError. A run that finds no root gives a status and a reason.
    """
    need_system(system, keywords)
    return result_of(job_for("solve", system, keywords, quiet), Solution)


def certify(system: object = None, point: object = None, *, quiet: bool = False,
            **keywords: object) -> Certification:
    """Proves that a point is an approximate root of a system.

    system: as for solve.
    point: a Solution, its to_dict() or the file of its JSON; or the values of the variables, in
        a dict or a list. Without it, each solution that a PHCpack file lists is certified.
    keywords: the flags of `smale17 certify`, such as digits=40 or scaling="unit".
    """
    need_system(system, keywords)
    job = job_for("certify", system, keywords, quiet)
    if isinstance(point, (str, os.PathLike)):
        job.arguments.insert(0, f"--point={os.fsdecode(point)}")
    if point is None or isinstance(point, (str, os.PathLike)):
        return result_of(job, Certification)

    if isinstance(point, Solution):
        point = point.to_dict()
    if not (isinstance(point, Mapping) and {"format", "status"} <= set(point)):
        variables = dataclasses.replace(job, quiet=True).variables()
        point = {"point": projective_point(point, *variables)}
    with tempfile.NamedTemporaryFile("w", encoding="ascii", suffix=".json") as file:
        json.dump(dict(point), file)
        file.flush()
        job.arguments.insert(0, f"--point={file.name}")
        try:
            return result_of(job, Certification)
        except InputError as error:
            raise type(error)(str(error).replace(file.name, "point")) from None


def cost(*, around: object = None, quiet: bool = False, **keywords: object) -> Study:
    """Samples the cost of random systems.

    around: a system, as for solve. With sigma=[0.1, 0.01], the samples are that system plus noise.
    keywords: the flags of `smale17 cost`, such as degrees=[(2, 2), (2, 3)], samples=100, seed=3,
        certify=True, or out="folder" for records from which the same call resumes.
    step_rule, start: as for solve.
    """
    job = job_for("cost", around, keywords, quiet)
    job.arguments = [word if word.startswith("--") else f"--around={word}"
                     for word in job.arguments]
    return result_of(job, Study)


def audit(*, quiet: bool = False, **keywords: object) -> Study:
    """Holds random samples against each claim of the paper. The verdicts are in `claims`.

    keywords: the flags of `smale17 audit`; see cost.
    """
    return result_of(job_for("audit", None, keywords, quiet), Study)


def precision(system: object = None, *, quiet: bool = False, **keywords: object) -> Study:
    """Runs the same inputs on machines of few bits, against the exact run.

    system: as for solve. Without it the inputs are random.
    keywords: the flags of `smale17 precision`, such as bits=[12, 16, 24] or find=True; see cost.
    """
    return result_of(job_for("precision", system, keywords, quiet), Study)


def report(*folders: str | os.PathLike[str], quiet: bool = False) -> Study:
    """The study whose records `out` has put in these folders."""
    if not folders:
        raise InputError("give a folder of records")
    return Job("report", [file_argument(folder) for folder in folders], quiet=quiet).output(Study)
