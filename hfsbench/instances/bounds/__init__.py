"""Lower bounds on the makespan, in ticks.

They run before every run, so the dear ones get a number of steps that grows with the shop up to a limit, and the
largest shops get only those that take linear time. Steps are counted, never timed: a shop has one bound everywhere.
"""

from hfsbench.instances.bounds.dedicated import bounds as dedicated_bounds
from hfsbench.instances.bounds.dedicated import printed_lb4
from hfsbench.instances.bounds.idle import forced_idle_bound
from hfsbench.instances.bounds.johnson import machine_pairs, two_machine_bound
from hfsbench.instances.bounds.machines import machine_groups, weighted_load_bound
from hfsbench.instances.bounds.nahavandi import printed_formula
from hfsbench.instances.bounds.stage import Workload, longest_job, stage_bound, workload_bound, workloads
from hfsbench.instances.bounds.subsets import subset_bound
from hfsbench.instances.bounds.uniform import bounds as uniform_bounds
from hfsbench.instances.instance import Instance, in_units, is_identical

_MOST_SEARCHED_OPERATIONS = 100_000
_MOST_STEPS = 8_000_000
_STEPS_PER_SQUARED_OPERATION = 100
_MOST_SORTED_TIMES = 200_000


def valid_bounds(instance: Instance) -> dict[str, int]:
    """Every valid bound that applies to the shop, by name."""
    if instance.objective != "makespan":
        return {}
    operations = instance.times.size
    steps = min(_MOST_STEPS, _STEPS_PER_SQUARED_OPERATION * operations**2)
    found = {"longest-job": longest_job(instance)}
    if operations > _MOST_SEARCHED_OPERATIONS:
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
        found |= _unequal_machines(instance, loads, steps)
    found |= dedicated_bounds(instance) | for_identical_jobs
    return {name: value for name, value in found.items() if value}


def _unequal_machines(instance: Instance, searched: list[Workload], steps: int) -> dict[str, int]:
    unequal = sum(not is_identical(instance, stage) for stage in range(instance.num_stages))
    if not unequal:
        return {}
    weighted, grouped, steps = 0, 0, steps // (4 * unequal)
    for load in searched or workloads(instance):
        if not is_identical(instance, load.stage):
            weighted = max(weighted, weighted_load_bound(instance, load, steps))
            for group in machine_groups(instance, load):
                grouped = max(grouped, subset_bound(group, steps // 16) if searched else workload_bound(group))
    return {"weighted-loads": weighted, "machine-groups": grouped}


def printed_formulas(instance: Instance) -> dict[str, int]:
    """Formulas that their papers call lower bounds, but that can exceed the optimum. Nothing may rely on them."""
    found = {"nahavandi-as-printed": printed_formula(instance), "bedhief-lb4-as-printed": printed_lb4(instance)}
    return {name: value for name, value in found.items() if value is not None}


def best_bound(instance: Instance) -> int:
    return max(valid_bounds(instance).values(), default=0)


def lower_bound(instance: Instance) -> float:
    """The best valid lower bound on the makespan, in the user's unit."""
    return in_units(instance, best_bound(instance))
