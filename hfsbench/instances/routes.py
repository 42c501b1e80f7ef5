"""From each job's route to the one order of stages that all of them follow."""

import heapq
from collections.abc import Callable, Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from hfsbench._errors import InputError


def stage_order(routes: Iterable[Sequence[int]], describe: Callable[[int], str]) -> list[int]:
    """The order of the stages. Where the routes leave a choice, the lower number comes first."""
    graph: TopologicalSorter[int] = TopologicalSorter()
    for route in set(map(tuple, routes)):
        for stage in route:
            graph.add(stage)
        for before, after in pairwise(route):
            graph.add(after, before)
    try:
        graph.prepare()
    except CycleError as cycle:
        stages = " and ".join(map(describe, sorted(set(cycle.args[1]))[:4]))
        raise InputError(
            f"the jobs do not all pass {stages} once and in the same order. "
            "Routes that differ by job or return to a stage make a job shop, which the model lacks"
        ) from None
    order: list[int] = []
    ready: list[int] = []
    while graph.is_active():
        for stage in graph.get_ready():
            heapq.heappush(ready, stage)
        order.append(heapq.heappop(ready))
        graph.done(order[-1])
    return order
