"""Mahdavi et al.'s shops: equally many unrelated machines at each stage, which can be ranked by speed."""

import numpy as np

from hfsbench.instances.instance import Instance, from_tables
from hfsbench.instances.suites.generators.rng import Stream

JOBS = (3, 4, 5, 6)
REPLICATES = 15


def generate(jobs: int, replicate: int = 1, *, stages: int = 3, machines: int = 2) -> Instance:
    """The paper names no distribution, so this one follows its worked example.

    The fastest machine takes U[5, 75], and each further one 10 to 35% longer than the last, drawn per job.
    """
    stream = Stream("mahdavi", jobs, stages, machines, replicate)
    by_rank = [stream.integers(5, 75, stages, jobs)]
    for _ in range(machines - 1):
        by_rank.append(-(-by_rank[-1] * stream.integers(110, 135, stages, jobs) // 100))
    tables = list(np.stack(by_rank, axis=2))
    return from_tables([machines] * stages, tables, name=f"n{jobs}-{replicate:02}")


def suite() -> list[Instance]:
    """The 60 shops of Table 6: 15 for each number of jobs."""
    return [generate(jobs, at + 1) for jobs in JOBS for at in range(REPLICATES)]


def worked_example() -> Instance:
    """Table 1 of the paper."""
    times = [
        [[25, 30, 32], [45, 54, 58], [52, 62, 68], [40, 48, 52]],
        [[7, 9, 10], [41, 51, 56], [22, 28, 30], [66, 82, 90]],
        [[41, 47, 52], [55, 63, 70], [33, 38, 42], [21, 24, 27]],
        [[74, 88, 100], [12, 14, 16], [24, 28, 33], [48, 57, 67]],
        [[7, 9, 11], [15, 20, 25], [72, 96, 120], [52, 69, 86]],
        [[12, 15, 16], [14, 16, 20], [22, 25, 28], [32, 35, 38]],
    ]
    return Instance([3] * 4, times, name="worked-example")
