"""The memory in which a run prices the neighbours of an order."""

from typing import NamedTuple

import numpy as np

from hfsbench.algorithms.kernels.acceleration import is_accelerated, line_kernels, line_rows
from hfsbench.algorithms.kernels.decoder import Decoder, aligned_rows
from hfsbench.algorithms.kernels.single import single_table
from hfsbench.instances.instance import Instance

_MOVE_ROWS = 5


class Workspace(NamedTuple):
    """``order`` holds a checked copy of the caller's order, and after it a mark for each job.

    ``single`` is the table of `decode_single`, or empty.

    ``rows`` is a table of moves. Where Taillard's acceleration applies it is also a line's memory, and the last
    two are the addresses of the line's kernels. Otherwise they are 0.
    """

    order: np.ndarray
    single: np.ndarray
    rows: np.ndarray
    best_places: int
    all_places: int


def workspace_for(instance: Instance, decoder: Decoder) -> Workspace:
    order, single = np.zeros(2 * instance.num_jobs, np.int32), single_table(instance, decoder)
    if is_accelerated(instance):
        return Workspace(order, single, line_rows(instance), *line_kernels(instance))
    return Workspace(order, single, aligned_rows(_MOVE_ROWS), 0, 0)
