"""The first step: order the jobs of one type, as a flow shop with three machines."""

from typing import Any

import numpy as np

from hfsbench._jit import jit, leaf
from hfsbench.algorithms.kernels.search import NO_VALUE, out_of_time, spend
from hfsbench.algorithms.methods.flow_line import johnson_order, line_makespan


def cds(times: np.ndarray, _state: Any) -> np.ndarray:
    """Campbell, Dudek and Smith: the better of Johnson's orders for two made-up pairs of machines."""
    first, second, third = times.T
    pairs = (first, third), (first + second, second + third)
    orders = (johnson_order(front, back, np.minimum(front, back)) for front, back in pairs)
    return min(orders, key=lambda order: line_makespan(times[order]))


def neh(times: np.ndarray, state: Any) -> np.ndarray:
    return _insert_all(times, (-times.sum(axis=1)).argsort(kind="stable"), state)


def mneh(times: np.ndarray, state: Any) -> np.ndarray:
    """NEH that takes the jobs by falling p1 + p2 - dp (equation 15)."""
    return _insert_all(times, (times @ np.array([-1, -1, 1])).argsort(kind="stable"), state)


def _insert_all(times: np.ndarray, order: np.ndarray, state: Any) -> np.ndarray:
    _insert(times, order, np.zeros((len(order) + 1, 3), np.int64), state)
    return order


@jit
def _insert(times: np.ndarray, order: np.ndarray, tails: np.ndarray, state: Any) -> None:
    """Move each job in turn to its first best place among those before it, for as long as there is time."""
    for placed in range(1, len(order)):
        if out_of_time(state):
            return
        job = order[placed]
        _fill_tails(times, order, placed, tails)
        place = _best_place(times, order, placed, tails)
        for at in range(placed, place, -1):
            order[at] = order[at - 1]
        order[place] = job
        spend(state, 8 * placed)


@leaf
def _fill_tails(times: np.ndarray, order: np.ndarray, placed: int, tails: np.ndarray) -> None:
    first = second = third = 0
    for at in range(placed - 1, -1, -1):
        third += times[order[at], 2]
        second = max(second, third) + times[order[at], 1]
        first = max(first, second) + times[order[at], 0]
        tails[at, 0], tails[at, 1], tails[at, 2] = first, second, third


@leaf
def _best_place(times: np.ndarray, order: np.ndarray, placed: int, tails: np.ndarray) -> int:
    """Taillard's acceleration: heads and tails price each place at once."""
    job, best, place = order[placed], NO_VALUE, 0
    first = second = third = 0
    for at in range(placed + 1):
        one = first + times[job, 0]
        two = max(second, one) + times[job, 1]
        three = max(third, two) + times[job, 2]
        makespan = max(one + tails[at, 0], two + tails[at, 1], three + tails[at, 2])
        if makespan < best:
            best, place = makespan, at
        first += times[order[at], 0]
        second = max(second, first) + times[order[at], 1]
        third = max(third, second) + times[order[at], 2]
    return place
