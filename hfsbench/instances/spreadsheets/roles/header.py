"""Finds a table's header, and gives a role to each row above it."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from hfsbench._errors import InputError
from hfsbench.files.durations import is_time
from hfsbench.instances.spreadsheets.cells import SKIP
from hfsbench.instances.spreadsheets.measures import are_units
from hfsbench.instances.spreadsheets.pointing import give_roles
from hfsbench.instances.spreadsheets.questions import Question, answer, offer
from hfsbench.instances.spreadsheets.roles.numbering import is_numbering
from hfsbench.instances.spreadsheets.table import TOP, Table, filled
from hfsbench.instances.spreadsheets.vocabulary import NOUNS, folded, meaning_of, role_of, stem
from hfsbench.instances.ticks import SKIPS

NO_TABLE = "no known format fits: there is no table with times under a header. See --format"


def find_header(table: Table, roles: dict[str, str]) -> None:
    """Names the columns, and gives the ``roles`` from options. Only the body is left without a role."""
    rows, down, across = table.cells.grid.rows, table.down, table.across
    give_roles(table, roles, by_name=False)
    _mark_sizes(table)
    if not (top := [*islice((row for row in down.having("") if down.given.get(row) != "ignore"), TOP + 12)]):
        raise InputError(NO_TABLE)
    start, down.labels = _header(table, top)
    down.mark(down.labels, "header")
    for names, row in zip((across.names, across.groups), down.labels[::-1], strict=False):
        names[:] = rows[row]
    give_roles(table, roles, by_name=True)
    down.mark(np.flatnonzero(table.cells.kinds[table.codes].max(axis=1) <= SKIP).tolist(), "empty")
    for axis in (down, across):
        for at in [at for at, role in axis.given.items() if role == "ignore"]:
            name = next(filter(None, rows[at])) if axis is down else axis.name(at) or axis.handle([at])
            table.leave_out(axis, at, "--ignore", name)
    for row in top[:start]:
        if not down.roles[row] and row not in down.given:
            _sort_row_above(table, row)
    if not (body := down.having("")) or "" not in across.roles:
        raise InputError(NO_TABLE)
    if body[1:] and are_units(rows[body[0]][1:]):
        down.given.setdefault(body[0], "unit")


def first_role(row: Sequence[str]) -> str | None:
    return role_of(next(filter(None, row), ""))


def _header(table: Table, top: list[int]) -> tuple[int, list[int]]:
    """The place in ``top`` at which the table begins, and its header of no, one or two rows."""
    rows, options = [table.cells.grid.rows[row] for row in top], table.log.options
    stated = [at for at, row in enumerate(top) if table.down.given.get(row) == "header"]
    long = next((at for at, row in enumerate(rows[:TOP]) if _heads_long_rows(row)), None)
    if not stated and long is not None and options.format in (None, "long-table"):
        return long, [top[long]]
    at = _likeliest_header(rows)
    if options.job_column:
        stated += [each for each in (at, *range(len(rows))) if folded(options.job_column) in map(folded, rows[each])]
    if stated:
        at = stated[0]
    elif _is_data(rows[at]):
        if top[at] not in table.down.given and "size" not in table.down.roles and _may_number_stages(rows[at:]):
            place = table.line(top[at], 0)
            raise Question(f"{place} may hold headings or times", offer(place, "header"), offer(place, "time"))
        return at, []
    if at and _names_groups(rows[at - 1], rows[at]):
        return at, top[at - 1 : at + 1]
    return at, top[at : at + 2 if rows[at + 1 :] and _names_machines(rows[at], rows[at + 1]) else at + 1]


def _heads_long_rows(row: list[str]) -> bool:
    roles = {meaning_of(cell).role for cell in row[:TOP]}
    return {"job", "time"} <= roles and bool({"stage", "machine"} & roles)


def _is_wordy(row: Sequence[str]) -> bool:
    cells = [cell for cell in row[1:] if cell not in SKIPS]
    return filled(row) > 1 and bool(cells) and not any(map(is_time, cells)) and not are_units(cells[:TOP])


def _is_data(row: list[str]) -> bool:
    """Whether a row holds times, as against headings, which may be numbers too."""
    return bool(row[0]) and role_of(row[0]) in (None, "machines") and all(c in SKIPS or is_time(c) for c in row[1:])


def _likeliest_header(rows: list[list[str]]) -> int:
    """Titles are short rows, or rows above one that names the jobs or the stages."""
    fullest, rows = max(map(filled, rows[:TOP])), [*rows, [""]]
    first = next((at for at, row in enumerate(rows[:TOP]) if filled(row) >= max(2, (fullest + 1) // 2)), 0)
    for at in range(first, min(first + 8, len(rows) - 1)):
        row, below = rows[at : at + 2]
        has_corner = filled(row) >= max(2, fullest - 1) and first_role(row) in ("job", "stage")
        if has_corner and (_is_wordy(row) or not _is_wordy(below)):
            # The first of two such rows is the header, unless it names the stages over the machines.
            return at + ((first_role(row), first_role(below)) == ("stage", "job"))
        if _is_wordy(row) and filled(below) > 1 and _is_data(below):
            return at
    return first + _is_wordy(rows[first + 1])


def _names_groups(above: list[str], headings: list[str]) -> bool:
    fills_gaps = not (headings[0] or all(headings[1:])) and all(map(any, zip(above, headings, strict=True)))
    is_corner = not above[0] or role_of(above[0]) in ("job", "stage") or fills_gaps
    return is_corner and any(above[1:]) and first_role(above) != "machines"


def _names_machines(headings: list[str], below: list[str]) -> bool:
    """Whether the row under the header names the machines of stages that span several columns."""
    spans = len(set(headings[1:]) - {""}) < len(headings) - 1
    if role_of(below[0]) == "machine":
        return spans or _is_wordy(below)
    # A stage of one machine may have a heading two rows high.
    fills_gaps = spans and all(map(any, zip(headings[1:], below[1:], strict=True))) and _is_wordy(below)
    return not below[0] and not are_units(below) and (fills_gaps or (all(below[1:]) and (spans or _is_wordy(below))))


def _may_number_stages(rows: list[list[str]]) -> bool:
    """The likes of 1, 2, 3 or 10, 20, 30 on top may be the stages' numbers as well as the first job's times."""
    corner, *cells = rows[0]
    if is_time(corner):
        cells = rows[0]
    elif len(corner) == 1 or any(stem(below[0]) == stem(corner) for below in rows[1:2]):
        return False
    return len(cells) > 2 and (is_numbering(cells) or cells == [str(10 * step) for step in range(1, len(cells) + 1)])


def _mark_sizes(table: Table) -> None:
    """The lines on top whose two numbers count the jobs and stages below them, and any line of machine counts."""
    grid, down, (rows, sizes) = table.cells.grid, table.down, _rows_of_two_numbers(table)
    if not rows or down.given.get(last := rows[-1], "ignore") != "ignore":
        return
    (jobs, stages), below = sizes, grid.rows[last + 1 :]
    height, width, counts = len(below), len(below[0]) - (not is_time(below[-1][0])), below[0][:stages]
    shapes = {(jobs, stages): "job-table", (stages, jobs): "stage-table"}
    has_counts = (height - 1, width) in shapes and filled(below[0]) == stages and all(map(str.isdecimal, counts))
    if (height, width - 1) == (jobs, stages) and is_numbering([row[0] for row in below]):
        width = stages
        table.across.given.setdefault(0, "names")
    layout, is_narrow = shapes.get((height - has_counts, width)), grid.widths[last] == len(below[0]) == 2
    is_contradicted = jobs != stages and table.log.options.format not in (None, layout)
    if not layout or (is_narrow and (rows[1:] or is_contradicted)):
        return
    rows += [last + 1] * has_counts
    # A line that is as long as the others may well be a job's times.
    is_plain = not has_counts and (grid.delimiter == " " or grid.widths[last] < len(below[0]))
    if last not in down.given and (is_narrow or not is_plain):
        so = answer("if so", ignore=down.handle(rows), **{"machines": counts} if has_counts else {})
        table.doubt(down, rows, "may count the jobs and stages", so, "time", is_strong=not is_narrow)
    if last in down.given or is_plain:
        down.mark(range(rows[0]), "left out: title")
        down.mark(rows, "size")
        table.stated_layout = layout if jobs != stages else None


def _rows_of_two_numbers(table: Table) -> tuple[list[int], list[int]]:
    """The short rows that hold a file's first two numbers, if times follow them, and those numbers."""
    grid = table.cells.grid
    numbers = [(at, cell) for at, row in enumerate(grid.rows[:4]) for cell in row[:3] if cell.isdecimal()][:2]
    if len(numbers) < 2 or not any(map(_is_data, grid.rows[(end := numbers[1][0] + 1) : end + 1])):
        return [], []
    rows = list(range(numbers[0][0], end))
    is_short = all(filled(grid.rows[row]) <= 2 for row in (rows if grid.delimiter == " " else range(end)))
    return rows * is_short, [int(cell[:9]) for _, cell in numbers]


def _sort_row_above(table: Table, row: int) -> None:
    """A row above the header is a title, unless it holds a number for each stage."""
    label, *cells = filter(None, table.cells.grid.rows[row])
    role, topic, is_whole = meaning_of(label)
    has_times = bool(cells) and all(map(is_time, cells))
    if has_times and (role == "machines" or (cells[1:] and is_whole)):
        return
    if topic and is_whole and not cells and len(label.split()) <= 2 and topic != "family":
        raise Question(
            f"{table.line(row, 0)}: by its title {label!r:.40}, the table holds {NOUNS.get(topic, topic)}",
            offer(table.down.handle([row]), "ignore", "if it holds the jobs' processing times"),
        )
    if has_times and len(cells) >= max(2, len(table.across.names) - 1):
        table.doubt(table.down, [row], "holds times, but the header is further down", "ignore")
    table.titles += [label, *cells]
    table.leave_out(table.down, row, "title", label)
