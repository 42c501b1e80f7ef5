"""Whether a table has a row for each job and stage, and then the role of each of its columns and rows."""

from dataclasses import dataclass, field, replace

import numpy as np

from hfsbench._errors import InputError
from hfsbench.instances.spreadsheets.cells import TIME
from hfsbench.instances.spreadsheets.measures import measure_in
from hfsbench.instances.spreadsheets.questions import Answer, as_role, ignoring, option
from hfsbench.instances.spreadsheets.roles.columns import (
    Columns,
    apply_units,
    ask_for_quantities,
    data_role,
    only_words,
)
from hfsbench.instances.spreadsheets.roles.frame import CASES, Frame, filled_forward
from hfsbench.instances.spreadsheets.roles.ordering import doubt_labels, is_series, whole_number
from hfsbench.instances.spreadsheets.roles.pointing import headed
from hfsbench.instances.spreadsheets.roles.rows import refuse_short_rows
from hfsbench.instances.spreadsheets.vocabulary import folded, is_about_times, is_step, meaning_of
from hfsbench.instances.ticks import SKIPS


@dataclass
class LongTable:
    """The columns by their role. ``jobs`` and ``stages`` have the names in ``rows``, with the blanks filled in."""

    frame: Frame
    job: int
    stage: int
    time: int = -1
    machine: int | None = None
    step: int | None = None
    counts: int | None = None
    columns: Columns = field(default_factory=Columns)
    rows: list[int] = field(default_factory=list)
    jobs: list[str] = field(default_factory=list)
    stages: list[str] = field(default_factory=list)
    # For each row, the one in which its job's name stands.
    name_rows: list[int] = field(default_factory=list)


def long_table(frame: Frame, *, is_demanded: bool) -> LongTable | None:
    if not (table := _keys(frame, is_demanded)):
        return None
    frame.layout = "long-table"
    _sort_columns(table)
    _sort_rows(table)
    apply_units(frame, table.rows, table.columns)
    return table


def _with_role(frame: Frame, *roles: str) -> list[int]:
    """Those that an option names come first."""
    columns = [column for column in frame.columns if frame.role(column) in roles]
    return sorted(columns, key=lambda column: column not in frame.across.given)


def _keys(frame: Frame, is_demanded: bool) -> LongTable | None:
    """Headings for job, stage and time settle it. With fewer, the jobs' names must repeat, as in no other layout."""
    jobs, stages, times = _with_role(frame, "names", "job"), _with_role(frame, "stage"), _with_role(frame, "time")
    stages = [at for at in stages if frame.across.given.get(at) != "stage" or is_demanded or frame.has_words(at)]
    stages += [at for at in frame.columns if is_step(frame.headings[at]) and at not in stages]
    stages = stages or _with_role(frame, "machine")
    if jobs and stages and times:
        return LongTable(frame, jobs[0], stages[0])
    unknown = [at for at in frame.columns if meaning_of(frame.headings[at])[:2] == (None, None) and frame.header]
    job = jobs[0] if jobs else next(iter(unknown), None)
    stage = stages[0] if stages else next((at for at in unknown if at != job and frame.has_words(at)), None)
    if job is None or stage is None:
        return None
    top, known = frame.rows[:200], bool(jobs) + bool(stages) + any(map(is_about_times, frame.headings))
    names = [frame.texts(top, column) for column in (job, stage)]
    repeats = [len(set(filled_forward(each))) < len(each) for each in names]
    has_counts = any(meaning_of(name).role == "machines" for name in names[0])
    is_plain = known > 1 or (len(frame.columns) == 3 and not stages)
    is_plain |= frame.role(stage) == "stage" and job < stage and repeats[1]
    if not is_demanded and (has_counts or not is_plain or not repeats[0] or not (repeats[1] or frame.has_words(stage))):
        return None
    guesses = [] if jobs else [option("job-column", frame.across.handle([job]))]
    guesses += [] if stages else [as_role(frame.across.handle([stage]), "stage").options]
    if guesses:
        cause = "it seems to have a row for each job and stage, but no heading says which column is which"
        case = f"if {frame.headings[job]!r:.40} names the jobs and {frame.headings[stage]!r:.40} the stages"
        frame.inquiry.ask(cause, Answer(" ".join(guesses), case))
    return LongTable(frame, job, stage)


def _sort_columns(table: LongTable) -> None:
    frame, given = table.frame, table.frame.across.given
    for name in frame.inquiry.options.stage_columns:
        if columns := headed(frame, name):
            table.stage = columns[0]
            frame.inquiry.options = replace(frame.inquiry.options, stage_columns=())
    others = [
        at
        for at in frame.columns
        if at != table.job and (frame.role(at) in ("stage", "step") or is_step(frame.headings[at]))
    ]
    numbered = [
        at for at in others if (is_step(frame.headings[at]) or given.get(at) == "step") and _are_whole(frame, at)
    ]
    if numbered and len({table.stage, *others}) > 1:
        table.step = numbered[0]
        table.stage = table.stage if table.stage != table.step else next(at for at in others if at != table.step)
    table.machine = next((at for at in _with_role(frame, "machine") if at != table.stage), None)
    table.counts = next(iter(_with_role(frame, "machines")), None)
    keys = {table.job: "job names", table.stage: "stage names", table.machine: "machine names"}
    keys |= {table.step: "stage numbers", table.counts: "machine counts"}
    frame.across.roles |= {column: role for column, role in keys.items() if column is not None}
    candidates, rest = [], [column for column in frame.columns if column not in keys]
    ask_for_quantities(frame, frame.rows, rest)
    for column in rest:
        heading, role = frame.headings[column], frame.role(column)
        if not frame.codes[frame.rows, column].any() and role != "time":
            frame.across.roles[column] = "empty"
        elif (data := given.get(column) or data_role(frame, frame.rows, column, "")) not in ("", "time", "stage"):
            table.columns.add(frame, column, data)
        elif role in ("label", "job"):
            frame.leave_out(frame.across, column, heading, "a label")
            if table.step is None:
                doubt_labels(frame, column, _for_each_stage(table, column))
        elif not heading:
            row = next(row for row in frame.rows if frame.codes[row, column])
            frame.ask_to_ignore(column, f"{frame.line(row, 0)} has {frame.text(row, column)!r:.40} under no heading")
        elif role in (None, "time") and (
            role or not (only_words(frame, frame.rows, column) or measure_in(heading).foreign)
        ):
            candidates.append(column)
        else:
            roles = ["machine"] * (table.machine is None) + ["family"] * (role is None)
            frame.doubt_column(column, "is more than a job, stage, machine and time", *roles * (role != "total"))
    _choose_time(table, candidates)


def _for_each_stage(table: LongTable, column: int) -> list[str]:
    """A column's cell for each stage as they first appear, or nothing if it differs within one."""
    rows = table.frame.rows[:1000]
    pairs = dict.fromkeys(zip(table.frame.texts(rows, table.stage), table.frame.texts(rows, column), strict=True))
    return [cell for _, cell in pairs] if len(dict(list(pairs))) == len(pairs) else []


def _are_whole(frame: Frame, column: int) -> bool:
    return None not in map(whole_number, set(frame.texts(frame.rows, column)) - {""})


def _choose_time(table: LongTable, candidates: list[int]) -> None:
    frame = table.frame
    if not candidates:
        raise InputError("the table has no column of times")
    table.time, *others = sorted(
        candidates,
        key=lambda at: (at not in frame.across.given, frame.role(at) != "time", not is_about_times(frame.headings[at])),
    )
    for column in others:
        instead = ignoring(frame.across.handle([at for at in candidates if at != column]), "if it holds the times")
        cause = f"holds numbers beside the times in {frame.headings[table.time]!r:.40}"
        handle, steps = frame.across.handle([column]), _for_each_stage(table, column)
        answers = [ignoring(handle), instead]
        if table.step is None and is_series(steps) and len(set(steps)) == len(steps):
            table.step, answers = column, [as_role(handle, "step", CASES["step"]), *answers]
        frame.doubt(frame.across, [column], frame.headings[column], cause, *answers)
    table.columns.times = [table.time]
    frame.across.roles |= {table.time: "times"} | dict.fromkeys(table.columns.setups, "setups")


def _sort_rows(table: LongTable) -> None:
    frame, grid = table.frame, table.frame.cells.grid
    ignored = {folded(name.strip()) for text in frame.inquiry.options.ignore for name in (text, *text.split(","))}
    rows = [row for row in range(frame.header[-1] + 1, len(grid.rows)) if frame.down.roles.get(row) != "empty"]
    is_alone = (np.count_nonzero(frame.codes, axis=1) == 1) & (frame.codes[:, 0] > 0)
    has_time = frame.cells.kinds[frame.codes[:, table.time]] == TIME
    job = stage = ""
    name_row, stageless = 0, []
    for row in rows:
        cells = grid.rows[row]
        own_job, own_stage = cells[table.job], cells[table.stage]
        is_total = (
            meaning_of(own_stage or own_job or next(filter(None, cells))).role == "total" and " " not in own_stage
        )
        if row not in frame.down.given and (is_total or own_job.lower() == "total"):
            frame.leave_out(frame.down, row, "", "totals")
            continue
        # Outlines give a job or a stage a row to itself, and leave its name out of the rows below.
        heads = (
            is_alone[row] and 0 in (table.job, table.stage) and row + 1 < len(grid.rows) and not grid.rows[row + 1][0]
        )
        if is_alone[row] and not heads:
            if row not in frame.down.roles:
                frame.leave_out(frame.down, row, cells[0], "no times")
            continue
        if not table.rows and not job and not has_time[row] and own_job in SKIPS and not heads:
            frame.down.roles[row] = "units"
            frame.captions |= {at: f"({cell})" for at, cell in enumerate(cells) if cell}
            continue
        job, stage, name_row = own_job or job, own_stage or stage, row if own_job else name_row
        if heads or row in frame.down.roles:
            frame.down.roles.setdefault(row, "heads a block")
        elif ignored and not ignored.isdisjoint((folded(job), folded(stage))) and not (own_job and own_stage):
            frame.down.roles[row] = "left out: --ignore"
        elif not own_stage and not (stage and _continues_a_stage(table, row)):
            stageless.append(row)
        else:
            table.rows.append(row)
            table.jobs.append(job)
            table.stages.append(stage)
            table.name_rows.append(name_row)
    if stageless:
        frame.doubt_rows(stageless, "names no stage", may_be_job=False)
    if not table.rows or not table.jobs[0]:
        raise InputError(f"{grid.place(frame.header[-1])}: no job follows the header")
    frame.down.roles |= dict.fromkeys(table.rows, "operation")
    refuse_short_rows(frame, table.rows, table.time)


def _continues_a_stage(table: LongTable, row: int) -> bool:
    """A blank stage repeats the one above in a row that names a machine, and where the stages come first."""
    return table.stage < table.job or (table.machine is not None and bool(table.frame.codes[row, table.machine]))
