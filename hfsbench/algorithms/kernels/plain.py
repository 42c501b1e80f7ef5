"""The plain decoder. It states the rule, builds every stored schedule, and the kernels are held against it.

A stage takes the jobs by ready time. Jobs that have not started yet come first, in the given order, and other
ties go to the lower job number. In a permutation shop every stage takes the given order. Each job goes to the
machine that ends it first. A tie goes to the one that was free first if the machines are `interchangeable`, and
otherwise to the lower machine number.
"""

import numpy as np

from hfsbench._jit import jit
from hfsbench.instances.instance import Instance, is_identical, time_tables


def interchangeable(shop: Instance, stage: int) -> bool:
    # In a permutation shop jobs do not arrive in order of time, so it matters which free machine they take.
    return is_identical(shop, stage) and not (shop.permutation and shop.machines[stage] > 1)


def plain_decode(instance: Instance, order: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
    """Machines and starts by job and stage, and the makespan, of a whole or a partial order."""
    machine, start = np.zeros((2, instance.num_stages, instance.num_jobs), np.int64)
    ready = np.zeros(instance.num_jobs, np.int64)
    order = np.array(order, np.int64)
    ready[order] = np.arange(-len(order), 0)
    by_number = np.sort(order)
    for stage, machines in enumerate(instance.machines):
        arrivals = order if instance.permutation else by_number[np.argsort(ready[by_number], kind="stable")]
        pooled = interchangeable(instance, stage)
        _dispatch(time_tables(instance)[stage], machines, pooled, arrivals, ready, machine[stage], start[stage])
    return machine.T, start.T, int(ready.max(initial=0))


@jit
def _dispatch(
    times: np.ndarray,
    machines: int,
    pooled: bool,
    arrivals: np.ndarray,
    ready: np.ndarray,
    chosen: np.ndarray,
    start: np.ndarray,
) -> None:
    free = np.zeros(machines, np.int64)
    for job in arrivals:
        best_end = 0
        for machine in range(machines):
            time = times[job, machine if times.shape[1] > 1 else 0]
            end = max(free[machine], ready[job]) + time
            sooner = free[machine] < free[chosen[job]] if pooled else end < best_end
            if time > 0 and (best_end == 0 or sooner):
                best_end, chosen[job], start[job] = end, machine, end - time
        if best_end > 0:
            ready[job] = free[chosen[job]] = best_end
