"""The first phase: annealing on the two halves of an order, 16 moves a step.

It minimises a soft maximum of the seams. Unlike the makespan, that rewards a gain on a seam that is nearly the
longest, so the search has a slope to follow where the makespan is flat.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from hfsbench._jit import helper, jit, leaf
from hfsbench.algorithms.kernels.decoder import WORK_PER_JOB, decode_block
from hfsbench.algorithms.kernels.lanes import LANES, add, load, most, store
from hfsbench.algorithms.kernels.moves import fill_moves, new_moves, take_lane
from hfsbench.algorithms.kernels.rng import pick, uniform
from hfsbench.algorithms.kernels.search import NO_VALUE, Search, done, poll, progress, spend, trace_best
from hfsbench.algorithms.kernels.system import address_of, copy_into
from hfsbench.algorithms.methods.ebb.halves import Half
from hfsbench.algorithms.methods.ebb.random_moves import draw_fractions, draw_moves

_EXCHANGE_SHARE = 0.12
_NEAR = 5
_STEPS_PER_TEMPERATURE = 32


class Cooling(NamedTuple):
    """``until`` is a share of the budget, and ``softness`` a multiple of the temperature."""

    until: float
    hot: float
    cold: float
    softness: float


class _Scores(NamedTuple):
    partner: np.ndarray
    seams: np.ndarray
    makespan: np.ndarray
    weight: np.ndarray


@jit
def anneal(search: Search, front: Half, back: Half, partner: np.ndarray, cooling: Cooling) -> int:
    """Returns the best makespan, whose halves are left in ``best_order``."""
    state, moves = search.state, new_moves()
    seams, makespans = np.empty((len(partner), LANES), np.int64), np.empty(LANES, np.int64)
    scores = _Scores(partner, seams, makespans, np.empty(LANES, np.float32))
    for half in (front, back):
        _spread(half)
        _decode(state, half)
        _take(half, 0)
    poll(state)
    began, best, step = progress(state), NO_VALUE, 0
    energy = temperature = softness = 0.0
    while not done(state) and progress(state) < cooling.until:
        if step % _STEPS_PER_TEMPERATURE == 0:
            share = (progress(state) - began) / (cooling.until - began)
            temperature = cooling.hot * (cooling.cold / cooling.hot) ** share
            softness = cooling.softness * temperature
            energy = _best_lane(front.ends, back.ends, 1, softness, scores)[1]
        step += 1
        in_front, in_back = _try_moves(state, front, back, moves)
        lanes = min(LANES, state.max_evaluations - state.evaluations)
        state.evaluations += lanes
        ends = front.trial_ends if in_front else front.ends, back.trial_ends if in_back else back.ends
        chosen, found = _best_lane(*ends, lanes, softness, scores)
        for lane in range(lanes):
            if makespans[lane] < best:
                best = makespans[lane]
                _remember(front, in_front, lane)
                _remember(back, in_back, lane)
        if best < state.best:
            trace_best(search, best)
        if found <= energy or found <= energy - temperature * math.log(1 - uniform(state)):
            energy = found
            if in_front:
                _take(front, chosen)
            if in_back:
                _take(back, chosen)
    return best


@leaf
def _try_moves(state: Any, front: Half, back: Half, moves: np.ndarray) -> tuple[bool, bool]:
    """Decode 16 neighbours, and say which halves they change."""
    if len(front.order) and len(back.order) and uniform(state) < _EXCHANGE_SHARE:
        _exchange(state, front, back)
        _decode(state, front)
        _decode(state, back)
        return True, True
    in_front = pick(state, len(front.order) + len(back.order)) < len(front.order)
    half = front if in_front else back
    draw_moves(state, moves, len(half.order), _NEAR)
    fill_moves(half.decoder.block, half.order, len(half.order), moves)
    _decode(state, half)
    return in_front, not in_front


@leaf
def _exchange(state: Any, front: Half, back: Half) -> None:
    """Swap a job of one half with one of the other. Half of these are near the seam."""
    _spread(front)
    _spread(back)
    for lane in range(LANES):
        one, other, coins = draw_fractions(state)
        reach = 2 * _NEAR if coins & 1 else len(front.order) + len(back.order)
        one = len(front.order) - 1 - (one * min(reach, len(front.order)) >> 30)
        other = len(back.order) - 1 - (other * min(reach, len(back.order)) >> 30)
        front.decoder.block[one, lane], back.decoder.block[other, lane] = back.order[other], front.order[one]


@leaf
def _spread(half: Half) -> None:
    for at in range(len(half.order)):
        store(half.decoder.block, at, half.order[at])


@leaf
def _decode(state: Any, half: Half) -> None:
    decode_block(half.decoder, len(half.order), address_of(half.trial_ends))
    spend(state, 300 + 20 * len(half.ends) + len(half.order) * half.decoder.program[WORK_PER_JOB])


@leaf
def _take(half: Half, lane: int) -> None:
    take_lane(half.decoder.block, lane, half.order)
    for machine in range(len(half.ends)):
        store(half.ends, machine, half.trial_ends[machine, lane])


@helper
def _remember(half: Half, changed: bool, lane: int) -> None:
    if changed:
        take_lane(half.decoder.block, lane, half.best_order)
    else:
        copy_into(half.best_order, half.order)


@leaf
def _best_lane(front: np.ndarray, back: np.ndarray, lanes: int, softness: float, scores: _Scores) -> tuple[int, float]:
    """Work out every lane's makespan, and return the lane with the least soft maximum, and that."""
    partner, seams, makespan, weight = scores
    longest = load(front, 0)
    for machine in range(len(partner)):
        seam = add(load(front, machine), load(back, partner[machine]))
        store(seams, machine, seam)
        longest = most(longest, seam)
    store(makespan, 0, longest)
    # (1 - x/4)**4 stands in for exp(-x): it vectorises, and is the same on every CPU.
    slope = np.float32(1 / (4 * softness + 1e-9))
    for lane in range(LANES):
        weight[lane] = 0
    for machine in range(len(partner)):
        for lane in range(len(weight)):
            near = max(np.float32(0), np.float32(1) - np.float32(makespan[lane] - seams[machine, lane]) * slope)
            weight[lane] += near * near * (near * near)
    chosen, least = 0, math.inf
    for lane in range(lanes):
        if makespan[lane] < least:
            energy = makespan[lane] + softness * math.log(np.float64(weight[lane]))
            if energy < least:
                chosen, least = lane, energy
    return chosen, least
