"""A CSV file, a TSV file or a workbook's sheet as rows of text, however it was saved."""

import csv
import re
import shlex
import sys
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, chain, compress, islice
from pathlib import Path
from typing import TYPE_CHECKING

from hfsbench._errors import InputError
from hfsbench.files.document import Document
from hfsbench.files.numerals import EITHER_WAY, decimal_mark, named_mark, parse_number
from hfsbench.files.spaced import is_spaced, spaced_records
from hfsbench.files.text import about

if TYPE_CHECKING:
    from hfsbench.files.workbook import Workbook

MAX_COLUMNS = 250_000
MAX_CELLS = 100_000_000
_DELIMITERS = "\t;|,"


@dataclass
class Grid:
    """Rows of equal length with trimmed cells. Empty rows and columns are gone; titles and totals are not.

    ``lines`` and ``columns`` have each row's and column's number in the file, and ``widths`` how many cells a row had
    there. ``merges`` has the rows and columns of each merged cell, whose text is in the first of them. ``formatted``
    has the cells whose format shows something beside the number, such as a unit, by what it shows.
    """

    rows: list[list[str]]
    lines: list[int]
    widths: list[int]
    delimiter: str | None = None
    decimal: str | None = None
    columns: list[int] = field(default_factory=list)
    merges: list[tuple[range, range]] = field(default_factory=list)
    formatted: dict[str, list[tuple[int, int]]] = field(default_factory=dict)
    guessed_encoding: str | None = None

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
        """The cell's value, or None for other text. One such as 1,234 is an error if the decimal mark is unknown."""
        value = parse_number(cell, self.mark)
        return None if value is None else float(value)


def read_grid(
    path: str | Path, *, sheet: str | None = None, decimal: str | None = None, encoding: str | None = None
) -> Grid:
    with about(path):
        document = Document(Path(path), sheet=sheet, decimal=named_mark(decimal)).load(encoding)
        return replace(grid_of(document), guessed_encoding=document.guessed_encoding)


def grid_of(document: Document, usual_sheet: str | None = None) -> Grid:
    if document.workbook:
        from hfsbench.files.workbook import Workbook

        book = Workbook(document.workbook)
        name, *others = book.candidates(document.sheet or (usual_sheet and book.find(usual_sheet)))
        if others:
            sheets = ", ".join(map(repr, [name, *others]))
            raise InputError(f"the sheets {sheets} all hold numbers. Pick one, as in --sheet {shlex.quote(name)}")
        document.notes.append(f"sheet {name!r}")
        return sheet_grid(book, name, document.decimal)
    declared = re.match(r'\s*+"?sep=(.)"?[,;\t ]*+\n', document.text, re.IGNORECASE)
    text = "\n" * declared[0].count("\n") + document.text[declared.end() :] if declared else document.text
    delimiter = declared[1] if declared else _delimiter(text)
    is_matrix = delimiter == " " and not declared
    # Spaces come in runs, of which only the last splits.
    if text.count(delimiter) - (text.count("  ") if is_matrix else 0) > MAX_CELLS:
        raise InputError(f"its count of cells is past the limit of {MAX_CELLS:,}")
    records = spaced_records(text) if is_matrix else _records(text, delimiter)
    return _trimmed(records, Grid([], [], [], delimiter, document.decimal))


def sheet_grid(book: "Workbook", name: str, decimal: str | None) -> Grid:
    grid, scan = _trimmed(enumerate(book.rows(name), 1), Grid([], [], [], None, decimal)), book.scans[name]
    row_at, column_at = ({number: at for at, number in enumerate(each)} for each in (grid.lines, grid.columns))
    for top, left, bottom, right in scan.merges:
        if top in row_at and left in column_at and top <= bottom and left <= right:
            rows = range(bisect_left(grid.lines, top), bisect_right(grid.lines, bottom))
            grid.merges.append((rows, range(bisect_left(grid.columns, left), bisect_right(grid.columns, right))))
    if sum(len(rows) * len(columns) for rows, columns in grid.merges) > 2 * len(row_at) * len(column_at):
        raise InputError(f"the merged cells of sheet {name!r} overlap, so the workbook is damaged")
    for suffix, cells in scan.formatted.items():
        if kept := [(row_at[row], column_at[column]) for row, column in cells if row in row_at and column in column_at]:
            grid.formatted[suffix] = kept
    return grid


def _delimiter(text: str) -> str:
    """The delimiter that splits the most lines alike. Commas come last, since they also mark decimals."""
    unquoted = re.sub(r'"[^"]*+"', "", text[: 1 << 22])
    lines = [line.strip(" ") for line in islice(filter(str.strip, unquoted.split("\n", 5000)[:5000]), 200)]

    def score(delimiter: str) -> int:
        # A tab beside another delimiter, or at the end of a line, is a stray one.
        tidy = (re.sub(r"(?<=[,;])\t|\t(?=[,;]|$)", "", line) for line in lines) if delimiter == "\t" else lines
        counts = Counter(line.count(delimiter) for line in tidy)
        return counts.total() - counts[0]

    scores = {delimiter: score(delimiter) for delimiter in _DELIMITERS}
    if 2 * scores["\t"] < len(lines) and is_spaced(lines):
        return " "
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
    for row in grid.rows if min(grid.widths) < width else ():
        row.extend([""] * (width - len(row)))
    used = [any(row[at] for row in grid.rows) for at in range(width)]
    grid.columns = list(compress(range(1, width + 1), used))
    if not all(used):
        for row in grid.rows:
            row[:] = compress(row, used)
        kept = [0, *accumulate(used)]
        grid.widths = [kept[count] for count in grid.widths]
    return grid
