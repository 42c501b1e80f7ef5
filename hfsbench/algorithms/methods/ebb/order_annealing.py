"""Annealing on a job order, 16 moves a step. It asks the decoder, so it serves every shop."""

from typing import Any

import numpy as np

from hfsbench._jit import jit, leaf
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.kernels.moves import decode_moves, new_moves, set_move, take_lane
from hfsbench.algorithms.kernels.rng import draw
from hfsbench.algorithms.kernels.search import Search, keep_lane
from hfsbench.algorithms.methods.ebb.thermostat import chosen_lane, goes_on

_NEAR = 6


@jit
def anneal_order(search: Search, order: np.ndarray, value: int, heat: Any) -> None:
    state, values, moves = search.state, search.decoder.values, new_moves()
    while goes_on(state, heat):
        draw_moves(state, moves, len(order))
        decode_moves(search, order, len(order), moves)
        chosen = chosen_lane(state, heat, values, value)
        if chosen >= 0:
            value = values[chosen]
            take_lane(search.decoder.block, chosen, order)
            if value < state.best:
                keep_lane(search, chosen)


@leaf
def draw_moves(state: Any, moves: np.ndarray, length: int) -> None:
    """Half of the moves are swaps, and half are short."""
    for lane in range(LANES):
        drawn = draw(state)
        origin, reach = (drawn >> 33) * length >> 30, _NEAR if drawn & 1 else length
        low, high = max(0, origin - reach), min(length - 1, origin + reach)
        target = low + ((drawn >> 3 & 2**30 - 1) * (high - low) >> 30)
        set_move(moves, lane, origin, min(target + (target >= origin), high), drawn & 2 > 0)
