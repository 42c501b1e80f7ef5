"""Particles as random keys, one per job, read by smallest position value."""

from typing import NamedTuple

import numpy as np

from hfsbench._jit import helper, leaf
from hfsbench.algorithms.kernels.lanes import LANES, load, store
from hfsbench.algorithms.kernels.rng import fill_uniform
from hfsbench.algorithms.kernels.search import NO_VALUE, Search, count, decode, done, spend
from hfsbench.algorithms.kernels.sorting import sort_lanes


class Swarm(NamedTuple):
    """A row per particle, and working space."""

    position: np.ndarray
    velocity: np.ndarray
    own_best: np.ndarray
    own_value: np.ndarray
    draws: np.ndarray
    sorted_keys: np.ndarray


class Flight(NamedTuple):
    inertia: np.float32
    cognitive: np.float32
    social: np.float32
    speed_limit: np.float32


def new_swarm(size: int, jobs: int) -> Swarm:
    position, velocity, own_best = np.zeros((3, size, jobs), np.float32)
    scratch = np.empty(2 * jobs, np.float32), np.zeros((jobs, LANES), np.int64)
    return Swarm(position, velocity, own_best, np.full(size, NO_VALUE), *scratch)


@helper
def scatter(search: Search, swarm: Swarm, first: int, span: float, speed_limit: np.float32) -> None:
    """Evaluate the swarm, with the particles from ``first`` on placed at random from 0 to ``span``."""
    size, jobs = swarm.position.shape
    for base in range(0, size, LANES):
        lanes = min(LANES, size - base)
        for particle in range(base, base + lanes):
            fill_uniform(search.state, swarm.draws)
            for job in range(jobs):
                if particle >= first:
                    swarm.position[particle, job] = span * swarm.draws[job]
                swarm.own_best[particle, job] = swarm.position[particle, job]
                swarm.velocity[particle, job] = speed_limit * (2 * swarm.draws[jobs + job] - 1)
            pack(swarm.sorted_keys, particle - base, swarm.position[particle])
        decode_keys(search, swarm.sorted_keys)
        for lane in range(lanes):
            swarm.own_value[base + lane] = count(search, lane)
        if done(search.state):
            return


@leaf
def fly(
    search: Search,
    swarm: Swarm,
    particle: int,
    guide: np.ndarray,
    flight: Flight,
    position: np.ndarray,
    velocity: np.ndarray,
) -> None:
    """The classic move toward the particle's own best and a guide, into ``position`` and ``velocity``."""
    draws, jobs = swarm.draws, len(guide)
    fill_uniform(search.state, draws)
    here, moving, own, later = (
        swarm.position[particle],
        swarm.velocity[particle],
        swarm.own_best[particle],
        draws[jobs:],
    )
    for job in range(jobs):
        speed = flight.inertia * moving[job] + flight.cognitive * draws[job] * (own[job] - here[job])
        speed += flight.social * later[job] * (guide[job] - here[job])
        velocity[job] = min(max(speed, -flight.speed_limit), flight.speed_limit)
    for job in range(jobs):
        position[job] = here[job] + velocity[job]


@leaf
def pack(sorted_keys: np.ndarray, lane: int, position: np.ndarray) -> None:
    """Write integers that sort as the floats do, each with its job in the low half."""
    for job in range(len(position)):
        raw = np.int64(np.float32(position[job]).view(np.int32))
        sorted_keys[job, lane] = (raw ^ (raw >> 32 & 0x7FFFFFFF)) << 32 | job


@helper
def decode_keys(search: Search, sorted_keys: np.ndarray) -> None:
    """Sort the packed lanes into job orders, and decode those."""
    jobs = len(sorted_keys)
    sort_lanes(sorted_keys, jobs)
    for at in range(jobs):
        store(search.decoder.block, at, load(sorted_keys, at))
    spend(search.state, 150 * jobs)
    decode(search, jobs)


@helper
def read_order(sorted_keys: np.ndarray, position: np.ndarray, order: np.ndarray) -> None:
    """The order of a single particle."""
    pack(sorted_keys, 0, position)
    sort_lanes(sorted_keys, len(order))
    for at in range(len(order)):
        order[at] = sorted_keys[at, 0] & 0xFFFFFFFF
