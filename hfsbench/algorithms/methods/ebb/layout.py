"""What the flagship's phases pass to each other, and the shop as their compiled code reads it."""

from typing import NamedTuple

import numpy as np

from hfsbench.instances.instance import Instance, time_tables


class Layout(NamedTuple):
    """By job and stage: each operation's machine, and a number that rises along that machine's sequence."""

    machine: np.ndarray
    rank: np.ndarray


class FlatShop(NamedTuple):
    """``times[offset[stage] + job * width[stage] + machine]``; the width is 1 on identical machines."""

    times: np.ndarray
    offset: np.ndarray
    width: np.ndarray
    machines: np.ndarray


def flat_shop(instance: Instance) -> FlatShop:
    tables = time_tables(instance)
    offset = np.cumsum([0, *(table.size for table in tables)])
    width = np.array([table.shape[1] for table in tables])
    return FlatShop(np.concatenate([table.ravel() for table in tables]), offset, width, np.array(instance.machines))


def mean_operation(times: np.ndarray) -> float:
    """The mean time, without the skips."""
    return float(times.sum() / np.count_nonzero(times))
