"""Models with one binary variable for the order of each pair of jobs at a stage.

Model 4 of Naderi et al. is the model of Mahdavi et al. on identical machines, constraint for constraint. Nahavandi
and Asadi Gangraj add a variable which says that the pair shares a machine. A pair gets its variables only if it can.
"""

from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from hfsbench.algorithms.methods.milp.draft import Constraints, Draft, Size, chosen, pairs, total
from hfsbench.instances.instance import Instance, time_tables

_MOST_JOBS_COUNTED = 2_000


class _Operation(NamedTuple):
    job: int
    times: dict[int, float]
    on: dict[int, Any]
    end: Any


def mahdavi_size(instance: Instance) -> Size:
    return _size(instance, per_pair=1, per_meeting=2)


def nahavandi_size(instance: Instance) -> Size:
    return _size(instance, per_pair=2, per_meeting=3)


def mahdavi(draft: Draft) -> Constraints:
    def apart(stage: int, one: _Operation, other: _Operation, shared: list[int]) -> Constraints:
        first = draft.binary("X", one.job, other.job, stage)
        for machine in shared:
            elsewhere = 2 - one.on[machine] - other.on[machine]
            # Mahdavi's (4) prints the first line with "- X", which rules out X = 1.
            yield draft.big * (elsewhere + first) + one.end - other.end >= one.times[machine]
            yield draft.big * (elsewhere + 1 - first) + other.end - one.end >= other.times[machine]

    return _constraints(draft, "Y", apart)


def nahavandi(draft: Draft) -> Constraints:
    def apart(stage: int, one: _Operation, other: _Operation, shared: list[int]) -> Constraints:
        first, together = (draft.binary(letter, stage, one.job, other.job) for letter in "YW")
        for machine in shared:
            yield other.end + draft.big * (1 - first) >= one.end + other.times[machine] * other.on[machine]  # (5)
            yield one.end + draft.big * (1 - together + first) >= other.end + one.times[machine] * one.on[machine]
            yield together >= one.on[machine] + other.on[machine] - 1  # (7)

    return _constraints(draft, "X", apart)


def _constraints(draft: Draft, letter: str, apart: Callable[..., Constraints]) -> Constraints:
    end = draft.moments("C")
    on: dict[tuple[int, int], dict[int, Any]] = {}
    draft.placement = lambda value, job, stage: (chosen(value, on[job, stage]), value(end[job, stage]))
    for stage in draft.stages:
        operations = []
        for job in draft.jobs:
            times = draft.times(job, stage)
            on[job, stage] = draft.choices(letter, job, stage)
            takes = total(time * on[job, stage][machine] for machine, time in times.items())
            yield end[job, stage] >= end.get((job, stage - 1), 0) + takes
            if times:
                yield total(on[job, stage].values()) == 1
                operations.append(_Operation(job, times, on[job, stage], end[job, stage]))
        for one, other in combinations(operations, 2):
            if shared := [machine for machine in one.times if machine in other.times]:
                yield from apart(stage, one, other, shared)
    for job in draft.jobs:
        yield draft.makespan >= end[job, draft.stages[-1]]


def _size(instance: Instance, per_pair: int, per_meeting: int) -> Size:
    binary, constraints = 0, instance.times.size + instance.num_jobs
    for jobs, choices, rivals, meetings in _stage_counts(instance):
        binary += choices + per_pair * rivals
        constraints += jobs + per_meeting * meetings
    return Size(binary, instance.times.size + 1, constraints)


def _stage_counts(instance: Instance) -> Iterator[tuple[int, int, int, int]]:
    """Jobs, their choices of machine, the pairs that can share one, and those pairs once for each machine."""
    for stage, machines in enumerate(instance.machines):
        eligible = time_tables(instance)[stage][instance.times[:, stage] > 0] > 0
        takers = eligible.sum(axis=0).tolist() * (machines // eligible.shape[1])
        rivals, meetings = pairs(len(eligible)), sum(map(pairs, takers))
        if eligible.all() or len(eligible) > _MOST_JOBS_COUNTED:
            # Exact on unrestricted and on dedicated machines.
            rivals = min(rivals, meetings)
        else:
            rivals = (int(np.count_nonzero(eligible.astype(np.float32) @ eligible.T)) - len(eligible)) // 2
        yield len(eligible), sum(takers), rivals, meetings
