"""The figures of the results of the Python package, in our style and without pyplot."""
from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from . import compose, errors, output, studies
from .figures import digits, operations, worst
from .figures.sheet import Sheet, use_style
from .studies import Json


@contextmanager
def _own_style() -> Iterator[None]:
    """The user's style is put back afterwards."""
    with matplotlib.rc_context():
        use_style()
        yield


def _shown(sheet: Sheet) -> Figure:
    """The sheet's figure, which shows itself in a notebook."""
    _, png = sheet.render()
    setattr(sheet.figure, "_repr_png_", lambda: png)
    return sheet.figure


def _drawing(draw: Callable[..., Sheet]) -> Callable[..., Figure]:
    def figure(*data: object) -> Figure:
        with _own_style():
            return _shown(draw(*data))
    return figure


bits_by_size, digits_by_bits = _drawing(digits.bits_by_size), _drawing(digits.digits_by_bits)
operations_by_size = _drawing(operations.operations_by_size)
computation_tree = _drawing(worst.computation_tree)
search_progress = _drawing(worst.search_progress)


def figures_of(study: Json) -> dict[str, Figure]:
    with _own_style():
        return {name: _shown(sheet) for name, sheet in compose.sheets_of(study)}


def write_report(study: Json, report: str, out: Path) -> list[Path]:
    with _own_style():
        files = compose.compose([studies.Study([Path("Python")], study, report)], [])
    try:
        output.check_own(out, files)
        return output.write_files(out, files, [])
    except errors.Failure as failure:
        raise OSError(str(failure)) from None
