"""Iterated greedy on a line, where Taillard's acceleration prices the insertions."""

import math
from typing import NamedTuple

import numpy as np

from hfsbench._jit import helper, jit
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.kernels.moves import shift
from hfsbench.algorithms.kernels.system import copy_into
from hfsbench.algorithms.methods.insertion import shuffle, starting_order
from hfsbench.compiled import Search, best_shifts, done, progress, random_below, random_uniform
from hfsbench.instances.instance import Instance

_BATCH = 16
_UNKNOWN = 2**63 - 1


class _Greedy(NamedTuple):
    """``polishes`` also improves the partial order, before the removed jobs return."""

    removed: int
    hot: float
    cold: float
    polishes: bool
    until: float


def search_line(
    instance: Instance,
    run: Run,
    removed: int,
    temperatures: tuple[float, float],
    *,
    polishes: bool,
    start: np.ndarray | None = None,
    until: float = math.inf,
) -> None:
    """The temperatures at the start and the end of the budget are in mean times. By default it starts with NEH."""
    order, placed = (starting_order(instance), 1) if start is None else (start.copy(), len(start) - 1)
    hot, cold = float(instance.times.mean()) * np.array(temperatures)
    _search(run.search, order, placed, _Greedy(removed, hot, cold, polishes, until))
    if run.best is None:
        run.evaluate(order)


@jit
def _search(search: Search, order: np.ndarray, placed: int, greedy: _Greedy) -> None:
    jobs = len(order)
    trial, spare = order.copy(), np.empty((3, jobs), np.int32)
    value = _rebuild(search, order, placed, spare[2])
    if value == _UNKNOWN:
        return
    value = _descend(search, order, value, spare)
    kept = max(1, jobs - greedy.removed)
    while not done(search) and progress(search) < greedy.until:
        copy_into(trial, order)
        for length in range(jobs, kept, -1):
            shift(trial, random_below(search, length), length - 1)
        if greedy.polishes:
            _descend(search, trial[:kept], _UNKNOWN, spare)
        found = _rebuild(search, trial, kept, spare[2])
        if found == _UNKNOWN:
            return
        found = _descend(search, trial, found, spare)
        temperature = greedy.hot + (greedy.cold - greedy.hot) * progress(search)
        if found <= value - temperature * math.log(1 - random_uniform(search)):
            value = found
            copy_into(order, trial)


@helper
def _rebuild(search: Search, order: np.ndarray, placed: int, origins: np.ndarray) -> int:
    """Insert the jobs after the first ``placed``. The value is unknown if the budget ends first."""
    value = _UNKNOWN
    for last in range(placed, len(order)):
        origins[0] = last
        found = best_shifts(search, order[: last + 1], origins[:1], value)
        if len(found) == 0:
            return _UNKNOWN
        value = found[0, 0]
        shift(order, last, found[0, 1])
    return value


@helper
def _descend(search: Search, order: np.ndarray, value: int, spare: np.ndarray) -> int:
    """Move each job in turn, in a random order, to its best place, until a whole round gains nothing."""
    length, queue, place_of, origins = len(order), spare[0], spare[1], spare[2]
    copy_into(queue[:length], order)
    shuffle(search, queue, length)
    turn = idle = 0
    while idle < length:
        for at in range(length):
            place_of[order[at]] = at
        count = min(_BATCH, length - idle)
        for at in range(count):
            origins[at] = place_of[queue[turn + at if turn + at < length else turn + at - length]]
        found = best_shifts(search, order, origins[:count], value)
        if len(found) == 0:
            break
        turn, idle, chosen = (turn + len(found)) % length, idle + len(found), len(found) - 1
        if found[chosen, 0] < value:
            idle, value = 0, found[chosen, 0]
        else:
            # With no gain, the last move that goes sideways is made.
            while chosen > 0 and found[chosen, 1] == origins[chosen]:
                chosen -= 1
        shift(order, origins[chosen], found[chosen, 1])
    return value
