"""An algorithm with categorical and conditional parameters, which no built-in has."""

import math
from typing import Annotated, Literal

import numba
import numpy as np

from hfsbench import Param
from hfsbench.compiled import done, evaluate, evaluate_batch, progress, random_below, random_uniform


def walk(
    instance,
    run,
    move: Literal["swap", "shift", "mixed"] = "shift",
    accept: Literal["better", "anneal", "threshold"] = "anneal",
    sample: Annotated[int, Param(4, 128, "neighbours in a step", levels=(8, 16, 32), log=True)] = 16,
    swaps: Annotated[float, Param(0, 1, "share of swaps", levels=(0.25, 0.5, 0.75), when={"move": "mixed"})] = 0.5,
    temperature: Annotated[
        float, Param(0.002, 2, "in mean times", levels=(0.03, 0.1, 0.3), log=True, when={"accept": "anneal"})
    ] = 0.1,
    threshold: Annotated[
        float, Param(0.002, 2, "in mean times", levels=(0.03, 0.1, 0.3), log=True, when={"accept": "threshold"})
    ] = 0.1,
):
    """Step to the best of a sample of neighbours. What it accepts of worse ones falls to nothing over the run."""
    share = {"swap": 1.0, "shift": 0.0, "mixed": swaps}[move]
    slack = {"better": 0.0, "anneal": temperature, "threshold": threshold}[accept] * instance.times.mean()
    _walk(run.search, run.rng.permutation(instance.num_jobs), sample, share, slack, accept == "anneal")


@numba.njit(cache=True)
def _walk(search, order, sample, swaps, slack, is_random):
    value = evaluate(search, order)
    neighbours = np.empty((sample, len(order)), order.dtype)
    while not done(search):
        for neighbour in neighbours:
            _move(search, order, neighbour, random_uniform(search) < swaps)
        values = evaluate_batch(search, neighbours)
        best = values.argmin()
        allowed = slack * (1 - progress(search)) * (-math.log(1 - random_uniform(search)) if is_random else 1.0)
        if values[best] <= value + allowed:
            order, value = neighbours[best].copy(), values[best]


@numba.njit(cache=True)
def _move(search, order, neighbour, is_swap):
    for at in range(len(order)):
        neighbour[at] = order[at]
    origin, target = random_below(search, len(order)), random_below(search, len(order))
    if is_swap:
        neighbour[origin] = order[target]
    else:
        step = 1 if target > origin else -1
        for at in range(origin, target, step):
            neighbour[at] = order[at + step]
    neighbour[target] = order[origin]
