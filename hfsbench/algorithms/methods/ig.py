import math
from typing import Annotated

import numpy as np

from hfsbench._jit import helper, jit
from hfsbench.algorithms.core.parameters import Param
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.kernels.acceleration import is_classic
from hfsbench.algorithms.kernels.moves import first_least, shift
from hfsbench.algorithms.kernels.system import copy_into
from hfsbench.algorithms.methods.accelerated_ig import search_line
from hfsbench.algorithms.methods.insertion import insert_best, neh, shuffle, starting_order, usual_step
from hfsbench.compiled import Search, done, random_below, random_uniform, swaps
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
    order, heat = starting_order(instance), temperature * usual_step(instance) / 10
    _search(run.search, order, neh(run.search, order), removed, heat, swaps)


@jit
def _search(search: Search, order: np.ndarray, value: int, removed: int, temperature: float, swapping: float) -> None:
    jobs, trial, queue = len(order), order.copy(), order.copy()
    kept = max(0, jobs - removed)
    while not done(search):
        copy_into(trial, order)
        for length in range(jobs, kept, -1):
            shift(trial, random_below(search, length), length - 1)
        found = value
        for length in range(kept + 1, jobs + 1):
            found = insert_best(search, trial, length)
        found = _descend(search, trial, found, random_uniform(search) < swapping, queue)
        if found <= value - temperature * math.log(1 - random_uniform(search)):
            value = found
            copy_into(order, trial)


@helper
def _descend(search: Search, order: np.ndarray, value: int, by_swaps: bool, queue: np.ndarray) -> int:
    """Give each job in turn its best place or its best swap, until a whole round gains nothing."""
    jobs, turn, idle = len(order), 0, 0
    shuffle(search, queue, jobs)
    while idle < jobs and not done(search):
        origin = 0
        while order[origin] != queue[turn % jobs]:
            origin += 1
        if by_swaps:
            found = _swap_best(search, order, origin, value)
        else:
            shift(order, origin, jobs - 1)
            found = insert_best(search, order, jobs)
        turn, idle, value = turn + 1, 0 if found < value else idle + 1, found
    return value


@helper
def _swap_best(search: Search, order: np.ndarray, origin: int, value: int) -> int:
    values = swaps(search, order, origin)
    partner = first_least(values)
    if values[partner] < value:
        order[origin], order[partner] = order[partner], order[origin]
    return min(value, values[partner])
