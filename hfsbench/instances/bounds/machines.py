"""Bounds for stages whose machines differ, where fastest times alone lose too much."""

from collections.abc import Iterator

import numpy as np

from hfsbench._jit import jit, leaf
from hfsbench.instances.bounds.stage import Workload
from hfsbench.instances.instance import Instance

_MOST_GROUPS = 16
_MOST_ROUNDS = 100


def machine_groups(instance: Instance, load: Workload) -> Iterator[Workload]:
    """The jobs that can go only to some set of machines, with that set as a stage of its own.

    Any bound for a stage holds for such a group. The sets are those that the jobs name, the commonest first.
    """
    eligible = instance.machine_times(load.stage)[load.jobs] > 0
    if load.machines > 62 or eligible.all():
        return
    sets = eligible @ (1 << np.arange(load.machines))
    named, counts = np.unique(sets, return_counts=True)
    for group in named[np.argsort(-counts, kind="stable")[:_MOST_GROUPS]].tolist():
        if group.bit_count() < load.machines:
            yield load.only(sets & ~group == 0, group.bit_count())


def weighted_load_bound(instance: Instance, load: Workload, steps: int) -> int:
    """The makespan is at least any weighted mean of the machines' loads, plus the smallest head and tail.

    Wherever a job goes, it adds at least its smallest weighted time to that mean. Every choice of weights gives a
    bound, and the best gives the linear relaxation of the assignment. They start as the machines' speeds, which is
    best on uniform machines, and then shift to the machines that are asked for most.
    """
    table = instance.machine_times(load.stage)[load.jobs]
    if instance.features:
        # The load's work holds the least setup too, which a job needs on any machine.
        table = table + (table > 0) * (load.work - instance.times[load.jobs, load.stage])[:, None]
    # Whole weights keep the bound exact. They are as fine as 64 bits allow.
    finest = min(2**30, 2**62 // (len(table) * int(table.max())))
    rounds = min(_MOST_ROUNDS, 1 + steps // (2 * table.size))
    return int(load.head.min()) + _best_mean_load(table, finest, rounds) + int(load.tail.min())


@jit
def _best_mean_load(table: np.ndarray, finest: int, rounds: int) -> int:
    jobs, machines = table.shape
    shares, loads, weights = np.zeros(machines), np.zeros(machines), np.zeros(machines, np.int64)
    for job in range(jobs):
        for machine in range(machines):
            shares[machine] += table[job, machine] > 0
            loads[machine] += table[job, machine]
    for machine in range(machines):
        shares[machine] /= max(loads[machine], 1.0)
    best = 0
    for turn in range(rounds):
        largest, weight, busiest = 0.0, 0, 0.0
        for share in shares:
            largest = max(largest, share)
        for machine in range(machines):
            shares[machine] /= largest
            weights[machine] = int(shares[machine] * finest)
            weight += weights[machine]
        best = max(best, (_cheapest_assignment(table, weights, loads) + weight - 1) // weight)
        for asked in loads:
            busiest = max(busiest, asked)
        for machine in range(machines):
            shares[machine] *= 1 + (loads[machine] / busiest - 1) * 2 / (turn + 4)
    return best


@leaf
def _cheapest_assignment(table: np.ndarray, weights: np.ndarray, loads: np.ndarray) -> int:
    for machine in range(len(loads)):
        loads[machine] = 0
    total = 0
    for job in range(len(table)):
        least, chosen = 0, -1
        for machine in range(len(loads)):
            cost = table[job, machine] * weights[machine]
            if table[job, machine] > 0 and (chosen < 0 or cost < least):
                least, chosen = cost, machine
        total += least
        loads[chosen] += table[job, chosen]
    return total
