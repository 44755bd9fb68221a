"""Runs an algorithm over sizes and seeded samples."""
from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any, TypeVar

from .. import _core
from .._machine.ledger import Ledger
from .cost_study import CostStudy, ErrorStudy, search_options
from .outputs import Algorithm, seconds, taken
from .progress import Progress
from .sampling import Batch, Sizes, keeping
from .subject import ErrorSubject, Subject

Study = TypeVar("Study", bound=CostStudy)


def _survey(subject: Subject, measure: str, samples: int | None, size: tuple[object, ...],
            seed: int) -> object:
    options = search_options(({measure: 1}, None), samples, seed, None, subject.options())
    return _core.survey_cost(subject.at(size), options, subject.budget())


def _sampled(kind: type[Study], subject: Subject, given: Sizes, samples: int | None, seed: int,
             limit: float, executor: object, quiet: bool, beyond: bool) -> Study:
    runs, plan = _core.CostSamples(), given.plan(samples, seed, limit)
    runs.set_algorithm(lambda core, size: subject.at(given.parts(size))(core), subject.options())
    runs.bits = _core.Machine(subject.options()).bits if kind is ErrorStudy else None
    runs.proved = subject.budget() is not None
    study = partial(kind, runs, given)
    with Progress(kind.TITLE, quiet) as progress, keeping(study):
        survey = partial(_survey, subject, kind.MEASURE, samples)
        runs.take(plan, Batch(subject.sample, given, executor, progress),
                  Batch(survey, given, executor, progress), beyond)
    return study()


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
    return _sampled(CostStudy, Subject(algorithm, keywords, bool(proved)), Sizes(sizes, algorithm),
                    samples, seed, limit, executor, quiet, bool(beyond))


def errors(algorithm: Algorithm, /, sizes: Iterable[Any], *, samples: int | None = None,
           seed: int = 1, quiet: bool = False, **keywords: Any) -> ErrorStudy:
    """Measures the rounding error of what algorithm(machine, size) returns, at each size.

    It takes the keywords of bss.cost. By default there are 120 samples a size, the format is
    float64, and the machine is strict.

    error: the distance from the proved run on the same rounded inputs, relative to each "entry" or
        to the "norm" of all, or "absolute". A function gives the error itself, from the result with
        mpmath numbers in it, and then no proof is run.
    """
    executor, limit = (taken(keywords, algorithm, key, None) for key in ("executor", "max_seconds"))
    limit = seconds("max_seconds", taken(keywords, algorithm, "study_seconds", limit))
    return _sampled(ErrorStudy, ErrorSubject(algorithm, keywords), Sizes(sizes, algorithm), samples,
                    seed, limit, executor, quiet, False)
