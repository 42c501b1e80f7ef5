"""Which shops the trials run on next. The study goes round its shops in laps, each with new seeds and a new order."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_FEWEST_FOR_A_TIE = 6
_LAPS_OF_REST = 3


class Block(NamedTuple):
    """A training shop, by its place, under the seeds of one lap."""

    lap: int
    place: int


class Heats:
    """After ``laps`` laps, the seeds are those of the first again."""

    def __init__(self, shops: int, laps: int, seed: int) -> None:
        self._shops, self._laps, self._seed = shops, laps, seed
        self._lap = -1
        self._waiting: deque[int] = deque()
        self._rests_until = [0] * shops
        self.blocks = shops * laps

    def take(self, size: int) -> list[Block]:
        heat: dict[Block, None] = {}
        while len(heat) < min(size, self.blocks):
            if not self._waiting:
                self.begin_lap()
            if self._rests_until[place := self._waiting.popleft()] <= self._lap:
                heat[Block(self._lap % self._laps, place)] = None
        return list(heat)

    def begin_lap(self) -> None:
        self._lap += 1
        self._waiting = deque(np.random.default_rng([self._seed, self._lap]).permutation(self._shops).tolist())

    def note(self, place: int, deviations: Sequence[float]) -> None:
        """A shop on which many settings have just tied sits out the next laps."""
        if len(deviations) >= _FEWEST_FOR_A_TIE and min(deviations) == max(deviations):
            self._rests_until[place] = self._lap + 1 + _LAPS_OF_REST
