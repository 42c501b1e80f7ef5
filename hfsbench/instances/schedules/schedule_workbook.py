"""A schedule as a workbook: a first sheet for programs, and then sheets with names for people."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hfsbench.files.workbook_writing import new_workbook, write_cells
from hfsbench.instances.instance import Instance, has_due_dates, in_units
from hfsbench.instances.job_data import NEVER
from hfsbench.instances.objectives import objective_noun
from hfsbench.instances.schedules.schedule import Schedule
from hfsbench.instances.schedules.schedule_sheets import FIRST_SHEET, TICK_SECONDS, named_rows
from hfsbench.instances.schedules.timeline import completions, makespan_of, objective_of, tardiness, timeline

# Nobody reads more, and twice as many rows could take the workbook past the size that `check` opens.
_MOST_ROWS_FOR_PEOPLE = 200_000
_MOST_LATE_JOBS_NAMED = 100
_NAMES_WIDTH, _NUMBERS_WIDTH = 24, 13


def write_xlsx(instance: Instance, schedule: Schedule, path: Path, lower_bound: int | None = None) -> None:
    with new_workbook(path) as book:
        sheets = _Sheets(book, instance, schedule)
        header, rows = named_rows(instance, schedule)
        sheets.add(FIRST_SHEET, header, ([*row[:3], *map(sheets.time, row[3:]), *names] for row, names in rows), 0)
        is_readable = max(len(schedule.operations), instance.num_jobs) <= _MOST_ROWS_FOR_PEOPLE
        summary = book.add_worksheet("Summary")
        summary.set_column(0, 1, _NAMES_WIDTH, book.add_format({"align": "left"}))
        for at, row in enumerate(sheets.summary(lower_bound, is_readable)):
            write_cells(summary, at, row)
        summary.activate()
        if is_readable:
            sheets.add_columns("Machines", sheets.by_machine(), 3)
            sheets.add_columns("Jobs", sheets.by_job(), 1)


class _Sheets:
    def __init__(self, book: Any, instance: Instance, schedule: Schedule) -> None:
        self._book, self._shop, self._schedule = book, instance, schedule
        self._clock = instance.clock if instance.scale == 1 else None
        self._clock_style = book.add_format({"num_format": f"[h]{self._clock[1:]}"}) if self._clock else None
        self._bold = book.add_format({"bold": True})

    def time(self, ticks: int) -> Any:
        if self._clock:
            return ticks * TICK_SECONDS[self._clock] / 86_400, self._clock_style
        return in_units(self._shop, ticks)

    def add(self, name: str, header: list[str], rows: Iterable[Sequence[Any]], names_in_front: int) -> None:
        sheet, at = self._book.add_worksheet(name), 0
        write_cells(sheet, 0, header, self._bold)
        for at, row in enumerate(rows, 1):
            write_cells(sheet, at, row)
        for column, heading in enumerate(header):
            is_name = column < names_in_front or heading.endswith("_name")
            sheet.set_column(column, column, _NAMES_WIDTH if is_name else _NUMBERS_WIDTH)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, at, len(header) - 1)

    def add_columns(self, name: str, columns: dict[str, list[Any]], names_in_front: int) -> None:
        self.add(name, list(columns), zip(*columns.values(), strict=True), names_in_front)

    def summary(self, lower_bound: int | None, is_readable: bool) -> Iterator[list[Any]]:
        shop, schedule = self._shop, self._schedule
        value, late = objective_of(shop, schedule), tardiness(shop, schedule)
        yield ["Shop", shop.name]
        yield ["Objective", objective_noun(shop)]
        if shop.objective != "makespan":
            yield [objective_noun(shop).capitalize(), self.time(value)]
        yield ["Makespan", self.time(makespan_of(shop, schedule))]
        if lower_bound is not None:
            yield ["Lower bound", self.time(lower_bound), f"No schedule has a lower {objective_noun(shop)}."]
            yield ["Proven optimal", "yes" if value <= lower_bound else "no"]
        yield ["Jobs", shop.num_jobs]
        yield ["Late jobs", np.count_nonzero(late), None if has_due_dates(shop) else "No job has a due date."]
        if late.any():
            yield from ([], ["Latest jobs", "Late by"])
            for job in np.argsort(-late, kind="stable")[: min(np.count_nonzero(late), _MOST_LATE_JOBS_NAMED)].tolist():
                yield [self._job(job), self.time(int(late[job]))]
        yield []
        yield [f"The sheet {FIRST_SHEET} is for programs. It is the only one that `hfsbench check` reads."]
        if not is_readable:
            yield [f"Past {_MOST_ROWS_FOR_PEOPLE:,} operations, there are no sheets by machine and by job."]

    def by_machine(self) -> dict[str, list[Any]]:
        shop, operations = self._shop, self._schedule.operations
        order = np.lexsort(operations.T[[3, 2, 1]])
        job, stage, machine, start, end = operations[order].T
        setup, leaves = (ticks[order] for ticks in timeline(shop, self._schedule))
        places = list(zip(stage.tolist(), machine.tolist(), strict=True))
        columns: dict[str, list[Any]] = {
            "Stage": [self._stage(at) for at, _ in places],
            "Machine": [shop.machine_names[at][k] if shop.machine_names else f"Machine {k}" for at, k in places],
            "Job": list(map(self._job, job.tolist())),
        }
        if "setups" in shop.features:
            columns |= {"Setup from": self._times(start - setup, setup > 0), "Setup": self._times(setup, setup > 0)}
        columns |= {"Start": self._times(start), "End": self._times(end), "Duration": self._times(end - start)}
        return columns | ({"Blocked until": self._times(leaves, leaves > end)} if shop.flow == "blocking" else {})

    def by_job(self) -> dict[str, list[Any]]:
        shop, operations = self._shop, self._schedule.operations
        ends, late = completions(shop, self._schedule), tardiness(shop, self._schedule)
        starts = ends.copy()
        np.minimum.at(starts, operations[:, 0], operations[:, 3])
        columns: dict[str, list[Any]] = {"Job": list(map(self._job, range(shop.num_jobs)))}
        if shop.release.any():
            columns["Release"] = self._times(shop.release)
        columns |= {"Start": self._times(starts), "Complete": self._times(ends)}
        if has_due_dates(shop):
            is_due = shop.due < NEVER
            columns |= {"Due": self._times(shop.due, is_due), "Late by": self._times(late, is_due)}
            columns["Early by"] = self._times(shop.due - ends, is_due & (shop.due > ends))
        return columns | ({"Weight": shop.weights.tolist()} if (shop.weights != 1).any() else {})

    def _times(self, ticks: np.ndarray, is_shown: np.ndarray | bool = True) -> list[Any]:
        return [None if each < 0 else self.time(each) for each in np.where(is_shown, ticks, -1).tolist()]

    def _job(self, job: int) -> str:
        return self._shop.job_names[job] if self._shop.job_names else f"Job {job}"

    def _stage(self, stage: int) -> str:
        return self._shop.stage_names[stage] if self._shop.stage_names else f"Stage {stage}"
