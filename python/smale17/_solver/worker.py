"""A thread for one call into the library, which also works while Python ends.

An executor would refuse work once the main script is over, and would make the exit wait.
"""
from __future__ import annotations

import atexit
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, Generic, TypeVar

T = TypeVar("T")

_lock = threading.Lock()
_of_daemons: set[Worker[Any]] = set()
_ending = threading.Event()


class Worker(Generic[T]):
    """`stop` makes `work` return soon. `future` holds its outcome."""

    def __init__(self, work: Callable[[], T], stop: Callable[[], None]) -> None:
        self.future: Future[T] = Future()
        self.stop = stop
        self._work = work

    def __enter__(self) -> Worker[T]:
        if threading.current_thread().daemon:
            with _lock:
                _of_daemons.add(self)
            _halt_if_ending()
        return self

    def __exit__(self, *exception: object) -> None:
        if threading.current_thread().daemon:
            with _lock:
                _of_daemons.discard(self)
            _halt_if_ending()

    def start(self) -> None:
        try:
            threading.Thread(target=self._run, name="smale17").start()
        except RuntimeError:  # Python 3.12 and later start no thread while they end
            self._run()

    def _run(self) -> None:
        if self.future.set_running_or_notify_cancel():
            try:
                self.future.set_result(self._work())
            except BaseException as error:
                self.future.set_exception(error)


def _halt_if_ending() -> None:
    """A daemon thread dies with the process. It is not to take a stopped run for a result."""
    if _ending.is_set():
        threading.Event().wait()


@atexit.register
def _stop_daemons() -> None:
    """A thread that is inside the library when Python ends would abort the process."""
    with _lock:
        _ending.set()
        workers = list(_of_daemons)
    for worker in workers:
        worker.stop()
    wait([worker.future for worker in workers if not worker.future.cancel()])
