"""Runs an algorithm over sizes and seeded samples."""
from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from .. import _core
from .._machine.ledger import Ledger
from .cost_study import CostStudy, search_options
from .outputs import Algorithm, seconds, taken
from .progress import Progress
from .sampling import Batch, Sizes, keeping
from .subject import Subject


def _survey(subject: Subject, samples: int | None, size: tuple[object, ...], seed: int) -> object:
    options = search_options(({"total": 1}, None), samples, seed, None, subject.options())
    return _core.survey_cost(subject.at(size), options, subject.budget())


def ledger_of(algorithm: Algorithm, arguments: tuple[Any, ...], keywords: dict[str, Any],
              proved: bool) -> Ledger:
    run = Subject(algorithm, keywords, proved).sample(arguments)
    return Ledger(run[0], bool(keywords.get("lines")))


def cost(algorithm: Algorithm, /, sizes: Iterable[Any], *, samples: int | None = None,
         seed: int = 1, proved: bool = False, beyond: bool = True, quiet: bool = False,
         **keywords: Any) -> CostStudy:
    """Counts the operations of algorithm(machine, size) at each size, which may be a tuple.

    Each sample has a machine.rng of its own, which follows `seed`. By default there are 5 samples
    a size, and 120 unless the count is proved fixed. Unless `beyond` is false, a formula of small
    counts is also checked at two larger sizes.

    proved: counts on the machine with infinite precision, with the budget keywords of `prove`.
    executor: a concurrent.futures.Executor, which makes the runs. It changes no result.
    max_seconds: no run starts later, and the study is then `interrupted`. With `proved` that name
        is each proof's, and the study's is study_seconds.
    Machine's keywords go there, and others to the algorithm. If Ctrl-C or an error ends the study,
    the exception's `result` is the study so far.
    """
    executor = taken(keywords, algorithm, "executor", None)
    limit = None if proved else taken(keywords, algorithm, "max_seconds", None)
    limit = seconds("max_seconds", taken(keywords, algorithm, "study_seconds", limit))
    given, runs = Sizes(sizes, algorithm), _core.CostSamples()
    study = partial(CostStudy, runs, given, bool(proved))
    plan = given.plan(samples, seed, limit)
    subject = Subject(algorithm, keywords, bool(proved))
    runs.set_algorithm(lambda core, size: subject.at(given.parts(size))(core), subject.options())
    with Progress("bss.cost", quiet) as progress, keeping(study):
        runs.take(plan, Batch(subject.sample, given, executor, progress),
                  Batch(partial(_survey, subject, samples), given, executor, progress),
                  bool(beyond))
    return study()
