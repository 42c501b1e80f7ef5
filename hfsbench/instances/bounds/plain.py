"""The bounds on the makespan of a plain shop, and how many steps each gets."""

from collections.abc import Iterable

from hfsbench.instances.bounds.dedicated import bounds as dedicated_bounds
from hfsbench.instances.bounds.idle import forced_idle_bound
from hfsbench.instances.bounds.johnson import machine_pairs, two_machine_bound
from hfsbench.instances.bounds.machines import machine_groups, weighted_load_bound
from hfsbench.instances.bounds.stage import Workload, longest_job, stage_bound, workload_bound, workloads
from hfsbench.instances.bounds.subsets import subset_bound
from hfsbench.instances.bounds.uniform import bounds as uniform_bounds
from hfsbench.instances.instance import Instance, is_identical

MOST_SEARCHED_OPERATIONS = 100_000
_MOST_STEPS = 8_000_000
_STEPS_PER_SQUARED_OPERATION = 100
_MOST_SORTED_TIMES = 200_000


def steps_for(instance: Instance) -> int:
    return min(_MOST_STEPS, _STEPS_PER_SQUARED_OPERATION * instance.times.size**2)


def plain_bounds(instance: Instance) -> dict[str, int]:
    """The bounds by name. They look only at the machines, the times and ``permutation``."""
    steps = steps_for(instance)
    found = {"longest-job": longest_job(instance)}
    if instance.times.size > MOST_SEARCHED_OPERATIONS:
        found["stage"] = stage_bound(instance)
        loads = []
    else:
        loads = list(workloads(instance))
        found["stage"] = max(map(workload_bound, loads))
        found["job-subsets"] = max(subset_bound(load, steps // (8 * len(loads))) for load in loads)
        found["forced-idle"] = forced_idle_bound(instance, loads, steps)
    if pairs := machine_pairs(instance, _MOST_SORTED_TIMES // instance.num_jobs):
        found["two-machines"] = two_machine_bound(instance, pairs)
    for_identical_jobs = uniform_bounds(instance)
    if loads or not for_identical_jobs:
        found |= unequal_machine_bounds(instance, loads or workloads(instance), steps)
    return found | dedicated_bounds(instance) | for_identical_jobs


def unequal_machine_bounds(instance: Instance, loads: Iterable[Workload], steps: int) -> dict[str, int]:
    unequal = sum(not is_identical(instance, stage) for stage in range(instance.num_stages))
    if not unequal:
        return {}
    weighted, grouped, steps = 0, 0, steps // (4 * unequal)
    searched = instance.times.size <= MOST_SEARCHED_OPERATIONS
    for load in loads:
        if not is_identical(instance, load.stage):
            weighted = max(weighted, weighted_load_bound(instance, load, steps))
            for group in machine_groups(instance, load):
                grouped = max(grouped, subset_bound(group, steps // 16) if searched else workload_bound(group))
    return {"weighted-loads": weighted, "machine-groups": grouped}
