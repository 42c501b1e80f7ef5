"""A table with a row for each job, stage, time and perhaps machine."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from hfsbench._errors import InputError
from hfsbench.files.document import Document
from hfsbench.files.durations import is_time
from hfsbench.files.grid import Grid
from hfsbench.instances.instance import Instance, from_tables
from hfsbench.instances.limits import check_size, check_stored_times
from hfsbench.instances.routes import stage_order
from hfsbench.instances.spreadsheets.frame import TOP
from hfsbench.instances.spreadsheets.stages import counts_needed, filled_forward, machine_count
from hfsbench.instances.spreadsheets.vocabulary import folded, meaning_of_name, refuse_unsupported, role_of
from hfsbench.instances.ticks import SKIPS, to_ticks

_Place = Callable[[int], str]
_NUMBERED = re.compile(r"(?:m|mc|machine|maschine)?[\s_#-]*\d+|[a-z]", re.IGNORECASE)


def long_header(grid: Grid) -> int | None:
    for at, row in enumerate(grid.rows[:TOP]):
        roles = {meaning_of_name(cell)[0] for cell in row[:TOP]}
        if "job" in roles and ({"stage", "time"} <= roles or {"machine", "time"} <= roles):
            return at
    return None


def read_long(grid: Grid, header: int, document: Document) -> Instance:
    cells, place = _cells_by_role(grid, header, document.notes)
    job_names, job = _coded(cells["job"])
    stage_names, stage = _coded(cells["stage"])
    check_size(len(job_names), len(stage_names))
    for at, name in enumerate(stage_names):
        refuse_unsupported(name, f"{place(int((stage == at).argmax()))}: the stage", whole=True)
    ticks = to_ticks(cells["time"], grid.mark_of(cells["time"]), lambda text: place(cells["time"].index(text)))
    time = np.fromiter(map(ticks.of.__getitem__, cells["time"]), np.int64)
    order = _flow(job, stage, stage_names)
    by_stage = np.split(np.argsort(stage, kind="stable"), np.cumsum(np.bincount(stage))[:-1])
    tables, machine_names, stored = [], [], 0
    for rows in (by_stage[at] for at in order):
        names, rows, machine = _machines(cells, rows, time, place)
        stored += len(job_names) * len(names)
        check_size(1, 1, len(names))
        check_stored_times(stored)
        _refuse_repeats(job[rows] * len(names) + machine, rows, cells, place)
        tables.append(np.zeros((len(job_names), len(names)), np.int64))
        tables[-1][job[rows], machine] = time[rows]
        machine_names.append(names)
    stage_names = [stage_names[at] for at in order]
    stated = [_stated_count(cells, by_stage[at], place) for at in order] if "machines" in cells else None
    counts = stated or document.machines
    if "machine" in cells:
        _refuse_shared_machines(machine_names, stage_names, grid.rows[header])
        counts = list(map(len, machine_names))
        if stated not in (None, counts):
            raise InputError("the column of machine counts disagrees with the machines that the rows name")
    if not counts or len(counts) != len(order):
        raise counts_needed(stage_names, counts, "a column named 'machines'")
    names_of = {
        "job_names": job_names,
        "stage_names": stage_names,
        "machine_names": cells.get("machine") and machine_names,
    }
    return from_tables(counts, tables, name=document.name, **names_of, **ticks.unit)


def _columns(grid: Grid, header: int, notes: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    place = f"{grid.place(header)}: the column"
    for at, heading in enumerate(grid.rows[header]):
        refuse_unsupported(heading, place)
        role = role_of(heading)
        if role == "label" or (role == "job" and "job" in columns):
            notes.append(f"left out {heading!r:.40}")
        elif role and role != "total" and role not in columns:
            columns[role] = at
        elif heading:
            raise InputError(f"{place} {heading!r:.40} is more than a job, stage, machine and time. Remove it")
        elif stray := next((row for row in range(header, len(grid.rows)) if grid.rows[row][at]), None):
            raise InputError(f"{grid.place(stray)} has {grid.rows[stray][at]!r:.40} under no heading")
    if "stage" not in columns:
        columns["stage"] = columns.pop("machine")
    return columns


def _cells_by_role(grid: Grid, header: int, notes: list[str]) -> tuple[dict[str, list[str]], _Place]:
    columns = _columns(grid, header, notes)
    job, stage, time = columns["job"], columns["stage"], columns["time"]
    kept: list[int] = []
    for at in range(header + 1, len(grid.rows)):
        row = grid.rows[at]
        if 0 in (job, stage) and _heads_a_block(grid.rows, at):
            grid.rows[at + 1][0] = row[0]
            continue
        is_total = meaning_of_name(row[stage] or row[job] or next(filter(None, row)))[0] == "total"
        if (is_total and " " not in row[stage]) or row[job].lower() == "total" or (row[0] and not any(row[1:])):
            notes[:] = dict.fromkeys([*notes, "left out rows of totals or remarks"])
        elif not kept and not is_time(row[time]) and row[job] in SKIPS:
            notes.append("left out a row of units")
        elif grid.widths[at] <= time:
            raise InputError(f"{grid.place(at)} has fewer cells than the header. Write - or 0 for a skip")
        elif not row[stage] and not (kept and "machine" in columns and row[columns["machine"]]):
            raise InputError(f"{grid.place(at)} names no stage")
        else:
            kept.append(at)
    if not kept or not grid.rows[kept[0]][job]:
        raise InputError(f"{grid.place(header)}: no job follows the header")
    cells = {role: [grid.rows[at][column] for at in kept] for role, column in columns.items()}
    for role in ("job", "stage"):
        cells[role] = filled_forward(cells[role])
    return cells, lambda row: grid.place(kept[row])


def _heads_a_block(rows: list[list[str]], at: int) -> bool:
    """Outlines give a job or a stage a row to itself, and leave its name out of the rows below."""
    return at + 1 < len(rows) and not rows[at + 1][0] and not any(rows[at][1:])


def _coded(cells: Sequence[str]) -> tuple[list[str], np.ndarray]:
    """The distinct names as they first appear, whatever their letter case and spaces, and each cell's number."""
    numbers: dict[str, int] = {}
    codes = {cell: numbers.setdefault(folded(cell), len(numbers)) for cell in dict.fromkeys(cells)}
    spelling = {code: cell for cell, code in reversed(codes.items())}
    return [spelling[code] for code in range(len(numbers))], np.fromiter(map(codes.__getitem__, cells), np.int64)


def _flow(job: np.ndarray, stage: np.ndarray, names: list[str]) -> list[int]:
    by_job = np.argsort(job, kind="stable")
    before, after = stage[by_job[:-1]], stage[by_job[1:]]
    moves = (job[by_job[:-1]] == job[by_job[1:]]) & (before != after)
    steps = [divmod(step, len(names)) for step in np.unique(before[moves] * len(names) + after[moves]).tolist()]
    return stage_order([*steps, *((at,) for at in range(len(names)))], lambda at: f"{names[at]!r:.40}")


def _machines(
    cells: dict[str, list[str]], rows: np.ndarray, time: np.ndarray, place: _Place
) -> tuple[list[str], np.ndarray, np.ndarray]:
    """A stage's machines, the rows that name one, and the machine of each such row."""
    if "machine" not in cells:
        return [""], rows, np.zeros(len(rows), np.int64)
    named = np.array([cells["machine"][row] not in ("", "-") for row in rows.tolist()])
    if (lost := rows[~named & ((time[rows] > 0) | ~named.any())]).size:
        raise InputError(f"{place(lost[0])} names no machine")
    names, machine = _coded([cells["machine"][row] for row in rows[named].tolist()])
    # "Mix 2" may come before "Mix 1", where the first job cannot use that one.
    order = sorted(range(len(names)), key=lambda at: re.sub(r"\d+", lambda n: n[0].zfill(12), folded(names[at])))
    return [names[at] for at in order], rows[named], np.argsort(order)[machine]


def _refuse_repeats(keys: np.ndarray, rows: np.ndarray, cells: dict[str, list[str]], place: _Place) -> None:
    by_key = np.argsort(keys, kind="stable")
    if (again := rows[by_key[1:][np.diff(keys[by_key]) == 0]]).size:
        row = int(again.min())
        what = ", ".join(f"{role} {cells[role][row]!r:.40}" for role in ("job", "stage", "machine") if role in cells)
        raise InputError(f"{place(row)}: {what} has a time already")


def _stated_count(cells: dict[str, list[str]], rows: np.ndarray, place: _Place) -> int:
    first_rows = {cells["machines"][row]: row for row in reversed(rows.tolist())}
    stated = {cell: row for cell, row in first_rows.items() if cell} or first_rows
    counts = {machine_count(cell, place(row)): row for cell, row in stated.items()}
    if len(counts) > 1:
        raise InputError(f"{place(max(counts.values()))}: this stage has another machine count further up")
    return min(counts)


def _refuse_shared_machines(machines: list[list[str]], stages: list[str], headings: list[str]) -> None:
    """Each stage may have its own "M1". Under numbered operations, though, that is how a job shop is written."""
    are_steps = all(re.fullmatch(r"(?:op?)?\W*\d+", stage, re.IGNORECASE) for stage in stages)
    are_steps &= not any(re.match("stage|stufe|[eé]tage|etapa", heading, re.IGNORECASE) for heading in headings)
    home: dict[str, str] = {}
    for stage, names in zip(stages, machines, strict=True):
        for name in names:
            if home.setdefault(name.casefold(), stage) != stage and (are_steps or not _NUMBERED.fullmatch(name)):
                raise InputError(
                    f"the machine {name!r:.40} serves both {home[name.casefold()]!r:.40} and {stage!r:.40}. The model "
                    "lacks shared machines and routes that differ by job. If these are two machines, name them apart"
                )
