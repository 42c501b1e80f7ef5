"""The nodes of the beam search over whole schedules, and their scores.

A child takes one more job through the stages. At each, the job takes the free machine that has stood idle least, or it
waits for a busy one and leaves a gap for a later job. One job at a time may be held before its last stages, so that
a job which came after it on a machine can pass it on another.

A node's score is its cost, the price of the machines' time that is gone, and the least that the other jobs will pay.
So it rises with idle time, waiting, and jobs that are out of turn. Prices do not see a queue coming, and once there is
one they favour the jobs that lengthen it. So a stage whose machines are taken for much longer than those of the stage
before also adds to the score.
"""

from typing import NamedTuple

import numpy as np

from hfsbench._jit import leaf
from hfsbench.algorithms.kernels.rng import mix
from hfsbench.algorithms.methods.ebb.prices import Grid, Prices

# A job's choices are one number, with these bits for each stage: how many machines past the best fit it takes.
CHOICE_BITS, HOLD = 2, 3
# The held job has stages `LEFT`, or there is none. A node's row goes on with each stage's machines, sorted by the time
# at which they are free, and then the jobs' bits.
COST, _KEY, _HELD, LEFT, _HELD_READY, FREE = range(6)
# A machine that has been free for long is probably not used at once. This part of the time that is in doubt counts.
_DOUBT_DIVISOR = 10
SHARE_BITS = 24


class Rules(NamedTuple):
    """``first`` has the place in a node of each stage's machines, and of the bits. The lengths are as in `Leeway`.

    A stage ``follows`` if all its jobs come from the one before. ``shares`` are 1 over its machines, in fixed point.
    Each step by which it lags more than its ``lags`` behind the one before costs its ``crowding``. ``delay`` is a cost.
    """

    first: np.ndarray
    follows: np.ndarray
    gaps: np.ndarray
    shares: np.ndarray
    lags: np.ndarray
    crowding: np.ndarray
    patience: int
    doubt: int
    grain: int
    room: int
    misfit: int
    delay: int


@leaf
def has(rules: Rules, node: np.ndarray, job: int) -> bool:
    return bool(node[np.uint64(rules.first[-1] + (job >> 6))] >> (job & 63) & 1)


@leaf
def add(grid: Grid, rules: Rules, node: np.ndarray, job: int, choices: int, starts: np.ndarray) -> None:
    """``starts`` gets the job's, by stage. They are 0 where it is held."""
    for stage in range(len(starts)):
        starts[stage] = 0
    node[_KEY] ^= _key(job)
    node[np.uint64(rules.first[-1] + (job >> 6))] |= 1 << (job & 63)
    _advance(grid, rules, node, (job, len(grid.machines), 0), choices, starts)


@leaf
def release(grid: Grid, rules: Rules, node: np.ndarray, choices: int, starts: np.ndarray) -> bool:
    """Go on with the held job, if there is one. False if it has no such choices. ``starts`` is by job and stage."""
    held = node[_HELD], node[LEFT], node[_HELD_READY]
    node[_HELD] = node[LEFT] = node[_HELD_READY] = 0
    return _advance(grid, rules, node, held, choices, starts[held[0]])


@leaf
def _advance(
    grid: Grid, rules: Rules, node: np.ndarray, going: tuple[int, int, int], choices: int, starts: np.ndarray
) -> bool:
    (job, left, ready), stages = going, len(grid.machines)
    for stage in range(stages - left, stages):
        choice, choices = choices & HOLD, choices >> CHOICE_BITS
        if choice == HOLD:
            node[_HELD], node[LEFT], node[_HELD_READY] = job, stages - stage, ready
            return choices == 0
        fit, time = best_fit(rules, node, stage, ready), grid.times[job, stage]
        if choice and not (time and may_wait(rules, node, stage, (ready, fit), choice)):
            return False
        starts[stage] = _book(rules, node, stage, (ready, time), fit + choice) if time else ready
        ready = starts[stage] + time
    node[COST] += grid.weights[job] * ready
    return True


@leaf
def best_fit(rules: Rules, node: np.ndarray, stage: int, ready: int) -> int:
    """The last machine that is free by then, or else the first to be free."""
    fit = rules.first[np.uint64(stage)]
    for machine in range(fit + 1, rules.first[np.uint64(stage + 1)]):
        fit += node[np.uint64(machine)] <= ready
    return fit


@leaf
def may_wait(rules: Rules, node: np.ndarray, stage: int, arrival: tuple[int, int], choice: int) -> bool:
    ready, fit = arrival
    if choice == HOLD or fit + choice >= rules.first[np.uint64(stage + 1)]:
        return False
    return bool(node[np.uint64(fit + choice)] - max(ready, node[np.uint64(fit)]) <= rules.patience)


@leaf
def _book(rules: Rules, node: np.ndarray, stage: int, visit: tuple[int, int], taken: int) -> int:
    """Returns the job's start."""
    first, last, (ready, time) = rules.first[stage], rules.first[stage + 1] - 1, visit
    start = max(ready, node[np.uint64(taken)])
    # Time that is too far back, or that no job can reach, is written off. Otherwise it would never be charged.
    written_off, carried = start - rules.gaps[stage], start + time
    if rules.follows[stage]:
        written_off = max(written_off, node[np.uint64(rules.first[stage - 1])])
    for machine in range(first, last):
        other = max(written_off, node[np.uint64(machine + (machine >= taken))])
        node[np.uint64(machine)], carried = min(other, carried), max(other, carried)
    node[np.uint64(last)] = carried
    return start


@leaf
def price(grid: Grid, prices: Prices, stage: int, moment: int) -> int:
    return prices.until[np.uint64(stage), np.uint64(min(moment, grid.span))]


@leaf
def least_score(grid: Grid, prices: Prices, rules: Rules, node: np.ndarray) -> int:
    """Without the jobs that the node lacks."""
    total = node[COST]
    for stage in range(len(grid.machines)):
        for machine in range(rules.first[stage], rules.first[stage + 1]):
            total += price(grid, prices, stage, node[np.uint64(machine)])
    if node[LEFT]:
        held = node[_HELD], len(grid.machines) - node[LEFT], node[_HELD_READY]
        total += cost_of_holding(grid, prices, rules, node, held)
    return total


@leaf
def cost_of_holding(grid: Grid, prices: Prices, rules: Rules, node: np.ndarray, held: tuple[int, int, int]) -> int:
    """The prices promise a perfect fit, which the job will not find. Its cost never falls from a node to a child."""
    job, stage, ready = held
    soonest = max(ready, node[rules.first[stage]])
    misfit = price(grid, prices, stage, ready + rules.misfit) - price(grid, prices, stage, ready)
    return prices.ahead[job, stage, np.uint64(min(soonest, grid.span))] + misfit + rules.delay


@leaf
def surcharge(grid: Grid, prices: Prices, rules: Rules, node: np.ndarray, starts: np.ndarray) -> int:
    """For time in doubt and for queues, after a job with these starts."""
    total, in_doubt, mean_before = 0, 0, 0
    for stage in range(len(grid.machines)):
        doubted, summed = price(grid, prices, stage, max(0, starts[stage] - rules.doubt)), 0
        for machine in range(rules.first[stage], rules.first[stage + 1]):
            in_doubt += max(0, doubted - price(grid, prices, stage, node[np.uint64(machine)]))
            summed += node[np.uint64(machine)]
        mean = summed * rules.shares[stage] >> SHARE_BITS
        total, mean_before = total + rules.crowding[stage] * max(0, mean - mean_before - rules.lags[stage]), mean
    return total + in_doubt // _DOUBT_DIVISOR


@leaf
def mark_of(rules: Rules, node: np.ndarray) -> int:
    """Twins have the same."""
    mark, inverse = node[_KEY] + 8 * node[_HELD] + node[LEFT], 2**16 // rules.grain
    for machine in range(FREE, rules.first[-1]):
        mark = mark * 1_000_003 + (node[np.uint64(machine)] * inverse >> 16)
    return _key(mark)


@leaf
def _key(number: int) -> int:
    return int(np.int64(mix(np.uint64(number + 1))))
