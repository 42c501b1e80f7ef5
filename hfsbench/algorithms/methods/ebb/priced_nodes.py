"""The nodes of the beam search over whole schedules, and their scores.

A child takes one more job through all stages. At each, the job takes the free machine that has stood idle least, or it
waits for a busy one and leaves a gap for a later job. A node's score is its cost, the price of the machines' time that
is gone, and the least that the other jobs will pay. So it rises with idle time, waiting, and jobs that are out of turn.

Prices do not see a queue coming, and once there is one they favour the jobs that lengthen it. So a stage whose machines
are taken for much longer than those of the stage before also adds to the score.
"""

from typing import NamedTuple

import numpy as np

from hfsbench._jit import jit, leaf
from hfsbench.algorithms.kernels.rng import mix
from hfsbench.algorithms.methods.ebb.prices import Grid, Prices

# A child is one number: its parent, its job, and for each stage how many machines past the best fit it takes.
_PARENT_BITS, _JOB_BITS, _CHOICE_BITS = 16, 11, 2
MOST_JOBS = 2**_JOB_BITS
# A job's choices multiply over the stages, so a walk through them is cut short.
CANDIDATES, _MOST_CHOICES, _MOST_STEPS = 32, 3, 300
# A node's row goes on with each stage's machines, sorted by the time at which they are free, and then the jobs' bits.
COST, _KEY, FREE = range(3)
# The columns of the children that are found. Twins have one mark.
SCORE, CHILD, MARK = range(3)
_READY, _PAID, _MEAN_BEFORE, _CHOICE, _FIT, _REST = range(6)
# A machine that has been free for long is probably not used at once. This part of the time that is in doubt counts.
_DOUBT_DIVISOR = 10
SHARE_BITS = 24


class Rules(NamedTuple):
    """``first`` has the place in a node of each stage's machines, and of the bits. The lengths are as in `Leeway`.

    A stage ``follows`` if all its jobs come from the one before. ``shares`` are 1 over its machines, in fixed point.
    Each step by which it lags more than its ``lags`` behind the one before costs its ``crowding``.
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


class Level(NamedTuple):
    """``deferred`` is what each job will cost if it is left for later. ``seen`` has marks and their least scores."""

    parents: np.ndarray
    candidates: np.ndarray
    deferred: np.ndarray
    found: np.ndarray
    seen: np.ndarray
    is_last: bool


@jit
def branch(
    grid: Grid, prices: Prices, rules: Rules, level: Level, parents: tuple[int, int], count: int, limit: int
) -> tuple[int, int]:
    """Append a range of parents' children that score under the limit. It stops early if ``found`` is nearly full.

    Returns the next parent, and the number of children.
    """
    stages = len(grid.machines)
    child, path = np.empty(level.parents.shape[1], np.int64), np.empty((stages + 1, _REST + 1), np.int64)
    for parent in range(parents[0], parents[1]):
        node, rest, tried = level.parents[parent], 0, 0
        for job in range(len(level.deferred)):
            rest += 0 if _has(rules, node, job) else level.deferred[job]
        path[stages, _REST] = node[COST] + rest
        for stage in range(stages - 1, -1, -1):
            path[stage, _REST] = path[stage + 1, _REST] + _gone(grid, prices, rules, node, stage, 0)
        for job in level.candidates:
            if not _has(rules, node, job):
                count = _walk(grid, prices, rules, level, (parent, job), (child, path), count, limit)
                tried += 1
                if tried == CANDIDATES:
                    break
        if 3 * count > 2 * len(level.found):
            return parent + 1, count
    return parents[1], count


@leaf
def _walk(
    grid: Grid,
    prices: Prices,
    rules: Rules,
    level: Level,
    origin: tuple[int, int],
    scratch: tuple[np.ndarray, np.ndarray],
    count: int,
    limit: int,
) -> int:
    """Go through a job's choices of machines, depth first, and turn back where the score must reach the limit."""
    (parent, job), (child, path) = origin, scratch
    node, stages, stage = level.parents[parent], len(grid.machines), 0
    path[0, _READY], path[0, _PAID], path[0, _MEAN_BEFORE], path[0, _CHOICE] = 0, -level.deferred[job], 0, -1
    for _ in range(stages if level.is_last else _MOST_STEPS):
        if stage < 0:
            break
        step = path[np.uint64(stage)]
        step[_CHOICE] += 1
        if step[_CHOICE] == 0:
            step[_FIT] = _best_fit(rules, node, stage, step[_READY])
        elif grid.times[job, stage] == 0 or not _may_wait(rules, node, stage, step):
            stage -= 1
            continue
        time = grid.times[job, stage]
        start = _book(rules, node, child, stage, (step[_READY], time), step[_FIT] + step[_CHOICE])
        end, paid = start + time, step[_PAID] + _gone(grid, prices, rules, child, stage, start)
        mean = _mean_free(rules, child, stage)
        paid += rules.crowding[stage] * max(0, mean - step[_MEAN_BEFORE] - rules.lags[stage])
        if stage < stages - 1:
            soonest = max(end, node[np.uint64(rules.first[stage + 1])] if grid.times[job, stage + 1] else 0)
            ahead = prices.ahead[job, stage + 1, np.uint64(min(soonest, grid.span))]
            if level.is_last or paid + path[stage + 1, _REST] + ahead < limit:
                stage += 1
                step = path[np.uint64(stage)]
                step[_READY], step[_PAID], step[_MEAN_BEFORE], step[_CHOICE] = end, paid, mean, -1
            continue
        score = grid.weights[job] * end + (node[COST] if level.is_last else paid + path[stages, _REST])
        if score < limit and count < len(level.found):
            mark = _mark(rules, child, node[_KEY] ^ _key(job))
            twin = level.seen[mark & len(level.seen) - 1]
            if twin[0] != mark or score < twin[1]:
                twin[0], twin[1], choices, row = mark, score, 0, level.found[count]
                for each in range(stages):
                    choices |= path[each, _CHOICE] << _CHOICE_BITS * each
                row[SCORE], row[CHILD], row[MARK] = score, (choices << _JOB_BITS | job) << _PARENT_BITS | parent, mark
                count += 1
    return count


def parents_of(children: np.ndarray) -> np.ndarray:
    return children & 2**_PARENT_BITS - 1


@jit
def grow(grid: Grid, rules: Rules, nodes: np.ndarray, children: np.ndarray, starts: np.ndarray) -> None:
    """Turn copies of the children's parents into the children, and note the starts of their jobs."""
    for at in range(len(nodes)):
        node, job, ready = nodes[at], children[at] >> _PARENT_BITS & MOST_JOBS - 1, 0
        choices = children[at] >> _PARENT_BITS + _JOB_BITS
        for stage in range(len(grid.machines)):
            taken = _best_fit(rules, node, stage, ready) + (choices >> _CHOICE_BITS * stage & 2**_CHOICE_BITS - 1)
            starts[job, stage] = _book(rules, node, node, stage, (ready, grid.times[job, stage]), taken)
            ready = starts[job, stage] + grid.times[job, stage]
        node[COST] += grid.weights[job] * ready
        node[_KEY] ^= _key(job)
        node[rules.first[-1] + (job >> 6)] |= 1 << (job & 63)


@leaf
def _has(rules: Rules, node: np.ndarray, job: int) -> bool:
    return bool(node[np.uint64(rules.first[-1] + (job >> 6))] >> (job & 63) & 1)


@leaf
def _best_fit(rules: Rules, node: np.ndarray, stage: int, ready: int) -> int:
    """The last machine that is free by then, or else the first to be free."""
    fit = rules.first[stage]
    for machine in range(fit + 1, rules.first[stage + 1]):
        fit += node[np.uint64(machine)] <= ready
    return fit


@leaf
def _may_wait(rules: Rules, node: np.ndarray, stage: int, step: np.ndarray) -> bool:
    machine = step[_FIT] + step[_CHOICE]
    if step[_CHOICE] == _MOST_CHOICES or machine == rules.first[stage + 1]:
        return False
    return bool(node[np.uint64(machine)] - max(step[_READY], node[np.uint64(step[_FIT])]) <= rules.patience)


@leaf
def _book(rules: Rules, node: np.ndarray, child: np.ndarray, stage: int, visit: tuple[int, int], taken: int) -> int:
    """Write the stage's machines into the child, which may be the node itself. Returns the job's start."""
    first, last, (ready, time) = rules.first[stage], rules.first[stage + 1] - 1, visit
    if time == 0:
        for machine in range(first, last + 1):
            child[np.uint64(machine)] = node[np.uint64(machine)]
        return ready
    start = max(ready, node[np.uint64(taken)])
    # Time that is too far back, or that no job can reach, is written off. Otherwise it would never be charged.
    written_off, carried = start - rules.gaps[stage], start + time
    if rules.follows[stage]:
        written_off = max(written_off, child[np.uint64(rules.first[stage - 1])])
    for machine in range(first, last):
        other = max(written_off, node[np.uint64(machine + (machine >= taken))])
        child[np.uint64(machine)], carried = min(other, carried), max(other, carried)
    child[np.uint64(last)] = carried
    return start


@leaf
def _gone(grid: Grid, prices: Prices, rules: Rules, node: np.ndarray, stage: int, start: int) -> int:
    """The price of a stage's machines up to when they are free, after a job that has this start."""
    total, in_doubt, until = 0, 0, prices.until[stage]
    doubted = until[np.uint64(min(max(0, start - rules.doubt), grid.span))]
    for machine in range(rules.first[stage], rules.first[stage + 1]):
        price = until[np.uint64(min(node[np.uint64(machine)], grid.span))]
        total, in_doubt = total + price, in_doubt + max(0, doubted - price)
    return total + in_doubt // _DOUBT_DIVISOR


@leaf
def _mean_free(rules: Rules, node: np.ndarray, stage: int) -> int:
    total = 0
    for machine in range(rules.first[stage], rules.first[stage + 1]):
        total += node[np.uint64(machine)]
    return total * rules.shares[stage] >> SHARE_BITS


@leaf
def _key(job: int) -> int:
    return int(np.int64(mix(np.uint64(job + 1))))


@leaf
def _mark(rules: Rules, node: np.ndarray, key: int) -> int:
    inverse = 2**16 // rules.grain
    for machine in range(FREE, rules.first[-1]):
        key = key * 1_000_003 + (node[np.uint64(machine)] * inverse >> 16)
    return int(np.int64(mix(np.uint64(key))))
