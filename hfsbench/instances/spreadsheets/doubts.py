"""Rows and columns that pass for jobs and stages by their names, but whose numbers say otherwise."""

import re
from collections.abc import Sequence

import numpy as np

from hfsbench._errors import InputError
from hfsbench.files.durations import is_time
from hfsbench.instances.spreadsheets.frame import Frame

# With fewer cells than this, a sum is too often chance.
_FEWEST_ADDENDS = 6
_FOOTER = re.compile(r"min\.?|(?:work)?load|page|seite|p[aá]gina|printed|version|revision", re.IGNORECASE)


def refuse_doubtful_rows(
    frame: Frame, ends: Sequence[tuple[int, str]], times: np.ndarray, given_counts: Sequence[int] | None
) -> None:
    """``ends`` has the row and the name of the first job and of the last."""
    row, name = ends[-1]
    if len(times) > 1 and _FOOTER.fullmatch(name):
        raise InputError(
            f"{frame.row_place(row)} {name!r} looks like a footer. Remove it, or move it up if it is a job"
        )
    for (row, name), ordered, way, shortest in zip(ends, (times[::-1], times), ("down", "up"), (1, 4), strict=True):
        place = f"{frame.row_place(row)} {name!r:.40}"
        is_word = len(name) >= shortest and not any(map(str.isdecimal, name))
        if is_word and times.shape[1] > 1 and ordered[-1].tolist() == list(given_counts or ()):
            raise InputError(
                f"{place} equals --machines. Name it 'machines' if it holds the counts, or move it {way} if it is a job"
            )
        if _ends_with_sums(ordered):
            raise InputError(
                f"{place} is the sum of the others. Name it 'total' if it is one, or move it {way} if it is a job"
            )


def refuse_column_of_sums(frame: Frame, column: int, times: np.ndarray) -> None:
    if _ends_with_sums(times.T):
        raise InputError(
            f"{frame.column_place(column)} {frame.headings[column]!r:.40} is the sum of the other stages. "
            "Name it 'total' if it is one. If it is a stage, give the machine counts in the table"
        )


def refuse_spilled_time(frame: Frame, column: int, rows: Sequence[int]) -> None:
    """An unquoted 1,200 becomes two cells, and pushes its row's last time into the notes that follow."""
    numbered = [row for row in rows if is_time(frame.rows[row][column])]
    for row in numbered if len(numbered) < len(rows) else ():
        if any(len(cell) == 3 and cell.isdecimal() for cell in frame.rows[row][2 : column + 1]):
            raise InputError(
                f"{frame.row_place(row)} has a number under {frame.headings[column]!r:.40}, so a time with a thousands "
                "separator may have been split. Write it without one, or remove that column"
            )


def refuse_job_numbers(frame: Frame, column: int, cells: list[str]) -> None:
    """In a table without names, a first stage whose times count up by one."""
    if not cells[0].isdecimal() or len(cells) < (3 if len(cells[0]) > 2 else 5):
        return
    if all(cell == str(number) for number, cell in enumerate(cells, int(cells[0]))):
        raise InputError(
            f"{frame.column_place(column)} {frame.headings[column] or column + 1!r:.40} counts up from {cells[0]}. "
            "Head it 'job' if these are the jobs' numbers, or else add the jobs' names"
        )


def _ends_with_sums(rows: np.ndarray) -> bool:
    addends = rows[:-1]
    is_telling = min(addends.shape) > 1 and addends.size >= _FEWEST_ADDENDS
    return is_telling and np.array_equal(rows[-1], addends.sum(axis=0)) and (rows[-1] > addends.max(axis=0)).any()
