"""Runs an algorithm over sizes and seeded samples."""
from __future__ import annotations

import hashlib
import inspect
import math
from collections.abc import Callable, Iterable
from typing import Any

from ._cost_study import REPEATS, CostStudy, Sizes
from ._errors import InputError
from ._ledger import Ledger
from ._machine import LARGEST_SEED, Machine, whole
from ._outputs import Algorithm, called
from ._progress import Progress
from ._proof import Budget, prove

# For each size, by default, once the count is seen to depend on the data.
SAMPLES_OF_A_MEAN = 120
# A short range of small counts can look regular by chance: up to 2, 4, 6 and 8 there are 1, 2, 3
# and 4 primes. So a formula is also tried at larger sizes, while the counts stay cheap.
SIZES_BEYOND, CHEAP_COUNT = 2, 100_000
MOST_SIZES = 100_000
MACHINE_KEYWORDS = frozenset(inspect.signature(Machine).parameters)
PROOF_KEYWORDS = frozenset({"seed", "strict", "lines", *Budget.__dataclass_fields__})


def ledger_of(algorithm: Algorithm, arguments: tuple[Any, ...], keywords: dict[str, Any],
              proved: bool) -> Ledger:
    """One run's bill. The keywords that are not the machine's go to the algorithm."""
    settings = {key: value for key, value in keywords.items()
                if key in (PROOF_KEYWORDS if proved else MACHINE_KEYWORDS)}
    rest = {key: value for key, value in keywords.items() if key not in settings}
    if rounded := sorted(rest.keys() & MACHINE_KEYWORDS):
        raise InputError(f"{rounded[0]}: a proved run rounds nothing, so it takes no such keyword")

    def run(machine: Machine) -> None:  # with no result, whose digits would have to be proved
        called(algorithm, machine, arguments, rest)

    if proved:
        return prove(run, quiet=True, **settings).ledger
    machine = Machine(**settings)
    run(machine)
    return machine.ledger.copy()


def _checked_sizes(sizes: Iterable[Any]) -> list[Sizes]:
    if isinstance(sizes, str) or not isinstance(sizes, Iterable):
        raise InputError(f"sizes: give several, such as range(1, 12), not {sizes!r}")
    checked: dict[Sizes, None] = {}
    for count, size in enumerate(sizes):
        if count == MOST_SIZES:
            raise InputError(f"sizes: there are more than {MOST_SIZES}")
        parts = size if isinstance(size, Iterable) and not isinstance(size, str) else [size]
        checked[tuple(whole("sizes", part, 0, 2**62) for part in parts)] = None
    if not checked or () in checked:
        raise InputError("sizes: give one or more")
    if len(set(map(len, checked))) > 1:
        raise InputError("sizes: the tuples differ in length")
    return sorted(checked, key=lambda size: (max(size), size))


def _names(algorithm: Algorithm, count: int) -> tuple[str, ...]:
    """Those of its parameters after the machine."""
    try:
        parameters = list(inspect.signature(algorithm).parameters.values())
    except (TypeError, ValueError):
        parameters = []
    names = [p.name for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    if len(names) > count:
        return tuple(names[1:count + 1])
    return ("n",) if count == 1 else tuple(f"n{k + 1}" for k in range(count))


def _seed(seed: int, size: Sizes, sample: int) -> int:
    """No two runs share their data, in one study or in two."""
    digest = hashlib.sha256(repr((seed, size, sample)).encode()).digest()
    return int.from_bytes(digest[:8], "big")


def _beyond(sizes: list[Sizes]) -> Sizes:
    """About twice the last size. Powers of two stay so, and other sizes keep their common step."""
    def after(values: Sizes) -> int:
        last, step = values[-1], math.gcd(*(n - values[0] for n in values))
        if not step:
            return last
        doubling = all(n and not n & (n - 1) for n in values)
        return 2 * last if doubling else last + step * max(1, -(-last // step))
    return tuple(map(after, zip(*sizes)))


def cost(algorithm: Algorithm, /, sizes: Iterable[Any], *, samples: int | None = None,
         seed: int = 1, proved: bool = False, beyond: bool = True, quiet: bool = False,
         **keywords: Any) -> CostStudy:
    """Counts the operations of algorithm(machine, size) at each size, which may be a tuple.

    Each sample has a machine.rng of its own, which follows `seed`. By default there are 5 samples
    a size, and 120 if any count depends on the data. `proved` counts on the machine with infinite
    precision. Machine's keywords, or the budget of `prove`, go there, and others to the algorithm.
    Unless `beyond` is false, a formula of small counts is also checked at two larger sizes.
    On Ctrl-C, the KeyboardInterrupt's `result` is the study so far.
    """
    wanted = _checked_sizes(sizes)
    first = REPEATS if samples is None else whole("samples", samples, 1, 10**9)
    seed = whole("seed", seed, 0, LARGEST_SEED)
    study = CostStudy(_names(algorithm, len(wanted[0])), bool(proved))

    def run(size: Sizes, sample: int) -> Ledger:
        return ledger_of(algorithm, size, {**keywords, "seed": _seed(seed, size, sample)}, proved)

    def sample(start: int, stop: int, keep: Callable[[Sizes, Ledger], None]) -> None:
        for number, size in enumerate(wanted, 1):
            for k in range(start, stop):
                progress.show(f"size {number} of {len(wanted)}, sample {k + 1} of {stop}")
                keep(size, run(size, k))

    def try_beyond() -> None:
        known, count = list(wanted), max(study.mean.values())
        while len(known) < len(wanted) + SIZES_BEYOND and count <= CHEAP_COUNT:
            known.append(_beyond(known))
            progress.show(f"checking the formula at {known[-1]}")
            try:
                count = study._beyond[known[-1]] = run(known[-1], 0).total
            except Exception:  # the algorithm need not take a size that was not asked for
                return

    try:
        with Progress("bss.cost", quiet) as progress:
            sample(0, first, study._add)
            if first < study._repeats and study._search(first).text:
                sample(first, study._repeats, study._witness)
            if samples is None and study._varies:
                sample(first, SAMPLES_OF_A_MEAN, study._add)
            if beyond and study._search(study._repeats).text:
                try_beyond()
    except KeyboardInterrupt as interrupt:
        study.interrupted = True
        setattr(interrupt, "result", study)
        raise
    if not any(study.mean.values()):
        raise InputError("nothing was counted at any size. Load the input with machine.real or "
                         "machine.array, and compute in the thread that was called")
    return study
