"""Writing an xlsx workbook in which users' text stays text."""

import contextlib
import io
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any


@contextlib.contextmanager
def new_workbook(path: Path) -> Iterator[Any]:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        yield book
    path.write_bytes(content.getvalue())


def write_cells(sheet: Any, row: int, cells: Iterable[Any], style: Any = None) -> None:
    """A cell is a text, a number, a number with a style of its own, or None."""
    for column, cell in enumerate(cells):
        if isinstance(cell, str):
            # XlsxWriter would pass this shape on as rich text's XML.
            sheet.write_string(row, column, f" {cell}" if cell.startswith("<r>") else cell, style)
        elif cell is not None:
            sheet.write_number(row, column, *(cell if isinstance(cell, tuple) else (cell, style)))
