"""The memory in which a run prices the neighbours of an order."""

from typing import NamedTuple

import numpy as np

from hfsbench.algorithms.kernels.acceleration import is_classic, line_kernels, line_rows
from hfsbench.algorithms.kernels.decoder import aligned_rows
from hfsbench.instances.instance import Instance

_MOVE_ROWS = 5


class Workspace(NamedTuple):
    """``order`` holds a checked copy of the caller's order, and after it a mark for each job.

    ``rows`` is a table of moves. Where Taillard's acceleration applies it is also a line's memory, and the last
    two are the addresses of the line's kernels. Otherwise they are 0.
    """

    order: np.ndarray
    rows: np.ndarray
    best_places: int
    all_places: int


def workspace_for(instance: Instance) -> Workspace:
    order = np.zeros(2 * instance.num_jobs, np.int32)
    if is_classic(instance):
        return Workspace(order, line_rows(instance), *(kernel.address for kernel in line_kernels()))
    return Workspace(order, aligned_rows(_MOVE_ROWS), 0, 0)
