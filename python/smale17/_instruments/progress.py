"""One line of progress, on a terminal or in a notebook, for work that has taken a while."""
from __future__ import annotations

import sys
import time

QUIET_SECONDS = 1.0
SECONDS_BETWEEN = 0.2


class Progress:
    def __init__(self, title: str, quiet: bool = False) -> None:
        stream = sys.stderr
        watched = type(stream).__module__.startswith("ipykernel") or (stream and stream.isatty())
        self._stream = stream if watched and not quiet else None
        self._title, self._width = title, 0
        self._due = time.monotonic() + QUIET_SECONDS

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._width:
            self._write("")

    def show(self, text: str) -> None:
        if self._stream and time.monotonic() >= self._due:
            self._due = time.monotonic() + SECONDS_BETWEEN
            self._write(f"{self._title}: {text}")

    def _write(self, line: str) -> None:
        print("\r" + " " * self._width + "\r" + line, end="", file=self._stream, flush=True)
        self._width = len(line)
