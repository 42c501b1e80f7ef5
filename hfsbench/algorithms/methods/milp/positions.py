"""Model 3 of Naderi et al.: jobs take the positions of each stage's order, and positions take machines."""

from itertools import combinations
from typing import Any

from hfsbench.algorithms.methods.milp.draft import Constraints, Draft, Size, Value, chosen, pairs, stage_sizes, total
from hfsbench.instances.instance import Instance


def size(instance: Instance) -> Size:
    binary, continuous, constraints, long_terms = 0, instance.times.size + 1, instance.times.size, 0
    for jobs, machines in stage_sizes(instance):
        binary += jobs * (jobs + machines)
        continuous += jobs
        constraints += 3 * jobs + machines * pairs(jobs) + 2 * jobs * jobs
        long_terms += machines * pairs(jobs) * jobs
    return Size(binary, continuous, constraints, long_terms)


def constraints(draft: Draft) -> Constraints:
    start = draft.moments("T")
    at: dict[tuple[int, int], dict[int, Any]] = {}
    on: dict[tuple[int, int], dict[int, Any]] = {}

    def placement(value: Value, job: int, stage: int) -> tuple[int, float]:
        position = chosen(value, at[job, stage])
        return chosen(value, on[position, stage]), position

    draft.placement = placement
    for stage in draft.stages:
        jobs = draft.visitors(stage)
        positions, machines = range(len(jobs)), range(draft.instance.machines[stage])
        begins = [draft.moment("S", stage, position) for position in positions]
        for job in jobs:
            at[job, stage] = {position: draft.binary("X", job, stage, position) for position in positions}
            yield total(at[job, stage].values()) == 1  # (1)
            for position, here in at[job, stage].items():
                yield begins[position] >= start[job, stage] - draft.big * (1 - here)  # (6)
                yield begins[position] <= start[job, stage] + draft.big * (1 - here)  # (7)
        for position in positions:
            on[position, stage] = {machine: draft.binary("Y", stage, position, machine) for machine in machines}
            yield total(at[job, stage][position] for job in jobs) == 1  # (2)
            yield total(on[position, stage].values()) == 1  # (3)
        takes = [total(draft.time(job, stage) * at[job, stage][position] for job in jobs) for position in positions]
        for earlier, later in combinations(positions, 2):
            for machine in machines:
                slack = draft.big * (2 - on[earlier, stage][machine] - on[later, stage][machine])
                yield begins[later] >= begins[earlier] + takes[earlier] - slack  # (5)
        for job in draft.jobs:
            # The printed (8) sums over positions that do not exist if a job skips the last stage.
            yield start.get((job, stage + 1), draft.makespan) >= start[job, stage] + draft.time(job, stage)  # (4), (8)
