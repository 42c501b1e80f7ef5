"""The run and the vector decoder, for algorithms written in Numba. Pass ``run.search`` to these functions.

Orders are integer arrays, and values are in ticks. As with `Run.evaluate`, each value counts as one evaluation, and
the run keeps the best whole order. The built-in `nehh`, `ils` and `ig` are written with these functions.
"""

import numpy as np

from hfsbench._errors import ScheduleError
from hfsbench._jit import jit, leaf
from hfsbench.algorithms.kernels import neighbours, rng
from hfsbench.algorithms.kernels import search as _search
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
    """Whether the run is over.

    Args:
        search: The run's ``search``.

    Returns:
        True once the budget is spent or the lower bound is reached.
    """
    _search.glance(search.state)
    return _search.done(search.state)


@jit
def progress(search: Search) -> float:
    """How far the run has come, under either kind of budget.

    Args:
        search: The run's ``search``.

    Returns:
        The share of the budget that is spent, from 0 to 1.
    """
    _search.glance(search.state)
    return _search.progress(search.state)


@jit
def evaluations_left(search: Search) -> int:
    """The rest of a budget of evaluations.

    Args:
        search: The run's ``search``.

    Returns:
        The evaluations that are left. Under a budget of time, more than any run can spend.
    """
    return search.state.max_evaluations - search.state.evaluations


@jit
def charge(search: Search, evaluations: int) -> None:
    """Count evaluations that the algorithm made with its own code.

    Args:
        search: The run's ``search``.
        evaluations: How many to add to the count.

    Raises:
        ScheduleError: The number is negative.
    """
    if evaluations < 0:
        raise ScheduleError("a charge cannot be negative")
    _search.charge(search.state, evaluations)


@jit
def evaluate(search: Search, order: np.ndarray, partial: bool = False) -> int:
    """Decode one job order.

    Args:
        search: The run's ``search``.
        order: The order.
        partial: Whether it may lack some jobs.

    Returns:
        Its value by the shop's objective.

    Raises:
        ScheduleError: The order has an unknown or a repeated job, or lacks one without ``partial``.
    """
    if len(order) != len(search.best_order) and not partial:
        raise ScheduleError(_NOT_WHOLE)
    _take(search, order)
    value = neighbours.price_order(search, len(order))
    _settle(search, len(order))
    return value


@jit
def evaluate_batch(search: Search, orders: np.ndarray, partial: bool = False) -> np.ndarray:
    """Decode many job orders. Sixteen take about as long as one.

    Args:
        search: The run's ``search``.
        orders: An array with an order in each row.
        partial: Whether they may lack some jobs.

    Returns:
        An array with the value of each.

    Raises:
        ScheduleError: An order has an unknown or a repeated job, or lacks one without ``partial``.
    """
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
    """Try a job at every place of an order.

    Args:
        search: The run's ``search``.
        order: An order that lacks the job, and may lack others.
        job: The job to insert.

    Returns:
        An array of ``len(order) + 1`` values, one for each place.

    Raises:
        ScheduleError: The order is invalid, or the job is unknown or already in it.
    """
    _take(search, order)
    if not neighbours.take_job(search, len(order), job):
        raise ScheduleError("the job to insert must be one of the shop's that the order lacks")
    values = np.empty(len(order) + 1, np.int64)
    neighbours.price_insertions(search, len(values), values)
    _settle(search, len(values))
    return values


@jit
def swaps(search: Search, order: np.ndarray, place: int) -> np.ndarray:
    """Try swapping one job of an order with each of its jobs.

    Args:
        search: The run's ``search``.
        order: An order, which may lack some jobs. It is not changed.
        place: The position of the job to swap.

    Returns:
        An array of ``len(order)`` values.

    Raises:
        ScheduleError: The order is invalid, or has no such place.
    """
    _take(search, order)
    values = np.empty(len(order), np.int64)
    neighbours.price_moves_from(search, len(order), _place(order, place), neighbours.SWAPS, values)
    _settle(search, len(order))
    return values


@jit
def shifts(
    search: Search, order: np.ndarray, origins: np.ndarray, targets: np.ndarray, stop_below: int = 0
) -> np.ndarray:
    """Try moves that take one job to another place, while the jobs between make way. Each move is tried alone.

    Args:
        search: The run's ``search``.
        order: An order, which may lack some jobs. It is not changed.
        origins: For each move, the position that the job leaves.
        targets: For each move, the position that it goes to.
        stop_below: Stop after the first value that is less than this. The moves after it are not counted.

    Returns:
        An array with the value of each move that was tried.

    Raises:
        ScheduleError: The order is invalid or lacks one of the positions, or the two arrays differ in length.
    """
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
    """Find the best place for each of some jobs, moving one at a time. Each job costs ``len(order)`` evaluations.

    Where Taillard's acceleration applies, sixteen jobs take as long as one, and of equally good places the one with
    the most slack is taken. Otherwise the first is taken.

    Args:
        search: The run's ``search``.
        order: An order, which may lack some jobs. It is not changed.
        origins: The positions of the jobs to move.
        stop_below: Stop after the first job whose best value is less than this.

    Returns:
        An array with a row for each job that was tried: its best value, and the position that gives it. It also ends
        before a job that the budget cannot pay for. If it has no row at all, the search must end.

    Raises:
        ScheduleError: The order is invalid, or lacks one of the positions.
    """
    _take(search, order)
    found = np.empty((len(origins), 2), np.int64)
    for row in range(len(origins)):
        found[row, 1] = _place(order, origins[row])
    return found[: neighbours.price_best_shifts(search, len(order), stop_below, found)]


@jit
def random_below(search: Search, count: int) -> int:
    """Draw a whole number, from the run's seed.

    Args:
        search: The run's ``search``.
        count: The number of possible values.

    Returns:
        A number from 0 to ``count - 1``.
    """
    return rng.pick(search.state, count)


@jit
def random_uniform(search: Search) -> float:
    """Draw a real number, from the run's seed.

    Args:
        search: The run's ``search``.

    Returns:
        A number that is at least 0 and less than 1.
    """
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
    """If the budget ends before any whole order was seen, complete this one, so that the run has a solution."""
    if neighbours.lacks_a_solution(search):
        neighbours.complete_order(search, length)
