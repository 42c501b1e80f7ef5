"""Neighbours of an order, 16 at a time. A table of moves has a column per lane, and the rows named here."""

import numpy as np

from hfsbench._jit import helper, leaf
from hfsbench.algorithms.kernels.lanes import LANES, below, both, choose, equal, load, store
from hfsbench.algorithms.kernels.search import Search, decode

ORIGIN, TARGET, SWAPS, _MOVED, _DISPLACED, _ROWS = range(6)


@helper
def new_moves() -> np.ndarray:
    return np.zeros((_ROWS, LANES), np.int32)


@leaf
def set_move(moves: np.ndarray, lane: int, origin: int, target: int, swaps: bool) -> None:
    """The job at ``origin`` ends up at ``target``. The job there swaps with it, or those between shift."""
    moves[ORIGIN, lane], moves[TARGET, lane], moves[SWAPS, lane] = origin, target, swaps


@leaf
def fill_moves(block: np.ndarray, order: np.ndarray, length: int, moves: np.ndarray) -> None:
    """Write the order into each lane of the block, with that lane's move made."""
    for lane in range(LANES):
        moves[_MOVED, lane] = order[min(moves[ORIGIN, lane], length - 1)]
        moves[_DISPLACED, lane] = order[min(moves[TARGET, lane], length - 1)]
    origin, target, shifts = load(moves, ORIGIN), load(moves, TARGET), equal(load(moves, SWAPS), 0)
    moved, displaced = load(moves, _MOVED), load(moves, _DISPLACED)
    shift_origin = choose(shifts, origin, target)
    for at in range(length):
        jobs = choose(equal(origin, at), displaced, order[at])
        jobs = choose(both(below(shift_origin, at + 1), below(at, target)), order[min(at + 1, length - 1)], jobs)
        jobs = choose(both(below(target, at), below(at - 1, shift_origin)), order[max(at - 1, 0)], jobs)
        store(block, at, choose(equal(target, at), moved, jobs))


@helper
def decode_moves(search: Search, order: np.ndarray, length: int, moves: np.ndarray) -> None:
    fill_moves(search.decoder.block, order, length, moves)
    decode(search, length)


@leaf
def take_lane(block: np.ndarray, lane: int, order: np.ndarray) -> None:
    for at in range(len(order)):
        order[at] = block[at, lane]


@leaf
def put_lane(block: np.ndarray, lane: int, order: np.ndarray) -> None:
    for at in range(len(order)):
        block[at, lane] = order[at]


@leaf
def shift(order: np.ndarray, origin: int, target: int) -> None:
    job, step = order[origin], 1 if origin < target else -1
    for at in range(origin, target, step):
        order[at] = order[at + step]
    order[target] = job


@leaf
def first_least(values: np.ndarray) -> int:
    """``values.argmin()``, which Numba is slow to compile."""
    least = 0
    for at in range(len(values)):
        if values[at] < values[least]:
            least = at
    return least
