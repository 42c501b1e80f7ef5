"""The plain decoder. It states the rule, builds every stored schedule, and the kernels are held against it.

The first stage takes the jobs in the given order, and each later one by ready time. Jobs that have not started and
are released at 0 come first, in the given order, and other ties go to the lower job number. In a permutation shop
every stage takes the given order. Each job goes to the machine that ends it first, setup included. A tie goes to the
one that was free first if the machines are `interchangeable`, and otherwise to the lower machine number.

Blocking and no-wait shops are decoded job by job: see `plain_flow`.
"""

import numpy as np

from hfsbench._jit import jit
from hfsbench.algorithms.kernels.plain_flow import decode_job_by_job
from hfsbench.algorithms.kernels.plain_stage import Stage, setup_on, stage_of, time_on
from hfsbench.instances.instance import Instance, has_setups, is_identical


def interchangeable(shop: Instance, stage: int) -> bool:
    # In a permutation shop jobs do not arrive in order of time, so it matters which free machine they take.
    in_order_of_time = not (shop.permutation and shop.machines[stage] > 1)
    return is_identical(shop, stage) and in_order_of_time and not has_setups(shop, stage)


def plain_decode(
    instance: Instance, order: np.ndarray, queues: list[np.ndarray] | None = None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Machines and starts by job and stage, and completions by job, of a whole or a partial order.

    In a buffered shop each stage takes the jobs as in its entry of ``queues``. Those that are missing are appended.
    """
    machine, start = np.zeros((2, instance.num_stages, instance.num_jobs), np.int64)
    ready = np.zeros(instance.num_jobs, np.int64)
    order = np.array(order, np.int64)
    ready[order] = instance.release[order]
    if instance.flow != "buffered":
        decode_job_by_job(instance, order, ready, machine, start)
        return machine.T, start.T, ready
    ready[order] = np.where(ready[order] > 0, ready[order], np.arange(-len(order), 0))
    by_number, queues = np.sort(order), [] if queues is None else queues
    for stage in range(instance.num_stages):
        if stage == len(queues):
            keeps_order = instance.permutation or stage == 0
            queues.append(order if keeps_order else by_number[np.argsort(ready[by_number], kind="stable")])
        pooled = interchangeable(instance, stage)
        _dispatch(stage_of(instance, stage), pooled, queues[stage], ready, machine[stage], start[stage])
    return machine.T, start.T, np.maximum(ready, 0)


@jit
def _dispatch(
    stage: Stage, pooled: bool, arrivals: np.ndarray, ready: np.ndarray, chosen: np.ndarray, start: np.ndarray
) -> None:
    free, last = stage.free, stage.last
    for job in arrivals:
        best_end = 0
        for machine in range(len(free)):
            time, setup = time_on(stage, job, machine), setup_on(stage, job, machine)
            end = max(free[machine] + setup, max(ready[job], 0) + (0 if stage.anticipatory else setup)) + time
            sooner = free[machine] < free[chosen[job]] if pooled else end < best_end
            if time > 0 and (best_end == 0 or sooner):
                best_end, chosen[job], start[job] = end, machine, end - time
        if best_end > 0:
            ready[job] = free[chosen[job]] = best_end
            last[chosen[job]] = job
