"""Reads the CSV file of `smale17 solve --trace`, also after an editor or a spreadsheet saved it."""
from __future__ import annotations

import codecs
import csv
import io
import math
import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from . import words
from .errors import Failure, cannot

COLUMNS = ("round", "t", "mu", "operations", "tau")
HEADER_WITHIN = 20  # lines
LONGEST_HEADER = 4096
MOST_LEGS = 1000


@dataclass
class Leg:
    """One passage along a path. A round has several if it was run again with more bits."""

    round: int
    first_step: int
    operations: int = 0
    t: array[float] = field(default_factory=lambda: array("d"))
    mu: array[float] = field(default_factory=lambda: array("d"))
    tau: array[float] = field(default_factory=lambda: array("d"))


@dataclass
class Trace:
    source: Path
    legs: list[Leg] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def steps(self) -> int:
        return self.legs[-1].first_step + len(self.legs[-1].t) - 1 if self.legs else 0

    def rounds(self) -> list[list[str]]:
        """A table of the legs, with its headings."""
        return [["round", "steps", "last t", "largest μ", "least τ", "operations so far"], *(
            [words.number(leg.round), words.number(len(leg.t)), words.number(leg.t[-1], 6),
             words.number(max((mu for mu in leg.mu if not math.isnan(mu)), default=None)),
             words.number(min((tau for tau in leg.tau if not math.isnan(tau)), default=None)),
             words.number(leg.operations)] for leg in self.legs)]


@dataclass
class Layout:
    delimiter: str
    places: list[int]  # of COLUMNS
    width: int
    line: int


def read_trace(source: Path) -> Trace:
    trace = Trace(source)
    try:
        with open(source, "rb") as raw:
            text = io.TextIOWrapper(raw, encoding_of(raw.peek(4)), errors="replace")
            read_rows(text, find_header(text, source), trace)
    except OSError as error:
        raise cannot("read", source, error) from error
    if not trace.legs:
        raise Failure(f"{source}: this trace has no steps")
    return trace


def encoding_of(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    return "utf-8-sig"


def find_header(text: io.TextIOWrapper, source: Path) -> Layout:
    for number in range(1, HEADER_WITHIN + 1):
        line = text.readline(LONGEST_HEADER)
        for delimiter in ",;\t|":
            names = [name.strip().strip("\ufeff\"'").lower() for name in line.split(delimiter)]
            if all(names.count(column) == 1 for column in COLUMNS):
                return Layout(delimiter, [names.index(c) for c in COLUMNS], len(names), number)
    raise Failure(f"{source}: this is not a trace, for it lacks the header {','.join(COLUMNS)}")


def read_rows(text: io.TextIOWrapper, layout: Layout, trace: Trace) -> None:
    number, terminated = layout.line, True

    def lines() -> Iterator[str]:
        nonlocal number, terminated
        for line in text:
            number, terminated = number + 1, line.endswith("\n")
            yield line

    try:
        for cells in csv.reader(lines(), delimiter=layout.delimiter, skipinitialspace=True):
            if not "".join(cells).strip().strip("\x1a"):
                continue
            if not terminated and is_torn(cells, layout):
                trace.warnings.append(f"Line {number} is cut short, and was left out.")
            else:
                add_step(trace, *numbers_of(cells, layout))
    except (ValueError, csv.Error) as error:
        raise Failure(f"{trace.source}:{number}: {error}") from error


def is_torn(cells: list[str], layout: Layout) -> bool:
    """Whether a killed run left this last row. A step angle of 1 or more has lost its exponent."""
    place = layout.places[COLUMNS.index("tau")]
    return len(cells) < layout.width or bool(re.fullmatch(r"|[1-9][.\d]*(e-?0?)?", cells[place]))


def numbers_of(cells: list[str], layout: Layout) -> list[float]:
    if len(cells) <= max(layout.places) or "".join(cells[layout.width:]).strip():
        raise ValueError(f"this row has {len(cells)} cells, and the header has {layout.width}")
    try:
        return [float(cells[place]) for place in layout.places]
    except ValueError:
        return [spelled(name, cells[place]) for name, place in zip(COLUMNS, layout.places)]


def spelled(column: str, cell: str) -> float:
    """A number as a spreadsheet shows it: a count with groups of digits, or a decimal comma."""
    text = cell.strip()
    if column == "operations" and re.fullmatch(r"\d{1,3}([,.'’\s]\d{3})+", text):
        text = re.sub(r"\D", "", text)
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise ValueError(f"{column} is {cell[:40]!r}, which is not a number") from None


def add_step(trace: Trace, *row: float) -> None:
    round_, t, mu, operations, tau = row
    if not (round_.is_integer() and 1 <= round_ < 1e9):
        raise ValueError(f"round is {round_:g}, which is not a count from 1")
    if not (operations.is_integer() and operations >= 0):
        raise ValueError(f"operations is {operations:g}, which is not a count")
    if not 0 <= t <= 1:
        raise ValueError(f"t is {t:g}, which is not between 0 and 1")
    if mu < 0 or tau < 0:
        raise ValueError(f"{'mu' if mu < 0 else 'tau'} is negative")
    legs = trace.legs
    if not legs or legs[-1].round != round_ or t < legs[-1].t[-1]:
        if len(legs) == MOST_LEGS:
            raise ValueError("the rows are not in the order of the steps")
        legs.append(Leg(int(round_), trace.steps + 1))
    leg = legs[-1]
    leg.t.append(t)
    leg.mu.append(mu)
    leg.tau.append(tau)
    leg.operations = int(operations)
