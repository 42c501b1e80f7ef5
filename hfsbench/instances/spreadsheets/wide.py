"""A table with a row per job, and a column per stage or per machine."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from hfsbench._errors import InputError
from hfsbench.files.document import Document
from hfsbench.files.durations import is_time
from hfsbench.instances.instance import Instance, from_tables
from hfsbench.instances.limits import check_size, check_stored_times
from hfsbench.instances.spreadsheets.doubts import (
    refuse_column_of_sums,
    refuse_doubtful_rows,
    refuse_job_numbers,
    refuse_spilled_time,
)
from hfsbench.instances.spreadsheets.frame import Frame, check_width, is_numbering
from hfsbench.instances.spreadsheets.stages import machine_count, stages_of
from hfsbench.instances.spreadsheets.vocabulary import meaning_of_name, refuse_unsupported, role_of, unit_in, units_row
from hfsbench.instances.ticks import SKIPS, tick_matrix


def read_wide(frame: Frame, document: Document) -> Instance:
    label = _name_column(frame, document.machines)
    names = [row[label] for row in frame.rows] if label is not None else [""] * len(frame.rows)
    jobs, counts_row = _job_rows(frame, names, label, document.notes)
    columns = _time_columns(frame, label, jobs, counts_row, document.notes)
    counts = document.machines if counts_row is None else _counts(frame, counts_row, columns)
    groups = [frame.groups[column] for column in columns] if frame.groups else None
    stages = stages_of([frame.headings[column] for column in columns], groups, counts)
    if counts_row is not None and counts != stages.machines:
        raise InputError(f"{frame.line(counts_row, columns[0])}: the counts disagree with the machines' columns")
    check_size(len(jobs), len(stages.machines), max(stages.machines))
    check_stored_times(len(jobs) * len(columns))
    jobs = _without_totals(frame, names, jobs, columns, document.notes)
    for row in jobs:
        check_width(frame, row, columns[-1])

    def place(row: int, column: int) -> str:
        job, stage = names[jobs[row]] or row + 1, frame.headings[columns[column]] or column + 1
        return f"{frame.line(jobs[row], columns[column])}, job {job!r:.40}, stage {stage!r:.40}"

    cells = _cells(frame, jobs, columns)
    times, ticks = tick_matrix(cells, frame.mark_of(chain.from_iterable(cells)), place)
    ends = [(row, names[row]) for row in (jobs[0], jobs[-1])]
    refuse_doubtful_rows(frame, ends, times, counts if counts_row is None and ticks.scale == 1 else None)
    if label is None:
        refuse_job_numbers(frame, columns[0], [row[0] for row in cells])
    if counts_row is None or stages.machines[-1] == sum(stages.machines[:-1]):
        refuse_column_of_sums(frame, columns[-1], times)
    return from_tables(
        stages.machines,
        np.split(times, np.cumsum(stages.widths)[:-1], axis=1),
        name=document.name,
        job_names=[names[row] for row in jobs] if names[jobs[0]] else None,
        stage_names=stages.names if any(stages.names) else None,
        machine_names=stages.machine_names,
        **ticks.unit,
    )


def _cells(frame: Frame, rows: Sequence[int], columns: Sequence[int]) -> list[list[str]]:
    if columns[-1] - columns[0] + 1 == len(columns):
        return [frame.rows[row][columns[0] : columns[-1] + 1] for row in rows]
    return [[frame.rows[row][column] for column in columns] for row in rows]


def _name_column(frame: Frame, machines: Sequence[int] | None) -> int | None:
    roles = [role_of(heading) for heading in frame.headings[:8]]
    filled = [at for at in range(len(roles)) if frame.headings[at] or any(row[at] for row in frame.rows)]
    wordy = [at for at in filled if any(row[at] not in SKIPS and not is_time(row[at]) for row in frame.rows[:50])]
    if "job" in roles:
        return roles.index("job")
    if wordy and all(roles[at] == "label" or not frame.headings[at] for at in filled if at < wordy[0]):
        return wordy[0]
    first = filled[0] if filled else 0
    if roles[first] == "label" or (any(frame.headings) and not frame.headings[first]):
        return first
    if machines and len(machines) == len(frame.headings) - 1 and is_numbering([row[first] for row in frame.rows]):
        return first
    return None


def _job_rows(frame: Frame, names: list[str], label: int | None, notes: list[str]) -> tuple[list[int], int | None]:
    """The rows of jobs and totals, and the row of machine counts."""
    jobs, counts, timeless = [], [], []
    for at, row in enumerate(frame.rows):
        # With several columns of labels, a word such as "Total" may stand in any of them.
        if label is not None and not names[at] and meaning_of_name(first := next(filter(None, row), ""))[0]:
            names[at] = first
        role, unsupported = meaning_of_name(names[at])
        if unsupported:
            refuse_unsupported(names[at], frame.row_place(at), whole=True)
        if role == "job" and row == frame.headings:
            raise InputError(f"{frame.row_place(at)} repeats the header. Keep one table a file")
        if role in ("machines", "machine"):
            counts.append(at)
        elif len(row) - row.count("") == bool(names[at]) or (role == "label" and not any(map(is_time, row))):
            timeless.append(names[at])
        elif at < 2 and (units := units_row(cell for column, cell in enumerate(row) if column != label)):
            _one_unit(units, frame.line(at, 1))
        else:
            jobs.append(at)
    if len(counts) > 1:
        raise InputError(f"{frame.row_place(counts[1])} {names[counts[1]]!r:.40} gives the machine counts again")
    if not jobs:
        raise InputError("the table has no job with times")
    if timeless := list(filter(None, timeless)):
        notes.append(f"left out {timeless[0]!r:.40}{f' and {len(timeless) - 1} more' * (len(timeless) > 1)}: no times")
    return jobs, counts[0] if counts else None


def _one_unit(units: Sequence[str | None], place: str) -> None:
    if len(named := sorted(set(filter(None, units)))) > 1:
        raise InputError(f"{place}: the stages are in {' and in '.join(named)}. Use one unit for all")


def _time_columns(frame: Frame, label: int | None, jobs: list[int], counts: int | None, notes: list[str]) -> list[int]:
    columns: list[int] = []
    for at, heading in enumerate(frame.headings):
        group = frame.groups[at] if frame.groups and at != label else ""
        place, counted = frame.column_place(at), counts is not None and frame.rows[counts][at].isdecimal()
        refuse_unsupported(group, place)
        refuse_unsupported(heading, place, whole=counted or at == label)
        role = role_of(heading or group)
        if at == label or not (heading or group or any(frame.rows[row][at] for row in jobs)):
            continue
        is_total = role == "total" and (" " not in heading or _adds_up(frame, _across(frame, jobs, [*columns, at])))
        if is_total or (role in ("label", "job") and not counted):
            if columns and role == "label":
                refuse_spilled_time(frame, at, jobs)
            notes.append(f"left out {heading or group!r:.40}")
        elif at == 0 and label and not heading and is_numbering([row[0] for row in frame.rows]):
            notes.append("left out the rows' numbers")
        elif role == "total" or (role in ("stage", "machine", "machines") and not counted):
            raise InputError(f"{place} {heading!r:.40} does not look like a stage's times. Remove it or rename it")
        elif not (heading or group) and any(frame.headings):
            if not _adds_up(frame, _across(frame, jobs, [*columns, at])):
                row = next(row for row in jobs if frame.rows[row][at])
                raise InputError(f"{frame.row_place(row)} has {frame.rows[row][at]!r:.40} under no heading")
            notes.append("left out a column of totals")
        elif not counted and (word := _only_words(frame, jobs, at)):
            raise InputError(f"{place} {heading!r:.40} holds text such as {word!r:.40}, and no times. Remove it")
        else:
            columns.append(at)
    if not columns:
        raise InputError("the table has no column of times")
    _one_unit([unit_in(frame.headings[at]) for at in columns], "the header")
    return columns


def _only_words(frame: Frame, rows: Sequence[int], column: int) -> str | None:
    cells = [cell for row in rows[:50] if (cell := frame.rows[row][column]) not in SKIPS]
    return cells[0] if len(cells) > 1 and not any(is_time(cell) or cell[0].isdecimal() for cell in cells) else None


def _across(frame: Frame, rows: Sequence[int], columns: Sequence[int]) -> list[list[str]]:
    return [[frame.rows[row][column] for row in rows] for column in columns]


def _adds_up(frame: Frame, rows: list[list[str]]) -> bool:
    """Whether the last of the rows is the sum of the others."""
    try:
        times, _ = tick_matrix(rows, frame.mark_of(chain.from_iterable(rows)), lambda row, column: "")
    except InputError:
        return False
    return len(rows) > 1 and np.array_equal(times[-1], times[:-1].sum(axis=0))


def _counts(frame: Frame, row: int, columns: list[int]) -> list[int]:
    if frame.groups and all(bool(frame.groups[at]) == bool(frame.rows[row][at]) for at in columns):
        columns = [at for at in columns if frame.groups[at]]
    for column in columns:
        if not frame.rows[row][column]:
            raise InputError(
                f"{frame.column_place(column)} {frame.headings[column]!r:.40} has no machine count. "
                "Give it one if it is a stage, and remove it if not"
            )
    return [
        machine_count(frame.rows[row][at], f"{frame.line(row, at)}, stage {frame.headings[at]!r:.40}") for at in columns
    ]


def _without_totals(frame: Frame, names: list[str], rows: list[int], columns: list[int], notes: list[str]) -> list[int]:
    jobs: list[int] = []
    is_named = any(meaning_of_name(names[row])[0] != "total" and names[row] for row in rows)
    for row in rows:
        name = names[row]
        if meaning_of_name(name)[0] != "total" and (name or not is_named):
            jobs.append(row)
        elif len(name.split()) == 1 or (row in rows[-3:] and _adds_up(frame, _cells(frame, [*jobs, row], columns))):
            notes[:] = dict.fromkeys([*notes, f"left out {name!r:.40}" if name else "left out a row of totals"])
        else:
            fault = f"{name!r:.40} is named like a total, but is not the sum of the jobs" if name else "has no name"
            raise InputError(f"{frame.row_place(row)} {fault}. Remove it, or give it a job's name")
    if not jobs:
        raise InputError("the table has no job with times")
    if jobs[-1] == rows[-1] and (totals := set(rows[rows.index(jobs[0]) :]).difference(jobs)):
        below = rows[rows.index(max(totals)) + 1]
        raise InputError(
            f"{frame.row_place(below)} {names[below]!r:.40} is below the totals in {names[max(totals)]!r:.40}. "
            "Remove it, or move it up if it is a job"
        )
    return jobs
