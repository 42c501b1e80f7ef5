"""What the two swarms whose particles are job orders share."""

from typing import NamedTuple

import numpy as np

from hfsbench._jit import helper
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.kernels.moves import put_lane
from hfsbench.algorithms.kernels.rng import shuffle
from hfsbench.algorithms.kernels.search import NO_VALUE, Search, count, decode, done, spend
from hfsbench.algorithms.kernels.system import copy_into


class OrderSwarm(NamedTuple):
    """A row per particle."""

    order: np.ndarray
    own_best: np.ndarray
    own_value: np.ndarray


def new_order_swarm(size: int, jobs: int) -> OrderSwarm:
    order, own_best = np.zeros((2, size, jobs), np.int32)
    return OrderSwarm(order, own_best, np.full(size, NO_VALUE))


@helper
def start_at_random(search: Search, swarm: OrderSwarm) -> None:
    size, jobs = swarm.order.shape
    for first in range(0, size, LANES):
        for particle in range(first, min(first + LANES, size)):
            for job in range(jobs):
                swarm.order[particle, job] = job
            shuffle(search.state, swarm.order[particle], jobs)
        evaluate_particles(search, swarm, first)
        if done(search.state):
            return


@helper
def evaluate_particles(search: Search, swarm: OrderSwarm, first: int) -> None:
    """Evaluate up to 16 particles, and update their own bests."""
    size, jobs = swarm.order.shape
    lanes = min(LANES, size - first)
    for lane in range(lanes):
        put_lane(search.decoder.block, lane, swarm.order[first + lane])
    spend(search.state, 20 * lanes * jobs)
    decode(search, jobs)
    for particle in range(first, first + lanes):
        value = count(search, particle - first)
        if value < swarm.own_value[particle]:
            swarm.own_value[particle] = value
            copy_into(swarm.own_best[particle], swarm.order[particle])
