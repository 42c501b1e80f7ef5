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
    across, options = table.across, table.log.options
    rows = [row for row in rows if table.down.given.get(row) != "unit"]
    ends = [table.texts(row, columns[:TOP]) for row in sorted({*rows[:TOP], *rows[-TOP:]})]
    said = [across.said(at) for at in columns[:TOP]]
    headings, groups = ([texts[at] for at in columns] for texts in (across.names, across.groups))
    if "names" in said or "machines" in (*table.down.given.values(), *map(first_role, ends)):
        return JOBS
    if "machines" in (*said, across.said(columns[-1])):
        return STAGES
    spans = filled(groups[1:]) > 1
    if (spans and role_of(groups[0]) == "stage") or (not headings[0] and (spans or said[0] == "job")):
        return JOBS
    sides = {JOBS: headings[1:TOP], STAGES: [row[0] for row in ends]}
    by_names = _by_names(sides)
    for role, heading in zip(said, headings, strict=False):
        if role in ("job", "stage", "machine") and role_of(heading):
            if by_names in (None, by_corner := JOBS if role == "job" else STAGES):
                return by_corner
            raise Question(
                f"the heading {heading!r:.40} and the names disagree on whether a row is a job or a stage", *_WAYS
            )
    if spans or by_names:
        return JOBS if spans else by_names or JOBS
    if not any(is_time(cell) for row in ends for cell in row[1:]):
        raise InputError(NO_TABLE)
    if stated := options.stage_columns:
        return JOBS if named(across, stated[0]) or named(across, stated[0].split(",")[0]) else STAGES
    machines = (way for way, names in sides.items() if names[1:] and all(map(_is_machine, names)))
    if found := _by_count(table, rows, columns) or table.stated_layout or next(machines, None):
        return found
    raise Question("nothing says whether a row is a job or a stage", *_WAYS)


def _is_machine(name: str) -> bool:
    return bool(re.fullmatch(r"(?:M|[Mm]achine) ?\d+", name))


def _by_names(sides: dict[str, list[str]]) -> str | None:
    """The side whose names are Job 1, Job 2 or Stage 1, Stage 2 tells. ``sides`` has each layout's stages."""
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
    if (
        is_time(firsts[0])
        and not (is_numbering(firsts) or across.said(first))
        and (across.names[first] or not has_header)
    ):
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
    across, options = table.across, table.log.options
    free = [at for at in columns if at not in across.given]
    plain = [at for at in free if meaning_of(across.name(at)).topic in (None, "family")]
    stated = [at for at in columns if across.given.get(at) in ("names", "job")]
    if headed := stated + [at for at in plain if across.said(at) == "job"]:
        return headed[0]
    near = {*plain[:8], *(at for at in free[:8] if not meaning_of(across.names[at]).is_whole)}
    if not (front := sorted(at for at in near if across.names[at] or table.codes[rows, at].any())):
        return None
    first, has_room = front[0], len(options.machines) == len(columns) - 1
    # A remark under a matrix does not make its first column one of names.
    full = [row for row in rows[:TOP] if has_room or np.count_nonzero(table.codes[row]) > 1]
    for at in front:
        if table.has_words(full, at):
            return at
        if across.names[at] and across.said(at) != "label":
            break
    counts_rows = is_numbering(table.texts(rows, first))
    is_unheaded = table.down.labels and not across.names[first]
    if across.said(first) == "label" or is_unheaded or (options.machines and has_room and counts_rows):
        return first
    cause, is_strong = id_clue(table, rows, first, front[1:], may_be_names=True)
    cause = cause or "counts the rows" * (counts_rows and len(rows) > 2 and not table.down.labels)
    if cause and (is_strong or not options.machines) and not options.stage_columns:
        table.doubt(across, [first], cause, "names", "stage")
    return None
