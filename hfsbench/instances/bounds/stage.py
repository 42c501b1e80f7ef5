"""The stage bound of Santos et al. and the longest job, both on each operation's fastest time."""

import numpy as np

from hfsbench.instances.instance import Instance


def longest_job(instance: Instance) -> int:
    return int(instance.times.sum(axis=1).max())


def stage_bound(instance: Instance) -> int:
    """Each machine in use waits for its first job, works, and then its last job has yet to finish.

    The sum of that over the machines in use is at least their smallest heads, the stage's work and their
    smallest tails. On identical machines it does no harm to use all of them, or one for each job. On others
    the best schedule may leave some unused, so the least over their number is taken.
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
            totals = (
                _smallest(head[visits], used).cumsum() + work.sum() + _smallest(tail[visits], used).cumsum()
            )
            by_number = -(-totals // np.arange(1, used + 1))
            best = max(best, int(by_number[-1] if instance._is_identical(stage) else by_number.min()))
        head = head + work
    return best


def _smallest(values: np.ndarray, count: int) -> np.ndarray:
    return np.sort(np.partition(values, count - 1)[:count])
