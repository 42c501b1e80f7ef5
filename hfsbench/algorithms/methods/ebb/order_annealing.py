"""Annealing on a job order, 16 moves a step. It asks the decoder, so it serves every shop."""

from typing import Any

import numpy as np

from hfsbench._jit import jit
from hfsbench.algorithms.kernels.moves import decode_moves, new_moves, take_lane
from hfsbench.algorithms.kernels.search import Search, keep_lane
from hfsbench.algorithms.methods.ebb.random_moves import draw_moves
from hfsbench.algorithms.methods.ebb.thermostat import chosen_lane, goes_on

_NEAR = 6


@jit
def anneal_order(search: Search, order: np.ndarray, value: int, heat: Any) -> None:
    state, values, moves = search.state, search.decoder.values, new_moves()
    while goes_on(state, heat):
        draw_moves(state, moves, len(order), _NEAR)
        decode_moves(search, order, len(order), moves)
        chosen = chosen_lane(state, heat, values, value)
        if chosen >= 0:
            value = values[chosen]
            take_lane(search.decoder.block, chosen, order)
            if value < state.best:
                keep_lane(search, chosen)
