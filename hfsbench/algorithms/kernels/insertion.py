"""Best insertion, the step of NEH and of iterated greedy. A partial order counts as one evaluation."""

import numpy as np

from hfsbench._jit import helper, jit, leaf
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.kernels.moves import decode_moves, evaluate_order, new_moves, set_move, shift
from hfsbench.algorithms.kernels.search import NO_MAKESPAN, Search, charge, count, out_of_time
from hfsbench.instances.instance import Instance


def by_falling_total(instance: Instance) -> np.ndarray:
    """The order in which NEH takes the jobs."""
    return np.argsort(-instance.times.sum(axis=1), kind="stable").astype(np.int32)


@helper
def insert_best(search: Search, order: np.ndarray, origin: int, length: int, moves: np.ndarray) -> int:
    """Move the job at ``origin`` to the first place where the first ``length`` jobs end soonest."""
    best, place = NO_MAKESPAN, origin
    for first in range(0, length, LANES):
        for lane in range(LANES):
            set_move(moves, lane, origin, min(first + lane, length - 1), False)
        decode_moves(search, order, length, moves)
        for lane in range(min(LANES, length - first)):
            makespan = count(search, lane) if length == len(order) else _count_partial(search, lane)
            if makespan < best:
                best, place = makespan, first + lane
        if out_of_time(search.state):
            break
    shift(order, origin, place)
    return best


@leaf
def _count_partial(search: Search, lane: int) -> int:
    charge(search.state, 1)
    return search.decoder.makespans[lane]


@jit
def neh(search: Search, order: np.ndarray) -> int:
    """Insert the jobs of ``order`` one by one, in place. If the budget runs out, the rest stay at the end."""
    state, moves = search.state, new_moves()
    for length in range(2, len(order) + 1):
        if out_of_time(state) or state.evaluations + length + (length < len(order)) > state.max_evaluations:
            break
        makespan = insert_best(search, order, length - 1, length, moves)
        if length == len(order):
            return makespan
    return evaluate_order(search, order)
