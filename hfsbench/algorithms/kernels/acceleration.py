"""Taillard's acceleration for the classic permutation shop, for 16 jobs at once.

With the heads and tails of an order less one job, each new place for that job is priced in one pass over the
stages. Every lane takes out a different job, so its order differs from the shared one only by a shift.
"""

from typing import NamedTuple

import numpy as np

from hfsbench._jit import helper, leaf
from hfsbench.algorithms.kernels.decoder import aligned_rows
from hfsbench.algorithms.kernels.lanes import LANES, add, below, both, choose, either, equal, load, most, store
from hfsbench.instances.instance import Instance

TAKEN, MAKESPAN, PLACE, _ROWS = range(4)
_HIGHEST = 2**31 - 1


class Line(NamedTuple):
    """``found[TAKEN]`` holds the place of each lane's job; `price_insertions` fills the rows after it."""

    times: np.ndarray
    tails: np.ndarray
    heads: np.ndarray
    moved: np.ndarray
    found: np.ndarray


def is_classic(instance: Instance) -> bool:
    """One machine a stage, one order, no skips, and sums of times that fit 32 bits."""
    single = instance.permutation and max(instance.machines) == 1 and not instance.has_skips
    return single and int(instance.times.sum()) < _HIGHEST


def new_line(instance: Instance) -> Line:
    jobs, stages = instance.times.shape
    rows = (aligned_rows(count) for count in (jobs * stages, stages, stages, _ROWS))
    return Line(instance.times.astype(np.int32), *rows)


@helper
def price_insertions(line: Line, order: np.ndarray, length: int) -> None:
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
    store(found, MAKESPAN, best)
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
