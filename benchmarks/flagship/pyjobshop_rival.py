"""PyJobShop as an hfsbench algorithm, on one thread. Install it first: hfsbench does not depend on it."""

from itertools import pairwise

import numpy as np
from pyjobshop import Model

from hfsbench.instances.instance import is_identical


def pyjobshop(instance, run):
    """Identical machines are one cumulative resource. Building the model is not taken from its time."""
    seconds, model = run.seconds_left, Model()
    pooled = [is_identical(instance, stage) and count > 1 for stage, count in enumerate(instance.machines)]
    resources = [
        [model.add_renewable(count)] if pool else [model.add_machine() for _ in range(count)]
        for pool, count in zip(pooled, instance.machines, strict=True)
    ]
    operations, modes = [], []
    for job in range(instance.num_jobs):
        tasks = []
        for stage in np.flatnonzero(instance.times[job]):
            tasks.append(model.add_task())
            operations.append((job, stage))
            for machine, resource in enumerate(resources[stage]):
                if time := int(instance.machine_times(stage)[job, machine]):
                    model.add_mode(tasks[-1], resource, time, 1 if pooled[stage] else None)
                    modes.append(machine)
        for before, after in pairwise(tasks):
            model.add_end_before_start(before, after)
    if instance.permutation:
        for (one,), (other,) in pairwise(resources):
            model.add_same_sequence(one, other)
    found = model.solve(time_limit=seconds, display=False, num_workers=1).best.tasks
    if not found:
        raise TimeoutError("PyJobShop found no schedule in its time")
    machine, start = np.zeros((2, *instance.times.shape), np.int64)
    free = [[0] * count for count in instance.machines]
    for (job, stage), task in sorted(zip(operations, found, strict=True), key=lambda pair: pair[1].start):
        chosen = int(np.argmin(free[stage])) if pooled[stage] else modes[task.mode]
        machine[job, stage], start[job, stage], free[stage][chosen] = chosen, task.start, task.end
    run.submit(machine=machine, start=start)
