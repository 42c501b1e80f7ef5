"""How each stage is modelled, and how large that makes the model."""

import numpy as np

from hfsbench.instances.instance import Instance, has_setups, is_identical

MOST_PARTS = 1_000_000


def is_pooled(instance: Instance, stage: int) -> bool:
    """Whether the model can leave open which machine takes which job, since nothing tells them apart."""
    matrix = instance.setups[stage]
    are_alike = is_identical(instance, stage) and (matrix is None or matrix.ndim == 2)
    return instance.machines[stage] == 1 or (are_alike and not instance.permutation)


def is_line(instance: Instance) -> bool:
    """Whether every job meets every other at every stage."""
    return max(instance.machines) == 1 and not instance.has_skips


def shares_one_circuit(instance: Instance) -> bool:
    """Whether each job has the same neighbours at every stage."""
    return is_line(instance) and (instance.permutation or instance.flow != "buffered")


def count_parts(instance: Instance) -> int:
    """About how many variables and constraints the model has."""
    parts = 0 if instance.objective == "makespan" else 2 * instance.num_jobs
    for stage, machines in enumerate(instance.machines):
        jobs, pooled = int(np.count_nonzero(instance.times[:, stage])), is_pooled(instance, stage)
        parts += jobs * (3 if pooled else 6 + 2 * machines) * (2 if instance.flow == "blocking" else 1)
        parts += jobs * (jobs - 1) * machines * instance.permutation
        if has_setups(instance, stage):
            # A literal and a constraint for each pair of jobs in each circuit.
            circuits = [jobs] if pooled else np.count_nonzero(instance.machine_times(stage), axis=0).tolist()
            parts += sum(2 * size * (size + 1) for size in circuits)
    return parts
