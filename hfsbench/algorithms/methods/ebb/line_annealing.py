"""Annealing on the order of a buffered line whose objective is a sum over the jobs.

It sweeps the order from left to right, and tries 16 moves that begin at each place. So the jobs before that place are
not decoded again. After it, each lane has one of four known jobs at every place, so no time has to be looked up.
"""

from typing import Any, NamedTuple

import numpy as np

from hfsbench._jit import jit, leaf
from hfsbench.algorithms.kernels.acceleration import is_line
from hfsbench.algorithms.kernels.decoder import aligned_rows
from hfsbench.algorithms.kernels.lanes import (
    LANES,
    add,
    below,
    both,
    choose,
    either,
    equal,
    load,
    most,
    multiply,
    store,
    subtract,
)
from hfsbench.algorithms.kernels.moves import ORIGIN, SWAPS, TARGET, new_moves, set_move, shift
from hfsbench.algorithms.kernels.rng import draw
from hfsbench.algorithms.kernels.search import Search, spend, trace_best
from hfsbench.algorithms.kernels.system import copy_into
from hfsbench.algorithms.methods.ebb.thermostat import chosen_lane, goes_on
from hfsbench.instances.instance import Instance, horizon
from hfsbench.instances.objectives import counted_from

# A job's row: these, and then its times.
_RELEASE, _DATE, _WEIGHT, _TIMES = range(4)
_HIGHEST = 2**31 - 1
# A move reaches up to 4, 8, 16 and so on places, each as often.
_REACHES = 7


class SummedLine(NamedTuple):
    """By the columns of ``jobs``: when each machine is free before the sweep's place, the same for each lane after it,
    and each lane's job at that place.
    """

    jobs: np.ndarray
    before: np.ndarray
    free: np.ndarray
    first: np.ndarray


def is_summed_line(shop: Instance) -> bool:
    is_simple = is_line(shop) and shop.features <= {"flowtime", "tardiness", "release"} and shop.num_jobs > 1
    return is_simple and counted_from(shop) is not None and horizon(shop) < _HIGHEST


def summed_line(shop: Instance) -> SummedLine:
    dates: Any = counted_from(shop)
    jobs = np.column_stack([shop.release, np.minimum(dates, _HIGHEST), shop.weights, shop.times])
    rows = aligned_rows(2 * jobs.shape[1]).reshape(2, -1, LANES)
    return SummedLine(jobs.astype(np.int32, order="C"), np.zeros(jobs.shape[1], np.int32), *rows)


@jit
def anneal_line(search: Search, line: SummedLine, order: np.ndarray, value: int, heat: Any) -> None:
    state, values, moves, place, cost = search.state, search.decoder.values, new_moves(), len(order), 0
    while goes_on(state, heat):
        if place >= len(order) - 1:
            place = cost = 0
            for column in range(len(line.before)):
                line.before[column] = 0
        reach = _draw(state, line, moves, order, place)
        store(values, 0, cost)
        _price(line, moves, order, place, reach, values)
        spend(state, 200 + (len(order) - place) * len(line.before))
        chosen = chosen_lane(state, heat, values, value)
        if chosen >= 0:
            value, origin, target = values[chosen], moves[ORIGIN, chosen], moves[TARGET, chosen]
            if moves[SWAPS, chosen]:
                order[origin], order[target] = order[target], order[origin]
            else:
                shift(order, origin, target)
            if value < state.best:
                trace_best(search, value)
                state.has_order = True
                copy_into(search.best_order, order)
        cost += _pass(line.jobs[order[place]], line.before)
        place += 1


@leaf
def _draw(state: Any, line: SummedLine, moves: np.ndarray, order: np.ndarray, place: int) -> int:
    """Moves between this place and a later one. Returns the last place that any of them changes."""
    reach = place
    for lane in range(LANES):
        drawn = draw(state)
        span = min(len(order) - 1 - place, 4 << ((drawn & 255) * _REACHES >> 8))
        other, swaps = place + 1 + ((drawn >> 33) * span >> 30), drawn >> 8 & 1 == 1
        goes_back = not swaps and drawn >> 11 & 1 == 1
        set_move(moves, lane, other if goes_back else place, place if goes_back else other, swaps)
        job = line.jobs[order[other if swaps or goes_back else place + 1]]
        for column in range(len(job)):
            line.first[column, lane] = job[column]
        reach = max(reach, other)
    return reach


@leaf
def _price(line: SummedLine, moves: np.ndarray, order: np.ndarray, place: int, reach: int, values: np.ndarray) -> None:
    """Add each lane's cost from the place on to its value."""
    jobs, free, columns = line.jobs, line.free, len(line.before)
    end = load(line.first, _RELEASE)
    for column in range(_TIMES, columns):
        end = add(most(end, line.before[column]), load(line.first, column))
        store(free, column, end)
    total = _with_cost(load(values, 0), end, load(line.first, _DATE), load(line.first, _WEIGHT))
    origin, target, zero = load(moves, ORIGIN), load(moves, TARGET), both(end, 0)
    forward_to = choose(equal(load(moves, SWAPS), 0), target, zero)
    for at in range(place + 1, reach + 1):
        rows = jobs[order[at]], jobs[order[at - 1]], jobs[order[min(at + 1, reach)]], jobs[order[place]]
        lanes = zero, below(at - 1, origin), below(at, forward_to), equal(at, target)
        end = _mixed(rows, lanes, _RELEASE)
        for column in range(_TIMES, columns):
            end = add(most(end, load(free, column)), _mixed(rows, lanes, column))
            store(free, column, end)
        total = _with_cost(total, end, _mixed(rows, lanes, _DATE), _mixed(rows, lanes, _WEIGHT))
    # Two jobs a pass halve the stores, which are the limit.
    for at in range(reach + 1, len(order), 2):
        one, two = jobs[order[at]], jobs[order[min(at + 1, len(order) - 1)]]
        end, later = either(zero, one[_RELEASE]), either(zero, two[_RELEASE])
        for column in range(_TIMES, columns):
            end = add(most(end, load(free, column)), one[np.uint64(column)])
            later = add(most(later, end), two[np.uint64(column)])
            store(free, column, later)
        total = _with_cost(total, end, one[_DATE], one[_WEIGHT])
        total = _with_cost(total, later, two[_DATE], two[_WEIGHT] * (at + 1 < len(order)))
    store(values, 0, total)


@leaf
def _mixed(rows: Any, lanes: Any, column: int) -> Any:
    """The first row's entry, but that of each later row in its own lanes."""
    at = np.uint64(column)
    entry = choose(lanes[1], rows[1][at], either(lanes[0], rows[0][at]))
    return choose(lanes[3], rows[3][at], choose(lanes[2], rows[2][at], entry))


@leaf
def _with_cost(total: Any, end: Any, date: Any, weight: Any) -> Any:
    return add(total, multiply(add(both(total, 0), most(subtract(end, date), 0)), weight))


@leaf
def _pass(job: np.ndarray, free: np.ndarray) -> int:
    """Take the job through the line, and return its cost."""
    end = job[_RELEASE]
    for column in range(_TIMES, len(job)):
        end = free[column] = max(end, free[column]) + job[column]
    return max(0, end - job[_DATE]) * job[_WEIGHT]
