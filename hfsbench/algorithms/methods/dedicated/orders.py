"""Job orders in a 1-1-2 shop. Some order is optimal (Property 1)."""

import numpy as np

from hfsbench.algorithms.methods.flow_line import line_ends
from hfsbench.instances.bounds.dedicated import DedicatedShop
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.earliest_starts import machine_ends
from hfsbench.instances.schedules.schedule import Schedule


def tails(shop: DedicatedShop, jobs: np.ndarray) -> np.ndarray:
    """For jobs of one type in their order, the dedicated machine's work from each job on.

    The makespan is the largest sum of a job's tail and its end at the second stage.
    """
    return shop.times[jobs[::-1], 2].cumsum()[::-1].copy()


def merge_by_tails(shop: DedicatedShop, sequences: list[np.ndarray]) -> np.ndarray:
    """Interleave one sequence per type, the longest tail first."""
    longest_first = np.concatenate([-tails(shop, jobs) for jobs in sequences]).argsort(kind="stable")
    return np.concatenate(sequences)[longest_first]


def order_ends(shop: DedicatedShop, order: np.ndarray) -> np.ndarray:
    """``(jobs, 3)`` ends, by position."""
    times = shop.times[order]
    ends = line_ends(times)
    for kind in (0, 1):
        own = shop.types[order] == kind
        ends[own, 2] = machine_ends(ends[own, 1], times[own, 2])
    return ends


def order_makespan(shop: DedicatedShop, order: np.ndarray) -> int:
    return int(order_ends(shop, order).max())


def order_schedule(instance: Instance, shop: DedicatedShop, order: np.ndarray) -> Schedule:
    """The order's schedule in the instance's own direction."""
    machine, end = np.zeros((2, *shop.times.shape), np.int64)
    machine[:, 2], end[order] = shop.types, order_ends(shop, order)
    if shop.mirrored:
        return Schedule.from_starts(instance, machine[:, ::-1], end.max() - end[:, ::-1])
    return Schedule.from_starts(instance, machine, end - shop.times)
