"""How soon jobs with a head and some work can end on identical parallel machines.

A *fast machine* does the work of all of them together, and may interrupt a job. It can copy any of their schedules.
"""

import heapq
from collections.abc import Iterator

import numpy as np

from hfsbench.instances.bounds.stage import Workload


def least_total_of_ends(load: Workload) -> int:
    """The machines open no sooner than the smallest heads. From then on, shortest first on the machine that is free
    first is optimal (Kaspi and Montreuil).
    """
    free, total = np.sort(load.head)[: load.machines].tolist(), 0
    for work in np.sort(load.work).tolist():
        total += free[0] + work
        heapq.heapreplace(free, free[0] + work)
    return total


def earliest_ends(load: Workload, *, follow_heads: bool) -> np.ndarray:
    """For each k, a time before which no k jobs have ended.

    It is the k-th end of a job that never waits; the stage bound of the k shortest; and with ``follow_heads``, the
    k-th end on a fast machine that always takes the job with the least work left, which no rule betters (Schrage).
    """
    ends = np.maximum(np.sort(load.head + load.work), shared_out(load, np.sort(load.work).cumsum()))
    if follow_heads:
        fast = [end for _, _, end, left in _fast_machine(load, None) if not left]
        ends = np.maximum(ends, [-(-end // load.machines) for end in fast])
    return ends


def shared_out(load: Workload, work: np.ndarray) -> np.ndarray:
    """The stage bound, without tails, of k jobs that have ``work[..., k - 1]`` together."""
    used = np.minimum(np.arange(1, len(load.jobs) + 1), load.machines)
    return -(-(np.sort(load.head)[: load.machines].cumsum()[used - 1] + work) // used)


def least_weighted_ends(load: Workload, weights: np.ndarray, *, follow_heads: bool) -> tuple[int, np.ndarray]:
    """A bound on Σ weight × end, and roughly each job's end in it. No weight may be 0.

    A job ends half its work after the mean moment at which it runs. The weighted sum of those moments is least on a
    fast machine that always takes the job with the least work per weight (Goemans). Unless it is to ``follow_heads``,
    they are all taken as the smallest, which gives the bound of Eastman, Even and Isaacs.
    """
    machines, work = load.machines, load.work
    # Within the limits on times and weights, different ratios are different floating-point numbers.
    order = (work / weights).argsort(kind="stable")
    twice_mean, fractions = np.empty_like(work), 0
    opens = int(load.head.min())
    if follow_heads:
        squares = [0] * len(work)
        for job, start, end, _ in _fast_machine(load._replace(head=load.head - opens), order.argsort().tolist()):
            squares[job] += end**2 - start**2
        moments = [divmod(square, size) for square, size in zip(squares, work.tolist(), strict=True)]
        whole, rest = np.array(moments, object).T
        fractions = int((rest * weights // work).sum())
        ends, parts = (whole // (2 * machines)).astype(np.int64), (whole % (2 * machines)).astype(np.int64)
    else:
        twice_mean[order] = 2 * work[order].cumsum() - work[order]
        ends, parts = np.divmod(twice_mean, 2 * machines)
    # Whole ticks apart from their parts, so that no product passes 64 bits.
    ends, parts = opens + ends + work // 2, parts + work % 2 * machines
    return int(ends @ weights) - (-(int(parts @ weights) + fractions) // (2 * machines)), ends


def _fast_machine(load: Workload, ranks: list[int] | None) -> Iterator[tuple[int, int, int, int]]:
    """Pieces of work as job, start, end and work left, in ticks × machines. By ``ranks``, or else least work left."""
    arrivals = [(head * load.machines, job) for job, head in enumerate(load.head.tolist())]
    arrivals.sort(reverse=True)
    left, now = load.work.tolist(), 0
    keys = ranks or left
    waiting: list[tuple[int, int]] = []
    while arrivals or waiting:
        if not waiting:
            now = max(now, arrivals[-1][0])
        while arrivals and arrivals[-1][0] <= now:
            job = arrivals.pop()[1]
            heapq.heappush(waiting, (keys[job], job))
        job = heapq.heappop(waiting)[1]
        piece = min(left[job], arrivals[-1][0] - now) if arrivals else left[job]
        left[job] -= piece
        yield job, now, now + piece, left[job]
        now += piece
        if left[job]:
            heapq.heappush(waiting, (keys[job], job))
