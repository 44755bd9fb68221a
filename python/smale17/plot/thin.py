"""Shortens a long curve without losing its peaks."""
from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Sequence


def thin(xs: Sequence[float], ys: Sequence[float], width: float) -> list[int]:
    """The indices to draw: both ends, and the lowest and highest point of each strip of x.

    `xs` never falls. A y that a logarithmic axis cannot show is left out.
    """
    shown = [k for k, y in enumerate(ys) if 0 < y < math.inf]
    shown_xs = [xs[k] for k in shown]
    kept = set(shown[:1] + shown[-1:])
    start = 0
    while start < len(shown):
        end = bisect_right(shown_xs, shown_xs[start] + width, start)
        strip = shown[start:end]
        kept.update((min(strip, key=ys.__getitem__), max(strip, key=ys.__getitem__)))
        start = end
    return sorted(kept)
