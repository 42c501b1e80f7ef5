"""Bounds on Σ weight × max(0, completion − date): the flow time and the tardiness.

Each takes one stage of the relaxation, and bounds what some of its jobs cost when they share its machines. Every
other job costs at least what it would alone.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from hfsbench.instances.bounds.assignment import MOST_ENTRIES, least_assignment
from hfsbench.instances.bounds.parallel import earliest_ends, least_total_of_ends, least_weighted_ends, shared_out
from hfsbench.instances.bounds.relaxation import Relaxation, Stage
from hfsbench.instances.bounds.stage import Workload
from hfsbench.instances.instance import horizon
from hfsbench.instances.objectives import counted_from, value_of

# In all stages together: the jobs that are sorted, and those that are taken one at a time.
_MOST_SORTED_JOBS, _MOST_SIMULATED_JOBS = 100_000, 4_000
# A stage costs something however few its jobs are.
_LEAST_COST = 100
_MOST_LAYERS, _MOST_ROUNDS = 4, 3


class _Jobs(NamedTuple):
    """A stage's jobs that can add to the objective. Each is late by its end less ``due``, and by ``alone`` or more."""

    load: Workload
    weights: np.ndarray
    due: np.ndarray
    alone: np.ndarray

    def only(self, chosen: np.ndarray) -> "_Jobs":
        return _Jobs(self.load.only(chosen, self.load.machines), *(column[chosen] for column in self[1:]))


def each_job(shop: Relaxation) -> dict[str, int]:
    """No job is complete sooner than if it had the shop to itself, with its least setups."""
    return {"each-job": value_of(shop.instance, shop.completions)}


def shortest_first(shop: Relaxation) -> dict[str, int]:
    """A job costs at least its end less its date, and shortest first gives the least total of the ends."""

    def extra(jobs: _Jobs) -> int:
        return least_total_of_ends(jobs.load) - int((jobs.due + jobs.alone).sum())

    return {"shortest-first": _best(shop, _simulated(shop), lambda jobs: _by_layers(jobs, extra, _MOST_LAYERS))}


def fast_machine(shop: Relaxation) -> dict[str, int]:
    """A job costs at least its weight × (end − date), and one fast machine bounds the weighted total of the ends.

    That holds for any of the jobs, so those that come out cheaper than alone are left out of the next round.
    """
    simulated = _simulated(shop)

    def extra(jobs: _Jobs) -> int:
        best = 0
        for _ in range(_MOST_ROUNDS if simulated else 1):
            total, ends = least_weighted_ends(jobs.load, jobs.weights, follow_heads=bool(simulated))
            best = max(best, total - int((jobs.due + jobs.alone) @ jobs.weights))
            delayed = ends >= jobs.due + jobs.alone
            if delayed.all() or not delayed.any():
                break
            jobs = jobs.only(delayed)
        return best

    return {"fast-machine": _best(shop, simulated or _sorted(shop), extra)}


def sorted_dates(shop: Relaxation) -> dict[str, int]:
    """The k-th end at a stage has a bound, and the least total lateness pairs the k-th end with the k-th date."""
    simulated = _simulated(shop)

    def extra(jobs: _Jobs) -> int:
        ends = earliest_ends(jobs.load, follow_heads=bool(simulated))
        # max(alone, end − due) is alone + max(0, end − (due + alone)).
        return int(np.maximum(ends - np.sort(jobs.due + jobs.alone), 0).sum())

    layers = _MOST_LAYERS if shop.instance.num_jobs <= _MOST_SORTED_JOBS else 1
    return {"sorted-dates": _best(shop, simulated or _sorted(shop), lambda jobs: _by_layers(jobs, extra, layers))}


def positions(shop: Relaxation) -> dict[str, int]:
    """The job that ends k-th at a stage needs its own work done, and that of k − 1 others, at least the shortest.

    That bounds each job's cost at each position, and the least assignment of jobs to positions bounds the sum.
    """

    def extra(jobs: _Jobs) -> int:
        load, shortest = jobs.load, np.sort(jobs.load.work)
        work = shortest.cumsum() + np.maximum(load.work[:, None] - shortest, 0)
        ends = np.maximum(earliest_ends(load, follow_heads=True), shared_out(load, work))
        return least_assignment(jobs.weights[:, None] * np.maximum(ends - (jobs.due + jobs.alone)[:, None], 0))

    stages = shop.busiest(MOST_ENTRIES // 4, max(_LEAST_COST // 2, shop.instance.num_jobs) ** 2)
    return {"positions": _best(shop, stages, extra)}


def _simulated(shop: Relaxation) -> list[Stage]:
    return shop.busiest(_MOST_SIMULATED_JOBS, max(_LEAST_COST, shop.instance.num_jobs))


def _sorted(shop: Relaxation) -> list[Stage]:
    return shop.busiest(_MOST_SORTED_JOBS, shop.instance.num_jobs) or shop.stages[:1]


def _best(shop: Relaxation, stages: list[Stage], extra: Callable[[_Jobs], int]) -> int:
    """``extra`` bounds how much more a stage's jobs cost together than alone. 0 if there is no stage to try."""
    extras = [max(0, extra(jobs)) for jobs in _costly_jobs(shop, stages)]
    return value_of(shop.instance, shop.completions) + max(extras) if extras else 0


def _costly_jobs(shop: Relaxation, stages: list[Stage]) -> Iterator[_Jobs]:
    instance, dates = shop.instance, counted_from(shop.instance)
    assert dates is not None
    # With no date past the horizon, the limit on a shop's values keeps every sum here within 64 bits.
    costly = (instance.weights > 0) & (dates < (horizon(instance) if stages else 0))
    for stage in stages:
        load = stage.load.only(costly[stage.load.jobs], stage.load.machines)
        if len(jobs := load.jobs):
            alone = np.maximum(shop.completions[jobs] - dates[jobs], 0)
            yield _Jobs(load, instance.weights[jobs], dates[jobs] - load.tail - stage.origin, alone)


def _by_layers(jobs: _Jobs, extra: Callable[[_Jobs], int], most: int) -> int:
    """A weighted bound from one without weights.

    A weighted sum is the total, over each level of weight, of the plain sum of the jobs that are at least as heavy.
    """
    levels = np.unique(jobs.weights)
    levels = levels[:: -(-len(levels) // most)].tolist()
    return sum(
        (level - below) * max(0, extra(jobs.only(jobs.weights >= level)))
        for below, level in zip([0, *levels], levels, strict=False)
    )
