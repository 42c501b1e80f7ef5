"""Whether a table has a row for each job and stage, and then the role of each of its columns and rows."""

import numpy as np

from hfsbench._errors import InputError
from hfsbench.files.durations import is_time
from hfsbench.instances.spreadsheets.pointing import named
from hfsbench.instances.spreadsheets.questions import Question, answer, offer
from hfsbench.instances.spreadsheets.roles.lines import LONG, Line
from hfsbench.instances.spreadsheets.roles.numbering import is_series, whole_number
from hfsbench.instances.spreadsheets.roles.rules import RULES, SUM_RULES, apply
from hfsbench.instances.spreadsheets.roles.sorting import apply_units, ask_for_quantities
from hfsbench.instances.spreadsheets.table import TOP, Table, filled_forward
from hfsbench.instances.spreadsheets.vocabulary import folded, is_about_times, is_step, meaning_of
from hfsbench.instances.ticks import SKIPS


def sort_long_rows(table: Table) -> bool:
    """Gives the roles if the table is long, and says whether it is."""
    layout, rows = table.log.options.format, table.down.having("")
    if layout not in (None, "long-table") or not (keys := _job_and_stage(table, rows)):
        if layout == "long-table":
            raise InputError("no row has the headings job, stage and time")
        return False
    table.layout = "long-table"
    _mark_keys(table, rows, *keys)
    ask_for_quantities(table, rows)
    apply(RULES + SUM_RULES, table, LONG, table.across.having(""), rows)
    _choose_time(table, rows)
    _sort_rows(table)
    apply_units(table, table.down.having("operation"))
    return True


def _said(table: Table, *roles: str) -> list[int]:
    """The open columns with these roles by an option, and then those that have them by their heading."""
    columns = [at for at in table.across.having("") if table.across.said(at) in roles]
    return sorted(columns, key=lambda at: at not in table.across.given)


def _job_and_stage(table: Table, rows: list[int]) -> tuple[int, int] | None:
    """Headings for job, stage and time settle it. With fewer, names must repeat, and the columns are asked for."""
    across, (jobs, stages) = table.across, _headed(table, rows)
    if jobs and stages and _said(table, "time"):
        return jobs[0], stages[0]
    unknown = [at for at in across.having("") if meaning_of(across.names[at])[:2] == (None, None) and table.down.labels]
    job = next(iter(jobs + unknown), None)
    stage = next(iter(stages or (at for at in unknown if at != job and table.has_words(rows, at))), None)
    if job is None or stage is None:
        return None
    if not (table.log.options.format or _looks_long(table, rows, job, stage, bool(jobs), bool(stages))):
        return None
    if jobs and stages:
        return job, stage
    case = f"if {across.names[job]!r:.40} names the jobs and {across.names[stage]!r:.40} the stages"
    guess = answer(case, format="long-table", job_column=across.handle([job]), role=f"{across.handle([stage])}=stage")
    raise Question("it seems to have a row for each job and stage, but no heading says which column is which", guess)


def _headed(table: Table, rows: list[int]) -> tuple[list[int], list[int]]:
    """The columns that are said to name the jobs, and the stages."""
    across = table.across
    # In a grid of times, "job" and "stage" are the roles of a column of numbers.
    of_times = [at for at, role in across.given.items() if (at or role == "stage") and not table.has_words(rows, at)]
    jobs, stages = (
        [at for at in _said(table, role) if table.log.options.format or at not in of_times] for role in ("job", "stage")
    )
    stages += [at for at in across.having("") if is_step(across.names[at])]
    return _said(table, "names") + jobs, stages or _said(table, "machine")


def _looks_long(
    table: Table, rows: list[int], job: int, stage: int, is_job_headed: bool, is_stage_headed: bool
) -> bool:
    """In no other layout do the jobs' names repeat."""
    across, names = table.across, [table.texts(rows[:200], at) for at in (job, stage)]
    jobs_repeat, stages_repeat = (len(set(filled_forward(each))) < len(each) for each in names)
    signs = (
        is_job_headed + is_stage_headed + any(map(is_about_times, across.names)) > 1,
        len(across.having("")) == 3 and not is_stage_headed,
        across.said(stage) == "stage" and job < stage and stages_repeat,
    )
    has_counts = any(meaning_of(name).role == "machines" for name in names[0])
    return any(signs) and jobs_repeat and not has_counts and (stages_repeat or table.has_words(rows, stage))


def _mark_keys(table: Table, rows: list[int], job: int, stage: int) -> None:
    """Of two columns about the stages, one may number them and the other name them."""
    across = table.across
    across.roles[job] = "job names"
    stage = next((at for name in table.log.options.stage_columns for at in named(across, name)), stage)
    others = [at for at in across.having("") if across.said(at) in ("stage", "step") or is_step(across.names[at])]
    steps = [at for at in others if is_step(across.names[at]) or across.given.get(at) == "step"]
    steps = [at for at in steps if None not in map(whole_number, set(table.texts(rows, at)) - {""})]
    if steps and (names := [at for at in (stage, *others) if at != steps[0]]):
        stage, across.roles[steps[0]] = names[0], "step"
    across.roles[stage], table.corner = "stage names", across.names[stage]
    across.mark(_said(table, "machine")[:1], "machine names")
    across.mark(_said(table, "machines")[:1], "machines")


def _choose_time(table: Table, rows: list[int]) -> None:
    """Of columns that nothing else tells apart, the one with the largest numbers is the likeliest."""
    across = table.across
    if not (columns := across.having("time")):
        raise InputError("the table has no column of times")
    sums = dict(zip(columns, table.numbers(rows[:TOP], columns).sum(axis=0), strict=True))
    ranks = {
        at: (at in across.given, across.said(at) == "time", is_about_times(across.names[at]), sums[at])
        for at in columns
    }
    *others, time = sorted(columns, key=ranks.__getitem__)
    for at in others:
        steps = Line(table, at, np.array(rows), LONG).steps
        instead = offer(across.handle([other for other in columns if other != at]), "ignore", "if it holds the times")
        roles = ["step"] * (is_series(steps) and len(set(steps)) == len(steps)) + ["ignore", "setup"]
        table.doubt(across, [at], f"holds numbers beside the times in {across.names[time]!r:.40}", *roles, instead)


def _sort_rows(table: Table) -> None:
    down, grid = table.down, table.cells.grid
    job, stage, time = map(table.across.roles.index, ("job names", "stage names", "time"))
    is_alone = (np.count_nonzero(table.codes, axis=1) == 1) & (table.codes[:, 0] > 0)
    # Outlines give a job or a stage a row to itself, and leave its name out of the rows below.
    heads = is_alone & np.append(table.codes[1:, 0] == 0, False) & (0 in (job, stage))
    is_total = _totals(table, job, stage)
    for row in np.flatnonzero(is_total | is_alone).tolist():
        if not down.roles[row] and is_total[row] and row not in down.given:
            table.leave_out(down, row, "totals")
        elif not down.roles[row] and heads[row]:
            down.roles[row] = "heads a block"
        elif not down.roles[row] and is_alone[row]:
            table.leave_out(down, row, "no times", grid.rows[row][0])
    first = down.first("") or 0
    if (
        not (is_time(grid.rows[first][time]) or "heads a block" in down.roles[:first])
        and grid.rows[first][job] in SKIPS
    ):
        down.roles[first], table.captions = (
            "unit",
            {at: f"({cell})" for at, cell in enumerate(grid.rows[first]) if cell},
        )
    _fill_in_names(table, job, stage)
    if stageless := [row for row in np.flatnonzero(table.codes[:, stage] == 0).tolist() if not down.roles[row]]:
        table.doubt(down, stageless, "names no stage", "ignore")
    if not (rows := down.having("")) or not table.codes[rows[0], job]:
        raise InputError(f"{grid.place(down.labels[-1])}: no job follows the header")
    down.mark(rows, "operation")


def _fill_in_names(table: Table, job: int, stage: int) -> None:
    """A blank job repeats the one above. So does a stage, if the stages come first or the row names a machine."""
    down, machine = table.down, table.across.first("machine names")
    rows = np.array(down.having("", "heads a block", "left out: --ignore"), np.intp)
    rows, table.codes = rows[rows > down.labels[-1]], table.codes.copy()
    ignored = [text for text, role in table.log.options.roles.items() if role == "ignore"]
    ignored = [folded(name) for text in ignored for name in (text, *text.split(","))]
    for column, repeats in (
        (job, True),
        (stage, stage < job or (machine is not None and table.codes[rows, machine] > 0)),
    ):
        own = table.codes[rows, column]
        above = own[np.maximum.accumulate(np.arange(len(own)) * (own > 0))]
        table.codes[rows, column] = np.where(repeats, above, own)
        # To leave out a name is to leave out the rows that repeat it.
        names = [code for name in ignored for code in table.cells.by_name.get(name, ())]
        down.mark(rows[np.isin(table.codes[rows, column], names) & (own == 0)].tolist(), "left out: --ignore")


def _totals(table: Table, job: int, stage: int) -> np.ndarray:
    """For each row, whether its stage, or else its job or first cell, is named like a total."""
    codes, texts = table.codes, table.cells.texts
    firsts = codes[np.arange(len(codes)), np.argmax(codes > 0, axis=1)]
    names = np.where(codes[:, stage], codes[:, stage], np.where(codes[:, job], codes[:, job], firsts))
    totals = [code for code in np.unique(names).tolist() if meaning_of(texts[code]).role == "total"]
    spaced = [code for code in totals if " " in texts[code]]
    plain = [code for code in np.unique(codes[:, job]).tolist() if texts[code].lower() == "total"]
    return (np.isin(names, totals) & ~np.isin(codes[:, stage], spaced)) | np.isin(codes[:, job], plain)
