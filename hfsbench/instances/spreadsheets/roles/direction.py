"""Whether a table's rows are jobs or stages, and which of its columns name them."""

import re
from dataclasses import replace

import numpy as np

from hfsbench._errors import InputError
from hfsbench.files.durations import is_time
from hfsbench.instances.limits import MAX_MACHINES, MAX_STAGES
from hfsbench.instances.spreadsheets.pointing import named
from hfsbench.instances.spreadsheets.questions import Question, answer, offer
from hfsbench.instances.spreadsheets.roles.clues import id_clue
from hfsbench.instances.spreadsheets.roles.header import NO_TABLE, first_role
from hfsbench.instances.spreadsheets.roles.numbering import is_numbering
from hfsbench.instances.spreadsheets.table import TOP, Table, filled
from hfsbench.instances.spreadsheets.vocabulary import meaning_of, role_of, stem

JOBS, STAGES = "job-table", "stage-table"
_MACHINE = re.compile(r"(?:M|[Mm]achine) ?\d+")
_WAYS = answer("if each row is a job", format=JOBS), answer("if each row is a stage", format=STAGES)


def with_jobs_in_rows(table: Table) -> Table:
    """With a name for each row."""
    rows, columns = table.down.having(""), table.across.having("")
    table.layout = table.log.options.format or _direction(table, rows, columns)
    if table.layout == STAGES:
        _name_stages(table, rows, columns)
        return replace(table.turned(), corner=table.across.names[(table.across.labels or [0])[0]])
    if (column := _job_column(table, rows, columns)) is not None:
        table.across.labels, table.across.roles[column] = [column], "job names"
        table.down.names = table.texts(slice(None), column)
    return table


def _direction(table: Table, rows: list[int], columns: list[int]) -> str:
    """The strongest evidence comes first."""
    rows = [row for row in rows if table.down.given.get(row) != "unit"]
    ends = [table.texts(row, columns[:TOP]) for row in sorted({*rows[:TOP], *rows[-TOP:]})]
    # The names that each layout would take for the stages'.
    sides = {JOBS: [table.across.names[at] for at in columns[1:TOP]], STAGES: [row[0] for row in ends]}
    if found := _by_machine_counts(table, columns, ends) or _by_header(table, columns, _by_names(sides)):
        return found
    if not any(is_time(cell) for row in ends for cell in row[1:]):
        raise InputError(NO_TABLE)
    if stated := table.log.options.stage_columns:
        return JOBS if named(table.across, stated[0]) or named(table.across, stated[0].split(",")[0]) else STAGES
    by_machines = (layout for layout, names in sides.items() if names[1:] and all(map(_MACHINE.fullmatch, names)))
    if found := _by_count(table, rows, columns) or table.stated_layout or next(by_machines, None):
        return found
    raise Question("nothing says whether a row is a job or a stage", *_WAYS)


def _by_machine_counts(table: Table, columns: list[int], ends: list[list[str]]) -> str | None:
    """Or by --job-column."""
    said = list(map(table.across.said, columns[:TOP] + columns[-1:]))
    if "names" in said or "machines" in (*table.down.given.values(), *map(first_role, ends)):
        return JOBS
    return STAGES if "machines" in said else None


def _by_header(table: Table, columns: list[int], by_names: str | None) -> str | None:
    """By groups of columns, or by the corner's heading, if the names do not contradict that."""
    across, first = table.across, columns[0]
    spans = filled([across.groups[at] for at in columns[1:]]) > 1
    if (spans and role_of(across.groups[first]) == "stage") or (
        not across.names[first] and (spans or across.said(first) == "job")
    ):
        return JOBS
    for at in columns[:TOP]:
        if across.said(at) in ("job", "stage", "machine") and role_of(across.names[at]):
            if by_names in (None, by_corner := JOBS if across.said(at) == "job" else STAGES):
                return by_corner
            cause = f"the heading {across.names[at]!r:.40} and the names disagree on whether a row is a job or a stage"
            raise Question(cause, *_WAYS)
    return JOBS if spans else by_names


def _by_names(sides: dict[str, list[str]]) -> str | None:
    """The side whose names are Job 1, Job 2 or Stage 1, Stage 2 tells."""
    for layout, other in ((JOBS, STAGES), (STAGES, JOBS)):
        stems = {stem(name) for name in sides[layout] if role_of(name) is None}
        if len(stems) == 1 and (role := "job" if stems == {"J"} else role_of(min(stems))) in ("job", "stage"):
            return layout if role == "stage" else other
    return None


def _by_count(table: Table, rows: list[int], columns: list[int]) -> str | None:
    """The side that has as many entries as --machines, if only one may have."""
    across, stages, first = table.across, len(table.log.options.machines), columns[0]

    def may_be_stage(at: int) -> bool:
        _, topic, is_whole = meaning_of(across.name(at))
        is_data = is_whole and (topic != "family" or table.has_words(rows, at))
        return across.said(at) == "stage" or not (across.said(at) or is_data)

    if not stages:
        return None
    width, firsts, has_header = sum(map(may_be_stage, columns[1:])), table.texts(rows, first), bool(table.down.labels)
    widths = {width, width + is_numbering(firsts)}
    may_be_times = is_time(firsts[0]) and not (is_numbering(firsts) or across.said(first))
    if may_be_times and (across.names[first] or not has_header):
        may_be_ids = has_header or all(len(cell) == len(firsts[0]) > 2 and cell.isdecimal() for cell in firsts)
        widths = {width + 1, width + (not may_be_ids)}
    height = sum(meaning_of(name).role != "total" for name in firsts[: 2 * MAX_STAGES])
    return None if (stages in widths) == (stages == height) else STAGES if stages == height else JOBS


def _name_stages(table: Table, rows: list[int], columns: list[int]) -> None:
    """From the columns of the stages' names and of their machines."""
    down, across = table.down, table.across
    if len(rows) > MAX_STAGES * MAX_MACHINES:
        raise InputError(f"{len(rows):,} rows of stages are past the limit of {MAX_STAGES:,}")
    further = (at for at in columns[4:] if at in across.given or (across.said(at) and table.has_words(rows, at)))
    front = [*columns[:4], *further]
    headed = [at for at in front if across.said(at) == "stage"]
    stage = min(headed, key=lambda at: not table.has_words(rows, at), default=front[0])
    if not (down.labels or headed) and all(map(is_time, table.texts(rows, stage))):
        return
    across.labels = [stage, *[at for at in front if across.said(at) == "machine" and at != stage][:1]]
    for at, role in zip(across.labels, ("stage names", "machine names"), strict=False):
        down.groups, down.names, across.roles[at] = down.names, table.texts(slice(None), at), role
    for at in set(across.labels[1:]) - set(across.given):
        if len(set(table.texts(rows, stage)) - {""}) == len(rows) and all(map(str.isdecimal, table.texts(rows, at))):
            as_names = offer(across.handle([at]), "machine", "if it holds their names")
            table.doubt(across, [at], "may count or name the machines", "machines", as_names)


def _job_column(table: Table, rows: list[int], columns: list[int]) -> int | None:
    """By an option or a heading, and otherwise among the first columns that hold anything but the jobs' data."""
    across, free = table.across, [at for at in columns if at not in table.across.given]
    plain = [at for at in free if meaning_of(across.name(at)).topic in (None, "family")]
    stated = [at for at in columns if across.given.get(at) in ("names", "job")]
    if headed := stated + [at for at in plain if across.said(at) == "job"]:
        return headed[0]
    near = {*plain[:8], *(at for at in free[:8] if not meaning_of(across.names[at]).is_whole)}
    front = sorted(at for at in near if across.names[at] or table.codes[rows, at].any())
    has_room = len(table.log.options.machines) == len(columns) - 1 > 0
    # A remark under a matrix does not make its first column one of names.
    full = [row for row in rows[:TOP] if has_room or np.count_nonzero(table.codes[row]) > 1]
    for at in front:
        if table.has_words(full, at):
            return at
        if across.names[at] and across.said(at) != "label":
            break
    return front[0] if front and _numbers_jobs(table, rows, front, has_room) else None


def _numbers_jobs(table: Table, rows: list[int], columns: list[int], has_room: bool) -> bool:
    """Whether the first of these columns of numbers names the jobs. --machines may leave room for that."""
    across, options, first = table.across, table.log.options, columns[0]
    counts_rows = is_numbering(table.texts(rows, first))
    if across.said(first) == "label" or (table.down.labels and not across.names[first]) or (has_room and counts_rows):
        return True
    cause, is_strong = id_clue(table, rows, first, columns[1:], may_be_names=True)
    cause = cause or "counts the rows" * (counts_rows and len(rows) > 2 and not table.down.labels)
    if cause and (is_strong or not options.machines) and not options.stage_columns:
        table.doubt(across, [first], cause, "names", "stage")
    return False
