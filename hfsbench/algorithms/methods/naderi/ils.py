from typing import Annotated

import numpy as np

from hfsbench._jit import helper, jit, leaf
from hfsbench.algorithms.core.parameters import Param
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.kernels.moves import first_least, shift
from hfsbench.algorithms.kernels.system import copy_into
from hfsbench.algorithms.methods.insertion import neh, starting_order
from hfsbench.compiled import Search, done, evaluate_batch, random_below, shifts
from hfsbench.instances.instance import Instance

_BATCH = 16


def ils(
    instance: Instance,
    run: Run,
    no_change: Annotated[
        int,
        Param(1, 10**6, "failed passes before a perturbation", tune=(1, 300), levels=(5, 15, 45), log=True),
    ] = 15,
    nu_move: Annotated[
        int, Param(1, 10**6, "copies in a perturbation", tune=(1, 300), levels=(10, 30, 90), log=True)
    ] = 30,
    d: Annotated[int, Param(1, 1000, "jobs moved in each copy", tune=(1, 8), levels=(1, 2, 4))] = 2,
) -> None:
    """Iterated local search after Naderi, Ruiz and Zandieh (2010). A reconstruction."""
    order = starting_order(instance)
    _search(run.search, order, neh(run.search, order), no_change, nu_move, d)


@jit
def _search(search: Search, order: np.ndarray, value: int, patience: int, copies: int, moved: int) -> None:
    places, spare = np.empty((2, _BATCH), np.int64), np.empty((_BATCH + 1, len(order)), np.int32)
    failed = 0
    while not done(search):
        found = _first_improvement(search, order, value, places)
        failed = 0 if found < value else failed + 1
        value = found
        if failed >= patience:
            value, failed = _perturb(search, order, copies, moved, spare), 0


@helper
def _first_improvement(search: Search, order: np.ndarray, value: int, places: np.ndarray) -> int:
    """Try each job at one random position, until that shortens the schedule."""
    jobs, origins, targets = len(order), places[0], places[1]
    for first in range(0, jobs, _BATCH):
        count = min(_BATCH, jobs - first)
        for at in range(count):
            origins[at], targets[at] = first + at, _other_place(search, jobs, first + at)
        values = shifts(search, order, origins[:count], targets[:count], value)
        last = len(values) - 1
        if values[last] < value:
            shift(order, origins[last], targets[last])
            return values[last]
        if done(search):
            break
    return value


@helper
def _perturb(search: Search, order: np.ndarray, copies: int, moved: int, spare: np.ndarray) -> int:
    """Go on from the best of several shaken copies, even if it is worse than the order."""
    jobs, original, best = len(order), spare[_BATCH], 0
    copy_into(original, order)
    for first in range(0, copies, _BATCH):
        shaken = spare[: min(_BATCH, copies - first)]
        for row in range(len(shaken)):
            copy_into(shaken[row], original)
            for _ in range(moved):
                origin = random_below(search, jobs)
                shift(shaken[row], origin, _other_place(search, jobs, origin))
        values = evaluate_batch(search, shaken)
        winner = first_least(values)
        if first == 0 or values[winner] < best:
            best = values[winner]
            copy_into(order, shaken[winner])
        if done(search):
            break
    return best


@leaf
def _other_place(search: Search, jobs: int, taken: int) -> int:
    other = taken + 1 + random_below(search, jobs - 1)
    return other - jobs if other >= jobs else other
