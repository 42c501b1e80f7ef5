"""Earliest starts where a later stage holds up an earlier one, as under blocking and no-wait.

Every rule says that one start is at least so long after another, so the earliest starts are longest paths.
"""

from collections.abc import Iterator

import numpy as np

from hfsbench._errors import ScheduleError
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.schedule import Schedule
from hfsbench.instances.schedules.timeline import neighbours, timeline


def coupled(instance: Instance, buffered: Schedule) -> Schedule:
    """The same order on each machine, delayed as little as the shop's flow needs."""
    job, stage, machine, start, end = buffered.operations.T
    length, setup = end - start, timeline(instance, buffered).setup
    earlier, later = neighbours(np.lexsort((stage, job)), job)
    before, after = neighbours(np.lexsort((start, machine, stage)), stage, machine)
    # The operation whose start, plus a lag, is when each leaves its machine.
    vacates, lag = np.arange(len(job)), length.copy()
    arcs = [(earlier, later, length[earlier])]
    if instance.flow == "blocking":
        vacates[earlier], lag[earlier] = later, 0
    else:
        arcs.append((later, earlier, -length[earlier]))
    arcs.append((vacates[before], after, lag[before] + setup[after]))
    starts, circle = _longest_paths(
        start.tolist(), *(np.concatenate(part).tolist() for part in zip(*arcs, strict=True))
    )
    if circle:
        jobs = ", ".join(map(str, np.unique(job[circle])[:8]))
        raise ScheduleError(f"no {instance.flow} schedule has these sequences: jobs {jobs} wait for each other")
    return Schedule(np.column_stack([job, stage, machine, starts, starts + length]))


def _longest_paths(
    least: list[int], tails: list[int], heads: list[int], lags: list[int]
) -> tuple[list[int], list[int]]:
    """The lengths, and the nodes of a circle that grows for ever if there is one.

    Each pass takes the nodes after all that push them, as far as circles allow, so few passes are needed.
    """
    arcs: list[list[tuple[int, int]]] = [[] for _ in least]
    for tail, head, lag in zip(tails, heads, lags, strict=True):
        arcs[tail].append((head, lag))
    pushed_by, moved = [-1] * len(least), list(range(len(least)))
    while moved:
        order, moved = list(_downstream_first(arcs, moved))[::-1], []
        for tail in order:
            for head, lag in arcs[tail]:
                if least[tail] + lag > least[head]:
                    least[head], pushed_by[head] = least[tail] + lag, tail
                    moved.append(head)
        if circle := _circle(pushed_by, moved):
            return least, circle
    return least, []


def _downstream_first(arcs: list[list[tuple[int, int]]], roots: list[int]) -> Iterator[int]:
    """The nodes that the roots can push, by a depth-first search."""
    seen = set()
    for root in roots:
        path = [] if root in seen else [(root, iter(arcs[root]))]
        seen.add(root)
        while path:
            onward = path[-1][1]
            head = next((head for head, _ in onward if head not in seen), None)
            if head is None:
                yield path.pop()[0]
            else:
                seen.add(head)
                path.append((head, iter(arcs[head])))


def _circle(pushed_by: list[int], roots: list[int]) -> list[int]:
    walk_of: dict[int, int] = {}
    for walk, root in enumerate(roots):
        node, path = root, []
        while node >= 0 and node not in walk_of:
            walk_of[node] = walk
            path.append(node)
            node = pushed_by[node]
        if node >= 0 and walk_of[node] == walk:
            return path[path.index(node) :]
    return []
