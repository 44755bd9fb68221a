"""The worst case of an algorithm at one size: from below by a run, and from above by a proof."""
from __future__ import annotations

import itertools
import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from .. import _core
from .._machine import plugs
from .._machine.inputs import Inputs
from .._machine.text import Printed
from .cost_study import search_options, weights_of
from .outputs import Algorithm, seconds, taken
from .progress import Progress
from .sampling import Batch, Key, Sizes, keeping
from .subject import ErrorSubject, Subject


@dataclass(frozen=True, repr=False)
class WorstCase(Printed):
    """The most that an algorithm can cost at one size lies between `found` and `bound`.

    found: the cost of the dearest run that the search met. inputs: for Machine(inputs=...).
    bound: it is proved that no input costs more, or it is None.
    note: over which inputs the bound is proved, or why there is none.
    runs: those of the search. progress: after how many each dearer run was found, and its cost.
    """

    measure: str
    found: float | None
    bound: float | None
    inputs: Inputs
    note: str
    runs: int
    interrupted: bool
    progress: Sequence[tuple[int, float]]
    _leaves: Sequence[tuple[Sequence[tuple[str, int]], float]]
    _text: str

    @classmethod
    def _of(cls, core: _core.WorstCase) -> WorstCase:
        measure, *ends, inputs, note, runs, interrupted, progress, leaves, text = core.fields()
        found, bound = (None if x is None or math.isnan(x) else int(x) if x.is_integer() else x
                        for x in ends)
        return cls(measure, found, bound, Inputs(*inputs), note, runs, interrupted, progress,
                   leaves, text)

    def __repr__(self) -> str:
        return self._text

    def to_dict(self) -> dict[str, Any]:
        """For JSON. Machine takes the inputs back as they stand there."""
        return {key: value for key, value in vars(self).items() if not key.startswith("_")}

    def figure(self) -> Any:
        """A matplotlib figure: the computation tree if it is small, or else the search."""
        if self._leaves:
            return plugs.drawings.computation_tree(self._leaves, self._text)
        return plugs.drawings.search_progress(self.progress, self.runs, self.bound, self._text,
                                              self.measure)


def _climb(subject: Subject, weights: dict[str, float], phase: str | None, runs: int | None,
           until: float, size: tuple[object, ...], seed: int) -> object:
    options = search_options((weights, phase), runs, seed, None, subject.options())
    return _core.one_climb(subject.at(size), options, until - time.time())


def worst(algorithm: Algorithm, size: object, /, *,
          of: str | Mapping[str, float] | list[str] = "total", seed: int = 1,
          quiet: bool = False, **keywords: Any) -> WorstCase:
    """Brackets the most that algorithm(machine, size) can cost. The size may be a tuple.

    Its inputs are what it draws from machine.rng, or in lifted code from random and np.random.

    of, phase: a measure, as for CostStudy.of. It may also be the name of a note, or "error", which
        takes the keywords `error`, `format` and `strict` as bss.errors does.
    runs: of the search. Within them the result follows the seed alone. By default there are
        40,000, or as many as cost 10,000,000 operations. An error gets an eighth of that.
    max_seconds: it ends then, and is `interrupted`. If Ctrl-C ends it, the exception's `result` is
        what it has so far.
    executor: a concurrent.futures.Executor for the search. It changes no result.
    Machine's keywords go to the machines of the search, and others to the algorithm.
    """
    executor, runs, phase, limit = (taken(keywords, algorithm, name, None)
                                    for name in ("executor", "runs", "phase", "max_seconds"))
    weights = weights_of(of if isinstance(of, (list, tuple)) else (of,))
    subject = (ErrorSubject(algorithm, keywords) if list(weights) == ["error"] else
               Subject(algorithm, keywords, False))
    sizes = Sizes([size], algorithm)
    options = search_options((weights, phase), runs, seed, limit, subject.options())
    climb = partial(_climb, subject, weights, phase, runs,
                    time.time() + seconds("max_seconds", limit))
    case, count, (key,) = _core.WorstCase(), itertools.count(1), sizes.keys()
    run = subject.at(sizes.parts(key))
    with Progress("bss.worst", quiet) as progress, keeping(partial(WorstCase._of, case)):
        def shown(core: _core.Machine) -> str | None:
            progress.show(f"run {next(count)}" + ", in the proof" * core.counts_draws)
            return run(core)

        def batch(jobs: list[tuple[Key, int]], left: float, keep: Callable[[Any], None]) -> None:
            Batch(climb, sizes, executor, progress)([(key, job[1]) for job in jobs], left, keep)

        case.find(shown, options, batch)
    return WorstCase._of(case)
