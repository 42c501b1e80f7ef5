"""From dates, weights, families and setups, as users write them, to checked arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hfsbench._errors import InputError
from hfsbench.instances.limits import MAX_MOMENT, MAX_TIME, check_setup_times

# The due date of a job that is never late.
NEVER = 2**62
_LISTS = (list, tuple, np.ndarray)


def by_job(values: Any, jobs: int, key: str, most: int) -> np.ndarray:
    if not _is_list(values) or len(values) != jobs:
        raise InputError(f"{key} must be a list of {jobs:,} numbers, one per job, but {_size(values)}")
    return _numbers(values, key, most)


def due_dates(values: Any, jobs: int) -> np.ndarray:
    if not _is_list(values):
        return by_job(values, jobs, "due", MAX_MOMENT)
    listed = values.tolist() if isinstance(values, np.ndarray) else values
    never = [date is None or (isinstance(date, int | np.integer) and date == NEVER) for date in listed]
    dates = by_job([0 if lacks else date for date, lacks in zip(listed, never, strict=True)], jobs, "due", MAX_MOMENT)
    return np.where(never, NEVER, dates)


def setup_tables(
    setups: Any, initial: Any, machines: Sequence[int], jobs: int, families: np.ndarray | None
) -> tuple[list[np.ndarray | None], list[np.ndarray | None]]:
    """For each stage, its setups (one matrix, or one for each machine) and its initial setups. None stands for 0."""
    setups, initial = _by_stage(setups, machines, "setups"), _by_stage(initial, machines, "initial_setups")
    given = [_matrices(entry, machines[stage], f"setups[{stage}]") for stage, entry in enumerate(setups)]
    check_setup_times(sum(len(matrix) ** 2 for matrices in given for matrix in matrices.values()))
    rows = {f"initial_setups[{stage}]": row for stage, row in enumerate(initial) if row is not None}
    size = _common_size({place: rows for matrices in given for place, rows in matrices.items()} | rows, jobs, families)
    tables: list[np.ndarray | None] = []
    for matrices in given:
        table = np.array([_matrix(matrix, size, place) for place, matrix in matrices.items()], np.int64)
        tables.append(None if not table.any() else table[0] if (table == table[:1]).all() else table)
    firsts = [
        None if row is None else _numbers(row, f"initial_setups[{at}]", MAX_TIME) for at, row in enumerate(initial)
    ]
    return tables, [row if row is not None and row.any() else None for row in firsts]


def _by_stage(entries: Any, machines: Sequence[int], key: str) -> Sequence[Any]:
    if entries is None:
        return [None] * len(machines)
    if not _is_list(entries) or len(entries) != len(machines):
        raise InputError(f"{key} must be a list of {len(machines)} entries, one per stage, but {_size(entries)}")
    return entries


def _matrices(entry: Any, machines: int, place: str) -> dict[str, Any]:
    """A stage's matrices, keyed by their place in the input, which error messages name."""
    if entry is None:
        return {}
    if not _is_list(entry) or not len(entry) or not all(map(_is_list, entry)):
        raise InputError(f"{place} must be null, a matrix [before][after], or a list with a matrix for each machine")
    if not (len(entry[0]) and _is_list(entry[0][0])):
        return {place: entry}
    if len(entry) != machines:
        raise InputError(f"{place} lists {len(entry):,} matrices, but the stage has {machines} machines")
    return {f"{place}[{machine}]": matrix for machine, matrix in enumerate(entry)}


def _common_size(lists: dict[str, Any], jobs: int, families: np.ndarray | None) -> int:
    """Every matrix and row covers the same jobs, or the same families, of which some may have no job."""
    size, reason = jobs, f"the shop has {jobs:,} jobs"
    for at, (place, entries) in enumerate(lists.items()):
        if not _is_list(entries):
            raise InputError(f"{place} must be null, or a list with a time for each job or family")
        noun = "times" if place.startswith("initial") else "rows"
        if families is not None and len(entries) <= families.max():
            job = int(np.argmax(families >= len(entries)))
            raise InputError(
                f"families[{job}] is {families[job]}, but {place} has {noun} only for the first {len(entries):,} "
                "families, which are numbered from 0"
            )
        if families is not None and at == 0:
            size, reason = len(entries), f"{place} has {len(entries):,}"
        if len(entries) != size:
            raise InputError(f"{place} has {len(entries):,} {noun}, but {reason}")
    return size


def _matrix(rows: Any, size: int, place: str) -> np.ndarray:
    for at, row in enumerate(rows):
        if not _is_list(row) or len(row) != size:
            raise InputError(f"{place}[{at}] must be a list of {size:,} times, one for each row, but {_size(row)}")
    return np.array([_numbers(row, f"{place}[{at}]", MAX_TIME) for at, row in enumerate(rows)])


def _numbers(values: Any, place: str, most: int) -> np.ndarray:
    if isinstance(values, np.ndarray):
        is_fine = values.ndim == 1 and values.dtype.kind in "iu" and values.min() >= 0 and values.max() <= most
    else:
        is_fine = set(map(type, values)) == {int} and min(values) >= 0 and max(values) <= most
    for at, value in enumerate(() if is_fine else values.tolist() if isinstance(values, np.ndarray) else values):
        is_number = isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool)
        if not is_number or not 0 <= value <= most or value != int(value):
            raise InputError(f"{place}[{at}] is {value!r:.40}, but must be a whole number from 0 to {most:,}")
    return np.array(values, np.int64)


def _is_list(value: Any) -> bool:
    return isinstance(value, _LISTS) and getattr(value, "ndim", 1) > 0


def _size(value: Any) -> str:
    return f"it has {len(value):,}" if _is_list(value) else f"it is {value!r:.40}"
