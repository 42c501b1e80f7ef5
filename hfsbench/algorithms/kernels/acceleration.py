"""Taillard's acceleration for the classic permutation shop, for 16 jobs at once.

With the heads and tails of an order less one job, each new place for that job is priced in one pass over the
stages. Every lane takes out a different job, so its order differs from the shared one only by a shift.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba import carray, types

from hfsbench._jit import helper, leaf, native
from hfsbench.algorithms.kernels.decoder import aligned_rows
from hfsbench.algorithms.kernels.lanes import LANES, add, below, both, choose, either, equal, load, most, store
from hfsbench.algorithms.kernels.system import address_of, pointer
from hfsbench.instances.instance import Instance

TAKEN, VALUE, PLACE, _ROWS = range(4)
_HIGHEST = 2**31 - 1


class Line(NamedTuple):
    """``found[TAKEN]`` holds the place of each lane's job; `_price_best_places` fills the rows after it."""

    times: np.ndarray
    tails: np.ndarray
    heads: np.ndarray
    moved: np.ndarray
    found: np.ndarray


def is_classic(instance: Instance) -> bool:
    """A plain shop with one machine a stage, one order, no skips, and sums of times that fit 32 bits."""
    single = instance.permutation and max(instance.machines) == 1 and not instance.has_skips
    return single and not instance.features and int(instance.times.sum()) < _HIGHEST


def line_rows(instance: Instance) -> np.ndarray:
    """The memory of a `Line`: its parts in reverse, from ``found`` to ``times``."""
    operations = instance.times.size
    times_from = _ROWS + 2 * instance.num_stages + operations
    rows = aligned_rows(times_from + operations // LANES + 1)
    rows[times_from:].reshape(-1)[:operations] = instance.times.ravel()
    return rows


@helper
def _line_at(address: int, jobs: int, stages: int) -> Line:
    heads_from, tails_from = _ROWS + stages, _ROWS + 2 * stages
    rows = carray(pointer(address, 32), (tails_from + jobs * stages, LANES))
    times = carray(pointer(address + 4 * rows.size, 32), (jobs, stages))
    return Line(times, rows[tails_from:], rows[heads_from:tails_from], rows[_ROWS:heads_from], rows[:_ROWS])


@cache
def line_kernels() -> tuple[Any, Any]:
    """`_price_best_places` and `_price_all_places`, to be called by address, so that no other shop compiles them."""

    def best_places(rows_at: int, jobs: int, stages: int, order_at: int, length: int) -> None:
        _price_best_places(_line_at(rows_at, jobs, stages), carray(pointer(order_at, 32), length), length)

    def all_places(rows_at: int, jobs: int, stages: int, order_at: int, length: int, values_at: int) -> None:
        order, values = carray(pointer(order_at, 32), length), carray(pointer(values_at, 64), length)
        _price_all_places(_line_at(rows_at, jobs, stages), order, values)

    words = [types.int64] * 6
    return native(best_places, types.void(*words[:5]), "line"), native(all_places, types.void(*words), "line")


@leaf
def _price_all_places(line: Line, order: np.ndarray, values: np.ndarray) -> None:
    """The makespan with the order's last job at each place. It is one job, so no lanes are needed."""
    times, stages, last = line.times, line.times.shape[1], len(order) - 1
    tails, heads = pointer(address_of(line.tails), 32), pointer(address_of(line.heads), 32)
    for stage in range(stages):
        heads[stage] = tails[last * stages + stage] = 0
    for at in range(last - 1, -1, -1):
        job, tail = np.uint64(order[at]), 0
        for stage in range(stages - 1, -1, -1):
            tail = max(tail, tails[(at + 1) * stages + stage]) + times[job, np.uint64(stage)]
            tails[at * stages + stage] = tail
    moved = np.uint64(order[last])
    for at in range(last + 1):
        job, end, longest, following = np.uint64(order[at]), 0, 0, 0
        for stage in range(stages):
            end = max(end, heads[stage]) + times[moved, np.uint64(stage)]
            longest = max(longest, end + tails[at * stages + stage])
            heads[stage] = following = max(following, heads[stage]) + times[job, np.uint64(stage)]
        values[at] = longest


@leaf
def _price_best_places(line: Line, order: np.ndarray, length: int) -> None:
    """For each lane's job among the first ``length``, the best place and its makespan.

    Of equal places it takes the one where the paths through the job are shortest in sum, which leaves the most
    slack.
    """
    times, tails, heads, moved, found = line
    stages = times.shape[1]
    for lane in range(LANES):
        for stage in range(stages):
            moved[stage, lane] = times[order[found[TAKEN, lane]], stage]
    taken = load(found, TAKEN)
    zero = both(taken, 0)
    _fill_tails(line, order, length)
    for stage in range(stages):
        store(heads, stage, zero)
    best, best_sum, place = either(zero, _HIGHEST), zero, zero
    for at in range(length):
        early, late, unshifted = order[at], order[min(at + 1, length - 1)], below(at, taken)
        end = longest = total = following = zero
        for stage in range(stages):
            head = load(heads, stage)
            end = add(most(end, head), load(moved, stage))
            path = add(end, load(tails, at * stages + stage))
            longest, total = most(longest, path), add(total, path)
            following = add(most(following, head), _time(times, unshifted, early, late, stage, zero))
            store(heads, stage, following)
        wins = either(below(longest, best), both(equal(longest, best), below(total, best_sum)))
        best, best_sum, place = choose(wins, longest, best), choose(wins, total, best_sum), choose(wins, at, place)
    store(found, VALUE, best)
    store(found, PLACE, place)


@leaf
def _fill_tails(line: Line, order: np.ndarray, length: int) -> None:
    stages, taken = line.times.shape[1], load(line.found, TAKEN)
    zero = both(taken, 0)
    for stage in range(stages):
        store(line.tails, (length - 1) * stages + stage, zero)
    for at in range(length - 2, -1, -1):
        early, late, unshifted, tail = order[at], order[at + 1], below(at, taken), zero
        for back in range(stages):
            stage = stages - 1 - back
            time = _time(line.times, unshifted, early, late, stage, zero)
            tail = add(most(tail, load(line.tails, (at + 1) * stages + stage)), time)
            store(line.tails, at * stages + stage, tail)


@leaf
def _time(times: np.ndarray, unshifted: object, early: int, late: int, stage: int, zero: object) -> object:
    column = np.uint64(stage)
    return choose(unshifted, either(zero, times[np.uint64(early), column]), times[np.uint64(late), column])
