"""The last phase of a short round: tabu search on a critical path, which works on the makespan itself."""

from typing import NamedTuple

import numpy as np

from hfsbench._jit import helper, jit, leaf
from hfsbench.algorithms.kernels.rng import pick
from hfsbench.algorithms.kernels.search import NO_VALUE, Search, charge, done, progress, spend, trace_best
from hfsbench.algorithms.kernels.system import copy_into
from hfsbench.algorithms.methods.ebb.critical_moves import (
    BEST,
    CROSS,
    INSERT,
    ITERATION,
    KIND,
    LENGTH,
    MACHINE,
    OTHER_MACHINE,
    OTHER_PLACE,
    PLACE,
    PRICED,
    SLOTS,
    STAGE,
    SWAP,
    TIES,
    Walk,
    price_critical_path,
)
from hfsbench.algorithms.methods.ebb.layout import FlatShop, Layout
from hfsbench.algorithms.methods.ebb.sequences import Sequences, layout_of, sequences_of, update_paths
from hfsbench.instances.instance import Instance

_PATIENCE = 3000


class Tenure(NamedTuple):
    """A moved operation stays put for ``least`` to three times ``least`` iterations."""

    until: float
    least: int


def tabu_search(
    search: Search, instance: Instance, shop: FlatShop, layout: Layout, tenure: Tenure
) -> tuple[int, Layout]:
    now = sequences_of(instance, layout)
    best = now._replace(jobs=now.jobs.copy(), first=now.first.copy())
    walk = Walk(search.state, shop, now, np.zeros_like(now.jobs), np.zeros(SLOTS, np.int64))
    return _search(search, walk, best, tenure), layout_of(best)


@jit
def _search(search: Search, walk: Walk, best: Sequences, tenure: Tenure) -> int:
    state, shop, now, _, choice = walk
    last, spare, stalled = len(now.jobs) - 1, np.empty(now.jobs.shape[1], np.int64), 0
    makespan = choice[BEST] = update_paths(shop, now, 0, last)
    while not done(state) and progress(state) < tenure.until:
        choice[LENGTH], choice[TIES], choice[PRICED] = NO_VALUE, 0, 0
        choice[ITERATION] += 1
        price_critical_path(walk, makespan)
        if not charge(state, max(1, choice[PRICED])):
            break
        spend(state, 2 * now.jobs.size + 10 * choice[PRICED])
        if choice[TIES]:
            _make_move(walk, choice[ITERATION] + tenure.least + pick(state, 2 * tenure.least + 1), spare)
            makespan = update_paths(shop, now, choice[STAGE], choice[STAGE])
        stalled += 1
        if makespan <= choice[BEST]:
            if makespan < choice[BEST]:
                stalled = 0
            choice[BEST] = makespan
            _copy(best, now)
            if makespan < state.best:
                trace_best(search, makespan)
        elif stalled > _PATIENCE:
            _copy(now, best)
            makespan, stalled = update_paths(shop, now, 0, last), 0
    return choice[BEST]


@helper
def _copy(target: Sequences, source: Sequences) -> None:
    for stage in range(len(source.jobs)):
        copy_into(target.jobs[stage], source.jobs[stage])
        copy_into(target.first[stage], source.first[stage])


@helper
def _make_move(walk: Walk, tabu_until: int, spare: np.ndarray) -> None:
    choice = walk.choice
    stage, machine, place, other, at = (
        choice[STAGE],
        choice[MACHINE],
        choice[PLACE],
        choice[OTHER_MACHINE],
        choice[OTHER_PLACE],
    )
    jobs, first = walk.now.jobs[stage], walk.now.first[stage]
    walk.tabu_until[stage, jobs[place]] = tabu_until
    if choice[KIND] != INSERT and at < first[other + 1]:
        walk.tabu_until[stage, jobs[at]] = tabu_until
    if choice[KIND] == SWAP:
        jobs[place], jobs[at] = jobs[at], jobs[place]
        return
    ends = (first[machine + 1], first[other + 1]) if choice[KIND] == CROSS else (place + 1, at)
    if other < machine or (other == machine and at < place):
        _trade(jobs, first, (other, at, ends[1]), (machine, place, ends[0]), spare)
    else:
        _trade(jobs, first, (machine, place, ends[0]), (other, at, ends[1]), spare)


@leaf
def _trade(
    jobs: np.ndarray, first: np.ndarray, lower: tuple[int, ...], upper: tuple[int, ...], spare: np.ndarray
) -> None:
    """Exchange two runs of jobs, each given as machine, start and end."""
    (low_machine, low_start, low_end), (high_machine, high_start, high_end) = lower, upper
    filled = 0
    for start, end in ((high_start, high_end), (low_end, high_start), (low_start, low_end)):
        for at in range(start, end):
            spare[filled] = jobs[at]
            filled += 1
    for at in range(filled):
        jobs[low_start + at] = spare[at]
    for machine in range(low_machine + 1, high_machine + 1):
        first[machine] += (high_end - high_start) - (low_end - low_start)
