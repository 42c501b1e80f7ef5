"""The children that are worth a place in the beam over whole schedules."""

from typing import NamedTuple

import numpy as np

from hfsbench._jit import jit, leaf
from hfsbench.algorithms.kernels.system import copy_into
from hfsbench.algorithms.methods.ebb import priced_nodes as nodes
from hfsbench.algorithms.methods.ebb.priced_nodes import CHOICE_BITS, COST, HOLD, LEFT, Rules, price
from hfsbench.algorithms.methods.ebb.prices import Grid, Prices

# A child is one number: its parent, the choices of the parent's held job, its own job, and the choices of that.
_MOST_LEFT, _PARENT_BITS, _JOB_BITS = 2, 16, 11
_JOB_AT = _PARENT_BITS + _MOST_LEFT * CHOICE_BITS
_CHOICES_AT = _JOB_AT + _JOB_BITS
MOST_JOBS = 2**_JOB_BITS
# A job's choices multiply over the stages, so a walk through them is cut short.
CANDIDATES, _MOST_STEPS = 32, 300
# The columns of the children that are found. Twins have one mark.
SCORE, CHILD, MARK = range(3)
_READY, _PAID, _CHOICES, _NEXT, _FIT = range(5)


class Level(NamedTuple):
    """``deferred`` is what each job will cost if it is left for later. ``seen`` has marks and their least scores."""

    parents: np.ndarray
    candidates: np.ndarray
    deferred: np.ndarray
    found: np.ndarray
    seen: np.ndarray
    is_last: bool


class _Scratch(NamedTuple):
    """``node`` is the parent after its held job's choices. ``path`` has a row for each stage of a walk."""

    node: np.ndarray
    child: np.ndarray
    starts: np.ndarray
    path: np.ndarray
    ways: np.ndarray


@jit
def branch(
    grid: Grid, prices: Prices, rules: Rules, level: Level, parents: tuple[int, int], count: int, limit: int
) -> tuple[int, int]:
    """Append a range of parents' children that score under the limit. It stops early if ``found`` is nearly full.

    Returns the next parent, and the number of children.
    """
    node, child = np.empty(level.parents.shape[1], np.int64), np.empty(level.parents.shape[1], np.int64)
    starts, path = np.empty(grid.times.shape, np.int64), np.empty((len(grid.machines), _FIT + 1), np.int64)
    scratch = _Scratch(node, child, starts, path, np.empty(_MOST_STEPS, np.int64))
    for parent in range(parents[0], parents[1]):
        rest = 0
        for job in range(len(level.deferred)):
            rest += 0 if nodes.has(rules, level.parents[parent], job) else level.deferred[job]
        for choices in range(1 << CHOICE_BITS * level.parents[parent, LEFT]):
            copy_into(node, level.parents[parent])
            if nodes.release(grid, rules, node, choices, starts) and not (level.is_last and node[LEFT]):
                origin = choices << _PARENT_BITS | parent, rest
                count = _try_jobs(grid, prices, rules, level, scratch, origin, count, limit)
        if 3 * count > 2 * len(level.found):
            return parent + 1, count
    return parents[1], count


@leaf
def _try_jobs(
    grid: Grid,
    prices: Prices,
    rules: Rules,
    level: Level,
    scratch: _Scratch,
    origin: tuple[int, int],
    count: int,
    limit: int,
) -> int:
    """``origin`` has the low bits of the children, and what all jobs that the parent lacks will cost."""
    node, child, starts, (lineage, rest), tried = scratch.node, scratch.child, scratch.starts[0], origin, 0
    least = nodes.least_score(grid, prices, rules, node) + rest
    for job in level.candidates:
        if nodes.has(rules, node, job):
            continue
        allowance = limit - least + level.deferred[job]
        for way in range(_walk(grid, prices, rules, scratch, job, allowance, level.is_last)):
            copy_into(child, node)
            nodes.add(grid, rules, child, job, scratch.ways[way], starts)
            score = nodes.least_score(grid, prices, rules, child) + rest - level.deferred[job]
            score = child[COST] if level.is_last else score + nodes.surcharge(grid, prices, rules, child, starts)
            if score < limit and count < len(level.found):
                mark = nodes.mark_of(rules, child)
                twin, row = level.seen[mark & len(level.seen) - 1], level.found[count]
                if twin[0] != mark or score < twin[1]:
                    row[CHILD] = scratch.ways[way] << _CHOICES_AT | job << _JOB_AT | lineage
                    twin[0], twin[1], row[SCORE], row[MARK], count = mark, score, score, mark, count + 1
        tried += 1
        if tried == CANDIDATES:
            break
    return count


@leaf
def _walk(grid: Grid, prices: Prices, rules: Rules, scratch: _Scratch, job: int, allowance: int, is_last: bool) -> int:
    """Go through a job's choices, depth first, and turn back where it must pay more. Returns the number of ways."""
    node, path, stages, stage, count = scratch.node, scratch.path, len(grid.machines), 0, 0
    times, ahead = grid.times[job], prices.ahead[job]
    path[0, _READY] = path[0, _PAID] = path[0, _CHOICES] = path[0, _NEXT] = 0
    for _ in range(stages if is_last else _MOST_STEPS):
        if stage < 0:
            break
        step, time = path[np.uint64(stage)], times[np.uint64(stage)]
        ready, choice = step[_READY], step[_NEXT]
        if choice == 0:
            step[_FIT] = nodes.best_fit(rules, node, stage, ready)
        elif time == 0 or not nodes.may_wait(rules, node, stage, (ready, step[_FIT]), choice):
            stage -= 1
            continue
        step[_NEXT], choices = choice + 1, step[_CHOICES] | choice << CHOICE_BITS * stage
        free = node[np.uint64(step[_FIT] + choice)] if time else ready
        end = max(ready, free) + time
        paid = step[_PAID] + price(grid, prices, stage, end) - price(grid, prices, stage, free)
        if stage == stages - 1:
            scratch.ways[count] = choices
            count += is_last or paid + grid.weights[job] * end < allowance
            continue
        after = np.uint64(stage + 1)
        first_free = node[np.uint64(rules.first[after])] if times[after] else end
        if is_last or paid + ahead[after, np.uint64(min(max(end, first_free), grid.span))] < allowance:
            stage, step = stage + 1, path[after]
            step[_READY], step[_PAID], step[_CHOICES], step[_NEXT] = end, paid, choices, 0
            if stage >= max(2, stages - _MOST_LEFT) and end - first_free > rules.room and not (is_last or node[LEFT]):
                scratch.ways[count] = choices | HOLD << CHOICE_BITS * stage
                count += paid + nodes.cost_of_holding(grid, prices, rules, node, (job, stage, end)) < allowance
    return count


def parents_of(children: np.ndarray) -> np.ndarray:
    return children & 2**_PARENT_BITS - 1


@jit
def grow(grid: Grid, rules: Rules, copies: np.ndarray, children: np.ndarray, starts: np.ndarray) -> None:
    """Turn copies of the children's parents into the children, and note the starts of their jobs."""
    for at in range(len(copies)):
        child, job = children[at], children[at] >> _JOB_AT & MOST_JOBS - 1
        nodes.release(grid, rules, copies[at], (child & 2**_JOB_AT - 1) >> _PARENT_BITS, starts)
        nodes.add(grid, rules, copies[at], job, child >> _CHOICES_AT, starts[job])
