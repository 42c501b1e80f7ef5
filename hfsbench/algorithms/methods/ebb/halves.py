"""An order that is decoded from both ends: its front forward, and its back, reversed, on the reversed shop.

The halves meet at every machine. A machine's end in the front plus its end in the back is the longest path through
that seam, and the longest seam is the makespan. So a move within a half decodes only that half, and each end of the
schedule is built from the side where it is decided.
"""

from typing import NamedTuple

import numpy as np

from hfsbench.algorithms.kernels.decoder import Decoder, decoder_for
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.kernels.plain import interchangeable, plain_decode
from hfsbench.algorithms.methods.ebb.layout import Layout
from hfsbench.instances.instance import Instance, reversed_shop


class Half(NamedTuple):
    """``ends`` has a row per machine: the current order's in every lane. ``trial_ends`` are the block's."""

    decoder: Decoder
    order: np.ndarray
    best_order: np.ndarray
    ends: np.ndarray
    trial_ends: np.ndarray


def new_half(instance: Instance, order: np.ndarray, *, backward: bool) -> Half:
    ends = np.zeros((2, sum(instance.machines), LANES), np.int64)
    return Half(decoder_for(instance, backward=backward), order.copy(), order.copy(), *ends)


def partners(instance: Instance) -> np.ndarray:
    """For each row of the front's ends, the back's row that it meets.

    Where machines are interchangeable, the one that ends first takes the longest rest.
    """
    firsts = sum(instance.machines) - np.cumsum(instance.machines)
    steps = (-1 if interchangeable(instance, stage) else 1 for stage in range(instance.num_stages))
    stages = zip(firsts, instance.machines, steps, strict=True)
    return np.concatenate([first + np.arange(count)[::step] for first, count, step in stages])


def joined(instance: Instance, front: np.ndarray, back: np.ndarray) -> Layout:
    machine, rank, _ = plain_decode(instance, front)
    back_machine, back_start = (table[:, ::-1] for table in plain_decode(reversed_shop(instance), back)[:2])
    for stage, count in enumerate(instance.machines):
        meets = np.arange(count)
        if interchangeable(instance, stage):
            front_ends = _ends(instance, stage, front, machine, rank)
            back_ends = _ends(instance, stage, back, back_machine, back_start)
            meets[np.argsort(-back_ends, kind="stable")] = np.argsort(front_ends, kind="stable")
        machine[back, stage] = meets[back_machine[back, stage]]
    rank[back] = np.iinfo(np.int64).max - back_start[back]
    return Layout(machine, rank)


def _ends(instance: Instance, stage: int, jobs: np.ndarray, machine: np.ndarray, start: np.ndarray) -> np.ndarray:
    ends = np.zeros(instance.machines[stage], np.int64)
    np.maximum.at(ends, machine[jobs, stage], start[jobs, stage] + instance.times[jobs, stage])
    return ends
