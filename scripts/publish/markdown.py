"""Tables in Markdown, and their places in the pages."""
from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from smale17_plot.errors import Failure
from smale17_plot.studies import Json
from smale17_plot.words import ABSENT, degrees, number

PLACE = re.compile(r"(<!-- table: (\S+) -->\n).*?(<!-- end of table -->)", re.DOTALL)


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A heading that begins with < marks a column of words."""
    def line(cells: Iterable[str]) -> str:
        return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |\n"

    rule = "|" + "|".join("---" if heading[0] == "<" else "--:" for heading in headings) + "|\n"
    return line(heading.lstrip("<") for heading in headings) + rule + "".join(map(line, rows))


def places_in(page: str) -> list[str]:
    return [place[2] for place in PLACE.finditer(page)]


def filled(page: str, tables: dict[str, str]) -> str:
    """The page with these tables in their places. Its other tables stay."""
    if lacking := sorted(set(tables) - set(places_in(page))):
        raise Failure(f"a page has no place for the tables {lacking}")
    return PLACE.sub(lambda place: f"{place[1]}\n{tables[place[2]]}\n{place[3]}"
                     if place[2] in tables else place[0], page)


def named(shape: Json) -> list[str]:
    """The cells "Degrees" and "N"."""
    return [degrees(shape["degrees"]), number(shape["N"])]


def span(ends: Sequence[float | None] | None, digits: int = 3) -> str:
    if not ends:
        return ABSENT
    low, high = (number(end, digits) for end in ends)
    return f"≥ {low}" if ends[1] is None else f"≤ {high}" if ends[0] is None else f"{low}–{high}"


def give_or_take(mean: float, ends: Sequence[float], decimals: int = 0) -> str:
    return f"{mean:,.{decimals}f} ± {(ends[1] - ends[0]) / 2:,.{decimals}f}"
