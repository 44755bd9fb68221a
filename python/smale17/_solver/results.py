"""What the commands give. Each result is the command's JSON, and prints as its text."""
from __future__ import annotations

import json
import os
from functools import cached_property
from pathlib import Path
from typing import Any

from .._machine import conversion, plugs
from .._machine.pickles import pickled_in
from .._machine.text import Printed


@pickled_in("_results")
class ByVariable(dict[str, Any]):
    """Its keys are names, and a SymPy symbol finds the entry of its name."""

    def __missing__(self, variable: object) -> Any:
        if isinstance(variable, str) or not hasattr(variable, "name"):
            raise KeyError(variable)
        return self[variable.name.replace(" ", "")]


def complex_of(pair: list[str]) -> Any:
    digits = max(map(len, pair))
    return conversion.to_mpc(*(conversion.decimal_to_mpf(part, digits=digits) for part in pair))


def with_numbers(data: dict[str, Any]) -> dict[str, Any]:
    """A copy in which the root, its radius and the point are mpmath's numbers."""
    data = dict(data)
    if "root" in data:
        data["root"] = ByVariable({name: complex_of(z) for name, z in data["root"].items()})
        data["radius"] = ByVariable({name: conversion.decimal_to_mpf(radius, rounding="u")
                                     for name, radius in data["radius"].items()})
    if "roots" in data:
        data["roots"] = [with_numbers(root) for root in data["roots"]]
    if "point" in data:
        data["point"] = [complex_of(z) for z in data["point"]]
    return data


class Result(Printed):
    """Each key of the command's JSON is an attribute."""

    status: str
    notes: list[str]

    def __init__(self, as_json: str, as_text: str, as_csv: str) -> None:
        self._json, self._text, self._csv = as_json, as_text, as_csv

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with --json."""
        data: dict[str, Any] = json.loads(self._json)
        return data

    @cached_property
    def _data(self) -> dict[str, Any]:
        return self.to_dict()

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._data:
            raise AttributeError(f"{type(self).__name__} has no {name!r}")
        return self._data[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._data]

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._json, self._text, self._csv)

    def __repr__(self) -> str:
        return self._text.rstrip()


class Solution(Result):
    """What solve gives. Where `status` is not "solved", `reason` says why and `root` is None.

    root, radius: by variable, an mpmath.mpc with all the proved digits, and a bound on its error.
    point: the algorithm's own projective output, x0 first.
    roots, complete: with all=True, in place of those. Each root is a dict with the keys "root",
        "radius", "point", "certificate", and "real", which is True, False or None for unknown.
    """

    reason: str | None
    steps: int
    operations: dict[str, Any]
    rounds: list[dict[str, Any]]

    @cached_property
    def _data(self) -> dict[str, Any]:
        absent = dict.fromkeys(("reason", "root", "radius", "point", "certificate"))
        return absent | with_numbers(self.to_dict())


class Certification(Result):
    """What certify gives. Each of `points` has "proved", and a "root" or a "reason"."""

    points: list[dict[str, Any]]

    @property
    def proved(self) -> bool:
        """Whether every point is proved to be an approximate root."""
        return self.status == "done"

    def __bool__(self) -> bool:
        return self.proved

    @cached_property
    def _data(self) -> dict[str, Any]:
        data = self.to_dict()
        return data | {"points": [with_numbers(point) for point in data["points"]]}


class Study(Result):
    """What cost, audit, precision and report give. To draw it, install matplotlib."""

    shapes: list[dict[str, Any]]

    def to_csv(self) -> str:
        """The main table, as --csv prints it."""
        return self._csv

    def figures(self) -> dict[str, Any]:
        """The study's matplotlib figures, by name. A notebook shows one as it is."""
        return dict(plugs.drawings.figures_of(self.to_dict()))

    def plot(self, out: str | os.PathLike[str] = "smale17-figures") -> list[Path]:
        """Writes the figures and report.html into a folder, as smale17-plot does."""
        return list(plugs.drawings.write_report(self.to_dict(), self._text, Path(out)))
