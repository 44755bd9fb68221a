"""Runs a command line in the library, with its messages shown and Ctrl-C heard."""
from __future__ import annotations

import codecs
import numbers
import os
import re
import sys
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import wait
from dataclasses import dataclass, field
from typing import Any, TypeVar

from .. import _core
from .._machine.errors import InputError, UnknownFlag
from .worker import Worker

T = TypeVar("T")

POLL_SECONDS = 0.05
NOT_KEYWORDS = {"json", "csv", "help", "version", "equation"}
CLEAR_LINE, BLANK_LINE = "\r\033[K", "\r" + " " * 79 + "\r"


class KeywordError(InputError, TypeError):
    """The function has no such keyword."""


def is_list(value: object) -> bool:
    """A matrix of SymPy is one, though it has no __iter__."""
    if isinstance(value, (str, bytes, Mapping)) or getattr(value, "shape", None) == ():
        return False
    return isinstance(value, Iterable) or hasattr(value, "__len__")


def listed(value: Any) -> list[Any]:
    """The entries of a list of any kind. Anything else is a list of one."""
    return list(value) if is_list(value) else [value]


def word(name: str, value: object) -> str:
    """A value as a flag spells it."""
    if is_list(value):
        return ("/" if name == "shard" else ",").join(word(name, entry) for entry in listed(value))
    return os.fsdecode(value) if isinstance(value, (bytes, os.PathLike)) else str(value)


def flags_of(command: str, keywords: Mapping[str, object]) -> list[str]:
    valued, bare = [], []
    for name, value in keywords.items():
        if name in NOT_KEYWORDS or not name.isidentifier():
            raise KeywordError(f"{command}() has no keyword {name!r}")
        flag = "--" + name.replace("_", "-")
        if isinstance(value, bool) or value is None:
            bare += [flag] if value else []
            continue
        values = listed(value)
        if name != "degrees" or all(isinstance(entry, numbers.Number) for entry in values):
            values = [values]  # only a list of shapes repeats its flag
        for text in (word(name, entry) for entry in values):
            if not text:
                raise InputError(f"{name}: the value is empty")
            valued.append(f"{flag}={text}")
    return valued + bare  # so that a flag which needs a value takes no other's


def encoded(argument: str) -> bytes:
    if "\0" in argument:
        raise InputError("an argument holds a null character")
    try:
        return argument.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError as error:
        raise InputError(f"an argument is not text: {error.reason}") from None


def in_python_words(message: str) -> InputError:
    """Names the keyword or the equation where a message starts with its flag."""
    message = re.sub(r"^--([a-z-]+):", lambda flag: flag[1].replace("-", "_") + ":", message)
    return InputError(re.sub("^-e:", "the equations:", re.sub("^-e #", "equation ", message)))


@dataclass
class Job:
    """`text` stands in for standard input."""
    command: str
    arguments: list[str] = field(default_factory=list)
    text: str = ""
    quiet: bool = False
    variant: object = None

    def output(self, make: Callable[[str, str, str], T]) -> T:
        """What `make` makes of the command's JSON, text and CSV."""
        return self._carry_out(lambda job: make(*job.run()))

    def variables(self) -> tuple[list[str], int]:
        """Those of the system, and the number of its equations."""
        return self._carry_out(_core.Job.variables)

    def _carry_out(self, work: Callable[[_core.Job], T]) -> T:
        stream = None if self.quiet else sys.stderr
        in_notebook = type(stream).__module__.startswith("ipykernel")
        job = _core.Job([encoded(a) for a in (self.command, "--json", *self.arguments)],
                        self.text.encode("utf-8", "surrogatepass"),
                        in_notebook or bool(stream and stream.isatty()))
        if self.variant:
            job.set_variant(self.variant)
        decoder = codecs.getincrementaldecoder("utf-8")("replace")

        def show_messages() -> None:
            text = decoder.decode(job.take_messages())
            if text and stream:  # a notebook has no code that clears a line
                stream.write(text.replace(CLEAR_LINE, BLANK_LINE) if in_notebook else text)
                stream.flush()

        # Only Python's main thread hears a signal, and only while it is not inside the library.
        with Worker(lambda: work(job), job.stop) as worker:
            future = worker.future
            try:
                worker.start()
                while not wait([future], POLL_SECONDS).done:
                    show_messages()
            except BaseException as interrupt:
                job.stop()
                if not future.cancel() and not future.exception():
                    setattr(interrupt, "result", future.result())
                raise
            finally:
                show_messages()
        try:
            return future.result()
        except UnknownFlag as flag:
            name = str(flag).replace("-", "_")
            raise KeywordError(f"{self.command}() has no keyword {name!r}") from None
        except InputError as error:
            raise in_python_words(str(error)) from None
