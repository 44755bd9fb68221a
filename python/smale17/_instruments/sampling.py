"""The sizes and seeds of a study, and its runs: in this thread, or through an executor."""
from __future__ import annotations

import concurrent.futures
import hashlib
import math
import numbers
import pickle
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, NamedTuple

from .. import _core
from .._lift import sources
from .._machine import conversion
from .._machine.errors import InputError, MachineError, NotProved
from .._machine.machine import LARGEST_SEED, whole
from .._machine.pickles import pickled_in
from .outputs import Algorithm, parameters_of
from .progress import Progress

MOST_SIZES = 100_000
# An executor gets the runs in so many tasks at most, since a task costs more than a small run.
MOST_TASKS = 256
SECONDS_BETWEEN_LOOKS = 0.2

Key = tuple[str, ...]
"""A size as the compiled module has it: each part as "p" or "p/q"."""
One = Callable[[tuple[Any, ...], int], Any]
"""Makes the run of a size and a seed. It can be pickled if the algorithm can."""


@pickled_in("_sampling")
class Fit(NamedTuple):
    """A least-squares line. From `low` to `high` is the 95% interval of its slope."""
    slope: float
    low: float
    high: float
    intercept: float


def _exactly(part: Any) -> Fraction:
    """A float stands for the decimal that it prints."""
    if isinstance(part, numbers.Real) and not isinstance(part, (numbers.Rational, bool)):
        if math.isfinite(part) and float(part) == part:
            return Fraction(repr(float(part)))
    try:
        found = () if isinstance(part, bool) else conversion.parts(part)
    except InputError:
        found = ()
    if len(found) != 1:
        raise InputError(f"sizes: {part!r} is not a real number")
    return conversion.to_fraction(found[0])


@pickled_in("_sampling")
class Sizes:
    """Those of a study, as they were given, and the names of the algorithm's parameters."""

    def __init__(self, sizes: Iterable[Any], algorithm: Algorithm) -> None:
        if isinstance(sizes, str) or not isinstance(sizes, Iterable):
            raise InputError(f"sizes: give several, such as range(1, 12), not {sizes!r}")
        self._given: dict[Key, tuple[Any, ...]] = {}
        for count, size in enumerate(sizes):
            if count == MOST_SIZES:
                raise InputError(f"sizes: there are more than {MOST_SIZES}")
            parts = size if isinstance(size, Iterable) and not isinstance(size, str) else [size]
            plain = tuple(x.item() if hasattr(x, "dtype") and not x.shape else x for x in parts)
            self._given[self.key(plain)] = plain
        count = len(next(iter(self._given), ()))
        names = [p.name for p in parameters_of(algorithm)
                 if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)][1:count + 1]
        self.names = (tuple(names) if len(names) == count else
                      ("n",) if count == 1 else tuple(f"n{k + 1}" for k in range(count)))

    @staticmethod
    def key(size: Any) -> Key:
        return tuple(str(_exactly(part)) for part in (size if isinstance(size, tuple) else [size]))

    def keys(self) -> list[Key]:
        return list(self._given)

    def parts(self, key: Sequence[Any]) -> tuple[Any, ...]:
        """A size that was not given is whole."""
        return self._given.get(tuple(map(str, key))) or tuple(map(int, key))

    def shown(self, key: Sequence[Any]) -> Any:
        parts = self.parts(key)
        return parts[0] if len(parts) == 1 else parts

    def keyed(self, table: dict[Key, Any]) -> dict[Any, Any]:
        return {self.shown(key): value for key, value in table.items()}

    def plan(self, samples: int | None, seed: int, seconds: float) -> _core.StudyPlan:
        seed = whole("seed", seed, 0, LARGEST_SEED)

        def seed_of(key: Key, sample: int) -> int:
            size = tuple(part if "/" in part else int(part) for part in key)
            digest = hashlib.sha256(repr((seed, size, sample)).encode()).digest()
            return int.from_bytes(digest[:8], "big")

        count = None if samples is None else whole("samples", samples, 1, 10**9)
        return _core.StudyPlan(list(self._given), self.names, count, seed_of, seconds)


def jsonable(size: Any) -> Any:
    if isinstance(size, tuple):
        return tuple(map(jsonable, size))
    return size if isinstance(size, (int, float)) else str(size)


def _run_one(one: One, parts: tuple[Any, ...], seed: int) -> Any:
    try:
        return one(parts, seed)
    except (InputError, MachineError, NotProved):
        raise
    except (TypeError, ValueError, IndexError) as error:
        if all(isinstance(part, int) and part >= 0 for part in parts):
            raise
        raise InputError(f"sizes: at {', '.join(map(repr, parts))}, which is no whole number from "
                         f"0 on, the algorithm raised {type(error).__name__}: {error}") from error


def _run_all(one: One, jobs: Sequence[tuple[tuple[Any, ...], int]], until: float,
             main: sources.Texts = ()) -> list[Any]:
    """A worker needs the caller's script or notebook, to lift the functions of that."""
    sources.take_callers_main(main)
    return [_run_one(one, *job) for job in jobs if time.time() < until]


class Batch:
    """Makes the runs that a compiled study asks for, and gives it their results in order."""

    def __init__(self, one: One, sizes: Sizes, executor: Any, progress: Progress) -> None:
        if executor is not None and not callable(getattr(executor, "submit", None)):
            raise InputError(f"executor: {executor!r} is no concurrent.futures.Executor")
        if isinstance(executor, concurrent.futures.ProcessPoolExecutor):
            try:
                pickle.dumps(one)
            except Exception as error:
                raise InputError("executor: another process cannot be given this algorithm. Define "
                                 f"it at the top level of a module ({error})") from error
        self._one, self._sizes, self._executor, self._progress = one, sizes, executor, progress
        self._done = 0

    def __call__(self, jobs: list[tuple[Key, int]], seconds: float,
                 keep: Callable[[Any], None]) -> None:
        until, last = time.time() + seconds, self._done + len(jobs)
        runs = [(self._sizes.parts(key), seed) for key, seed in jobs]
        length = 1 if self._executor is None else -(-len(runs) // MOST_TASKS)
        tasks = [runs[k:k + length] for k in range(0, len(runs), length)]
        futures: list[Any] = []
        try:
            if self._executor is not None:
                main = sources.of_main()
                futures.extend(self._executor.submit(_run_all, self._one, task, until, main)
                               for task in tasks)
            for k, task in enumerate(tasks):
                self._progress.show(f"run {self._done + 1} of {last}, at {jobs[k * length][0][0]}")
                results = (_awaited(futures[k], until) if futures else
                           _run_all(self._one, task, until))
                for result in results:
                    keep(result)
                self._done += len(results)
                if len(results) < len(task):
                    return
        finally:
            for future in futures:
                future.cancel()


def _awaited(future: Any, until: float) -> Any:
    if math.isinf(until):
        return future.result()
    while not future.done() and time.time() < until:
        time.sleep(min(SECONDS_BETWEEN_LOOKS, max(until - time.time(), 0)) / 20)
    return future.result() if future.done() else []


@contextmanager
def keeping(so_far: Callable[[], Any]) -> Iterator[None]:
    """Whatever ends a study, such as Ctrl-C or the death of a worker, gets it as its `result`."""
    try:
        yield
    except BaseException as error:
        if not isinstance(error, InputError):
            setattr(error, "result", so_far())
        raise
