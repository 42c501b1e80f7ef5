import math
from typing import Annotated

import numpy as np

from hfsbench._jit import helper, jit
from hfsbench.algorithms.core.parameters import Param
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.kernels.acceleration import is_classic
from hfsbench.algorithms.kernels.insertion import by_falling_total, insert_best, neh
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.kernels.moves import copy_into, decode_moves, new_moves, set_move, shift
from hfsbench.algorithms.kernels.rng import pick, shuffle, uniform
from hfsbench.algorithms.kernels.search import Search, count, done
from hfsbench.algorithms.methods.accelerated_ig import search_line
from hfsbench.instances.instance import Instance


def ig(
    instance: Instance,
    run: Run,
    removed: Annotated[int, Param(1, 1000, "jobs taken out and put back", tune=(1, 8), levels=(2, 3, 4))] = 2,
    temperature: Annotated[
        float, Param(0, 100, "in tenths of the mean time", tune=(0.05, 2), levels=(0.25, 0.5, 1), log=True)
    ] = 0.5,
    swaps: Annotated[float, Param(0, 1, "share of local searches that swap jobs", levels=(0.2, 0.6, 0.9))] = 0.6,
) -> None:
    """Iterated greedy after Öztop et al. (2019), with Taillard's acceleration on permutation shops. A reconstruction.

    Where the acceleration applies, every local search inserts, as only that is accelerated.
    """
    if is_classic(instance):
        search_line(instance, run, removed, (temperature / 10, temperature / 10), polishes=False)
        return
    order, heat = by_falling_total(instance), temperature * float(instance.times.mean()) / 10
    _search(run.search, order, neh(run.search, order), removed, heat, swaps)


@jit
def _search(search: Search, order: np.ndarray, makespan: int, removed: int, temperature: float, swaps: float) -> None:
    state, jobs = search.state, len(order)
    trial, queue, moves = order.copy(), order.copy(), new_moves()
    kept = max(0, jobs - removed)
    while not done(state):
        copy_into(trial, order)
        for length in range(jobs, kept, -1):
            shift(trial, pick(state, length), length - 1)
        found = makespan
        for length in range(kept + 1, jobs + 1):
            found = insert_best(search, trial, length - 1, length, moves)
        found = _descend(search, trial, found, uniform(state) < swaps, queue, moves)
        if found <= makespan - temperature * math.log(1 - uniform(state)):
            makespan = found
            copy_into(order, trial)


@helper
def _descend(
    search: Search, order: np.ndarray, makespan: int, swaps: bool, queue: np.ndarray, moves: np.ndarray
) -> int:
    """Give each job in turn its best place or its best swap, until a whole round gains nothing."""
    jobs, turn, idle = len(order), 0, 0
    shuffle(search.state, queue, jobs)
    while idle < jobs and not done(search.state):
        origin = 0
        while order[origin] != queue[turn % jobs]:
            origin += 1
        if swaps:
            found = _swap_best(search, order, origin, makespan, moves)
        else:
            found = insert_best(search, order, origin, jobs, moves)
        turn, idle, makespan = turn + 1, 0 if found < makespan else idle + 1, found
    return makespan


@helper
def _swap_best(search: Search, order: np.ndarray, origin: int, makespan: int, moves: np.ndarray) -> int:
    jobs, partner = len(order), origin
    for first in range(0, jobs, LANES):
        for lane in range(LANES):
            set_move(moves, lane, origin, min(first + lane, jobs - 1), True)
        decode_moves(search, order, jobs, moves)
        for lane in range(min(LANES, jobs - first)):
            if count(search, lane) < makespan:
                makespan, partner = search.decoder.makespans[lane], first + lane
        if done(search.state):
            break
    order[origin], order[partner] = order[partner], order[origin]
    return makespan
