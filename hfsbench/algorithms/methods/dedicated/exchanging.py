"""The third step: try each of the n(n - 1)/2 exchanges of two jobs once, and keep those that shorten the schedule."""

import numpy as np

from hfsbench._jit import jit, leaf
from hfsbench.algorithms.kernels.search import Search, done, spend, trace_best

# When each machine is free: the two single ones, then the two dedicated ones.
_Free = tuple[int, int, int, int]


@jit
def exchange_pairs(search: Search, times: np.ndarray, types: np.ndarray, order: np.ndarray) -> None:
    """Improve the run's best order in place. The caller owes the run its schedule."""
    state = search.state
    before = (0, 0, 0, 0)
    for one in range(len(order)):
        for other in range(one + 1, len(order)):
            if done(state):
                return
            order[one], order[other] = order[other], order[one]
            free = before
            for at in range(one, len(order)):
                free = _after(free, times, types, order[at])
            state.evaluations += 1
            if max(free[2], free[3]) < state.best:
                trace_best(search, max(free[2], free[3]))
            else:
                order[one], order[other] = order[other], order[one]
            spend(state, 3 * (len(order) - one))
        before = _after(before, times, types, order[one])


@leaf
def _after(free: _Free, times: np.ndarray, types: np.ndarray, job: int) -> _Free:
    first = free[0] + times[job, 0]
    second = max(free[1], first) + times[job, 1]
    if types[job]:
        return first, second, free[2], max(free[3], second) + times[job, 2]
    return first, second, max(free[2], second) + times[job, 2], free[3]
