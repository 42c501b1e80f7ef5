"""The makespan of a single order without vectors, which is quicker than sixteen lanes of which one is used.

It is the `queue_stage` of `stages`, so it serves only plain shops of identical machines that every job visits.
Its table holds the sizes, the machine counts and the times stage by stage, and then room for the keys.
"""

import numpy as np

from hfsbench._jit import leaf
from hfsbench.algorithms.kernels.decoder import JOB_BITS, KEY_BITS, Decoder
from hfsbench.algorithms.kernels.plain import interchangeable
from hfsbench.algorithms.kernels.system import address_of, pointer
from hfsbench.instances.instance import Instance

_JOBS, _STAGES, _JOB_BITS, _HEADER = range(4)
_MOST_MACHINES = 8


def single_table(instance: Instance, decoder: Decoder) -> np.ndarray:
    """Empty for a shop that this does not serve."""
    fits = not instance.has_skips and max(instance.machines) <= _MOST_MACHINES and decoder.program[KEY_BITS] <= 64
    if (
        not fits
        or instance.features
        or not all(interchangeable(instance, stage) for stage in range(instance.num_stages))
    ):
        return np.zeros(0, np.int64)
    bits = decoder.program[JOB_BITS]
    header = [instance.num_jobs, instance.num_stages, bits, *instance.machines]
    room = np.zeros(2 * _MOST_MACHINES + instance.num_jobs, np.int64)
    return np.concatenate([header, instance.times.T.ravel() << bits, room])


@leaf
def decode_single(table: np.ndarray, order: np.ndarray, length: int) -> int:
    jobs, stages, bits = table[_JOBS], table[_STAGES], table[_JOB_BITS]
    mask, times_at = (1 << bits) - 1, address_of(table) + 8 * (_HEADER + stages)
    free = pointer(times_at + 8 * jobs * stages, 64)
    keys = pointer(times_at + 8 * (jobs * stages + 2 * _MOST_MACHINES), 64)
    for at in range(length):
        keys[at] = (at - length) << bits | order[at]
    for stage in range(stages):
        machines, times, earliest = table[_HEADER + stage], pointer(times_at + 8 * jobs * stage, 64), 0
        for machine in range(machines):
            free[machine] = 0
        for at in range(length):
            key = keys[at]
            keys[at - machines] = earliest
            key = max(key, earliest & ~mask | key & mask) + times[key & mask]
            if machines == 1:
                earliest = key
                continue
            # The first machine's key stays in a register, since the next job waits for it.
            earliest, key = min(key, free[1]), max(key, free[1])
            for machine in range(2, machines):
                free[machine - 1], key = min(key, free[machine]), max(key, free[machine])
            free[machines - 1] = key
        free[0] = earliest
        for machine in range(machines):
            keys[length - machines + machine] = free[machine]
    return keys[length - 1] >> bits if length else 0
