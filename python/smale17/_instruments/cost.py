"""Runs an algorithm over sizes and seeded samples."""
from __future__ import annotations

import inspect
from collections.abc import Iterable
from functools import partial
from typing import Any

from .. import _core
from .cost_study import CostStudy
from .._machine.errors import InputError
from .._machine.ledger import Ledger
from .._machine.machine import Machine, options_of
from .outputs import Algorithm, seconds, taken
from .progress import Progress
from .proof import Budget, Runs
from .sampling import Batch, Sizes, keeping

MACHINE_KEYWORDS = frozenset(inspect.signature(Machine).parameters)
BUDGET_KEYWORDS = frozenset(Budget.__dataclass_fields__)
PROOF_KEYWORDS = frozenset({"seed", "strict", "lines", *BUDGET_KEYWORDS})


def _sample(algorithm: Algorithm, keywords: dict[str, Any], proved: bool,
            arguments: tuple[Any, ...], seed: int | None = None) -> tuple[Any, ...]:
    """One run, its ledger first. The keywords that are not the machine's go to the algorithm."""
    settings = {key: value for key, value in keywords.items()
                if key in (PROOF_KEYWORDS if proved else MACHINE_KEYWORDS)}
    rest = {key: value for key, value in keywords.items() if key not in settings}
    if rounded := sorted(rest.keys() & MACHINE_KEYWORDS):
        raise InputError(f"{rounded[0]}: a proved run rounds nothing, so it takes no such keyword")
    if seed is not None:
        settings["seed"] = seed
    runs = Runs(algorithm, arguments, rest)
    budget = Budget(**{key: settings.pop(key) for key in BUDGET_KEYWORDS & settings.keys()})
    return _core.sample_cost(runs.output, options_of(**settings),
                             budget.options() if proved else None)


def ledger_of(algorithm: Algorithm, arguments: tuple[Any, ...], keywords: dict[str, Any],
              proved: bool) -> Ledger:
    return Ledger(_sample(algorithm, keywords, proved, arguments)[0], bool(keywords.get("lines")))


def cost(algorithm: Algorithm, /, sizes: Iterable[Any], *, samples: int | None = None,
         seed: int = 1, proved: bool = False, beyond: bool = True, quiet: bool = False,
         **keywords: Any) -> CostStudy:
    """Counts the operations of algorithm(machine, size) at each size, which may be a tuple.

    Each sample has a machine.rng of its own, which follows `seed`. By default there are 5 samples
    a size, and 120 if the count varies. Unless `beyond` is false, a formula of small counts is also
    checked at two larger sizes.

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
    with Progress("bss.cost", quiet) as progress, keeping(study):
        runs.take(plan, Batch(partial(_sample, algorithm, keywords, bool(proved)), given, executor,
                              progress), bool(beyond))
    return study()
