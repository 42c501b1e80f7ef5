"""Pricing and counting whole and partial orders, and their neighbours. `hfsbench.compiled` offers this to all.

These work on the copy of an order that `take_order` has checked, so each is compiled for one type of array.
"""

from typing import Any

import numpy as np

from hfsbench._jit import helper, leaf, rare
from hfsbench.algorithms.kernels.acceleration import PLACE, TAKEN, VALUE
from hfsbench.algorithms.kernels.decoder import STAGES
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.kernels.moves import fill_moves, first_least, set_move, shift
from hfsbench.algorithms.kernels.search import (
    NO_VALUE,
    Search,
    decode,
    done,
    keep_lane,
    out_of_time,
    spend,
    trace_best,
)
from hfsbench.algorithms.kernels.single import decode_single
from hfsbench.algorithms.kernels.system import address_of, call, copy_into

# Not plain booleans, since Numba would compile a function anew for each literal.
SHIFTS, SWAPS = np.bool_(False), np.bool_(True)


@leaf
def take_order(search: Search, order: np.ndarray) -> bool:
    """Copy an order into the workspace. False if it repeats a job, or has one that the shop lacks."""
    copy, jobs = search.workspace.order, len(search.best_order)
    for job in range(jobs):
        copy[np.uint64(jobs + job)] = 0
    at = 0
    while at < len(order) and take_job(search, at, order[at]):
        at += 1
    return at == len(order)


@leaf
def take_job(search: Search, at: int, job: int) -> bool:
    copy, jobs = search.workspace.order, np.uint64(len(search.best_order))
    if np.uint64(job) >= jobs or copy[jobs + np.uint64(job)]:
        return False
    copy[np.uint64(at)], copy[jobs + np.uint64(job)] = job, 1
    return True


@leaf
def _counts(search: Search, length: int, value: int) -> bool:
    """Count one value, unless the run is over. True if it is a new best. A run always gets one solution."""
    state, is_whole = search.state, length == len(search.best_order)
    if not done(state):
        state.evaluations += 1
        return is_whole and value < state.best
    return is_whole and state.best == NO_VALUE


@leaf
def count_lane(search: Search, lane: int, length: int) -> int:
    value = search.decoder.values[lane]
    if _counts(search, length, value):
        keep_lane(search, lane)
    return value


@leaf
def price_order(search: Search, length: int) -> int:
    for at in range(length):
        search.decoder.block[np.uint64(at), 0] = search.workspace.order[np.uint64(at)]
    if len(search.workspace.single):
        search.decoder.values[0] = decode_single(search.workspace.single, search.workspace.order, length)
        spend(search.state, 4 * length * search.decoder.program[STAGES])
    else:
        decode(search, length)
    return count_lane(search, 0, length)


@leaf
def decode_moves(search: Search, length: int) -> None:
    fill_moves(search.decoder.block, search.workspace.order, length, search.workspace.rows)
    decode(search, length)


@helper
def price_moves_from(search: Search, length: int, origin: int, swaps: Any, values: np.ndarray) -> None:
    """The value with the job at ``origin`` shifted to each place, or swapped with the job there."""
    for first in range(0, length, LANES):
        for lane in range(LANES):
            set_move(search.workspace.rows, lane, origin, min(first + lane, length - 1), swaps)
        decode_moves(search, length)
        for lane in range(min(LANES, length - first)):
            values[first + lane] = count_lane(search, lane, length)


@helper
def price_insertions(search: Search, length: int, values: np.ndarray) -> None:
    """The value with the last job at each place."""
    workspace, stages = search.workspace, search.decoder.program[STAGES]
    if not workspace.all_places:
        price_moves_from(search, length, length - 1, SHIFTS, values)
        return
    line = address_of(workspace.rows), len(search.best_order), stages
    call(workspace.all_places, (*line, address_of(workspace.order), length, address_of(values)))
    spend(search.state, 100 + 2 * length * stages)
    for place in range(length):
        if _counts(search, length, values[place]):
            _keep_shift(search, length - 1, place, values[place])


@rare
def _keep_shift(search: Search, origin: int, target: int, value: int) -> None:
    trace_best(search, value)
    search.state.has_order = True
    copy_into(search.best_order, search.workspace.order)
    shift(search.best_order, origin, target)


@leaf
def _affords(search: Search, places: int) -> bool:
    """Until there is a first solution, one evaluation is held back for it."""
    state = search.state
    if state.evaluations + places + (state.best == NO_VALUE) > state.max_evaluations:
        state.starved = True
        return False
    return not out_of_time(state) and not done(state)


@helper
def price_best_shifts(search: Search, length: int, stop_below: int, found: np.ndarray) -> int:
    """Replace each row's origin with its job's least value and the place of that. Returns the rows that are done."""
    workspace = search.workspace
    for row in range(len(found)):
        if not _affords(search, length):
            return row
        origin, lane = found[row, 1], row % LANES
        if workspace.best_places:
            if lane == 0:
                _price_on_line(search, length, found, row)
            found[row, 0], found[row, 1] = workspace.rows[VALUE, lane], workspace.rows[PLACE, lane]
            search.state.evaluations += length
            if length == len(search.best_order) and found[row, 0] < search.state.best:
                _keep_shift(search, origin, found[row, 1], found[row, 0])
        else:
            found[row, 0], found[row, 1] = _best_shift(search, length, origin)
        if found[row, 0] < stop_below:
            return row + 1
    return len(found)


@leaf
def _price_on_line(search: Search, length: int, found: np.ndarray, first: int) -> None:
    workspace, stages = search.workspace, search.decoder.program[STAGES]
    for lane in range(LANES):
        workspace.rows[TAKEN, lane] = found[min(first + lane, len(found) - 1), 1]
    line = address_of(workspace.rows), len(search.best_order), stages
    call(workspace.best_places, (*line, address_of(workspace.order), length))
    spend(search.state, 100 + 4 * length * stages)


@helper
def _best_shift(search: Search, length: int, origin: int) -> tuple[int, int]:
    values = np.empty(length, np.int64)
    price_moves_from(search, length, origin, SHIFTS, values)
    place = first_least(values)
    return values[place], place


@leaf
def lacks_a_solution(search: Search) -> bool:
    """Whether the evaluations are all spent, and none of them on a whole order."""
    return search.state.best == NO_VALUE and search.state.evaluations >= search.state.max_evaluations


@rare
def complete_order(search: Search, length: int) -> None:
    """Make the workspace's order the first solution, with the jobs that it lacks at its end."""
    for job in range(len(search.best_order)):
        length += take_job(search, length, job)
    price_order(search, length)
