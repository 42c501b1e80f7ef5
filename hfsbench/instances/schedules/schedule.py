"""A schedule: a table of operations. It is a claim until the checker has passed it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

import numpy as np

from hfsbench._errors import ScheduleError
from hfsbench.instances.instance import Instance, in_units

FIELDS = ("job", "stage", "machine", "start", "end")
_LARGEST = 2**62


@dataclass(frozen=True, eq=False)
class Schedule:
    """``operations`` is an int64 array with a row of ``FIELDS`` per operation, and times in ticks."""

    operations: np.ndarray

    @classmethod
    def from_starts(cls, instance: Instance, machine: np.ndarray, start: np.ndarray) -> Self:
        """From two ``(num_jobs, num_stages)`` integer arrays, whose entries at skipped stages are ignored."""
        end = start.astype(np.int64)
        for stage, count in enumerate(instance.machines):
            # A machine that does not exist is left for the checker to name.
            chosen = np.clip(machine[:, stage], 0, count - 1)
            end[:, stage] += instance.machine_times(stage)[np.arange(instance.num_jobs), chosen]
        visits = np.nonzero(instance.times)
        return cls(np.column_stack([*visits, machine[visits], start[visits], end[visits]]).astype(np.int64))

    @classmethod
    def from_records(cls, records: Iterable[Mapping[str, Any]], scale: int = 1) -> Self:
        """From ``{"job", "stage", "machine", "start", "end"}`` records, with ``scale`` ticks to their unit."""
        rows = []
        for at, record in enumerate(records):
            if not isinstance(record, Mapping) or any(field not in record for field in FIELDS):
                raise ScheduleError(f"operation {at} must have {', '.join(FIELDS)}")
            rows.append([_whole(record, field, scale if field in FIELDS[3:] else 1, at) for field in FIELDS])
        return cls(np.array(rows, np.int64).reshape(-1, len(FIELDS)))

    @property
    def makespan(self) -> int:
        return int(self.operations[:, 4].max(initial=0))

    def mirrored(self, num_stages: int) -> "Schedule":
        """The same schedule run backward, for the reversed shop."""
        job, stage, machine, start, end = self.operations.T
        last = self.makespan
        rows = np.column_stack([job, num_stages - 1 - stage, machine, last - end, last - start])
        return Schedule(rows[np.lexsort((rows[:, 1], rows[:, 0]))])

    def to_records(self, instance: Instance) -> list[dict[str, Any]]:
        """One record per operation, in the user's unit, with the names that the instance has."""
        records = []
        for job, stage, machine, start, end in self.operations.tolist():
            times = in_units(instance, start), in_units(instance, end)
            record = dict(zip(FIELDS, (job, stage, machine, *times), strict=True))
            if instance.job_names:
                record["job_name"] = instance.job_names[job]
            if instance.stage_names:
                record["stage_name"] = instance.stage_names[stage]
            if instance.machine_names:
                record["machine_name"] = instance.machine_names[stage][machine]
            records.append(record)
        return records


def _whole(record: Mapping[str, Any], field: str, scale: int, at: int) -> int:
    value = record[field]
    if type(value) is int and abs(value * scale) < _LARGEST:
        return value * scale
    is_number = isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool)
    if is_number and abs(value) < _LARGEST // scale:
        ticks = round(Fraction(float(value) if isinstance(value, np.floating) else value) * scale)
        if ticks / scale == value:
            return int(ticks)
    wanted = "a whole number" if scale == 1 else f"a multiple of {1 / scale:g}"
    raise ScheduleError(f"operation {at}: {field} is {value!r:.40}, but must be {wanted}")
