"""Finds a table's header, and gives a role to each row above it."""

from collections.abc import Sequence

import numpy as np

from hfsbench._errors import InputError
from hfsbench.files.durations import is_time
from hfsbench.instances.spreadsheets.cells import SKIP, Cells
from hfsbench.instances.spreadsheets.measures import are_units
from hfsbench.instances.spreadsheets.questions import Answer, Inquiry, as_role, ignoring, option
from hfsbench.instances.spreadsheets.roles.frame import Frame, is_numbering
from hfsbench.instances.spreadsheets.roles.pointing import Pointer
from hfsbench.instances.spreadsheets.vocabulary import NOUNS, folded, meaning_of, role_of, stem
from hfsbench.instances.ticks import SKIPS

TOP = 50
NO_TABLE = "no known format fits: there is no table with times under a header. See --format"


def frame_of(cells: Cells, inquiry: Inquiry, *, may_be_long: bool) -> Frame:
    pointer = Pointer(cells, inquiry)
    frame, grid = pointer.frame, cells.grid
    pointer.give_roles(by_name=False)
    kept = [row for row in range(len(grid.rows)) if frame.down.given.get(row) != "ignore"]
    sized = _size_rows(frame)
    top = [row for row in kept[: TOP + 12] if row not in sized]
    if not top:
        raise InputError(NO_TABLE)
    at = _find_header(frame, top, may_be_long=may_be_long, is_sized=bool(sized))
    frame.headings = grid.rows[frame.header[-1]] if frame.header else [""] * len(grid.columns)
    frame.groups = grid.rows[frame.header[0]] if frame.header[1:] else [""] * len(grid.columns)
    frame.down.roles |= dict.fromkeys(frame.header, "header")
    pointer.give_roles(by_name=True)
    for axis, name in ((frame.down, lambda row: next(filter(None, grid.rows[row]))), (frame.across, frame.heading)):
        for ignored in [each for each, role in axis.given.items() if role == "ignore"]:
            frame.leave_out(axis, ignored, name(ignored) or axis.handle([ignored]), "--ignore")
    is_filled = cells.kinds[cells.codes].max(axis=1) > SKIP
    frame.down.roles |= dict.fromkeys(np.flatnonzero(~is_filled).tolist(), "empty")
    above = [row for row in top[:at] if row not in frame.down.roles and _stays(frame, row)]
    frame.rows = above + [row for row in range(top[at], len(grid.rows)) if row not in frame.down.roles]
    frame.columns = [column for column in range(len(grid.columns)) if column not in frame.across.roles]
    if not frame.rows or not frame.columns:
        raise InputError(NO_TABLE)
    if frame.rows[1:] and are_units(grid.rows[frame.rows[0]][1:]):
        frame.down.given.setdefault(frame.rows[0], "unit")
    return frame


def _find_header(frame: Frame, top: list[int], *, may_be_long: bool, is_sized: bool) -> int:
    """Sets the frame's header, of no, one or two rows. Returns the place in ``top`` of its main row."""
    rows, given = [frame.cells.grid.rows[row] for row in top], frame.down.given
    stated = next((at for at, row in enumerate(top) if given.get(row) == "header"), None)
    long = next((at for at, row in enumerate(rows[:TOP]) if may_be_long and _heads_long_rows(row)), None)
    if stated is None and long is not None:
        frame.header = [top[long]]
        return long
    at = _header_row(rows) if stated is None else stated
    job_column = folded(frame.inquiry.options.job_column or "")
    if stated is None and job_column and job_column not in (folded(cell) for row in rows[at:][:1] for cell in row):
        at = next((at for at, row in enumerate(rows) if job_column in map(folded, row)), at)
    is_named = stated is not None or (job_column and job_column in map(folded, rows[at]))
    if (
        _is_data(rows[at])
        and not is_named
        and (top[at] in given or is_sized or not _may_number_stages(frame, top[at], rows[at:]))
    ):
        return at
    if at and _names_groups(rows[at - 1], rows[at]):
        frame.header = top[at - 1 : at + 1]
    else:
        frame.header = top[at : at + 1 + (at + 1 < len(rows) and _names_machines(rows[at], rows[at + 1]))]
    return at


def filled(row: Sequence[str]) -> int:
    return len(row) - row.count("")


def first_role(row: Sequence[str]) -> str | None:
    return role_of(next(filter(None, row), ""))


def _heads_long_rows(row: list[str]) -> bool:
    roles = {meaning_of(cell).role for cell in row[:TOP]}
    return {"job", "time"} <= roles and bool({"stage", "machine"} & roles)


def _is_wordy(row: Sequence[str]) -> bool:
    cells = [cell for cell in row[1:] if cell not in SKIPS]
    return filled(row) > 1 and bool(cells) and not any(map(is_time, cells)) and not are_units(cells[:TOP])


def _is_data(row: list[str]) -> bool:
    """Whether a row holds times, as against headings, which may be numbers too."""
    return bool(row[0]) and role_of(row[0]) in (None, "machines") and all(c in SKIPS or is_time(c) for c in row[1:])


def _header_row(rows: list[list[str]]) -> int:
    """Titles are short rows, or rows above one that names the jobs or the stages."""
    fullest = max(map(filled, rows[:TOP]))
    at = next((at for at, row in enumerate(rows[:TOP]) if filled(row) >= max(2, (fullest + 1) // 2)), 0)
    for below in range(at, min(at + 8, len(rows))):
        row = rows[below]
        if filled(row) >= fullest - 1 and filled(row) > 1 and first_role(row) in ("job", "stage"):
            # The first of two such rows is the header, unless it names the stages over the machines.
            is_upper = first_role(row) == "stage" and rows[below + 1 :] and first_role(rows[below + 1]) == "job"
            if _is_wordy(row) or not any(map(_is_wordy, rows[below + 1 : below + 2])):
                return below + bool(is_upper)
        if _is_wordy(row) and any(filled(after) > 1 and _is_data(after) for after in rows[below + 1 : below + 2]):
            return below
    return at + 1 if rows[at + 1 :] and _is_wordy(rows[at + 1]) else at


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


def _may_number_stages(frame: Frame, row: int, rows: list[list[str]]) -> bool:
    """The likes of 1, 2, 3 or 10, 20, 30 on top may be the stages' numbers as well as the first job's times."""
    corner, *cells = rows[0]
    if is_time(corner):
        cells = rows[0]
    elif len(corner) == 1 or any(stem(below[0]) == stem(corner) for below in rows[1:2]):
        return False
    if len(cells) < 3 or not (is_numbering(cells) or cells == [str(10 * step) for step in range(1, len(cells) + 1)]):
        return False
    place = frame.cells.grid.place(row)
    answers = as_role(place, "header", "if it holds headings"), as_role(place, "time", "if it holds times")
    frame.inquiry.ask(f"{place} may hold headings or times", *answers)
    return True


def _size_rows(frame: Frame) -> list[int]:
    """The lines on top whose two numbers count the jobs and stages below them, and any line of machine counts."""
    grid, given = frame.cells.grid, frame.down.given
    numbers = [(at, cell) for at, row in enumerate(grid.rows[:4]) for cell in row[:3] if cell.isdecimal()]
    if len(numbers) < 2 or not (below := grid.rows[(last := numbers[1][0]) + 1 :]) or not _is_data(below[0]):
        return []
    rows, width = list(range(numbers[0][0], last + 1)), len(below[0]) - (not is_time(below[-1][0]))
    jobs, stages = (int(cell[:9]) for _, cell in numbers[:2])
    is_short = all(filled(grid.rows[row]) <= 2 for row in (range(last + 1) if grid.delimiter != " " else rows))
    is_narrow = grid.widths[last] == len(below[0]) == 2
    if not is_short or (is_narrow and rows[1:]) or given.get(last, "ignore") != "ignore":
        return []
    shapes, counts = {(jobs, stages): "job-table", (stages, jobs): "stage-table"}, below[0][:stages]
    has_counts = (len(below) - 1, width) in shapes and filled(below[0]) == stages and all(map(str.isdecimal, counts))
    if (len(below), width - 1) == (jobs, stages) and is_numbering([row[0] for row in below]):
        width = stages
        frame.across.given.setdefault(0, "names")
    if not (layout := shapes.get((len(below) - has_counts, width))):
        return []
    rows += [last + 1] * has_counts
    handle, machines = frame.down.handle(rows), f" {option('machines', ','.join(counts))}" * has_counts
    answers = Answer(ignoring(handle).options + machines, "if so"), as_role(handle, "time", "if not")
    # A line that is as long as the others may well be a job's times.
    if last in given or not (has_counts or (grid.widths[last] == len(below[0]) and grid.delimiter != " ")):
        frame.down.roles |= dict.fromkeys(rows, "size")
        if is_narrow and last not in given:
            frame.inquiry.warn(f"{handle} is taken to count the jobs and stages", *answers)
    elif not frame.doubt(frame.down, rows, "", "may count the jobs and stages", *answers, is_strong=not is_narrow):
        return []
    frame.stated_layout = layout if jobs != stages else None
    frame.down.roles |= dict.fromkeys(range(rows[0]), "left out: title")
    return [*range(rows[0]), *rows]


def _stays(frame: Frame, row: int) -> bool:
    """Whether a row above the header belongs to the table. Otherwise it is a title."""
    label, *cells = filter(None, frame.cells.grid.rows[row])
    role, topic, is_whole = meaning_of(label)
    has_times = bool(cells) and all(map(is_time, cells))
    if row in frame.down.given or (has_times and (role == "machines" or (cells[1:] and topic and is_whole))):
        return True
    if topic and is_whole and not cells and len(label.split()) <= 2 and topic != "family":
        cause = f"{frame.cells.grid.place(row)}: by its title {label!r:.40}, the table holds {NOUNS.get(topic, topic)}"
        frame.inquiry.ask(cause, ignoring(frame.down.handle([row]), "if it holds the jobs' processing times"))
    elif has_times and len(cells) >= max(2, len(frame.headings) - 1):
        frame.doubt_rows([row], "holds times, but the header is further down", may_be_job=False)
    else:
        frame.titles += [label, *cells]
        frame.leave_out(frame.down, row, label, "title")
    return False
