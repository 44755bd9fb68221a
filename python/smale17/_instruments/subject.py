"""An algorithm and its keywords, as a study or a search runs it. It can go to another process."""
from __future__ import annotations

import inspect
import random
import sys
from collections.abc import Mapping
from typing import Any

from .. import _core
from .._lift.users import is_users
from .._machine import lines
from .._machine.errors import InputError, MachineError
from .._machine.machine import Machine, Options, options_of
from .outputs import Algorithm
from .proof import Budget, Runs

MACHINE_KEYWORDS = frozenset(inspect.signature(Machine).parameters)
BUDGET_KEYWORDS = frozenset(Budget.__dataclass_fields__)
PROOF_KEYWORDS = frozenset({"seed", "strict", "lines", *BUDGET_KEYWORDS})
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

        def run(core: _core.Machine) -> str | None:
            """It gives the text of an error that may not be the algorithm's own."""
            if not core.counts_draws:
                runs.output(core)
                return None
            before = _global_generators()
            try:
                runs.output(core)
            except Exception as error:
                if not _ends_a_real_run(error):
                    return lines.failure(error)[0]
                raise
            finally:
                if _global_generators() != before:
                    core.note_draws()
            return None
        return run

    def sample(self, arguments: tuple[object, ...], seed: int | None = None) -> tuple[Any, ...]:
        """One run, its ledger first."""
        options = self.options() if seed is None else self.options(seed=seed)
        return _core.sample_cost(self.at(arguments), options, self.budget())
