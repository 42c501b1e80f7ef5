"""Model 1 of Naderi et al.: a binary variable says that a job directly follows another on a machine."""

from itertools import combinations, permutations
from typing import Any

from hfsbench.algorithms.methods.milp.draft import Constraints, Draft, Size, chosen, pairs, stage_sizes, total
from hfsbench.instances.instance import Instance

_DUMMY = "first"


def size(instance: Instance) -> Size:
    binary, constraints = 0, instance.times.size + instance.num_jobs
    for jobs, machines in stage_sizes(instance):
        binary += jobs * jobs * machines
        constraints += jobs + machines * (jobs > 0) + (jobs + jobs * machines + 3 * pairs(jobs)) * (jobs > 1)
    return Size(binary, instance.times.size + 1, constraints)


def constraints(draft: Draft) -> Constraints:
    end = draft.moments("C")
    on: dict[tuple[int, int], dict[int, Any]] = {}
    draft.placement = lambda value, job, stage: (chosen(value, on[job, stage]), value(end[job, stage]))
    for stage in draft.stages:
        for job in draft.jobs:
            yield end[job, stage] >= end.get((job, stage - 1), 0) + draft.time(job, stage)  # (6), (7)
        if draft.visitors(stage):
            yield from _stage(draft, stage, end, on)
    for job in draft.jobs:
        yield draft.makespan >= end[job, draft.stages[-1]]  # (9)


def _stage(draft: Draft, stage: int, end: dict[tuple[int, int], Any], on: dict[Any, dict[int, Any]]) -> Constraints:
    jobs, machines = draft.visitors(stage), range(draft.instance.machines[stage])
    follows = {}
    for job in jobs:
        others = [other for other in (_DUMMY, *jobs) if other != job]
        for other in others:
            follows[job, other] = [draft.binary("X", job, stage, other, machine) for machine in machines]
        on[job, stage] = {machine: total(follows[job, other][machine] for other in others) for machine in machines}
        yield total(on[job, stage].values()) == 1  # (1)
    for machine in machines:
        # Printed with "=", which forces every machine into use and fails where there are fewer jobs.
        yield total(follows[job, _DUMMY][machine] for job in jobs) <= 1  # (3)
    for job in jobs if len(jobs) > 1 else ():
        next_on = [total(follows[other, job][machine] for other in jobs if other != job) for machine in machines]
        yield total(next_on) <= 1  # (2)
        for machine in machines:
            yield next_on[machine] <= on[job, stage][machine]  # (4)
    for job, other in combinations(jobs, 2):
        yield total(follows[job, other]) + total(follows[other, job]) <= 1  # (5)
    for job, other in permutations(jobs, 2):
        slack = draft.big * (1 - total(follows[job, other]))
        yield end[job, stage] >= end[other, stage] + draft.time(job, stage) - slack  # (8)
