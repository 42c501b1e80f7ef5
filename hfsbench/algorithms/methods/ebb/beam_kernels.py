"""The nodes of a beam search, 16 to a block, on identical machines without setups.

A node is a partial order, and keeps what decides the rest: when the machines are vacated, and which jobs it has.
Jobs pass as in `kernels.job_by_job`. A job costs its weight times its completion or its date, whichever is later. That
differs from the objective by a constant, and makes it costly to take a job long before it is due.
"""

from collections.abc import Callable
from typing import Any

from hfsbench._jit import leaf
from hfsbench.algorithms.kernels.job_by_job import book
from hfsbench.algorithms.kernels.lanes import (
    LANES,
    add,
    below,
    both,
    choose,
    either,
    equal,
    in_any_lane,
    load,
    local_rows,
    most,
    multiply,
    shift_left,
    shift_right,
    store,
    subtract,
)
from hfsbench.algorithms.kernels.lookups import GATHER, look_up
from hfsbench.algorithms.kernels.system import pointer

BUFFERED, BLOCKING, NO_WAIT = range(3)
MOST_STAGES = 64
ABSENT = 2**31 - 1
# A job's row in the table, which ends with its times. A weight of 0 in every job stands for the makespan.
RELEASE, DATE, WEIGHT, KEY, TIMES = range(5)
# A node's rows. Then each stage has one for its work so far and one for each machine, and last come the jobs' bits.
COST, LATEST, KEYS, STAGE_ROWS = range(4)
# The guide, which ends with each stage's weight and each job's credit. Its first entries describe the shop.
JOBS, STAGES, ROWS, TABLE, PER_COST, PER_WORK, STAGE_WEIGHTS = range(7)
FRACTION_BITS = 8
_MOST_COLUMNS = TIMES + MOST_STAGES


def pricing(fixed: int, flow: int, has_skips: bool) -> Callable[..., None]:
    """Appends the score and the number of each of a block's children that is under the limit. ``found`` starts with
    their count. A child's number is its parent's times the jobs, plus its job.
    """

    def price(block_at: int, guide_at: int, found_at: int, limit: int, first: int, _: int) -> None:
        block, guide, found = pointer(block_at, 32), pointer(guide_at, 64), pointer(found_at, 64)
        jobs, stages, count = guide[JOBS], guide[STAGES], found[0]
        starts, scores = local_rows(block, MOST_STAGES), local_rows(guide, 1)
        base = _score(block, guide, fixed)
        for job in range(jobs):
            lacks = equal(both(load(block, STAGE_ROWS + stages * (fixed + 1) + (job >> 5)), 1 << (job & 31)), 0)
            if not in_any_lane(lacks):
                continue
            row = pointer(guide[TABLE] + 4 * job * (TIMES + stages), 32)
            rise = both(load(block, COST), 0)
            end = either(rise, row[RELEASE])
            for stage in range(stages):
                time, free = row[TIMES + stage], STAGE_ROWS + stage * (fixed + 1) + 1
                if time or not has_skips:
                    start = most(end, load(block, free))
                    end = add(start, time)
                    if flow == BUFFERED:
                        rise = add(rise, _rise(block, free, fixed, start, end, guide[STAGE_WEIGHTS + stage]))
                    elif flow == BLOCKING:
                        store(starts, stage, start)
            leaves = end
            for back in range(0 if flow == BUFFERED else stages):
                stage = stages - 1 - back
                time, free = row[TIMES + stage], STAGE_ROWS + stage * (fixed + 1) + 1
                if time or not has_skips:
                    start = load(starts, stage) if flow == BLOCKING else subtract(leaves, time)
                    rise, leaves = (
                        add(rise, _rise(block, free, fixed, start, leaves, guide[STAGE_WEIGHTS + stage])),
                        start,
                    )
            wide = both(base, 0)
            cost = multiply(add(wide, most(end, row[DATE])), row[WEIGHT] * guide[PER_COST])
            score = add(add(base, shift_left(add(wide, rise), FRACTION_BITS)), cost)
            score = choose(lacks, subtract(score, guide[STAGE_WEIGHTS + stages + job]), limit)
            if in_any_lane(below(score, limit)):
                store(scores, 0, score)
                for lane in range(LANES):
                    found[2 * count + 1], found[2 * count + 2] = scores[lane], (first + lane) * jobs + job
                    count += scores[lane] < limit
        found[0] = count

    return price


@leaf
def _rise(block: Any, free: int, machines: int, start: Any, leaves: Any, weight: int) -> Any:
    """What a job adds to the times at which a stage's machines are vacated."""
    taken = load(block, free)
    for machine in range(1, machines):
        other = load(block, free + machine)
        taken = choose(below(start, other), taken, other)
    return multiply(subtract(leaves, taken), weight)


@leaf
def _score(block: Any, guide: Any, machines: int) -> Any:
    """The cost so far, and the machines' time that is gone, less a credit for the work that is done."""
    wide = both(load(guide, 0), 0)
    score = multiply(add(wide, load(block, COST)), guide[PER_COST])
    for stage in range(guide[STAGES]):
        work, gone = STAGE_ROWS + stage * (machines + 1), wide
        for machine in range(machines):
            free = load(block, work + 1 + machine)
            gone = add(gone, choose(equal(free, ABSENT), 0, free))
        lost = subtract(shift_left(gone, FRACTION_BITS), multiply(add(wide, load(block, work)), guide[PER_WORK]))
        score = add(score, multiply(lost, guide[STAGE_WEIGHTS + stage]))
    return score


def growing(fixed: int, flow: int, has_skips: bool) -> Callable[..., None]:
    """Makes a block of children, from a row of their parents' numbers and a row of their jobs."""

    def grow(block_at: int, guide_at: int, parents_at: int, chosen_at: int, _: int, __: int) -> None:
        block, guide, chosen = pointer(block_at, 32), pointer(guide_at, 64), pointer(chosen_at, 32)
        stages, rows, table, parent, job = guide[STAGES], guide[ROWS], guide[TABLE], load(chosen, 0), load(chosen, 1)
        place = add(multiply(both(parent, -LANES), rows), both(parent, LANES - 1))
        for row in range(rows):
            store(block, row, look_up(GATHER, pointer(parents_at + 4 * LANES * row, 32), place))
        bit, first_word = shift_left(either(both(job, 0), 1), both(job, 31)), STAGE_ROWS + stages * (fixed + 1)
        for word in range(first_word, rows):
            has = load(block, word)
            store(block, word, choose(equal(shift_right(job, 5), word - first_word), either(has, bit), has))
        entries, starts = local_rows(block, _MOST_COLUMNS), local_rows(block, MOST_STAGES)
        for column in range(TIMES + stages):
            store(entries, column, look_up(GATHER, pointer(table + 4 * column, 32), multiply(job, TIMES + stages)))
        end = load(entries, RELEASE)
        for stage in range(stages):
            time, work = load(entries, TIMES + stage), STAGE_ROWS + stage * (fixed + 1)
            start = choose(equal(time, 0), end, most(end, load(block, work + 1)))
            store(starts, stage, start)
            store(block, work, add(load(block, work), time))
            end = add(start, time)
        cost = multiply(most(end, load(entries, DATE)), load(entries, WEIGHT))
        store(block, COST, add(load(block, COST), cost))
        store(block, LATEST, most(load(block, LATEST), end))
        store(block, KEYS, add(load(block, KEYS), load(entries, KEY)))
        leaves = end
        for back in range(stages):
            stage = stages - 1 - back
            time, free = load(entries, TIMES + stage), STAGE_ROWS + stage * (fixed + 1) + 1
            start, skips = subtract(leaves, time) if flow == NO_WAIT else load(starts, stage), equal(time, 0)
            vacated = add(start, time) if flow == BUFFERED else leaves
            book(block, free, fixed, choose(skips, -1, start), choose(skips, -1, vacated))
            leaves = choose(skips, leaves, start)
        if fixed > 1 and not has_skips:
            _write_off(block, stages, fixed)

    return grow


@leaf
def _write_off(block: Any, stages: int, machines: int) -> None:
    """A machine's time is gone until a job can reach it. Otherwise one that is never used again would look free."""
    earliest = load(block, STAGE_ROWS + 1)
    for stage in range(1, stages):
        free = STAGE_ROWS + stage * (machines + 1) + 1
        for machine in range(machines):
            store(block, free + machine, most(load(block, free + machine), earliest))
        earliest = load(block, free)
