"""A schedule in brief: the order of the jobs on each machine. Everything starts as early as those orders allow."""

from typing import Any

import numpy as np

from hfsbench._errors import InputError, ScheduleError
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.earliest_starts import schedule_from_sequences
from hfsbench.instances.schedules.schedule import Schedule


def sequences_of(instance: Instance, schedule: Schedule) -> list[list[list[int]]]:
    """``[stage][machine]``: its jobs in order."""
    sequences: list[list[list[int]]] = [[[] for _ in range(count)] for count in instance.machines]
    for job, stage, machine in schedule.operations[np.argsort(schedule.operations[:, 3]), :3].tolist():
        sequences[stage][machine].append(job)
    return sequences


def claimed_schedule(instance: Instance, sequences: Any) -> Schedule:
    """The schedule that a file's sequences stand for, not yet checked."""
    _check_shape(instance, sequences)
    return schedule_from_sequences(instance, sequences)


def _check_shape(instance: Instance, sequences: Any) -> None:
    if not isinstance(sequences, list) or not all(isinstance(machines, list) for machines in sequences):
        raise InputError("sequences must hold a list for each stage, and in it a list of jobs for each machine")
    if len(sequences) != instance.num_stages:
        raise ScheduleError(f"the sequences cover {len(sequences)} stages, but the shop has {instance.num_stages}")
    for stage, (machines, count) in enumerate(zip(sequences, instance.machines, strict=True)):
        for machine, jobs in enumerate(machines):
            if not isinstance(jobs, list) or set(map(type, jobs)) - {int}:
                raise InputError(f"sequences[{stage}][{machine}] must be a list of whole numbers")
            if jobs and (min(jobs) < 0 or max(jobs) >= instance.num_jobs):
                job = min(jobs) if min(jobs) < 0 else max(jobs)
                raise ScheduleError(f"there is no job {job}: they are 0 to {instance.num_jobs - 1}")
        if len(machines) != count:
            raise ScheduleError(f"stage {stage} has {count} machines, but sequences for {len(machines)}")
        if (listed := sum(map(len, machines))) > 2 * instance.num_jobs:
            raise ScheduleError(f"stage {stage} lists {listed:,} operations for {instance.num_jobs:,} jobs")
