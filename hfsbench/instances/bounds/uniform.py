"""A bound for identical jobs on uniform machines, from the ECT rule of Dessouky, Dessouky and Verma."""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from hfsbench.instances.instance import Instance, time_tables

# With three stages or more, all but the bottleneck are looked at for this many jobs. Up to there nothing is lost.
_WINDOW = 256


class UniformStage(NamedTuple):
    """A stage that the jobs visit: its usable machines, fastest first, and their times."""

    stage: int
    machines: np.ndarray
    times: np.ndarray


def has_identical_jobs(instance: Instance) -> bool:
    return all((table[-1] == table[0]).all() and (table[1:] == table[:-1]).all() for table in time_tables(instance))


def uniform_stages(instance: Instance) -> list[UniformStage]:
    """The stages of a shop with identical jobs."""
    stages = []
    for stage in range(instance.num_stages):
        times = instance.machine_times(stage)[0]
        machines = times.argsort(kind="stable")[np.count_nonzero(times == 0) :]
        if len(machines):
            stages.append(UniformStage(stage, machines, times[machines]))
    return stages


def earliest_completions(times: np.ndarray, jobs: int) -> tuple[np.ndarray, np.ndarray]:
    """The ECT rule: the rising ends of jobs that each take the machine that ends them first, and those machines.

    No schedule ends its j-th job sooner. The ends are the smallest multiples of the machines' times.
    """
    # A machine ends less than one job fewer than its speed promises, so this horizon holds them all.
    horizon = int((jobs + len(times) + 1) / (1 / times).sum()) + 1
    counts = np.minimum(horizon // times, jobs)
    ends = np.concatenate([np.arange(1, count + 1) * time for count, time in zip(counts, times, strict=True)])
    first = ends.argsort(kind="stable")[:jobs]
    return ends[first], np.repeat(np.arange(len(times)), counts)[first]


def bounds(instance: Instance) -> dict[str, int]:
    """Nothing unless the jobs are identical. On one or two stages the bound is the optimum.

    Of the first j jobs to leave a stage, j - i + 1 arrived no sooner than the i-th, and take at least their ECT
    makespan from then on. The bound is the longest chain of such steps through all stages.
    """
    if not has_identical_jobs(instance):
        return {}
    ends = [earliest_completions(stage.times, instance.num_jobs)[0] for stage in uniform_stages(instance)]
    if len(ends) <= 2:
        return {"dessouky-ect": int(ends[0][-1] if len(ends) == 1 else (ends[0] + ends[1][::-1]).max())}
    windows = [stage_ends[:_WINDOW] for stage_ends in ends]
    nothing = np.zeros_like(windows[0])
    before = list(accumulate(windows[:-1], _in_series, initial=nothing))
    after = list(accumulate(windows[:0:-1], _in_series, initial=nothing))[::-1]
    chains = (
        _in_series(head, tail) + bottleneck[::-1][:_WINDOW]
        for head, bottleneck, tail in zip(before, ends, after, strict=True)
    )
    return {"dessouky-ect": max(int(chain.max()) for chain in chains)}


def _in_series(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """For each j, the largest ``one[i] + other[j - i]``."""
    lag = np.subtract.outer(np.arange(len(one)), np.arange(len(one)))
    return np.where(lag >= 0, one + other[lag], 0).max(axis=1)
