import math
from typing import Annotated, NamedTuple

import numpy as np

from hfsbench._errors import UnsupportedError
from hfsbench._jit import helper, jit, leaf
from hfsbench.algorithms.core.parameters import Param
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.kernels.moves import first_least, shift
from hfsbench.algorithms.kernels.rng import uniform
from hfsbench.algorithms.kernels.search import Search, done, spend
from hfsbench.algorithms.kernels.system import copy_into
from hfsbench.algorithms.methods.naderi.order_swarm import (
    OrderSwarm,
    evaluate_particles,
    new_order_swarm,
    start_at_random,
)
from hfsbench.instances.instance import Instance

_MAX_VELOCITIES = 10**9
_SMALLEST_FADE = 1e-20
# The sigmoid's table has so many entries for each unit, so one is off by at most 1/(2 × that) of its value.
_STEPS = 256
_DOUBT = 1.1 / _STEPS


def pso2(
    instance: Instance,
    run: Run,
    swarm: Annotated[int, Param(1, 10_000, "particles", tune=(5, 200), levels=(10, 20, 60), log=True)] = 20,
    w: Annotated[float, Param(0, 1, "inertia", tune=(0.5, 1), levels=(0.8, 0.95, 1))] = 1.0,
    c1: Annotated[float, Param(0, 10, "pull to a particle's own best", tune=(0.2, 4), levels=(0.75, 1.5, 3))] = 1.5,
    c2: Annotated[float, Param(0, 10, "pull to the swarm's best", tune=(0.2, 4), levels=(0.75, 1.5, 3))] = 1.5,
    limit: Annotated[float, Param(0, 50, "speed limit", tune=(2, 12), levels=(2, 4, 8))] = 4.0,
    f: Annotated[int, Param(1, 10_000, "candidates for each position", tune=(2, 20), levels=(2, 5, 10))] = 5,
) -> None:
    """Discrete particle swarm after Liao, Tseng and Luarn (2007). A reconstruction."""
    jobs = instance.num_jobs
    if swarm * jobs * jobs > _MAX_VELOCITIES:
        raise UnsupportedError(
            f"pso2 needs swarm × jobs × jobs velocities: {swarm * jobs * jobs:,} here, and at most {_MAX_VELOCITIES:,}"
        )
    velocity = np.zeros((swarm, jobs, jobs), np.float32)
    reach = int(limit * _STEPS) + 2
    sigmoids = 1 / (1 + np.exp(np.arange(reach, -reach - 1, -1) / _STEPS))
    _search(run.search, new_order_swarm(swarm, jobs), velocity, _Pulls(w, c1, c2, limit, f, sigmoids))


class _Pulls(NamedTuple):
    inertia: float
    cognitive: float
    social: float
    limit: float
    candidates: int
    sigmoids: np.ndarray


@jit
def _search(search: Search, swarm: OrderSwarm, velocity: np.ndarray, pulls: _Pulls) -> None:
    """``velocity[particle, position, job] * fade`` is the true one, so inertia takes no pass over the matrix."""
    size, jobs = swarm.order.shape
    guide, weights = np.empty(jobs, np.int32), np.empty(jobs)
    start_at_random(search, swarm)
    fade = 1.0
    while True:
        copy_into(guide, swarm.own_best[first_least(swarm.own_value)])
        fade *= pulls.inertia
        if fade < _SMALLEST_FADE:
            _scale(search, velocity, fade)
            fade = 1.0
        for first in range(0, size, LANES):
            for particle in range(first, min(first + LANES, size)):
                if done(search.state):
                    return
                order = swarm.order[particle]
                _accelerate(search, velocity[particle], fade, order, swarm.own_best[particle], guide, pulls)
                copy_into(order, guide)
                _draw_order(search, velocity[particle], fade, order, pulls, weights)
                spend(search.state, jobs * (10 * min(pulls.candidates, jobs) + jobs // 8))
            evaluate_particles(search, swarm, first)


@helper
def _scale(search: Search, velocity: np.ndarray, factor: float) -> None:
    size, jobs, _ = velocity.shape
    for row in range(size * jobs):
        for job in range(jobs):
            velocity[row // jobs, row % jobs, job] *= factor
        spend(search.state, 2 * jobs)
        if done(search.state):
            return


@helper
def _accelerate(
    search: Search,
    velocity: np.ndarray,
    fade: float,
    order: np.ndarray,
    own: np.ndarray,
    guide: np.ndarray,
    pulls: _Pulls,
) -> None:
    """The usual update on 0/1 matrices, which differ only where one of the three orders has a 1."""
    for at in range(len(order)):
        here, mine, guiding = order[at], own[at], guide[at]
        for which, job in enumerate((here, mine, guiding)):
            if (which > 0 and job == here) or (which > 1 and job == mine) or here == mine == guiding:
                continue
            held = np.int64(job == here)
            speed = velocity[at, job] * fade + pulls.cognitive * uniform(search.state) * ((job == mine) - held)
            speed += pulls.social * uniform(search.state) * ((job == guiding) - held)
            velocity[at, job] = min(max(speed, -pulls.limit), pulls.limit) / fade


@leaf
def _draw_order(
    search: Search, velocity: np.ndarray, fade: float, order: np.ndarray, pulls: _Pulls, weights: np.ndarray
) -> None:
    """Fill each position from the first unplaced jobs of ``order``, weighted by the sigmoid of their velocity.

    The table settles nearly every draw. One that it might get wrong is worked out.
    """
    scale, middle = fade * _STEPS, len(pulls.sigmoids) / 2
    for at in range(len(order)):
        speeds, jobs, share, total = velocity[at], order[at : at + pulls.candidates], uniform(search.state), 0.0
        for other in range(len(jobs)):
            total += pulls.sigmoids[np.uint32(speeds[np.uint32(jobs[other])] * scale + middle)]
            weights[other] = total
        chosen, is_close = _place_of(share * total, weights[: len(jobs) - 1], _DOUBT * total)
        if is_close:
            total = 0.0
            for other in range(len(jobs)):
                total += 1 / (1 + math.exp(-speeds[jobs[other]] * fade))
                weights[other] = total
            chosen = _place_of(share * total, weights[: len(jobs) - 1], 0.0)[0]
        shift(jobs, chosen, 0)


@leaf
def _place_of(drawn: float, limits: np.ndarray, doubt: float) -> tuple[int, bool]:
    """How many of the rising limits it reaches, and whether it is close to one."""
    place = 0
    while place < len(limits) and limits[place] <= drawn - doubt:
        place += 1
    return place, place < len(limits) and limits[place] <= drawn + doubt
