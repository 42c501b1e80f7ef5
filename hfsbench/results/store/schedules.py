"""A schedule as one cell of a row: zlib over little-endian int64 ``[machine or start][job][stage]``, in ticks."""

import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from hfsbench._errors import ScheduleError
from hfsbench.instances.instance import Instance, in_units
from hfsbench.instances.schedules.checker import check
from hfsbench.instances.schedules.schedule import Schedule


def packed(schedule: Schedule, instance: Instance) -> bytes:
    job, stage, machine, start, _ = schedule.operations.T
    tables = np.zeros((2, instance.num_jobs, instance.num_stages), "<i8")
    tables[0, job, stage], tables[1, job, stage] = machine, start
    return zlib.compress(tables.tobytes(), 1)


def schedule_of(row: Mapping[str, Any], instance: Instance) -> Schedule:
    """The schedule of a stored row, checked again. It needs the row's ``schedule`` and ``value``."""
    try:
        tables = np.frombuffer(zlib.decompress(row["schedule"]), "<i8")
        machine, start = tables.reshape(2, instance.num_jobs, instance.num_stages)
    except (TypeError, ValueError, zlib.error):
        raise ScheduleError(f"the row holds no schedule of {instance.name}") from None
    schedule = Schedule.from_starts(instance, machine, start)
    value = in_units(instance, check(instance, schedule))
    if float(value) != row["value"]:
        raise ScheduleError(f"the row claims a {instance.objective} of {row['value']}, but its schedule has {value}")
    return schedule
