"""The stage bound on subsets of the jobs."""

import numpy as np

from hfsbench._jit import jit
from hfsbench.instances.bounds.stage import Workload


def subset_bound(load: Workload, steps: int) -> int:
    """Leaving jobs out never lengthens a schedule, so the stage bound of any subset is a bound.

    A short job that could come early or late hides the wait for the others. So this tries the jobs with a head
    of at least one value and a tail of at least another: every tail, and as many of the smallest heads as about
    ``steps`` allow. On one machine, all of them give the preemptive optimum.
    """
    by_head, by_tail = load.head.argsort(kind="stable"), load.tail.argsort(kind="stable")
    cuts = min(len(by_head), max(1, steps // (len(by_head) * load.machines)))
    return _best_subset(load.head, load.work, load.tail, by_head[:cuts], by_tail, np.zeros(2 * load.machines, np.int64))


@jit
def _best_subset(
    head: np.ndarray, work: np.ndarray, tail: np.ndarray, cuts: np.ndarray, by_tail: np.ndarray, room: np.ndarray
) -> int:
    best, previous, machines = 0, -1, len(room) // 2
    heads, tails = room[:machines], room[machines:]
    for cut in cuts:
        if head[cut] == previous:
            continue
        previous, total, size = head[cut], 0, 0
        # By falling tail, so that the smallest tails of the growing subset are always the latest.
        for at in range(len(by_tail) - 1, -1, -1):
            job = by_tail[at]
            if head[job] < previous:
                continue
            used, ring = min(size + 1, machines), size % machines
            place = used - 1
            if size >= machines:
                total -= tails[ring] + heads[place]
            entering = head[job] if size < machines else min(head[job], heads[place])
            while place > 0 and heads[place - 1] > entering:
                heads[place] = heads[place - 1]
                place -= 1
            heads[place], tails[ring] = entering, tail[job]
            total += entering + work[job] + tail[job]
            size += 1
            if total > best * used:
                best = (total + used - 1) // used
    return best
