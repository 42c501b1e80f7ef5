from typing import Annotated, NamedTuple

import numpy as np

from hfsbench._jit import helper, jit
from hfsbench.algorithms.core.parameters import Param
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.kernels.moves import ORIGIN, TARGET, decode_moves, first_least, new_moves, set_move
from hfsbench.algorithms.kernels.rng import pick, pick_other, uniform
from hfsbench.algorithms.kernels.search import Search, count, done, progress
from hfsbench.algorithms.kernels.system import copy_into
from hfsbench.algorithms.methods.naderi.random_keys import (
    Flight,
    Swarm,
    decode_keys,
    fly,
    new_swarm,
    pack,
    read_order,
    scatter,
)
from hfsbench.instances.instance import Instance


def pso3(
    instance: Instance,
    run: Run,
    swarm: Annotated[int, Param(1, 10_000, "particles", tune=(5, 300), levels=(15, 30, 90), log=True)] = 30,
    c1: Annotated[float, Param(0, 10, "pull to a particle's own best", tune=(0.2, 3), levels=(1, 2, 3))] = 2.0,
    c2: Annotated[float, Param(0, 10, "pull to the swarm's best", tune=(0.2, 3), levels=(1, 2, 3))] = 2.0,
    w_start: Annotated[float, Param(0, 10, "first inertia", tune=(0.4, 1.2), levels=(0.7, 0.9, 1.1))] = 0.9,
    w_end: Annotated[float, Param(0, 10, "last inertia", tune=(0.1, 0.9), levels=(0.2, 0.4, 0.6))] = 0.4,
    limit: Annotated[
        float,
        Param(
            0,
            100,
            "speed limit, as a share of the keys' range",
            tune=(0.01, 1),
            levels=(0.03, 0.1, 0.3),
            log=True,
        ),
    ] = 0.1,
    probability: Annotated[
        float, Param(0, 1, "of enhancing a particle", tune=(0.001, 1), levels=(0.003, 0.01, 0.1), log=True)
    ] = 0.01,
    exchanges: Annotated[int, Param(1, 1000, "tried in an enhancement, per job", tune=False)] = 1,
) -> None:
    """Random-key particle swarm with individual enhancement, after Kuo et al. (2009). A reconstruction."""
    jobs = instance.num_jobs
    flight = Flight(*np.array([w_start, c1, c2, limit * jobs], np.float32))
    _search(run.search, new_swarm(swarm, jobs), flight, w_end, _Enhancement(probability, exchanges * jobs))


class _Enhancement(NamedTuple):
    probability: float
    tries: int


@jit
def _search(search: Search, swarm: Swarm, first_flight: Flight, last_inertia: float, enhancement: _Enhancement) -> None:
    size, jobs = swarm.position.shape
    guide, order = np.empty(jobs, np.float32), np.empty(jobs, np.int32)
    values, moves = np.empty(LANES, np.int64), new_moves()
    first_inertia, cognitive, social, limit = first_flight
    scatter(search, swarm, 0, float(jobs), limit)
    while True:
        copy_into(guide, swarm.own_best[first_least(swarm.own_value)])
        inertia = first_inertia + (last_inertia - first_inertia) * progress(search.state)
        flight = Flight(np.float32(inertia), cognitive, social, limit)
        for first in range(0, size, LANES):
            if done(search.state):
                return
            lanes = min(LANES, size - first)
            for particle in range(first, first + lanes):
                fly(search, swarm, particle, guide, flight, swarm.position[particle], swarm.velocity[particle])
                pack(swarm.sorted_keys, particle - first, swarm.position[particle])
            decode_keys(search, swarm.sorted_keys)
            for lane in range(lanes):
                values[lane] = count(search, lane)
            for particle in range(first, first + lanes):
                position, value = swarm.position[particle], values[particle - first]
                if uniform(search.state) < enhancement.probability and not done(search.state):
                    read_order(swarm.sorted_keys, position, order)
                    value = _enhance(search, position, order, value, enhancement.tries, moves)
                if value < swarm.own_value[particle]:
                    swarm.own_value[particle] = value
                    copy_into(swarm.own_best[particle], position)


@helper
def _enhance(search: Search, position: np.ndarray, order: np.ndarray, value: int, tries: int, moves: np.ndarray) -> int:
    """Try exchanges of two random jobs, and keep those that improve."""
    while tries > 0 and not done(search.state):
        lanes = min(LANES, tries)
        for lane in range(lanes):
            origin = pick(search.state, len(order))
            set_move(moves, lane, origin, pick_other(search.state, len(order), origin), True)
        decode_moves(search, order, len(order), moves)
        for lane in range(lanes):
            tries -= 1
            if count(search, lane) < value:
                value = search.decoder.values[lane]
                origin, target = moves[ORIGIN, lane], moves[TARGET, lane]
                one, other = order[origin], order[target]
                order[origin], order[target] = other, one
                position[one], position[other] = position[other], position[one]
                break
    return value
