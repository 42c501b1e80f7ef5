"""The run and the vector decoder, for algorithms written in Numba. Pass ``run.search`` to these functions.

Orders are integer arrays. As with `Run.evaluate`, each is counted, and the best is kept for the run.
"""

import numpy as np

from hfsbench._errors import ScheduleError
from hfsbench._jit import jit
from hfsbench.algorithms.kernels import rng
from hfsbench.algorithms.kernels import search as _search

__all__ = ["done", "evaluate", "evaluate_batch", "random_below", "random_uniform"]


@jit
def done(search: _search.Search) -> bool:
    """True once the budget is spent or the lower bound is reached."""
    _search.poll(search.state)
    return _search.done(search.state)


@jit
def evaluate_batch(search: _search.Search, orders: np.ndarray) -> np.ndarray:
    """The makespans of a ``(k, n)`` batch. Sixteen orders take as long as one."""
    if orders.shape[1] != len(search.best_order):
        raise ScheduleError("an order must have one entry for each job")
    makespans = np.empty(len(orders), np.int64)
    if _search.evaluate_rows(search, orders, makespans) >= 0:
        raise ScheduleError("an order is not a permutation of the job numbers")
    return makespans


@jit
def evaluate(search: _search.Search, order: np.ndarray) -> int:
    """The makespan of one order."""
    return evaluate_batch(search, order[np.newaxis])[0]


@jit
def random_below(search: _search.Search, count: int) -> int:
    """A whole number from 0 to ``count - 1``, from the run's seed."""
    return rng.pick(search.state, count)


@jit
def random_uniform(search: _search.Search) -> float:
    """A number from 0 up to 1, from the run's seed."""
    return rng.uniform(search.state)
