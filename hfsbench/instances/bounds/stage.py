"""The stage bound of Santos et al. and the longest job, both on each operation's fastest time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hfsbench.instances.instance import Instance


class Workload(NamedTuple):
    """The jobs that visit one stage: the least time that each needs before it, at it and after it."""

    stage: int
    machines: int
    jobs: np.ndarray
    head: np.ndarray
    work: np.ndarray
    tail: np.ndarray

    def only(self, chosen: np.ndarray, machines: int) -> "Workload":
        return Workload(self.stage, machines, *(column[chosen] for column in self[2:]))


def workloads(instance: Instance) -> Iterator[Workload]:
    """A `Workload` for each stage that has work."""
    times = instance.times
    head, tail = np.zeros(instance.num_jobs, np.int64), times.sum(axis=1)
    jobs = np.arange(instance.num_jobs)
    for stage, machines in enumerate(instance.machines):
        work = times[:, stage].copy()
        tail = tail - work
        load = Workload(stage, machines, jobs, head, work, tail)
        if instance.has_skips:
            load = load.only(work > 0, machines)
        if len(load.jobs):
            yield load
        head = head + work


def longest_job(instance: Instance) -> int:
    """The most work that one job has. It is a bound, since a job's operations cannot overlap."""
    return int(instance.times.sum(axis=1).max())


def stage_bound(instance: Instance) -> int:
    return max(map(workload_bound, workloads(instance)))


def workload_bound(load: Workload) -> int:
    """Each machine in use waits for its first job, works, and then its last job has yet to finish.

    Summed over the machines, that is at least their smallest heads, the stage's work and their smallest
    tails. Identical machines may all be taken to be in use, or one for each job, since moving a job to an
    unused one does no harm. Any other shop is relaxed to such a one by taking the fastest times.
    """
    used = min(load.machines, len(load.jobs))
    return -(-(least_sum(load.head, used) + int(load.work.sum()) + least_sum(load.tail, used)) // used)


def least_sum(values: np.ndarray, count: int) -> int:
    return sum(np.partition(values, count - 1)[:count].tolist())
