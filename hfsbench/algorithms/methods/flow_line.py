"""Jobs that pass single machines in one fixed order, worked out without a loop over the jobs."""

import numpy as np

from hfsbench.instances.schedules.earliest_starts import machine_ends


def line_ends(times: np.ndarray) -> np.ndarray:
    """When each job ends on each machine, from ``(jobs, stages)`` times."""
    ends = np.empty_like(times)
    ready = np.zeros(len(times), np.int64)
    for stage in range(times.shape[1]):
        ready = ends[:, stage] = machine_ends(ready, times[:, stage])
    return ends


def line_makespan(times: np.ndarray) -> int:
    return int(line_ends(times).max(initial=0))


def johnson_order(first: np.ndarray, last: np.ndarray, key: np.ndarray) -> np.ndarray:
    """Jobs that are quicker on the first machine than on the last by rising key, then the rest by falling key."""
    late = first >= last
    return np.lexsort((np.where(late, -key, key), late))
