"""The least pause between two jobs that follow each other on a machine: its setup, and the wait that a flow forces."""

from typing import NamedTuple

import numpy as np

from hfsbench.instances.instance import Instance, setup_rows
from hfsbench.instances.limits import MAX_TIME


class LeastSetups(NamedTuple):
    """Before each of some jobs: as the first on its machine, after any other job, and after one of another family."""

    first: np.ndarray
    between: np.ndarray
    on_change: np.ndarray


def least_setups(instance: Instance, stage: int, jobs: np.ndarray) -> LeastSetups:
    """``jobs`` are all that visit the stage. Where a job can follow none, any number is true of it."""
    rows, initial, matrix = setup_rows(instance)[jobs], instance.initial_setups[stage], _least_matrix(instance, stage)
    nothing = np.zeros(len(jobs), np.int64)
    first = nothing if initial is None else initial[rows]
    if matrix is None:
        return LeastSetups(first, nothing, nothing)
    counts = np.bincount(rows, minlength=len(matrix))
    others = (counts > 0)[:, None] & ~np.eye(len(matrix), dtype=bool)
    on_change = matrix.min(axis=0, where=others, initial=int(matrix.max()))
    between = np.where(counts > 1, np.minimum(on_change, matrix.diagonal()), on_change)
    return LeastSetups(first, between[rows], on_change[rows])


def coupled_stages(instance: Instance, stage: int) -> list[int]:
    """The other stages that can hold a job back from this one, and where it follows the same job as here.

    Without buffers, no job overtakes another between neighbouring single machines that have the same jobs.
    """
    if instance.flow == "buffered" or instance.machines[stage] > 1:
        return []
    visits, found = instance.times[:, stage] > 0, []
    before, after = range(stage - 1, -1, -1), range(stage + 1, instance.num_stages)
    for others in (before[:1],) if instance.flow == "blocking" else (before, after):
        for other in others:
            if instance.machines[other] > 1 or ((instance.times[:, other] > 0) != visits).any():
                break
            found.append(other)
    return found


def pause_matrix(instance: Instance, stage: int, jobs: np.ndarray) -> np.ndarray:
    """``[before][after]``: the least time from one job's end to the next one's start. The diagonal means nothing.

    Under blocking, the next job gets the machine before this one only when the first starts here. Under no-wait, the
    two keep one distance throughout, which must leave room at every coupled stage.
    """
    pauses, times = _setups(instance, stage, jobs), instance.times[jobs]
    ends = times.cumsum(axis=1)
    starts = ends - times
    for other in coupled_stages(instance, stage):
        # When the one job leaves the other stage, from its end here; and the next one's start here, from that there.
        leaves, arrives = ends[:, other] - ends[:, stage], starts[:, stage] - starts[:, other]
        pauses = np.maximum(pauses, leaves[:, None] + _setups(instance, other, jobs) + arrives)
    # As with setups, so that the sums and ratios of the bounds stay exact.
    return np.minimum(pauses, MAX_TIME)


def _setups(instance: Instance, stage: int, jobs: np.ndarray) -> np.ndarray:
    if (matrix := _least_matrix(instance, stage)) is None:
        return np.zeros((len(jobs), len(jobs)), np.int64)
    rows = setup_rows(instance)[jobs]
    return matrix[np.ix_(rows, rows)]


def _least_matrix(instance: Instance, stage: int) -> np.ndarray | None:
    matrix = instance.setups[stage]
    return matrix if matrix is None or matrix.ndim == 2 else matrix.min(axis=0)
