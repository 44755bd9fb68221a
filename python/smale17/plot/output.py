"""Writes the files, each whole or not at all, and never over an input."""
from __future__ import annotations

import contextlib
import os
from pathlib import Path

from .errors import Failure, cannot

REPORT_HEAD = 1000  # bytes


def check_folder(folder: Path) -> None:
    """Refuses a hopeless --out before any work is done."""
    nearest = next((place for place in (folder, *folder.parents) if os.path.lexists(place)), folder)
    if not os.path.isdir(nearest):
        raise Failure(f"--out: {nearest} is not a folder")


def check_own(folder: Path, files: dict[str, bytes]) -> None:
    """Files may be replaced only beside a report that an earlier plot has written."""
    def holds(name: str) -> bytes:
        try:
            with (folder / name).open("rb") as file:
                return file.read(REPORT_HEAD)
        except OSError:
            return b""

    if b"<title>smale17 report</title>" not in holds("report.html"):
        for name in filter(holds, files):
            raise Failure(f"{folder / name} is not from an earlier plot, and would be overwritten: "
                          "choose another --out")


def write_files(folder: Path, files: dict[str, bytes], inputs: list[Path]) -> list[Path]:
    targets = [folder / name for name in files]
    kept = {os.path.realpath(given) for given in inputs}
    for target in targets:
        if os.path.realpath(target) in kept:
            raise Failure(f"{target} is an input and would be overwritten: choose another --out")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise cannot("create", folder, error) from error
    for target in targets:
        replace(target, files[target.name])
    return targets


def replace(target: Path, content: bytes) -> None:
    """Renames a draft into place, so a link of that name is replaced and not written through."""
    draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        draft.write_bytes(content)
        draft.replace(target)
    except OSError as error:
        raise cannot("write", target, error) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
