"""The independent check of a schedule. It shares no code with any decoder."""

from functools import partial
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from hfsbench._errors import ScheduleError
from hfsbench.instances.instance import Instance, has_setups, in_units, setup_times
from hfsbench.instances.objectives import value_of
from hfsbench.instances.schedules.schedule import Schedule


class _Stage(NamedTuple):
    """One stage's operations. ``ready`` is each job's release, or the end of its operation before."""

    number: int
    jobs: np.ndarray
    machine: np.ndarray
    start: np.ndarray
    end: np.ndarray
    ready: np.ndarray


def check(instance: Instance, schedule: Schedule) -> int:
    """The objective in ticks if the schedule is feasible. Otherwise a `ScheduleError` names the rule that is broken."""
    _check_indices(instance, schedule)
    job, stage, machine, start, end = schedule.operations.T
    _check_coverage(instance, job, stage)
    row_of = np.empty(instance.times.size, np.int64)
    row_of[stage * instance.num_jobs + job] = np.arange(len(job))
    ready, has_begun = instance.release.copy(), np.zeros(instance.num_jobs, bool)
    successions, stages = [], []
    for at in range(instance.num_stages):
        jobs = np.flatnonzero(instance.times[:, at])
        rows = row_of[at * instance.num_jobs + jobs]
        here = _Stage(at, jobs, machine[rows], start[rows], end[rows], ready[jobs])
        _check_times(instance, here, has_begun)
        before, after = _check_machines(instance, here)
        if instance.permutation:
            successions.append(jobs[before] * instance.num_jobs + jobs[after])
        if instance.flow == "blocking" or has_setups(instance, at):
            stages.append((here, before, after))
        ready[jobs], has_begun[jobs] = here.end, True
    # Backward, since a blocked job leaves its machine when it starts on the next.
    moves_on = ready.copy()
    for here, before, after in reversed(stages):
        _check_handovers(
            instance, here, before, after, moves_on[here.jobs] if instance.flow == "blocking" else here.end
        )
        moves_on[here.jobs] = here.start
    if instance.permutation:
        _check_one_order(instance, np.concatenate(successions))
    return value_of(instance, ready)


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


def _check_times(instance: Instance, here: _Stage, has_begun: np.ndarray) -> None:
    stage, jobs, machine, start, end, ready = here
    units = partial(in_units, instance)
    needed = instance.machine_times(stage)[jobs, machine]
    if (at := _first(needed == 0)) is not None:
        raise ScheduleError(f"machine {machine[at]} of stage {stage} cannot take job {jobs[at]}")
    if (at := _first(start < ready)) is not None:
        rule = "its release" if ready[at] and not has_begun[jobs[at]] else "it is ready"
        raise ScheduleError(
            f"job {jobs[at]} starts stage {stage} at {units(start[at])}, before {rule} at {units(ready[at])}"
        )
    if instance.flow == "no-wait" and (at := _first((start > ready) & has_begun[jobs])) is not None:
        raise ScheduleError(
            f"this is a no-wait shop, but job {jobs[at]} waits for stage {stage} "
            f"from {units(ready[at])} to {units(start[at])}"
        )
    if (at := _first((end < start) | (end - start != needed))) is not None:
        raise ScheduleError(
            f"job {jobs[at]} runs from {units(start[at])} to {units(end[at])} at stage {stage}, "
            f"but takes {units(needed[at])} on machine {machine[at]}"
        )


def _check_machines(instance: Instance, here: _Stage) -> tuple[np.ndarray, np.ndarray]:
    """Refuse overlaps, and return the places in ``jobs`` of the pairs that follow each other on a machine."""
    stage, jobs, machine, start, end, _ = here
    by_machine = np.lexsort((start, machine.astype(np.int16)))
    same = machine[by_machine[:-1]] == machine[by_machine[1:]]
    before, after = by_machine[:-1][same], by_machine[1:][same]
    if (at := _first(end[before] > start[after])) is not None:
        raise ScheduleError(
            f"jobs {jobs[before[at]]} and {jobs[after[at]]} overlap on machine {machine[after[at]]} "
            f"of stage {stage}, at {in_units(instance, start[after[at]])}"
        )
    return before, after


def _check_handovers(
    instance: Instance, here: _Stage, before: np.ndarray, after: np.ndarray, leaves: np.ndarray
) -> None:
    """A job needs its machine vacated by the one before, and then set up."""
    stage, jobs, machine, start, _, ready = here
    units = partial(in_units, instance)
    previous, vacated = np.full(len(jobs), -1), np.zeros(len(jobs), np.int64)
    previous[after], vacated[after] = jobs[before], leaves[before]
    if (at := _first(start < vacated)) is not None:
        raise ScheduleError(
            f"job {jobs[at]} starts on machine {machine[at]} of stage {stage} at {units(start[at])}, "
            f"but job {previous[at]} is blocking it until {units(vacated[at])}"
        )
    setup = setup_times(instance, stage, machine, previous, jobs)
    begins = vacated if instance.anticipatory else np.maximum(vacated, ready)
    if (at := _first(start - begins < setup)) is not None:
        which = "initial setup" if previous[at] < 0 else f"setup after job {previous[at]}"
        waits = ", since it needs the job" if begins[at] > vacated[at] else ""
        raise ScheduleError(
            f"job {jobs[at]} starts on machine {machine[at]} of stage {stage} at {units(start[at])}, but its {which} "
            f"takes {units(setup[at])} and cannot begin before {units(begins[at])}{waits}"
        )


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
