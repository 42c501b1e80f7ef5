"""Whether a table's rows are jobs or stages, and the turn that makes each job a row."""

import re
from dataclasses import replace

from hfsbench._errors import InputError
from hfsbench.files.durations import is_time
from hfsbench.instances.limits import MAX_MACHINES, MAX_STAGES
from hfsbench.instances.spreadsheets.questions import Fork, as_role, ignoring
from hfsbench.instances.spreadsheets.roles.frame import Frame, is_numbering
from hfsbench.instances.spreadsheets.roles.header import NO_TABLE, TOP, filled, first_role
from hfsbench.instances.spreadsheets.roles.ordering import doubt_labels
from hfsbench.instances.spreadsheets.roles.pointing import headed
from hfsbench.instances.spreadsheets.roles.rows import refuse_short_rows
from hfsbench.instances.spreadsheets.vocabulary import NOUNS, meaning_of, role_of, stem

_WAYS = {"job-table": "if each row is a job", "stage-table": "if each row is a stage"}


def direction(frame: Frame, machines: tuple[int, ...] | None) -> str:
    """The strongest evidence comes first."""
    rows = [row for row in frame.rows if frame.down.given.get(row) != "unit"]
    ends = [frame.across_row(row, frame.columns[:TOP]) for row in rows[:TOP] + rows[-TOP:]]
    roles = [frame.role(column) for column in frame.columns[:TOP]]
    headings, groups = ([texts[column] for column in frame.columns] for texts in (frame.headings, frame.groups))
    if "names" in roles or "machines" in frame.down.given.values() or "machines" in map(first_role, ends):
        return "job-table"
    if "machines" in (*roles, frame.role(frame.columns[-1])):
        return "stage-table"
    spans = filled(groups[1:]) > 1
    if (spans and (not headings[0] or role_of(groups[0]) == "stage")) or (not headings[0] and roles[0] == "job"):
        return "job-table"
    by_names = _by_names(headings[1:TOP], [row[0] for row in ends])
    corners = [at for at, role in enumerate(roles) if role in ("job", "stage", "machine") and role_of(headings[at])]
    if corners:
        by_corner = "job-table" if roles[corners[0]] == "job" else "stage-table"
        if by_names in (None, by_corner):
            return by_corner
        cause = f"the heading {headings[corners[0]]!r:.40} and the names disagree on whether a row is a job or a stage"
        raise Fork(cause, "format", _WAYS)
    if found := "job-table" if spans else by_names:
        return found
    if not any(is_time(cell) for row in ends for cell in row[1:]):
        raise InputError(NO_TABLE)
    if stated := frame.inquiry.options.stage_columns:
        return "job-table" if headed(frame, stated[0]) or headed(frame, stated[0].split(",")[0]) else "stage-table"
    if found := (machines and _by_count(frame, rows, roles, len(machines))) or frame.stated_layout:
        return found
    for names, layout in ((headings[1:], "job-table"), ([row[0] for row in ends], "stage-table")):
        if names[1:] and all(re.fullmatch(r"(?:M|[Mm]achine) ?\d+", name) for name in names):
            return layout
    raise Fork("nothing says whether a row is a job or a stage", "format", _WAYS)


def _by_names(across: list[str], down: list[str]) -> str | None:
    """The side whose names are Job 1, Job 2 or Stage 1, Stage 2 tells."""
    for names, side in ((across, "stage"), (down, "job")):
        stems = {stem(name) for name in names if role_of(name) is None}
        if len(stems) == 1 and (role := "job" if stems == {"J"} else role_of(min(stems))) in ("job", "stage"):
            return "job-table" if role == side else "stage-table"
    return None


def _by_count(frame: Frame, rows: list[int], roles: list[str | None], stages: int) -> str | None:
    """The side that has as many entries as --machines, if only one may have."""
    data = [at for at in frame.columns[1:] if meaning_of(frame.heading(at)).is_whole and at not in frame.across.given]
    columns = sum(frame.role(at) in (None, "stage") for at in frame.columns[1:])
    columns -= sum(
        frame.has_words(at) or meaning_of(frame.heading(at)).topic != "family" for at in data if not frame.role(at)
    )
    firsts, corner = frame.texts(rows, frame.columns[0]), frame.headings[frame.columns[0]]
    fits = {columns, columns + is_numbering(firsts)}
    if is_time(firsts[0]) and not is_numbering(firsts) and (corner or not frame.header) and roles[0] is None:
        may_be_ids = frame.header or all(len(cell) == len(firsts[0]) > 2 and cell.isdecimal() for cell in firsts)
        fits = {columns + 1, columns + (not may_be_ids)}
    if (stages in fits) == (stages == sum(meaning_of(name).role != "total" for name in firsts[: 2 * MAX_STAGES])):
        return None
    return "job-table" if stages in fits else "stage-table"


def turned(frame: Frame, machines: tuple[int, ...] | None) -> Frame:
    """From a row per stage, or per machine."""
    if len(frame.rows) > MAX_STAGES * MAX_MACHINES:
        raise InputError(f"{len(frame.rows):,} rows of stages are past the limit of {MAX_STAGES:,}")
    for column in frame.columns:
        if (topic := meaning_of(frame.groups[column]).topic) and column not in frame.across.given:
            group = headed(frame, frame.groups[column])
            cause = f"and its group hold {NOUNS.get(topic, topic)}"
            frame.doubt(frame.across, group, frame.groups[column], cause, ignoring(frame.across.handle(group)))
    last = max((column for column in frame.columns if frame.headings[column]), default=frame.columns[-1])
    remarks = [row for row in frame.rows if filled(frame.cells.grid.rows[row]) == 1 and row not in frame.down.given]
    refuse_short_rows(frame, sorted(set(frame.rows) - set(remarks)), last)
    # A name alone is a stage that every job skips only if --machines counts it.
    for row in remarks if len(remarks) < len(frame.rows) != len(machines or ()) else ():
        if frame.codes[row, frame.columns[0]] and not is_time(frame.text(row, frame.columns[0])):
            frame.leave_out(frame.down, row, frame.text(row, frame.columns[0]), "no times")
    frame.rows = [row for row in frame.rows if row not in frame.down.roles]
    stage, machine = _label_columns(frame)
    everything = range(len(frame.codes))
    stages = frame.texts(everything, stage)
    return replace(
        frame,
        codes=frame.codes.T,
        down=frame.across,
        across=frame.down,
        line=lambda row, column: frame.line(column, row),
        rows=[column for column in frame.columns if column not in frame.across.roles],
        columns=frame.header[-1:] + frame.rows,
        headings=stages if machine is None else frame.texts(everything, machine),
        groups=frame.texts(everything, None) if machine is None else stages,
        merges=[(columns, rows) for rows, columns in frame.merges],
        header=[column for column in (stage, machine) if column is not None],
        names=frame.header[-1] if frame.header else None,
        corner="" if stage is None else frame.headings[stage],
        layout="stage-table",
    )


def _label_columns(frame: Frame) -> tuple[int | None, int | None]:
    """The columns of the stages' names and of their machines."""
    further = (at for at in frame.columns[4:] if at in frame.across.given or (frame.role(at) and frame.has_words(at)))
    front = [*frame.columns[:4], *further]
    named = [column for column in front if frame.role(column) == "stage"]
    stage: int | None = next(filter(frame.has_words, named), named[0] if named else front[0])
    if not frame.header and all(map(is_time, frame.texts(frame.rows, stage))) and not named:
        stage = None
    others = [column for column in front if column != stage]
    machine = next((column for column in others if frame.role(column) == "machine"), None)
    for column, role in ((stage, "stage names"), (machine, "machine names")):
        if column is not None:
            frame.across.roles[column] = role
    for column in others:
        if frame.role(column) == "label":
            frame.leave_out(frame.across, column, frame.headings[column], "a label")
            doubt_labels(frame, column, frame.texts(frame.rows, column))
    one_each = len(set(frame.texts(frame.rows, stage)) - {""}) == len(frame.rows)
    is_open = machine is not None and machine not in frame.across.given and one_each
    if machine is not None and is_open and all(map(str.isdecimal, frame.texts(frame.rows, machine))):
        handle = frame.across.handle([machine])
        answers = as_role(handle, "machines", "if it holds counts"), as_role(handle, "machine", "if it holds names")
        frame.doubt(frame.across, [machine], frame.headings[machine], "may count or name the machines", *answers)
        del frame.across.roles[machine]
        frame.across.given[machine], machine = "machines", None
    return stage, machine
