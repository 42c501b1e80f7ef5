"""Private. Lower bounds on the makespan, in ticks."""

from hfsbench.instances.bounds.stage import longest_job, stage_bound
from hfsbench.instances.instance import Instance


def valid_bounds(instance: Instance) -> dict[str, int]:
    """Every valid bound that applies to the shop, by name."""
    return {"longest-job": longest_job(instance), "stage": stage_bound(instance)}


def best_bound(instance: Instance) -> int:
    return max(valid_bounds(instance).values())


def lower_bound(instance: Instance) -> float:
    """The best valid lower bound on the makespan, in the user's unit."""
    return instance._in_units(best_bound(instance))
