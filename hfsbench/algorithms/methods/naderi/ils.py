from typing import Annotated

import numpy as np

from hfsbench._jit import helper, jit
from hfsbench.algorithms.core.parameters import Param
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.kernels.insertion import by_falling_total, neh
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.kernels.moves import (
    copy_into,
    decode_moves,
    new_moves,
    put_lane,
    set_move,
    shift,
    take_lane,
)
from hfsbench.algorithms.kernels.rng import pick, pick_other
from hfsbench.algorithms.kernels.search import NO_MAKESPAN, Search, count, decode, done, spend
from hfsbench.instances.instance import Instance


def ils(
    instance: Instance,
    run: Run,
    no_change: Annotated[
        int,
        Param(1, 10**6, "failed passes before a perturbation", tune=(1, 300), levels=(5, 15, 45), log=True),
    ] = 15,
    nu_move: Annotated[
        int, Param(1, 10**6, "copies in a perturbation", tune=(1, 300), levels=(10, 30, 90), log=True)
    ] = 30,
    d: Annotated[int, Param(1, 1000, "jobs moved in each copy", tune=(1, 8), levels=(1, 2, 4))] = 2,
) -> None:
    """Iterated local search after Naderi, Ruiz and Zandieh (2010). A reconstruction."""
    order = by_falling_total(instance)
    _search(run.search, order, neh(run.search, order), no_change, nu_move, d)


@jit
def _search(search: Search, order: np.ndarray, makespan: int, patience: int, copies: int, moved: int) -> None:
    moves, spare = new_moves(), np.empty((2, len(order)), np.int32)
    failed = 0
    while not done(search.state):
        found = _first_improvement(search, order, makespan, moves)
        failed = 0 if found < makespan else failed + 1
        makespan = found
        if failed >= patience:
            makespan, failed = _perturb(search, order, copies, moved, spare), 0


@helper
def _first_improvement(search: Search, order: np.ndarray, makespan: int, moves: np.ndarray) -> int:
    """Try each job at one random position, until that shortens the schedule."""
    jobs = len(order)
    for first in range(0, jobs, LANES):
        lanes = min(LANES, jobs - first)
        for lane in range(lanes):
            set_move(moves, lane, first + lane, pick_other(search.state, jobs, first + lane), False)
        decode_moves(search, order, jobs, moves)
        for lane in range(lanes):
            found = count(search, lane)
            if found < makespan:
                take_lane(search.decoder.block, lane, order)
                return found
        if done(search.state):
            break
    return makespan


@helper
def _perturb(search: Search, order: np.ndarray, copies: int, moved: int, spare: np.ndarray) -> int:
    """Go on from the best of several shaken copies, even if it is worse than the order."""
    state, block, jobs = search.state, search.decoder.block, len(order)
    original, copy, best = spare[0], spare[1], NO_MAKESPAN
    copy_into(original, order)
    for first in range(0, copies, LANES):
        lanes = min(LANES, copies - first)
        for lane in range(lanes):
            copy_into(copy, original)
            for _ in range(moved):
                origin = pick(state, jobs)
                shift(copy, origin, pick_other(state, jobs, origin))
            put_lane(block, lane, copy)
        spend(state, lanes * moved * jobs // 2)
        decode(search, jobs)
        for lane in range(lanes):
            if count(search, lane) < best:
                best = search.decoder.makespans[lane]
                take_lane(block, lane, order)
        if done(state):
            break
    return best
