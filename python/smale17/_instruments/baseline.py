"""A ledger as the pytest plugin stores it: one count a line, so that a diff shows what moved."""
from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any

from .._machine.errors import InputError
from .._machine.ledger import Ledger

FORMAT = 1
LARGEST_FILE = 1 << 26


def record(ledger: Ledger) -> dict[str, Any]:
    def charged(counts: dict[str, int]) -> dict[str, int]:
        return {kind: count for kind, count in counts.items() if count}

    return {"format": FORMAT, "total": ledger.total,
            "phases": {phase: charged(ledger[phase]) for phase in sorted(ledger.by_phase)},
            "oracle_calls": charged(ledger.oracle_calls)}


def write(path: Path, data: dict[str, Any]) -> None:
    """A reader sees the old file or the new one, and never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{os.getpid()}.{path.name}")
    try:
        with draft.open("wb") as file:
            file.write(json.dumps(data, indent=2, ensure_ascii=False).encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)


class NewerFormat(InputError):
    """A later release wrote the file, so this one must not replace it."""


def read(path: Path) -> dict[str, Any]:
    if path.stat().st_size > LARGEST_FILE:
        raise InputError(f"{path}: too large for a baseline")
    try:
        data = json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not a baseline: {error}") from None
    if not isinstance(data, dict) or type(data.get("format")) is not int or data["format"] < 1:
        raise InputError(f"{path}: not a baseline: it has no format")
    if data["format"] > FORMAT:
        raise NewerFormat(f"{path}: its format is {data['format']}, and this smale17 reads "
                          f"{FORMAT}. Upgrade smale17")
    try:
        sound = all(type(count) is int for count in _counts(data).values())
    except (KeyError, AttributeError, TypeError):
        sound = False
    if not sound:
        raise InputError(f"{path}: not a baseline: it needs whole numbers in total, phases and "
                         "oracle_calls")
    return data


def _counts(data: dict[str, Any]) -> dict[str, int]:
    return {**{f"{kind} in phase {phase!r}": count for phase, line in data["phases"].items()
               for kind, count in line.items()},
            **{f"calls of {name}": count for name, count in data["oracle_calls"].items()},
            "total": data["total"]}


def changes(stored: dict[str, Any], now: dict[str, Any]) -> list[str]:
    """A line for each count that moved."""
    old, new = _counts(stored), _counts(now)
    pairs = ((name, old.get(name, 0), new.get(name, 0))
             for name in sorted({**old, **new}, key=lambda name: name == "total"))
    return [f"{name}: {before} -> {after} ({after - before:+})"
            for name, before, after in pairs if before != after]
