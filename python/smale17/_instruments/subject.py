"""An algorithm and its keywords, as a study or a search runs it. It can go to another process."""
from __future__ import annotations

import inspect
import numbers
import random
import sys
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from .. import _core
from .._lift.users import is_users
from .._machine import lines
from .._machine.errors import InputError, MachineError
from .._machine.machine import Machine, Options, options_of
from .outputs import Algorithm, leaf_of, taken
from .proof import Budget, Runs

MACHINE_KEYWORDS = frozenset(inspect.signature(Machine).parameters)
BUDGET_KEYWORDS = frozenset(Budget.__dataclass_fields__)
PROOF_KEYWORDS = frozenset({"seed", "strict", "lines", *BUDGET_KEYWORDS})
ERRORS = ("entry", "norm", "absolute")  # in the order of bss::Error
OWN_ERRORS = (ArithmeticError, AssertionError, LookupError, StopIteration, ValueError)


def _ends_a_real_run(error: Exception) -> bool:
    """Any other error may only come of giving counted numbers in place of floats."""
    if isinstance(error, (InputError, MachineError)):
        return False
    kind = type(error)
    return isinstance(error, OWN_ERRORS) or kind.__name__ == "LinAlgError" or is_users(kind)


def _global_generators() -> object:
    numpy_random = sys.modules.get("numpy.random")
    state = numpy_random.get_state() if numpy_random else None
    return random.getstate(), state and (state[1].tobytes(), state[2:])


def _watched(run: Callable[..., Any], core: _core.Machine, *arguments: int) -> Any:
    """run(core, ...), or else the text of an error that may not be the algorithm's own."""
    if not core.counts_draws:
        return run(core, *arguments)
    before = _global_generators()
    try:
        return run(core, *arguments)
    except Exception as error:
        if not _ends_a_real_run(error):
            return lines.failure(error)[0]
        raise
    finally:
        if _global_generators() != before:
            core.note_draws()


class Subject:
    """The keywords that are not the machine's, or the proof's, go to the algorithm."""

    def __init__(self, algorithm: Algorithm, keywords: Mapping[str, Any], proved: bool) -> None:
        self._settings = {key: value for key, value in keywords.items()
                          if key in (PROOF_KEYWORDS if proved else MACHINE_KEYWORDS)}
        self._algorithm = algorithm
        self._rest = {key: value for key, value in keywords.items() if key not in self._settings}
        if rounded := sorted(self._rest.keys() & MACHINE_KEYWORDS):
            raise InputError(f"{rounded[0]}: a proved run rounds nothing, so it takes no such "
                             "keyword")
        limits = {key: self._settings.pop(key) for key in BUDGET_KEYWORDS & self._settings.keys()}
        self._budget = Budget(**limits) if proved else None

    def options(self, **settings: Any) -> Options:
        return options_of(**{**self._settings, **settings})

    def budget(self) -> _core.ProofOptions | None:
        return self._budget.options() if self._budget else None

    def at(self, arguments: tuple[object, ...]) -> _core.OnMachine:
        runs = Runs(self._algorithm, arguments, self._rest)

        def run(core: _core.Machine) -> None:
            runs.output(core)
        return partial(_watched, run)

    def sample(self, arguments: tuple[object, ...], seed: int | None = None) -> tuple[Any, ...]:
        """One run, its ledger first."""
        options = self.options() if seed is None else self.options(seed=seed)
        return _core.sample_cost(self.at(arguments), options, self.budget())


class ErrorSubject(Subject):
    """Each of its runs has its error as a note."""

    def __init__(self, algorithm: Algorithm, keywords: Mapping[str, Any]) -> None:
        keywords = {"strict": True, **keywords}
        self._error = taken(keywords, algorithm, "error", "entry")
        if self._error not in ERRORS and not callable(self._error):
            raise InputError(f"error: {self._error!r} is not one of {', '.join(ERRORS)}, nor a "
                             "function")
        if keywords.get("exact") or taken(keywords, algorithm, "proved", False):
            raise InputError("a machine that rounds nothing has no errors. Give it a format")
        if keywords.get("format") is None and keywords.get("bits") is None:
            keywords["format"] = "float64"
        self._proof = Budget(**{key: keywords.pop(key) for key in BUDGET_KEYWORDS & set(keywords)})
        super().__init__(algorithm, keywords, False)

    def at(self, arguments: tuple[object, ...]) -> _core.OnMachine:
        runs, by_function = Runs(self._algorithm, arguments, self._rest), callable(self._error)
        rule = (0 if by_function else ERRORS.index(self._error), by_function, self._proof.options())

        def given(core: _core.Machine, digits: int) -> list[_core.Leaf]:
            error = runs.judged(core, self._error, _core.AMPLE_BITS)
            if not isinstance(error, numbers.Number):
                raise InputError(f"error: the function must give a number, not {error!r:.60}")
            return [leaf_of(core, error, digits)]

        if by_function:
            return lambda core: _core.note_error(core, given, rule)
        return lambda core: _core.note_error(core, partial(_watched, runs), rule)
