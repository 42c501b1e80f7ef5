"""Bounds on the makespan of a shop with release dates, setups, blocking or no-wait."""

import numpy as np

from hfsbench.instances.bounds.assignment import MOST_ENTRIES, least_assignment
from hfsbench.instances.bounds.pauses import coupled_stages, pause_matrix
from hfsbench.instances.bounds.plain import MOST_SEARCHED_OPERATIONS, plain_bounds, steps_for, unequal_machine_bounds
from hfsbench.instances.bounds.relaxation import Relaxation
from hfsbench.instances.bounds.subsets import subset_bound
from hfsbench.instances.instance import has_setups


def as_a_plain_shop(shop: Relaxation) -> dict[str, int]:
    """Any schedule is also one of the plain shop with the same times, and does nothing before the first release."""
    instance = shop.instance
    opens = int(instance.release[instance.times.any(axis=1)].min()) if "release" in instance.features else 0
    return {name: opens + value for name, value in plain_bounds(instance).items() if value}


def stage_bounds(shop: Relaxation) -> dict[str, int]:
    """The plain shop's bounds for one job and for one stage, on the heads, work and tails of the relaxation."""
    instance, steps = shop.instance, steps_for(shop.instance)
    found = {"longest-job": int(shop.completions.max())}
    for stage in shop.stages:
        bounds = unequal_machine_bounds(instance, [stage.load], steps)
        if instance.times.size <= MOST_SEARCHED_OPERATIONS:
            bounds["job-subsets"] = subset_bound(stage.load, steps // (8 * len(shop.stages)))
        for name, value in bounds.items():
            found[name] = max(found.get(name, 0), stage.origin + value if value else 0)
    return found | {"stage": shop.stages[0].bound()}


def family_changes(shop: Relaxation) -> dict[str, int]:
    """A stage's machines together need the starts of their first jobs, all work and setups, and their last tails.

    Each job that is not a first needs its least setup. One job of each family is a first or follows another family,
    and so needs the least setup of a change. An unused machine counts as any bound that is known.
    """
    instance, best = shop.instance, 0
    if instance.families is None:
        return {}
    for stage in shop.stages:
        load, (_, between, on_change) = stage.load, stage.setups
        # It costs least if the job that spares its family the change is the one that can start first.
        by_start = stage.first_start.argsort(kind="stable")
        leaders = by_start[np.unique(instance.families[load.jobs[by_start]], return_index=True)[1]]
        setups = between.copy()
        setups[leaders] = on_change[leaders]
        ends = np.sort(stage.first_start - setups)[: load.machines] + np.sort(load.tail)[: load.machines]
        unused = shop.stages[0].bound()
        total = int((instance.times[load.jobs, load.stage] + setups).sum()) + sum(np.minimum(ends, unused).tolist())
        best = max(best, -(-total // len(ends)))
    return {"family-changes": best}


def successors(shop: Relaxation) -> dict[str, int]:
    """A stage's machines together need the starts of their first jobs, all work and pauses, and their last tails.

    Every job and every machine's start has one successor, so the least assignment bounds all but the work. It may
    hold circles of jobs, which no schedule does. An unused machine counts as any bound that is known.
    """
    instance, best = shop.instance, 0
    size = max(32, instance.num_jobs + min(instance.num_jobs, max(instance.machines)))
    # Under no-wait, a matrix of pauses takes a pass for each stage.
    for stage in shop.busiest(MOST_ENTRIES, size**2 * (1 + instance.num_stages // 100)):
        load, jobs = stage.load, len(stage.load.jobs)
        if not (has_setups(instance, load.stage) or coupled_stages(instance, load.stage)):
            continue
        machines, opens = min(load.machines, jobs), int(stage.first_start.min())
        costs = np.full((jobs + machines,) * 2, max(0, shop.stages[0].bound() - opens))
        costs[:jobs, :jobs] = pause_matrix(instance, load.stage, load.jobs)
        costs[jobs:, :jobs], costs[:jobs, jobs:] = stage.first_start - opens, load.tail[:, None]
        pairs = ~np.diag(np.arange(len(costs)) < jobs)
        total = int(instance.times[load.jobs, load.stage].sum()) + least_assignment(costs, pairs)
        best = max(best, opens - (-total // machines))
    return {"successors": best}
