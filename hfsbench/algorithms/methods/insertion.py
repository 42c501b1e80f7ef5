"""Best insertion, the step of NEH and of iterated greedy. It uses `hfsbench.compiled`, as a user's algorithm would."""

import numpy as np

from hfsbench._jit import helper, jit, leaf
from hfsbench.algorithms.kernels.moves import first_least, shift
from hfsbench.compiled import Search, evaluate, evaluations_left, insertions, progress, random_below
from hfsbench.instances.instance import Instance
from hfsbench.instances.objectives import counted_from


def by_falling_total(instance: Instance) -> np.ndarray:
    return np.argsort(-instance.times.sum(axis=1), kind="stable").astype(np.int32)


def starting_order(instance: Instance) -> np.ndarray:
    """The order in which NEH takes the jobs. For the makespan the longest come first.

    Where each job costs from a date on, they come by that date, and then by their time for each unit of weight.
    """
    if (dates := counted_from(instance)) is None:
        return by_falling_total(instance)
    return np.lexsort((instance.times.sum(axis=1) / (instance.weights + 1e-9), dates)).astype(np.int32)


def usual_step(instance: Instance) -> float:
    """What a mean operation's delay of a mean job costs. Temperatures are multiples of it."""
    return float(instance.times.mean()) * (1 if counted_from(instance) is None else float(instance.weights.mean()))


@helper
def insert_best(search: Search, order: np.ndarray, length: int) -> int:
    """Move the last of the first ``length`` jobs to the first place among them with the least value."""
    values = insertions(search, order[: length - 1], order[length - 1])
    place = first_least(values)
    shift(order, length - 1, place)
    return values[place]


@jit
def neh(search: Search, order: np.ndarray) -> int:
    """Insert the jobs of ``order`` one by one, in place. If the budget runs out, the rest stay at the end."""
    for length in range(2, len(order) + 1):
        if progress(search) >= 1 or length + (length < len(order)) > evaluations_left(search):
            break
        value = insert_best(search, order, length)
        if length == len(order):
            return value
    return evaluate(search, order)


@leaf
def shuffle(search: Search, values: np.ndarray, length: int) -> None:
    for at in range(length - 1, 0, -1):
        other = random_below(search, at + 1)
        values[at], values[other] = values[other], values[at]
