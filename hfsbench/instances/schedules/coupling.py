"""Earliest starts where a later stage holds up an earlier one, as under blocking and no-wait.

Every rule says that one start is at least so long after another, so the earliest starts are longest paths.
"""

import heapq
from collections.abc import Iterator

import numpy as np

from hfsbench._errors import ScheduleError
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.schedule import Schedule
from hfsbench.instances.schedules.timeline import neighbours, timeline

# For each node, the nodes that must start at least so long after it.
_Arcs = list[dict[int, int]]


def coupled(instance: Instance, buffered: Schedule) -> Schedule:
    """The same order on each machine, delayed as little as the shop's flow needs."""
    job, stage, machine, start, end = buffered.operations.T
    length, setup = end - start, timeline(instance, buffered).setup
    by_job = np.lexsort((stage, job))
    earlier, later = neighbours(by_job, job)
    before, after = neighbours(np.lexsort((start, machine, stage)), stage, machine)
    # Each operation starts at its node's start plus an offset.
    node, offset = np.arange(len(job)), np.zeros(len(job), np.int64)
    if instance.flow == "blocking":
        # The operation whose start, plus a lag, is when each leaves its machine.
        vacates, lag = node.copy(), length.copy()
        vacates[earlier], lag[earlier] = later, 0
        tails, heads = np.append(earlier, vacates[before]), np.append(later, after)
        lags = np.append(length[earlier], lag[before] + setup[after])
    else:
        # A job that never waits moves as one piece.
        node, offset = job, np.empty_like(job)
        passed = length[by_job].cumsum() - length[by_job]
        offset[by_job] = passed - passed[np.searchsorted(job[by_job], job[by_job])]
        tails, heads, lags = job[before], job[after], offset[before] + length[before] + setup[after] - offset[after]
    least = np.zeros(node.max() + 1, np.int64)
    np.maximum.at(least, node, start - offset)
    starts = least.tolist()
    if circle := _lengthen(starts, _arcs(len(starts), tails, heads, lags)):
        jobs = ", ".join(map(str, np.unique(job[np.isin(node, circle)])[:8]))
        raise ScheduleError(f"no {instance.flow} schedule has these sequences: jobs {jobs} wait for each other")
    start = np.array(starts, np.int64)[node] + offset
    return Schedule(np.column_stack([job, stage, machine, start, start + length]))


def _arcs(nodes: int, tails: np.ndarray, heads: np.ndarray, lags: np.ndarray) -> _Arcs:
    arcs: _Arcs = [{} for _ in range(nodes)]
    for tail, head, lag in zip(tails.tolist(), heads.tolist(), lags.tolist(), strict=True):
        arcs[tail][head] = max(lag, arcs[tail].get(head, lag))
    return arcs


def _lengthen(starts: list[int], arcs: _Arcs) -> list[int]:
    """Delay the starts until every arc holds. Where that never ends, give the nodes of a circle that is the cause.

    Nodes join one at a time, and the arcs of those that have joined hold. So a circle must go through the newest.
    """
    joined = [False] * len(starts)
    for newest in _upstream_first(starts, arcs):
        joined[newest] = True
        pushed_by: dict[int, int] = {}
        delays: dict[int, int] = {}
        # The largest delay goes first. A delay only shrinks as it is passed on, so each node moves once.
        waiting = [(0, newest)]
        while waiting:
            less, tail = heapq.heappop(waiting)
            if -less != delays.get(tail, 0):
                continue
            for head, lag in arcs[tail].items():
                if (delay := starts[tail] + lag - starts[head]) > 0:
                    starts[head] += delay
                    if head == newest:
                        return _path(pushed_by, tail)
                    if joined[head]:
                        delays[head], pushed_by[head] = delays.get(head, 0) + delay, tail
                        heapq.heappush(waiting, (-delays[head], head))
    return []


def _upstream_first(starts: list[int], arcs: _Arcs) -> Iterator[int]:
    """Each node after all that push it. In a circle, the one that is first by the starts that were given."""
    pushers = [0] * len(starts)
    for heads in arcs:
        for head in heads:
            pushers[head] += 1
    free = [node for node, count in enumerate(pushers) if not count]
    by_start = iter(sorted(range(len(starts)), key=starts.__getitem__))
    for _ in starts:
        node = free.pop() if free else next(node for node in by_start if pushers[node] > 0)
        pushers[node] = 0
        yield node
        for head in arcs[node]:
            pushers[head] -= 1
            if pushers[head] == 0:
                free.append(head)


def _path(pushed_by: dict[int, int], last: int) -> list[int]:
    path = [last]
    while path[-1] in pushed_by:
        path.append(pushed_by[path[-1]])
    return path
