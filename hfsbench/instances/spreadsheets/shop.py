"""From a table with a row per job, whatever its layout was, to the shop."""

from typing import Any

import numpy as np

from hfsbench.instances.instance import Instance, from_tables
from hfsbench.instances.job_data import NEVER
from hfsbench.instances.limits import check_size, check_stored_times
from hfsbench.instances.spreadsheets.cells import SKIP
from hfsbench.instances.spreadsheets.measures import without_measure
from hfsbench.instances.spreadsheets.questions import ignoring
from hfsbench.instances.spreadsheets.roles.columns import sort_columns
from hfsbench.instances.spreadsheets.roles.evidence import without_strangers
from hfsbench.instances.spreadsheets.roles.frame import Frame
from hfsbench.instances.spreadsheets.roles.groups import Stage
from hfsbench.instances.spreadsheets.roles.long import coded
from hfsbench.instances.spreadsheets.roles.rows import Rows, refuse_short_rows, without_totals
from hfsbench.instances.spreadsheets.roles.stages import stages_of
from hfsbench.instances.spreadsheets.values.amounts import to_ticks
from hfsbench.instances.spreadsheets.values.changeovers import Setups
from hfsbench.instances.spreadsheets.values.job_values import JobValues
from hfsbench.instances.spreadsheets.values.setups import Lookup, place_tables, summed
from hfsbench.instances.spreadsheets.vocabulary import NOUNS


def shop_of(
    frame: Frame, rows: Rows, tables: list[Setups], name: str, machines: tuple[int, ...] | None
) -> Instance | None:
    """None if there are questions. ``tables`` are the setups from further sheets and files."""
    inquiry = frame.inquiry
    columns = sort_columns(frame, rows, machines)
    check_size(max(len(rows.jobs) - 10, 1), 1)
    jobs = rows.jobs if frame.layout == "long-table" else without_totals(frame, rows, columns.times)
    stages = stages_of(frame, jobs, columns, machines)
    times = [column for stage in stages for column in stage.columns]
    check_size(len(jobs), len(stages), max(stage.count for stage in stages))
    check_stored_times(len(jobs) * len(times))
    counts = [stage.count if len(stage.columns) == 1 else 1 for stage in stages for _ in stage.columns]
    jobs = without_strangers(frame, jobs, times, rows.captions, counts, machines if frame.counts_row is None else None)
    _mark_roles(frame, jobs, stages)
    values = JobValues(frame, rows, jobs, columns)
    series = {column: values.series("time", column) for column in times}
    dates = {
        role: values.series(role, at)
        for role, at in columns.data.items()
        if role in ("release", "due") and values.is_undated(at)
    }
    families = _families(frame, jobs, columns.data["family"]) if "family" in columns.data else None
    lookup = Lookup([rows.names[row] for row in jobs], families)
    tables = [each for each in tables if _fits(each, lookup, frame)]
    place_tables(tables, stages, inquiry)
    inquiry.notes += dict.fromkeys(f"setups from {each.source!r:.60}" for each in tables)
    tables += values.setups(stages)
    everything = [*series.values(), *dates.values(), *(each.series for each in tables)]
    unit = to_ticks(everything, values.numbers("quantity"), values.title.seconds, inquiry)
    data: dict[str, Any] = {role: each.ticks for role, each in dates.items()}
    if "due" in dates:
        data["due"] = np.where(frame.cells.kinds[dates["due"].codes] <= SKIP, NEVER, data["due"])
    if weights := values.numbers("weight"):
        data["weights"] = list(map(int, weights))
    if inquiry.questions:
        return None
    ticks = [np.column_stack([series[column].ticks for column in stage.columns]) for stage in stages]
    data["families"] = coded(families)[1] if families else None
    if tables := [each for each in tables if each.targets]:
        data |= summed(tables, stages, lookup, data["families"], ticks)
    if told := [
        f"{NOUNS[role]} from {frame.heading(column)!r:.40}"
        for role, column in columns.data.items()
        if role != "family" or data["families"] is not None
    ]:
        inquiry.notes.append(", ".join(told))
    # "Oven (h)" would mislead in a schedule that is in minutes.
    is_converted = "quantity" in columns.data or any(note.startswith("times converted") for note in inquiry.notes)
    stage_names = [without_measure(stage.name) if is_converted else stage.name for stage in stages]
    has_machine_names = all(len(stage.machines) == stage.count for stage in stages)
    return from_tables(
        [stage.count for stage in stages],
        ticks,
        name=name,
        job_names=[rows.names[row] for row in jobs] if rows.names[jobs[0]] else None,
        stage_names=stage_names if any(stage_names) else None,
        machine_names=[stage.machines for stage in stages] if has_machine_names else None,
        **data,
        **unit,
    )


def _mark_roles(frame: Frame, jobs: list[int], stages: list[Stage]) -> None:
    frame.down.roles |= dict.fromkeys(jobs, "job")
    stage_of = {column: at for at, stage in enumerate(stages) for column in stage.columns}
    for column, at in stage_of.items():
        machine = f", machine {stages[at].columns.index(column) + 1}" * (len(stages[at].columns) > 1)
        frame.across.roles[column] = f"stage {at + 1}{machine}"
    if frame.names is not None:
        frame.across.roles.setdefault(frame.names, "job names")
    if frame.layout == "job-table":
        refuse_short_rows(frame, jobs, max(stage_of))
    for rows, columns in frame.merges:
        if frame.down.roles.get(rows[0]) == "job" and len({stage_of[at] for at in columns if at in stage_of}) > 1:
            frame.refuse_merge(rows[0], columns[0])


def _families(frame: Frame, jobs: list[int], column: int) -> list[str]:
    firsts = {row: rows[0] for rows, columns in frame.merges if column in columns for row in rows}
    return [name or "-" for name in frame.texts([firsts.get(row, row) for row in jobs], column)]


def _fits(table: Setups, lookup: Lookup, frame: Frame) -> bool:
    if isinstance(fault := lookup.places(table), str):
        frame.inquiry.ask(f"{table.source!r:.60} {fault}", *[] if table.is_asked_for else [ignoring(table.source)])
    return not isinstance(fault, str)
