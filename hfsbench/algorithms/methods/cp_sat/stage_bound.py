"""A lower bound from a short solve of one stage."""

import math
from collections.abc import Callable

from ortools.sat.python import cp_model

from hfsbench._errors import UnsupportedError
from hfsbench.algorithms.methods.cp_sat.operations import limit_to_machines
from hfsbench.algorithms.methods.cp_sat.searching import search
from hfsbench.instances.bounds import best_bound
from hfsbench.instances.bounds.stage import Workload, workload_bound, workloads
from hfsbench.instances.features import unsupported
from hfsbench.instances.instance import Instance, is_identical, time_tables

_MOST_STAGES = 3
_MOST_OPERATIONS = 10_000


def one_stage_bound(instance: Instance, effort: float, upper: int, stop: Callable[[], bool] = bool) -> int:
    """Keep one stage whole, and let the others only delay each job by its head and its tail.

    Every schedule of the shop gives one of that problem, so any bound on its makespan is a bound. The most loaded
    stages are tried, starting from `best_bound`, with ``effort`` of CP-SAT's deterministic seconds in all.
    ``upper`` is the makespan of any schedule, and ``stop`` can end the solve early. All times are in ticks.
    """
    if lacking := unsupported(instance, ()):
        raise UnsupportedError(f"one-stage-cp-sat bounds the makespan of a plain shop, and does not handle {lacking}.")
    bound = best_bound(instance)
    for load in sorted(workloads(instance), key=workload_bound, reverse=True)[:_MOST_STAGES]:
        if bound >= upper or effort <= 0 or stop() or len(load.jobs) * load.machines > _MOST_OPERATIONS:
            break
        ending = search(
            _stage_model(instance, load, bound, upper), work=effort * 2 / 3, stop=stop, use_objective_lb_search=True
        )
        bound, effort = max(bound, math.ceil(min(ending.bound, upper))), effort - ending.work
    return bound


def _stage_model(instance: Instance, load: Workload, lower: int, upper: int) -> cp_model.CpModel:
    model = cp_model.CpModel()
    makespan = model.new_int_var(lower, upper, "")
    model.minimize(makespan)
    pooled = is_identical(instance, load.stage)
    table = time_tables(instance)[load.stage][load.jobs].tolist()
    queues: list[list[cp_model.IntervalVar]] = [[] for _ in table[0]]
    for head, times, tail in zip(load.head.tolist(), table, load.tail.tolist(), strict=True):
        start = model.new_int_var(head, upper, "")
        on = {machine: model.new_bool_var("") for machine, time in enumerate(times) if time}
        model.add_exactly_one(on.values())
        model.add(makespan >= start + sum(times[machine] * here for machine, here in on.items()) + tail)
        for machine, here in on.items():
            queues[machine].append(model.new_optional_fixed_size_interval_var(start, times[machine], here, ""))
    for queue in queues:
        limit_to_machines(model, queue, load.machines if pooled else 1)
    return model
