"""Random moves on a job order, 16 at a time."""

from typing import Any

import numpy as np

from hfsbench._jit import leaf
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.kernels.moves import set_move
from hfsbench.algorithms.kernels.rng import draw


@leaf
def draw_fractions(state: Any) -> tuple[int, int, int]:
    """Two fractions of 2**30, and three single bits."""
    drawn = draw(state)
    return int(drawn >> 33), int(drawn >> 3 & 2**30 - 1), int(drawn & 7)


@leaf
def draw_moves(state: Any, moves: np.ndarray, length: int, near: int) -> None:
    """Half of the moves are swaps. Half go at most ``near`` places, and the others anywhere."""
    for lane in range(LANES):
        one, other, coins = draw_fractions(state)
        origin, reach = one * length >> 30, near if coins & 1 else length
        low, high = max(0, origin - reach), min(length - 1, origin + reach)
        target = low + (other * (high - low) >> 30)
        set_move(moves, lane, origin, min(target + (target >= origin), high), coins & 2 > 0)
