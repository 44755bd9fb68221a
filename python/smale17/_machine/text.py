"""What the results of the instruments share in their text."""
from __future__ import annotations

import html
from collections.abc import Sequence

ROWS_SHOWN = 40


class Printed:
    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"


def number(x: float) -> str:
    return str(int(x)) if abs(x) < 2**63 and x == int(x) else f"{x:.6g}"


def label(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"({', '.join(names)})"


def table(head: Sequence[str], body: Sequence[Sequence[str]]) -> list[str]:
    if len(body) > ROWS_SHOWN:
        body = [*body[:ROWS_SHOWN // 2], ["..."] * len(head), *body[-ROWS_SHOWN // 2:]]
    widths = [max(map(len, column)) for column in zip(head, *body)]
    return ["  ".join(map(str.rjust, row, widths)) for row in (head, *body)]
