"""From the order of the jobs on each machine to the schedule in which everything starts as early as it can."""

from collections.abc import Sequence

import numpy as np

from hfsbench.instances.instance import Instance, has_setups, setup_times
from hfsbench.instances.schedules.coupling import coupled
from hfsbench.instances.schedules.schedule import Schedule

ANY_MACHINE = -1


def schedule_from_sequences(instance: Instance, sequences: Sequence[Sequence[Sequence[int]]]) -> Schedule:
    """``sequences[stage][machine]`` lists jobs. It is for the checker to find missing and repeated ones.

    Under blocking and no-wait, a `ScheduleError` says that no schedule has these sequences.
    """
    ready = instance.release.copy()
    blocks = [np.empty((0, 5), np.int64)]
    for stage, machines in enumerate(sequences):
        for machine, listed in enumerate(machines):
            if len(jobs := np.array(listed, np.int64)):
                start = _starts(instance, stage, machine, jobs, ready)
                blocks.append(np.column_stack(np.broadcast_arrays(jobs, stage, machine, start, ready[jobs])))
    schedule = Schedule(np.concatenate(blocks))
    return coupled(instance, schedule) if instance.flow != "buffered" and _is_whole(instance, schedule) else schedule


def _is_whole(instance: Instance, schedule: Schedule) -> bool:
    job, stage = schedule.operations.T[:2]
    found = np.bincount(job * instance.num_stages + stage, minlength=instance.times.size)
    return bool((found == (instance.times > 0).ravel()).all())


def schedule_from_ranks(instance: Instance, machine: np.ndarray, rank: np.ndarray) -> Schedule:
    """Both arrays are by job and stage, and ``rank`` rises along a machine. A job on `ANY_MACHINE` takes the one
    that is free first. In a buffered shop the result is feasible whatever the ranks are, so they may be a solver's
    inexact starts. Under blocking and no-wait they must be the starts of a feasible schedule.
    """
    machine, start = machine.copy(), np.zeros(instance.times.shape, np.int64)
    ready = instance.release.copy()
    for stage in range(instance.num_stages):
        jobs = np.flatnonzero(instance.times[:, stage])
        jobs = jobs[np.argsort(rank[jobs, stage], kind="stable")]
        if (machine[jobs, stage] == ANY_MACHINE).any():
            _choose_machines(*_stays(instance, stage, ready, rank), jobs, machine[:, stage])
        jobs = jobs[np.argsort(machine[jobs, stage], kind="stable")]
        used, firsts = np.unique(machine[jobs, stage], return_index=True)
        for chosen, own in zip(used.tolist(), np.split(jobs, firsts)[1:], strict=True):
            start[own, stage] = _starts(instance, stage, chosen, own, ready)
    schedule = Schedule.from_starts(instance, machine, start)
    return schedule if instance.flow == "buffered" else coupled(instance, schedule)


def machine_ends(ready: np.ndarray, work: np.ndarray) -> np.ndarray:
    """When each job ends on one machine."""
    busy = work.cumsum()
    return busy + np.maximum.accumulate(ready + work - busy)


def _starts(instance: Instance, stage: int, machine: int, jobs: np.ndarray, ready: np.ndarray) -> np.ndarray:
    """The starts of one machine's jobs. ``ready`` is advanced to their ends."""
    work = instance.machine_times(stage)[jobs, machine]
    setup = setup_times(instance, stage, machine, np.append(-1, jobs[:-1]), jobs) if has_setups(instance, stage) else 0
    # A setup is work that comes first, and that may be done before the job is there if it is anticipatory.
    arrivals = np.maximum(ready[jobs] - setup * instance.anticipatory, 0)
    ready[jobs] = ends = machine_ends(arrivals, setup + work)
    return ends - work


def _stays(instance: Instance, stage: int, ready: np.ndarray, start: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """How long each job would hold each machine, and from when at the earliest."""
    times = instance.machine_times(stage)
    if instance.flow == "buffered":
        return times, ready
    if instance.flow == "blocking":
        for later in range(instance.num_stages - 1, stage, -1):
            times = np.where(instance.times[:, [later]] > 0, start[:, [later]] - start[:, [stage]], times)
    return times, start[:, stage]


def _choose_machines(times: np.ndarray, ready: np.ndarray, jobs: np.ndarray, machine: np.ndarray) -> None:
    free = [0] * times.shape[1]
    for job in jobs.tolist():
        if machine[job] == ANY_MACHINE:
            machine[job] = free.index(min(free))
        free[machine[job]] = int(max(ready[job], free[machine[job]]) + times[job, machine[job]])
