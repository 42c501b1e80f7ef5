"""The least idle time that a stage suffers until its first few jobs have started, by branch and bound.

A node is a sequence of jobs at the stage, and some precedences between them at the stages before it. All
operations start as early as these allow, which no schedule with that sequence and those precedences can better.
If an earlier stage then runs more jobs at once than it has machines, two of those jobs must follow each other,
and the search branches on the pair. Otherwise it branches on the next job of the sequence.
"""

from typing import NamedTuple

import numpy as np

from hfsbench._jit import jit, leaf

NEVER = 2**62
# A row of the stack is one branching: at STAGE, between the places in the CLASH bits, with OPTION = (a, b) as
# a * length + b. At the stage itself, OPTION is the job that joins the sequence.
_STAGE, _CLASH, _OPTION = range(3)


class Opening(NamedTuple):
    """``times`` has a row per job, by rising head, and ends with the stage itself. The rest is working memory."""

    times: np.ndarray
    machines: np.ndarray
    sequence: np.ndarray
    best: np.ndarray
    stack: np.ndarray
    start: np.ndarray
    end: np.ndarray
    free: np.ndarray


def new_opening(times: np.ndarray, machines: np.ndarray, length: int) -> Opening:
    sequence, best, start, end = np.full((4, length), -1, np.int64)
    stack = np.zeros((len(machines) * length * length + 1, 3), np.int64)
    return Opening(times, machines, sequence, best, stack, start, end, np.zeros(machines[-1], np.int64))


@jit
def least_idle(opening: Opening, known: int, steps: int) -> tuple[int, bool, int]:
    """A lower bound, at least ``known``; whether ``opening.best`` reaches it; and the steps that are left.

    Rounds with a rising limit make the bound valid whenever the steps run out.
    """
    stride, last_cost = 1, 0
    while True:
        value, found, left = _search(opening, known, known + stride, steps)
        if left < 0:
            return known, False, 0
        if found:
            return max(known, value), True, left
        if steps - left < 3 * last_cost:
            stride *= 2
        known, last_cost, steps = value, steps - left, left


@leaf
def _search(opening: Opening, enough: int, limit: int, steps: int) -> tuple[int, bool, int]:
    """The least idle time below ``limit`` if there is one, and otherwise a bound of at least ``limit``."""
    stack, last = opening.stack, len(opening.machines) - 1
    depth, placed, beyond, found = 0, 1, NEVER, False
    stack[0, _STAGE], stack[0, _OPTION] = last, -1
    while depth >= 0 and steps >= 0 and limit > enough:
        grows = stack[depth, _STAGE] == last
        if _next_job(opening, depth, placed) if grows else _next_pair(opening, depth):
            steps -= (last + 1) * (placed * placed + depth) + 20
            stage, clash = _time_earlier_stages(opening, depth, placed)
            idle = _idle_time(opening, placed)
            if idle >= limit:
                beyond = min(beyond, idle)
                if grows:
                    # The later jobs arrive no sooner than this one.
                    stack[depth, _OPTION] = len(opening.times)
            elif stage == last and placed == len(opening.sequence):
                limit, found = idle, True
                for place in range(placed):
                    opening.best[place] = opening.sequence[place]
            else:
                depth += 1
                placed += stage == last
                stack[depth, _STAGE], stack[depth, _CLASH], stack[depth, _OPTION] = stage, clash, -1
        else:
            depth -= 1
            placed -= grows
    return limit if found else beyond, found, steps


@leaf
def _next_job(opening: Opening, depth: int, placed: int) -> bool:
    for job in range(opening.stack[depth, _OPTION] + 1, len(opening.times)):
        taken = False
        for place in range(placed - 1):
            taken |= opening.sequence[place] == job
        if not taken:
            opening.stack[depth, _OPTION] = opening.sequence[placed - 1] = job
            return True
    return False


@leaf
def _next_pair(opening: Opening, depth: int) -> bool:
    length, clash = len(opening.sequence), opening.stack[depth, _CLASH]
    option = opening.stack[depth, _OPTION]
    for first in range(max(option, 0) // length, length):
        if clash >> first & 1:
            # Delaying the job that is needed last is the likeliest to cost nothing.
            for rank in range(length):
                second = length - 1 - rank
                if first * length + rank > option and second != first and clash >> second & 1:
                    opening.stack[depth, _OPTION] = first * length + rank
                    return True
    return False


@leaf
def _time_earlier_stages(opening: Opening, depth: int, placed: int) -> tuple[int, int]:
    """Leave each job's arrival in ``end``. Returns the first overfull stage, or else the last, and its clash."""
    start, end, last = opening.start, opening.end, len(opening.machines) - 1
    overfull, clash = last, 0
    for place in range(placed):
        end[place] = 0
    for stage in range(last):
        for place in range(placed):
            start[place] = end[place]
            end[place] += opening.times[opening.sequence[place], stage]
        while _apply_precedences(opening, depth, stage):
            pass
        if clash == 0 and placed > opening.machines[stage]:
            clash = _clash(opening, placed, opening.machines[stage])
            overfull = stage if clash else last
    return overfull, clash


@leaf
def _apply_precedences(opening: Opening, depth: int, stage: int) -> bool:
    moved, length = False, len(opening.sequence)
    for row in range(depth + 1):
        if opening.stack[row, _STAGE] == stage:
            option = opening.stack[row, _OPTION]
            first, second = option // length, length - 1 - option % length
            delay = opening.end[first] - opening.start[second]
            if delay > 0:
                opening.start[second] += delay
                opening.end[second] += delay
                moved = True
    return moved


@leaf
def _clash(opening: Opening, placed: int, machines: int) -> int:
    """The places, as bits, of one job more than ``machines`` that all run at one moment; or 0."""
    start, end = opening.start, opening.end
    for place in range(placed):
        running, count = 0, 0
        for other in range(placed):
            if start[other] <= start[place] < end[other]:
                running, count = running | 1 << other, count + 1
                if count > machines:
                    return running
    return 0


@leaf
def _idle_time(opening: Opening, placed: int) -> int:
    """Of all the stage's machines together, until the last job of the sequence starts."""
    free, now, idle = opening.free, 0, 0
    for machine in range(len(free)):
        free[machine] = 0
    for place in range(placed):
        soonest = 0
        for machine in range(1, len(free)):
            if free[machine] < free[soonest]:
                soonest = machine
        now = max(now, free[soonest], opening.end[place])
        idle += now - free[soonest]
        free[soonest] = now + opening.times[opening.sequence[place], -1]
    for machine in range(len(free)):
        idle += max(0, now - free[machine])
    return idle
