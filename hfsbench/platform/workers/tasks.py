"""From runs to the plain values that a worker is sent."""

import pickle
from typing import NamedTuple

from hfsbench.platform.plans.specs import RunSpec
from hfsbench.platform.workers.supervision import Task


class Limits(NamedTuple):
    """``timeout`` replaces the watchdog's own limits, and ``slowdown`` stretches those."""

    timeout: float | None = None
    memory: int | None = None
    slowdown: float = 1.0


def tasks_of(specs: list[RunSpec], limits: Limits) -> list[Task]:
    # Equal bytes are one object, so a call carries each shop and algorithm once.
    shops = {spec.instance.hash: spec.instance for spec in specs}
    pickled = {key: pickle.dumps(shop, protocol=5) for key, shop in shops.items()}
    tasks = []
    for spec in specs:
        seconds, renewed = spec.configuration.patience(spec.instance)
        patience = (limits.timeout, False) if limits.timeout else (seconds * limits.slowdown, renewed)
        shop, code = pickled[spec.instance.hash], spec.configuration.packed
        tasks.append(Task(shop, code, spec.algorithm.builtin, vars(spec.budget), spec.seed, patience, limits.memory))
    return tasks
