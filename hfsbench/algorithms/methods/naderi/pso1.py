from typing import Annotated, NamedTuple

import numpy as np

from hfsbench._jit import helper, jit, leaf
from hfsbench.algorithms.core.parameters import Param
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.kernels.moves import first_least
from hfsbench.algorithms.kernels.rng import fill_uniform, shuffle
from hfsbench.algorithms.kernels.search import Search, done
from hfsbench.algorithms.kernels.system import copy_into
from hfsbench.algorithms.methods.naderi.order_swarm import (
    OrderSwarm,
    evaluate_particles,
    new_order_swarm,
    start_at_random,
)
from hfsbench.instances.instance import Instance

_OPEN = -1


def pso1(
    instance: Instance,
    run: Run,
    swarm: Annotated[int, Param(1, 10_000, "particles", tune=(5, 300), levels=(30, 100, 200), log=True)] = 100,
    w: Annotated[float, Param(0, 1, "inertia", levels=(0.2, 0.4, 0.8))] = 0.4,
    c1: Annotated[float, Param(0, 10, "pull to a particle's own best", tune=(0.1, 2), levels=(0.35, 0.7, 1.4))] = 0.7,
    c2: Annotated[float, Param(0, 10, "pull to the swarm's best", tune=(0.1, 2), levels=(0.3, 0.6, 1.2))] = 0.6,
    alpha: Annotated[
        float,
        Param(
            0,
            10,
            "width of the band that draws a random job",
            tune=(0.01, 1),
            levels=(0.05, 0.2, 0.4),
            log=True,
        ),
    ] = 0.2,
) -> None:
    """Combinatorial particle swarm after Jarboui et al. (2008). A reconstruction."""
    velocity = np.zeros((swarm, instance.num_jobs))
    _search(run.search, new_order_swarm(swarm, instance.num_jobs), velocity, _Pulls(w, c1, c2, alpha))


class _Pulls(NamedTuple):
    inertia: float
    cognitive: float
    social: float
    band: float


@jit
def _search(search: Search, swarm: OrderSwarm, velocity: np.ndarray, pulls: _Pulls) -> None:
    size, jobs = swarm.order.shape
    guide, spare, draws = (
        np.empty(jobs, np.int32),
        np.empty((2, jobs), np.int32),
        np.empty(3 * jobs, np.float32),
    )
    start_at_random(search, swarm)
    while True:
        copy_into(guide, swarm.own_best[first_least(swarm.own_value)])
        for first in range(0, size, LANES):
            if done(search.state):
                return
            for particle in range(first, min(first + LANES, size)):
                fill_uniform(search.state, draws)
                _move(swarm.order[particle], velocity[particle], swarm.own_best[particle], guide, pulls, draws)
                _repair(search, swarm.order[particle], spare[0], spare[1])
            evaluate_particles(search, swarm, first)


@leaf
def _move(
    order: np.ndarray,
    velocity: np.ndarray,
    own: np.ndarray,
    guide: np.ndarray,
    pulls: _Pulls,
    draws: np.ndarray,
) -> None:
    """Each position leans to the guide's job (+1) or to that of its own best (-1), or is left open."""
    jobs = len(order)
    for at in range(jobs):
        side = np.float64(order[at] == guide[at]) - np.float64(order[at] == own[at])
        if order[at] == guide[at] == own[at]:
            side = np.float64(1 if draws[at] < 0.5 else -1)
        velocity[at] = (
            pulls.inertia * velocity[at]
            + pulls.cognitive * draws[jobs + at] * (-1 - side)
            + pulls.social * draws[2 * jobs + at] * (1 - side)
        )
        lean = side + velocity[at]
        order[at] = guide[at] if lean > pulls.band else own[at] if lean < -pulls.band else _OPEN


@helper
def _repair(search: Search, order: np.ndarray, used: np.ndarray, unused: np.ndarray) -> None:
    """Fill clashes and open positions with the unused jobs, in random order."""
    for job in range(len(order)):
        used[job] = False
    for at in range(len(order)):
        if order[at] == _OPEN or used[order[at]]:
            order[at] = _OPEN
        else:
            used[order[at]] = True
    left = 0
    for job in range(len(order)):
        unused[left] = job
        left += not used[job]
    shuffle(search.state, unused, left)
    for at in range(len(order)):
        if order[at] == _OPEN:
            left -= 1
            order[at] = unused[left]
