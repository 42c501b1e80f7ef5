"""The run and the vector decoder, for algorithms written in Numba. Pass ``run.search`` to these functions.

Orders are integer arrays. As with `Run.evaluate`, each value is one evaluation, and the best whole order is kept for
the run. The built-in `nehh`, `ils` and `ig` are written with these functions.
"""

import numpy as np

from hfsbench._errors import ScheduleError
from hfsbench._jit import jit, leaf
from hfsbench.algorithms.kernels import neighbours, rng
from hfsbench.algorithms.kernels import search as _search
from hfsbench.algorithms.kernels.borrowing import borrowed
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.kernels.moves import set_move
from hfsbench.algorithms.kernels.search import Search

__all__ = [
    "best_shifts",
    "charge",
    "done",
    "evaluate",
    "evaluate_batch",
    "evaluations_left",
    "insertions",
    "progress",
    "random_below",
    "random_uniform",
    "shifts",
    "swaps",
]

_NOT_WHOLE = "an order must have one entry for each job"
_NOT_AN_ORDER = "an order is not a permutation of the job numbers, or a part of one"


@jit
def done(search: Search) -> bool:
    """True once the budget is spent or the lower bound is reached."""
    _search.glance(search.state)
    return _search.done(search.state)


@jit
def progress(search: Search) -> float:
    """The share of the budget that is spent, from 0 to 1."""
    _search.glance(search.state)
    return _search.progress(search.state)


@jit
def evaluations_left(search: Search) -> int:
    """Under a budget of time, more than any run can spend."""
    return search.state.max_evaluations - search.state.evaluations


@jit
def charge(search: Search, evaluations: int) -> None:
    """Count work that the algorithm priced by itself."""
    if evaluations < 0:
        raise ScheduleError("a charge cannot be negative")
    _search.charge(search.state, evaluations)


@jit
def evaluate(search: Search, order: np.ndarray, partial: bool = False) -> int:
    """The value of one order, which may lack some jobs if ``partial``."""
    search = borrowed(search)
    if len(order) != len(search.best_order) and not partial:
        raise ScheduleError(_NOT_WHOLE)
    _take(search, order)
    value = neighbours.price_order(search, len(order))
    _settle(search, len(order))
    return value


@jit
def evaluate_batch(search: Search, orders: np.ndarray, partial: bool = False) -> np.ndarray:
    """The values of a ``(k, n)`` batch, whose orders may lack some jobs if ``partial``. Sixteen take as long as one."""
    search = borrowed(search)
    count, length = orders.shape
    if length != len(search.best_order) and not partial:
        raise ScheduleError(_NOT_WHOLE)
    values, seen_in = np.empty(count, np.int64), np.zeros(len(search.best_order), np.int64)
    _search.glance(search.state)
    for first in range(0, count, LANES):
        if _search.load_orders(search.decoder.block, orders, first, seen_in) >= 0:
            raise ScheduleError(_NOT_AN_ORDER)
        _search.decode(search, length)
        for lane in range(min(LANES, count - first)):
            values[first + lane] = neighbours.count_lane(search, lane, length)
    if count and neighbours.lacks_a_solution(search):
        _take(search, orders[0])
        _settle(search, length)
    return values


@jit
def insertions(search: Search, order: np.ndarray, job: int) -> np.ndarray:
    """The value with ``job`` at each of the ``len(order) + 1`` places of an order that lacks it."""
    search = borrowed(search)
    _take(search, order)
    if not neighbours.take_job(search, len(order), job):
        raise ScheduleError("the job to insert must be one of the shop's that the order lacks")
    values = np.empty(len(order) + 1, np.int64)
    neighbours.price_insertions(search, len(values), values)
    _settle(search, len(values))
    return values


@jit
def swaps(search: Search, order: np.ndarray, place: int) -> np.ndarray:
    """The value with the job at ``place`` swapped with that at each place. The order may lack some jobs."""
    search = borrowed(search)
    _take(search, order)
    values = np.empty(len(order), np.int64)
    neighbours.price_moves_from(search, len(order), _place(order, place), neighbours.SWAPS, values)
    _settle(search, len(order))
    return values


@jit
def shifts(
    search: Search, order: np.ndarray, origins: np.ndarray, targets: np.ndarray, stop_below: int = 0
) -> np.ndarray:
    """The value of each move alone, in which the job at an origin goes to its target, and those between make way.

    The values end with the first that is less than ``stop_below``, and the moves after it are not counted.
    """
    search = borrowed(search)
    if len(origins) != len(targets):
        raise ScheduleError("each origin needs one target")
    _take(search, order)
    values, count, stopped = np.empty(len(origins), np.int64), 0, False
    while count < len(values) and not stopped:
        lanes = min(LANES, len(values) - count)
        for lane in range(LANES):
            at = count + min(lane, lanes - 1)
            origin, target = _place(order, origins[at]), _place(order, targets[at])
            set_move(search.workspace.rows, lane, origin, target, False)
        neighbours.decode_moves(search, len(order))
        for lane in range(lanes):
            values[count] = neighbours.count_lane(search, lane, len(order))
            count, stopped = count + 1, values[count] < stop_below
            if stopped:
                break
    _settle(search, len(order))
    return values[:count]


@jit
def best_shifts(search: Search, order: np.ndarray, origins: np.ndarray, stop_below: int = 0) -> np.ndarray:
    """For the job at each origin alone, a row of the least value that moving it gives, and the target of that move.

    A row costs ``len(order)`` evaluations. The rows end with the first whose value is less than ``stop_below``, or
    before the first that the budget does not pay for: with no row at all, the search must end.

    Under Taillard's acceleration sixteen rows take as long as one, and of equal targets the one with the most slack
    is taken. Otherwise it is the first.
    """
    search = borrowed(search)
    _take(search, order)
    found = np.empty((len(origins), 2), np.int64)
    for row in range(len(origins)):
        found[row, 1] = _place(order, origins[row])
    return found[: neighbours.price_best_shifts(search, len(order), stop_below, found)]


@jit
def random_below(search: Search, count: int) -> int:
    """A whole number from 0 to ``count - 1``, from the run's seed."""
    return rng.pick(search.state, count)


@jit
def random_uniform(search: Search) -> float:
    """A number from 0 up to 1, from the run's seed."""
    return rng.uniform(search.state)


@leaf
def _take(search: Search, order: np.ndarray) -> None:
    if not neighbours.take_order(search, order):
        raise ScheduleError(_NOT_AN_ORDER)
    _search.glance(search.state)


@leaf
def _place(order: np.ndarray, place: int) -> int:
    if not 0 <= place < len(order):
        raise ScheduleError("a place must be from 0 to the order's length less one")
    return int(place)


@leaf
def _settle(search: Search, length: int) -> None:
    """A budget that ends among partial orders ends the construction, as it does that of the built-in NEH."""
    if neighbours.lacks_a_solution(search):
        neighbours.complete_order(search, length)
