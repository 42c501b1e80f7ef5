"""A shop with release dates, setups or a flow rule, relaxed to single stages that have none of them.

One stage keeps its machines, and the others only delay each job. The least pause before an operation counts as part
of its work, which so begins that much sooner. A machine's first job needs no such pause, but then nothing is in its
way either. So every schedule of the shop gives one of each stage, with the same ends.
"""

import heapq
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hfsbench.instances.bounds.pauses import LeastSetups, coupled_stages, least_setups, pause_matrix
from hfsbench.instances.bounds.stage import Workload, workload_bound
from hfsbench.instances.instance import Instance, has_setups

_MOST_KEPT_OPERATIONS = 100_000
_MOST_PAIRS_OF_JOBS = 30_000_000


class Stage(NamedTuple):
    """The times in ``load`` count from ``origin``, which may be before 0, so that no head is negative.

    ``first_start`` is each job's earliest start as the first on its machine, from 0.
    """

    load: Workload
    origin: int
    first_start: np.ndarray
    setups: LeastSetups

    def bound(self) -> int:
        return self.origin + workload_bound(self.load)


class Relaxation:
    """What the bounds of one shop share. It is worked out when the first of them asks."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance

    @property
    def completions(self) -> np.ndarray:
        """The earliest completion of each job."""
        return self._walk[0]

    def busiest(self, allowed: int, cost: int) -> list[Stage]:
        """The most loaded stages first, as many as ``allowed`` steps pay for at that ``cost`` each."""
        return self.stages[: allowed // cost]

    @property
    def stages(self) -> list[Stage]:
        """The stages, the most loaded first. A very large shop keeps only a few, or one."""
        return self._walk[1]

    @cached_property
    def _walk(self) -> tuple[np.ndarray, list[Stage]]:
        ready, most = self.instance.release.copy(), max(1, _MOST_KEPT_OPERATIONS // self.instance.num_jobs)
        return ready, heapq.nlargest(most, self._stages(ready), key=Stage.bound)

    def _stages(self, ready: np.ndarray) -> Iterator[Stage]:
        """Relax each stage in turn, and advance ``ready`` to each job's earliest end there."""
        instance = self.instance
        tail = instance.times.sum(axis=1)
        for stage, jobs in () if instance.anticipatory else self._visits():
            tail[jobs] += self._delay(least_setups(instance, stage, jobs))
        for stage, jobs in self._visits():
            work, setups = instance.times[jobs, stage], least_setups(instance, stage, jobs)
            pause = self._least_pause(stage, jobs, setups)
            start = first_start = self._after_setup(ready[jobs], 0, setups.first)
            if has_setups(instance, stage):
                # Otherwise it follows some job, and so the first job of some machine.
                vacated = int((first_start + work).min())
                start = np.minimum(first_start, self._after_setup(ready[jobs], vacated, setups.between))
            ready[jobs] = start + work
            tail[jobs] -= work + self._delay(setups)
            origin = int((start - pause).min())
            load = Workload(stage, instance.machines[stage], jobs, start - pause - origin, pause + work, tail[jobs])
            yield Stage(load, origin, first_start, setups)

    def _visits(self) -> Iterator[tuple[int, np.ndarray]]:
        for stage in range(self.instance.num_stages):
            if len(jobs := np.flatnonzero(self.instance.times[:, stage])):
                yield stage, jobs

    def _after_setup(self, ready: np.ndarray, vacated: int, setup: np.ndarray) -> np.ndarray:
        return np.maximum(ready, vacated + setup) if self.instance.anticipatory else np.maximum(ready, vacated) + setup

    def _delay(self, setups: LeastSetups) -> np.ndarray | int:
        """What a stage's setup adds to a job's way in any schedule."""
        return 0 if self.instance.anticipatory else np.minimum(setups.first, setups.between)

    def _least_pause(self, stage: int, jobs: np.ndarray, setups: LeastSetups) -> np.ndarray:
        if len(jobs) < 2 or not self._affords_pauses or not coupled_stages(self.instance, stage):
            return setups.between
        pauses = pause_matrix(self.instance, stage, jobs)
        np.fill_diagonal(pauses, pauses.max())
        return pauses.min(axis=0)

    @property
    def _affords_pauses(self) -> bool:
        """Whether there are steps enough for a matrix of pauses at every stage."""
        instance = self.instance
        matrices = instance.num_stages * (instance.num_stages if instance.flow == "no-wait" else 4)
        # A matrix costs something however small it is.
        return max(instance.num_jobs, 64) ** 2 * matrices <= _MOST_PAIRS_OF_JOBS
