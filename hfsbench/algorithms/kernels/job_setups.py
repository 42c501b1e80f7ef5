"""Setups as one table by job, for searches that read them one at a time."""

import numpy as np

from hfsbench.instances.instance import Instance, setup_times

_MOST_ENTRIES = 6_000_000


def has_job_setups(shop: Instance) -> bool:
    """Whether a stage's machines share their setups, and the table is not too large."""
    shared = all(table is None or table.ndim == 2 or len(table) == 1 for table in shop.setups)
    return shared and shop.num_jobs * shop.times.size <= _MOST_ENTRIES


def job_setups(shop: Instance) -> np.ndarray:
    """By stage, the job before and the job after. A last row and column stand for no job."""
    jobs = np.arange(shop.num_jobs)
    setups = np.zeros((shop.num_stages, len(jobs) + 1, len(jobs) + 1), np.int32)
    for stage, table in enumerate(setups):
        table[:, :-1] = setup_times(shop, stage, 0, np.append(jobs, -1)[:, None], jobs)
    return setups
