"""From ``times[job][stage]``, as users write it, to one table per stage."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hfsbench._errors import InputError
from hfsbench.instances.limits import MAX_TIME, check_stored_times

_LISTS = (list, tuple, np.ndarray)


def stage_tables(machines: Sequence[int], times: Any) -> list[np.ndarray]:
    """Per stage, a row per job and either one column or one per machine. 0 marks "not here"."""
    if isinstance(times, np.ndarray) and times.dtype.kind in "iu" and times.shape[1:] == (len(machines),):
        return [times[:, stage : stage + 1] for stage in range(len(machines))]
    for job, row in enumerate(times):
        if not isinstance(row, _LISTS) or len(row) != len(machines):
            raise InputError(f"times[{job}] must be a list of {len(machines)} entries, one per stage")
    tables, stored = [], 0
    for stage, column in enumerate(zip(*times, strict=True)):
        types = set(map(type, column))
        width = machines[stage] if any(issubclass(kind, _LISTS) for kind in types) else 1
        stored += width * len(column)
        check_stored_times(stored)
        if types == {int} and min(column) >= 0 and max(column) <= MAX_TIME:
            tables.append(np.array(column, np.int64)[:, None])
            continue
        table = np.empty((len(column), width), np.int64)
        for job, entry in enumerate(column):
            table[job] = _entry(entry, machines[stage], f"times[{job}][{stage}]")
        tables.append(table)
    return tables


def _entry(entry: Any, machines: int, place: str) -> int | list[int]:
    if not isinstance(entry, _LISTS):
        return _time(entry, place)
    if len(entry) != machines:
        raise InputError(f"{place} lists {len(entry)} times, but the stage has {machines} machines")
    given = [_time(time, f"{place}[{k}]") for k, time in enumerate(entry) if time is not None]
    if not given:
        raise InputError(f"{place}: no machine can take the job. Write 0 if it skips the stage")
    if any(given) and not all(given):
        raise InputError(f"{place} mixes 0 with times. Write null where a machine cannot take the job")
    return [0 if time is None else int(time) for time in entry]


def _time(value: Any, place: str) -> int:
    is_number = isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool)
    if not is_number or not 0 <= value <= MAX_TIME or value != int(value):
        raise InputError(f"{place} is {value!r:.40}, but a time is a whole number from 0 to {MAX_TIME:,}")
    return int(value)
