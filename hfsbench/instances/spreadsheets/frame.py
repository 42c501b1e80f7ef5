"""Finds the header of a grid of times, and turns the grid so that each job is a row."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from hfsbench._errors import InputError
from hfsbench.files.document import Document
from hfsbench.files.durations import is_time
from hfsbench.files.grid import Grid
from hfsbench.instances.limits import MAX_MACHINES, MAX_STAGES
from hfsbench.instances.spreadsheets.vocabulary import meaning_of_name, refuse_unsupported, role_of, stem, units_row
from hfsbench.instances.ticks import SKIPS

TOP = 50


@dataclass
class Frame:
    """``rows`` are the jobs, and perhaps machine counts and totals. ``groups`` are stages' names over machines'.

    ``row_place``, ``column_place`` and ``line`` say where a row, a heading and a cell are in the file.
    """

    headings: list[str]
    groups: list[str] | None
    rows: list[list[str]]
    row_place: Callable[[int], str]
    column_place: Callable[[int], str]
    line: Callable[[int, int], str]
    mark_of: Callable[..., str | None]
    widths: list[int] | None = None


def frame_of(grid: Grid, document: Document) -> Frame:
    at = _header_row(grid.rows)
    above = [row for row in range(at) if _is_counts_above(grid, row)]
    headings, groups, first = grid.rows[at], _groups_above(grid.rows, at), at + 1
    if _is_data(headings):
        _refuse_numbered_header(grid, at)
        headings, groups, first = [""] * len(headings), None, at
    elif groups is None and first < len(grid.rows) and _names_machines(headings, grid.rows[first]):
        groups, headings, first = headings, grid.rows[first], first + 1
    body = [*above, *(row for row in range(first, len(grid.rows)) if not SKIPS.issuperset(grid.rows[row]))]
    if body[1:] and len(set(units_row(grid.rows[body[0]][1:]))) == 1:
        del body[0]
    if not body:
        raise InputError("no known format fits: there is no table with times under a header. See --format")
    frame = Frame(
        headings,
        groups,
        [grid.rows[row] for row in body],
        lambda row: f"{grid.place(body[row])}: the row",
        lambda column: f"{grid.place(at)}: the column",
        lambda row, column: grid.place(body[row]),
        grid.mark_of,
        [grid.widths[row] for row in body],
    )
    if document.format == "table":
        document.format = _direction(frame, document.machines)
    return frame if document.format == "job-table" else _turned(frame)


def _filled(row: Sequence[str]) -> int:
    return len(row) - row.count("")


def is_numbering(cells: list[str]) -> bool:
    return cells[0] in ("0", "1") and all(cell == str(at) for at, cell in enumerate(cells, int(cells[0])))


def _first_role(row: Sequence[str]) -> str | None:
    return role_of(next(filter(None, row), ""))


def _is_wordy(row: Sequence[str]) -> bool:
    cells = [cell for cell in row[1:] if cell not in SKIPS]
    return _filled(row) > 1 and bool(cells) and not units_row(cells) and not any(map(is_time, cells))


def _header_row(rows: list[list[str]]) -> int:
    """Titles are short rows, or rows above one that names the jobs or the stages."""
    fullest = max(map(_filled, rows[:TOP]))
    at = next((at for at, row in enumerate(rows[:TOP]) if _filled(row) >= max(2, (fullest + 1) // 2)), 0)
    for below in range(at, min(at + 8, len(rows))):
        row = rows[below]
        if _filled(row) >= fullest - 1 and _filled(row) > 1 and _first_role(row) in ("job", "stage"):
            # The first of two such rows is the header, unless it names the stages over the machines.
            is_upper = _first_role(row) == "stage" and rows[below + 1 :] and _first_role(rows[below + 1]) == "job"
            if _is_wordy(row) or not any(map(_is_wordy, rows[below + 1 : below + 2])):
                return below + bool(is_upper)
        if _is_wordy(row) and any(_filled(after) > 1 and _is_data(after) for after in rows[below + 1 : below + 2]):
            return below
    return at + 1 if rows[at + 1 :] and _is_wordy(rows[at + 1]) else at


def _is_data(row: list[str]) -> bool:
    """Whether a row holds times, as against headings, which may be numbers too."""
    return bool(row[0]) and role_of(row[0]) in (None, "machines") and all(c in SKIPS or is_time(c) for c in row[1:])


def _refuse_numbered_header(grid: Grid, at: int) -> None:
    """The likes of 1, 2, 3 or 10, 20, 30 on top may be the stages' numbers as well as the first job's times."""
    corner, *cells = grid.rows[at]
    if is_time(corner):
        cells = grid.rows[at]
    elif len(corner) == 1 or any(stem(row[0]) == stem(corner) for row in grid.rows[at + 1 : at + 2]):
        return
    if len(cells) > 2 and (is_numbering(cells) or cells == [str(10 * step) for step in range(1, len(cells) + 1)]):
        raise InputError(
            f"{grid.place(at)} may hold headings or times. Begin a header with 'job' or 'stage', or add one above it"
        )


def _is_counts_above(grid: Grid, at: int) -> bool:
    label, *cells = filter(None, grid.rows[at])
    if not cells and len(label.split()) <= 2:
        refuse_unsupported(label, f"{grid.place(at)}: the table", whole=True)
    if not cells or not all(map(is_time, cells)):
        return False
    if role_of(label) == "machines":
        return True
    if len(cells) > 1:
        refuse_unsupported(label, f"{grid.place(at)}: the row", whole=True)
        if len(cells) >= len(grid.rows[at]) - 1:
            raise InputError(f"{grid.place(at)} holds times, but the header is further down. Keep one table a file")
    return False


def _groups_above(rows: list[list[str]], at: int) -> list[str] | None:
    if at == 0 or (rows[at - 1][0] and role_of(rows[at - 1][0]) not in ("job", "stage")):
        return None
    return rows[at - 1] if any(rows[at - 1][1:]) and _first_role(rows[at - 1]) != "machines" else None


def _names_machines(headings: list[str], below: list[str]) -> bool:
    """Whether the row under the header names the machines of stages that span several columns."""
    spans = len(set(headings[1:]) - {""}) < len(headings) - 1
    if role_of(below[0]) == "machine":
        return spans or _is_wordy(below)
    return not below[0] and all(below[1:]) and not units_row(below) and (spans or _is_wordy(below))


def _direction(frame: Frame, machines: tuple[int, ...] | None) -> str:
    roles = [meaning_of_name(heading)[0] for heading in frame.headings[:TOP]]
    ends = frame.rows[:TOP] + frame.rows[-TOP:]
    if any(_first_role(row) == "machines" for row in ends):
        return "job-table"
    if "machines" in roles or meaning_of_name(frame.headings[-1])[0] == "machines":
        return "stage-table"
    spans = frame.groups is not None and _filled(frame.groups[1:]) > 1
    if frame.groups and spans and (not frame.headings[0] or role_of(frame.groups[0]) == "stage"):
        return "job-table"
    by_names = _direction_by_names(frame.headings[1:TOP], [row[0] for row in ends])
    if corner := next((role for role in roles if role in ("job", "stage", "machine")), None):
        by_corner = "job-table" if corner == "job" else "stage-table"
        if by_names not in (None, by_corner):
            raise InputError(
                f"the heading {frame.headings[roles.index(corner)]!r:.40} and the names disagree on whether a row is a "
                "job or a stage. Pass --format job-table or --format stage-table"
            )
        return by_corner
    if spans:
        return "job-table"
    if by_names:
        return by_names
    if not any(is_time(cell) for row in ends for cell in row[1:]):
        raise InputError("no known format fits: there is no table with times under a header. See --format")
    if machines and (by_count := _direction_by_count(frame, roles, len(machines))):
        return by_count
    raise InputError(
        "nothing says whether a row is a job or a stage. Head the first column 'job' or 'stage', or pass --format "
        "job-table or --format stage-table" + ("" if machines else ", and give the machine counts with --machines")
    )


def _direction_by_names(across: list[str], down: list[str]) -> str | None:
    """The side whose names are Job 1, Job 2 or Stage 1, Stage 2 tells."""
    for names, side in ((across, "stage"), (down, "job")):
        stems = {stem(name) for name in names if role_of(name) is None}
        if len(stems) == 1 and (role := "job" if stems == {"J"} else role_of(min(stems))) in ("job", "stage"):
            return "job-table" if role == side else "stage-table"
    return None


def _direction_by_count(frame: Frame, roles: list[str | None], stages: int) -> str | None:
    """The side that has as many entries as --machines, if only one may have."""
    columns = sum(role is None for role in roles[1:]) + len(frame.headings[TOP:])
    firsts, has_header = [row[0] for row in frame.rows], any(frame.headings)
    fits = {columns, columns + is_numbering(firsts)}
    if is_time(firsts[0]) and not is_numbering(firsts) and (frame.headings[0] or not has_header) and roles[0] is None:
        may_be_ids = has_header or all(len(cell) == len(firsts[0]) > 2 and cell.isdecimal() for cell in firsts)
        fits = {columns + 1, columns + (not may_be_ids)}
    rows = sum(meaning_of_name(row[0])[0] != "total" for row in frame.rows[: 2 * MAX_STAGES])
    if (stages in fits) == (stages == rows):
        return None
    return "job-table" if stages in fits else "stage-table"


def _turned(frame: Frame) -> Frame:
    """From a row per stage, or per machine."""
    if len(frame.rows) > MAX_STAGES * MAX_MACHINES:
        raise InputError(f"{len(frame.rows):,} rows of stages are past the limit of {MAX_STAGES:,}")
    for cell in filter(None, frame.groups or ()):
        refuse_unsupported(cell, f"{frame.column_place(0)} group")
    last = max((at for at, cell in enumerate(frame.headings) if cell), default=len(frame.headings) - 1)
    for at, row in enumerate(frame.rows):
        if _filled(row) > 1:
            check_width(frame, at, last)
    columns = list(map(list, zip(frame.headings, *frame.rows, strict=True)))
    roles = [role_of(heading) for heading in frame.headings[:4]]
    stage = roles.index("stage") if "stage" in roles else 0
    machine = roles.index("machine") if "machine" in roles and roles.index("machine") != stage else None
    one_each = len(set(columns[stage][1:]) - {""}) == len(frame.rows)
    if machine is not None and one_each and all(cell.isdecimal() for cell in columns[machine][1:]):
        raise InputError(f"{frame.column_place(0)} {frame.headings[machine]!r} must be 'machines' if it holds counts")
    rows = [row for at, row in enumerate(columns) if at not in (stage, machine) and roles[at : at + 1] != ["label"]]
    names = ["job", *columns[stage][1:]]
    if not any(frame.headings) and all(map(is_time, names[1:])):
        names, rows = [""] * len(names), columns
    return Frame(
        names if machine is None else ["job", *columns[machine][1:]],
        None if machine is None else names,
        rows,
        lambda row: frame.column_place(0),
        lambda column: frame.row_place(column - 1),
        lambda row, column: frame.line(column - 1, 0),
        frame.mark_of,
    )


def check_width(frame: Frame, row: int, last_column: int) -> None:
    """A row that ends early may have lost a cell anywhere, which would shift its times to other stages."""
    if frame.widths and frame.widths[row] <= last_column:
        raise InputError(
            f"{frame.row_place(row)} {frame.rows[row][0]!r:.40} has fewer cells than the header. "
            "Write - or 0 for each skip"
        )
