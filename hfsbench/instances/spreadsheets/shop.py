"""From a table whose rows and columns have their roles to the shop."""

from decimal import Decimal
from itertools import chain
from typing import Any

import numpy as np

from hfsbench.instances.instance import Instance, from_tables
from hfsbench.instances.job_data import NEVER
from hfsbench.instances.spreadsheets.cells import SKIP, coded
from hfsbench.instances.spreadsheets.measures import NOTHING, Measure, without_measure
from hfsbench.instances.spreadsheets.options import JOB_DATA
from hfsbench.instances.spreadsheets.questions import Log, Question, offer
from hfsbench.instances.spreadsheets.sheets import Sheets
from hfsbench.instances.spreadsheets.table import Stage, Table
from hfsbench.instances.spreadsheets.values.amounts import to_ticks
from hfsbench.instances.spreadsheets.values.job_values import joined, numbers_in, refuse_calendar_dates
from hfsbench.instances.spreadsheets.values.series import DATES, Columns, Series
from hfsbench.instances.spreadsheets.values.setups import located, summed
from hfsbench.instances.spreadsheets.values.targets import own_setups, place_tables
from hfsbench.instances.spreadsheets.values.units import doubt_unknown_units
from hfsbench.instances.spreadsheets.vocabulary import NOUNS


def shop_of(table: Table, stages: list[Stage], sheets: Sheets, name: str) -> Instance | None:
    """None if the table has faults."""
    log, jobs = table.log, [table.down.names[row] for row in table.down.having("job")]
    columns = Columns(table, [text for sheet in sheets.job_sheets for text in (sheet.name, *sheet.headings)])
    times, data = _times(table, columns), _job_data(table, columns, sheets, jobs)
    dates = [data[role] for role in DATES if role in data]
    for each in dates:
        refuse_calendar_dates(each, sum(table.cells.numbers[series.codes].sum() for series in times))
    families = [text or "-" for text in data["family"].texts] if "family" in data else []
    place_tables(sheets.setups, stages, log)
    setups = [located(each, jobs, families, log) for each in sheets.setups + own_setups(table, columns, stages)]
    weights = list(map(int, numbers_in(data["weight"]))) if "weight" in data else None
    quantities = _quantities(data, len(jobs), log)
    everything = [*times, *dates, *(each.table.series for each in setups)]
    further = to_ticks(everything, quantities, columns.title.seconds, log)
    if log.faults:
        return None
    by_column = dict(chain.from_iterable(zip(ats, each.ticks.T, strict=True) for each, ats in times.items()))
    ticks = [np.column_stack([by_column[at] for at in stage.columns]) for stage in stages]
    further |= {each.role: _moments(each) for each in dates}
    further |= {"weights": weights, "families": coded(families)[1] if families else None}
    further |= summed(setups, stages, further["families"], ticks) if setups else {}
    _note_sources(log, sheets, data, has_families=further["families"] is not None)
    further |= _names(jobs, stages, bool(quantities), log)
    return from_tables([stage.count for stage in stages], ticks, name=name, **further)


def _times(table: Table, columns: Columns) -> dict[Series, list[int]]:
    """A series for the columns of each measure."""
    alike: dict[Measure, list[int]] = {}
    for at in table.across.having("time"):
        alike.setdefault(columns.measure("time", at), []).append(at)
    doubt_unknown_units([table.across.name(at) for at in alike.get(NOTHING, ())], table.log)
    return {columns.series("time", ats): ats for ats in alike.values()}


def _quantities(data: dict[str, Series], jobs: int, log: Log) -> list[Decimal] | None:
    if "quantity" not in data:
        return [log.options.quantity] * jobs if log.options.quantity else None
    if log.options.quantity:
        raise Question("both the table and --quantity give quantities", offer(data["quantity"].handle(), "ignore"))
    return numbers_in(data["quantity"])


def _note_sources(log: Log, sheets: Sheets, data: dict[str, Series], *, has_families: bool) -> None:
    log.notes += dict.fromkeys(f"setups from {each.source!r:.60}" for each in sheets.setups)
    log.notes += [f"{NOUNS[role]} from {data[role].name!r:.40}" for role in data if role != "family" or has_families]


def _job_data(table: Table, columns: Columns, sheets: Sheets, jobs: list[str]) -> dict[str, Series]:
    rows, data = table.down.having("job"), {}
    for at in table.across.having(*JOB_DATA):
        # A merged cell holds for all its jobs.
        firsts = {row: down[0] for down, across in table.merges if at in across for row in down}
        origins = np.array([firsts.get(row, row) for row in rows])
        data[table.across.roles[at]] = columns.series(table.across.roles[at], [at], origins)
    for sheet in sheets.job_sheets:
        for each in joined(sheet, jobs if any(jobs) else [str(job + 1) for job in range(len(jobs))], table.log):
            if (other := data.setdefault(each.role, each)) is not each:
                cause = f"both {other.name!r:.40} and the sheet {sheet.name!r:.40} hold {NOUNS[each.role]}"
                raise Question(cause, *(offer(one.handle(), "ignore") for one in (each, other)))
    return data


def _moments(dates: Series) -> np.ndarray:
    """A job without a due time is never late."""
    is_blank = dates.cells.kinds[dates.codes] <= SKIP
    return np.where(is_blank & (dates.role == "due"), NEVER, dates.ticks).ravel()


def _names(jobs: list[str], stages: list[Stage], has_quantities: bool, log: Log) -> dict[str, Any]:
    # "Oven (h)" would mislead in a schedule that is in minutes.
    is_converted = has_quantities or any(note.startswith("times converted") for note in log.notes)
    names = [without_measure(stage.name) if is_converted else stage.name for stage in stages]
    has_machines = all(len(stage.machines) == stage.count for stage in stages)
    return {
        "job_names": jobs if jobs[0] else None,
        "stage_names": names if any(names) else None,
        "machine_names": [stage.machines for stage in stages] if has_machines else None,
    }
