"""Prices of machine time for the flow time, by Lagrangian relaxation of the stages' capacities.

If each job may have a machine at any time, but pays for it, then each can be planned alone. Prices rise where too many
jobs want a stage, and fall where it stands idle. Whatever they are, what the jobs pay, less what all the machines' time
is worth, is a lower bound. Those sums are of whole numbers, so the bound is exact.
"""

from typing import NamedTuple

import numpy as np

from hfsbench._jit import jit, leaf
from hfsbench.algorithms.methods.ebb.layout import mean_operation
from hfsbench.instances.instance import Instance

_FRACTION = 2**10
# A mean time is at most this many steps of the grid, and at least that many unless the shop's own steps are longer.
_FINEST, _COARSEST = 128, 12
_MOST_COSTS = 2**23
# In mean times: how far a job can move in one iteration. Now and then it can go anywhere, or it might stay in a dip.
_REACH, _ANYWHERE_EVERY = 2.5, 50
# In mean weights, for a stage with twice the jobs that it has machines.
_FIRST_STEP, _LAST_STEP = 0.2, 0.01
# Jobs follow the slope of the prices, so their level would move too slowly without a push that is spread widely.
_SPREAD, _SPREAD_GAIN = 0.4, 30
_MOST_SURPLUS, _MOMENTUM, _AVERAGED = 3, 0.9, 0.3


class Grid(NamedTuple):
    """The shop with its times rounded down to steps of ``unit`` ticks. Time from ``span`` on is free of charge."""

    times: np.ndarray
    weights: np.ndarray
    machines: np.ndarray
    unit: int
    span: int

    @property
    def mean_time(self) -> float:
        return mean_operation(self.times)


class Prices(NamedTuple):
    """``until[stage, t]`` is the price of a machine up to t.

    ``ahead[job, stage, t]`` is the least that a job still costs, prices and all, if it is ready for the stage at t.
    """

    until: np.ndarray
    ahead: np.ndarray


class _Books(NamedTuple):
    """By stage and time, but for each job's wait before its first stage."""

    rates: np.ndarray
    pushes: np.ndarray
    until: np.ndarray
    costs: np.ndarray
    waits: np.ndarray


def grid_of(shop: Instance, makespan: int) -> Grid | None:
    """For schedules of about that makespan. None if a grid that is fine enough would be too large."""
    mean, exact = mean_operation(shop.times), int(np.gcd.reduce(shop.times, axis=None))
    end = int(makespan + 4 * mean)
    unit = exact * int(np.ceil(max(mean / _FINEST, end * shop.times.size / _MOST_COSTS) / exact))
    weights = shop.weights * _FRACTION
    # No rate passes the sum of the weights, which limits every sum of costs.
    longest = (end + int(shop.times.sum())) // unit
    is_safe = int(weights.sum()) * longest * (shop.num_jobs + 2 * sum(shop.machines)) < 2**61
    if not is_safe or unit > max(exact, mean / _COARSEST):
        return None
    return Grid(np.ascontiguousarray(shop.times // unit), weights, np.array(shop.machines), unit, end // unit)


class Market:
    """Finds prices by a subgradient method with momentum. ``starts`` are the jobs' in a good schedule, in ticks."""

    def __init__(self, grid: Grid, starts: np.ndarray) -> None:
        stages = len(grid.machines)
        rates = np.tile(grid.weights.sum() / grid.machines.sum() * np.linspace(1, 0, grid.span), (stages, 1))
        until = np.zeros((stages, grid.span + grid.times.sum(axis=1).max() + 1), np.int64)
        costs = np.empty((stages + 1, grid.span + 1), np.int64)
        waits = np.minimum(starts // grid.unit, grid.span)
        self._grid, self._books = grid, _Books(rates, np.zeros_like(rates), until, costs, waits)
        self._summed_rates, self._summed = np.zeros_like(rates), 0
        self._reach, self._iterations = int(_REACH * grid.mean_time) + 1, 0

    def iterate(self, share: float) -> int:
        """``share`` says how far the search for prices has come, from 0 to 1. Returns the starts tried for a job."""
        self._iterations += 1
        reach = self._reach if self._iterations % _ANYWHERE_EVERY else self._grid.span
        left = 1 - share
        step = _LAST_STEP + (_FIRST_STEP - _LAST_STEP) * left * left * left
        _iterate(self._grid, self._books, reach, step * self._grid.weights.mean())
        if left <= _AVERAGED:
            self._summed_rates += self._books.rates
            self._summed += 1
        return min(2 * reach, self._grid.span)

    def prices(self) -> Prices:
        """The mean of the last ones, which is steadier than any of them."""
        if self._summed:
            self._books.rates[:] = self._summed_rates / self._summed
        ahead = np.empty((*self._grid.times.shape, self._grid.span + 1), np.int64)
        _price_all(self._grid, self._books, ahead)
        return Prices(self._books.until, ahead)


def bound_from(grid: Grid, prices: Prices) -> int:
    """In ticks."""
    return -(-int(prices.ahead[:, 0, 0].sum() - prices.until[:, -1] @ grid.machines) // _FRACTION) * grid.unit


@jit
def _iterate(grid: Grid, books: _Books, reach: int, step: float) -> None:
    """Plan each job near its last plan, and move the prices by the surplus of jobs."""
    costs, waits, changes = books.costs, books.waits, np.zeros(books.until.shape, np.int64)
    _accumulate(books)
    highest = 0
    for job in range(len(waits)):
        wait, last, head = max(0, waits[job] - reach), min(grid.span, waits[job] + reach), 0
        _plan(grid, job, books, wait, last)
        for stage in range(len(changes)):
            while wait < last and costs[stage, wait + 1] == costs[stage, wait]:
                wait += 1
            if stage == 0:
                waits[job] = wait
            changes[stage, wait + head] += 1
            head += grid.times[job, stage]
            changes[stage, wait + head] -= 1
        highest += grid.weights[job]
    surplus, spread, fading = np.empty(grid.span), np.empty(grid.span), 1 / (1 + _SPREAD * grid.span)
    for stage in range(len(changes)):
        rates, pushes, machines = books.rates[stage], books.pushes[stage], grid.machines[stage]
        excess, behind, beyond = -machines, 0.0, 0.0
        for at in range(grid.span):
            excess += changes[stage, at]
            surplus[at] = min(excess, _MOST_SURPLUS * machines) if excess > 0 or rates[at] > 0 else 0
            spread[at] = behind = behind + fading * (surplus[at] - behind)
        for at in range(grid.span - 1, -1, -1):
            beyond += fading * (spread[at] - beyond)
            push = step / machines * (surplus[at] + _SPREAD_GAIN * beyond)
            pushes[at] = _MOMENTUM * pushes[at] + (1 - _MOMENTUM) * push
            rates[at] = min(max(0.0, rates[at] + pushes[at]), highest)


@jit
def _price_all(grid: Grid, books: _Books, ahead: np.ndarray) -> None:
    _accumulate(books)
    for job in range(len(ahead)):
        _plan(grid, job, books, 0, grid.span)
        head = 0
        for stage in range(len(grid.machines)):
            for at in range(grid.span + 1):
                ahead[job, stage, at] = books.costs[stage, max(0, at - head)]
            head += grid.times[job, stage]


@leaf
def _accumulate(books: _Books) -> None:
    rates, until = books.rates, books.until
    for stage in range(len(rates)):
        total = 0
        for at in range(1, until.shape[1]):
            total += int(rates[stage, at - 1]) if at <= rates.shape[1] else 0
            until[stage, at] = total


@leaf
def _plan(grid: Grid, job: int, books: _Books, first: int, last: int) -> None:
    """``costs[stage, wait]``: the least from that stage on, if the job has been held up for ``wait`` since time 0."""
    until, costs, stages, head = books.until, books.costs, len(grid.machines), 0
    for stage in range(stages):
        head += grid.times[job, stage]
    for wait in range(first, last + 1):
        costs[stages, np.uint64(wait)] = grid.weights[job] * (wait + head)
    for stage in range(stages - 1, -1, -1):
        ends, later, own = until[stage, head:], costs[stage + 1], costs[stage]
        head -= grid.times[job, stage]
        starts, least = until[stage, head:], 2**62
        for back in range(last + 1 - first):
            at = np.uint64(last - back)
            own[at] = least = min(least, ends[at] - starts[at] + later[at])
