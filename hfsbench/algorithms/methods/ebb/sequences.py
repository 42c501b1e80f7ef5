"""A whole schedule as a sequence of jobs for each machine, with every operation's head and tail.

In a flow shop any sequences are feasible. A stage's sequences do not affect when jobs reach it or what they
have left afterwards, so a change is priced from its neighbours alone.
"""

from typing import NamedTuple

import numpy as np

from hfsbench._jit import jit, leaf
from hfsbench.algorithms.methods.ebb.layout import FlatShop, Layout
from hfsbench.instances.instance import Instance


class Sequences(NamedTuple):
    """``jobs[stage, first[stage, machine] : first[stage, machine + 1]]`` is a machine's sequence.

    ``ready[stage, job]`` is when the job has left the stages before, and ``left[stage, job]`` the longest path
    from its start at that stage to the end. Both have a row more than there are stages.
    """

    jobs: np.ndarray
    first: np.ndarray
    ready: np.ndarray
    left: np.ndarray


def sequences_of(instance: Instance, layout: Layout) -> Sequences:
    machine, rank = layout
    jobs = np.zeros((instance.num_stages, instance.num_jobs), np.int64)
    first = np.zeros((instance.num_stages, max(instance.machines) + 1), np.int64)
    for stage in range(instance.num_stages):
        visitors = np.flatnonzero(instance.times[:, stage])
        chosen = machine[visitors, stage]
        jobs[stage, : len(visitors)] = visitors[np.lexsort((rank[visitors, stage], chosen))]
        first[stage, 1:] = np.bincount(chosen, minlength=first.shape[1] - 1).cumsum()
    ready, left = np.zeros((2, instance.num_stages + 1, instance.num_jobs), np.int64)
    return Sequences(jobs, first, ready, left)


def layout_of(sequences: Sequences) -> Layout:
    layout = Layout(*np.zeros((2, *sequences.jobs.T.shape), np.int64))
    for stage, first in enumerate(sequences.first):
        jobs = sequences.jobs[stage, : first[-1]]
        layout.machine[jobs, stage] = np.repeat(np.arange(len(first) - 1), np.diff(first))
        layout.rank[jobs, stage] = np.arange(len(jobs))
    return layout


@leaf
def time_on(shop: FlatShop, stage: int, job: int, machine: int) -> int:
    width = shop.width[stage]
    return shop.times[np.uint64(shop.offset[stage] + job * width + min(machine, width - 1))]


@jit
def update_paths(shop: FlatShop, sequences: Sequences, lowest: int, highest: int) -> int:
    """Renew heads and tails after the stages from ``lowest`` to ``highest`` changed. Returns the makespan."""
    _, first, ready, left = sequences
    for stage in range(lowest, len(first)):
        _sweep(shop, sequences, stage, ready[stage], ready[stage + 1], 1)
    for stage in range(highest, -1, -1):
        _sweep(shop, sequences, stage, left[stage + 1], left[stage], -1)
    makespan = 0
    for job in range(left.shape[1]):
        makespan = max(makespan, left[0, job])
    return makespan


@leaf
def _sweep(shop: FlatShop, sequences: Sequences, stage: int, before: np.ndarray, after: np.ndarray, step: int) -> None:
    jobs, first, width = sequences.jobs[stage], sequences.first[stage], np.uint64(shop.width[stage])
    if first[-1] < len(jobs):
        for job in range(len(jobs)):
            after[job] = before[job]
    for machine in range(shop.machines[stage]):
        times = shop.times[shop.offset[stage] + min(machine, shop.width[stage] - 1) :]
        at, clock = first[machine] if step > 0 else first[machine + 1] - 1, 0
        for _ in range(first[machine + 1] - first[machine]):
            # Unsigned indices spare Numba's test for negative ones, which is half of this loop.
            unsigned = np.uint64(jobs[np.uint64(at)])
            clock = max(clock, before[unsigned]) + times[unsigned * width]
            after[unsigned] = clock
            at += step
