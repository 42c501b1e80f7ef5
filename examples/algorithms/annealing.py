"""An algorithm in Numba. Try: hfsbench solve taillard:ta001 --algorithm annealing.py:annealing"""

import math
from typing import Annotated

import numba
import numpy as np

from hfsbench import Param
from hfsbench.compiled import done, evaluate, evaluate_batch, random_below, random_uniform

BATCH = 16


def annealing(
    instance, run, temperature: Annotated[float, Param(0.001, 1, "as a share of the mean time", log=True)] = 0.04
):
    """Annealing at one temperature, which proposes the best of sixteen swaps."""
    anneal(run.search, run.rng.permutation(instance.num_jobs), temperature * instance.times.mean())


@numba.njit(cache=True)
def anneal(search, order, temperature):
    jobs = len(order)
    value = evaluate(search, order)
    neighbours = np.empty((BATCH, jobs), order.dtype)
    while not done(search):
        for neighbour in neighbours:
            for at in range(jobs):
                neighbour[at] = order[at]
            first, second = random_below(search, jobs), random_below(search, jobs)
            neighbour[first], neighbour[second] = order[second], order[first]
        values = evaluate_batch(search, neighbours)
        best = values.argmin()
        if values[best] <= value or random_uniform(search) < math.exp((value - values[best]) / temperature):
            order, value = neighbours[best].copy(), values[best]
