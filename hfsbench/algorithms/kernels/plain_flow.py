"""The plain decoder of blocking and no-wait shops.

Each job in turn passes the whole shop, after all that its machines already have. Going forward, each operation gets
the earliest end that any machine gives it, and the time that it takes on the first such machine. Under no-wait, the
earlier operations are then delayed until none waits. Each operation takes, of the machines that are set up by its
start and need that time for it, the one that was vacated last, so that those which are free sooner stay so.
"""

import numpy as np
from numba.typed import List

from hfsbench._jit import jit, leaf
from hfsbench.algorithms.kernels.plain_stage import Stage, setup_on, stage_of, time_on
from hfsbench.instances.instance import Instance


def decode_job_by_job(
    shop: Instance, order: np.ndarray, ready: np.ndarray, machine: np.ndarray, start: np.ndarray
) -> None:
    """``ready`` goes from releases to completions. The last two are filled in by stage and job."""
    stages = _first(stage_of(shop, 0))
    for stage in range(1, shop.num_stages):
        _append(stages, stage_of(shop, stage))
    _decode(stages, shop.flow == "blocking", order, ready, machine, start)


# The list's own methods would be compiled anew in every process.
@jit
def _first(stage: Stage) -> List:
    stages = List()
    stages.append(stage)
    return stages


@jit
def _append(stages: List, stage: Stage) -> None:
    stages.append(stage)


@jit
def _decode(
    stages: List, waits: bool, order: np.ndarray, ready: np.ndarray, machine: np.ndarray, start: np.ndarray
) -> None:
    times = np.zeros(len(stages), np.int64)
    for job in order:
        for at in range(len(stages)):
            start[at, job], times[at] = _earliest(stages[at], job, ready[job])
            ready[job] = start[at, job] + times[at]
        leaves = ready[job]
        for at in range(len(stages) - 1, -1, -1):
            if times[at]:
                if not waits:
                    start[at, job] = leaves - times[at]
                machine[at, job] = _take(stages[at], job, start[at, job], times[at], leaves)
                leaves = start[at, job]


@leaf
def _earliest(stage: Stage, job: int, ready: int) -> tuple[int, int]:
    """The operation's start and its time, which is 0 for a skip."""
    best_start, best_time = ready, 0
    for machine in range(len(stage.free)):
        start, time = max(ready, stage.free[machine] + setup_on(stage, job, machine)), time_on(stage, job, machine)
        if time > 0 and (best_time == 0 or start + time < best_start + best_time):
            best_start, best_time = start, time
    return best_start, best_time


@leaf
def _take(stage: Stage, job: int, start: int, time: int, leaves: int) -> int:
    free, chosen = stage.free, -1
    for machine in range(len(free)):
        fits = time_on(stage, job, machine) == time and free[machine] + setup_on(stage, job, machine) <= start
        if fits and (chosen < 0 or free[machine] > free[chosen]):
            chosen = machine
    free[chosen], stage.last[chosen] = leaves, job
    return chosen
