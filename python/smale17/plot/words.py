"""Numbers, shapes, settings and warnings in words, for the figures and the report alike."""
from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from .studies import Json

ABSENT = "–"


def printable(text: str) -> str:
    """One line of valid Unicode, whatever a file's name holds."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def number(value: float | None, digits: int = 4) -> str:
    if value is None:
        return ABSENT
    if isinstance(value, int) or 10 ** (digits - 1) <= abs(value) < 1e7:
        return f"{round(value):,}"
    return f"{value:.{digits}g}"


def interval(ends: Sequence[float | None] | None, digits: int = 4) -> str:
    return f"[{number(ends[0], digits)}, {number(ends[1], digits)}]" if ends else ABSENT


def percent(share: float) -> str:
    if 0 < share < 1e-4:
        return "<0.01%"
    if 0.99 < share < 1:
        return ">99%"
    return f"{100 * share:.0f}%" if share >= 0.1 else f"{100 * share:.2g}%"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def degrees(values: Sequence[int] | None) -> str:
    """(2,2,3). More than seven equal degrees in a row are counted: (2×8)."""
    if values is None:
        return ""
    runs = [(str(degree), len(list(run))) for degree, run in groupby(values)]
    return "(" + ",".join(f"{d}×{n}" if n > 7 else ",".join([d] * n) for d, n in runs) + ")"


def at_sigma(shape: Json) -> str:
    """What follows the degrees in the name of a shape of smoothed input."""
    return f" σ = {shape['sigma']:g}" if "sigma" in shape else ""


def choices(settings: Json) -> list[str]:
    """The settings that tell one study from another, without the shapes."""
    parts = [settings["algorithm"].upper(), f"{settings['model']} model",
             f"{settings['tracker']} tracker"]
    optional = [
        ("schedule" in settings, f"schedule {settings.get('schedule')}"),
        (settings["phases"], f"only {' + '.join(settings['phases'])} rounded"),
        (settings["rounding"] != "nearest", f"rounding {settings['rounding']}"),
        (settings["machine_bits"], f"{settings['machine_bits']}-bit machine"),
        (settings["arithmetic"] != "auto", f"{settings['arithmetic']} arithmetic"),
        (settings["exactness"] != "fixed", f"exactness {settings['exactness']}"),
        (settings["max_steps"], f"at most {settings['max_steps']:,} steps"),
    ]
    return parts + [text for applies, text in optional if applies] + [f"seed {settings['seed']}"]


def description(result: Json) -> str:
    sizes = [shape["samples"] for shape in result["shapes"]]
    noun = "run" if result["settings"]["system"] else "random system"
    size = ("" if min(sizes) == max(sizes) else f"{min(sizes):,} to ") + plural(max(sizes), noun)
    size += " of one given system" if result["settings"]["system"] else " a shape"
    if "sigma" in result["settings"]:
        size = size.replace(" of one", " a σ, around one")
    return ", ".join([size, *choices(result["settings"])])


def warnings_of(result: Json) -> list[str]:
    """What a reader must know before citing this study."""
    warnings = []
    if result["missing"]:
        missing = sum(shape["count"] for shape in result["missing"])
        due = result["samples"] * len(result["shapes"])
        warnings.append(f"Incomplete: the records lack {missing:,} of {plural(due, 'sample')}.")
    if "shard" in result:
        warnings.append("Partial: this is shard {} of {}.".format(*result["shard"]))
    violated = [claim["id"] for claim in result.get("claims", []) if claim["verdict"] == "violated"]
    if violated:
        warnings.append(f"Violated: {', '.join(violated)}.")
    cut = sum(shape.get("cut_off", 0) + shape.get("condition", {}).get("cut_off", 0)
              for shape in result["shapes"])
    if cut:
        warnings.append(f"Cut off: {plural(cut, 'run')} did not finish, so the means are too low.")
    return warnings
