"""Model 2 of Naderi et al.: every machine has its own start, end and order for every job."""

from itertools import combinations
from typing import Any

from hfsbench.algorithms.methods.milp.draft import Constraints, Draft, Size, chosen, pairs, stage_sizes, total
from hfsbench.instances.instance import Instance


def size(instance: Instance) -> Size:
    binary, continuous, constraints = 0, 1, instance.times.size
    for jobs, machines in stage_sizes(instance):
        binary += machines * (jobs + pairs(jobs))
        continuous += 2 * (jobs * machines + instance.num_jobs - jobs)
        constraints += instance.num_jobs + 2 * machines * (jobs + pairs(jobs))
    return Size(binary, continuous, constraints)


def constraints(draft: Draft) -> Constraints:
    on: dict[tuple[int, int], dict[int, Any]] = {}
    start: dict[tuple[int, int], list[Any]] = {}
    end: dict[tuple[int, int], list[Any]] = {}
    draft.placement = lambda value, job, stage: (chosen(value, on[job, stage]), value(total(end[job, stage])))
    for stage in draft.stages:
        for job in draft.jobs:
            on[job, stage] = draft.choices("Y", job, stage)
            # A skipped stage gets one machine. With all, as printed, (3) ties only the first, and the job's time
            # so far vanishes into another's start.
            machines = range(len(on[job, stage]) or 1)
            start[job, stage] = [draft.moment("S", job, stage, machine) for machine in machines]
            end[job, stage] = [draft.moment("C", job, stage, machine) for machine in machines]
            yield from _operation(draft, draft.time(job, stage), on[job, stage], start[job, stage], end[job, stage])
            if stage > 0:
                yield total(start[job, stage]) >= total(end[job, stage - 1])  # (5)
        for job, other in combinations(draft.visitors(stage), 2):
            for machine in on[job, stage]:
                after = draft.binary("X", job, stage, other, machine)
                yield start[job, stage][machine] >= end[other, stage][machine] - draft.big * (1 - after)  # (6)
                yield start[other, stage][machine] >= end[job, stage][machine] - draft.big * after  # (7)
    for job in draft.jobs:
        yield draft.makespan >= total(end[job, draft.stages[-1]])  # (8)


def _operation(draft: Draft, time: float, on: dict[int, Any], start: list[Any], end: list[Any]) -> Constraints:
    yield total(on.values()) == 1 if on else end[0] >= start[0]  # (1), (3)
    for machine, here in on.items():
        yield start[machine] + end[machine] <= 2 * draft.horizon * here  # (2)
        yield end[machine] >= start[machine] + time - draft.big * (1 - here)  # (4)
