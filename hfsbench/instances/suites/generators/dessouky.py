"""Dessouky, Dessouky and Verma's shops: identical jobs, and equally many uniform machines at each stage."""

import numpy as np

from hfsbench.instances.instance import Instance, from_tables
from hfsbench.instances.suites.generators.rng import Stream

MACHINES = (2, 5, 10, 15)
JOBS = (5, 10, 25, 50, 100)
REPLICATES = 30


def generate(machines: int, jobs: int, replicate: int = 1, *, stages: int = 3) -> Instance:
    """Each machine takes U[1, 100] for any job."""
    times = Stream("dessouky", machines, jobs, replicate).integers(1, 100, stages, machines)
    tables = [np.broadcast_to(row, (jobs, machines)) for row in times]
    return from_tables([machines] * stages, tables, name=f"m{machines}-n{jobs}-{replicate:02}")


def suite() -> list[Instance]:
    """The 600 shops of Table 1: 30 for each number of machines and of jobs."""
    return [generate(each, jobs, at + 1) for each in MACHINES for jobs in JOBS for at in range(REPLICATES)]
