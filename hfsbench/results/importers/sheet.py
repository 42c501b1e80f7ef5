"""A table file or a DataFrame under its headings, with each row's place for messages."""

import csv
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from hfsbench._errors import InputError
from hfsbench.files.grid import Grid, read_grid
from hfsbench.files.numerals import is_number, parse_number
from hfsbench.files.text import about
from hfsbench.instances.objectives import OBJECTIVES
from hfsbench.results.importers.headings import is_long, known_columns, value_columns

_NO_RESULT = re.compile(
    r"[-–—−?*]*|#?n/?a|n\.a\.|nan|null|none|inf(?:inity|easible)?|fail(?:ed)?|error|time ?out|tle?|oom|dnf",
    re.IGNORECASE,
)
_FOOTNOTE_MARKS = "*†‡ "
_LARGE_FILE_BYTES = 1_000_000
_MOST_TITLE_ROWS = 50


@dataclass
class Sheet:
    """The index of ``frame`` holds each row's line or row number."""

    frame: pd.DataFrame
    unit: str = "row"
    mark: str | None = "."
    notes: list[str] = field(default_factory=list)

    def error(self, faulty: np.ndarray, heading: str, cause: str) -> InputError:
        return InputError(f"{self.unit} {self.frame.index[np.argmax(faulty)]}, column {heading!r:.60}: {cause}")

    def texts(self, heading: str) -> pd.Categorical:
        """Trimmed, and "" where there is none."""
        codes, values = self._distinct(heading)
        return pd.Categorical([*(_text(value) for value in values), ""])[codes]

    def numbers(self, heading: str) -> np.ndarray:
        """NaN where a cell is empty or says that there is no result."""
        column = self.frame[heading]
        if pd.api.types.is_any_real_numeric_dtype(column):
            values = column.to_numpy(float, na_value=np.nan)
            return np.where(values == np.inf, np.nan, values)
        codes, distinct = self._distinct(heading)
        cells = pd.Series(distinct).astype("str").str.strip()
        plain = cells.str.fullmatch(r"[0-9]{1,15}(\.[0-9]+)?" if self.mark == "." else "[0-9]{1,15}").to_numpy()
        values = np.full(len(cells) + 1, np.nan)
        values[:-1][plain] = cells[plain].astype(float)
        for at, cell in cells[~plain].items():
            try:
                values[at] = self._number(cell)
            except InputError as error:
                raise self.error(codes == at, heading, str(error)) from None
        return values[codes]

    def values(self, heading: str, objectives: pd.Categorical, wanted: np.ndarray | bool = True) -> np.ndarray:
        """Only a makespan is never 0."""
        values = np.where(wanted, self.numbers(heading), np.nan)
        if (faulty := (values < np.where(objectives == "makespan", 1e-9, 0)) | (values > 1e19)).any():
            noun = OBJECTIVES[objectives[faulty.argmax()]].noun
            cause = f"{values[faulty][0]:g} cannot be a {noun}. Leave the cell of a failed run empty"
            advice = ", and give makespans, not RPDs. For another objective, add --objective" * (noun == "makespan")
            raise self.error(faulty, heading, cause + advice)
        return values

    def holds_numbers(self, heading: str) -> bool:
        """Whether any cell has a number, or else every cell says that there is no result."""
        cells = self.texts(heading).unique()
        return any(is_number(cell.strip(_FOOTNOTE_MARKS)) for cell in cells) or all(map(_NO_RESULT.fullmatch, cells))

    def levels(self, heading: str) -> np.ndarray | pd.Categorical:
        """As numbers if they all are."""
        if not pd.api.types.is_bool_dtype(self.frame[heading]):
            try:
                return self.numbers(heading)
            except InputError:
                pass
        texts = self.texts(heading)
        return texts.remove_categories("")

    def _distinct(self, heading: str) -> tuple[np.ndarray, pd.Index]:
        try:
            return pd.factorize(self.frame[heading])
        except (TypeError, NotImplementedError):
            return pd.factorize(self.frame[heading].map(str))

    def _number(self, cell: str) -> float:
        if _NO_RESULT.fullmatch(cell):
            return np.nan
        if (value := parse_number(cell.strip(_FOOTNOTE_MARKS), self.mark)) is None:
            raise InputError(f"{cell!r:.60} is not a number. Leave the cell empty where there is no result")
        return float(value)


def _text(value: object) -> str:
    text = str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ")


def read_sheet(path: Path, reading: dict[str, str | None]) -> Sheet:
    try:
        if path.is_file():
            with path.open("rb") as file:
                start = file.readline(10_000)
            if start.startswith(b"PAR1"):
                return _parquet_sheet(path)
            if path.stat().st_size > _LARGE_FILE_BYTES and not any(reading.values()):
                return _plain_csv_sheet(path, start) or _grid_sheet(read_grid(path))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    return _grid_sheet(read_grid(path, **reading))


def sheet_of_frame(frame: pd.DataFrame) -> Sheet:
    """An index counts as a column if it has a name, or holds the names of a paper-style table's instances."""
    if any(name is not None and name not in frame for name in frame.index.names):
        frame = frame.reset_index()
    elif pd.api.types.is_string_dtype(frame.index) and "instance" not in known_columns(frame.columns):
        frame = frame.reset_index(names="instance")
    return Sheet(frame.set_axis(_distinct_headings(list(map(_text, frame.columns))), axis=1).reset_index(drop=True))


def _parquet_sheet(path: Path) -> Sheet:
    try:
        file = pyarrow.parquet.ParquetFile(path)
        flat = [entry.name for entry in file.schema_arrow if not (entry.type.num_fields or entry.type == pa.binary())]
        return sheet_of_frame(file.read(flat, use_pandas_metadata=True).to_pandas())
    except (pa.ArrowException, OSError):
        raise InputError("this Parquet file is damaged") from None


def _plain_csv_sheet(path: Path, first_line: bytes) -> Sheet | None:
    """The fast way for a large file with a row per run, as programs write it. None leaves it to the general reader."""
    try:
        headings = next(csv.reader([first_line.decode("utf-8-sig")]))
        if not ({"instance", "algorithm"} <= known_columns(headings).keys() and value_columns(headings)):
            return None
        table = pyarrow.csv.read_csv(
            path,
            parse_options=pyarrow.csv.ParseOptions(ignore_empty_lines=False),
            convert_options=pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(headings, pa.string())),
        )
    except (UnicodeError, csv.Error, pa.ArrowException):
        return None
    frame = table.rename_columns(_distinct_headings([name.strip() for name in headings])).to_pandas()
    frame.index += 2
    values = [frame[heading] for heading in value_columns(frame.columns).values()]
    if any(column.str.contains(",").any() for column in values):
        return None
    return Sheet(frame[(frame != "").any(axis=1) & (values[0] != values[0].name)], "line")


def _grid_sheet(grid: Grid) -> Sheet:
    at = _heading_row(grid.rows[:_MOST_TITLE_ROWS])
    headings = grid.rows[at]
    if at and sum(map(bool, grid.rows[at - 1])) > 1 and not is_long(headings):
        headings = [own or above for own, above in zip(headings, grid.rows[at - 1], strict=True)]
    # Files that were joined end to end repeat their headings.
    body = [row for row in range(at + 1, len(grid.rows)) if grid.rows[row] != grid.rows[at]]
    with about(grid.place(at)):
        headings = _distinct_headings(headings)
    frame = pd.DataFrame([grid.rows[row] for row in body], [grid.lines[row] for row in body], headings, object)
    guess = f"Its encoding was taken as {grid.guessed_encoding}. If names look wrong, name another with --encoding."
    return Sheet(frame, "line" if grid.delimiter else "row", grid.mark, [guess] * bool(grid.guessed_encoding))


def _heading_row(rows: list[list[str]]) -> int:
    for at, row in enumerate(rows):
        if "algorithm" in known_columns(row) and value_columns(row):
            return at
    has_numbers = [any(is_number(cell.strip(_FOOTNOTE_MARKS)) for cell in row[1:]) for row in rows]
    for at, row in enumerate(rows[:-1]):
        if (
            any(row[1:])
            and not has_numbers[at]
            and (has_numbers[at + 1] or _NO_RESULT.fullmatch(rows[at + 1][-1] or "."))
        ):
            return at
    raise InputError(
        "found no headings with numbers under them. A table of results has the columns instance, algorithm and "
        "makespan, or a column of instances and one for each algorithm"
    )


def _distinct_headings(headings: list[str]) -> list[str]:
    for heading, count in Counter(filter(None, headings)).items():
        if count > 1:
            raise InputError(f"{count} columns have the heading {heading!r:.60}. Give each its own")
    return [heading or f"Unnamed: {at}" for at, heading in enumerate(headings)]
