"""What the methods that call a general solver share: their schedules, and their account of evaluations."""

import numpy as np

from hfsbench.algorithms.core.decoding import decode
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.kernels.insertion import by_falling_total
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.checker import check
from hfsbench.instances.schedules.schedule import Schedule

ANY_MACHINE = -1


def first_schedule(instance: Instance) -> Schedule:
    """Longest jobs first. Its makespan is a model's horizon, and it is the answer if the solver has none."""
    return decode(instance, by_falling_total(instance))


def earliest_schedule(instance: Instance, machine: np.ndarray, rank: np.ndarray) -> Schedule:
    """Keep a solver's machines and its order at each stage, and work out the starts in whole numbers.

    Both arrays are by job and stage. A job on `ANY_MACHINE` takes the one that is free first. Whatever the solver's
    tolerances did to its own times, the result is feasible.
    """
    machine, start = machine.copy(), np.zeros(instance.times.shape, np.int64)
    ready = [0] * instance.num_jobs
    for stage, machines in enumerate(instance.machines):
        times, free = instance.machine_times(stage), [0] * machines
        jobs = np.flatnonzero(instance.times[:, stage])
        for job in jobs[np.argsort(rank[jobs, stage], kind="stable")].tolist():
            if machine[job, stage] == ANY_MACHINE:
                machine[job, stage] = free.index(min(free))
            chosen = machine[job, stage]
            start[job, stage] = begins = max(ready[job], free[chosen])
            ready[job] = free[chosen] = begins + int(times[job, chosen])
    return Schedule.from_starts(instance, machine, start)


def count_work(run: Run, evaluations: int) -> None:
    """Bring the run's count up to ``evaluations``, within its budget."""
    if run.evaluations_left is not None:
        evaluations = min(evaluations, run.evaluations + run.evaluations_left)
    run._state["evaluations"] = max(run.evaluations, evaluations)


def keep(run: Run, schedule: Schedule) -> int:
    """As `Run.submit`, for a schedule whose work is counted already and may have used the last evaluation."""
    makespan = check(run._instance, schedule)
    run._keep(schedule, makespan)
    return makespan
