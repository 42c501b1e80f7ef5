"""A CSV file, a TSV file or a workbook's sheet as rows of text, however it was saved."""

import csv
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, chain, compress, islice
from pathlib import Path

from hfsbench._errors import InputError
from hfsbench.files.document import Document
from hfsbench.files.numerals import EITHER_WAY, decimal_mark, named_mark, parse_number
from hfsbench.files.text import about

MAX_COLUMNS = 250_000
MAX_CELLS = 100_000_000
_DELIMITERS = "\t;|,"


@dataclass
class Grid:
    """Rows of equal length with trimmed cells. Empty rows and columns are gone; titles and totals are not.

    ``lines`` has each row's number in the file, and ``widths`` how many cells it had there.
    """

    rows: list[list[str]]
    lines: list[int]
    widths: list[int]
    delimiter: str | None = None
    decimal: str | None = None

    def __iter__(self) -> Iterator[list[str]]:
        return iter(self.rows)

    def place(self, row: int) -> str:
        return f"{'line' if self.delimiter else 'row'} {self.lines[row]}"

    def mark_of(self, cells: Iterable[str]) -> str | None:
        """The decimal mark of these cells, or None if they leave it open."""
        if self.decimal:
            return self.decimal
        marked = [cell for cell in set(cells) if "." in cell or "," in cell]
        has_comma = any("," in cell and EITHER_WAY.fullmatch(cell) for cell in marked)
        return decimal_mark(marked, "." if self.delimiter == "," and not has_comma else None)

    @cached_property
    def mark(self) -> str | None:
        return self.mark_of(chain.from_iterable(self.rows))

    def number(self, cell: str) -> float | None:
        """The cell's value, or None for other text. The likes of 1,234 raise an error if nothing settles them."""
        value = parse_number(cell, self.mark)
        return None if value is None else float(value)


def read_grid(
    path: str | Path, *, sheet: str | None = None, decimal: str | None = None, encoding: str | None = None
) -> Grid:
    with about(path):
        return grid_of(Document(Path(path), sheet=sheet, decimal=named_mark(decimal)).load(encoding))


def grid_of(document: Document) -> Grid:
    if document.workbook:
        from hfsbench.files.workbook import sheet_rows

        name, rows = sheet_rows(document.workbook, document.sheet)
        document.notes.append(f"sheet {name!r}")
        return _trimmed(enumerate(rows, 1), Grid([], [], [], None, document.decimal))
    declared = re.match(r'\s*+"?sep=(.)"?[,;\t ]*+\n', document.text, re.IGNORECASE)
    text = "\n" * declared[0].count("\n") + document.text[declared.end() :] if declared else document.text
    delimiter = declared[1] if declared else _delimiter(text)
    if text.count(delimiter) > MAX_CELLS:
        raise InputError(f"its count of cells is past the limit of {MAX_CELLS:,}")
    return _trimmed(_records(text, delimiter), Grid([], [], [], delimiter, document.decimal))


def _delimiter(text: str) -> str:
    """The one that splits the most lines alike. Commas come last, since they also mark decimals."""
    unquoted = re.sub(r'"[^"]*+"', "", text[: 1 << 22])
    lines = [line.strip(" ") for line in islice(filter(str.strip, unquoted.split("\n", 5000)[:5000]), 200)]

    def score(delimiter: str) -> int:
        # A tab beside another delimiter, or at the end of a line, is a stray one.
        tidy = (re.sub(r"(?<=[,;])\t|\t(?=[,;]|$)", "", line) for line in lines) if delimiter == "\t" else lines
        counts = Counter(line.count(delimiter) for line in tidy)
        return counts.total() - counts[0]

    scores = {delimiter: score(delimiter) for delimiter in _DELIMITERS}
    commas, agreeing = Counter(line.count(",") for line in lines).most_common(1)[0] if lines else (0, 0)
    best = max(scores.values())
    if commas and agreeing == len(lines) > max(scores[rival] for rival in _DELIMITERS[:-1]):
        return ","
    return next((delimiter for delimiter in _DELIMITERS if best and scores[delimiter] >= 0.75 * best), ",")


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    def lines() -> Iterator[str]:
        for number, match in enumerate(re.finditer(r"[^\n]*+\n|[^\n]++", text), 1):
            if len(line := match[0]) > MAX_COLUMNS and line.count(delimiter) > MAX_COLUMNS:
                raise InputError(f"line {number}: its count of columns is past the limit of {MAX_COLUMNS:,}")
            yield line
        # Unless a quote was left open, this comes out as a last, empty row.
        yield "\n"

    start, row = 1, []
    try:
        reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=delimiter != " ")
        for row in reader:
            yield (opened := start), row
            start = reader.line_num + 1
    except (csv.Error, TypeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"line {start}: not a table: {error}") from None
    if row and text.count('"') % 2:
        raise InputError(f"line {opened}: a quote opens and never closes")


def _trimmed(records: Iterable[tuple[int, list[str]]], grid: Grid) -> Grid:
    cells = 0
    for line, record in records:
        # Interned, ten million times cost a pointer each.
        row = list(map(sys.intern, map(str.strip, record)))
        if any(row):
            grid.rows.append(row)
            grid.lines.append(line)
            grid.widths.append(len(row))
            cells += len(row)
    if not grid.rows:
        raise InputError("the table is empty")
    width = max(grid.widths)
    if width * len(grid.rows) > max(4 * cells, 1_000_000):
        raise InputError(f"{grid.place(grid.widths.index(width))} has {width:,} cells, far more than the others")
    for row in grid.rows:
        row.extend([""] * (width - len(row)))
    used = [any(row[at] for row in grid.rows) for at in range(width)]
    if not all(used):
        for row in grid.rows:
            row[:] = compress(row, used)
        kept = [0, *accumulate(used)]
        grid.widths = [kept[count] for count in grid.widths]
    return grid
