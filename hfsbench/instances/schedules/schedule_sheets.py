"""A schedule as a table for programs: a row per operation, with numbers from 0 and then any names."""

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hfsbench._errors import InputError
from hfsbench.files.durations import clock_seconds
from hfsbench.files.grid import Grid
from hfsbench.files.numerals import parse_number
from hfsbench.files.safe_cells import safe_cell
from hfsbench.files.text import about
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.schedule import FIELDS, Schedule
from hfsbench.instances.spreadsheets.vocabulary import role_of
from hfsbench.instances.ticks import time_text

SHEET_ROWS = 1_048_575
FIRST_SHEET = "Schedule"
TICK_SECONDS = {"h:mm": 60, "h:mm:ss": 1}


def named_rows(instance: Instance, schedule: Schedule) -> tuple[list[str], Iterator[tuple[list[int], list[str]]]]:
    """The header, and each operation with its names."""
    jobs, stages, machines = instance.job_names, instance.stage_names, instance.machine_names

    def names(job: int, stage: int, machine: int) -> list[str]:
        found = (jobs and jobs[job], stages and stages[stage], machines and machines[stage][machine])
        return [name for name in found if isinstance(name, str)]

    named = [f"{field}_name" for field, given in zip(FIELDS, (jobs, stages, machines), strict=False) if given]
    return [*FIELDS, *named], ((row, names(*row[:3])) for row in schedule.operations.tolist())


def write_csv(instance: Instance, schedule: Schedule, path: Path) -> None:
    header, rows = named_rows(instance, schedule)
    # Without the byte-order mark, Excel takes names for a legacy code page.
    plain = all(name.isascii() for _, names in named_rows(instance, schedule)[1] for name in names)
    with path.open("w", encoding="utf-8" if plain else "utf-8-sig", errors="replace", newline="") as file:
        # Names are quoted, so that no other list separator can split one and start a formula.
        csv.writer(file).writerow(header)
        for row, names in rows:
            numbers = [*map(str, row[:3]), *(time_text(instance, ticks) for ticks in row[3:])]
            quoted = ['"' + safe_cell(name).replace('"', '""').replace("\0", "") + '"' for name in names]
            file.write(",".join(numbers + quoted) + "\r\n")


def table_records(instance: Instance, grid: Grid) -> list[dict[str, Any]]:
    """The operations as `solve --json` prints them."""
    headers = (["_".join(cell.lower().split()) for cell in row] for row in grid.rows[:50])
    at, header = next(((at, row) for at, row in enumerate(headers) if set(FIELDS) <= set(row)), (0, None))
    if header is None:
        raise InputError(f"a schedule is JSON, or a table with the columns {', '.join(FIELDS)}")
    if repeated := [field for field in FIELDS if header.count(field) > 1]:
        raise InputError(f"{grid.place(at)}: the column {repeated[0]!r} appears twice")
    mark = grid.mark_of(row[header.index(field)] for row in grid.rows[at + 1 :] for field in FIELDS[3:])
    records = []
    for line, row in enumerate(grid.rows[at + 1 :], at + 1):
        record: dict[str, Any] = dict(zip(header, row, strict=True))
        if not record["job"].isdecimal() and (role_of(record["job"]) == "total" or record["job"] == "-"):
            continue
        with about(grid.place(line)):
            records.append(record | {field: _value(instance, field, record[field], mark) for field in FIELDS})
    return records


def _value(instance: Instance, field: str, cell: str, mark: str | None) -> float:
    if instance.clock and field in FIELDS[3:] and (seconds := clock_seconds(cell)) is not None:
        return seconds / TICK_SECONDS[instance.clock]
    if (number := parse_number(cell, mark)) is None:
        raise InputError(f"{field} is {cell!r:.40}, but must be a number")
    return int(cell) if cell.isdecimal() else float(number)
