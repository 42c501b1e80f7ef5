"""Ouled Bedhief and Dridi's heuristics: order each job type, interleave the two, and exchange pairs of jobs."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hfsbench._errors import UnsupportedError
from hfsbench.algorithms.core.algorithm import deterministic
from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.algorithms.methods.dedicated.exchanging import exchange_pairs
from hfsbench.algorithms.methods.dedicated.interleaving import interleave
from hfsbench.algorithms.methods.dedicated.orders import order_schedule
from hfsbench.algorithms.methods.dedicated.sequencing import cds, mneh, neh
from hfsbench.instances.bounds.dedicated import DedicatedShop, dedicated_shop
from hfsbench.instances.instance import Instance, in_units

# The dynamic program keeps a byte for each pair of jobs of different types.
MAX_JOBS = 30_000
_RULES: dict[str, Callable[[np.ndarray, Any], np.ndarray]] = {"cds-dp": cds, "neh-dp": neh, "mneh-dp": mneh}


@deterministic
def cds_dp(instance: Instance, run: Run) -> None:
    """For 1-1-2 shops with dedicated machines: CDS on each job type, then their best interleaving."""
    _construct(instance, run, _shop(instance, "cds-dp"), "cds-dp")


@deterministic
def neh_dp(instance: Instance, run: Run) -> None:
    """For 1-1-2 shops with dedicated machines: NEH on each job type, then their best interleaving."""
    _construct(instance, run, _shop(instance, "neh-dp"), "neh-dp")


@deterministic
def mneh_dp(instance: Instance, run: Run) -> None:
    """As neh-dp, but NEH first inserts the jobs that are likely to come last."""
    _construct(instance, run, _shop(instance, "mneh-dp"), "mneh-dp")


@deterministic
def ih_dp(instance: Instance, run: Run) -> None:
    """Ouled Bedhief and Dridi's heuristic: the best of cds-dp, neh-dp and mneh-dp, then one pass of exchanges."""
    shop = _shop(instance, "ih-dp")
    starts = {}
    for rule in _RULES:
        if not run.done:
            starts[rule] = _construct(instance, run, shop, rule)
    if not starts:
        return
    best_rule = min(starts, key=lambda rule: starts[rule][0])
    makespan, order = starts[best_rule]
    run.details.update(start=best_rule, start_makespan=in_units(instance, makespan))
    # Exchanges are kept only if they beat the run's best, which another method may have set.
    exchange_pairs(run.search, shop.times, shop.types, order)
    schedule = order_schedule(instance, shop, order)
    ledger_of(run).keep(schedule, schedule.makespan)


def _shop(instance: Instance, name: str) -> DedicatedShop:
    shop = dedicated_shop(instance, name)
    if instance.num_jobs > MAX_JOBS:
        raise UnsupportedError(f"{name} needs at most {MAX_JOBS:,} jobs, not {instance.num_jobs:,}")
    return shop


def _construct(instance: Instance, run: Run, shop: DedicatedShop, rule: str) -> tuple[int, np.ndarray]:
    state = run.search.state
    sequences = [jobs[_RULES[rule](shop.times[jobs], state)] for jobs in shop.jobs_by_type()]
    order = interleave(shop, sequences, state)
    return run.submit(order_schedule(instance, shop, order)), order
