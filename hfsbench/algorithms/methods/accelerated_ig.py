"""Iterated greedy on a classic permutation shop, where Taillard's acceleration prices the insertions."""

import math
from typing import NamedTuple

import numpy as np

from hfsbench._jit import helper, jit, leaf
from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.algorithms.kernels.acceleration import MAKESPAN, PLACE, TAKEN, Line, new_line, price_insertions
from hfsbench.algorithms.kernels.insertion import by_falling_total
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.kernels.moves import copy_into, shift
from hfsbench.algorithms.kernels.rng import pick, shuffle, uniform
from hfsbench.algorithms.kernels.search import NO_MAKESPAN, Search, done, out_of_time, progress, spend, trace_best
from hfsbench.instances.instance import Instance


class _Greedy(NamedTuple):
    """``polishes`` also improves the partial order, before the removed jobs return."""

    removed: int
    hot: float
    cold: float
    polishes: bool


def search_line(
    instance: Instance, run: Run, removed: int, temperatures: tuple[float, float], *, polishes: bool
) -> None:
    """The first and the last temperature are in mean times."""
    order, (hot, cold) = by_falling_total(instance), float(instance.times.mean()) * np.array(temperatures)
    _search(run.search, new_line(instance), order, _Greedy(removed, hot, cold, polishes))
    if run.best is None:
        run.evaluate(order)
    if run.evaluations_left:
        ledger_of(run).forgo_evaluations()


@jit
def _search(search: Search, line: Line, order: np.ndarray, greedy: _Greedy) -> None:
    """Start with NEH on ``order``. Each priced place is one evaluation."""
    state, jobs = search.state, len(order)
    trial, turns = order.copy(), np.empty((2, jobs), np.int32)
    makespan = _rebuild(search, line, order, 1)
    if makespan == NO_MAKESPAN:
        return
    makespan = _descend(search, line, order, jobs, makespan, turns)
    kept = max(1, jobs - greedy.removed)
    while not done(state):
        copy_into(trial, order)
        for length in range(jobs, kept, -1):
            shift(trial, pick(state, length), length - 1)
        if greedy.polishes:
            _descend(search, line, trial, kept, NO_MAKESPAN, turns)
        found = _rebuild(search, line, trial, kept)
        if found == NO_MAKESPAN:
            return
        found = _descend(search, line, trial, jobs, found, turns)
        temperature = greedy.hot + (greedy.cold - greedy.hot) * progress(state)
        if found <= makespan - temperature * math.log(1 - uniform(state)):
            makespan = found
            copy_into(order, trial)


@leaf
def _affords(search: Search, places: int) -> bool:
    """Until there is a first solution, one evaluation is held back for it."""
    state = search.state
    within = state.evaluations + places + (state.best == NO_MAKESPAN) <= state.max_evaluations
    return within and not out_of_time(state) and not done(state)


@helper
def _price(search: Search, line: Line, order: np.ndarray, length: int) -> None:
    price_insertions(line, order, length)
    spend(search.state, 100 + 4 * length * line.times.shape[1])


@helper
def _keep(search: Search, order: np.ndarray, length: int, makespan: int) -> None:
    if length == len(order) and makespan < search.state.best:
        trace_best(search, makespan)
        search.state.has_order = True
        copy_into(search.best_order, order)


@helper
def _rebuild(search: Search, line: Line, order: np.ndarray, placed: int) -> int:
    """Insert the jobs after the first ``placed``. Returns NO_MAKESPAN if the budget ends first."""
    makespan = NO_MAKESPAN
    for length in range(placed + 1, len(order) + 1):
        if not _affords(search, length):
            return NO_MAKESPAN
        for lane in range(LANES):
            line.found[TAKEN, lane] = length - 1
        _price(search, line, order, length)
        search.state.evaluations += length
        shift(order, length - 1, line.found[PLACE, 0])
        makespan = line.found[MAKESPAN, 0]
    _keep(search, order, len(order), makespan)
    return makespan


@helper
def _descend(search: Search, line: Line, order: np.ndarray, length: int, makespan: int, turns: np.ndarray) -> int:
    """Move each job in turn, in a random order, to its best place, until a whole round gains nothing."""
    queue, place_of, found = turns[0], turns[1], line.found
    copy_into(queue, order)
    shuffle(search.state, queue, length)
    turn = idle = 0
    while idle < length and _affords(search, length):
        for at in range(length):
            place_of[order[at]] = at
        for lane in range(LANES):
            found[TAKEN, lane] = place_of[queue[(turn + lane) % length]]
        _price(search, line, order, length)
        # The first lane that gains ends the batch. Failing that, one sideways move is made.
        chosen = 0
        for lane in range(min(LANES, length - idle)):
            if not _affords(search, length):
                break
            search.state.evaluations += length
            turn, idle = turn + 1, idle + 1
            if found[PLACE, lane] != found[TAKEN, lane]:
                chosen = lane
            if found[MAKESPAN, lane] < makespan:
                chosen, idle, makespan = lane, 0, found[MAKESPAN, lane]
                break
        shift(order, found[TAKEN, chosen], found[PLACE, chosen])
        _keep(search, order, length, makespan)
    return makespan
