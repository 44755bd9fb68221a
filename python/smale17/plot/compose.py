"""Decides which figures and tables each input gets, and what the files are called."""
from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from .figures import bits, cost, path, smoothed, success
from .figures.sheet import Sheet, use_style
from .page import Picture, Section, page
from .studies import Json, Study, sampled_shapes
from .trace import Trace
from .words import description, warnings_of


def sheets_of(result: Json) -> Iterator[tuple[str, Sheet]]:
    if not sampled_shapes(result):
        return
    if result["study"] == "precision":
        if bits.has_levels(result):
            yield "bits-needed", bits.bits_needed(result)
        if result["settings"]["bits"]:
            yield "success-bits", success.success(result, "bits")
        if result["settings"]["input_digits"]:
            yield "success-digits", success.success(result, "digits")
        return
    if "sigma" in result["settings"]:
        yield "sigma", smoothed.growth(result)
    yield "operations", cost.operations(result)
    if cost.bounded_shapes(result):
        yield "bound", cost.steps_bound(result)
    yield "phases", cost.phases(result)
    yield "steps", cost.steps_law(result)
    yield "rounds", cost.rounds_law(result)
    if result["study"] == "audit":
        yield "trackers", cost.trackers(result)


def picture(name: str, sheet: Sheet) -> Picture:
    return Picture(name, sheet.title, *sheet.render())


def study_section(name: str, study: Study) -> Section:
    result = study.result
    sources = ", ".join(map(str, study.sources))
    pictures = [picture(f"{name}-{figure}", sheet) for figure, sheet in sheets_of(result)]
    lines = [description(result) + "."]
    if not pictures:
        lines.append("The samples are too few for a figure.")
    return Section(name, f"{name}: {sources}", lines, warnings_of(result), pictures, study.report)


def compose(studies: list[Study], traces: list[Trace]) -> dict[str, bytes]:
    """The content of each file, by name."""
    use_style()
    seen: Counter[str] = Counter()

    def next_name(kind: str) -> str:
        seen[kind] += 1
        return kind if seen[kind] == 1 else f"{kind}{seen[kind]}"

    named = {next_name(study.result["study"]): study for study in studies}
    sections = [study_section(name, study) for name, study in named.items()]
    searched = {name: study.result for name, study in named.items()
                if bits.has_levels(study.result)}
    if len(searched) > 1:
        sections.append(Section("comparison", "comparison of the precision studies", [],
                                pictures=[picture("comparison-bits", bits.comparison(searched))]))
    for trace in traces:
        name = next_name("trace")
        sections.append(Section(name, f"{name}: {trace.source}", [], trace.warnings,
                                [picture(f"{name}-path", path.along_path(trace))],
                                rows=trace.rounds()))
    files = {}
    for section in sections:
        for drawn in section.pictures:
            files[f"{drawn.name}.svg"] = drawn.svg
            files[f"{drawn.name}.png"] = drawn.png
    files["report.html"] = page(sections)
    return files
