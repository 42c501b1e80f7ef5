"""The idle time that the stages before and after force on a stage."""

import heapq
from typing import NamedTuple

import numpy as np

from hfsbench.instances.bounds.opening import least_idle, new_opening
from hfsbench.instances.bounds.stage import Workload, least_sum, workload_bound
from hfsbench.instances.instance import Instance

_JOBS_PAST_THE_FIRST = 4
_MOST_MACHINES = 24
_MOST_STAGES = 3
_MOST_SPLITS = 12


class _End(NamedTuple):
    """One end of the stage's work, without the ``banned`` jobs. ``jobs`` reach ``idle``, if any are known to."""

    idle: int
    jobs: tuple[int, ...]
    banned: tuple[int, ...]


def forced_idle_bound(instance: Instance, loads: list[Workload], steps: int) -> int:
    """Machines × makespan = work + idle time, at every stage. This bounds the idle time at both ends.

    Until its k-th job starts, the stage is idle for at least the least that any choice and order of k jobs gives,
    when those jobs must also share the machines of the stages before it. The same holds backward for the last k
    jobs to end. With 2k at most the number of jobs plus one, the k-th start precedes the k-th last end, so the two
    periods are apart and their idle times add up. Where no job is long enough to be among both the first and the
    last k, a job that both ends want is denied to each in turn, and the smaller bound counts.

    The most loaded stages are tried, with about ``steps`` steps of search in all. A step is a nanosecond or two.
    """
    searchable = [load for load in loads if load.machines <= min(_MOST_MACHINES, (len(load.jobs) + 1) // 2)]
    best = 0
    for load in sorted(searchable, key=workload_bound, reverse=True)[:_MOST_STAGES]:
        if workload_bound(load) + load.work.max() < best:
            break
        search = _StageSearch(instance, load, steps * 3 // 4)
        best = max(best, search.bound())
        steps = steps // 4 + search.steps
    return best


class _StageSearch:
    def __init__(self, instance: Instance, load: Workload, steps: int) -> None:
        self.load, self.steps = load, steps
        self.length = min(load.machines + _JOBS_PAST_THE_FIRST, (len(load.jobs) + 1) // 2)
        self.times, self.machines = instance.times, np.array(instance.machines)
        self.work = int(load.work.sum())

    def bound(self) -> int:
        load = self.load
        opening = self._end(0, least_sum(load.head, load.machines), ())
        closing = self._end(1, least_sum(load.tail, load.machines), ())
        waiting = [(opening.idle + closing.idle, 0, (opening, closing))]
        for split in range(_MOST_SPLITS if self._ends_share_no_job() else 0):
            idle, _, ends = waiting[0]
            shared = set(ends[0].jobs) & set(ends[1].jobs)
            if not shared or self.steps <= 0:
                break
            job = min(shared, key=lambda job: (ends[0].jobs.index(job) + ends[1].jobs.index(job), job))
            heapq.heappop(waiting)
            for side, end in enumerate(ends):
                without = self._end(side, end.idle, (*end.banned, job))
                pair = (without, ends[1]) if side == 0 else (ends[0], without)
                heapq.heappush(waiting, (idle - end.idle + without.idle, -2 * split - side, pair))
        return -(-(self.work + waiting[0][0]) // load.machines)

    def _ends_share_no_job(self) -> bool:
        """A job among both the first and the last would outlast all those between, on the other machines."""
        load, between = self.load, len(self.load.jobs) - 2 * self.length
        if between < _MOST_SPLITS - self.length or between < 1:
            return False
        return least_sum(load.work, between) > (load.machines - 1) * int(load.work.max())

    def _end(self, side: int, known: int, banned: tuple[int, ...]) -> _End:
        load = self.load
        wait = load.tail if side else load.head
        stages = slice(None, load.stage - 1 if load.stage else None, -1) if side else slice(load.stage + 1)
        jobs = load.jobs[wait.argsort(kind="stable")]
        for job in banned:
            jobs = jobs[jobs != job]
        opening = new_opening(self.times[jobs, stages].copy(), self.machines[stages].copy(), self.length)
        allowed = self.steps // 2
        idle, reached, left = least_idle(opening, known, allowed)
        self.steps -= allowed - left
        return _End(idle, tuple(jobs[opening.best].tolist()) if reached else (), banned)
