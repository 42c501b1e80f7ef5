"""The formula of Nahavandi and Asadi Gangraj (2014). It is NOT a lower bound; without two terms it is `stage_bound`."""

from hfsbench.instances.bounds.stage import least_sum, workloads
from hfsbench.instances.instance import Instance


def printed_formula(instance: Instance, *, mirrored: bool = False) -> int:
    """Equations 11 to 13, with each job's work counted once.

    They add the shortest times of the other stages once for each machine by which two neighbouring stages differ.
    Equation 12 compares with the stage before, where the mirror image of 11 would compare with the stage after:
    ``mirrored`` mends that, and the result can still exceed the optimum.
    """
    loads = list(workloads(instance))
    shortest = [int(load.work.min()) for load in loads]
    best = 0
    for at, load in enumerate(loads):
        before, after = loads[max(at - 1, 0)].machines, loads[min(at + 1, len(loads) - 1)].machines
        forward = sum(shortest[:at]) * max(0, load.machines - before)
        backward = sum(shortest[at + 1 :]) * max(0, load.machines - after if mirrored else before - load.machines)
        used = min(load.machines, len(load.jobs))
        total = least_sum(load.head, used) + int(load.work.sum()) + least_sum(load.tail, used)
        best = max(best, -(-(total + max(forward, backward)) // load.machines))
    return best
