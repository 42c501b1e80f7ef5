"""Section 4.2 and Figure 2 of the paper."""

import math
from typing import Annotated, NamedTuple

import numpy as np

from hfsbench._jit import helper, jit, leaf
from hfsbench.algorithms.core.parameters import Param
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.kernels.moves import ORIGIN, TARGET, decode_moves, first_least, new_moves, set_move, take_lane
from hfsbench.algorithms.kernels.rng import pick, pick_other, uniform
from hfsbench.algorithms.kernels.search import Search, count, done
from hfsbench.algorithms.kernels.system import copy_into
from hfsbench.algorithms.methods.insertion import neh, starting_order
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

_PAIRS = LANES // 2


def hpso(
    instance: Instance,
    run: Run,
    swarm: Annotated[
        int,
        Param(1, 10_000, "particles (Np)", tune=(10, 300), levels=(50, 100, 150, 200, 250, 300), log=True),
    ] = 150,
    c1: Annotated[float, Param(0, 10, "pull to a particle's own best (C1)", tune=(0.2, 3), levels=(1, 1.5, 2))] = 1.5,
    w: Annotated[float, Param(0, 10, "inertia (W)", tune=(0.1, 1.5), levels=(0.5, 1, 1.5))] = 1.0,
    tl: Annotated[
        int, Param(0, 10**6, "swaps tried on a tabu guide (TL)", tune=(2, 64), levels=(4, 8, 12), log=True)
    ] = 8,
    t0: Annotated[
        float, Param(0, 1e18, "first temperature (T0)", tune=(10, 2000), levels=(1000, 1500, 2000), log=True)
    ] = 1500.0,
    alpha: Annotated[float, Param(0, 1, "cooling per iteration", tune=(0.5, 0.99), levels=(0.7, 0.8, 0.9))] = 0.8,
    c2: Annotated[float | None, Param(0, 10, "pull to the guide; by default c1", tune=False)] = None,
    limit: Annotated[float, Param(0, 100, "speed limit; keys start from 0 to 1", tune=False)] = 0.25,
    tenure: Annotated[int, Param(1, 1000, "iterations that a guide stays tabu", tune=False)] = 5,
) -> None:
    """The hybrid particle swarm of Naderi, Gohari and Yazdani (2014), with annealing and a tabu set."""
    order = starting_order(instance)
    neh(run.search, order)
    if run.done:
        return
    particles = new_swarm(swarm, instance.num_jobs)
    particles.position[0, order] = (np.arange(instance.num_jobs) + 0.5) / instance.num_jobs
    flight = Flight(*np.array([w, c1, c1 if c2 is None else c2, limit], np.float32))
    tabu = _Tabu(np.full((tenure, instance.num_jobs), -1, np.int32), tl)
    _search(run.search, particles, flight, tabu, t0 * instance.scale, alpha)


class _Tabu(NamedTuple):
    orders: np.ndarray
    tries: int


@jit
def _search(search: Search, swarm: Swarm, flight: Flight, tabu: _Tabu, temperature: float, cooling: float) -> None:
    size, jobs = swarm.position.shape
    trials, guides = np.empty((2, LANES, jobs), np.float32), np.empty((2, jobs), np.float32)
    orders, moves = np.empty((2, jobs), np.int32), new_moves()
    best_ever, best_now = guides[0], guides[1]
    scatter(search, swarm, 1, 1.0, flight.speed_limit)
    leader = first_least(swarm.own_value)
    copy_into(best_ever, swarm.own_best[leader])
    copy_into(best_now, best_ever)
    record, iteration = swarm.own_value[leader], 0
    while True:
        for first in range(0, size, _PAIRS):
            if done(search.state):
                return
            _move_particles(search, swarm, first, guides, flight, trials, temperature)
        leader = first_least(swarm.own_value)
        copy_into(best_now, swarm.own_best[leader])
        value = _leave_tabu(search, swarm, best_now, swarm.own_value[leader], tabu, orders, moves)
        copy_into(tabu.orders[iteration % len(tabu.orders)], orders[0])
        if value < record:
            record = value
            copy_into(best_ever, best_now)
        temperature *= cooling
        iteration += 1


@helper
def _move_particles(
    search: Search,
    swarm: Swarm,
    first: int,
    guides: np.ndarray,
    flight: Flight,
    trials: np.ndarray,
    temperature: float,
) -> None:
    """Move eight particles toward each of the two guides, and let each keep its better move."""
    pairs = min(_PAIRS, len(swarm.position) - first)
    positions, velocities = trials[0], trials[1]
    for lane in range(2 * pairs):
        fly(search, swarm, first + lane // 2, guides[lane % 2], flight, positions[lane], velocities[lane])
        pack(swarm.sorted_keys, lane, positions[lane])
    decode_keys(search, swarm.sorted_keys)
    for pair in range(pairs):
        one, other = count(search, 2 * pair), count(search, 2 * pair + 1)
        particle, lane, value = first + pair, 2 * pair + (other < one), min(one, other)
        copy_into(swarm.position[particle], positions[lane])
        copy_into(swarm.velocity[particle], velocities[lane])
        if _accepts(search, value - swarm.own_value[particle], temperature):
            swarm.own_value[particle] = value
            copy_into(swarm.own_best[particle], positions[lane])


@leaf
def _accepts(search: Search, worsening: int, temperature: float) -> bool:
    if worsening <= 0:
        return True
    return worsening < 40 * temperature and uniform(search.state) < math.exp(-worsening / temperature)


@helper
def _leave_tabu(
    search: Search,
    swarm: Swarm,
    guide: np.ndarray,
    value: int,
    tabu: _Tabu,
    orders: np.ndarray,
    moves: np.ndarray,
) -> int:
    """If the guide is tabu, take the first swap of two jobs that is better and not tabu.

    Returns the guide's value, and leaves its order in ``orders[0]``.
    """
    order, neighbour, jobs = orders[0], orders[1], len(guide)
    read_order(swarm.sorted_keys, guide, order)
    if not _is_tabu(tabu, order):
        return value
    for first in range(0, tabu.tries, LANES):
        lanes = min(LANES, tabu.tries - first)
        for lane in range(lanes):
            origin = pick(search.state, jobs)
            set_move(moves, lane, origin, pick_other(search.state, jobs, origin), True)
        decode_moves(search, order, jobs, moves)
        for lane in range(lanes):
            if count(search, lane) < value:
                take_lane(search.decoder.block, lane, neighbour)
                if not _is_tabu(tabu, neighbour):
                    one, other = order[moves[ORIGIN, lane]], order[moves[TARGET, lane]]
                    guide[one], guide[other] = guide[other], guide[one]
                    copy_into(order, neighbour)
                    return search.decoder.values[lane]
        if done(search.state):
            break
    return value


@leaf
def _is_tabu(tabu: _Tabu, order: np.ndarray) -> bool:
    for row in range(len(tabu.orders)):
        shared = 0
        while shared < len(order) and tabu.orders[row, shared] == order[shared]:
            shared += 1
        if shared == len(order):
            return True
    return False
