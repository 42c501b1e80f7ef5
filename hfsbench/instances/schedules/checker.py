"""The independent check of a schedule. It shares no code with any decoder."""

from functools import partial
from graphlib import CycleError, TopologicalSorter

import numpy as np

from hfsbench._errors import ScheduleError
from hfsbench.instances.instance import Instance, in_units
from hfsbench.instances.schedules.schedule import Schedule


def check(instance: Instance, schedule: Schedule) -> int:
    """The makespan in ticks if the schedule is feasible. Otherwise a `ScheduleError` names a fault."""
    _check_indices(instance, schedule)
    job, stage, machine, start, end = schedule.operations.T
    _check_coverage(instance, job, stage)
    row_of = np.empty(instance.times.size, np.int64)
    row_of[stage * instance.num_jobs + job] = np.arange(len(job))
    ready = np.zeros(instance.num_jobs, np.int64)
    successions = []
    for at in range(instance.num_stages):
        jobs = np.flatnonzero(instance.times[:, at])
        rows = row_of[at * instance.num_jobs + jobs]
        operations = jobs, machine[rows], start[rows], end[rows]
        _check_times(instance, at, ready, *operations)
        before, after = _check_machines(instance, at, *operations)
        if instance.permutation:
            successions.append(jobs[before] * instance.num_jobs + jobs[after])
        ready[jobs] = operations[-1]
    if instance.permutation:
        _check_one_order(instance, np.concatenate(successions))
    return int(ready.max())


def _first(faults: np.ndarray) -> int | None:
    return int(faults.argmax()) if faults.any() else None


def _check_indices(instance: Instance, schedule: Schedule) -> None:
    job, stage, machine = schedule.operations.T[:3]
    if (at := _first((job < 0) | (job >= instance.num_jobs))) is not None:
        raise ScheduleError(f"there is no job {job[at]}: they are 0 to {instance.num_jobs - 1}")
    if (at := _first((stage < 0) | (stage >= instance.num_stages))) is not None:
        raise ScheduleError(f"there is no stage {stage[at]}: they are 0 to {instance.num_stages - 1}")
    if (at := _first((machine < 0) | (machine >= np.array(instance.machines)[stage]))) is not None:
        raise ScheduleError(f"job {job[at]} is on machine {machine[at]}, which stage {stage[at]} lacks")


def _check_coverage(instance: Instance, job: np.ndarray, stage: np.ndarray) -> None:
    wanted = (instance.times > 0).ravel()
    found = np.bincount(job * instance.num_stages + stage, minlength=wanted.size)
    if (at := _first(found != wanted)) is None:
        return
    which, where = divmod(at, instance.num_stages)
    if not wanted[at]:
        raise ScheduleError(f"job {which} skips stage {where}, but has an operation there")
    if not found[at]:
        raise ScheduleError(f"job {which} is missing its operation at stage {where}")
    raise ScheduleError(f"job {which} has {found[at]} operations at stage {where}")


def _check_times(
    instance: Instance,
    stage: int,
    ready: np.ndarray,
    jobs: np.ndarray,
    machine: np.ndarray,
    start: np.ndarray,
    end: np.ndarray,
) -> None:
    units = partial(in_units, instance)
    needed = instance.machine_times(stage)[jobs, machine]
    if (at := _first(needed == 0)) is not None:
        raise ScheduleError(f"machine {machine[at]} of stage {stage} cannot take job {jobs[at]}")
    if (at := _first(start < ready[jobs])) is not None:
        raise ScheduleError(
            f"job {jobs[at]} starts stage {stage} at {units(start[at])}, before it is ready at {units(ready[jobs[at]])}"
        )
    if (at := _first((end < start) | (end - start != needed))) is not None:
        raise ScheduleError(
            f"job {jobs[at]} runs from {units(start[at])} to {units(end[at])} at stage {stage}, "
            f"but takes {units(needed[at])} on machine {machine[at]}"
        )


def _check_machines(
    instance: Instance, stage: int, jobs: np.ndarray, machine: np.ndarray, start: np.ndarray, end: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Refuse overlaps, and return the places in ``jobs`` of the pairs that follow each other on a machine."""
    by_machine = np.lexsort((start, machine.astype(np.int16)))
    same = machine[by_machine[:-1]] == machine[by_machine[1:]]
    before, after = by_machine[:-1][same], by_machine[1:][same]
    if (at := _first(end[before] > start[after])) is not None:
        raise ScheduleError(
            f"jobs {jobs[before[at]]} and {jobs[after[at]]} overlap on machine {machine[after[at]]} "
            f"of stage {stage}, at {in_units(instance, start[after[at]])}"
        )
    return before, after


def _check_one_order(instance: Instance, successions: np.ndarray) -> None:
    graph: TopologicalSorter[int] = TopologicalSorter()
    for pair in np.unique(successions).tolist():
        before, after = divmod(pair, instance.num_jobs)
        graph.add(after, before)
    try:
        graph.prepare()
    except CycleError as cycle:
        jobs = ", ".join(map(str, sorted(set(cycle.args[1]))[:8]))
        raise ScheduleError(f"this is a permutation shop, but jobs {jobs} change their order") from None
