"""The makespan of a no-wait line. Each job delays the next by a fixed time, so an order is a salesman's tour.

A move exchanges two neighbouring runs of jobs, and is priced from three arcs. Its new arcs are drawn among the shortest
by reduced cost, which tells a good arc far better than its length does.
"""

from typing import Any, NamedTuple

import numpy as np

from hfsbench._jit import jit, leaf
from hfsbench.algorithms.kernels.acceleration import is_line
from hfsbench.algorithms.kernels.job_setups import has_job_setups, job_setups
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.kernels.rng import draw
from hfsbench.algorithms.kernels.search import Search, spend, trace_best
from hfsbench.algorithms.methods.ebb.thermostat import chosen_lane, goes_on
from hfsbench.instances.instance import Instance, horizon

_FEWEST_JOBS, _MOST_JOBS, _CANDIDATES = 12, 1000, 16
_NEVER = 2**40


class Tour(NamedTuple):
    """The last stop stands for the start and the end. ``near`` lists each stop's best successors."""

    delay: np.ndarray
    near: np.ndarray
    stops: np.ndarray
    place: np.ndarray


def is_tour(shop: Instance) -> bool:
    fits = _FEWEST_JOBS <= shop.num_jobs <= _MOST_JOBS and horizon(shop) < 2**31
    has_delays = "setups" not in shop.features or has_job_setups(shop)
    return is_line(shop) and shop.features - {"setups"} == {"no-wait"} and fits and has_delays


def seconds_to_prepare(shop: Instance) -> float:
    """Roughly, for `tour_of`, which does not watch the clock."""
    return 1e-9 * shop.num_jobs**2 * (shop.num_jobs + 10 * shop.num_stages)


def tour_of(shop: Instance, order: np.ndarray) -> Tour:
    ends = np.vstack([shop.times, np.zeros(shop.num_stages, np.int64)]).cumsum(axis=1)
    starts, delay = np.roll(ends, 1, axis=1), np.zeros((len(ends), len(ends)), np.int64)
    starts[:, 0], setups = 0, job_setups(shop) if "setups" in shop.features else None
    for stage in range(shop.num_stages):
        setup = 0 if setups is None else setups[stage]
        np.maximum(delay, ends[:, None, stage] + setup - starts[:, stage], out=delay)
    np.fill_diagonal(delay, _NEVER)
    near = np.argsort(delay - _successor_prices(delay), axis=1, kind="stable")[:, : min(_CANDIDATES, shop.num_jobs)]
    stops = np.append(order, shop.num_jobs).astype(np.uint32)
    return Tour(delay, near.astype(np.uint32), stops, np.argsort(stops))


@jit
def _successor_prices(costs: np.ndarray) -> np.ndarray:
    """The columns' dual values in the assignment problem, by shortest augmenting paths."""
    size = len(costs)
    rows = np.zeros((5, size + 1), np.int64)
    price, owner, distance, came_from, reached = rows[0], rows[1], rows[2], rows[3], rows[4]
    for column in range(size):
        owner[column] = -1
    for row in range(size):
        for column in range(size):
            distance[column], reached[column] = 4 * _NEVER, 0
        owner[size], last = row, size
        while owner[last] >= 0:
            tail, nearest = owner[last], -1
            offset = distance[last] + price[last] - (costs[tail, last] if last < size else 0)
            for column in range(size):
                length = offset + costs[tail, column] - price[column]
                if length < distance[column] and not reached[column]:
                    distance[column], came_from[column] = length, last
                if not reached[column] and (nearest < 0 or distance[column] < distance[nearest]):
                    nearest = column
            last, reached[nearest] = nearest, 1
        for column in range(size):
            price[column] += (distance[column] - distance[last]) * reached[column]
        while last != size:
            owner[last], last = owner[came_from[last]], came_from[last]
    return price[:size]


@jit
def anneal_tour(search: Search, tour: Tour, heat: Any) -> None:
    state, stops, size = search.state, tour.stops, len(tour.stops)
    cuts, values, spare, value = np.empty((LANES, 3), np.int64), np.empty(LANES, np.int64), stops.copy(), 0
    for at in range(size):
        value += tour.delay[stops[at - 1], stops[at]]
    while goes_on(state, heat):
        for lane in range(LANES):
            values[lane] = value + _draw(state, tour, cuts[lane])
        spend(state, 10 * LANES)
        chosen = chosen_lane(state, heat, values, value)
        if chosen >= 0:
            value = values[chosen]
            _exchange(tour, cuts[chosen], spare)
            if value < state.best:
                trace_best(search, value)
                state.has_order = True
                for at in range(size - 1):
                    search.best_order[at] = stops[tour.place[size - 1] + 1 + at - size]


@leaf
def _draw(state: Any, tour: Tour, cuts: np.ndarray) -> int:
    """Three places before which the tour is cut, and the rise. The cuts must come in the tour's own order."""
    delay, near, stops, place = tour
    drawn, size = draw(state), len(stops)
    first = (drawn >> 40) * size >> 23
    one = stops[first - 1]
    second = place[near[one, _rank(drawn, near.shape[1])]]
    two = stops[second - 1]
    third = place[near[two, _rank(drawn >> 20, near.shape[1])]]
    three = stops[third - 1]
    cuts[0], cuts[1], cuts[2] = first, second, third
    added = delay[one, stops[second]] + delay[two, stops[third]] + delay[three, stops[first]]
    rise = added - delay[one, stops[first]] - delay[two, stops[second]] - delay[three, stops[third]]
    return rise if (first < second) + (second < third) + (third < first) == 2 else _NEVER


@leaf
def _rank(drawn: int, count: int) -> int:
    """The product of two fractions favours the first."""
    return (drawn & 1023) * (drawn >> 10 & 1023) * count >> 20


@leaf
def _exchange(tour: Tour, cuts: np.ndarray, spare: np.ndarray) -> None:
    low, high = min(cuts[0], cuts[1], cuts[2]), max(cuts[0], cuts[1], cuts[2])
    middle = cuts[0] + cuts[1] + cuts[2] - low - high
    for at in range(low, high):
        spare[at + high - middle if at < middle else at - middle + low] = tour.stops[at]
    for at in range(low, high):
        tour.stops[at], tour.place[spare[at]] = spare[at], at
