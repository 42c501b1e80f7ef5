"""The stage bound of Santos et al. and the longest job, both on each operation's fastest time."""

import numpy as np

from hfsbench.instances.instance import Instance


def longest_job(instance: Instance) -> int:
    return int(instance.times.sum(axis=1).max())


def stage_bound(instance: Instance) -> int:
    """Each machine in use waits for its first job, works, and then its last job has yet to finish.

    Summed over the machines, that is at least their smallest heads, the stage's work and their smallest
    tails. Identical machines may all be taken to be in use, or one for each job, since moving a job to an
    unused one does no harm. Any other shop is relaxed to such a one by taking the fastest times.
    """
    times = instance.times
    head, tail = np.zeros(instance.num_jobs, np.int64), times.sum(axis=1)
    best = 0
    for stage, machines in enumerate(instance.machines):
        work = times[:, stage]
        tail = tail - work
        visits = work > 0
        used = min(machines, int(visits.sum()))
        if used:
            total = _least_sum(head[visits], used) + int(work.sum()) + _least_sum(tail[visits], used)
            best = max(best, -(-total // used))
        head = head + work
    return best


def _least_sum(values: np.ndarray, count: int) -> int:
    return int(np.partition(values, count - 1)[:count].sum())
