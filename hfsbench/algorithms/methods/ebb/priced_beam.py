"""Beam search over whole schedules for the flow time, one job a level, guided by the prices of machine time."""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from hfsbench.algorithms.kernels.search import NO_VALUE
from hfsbench.algorithms.methods.ebb.priced_children import (
    CANDIDATES,
    CHILD,
    MARK,
    SCORE,
    Level,
    branch,
    grow,
    parents_of,
)
from hfsbench.algorithms.methods.ebb.priced_nodes import FREE, SHARE_BITS, Rules
from hfsbench.algorithms.methods.ebb.prices import Grid, Prices

_PARENTS_A_CALL, _SPARE_CHILDREN = 64, 1024
# In a beam of some width, the children of one node in so many show which scores will get a place, with a margin.
_SAMPLED_WIDTH, _SAMPLING, _MARGIN = 256, 16, 2.2


class Leeway(NamedTuple):
    """All but ``crowding`` are in mean times.

    A job waits at most ``patience`` for a busy machine. An idle machine's time is in doubt from ``doubt`` before the
    last start on its stage, and written off from ``gap`` before, which grows by ``gap_growth`` up to the last stage.
    A job may be held before a stage where a machine is free ``room`` before it comes. It is then expected to waste
    ``misfit`` of a machine's time, and to wait for ``delay``.

    A job that is left for later is taken to start ``lead`` after it could. Nodes with the same jobs, and whose times
    agree to within ``grain``, are twins, of which only the best stays. A stage may ``lag`` behind the one before,
    in its own mean times. Any more costs as if ``crowding`` jobs waited for each of its machines.
    """

    patience: float = 0.65
    doubt: float = 0.5
    gap: float = 1.5
    gap_growth: float = 0.8
    lead: float = 0.1
    grain: float = 0.3
    room: float = 0.35
    misfit: float = 0.17
    delay: float = 0.6
    lag: float = 1.1
    crowding: float = 0.17


class PricedBeam:
    def __init__(self, grid: Grid, prices: Prices, leeway: Leeway) -> None:
        self._grid, self._prices = grid, prices
        lengths = (round(grid.mean_time * each) for each in leeway[:-2])
        patience, doubt, gap, growth, self._lead, grain, room, misfit, delay = lengths
        first, visits, stages = FREE + np.cumsum([0, *grid.machines]), grid.times > 0, len(grid.machines)
        follows = np.append(False, (visits[:, :-1] >= visits[:, 1:]).all(axis=0))
        gaps = gap + growth * np.arange(stages) // max(1, stages - 1)
        lags = (leeway.lag * grid.times.sum(axis=0) / visits.sum(axis=0).clip(1)).astype(np.int64)
        crowding = (leeway.crowding * grid.weights.mean() * np.append(0, grid.machines[1:])).astype(np.int64)
        shares = 2**SHARE_BITS // grid.machines
        holding = room, misfit, int(delay * grid.weights.mean())
        self._rules = Rules(first, follows, gaps, shares, lags, crowding, patience, doubt, max(1, grain), *holding)
        self._root = self._nodes = np.zeros((1, first[-1] + -(-len(grid.times) // 64)), np.int64)
        self._history: list[np.ndarray] = []

    @property
    def width(self) -> int:
        return len(self._nodes)

    def descend(self, width: int) -> Iterator[int]:
        """Keep the best children of the nodes. Every so often it yields the number of jobs that it has tried."""
        outlook, limit = self._outlook(), NO_VALUE
        if self.width >= _SAMPLED_WIDTH:
            some, wanted = self._nodes[_SAMPLING // 2 :: _SAMPLING].copy(), int(_MARGIN * width / _SAMPLING) + 1
            sample = yield from self._best_children(some, outlook, wanted, limit)
            limit = int(sample[:, SCORE].max()) + 1 if len(sample) == wanted else limit
        found = yield from self._best_children(self._nodes, outlook, width, limit)
        children = found[np.argsort(found[:, SCORE], kind="stable"), CHILD]
        self._nodes = self._nodes[parents_of(children)]
        grow(self._grid, self._rules, self._nodes, children, np.empty_like(self._grid.times))
        self._history.append(children)

    def _best_children(
        self, parents: np.ndarray, outlook: tuple[np.ndarray, np.ndarray], width: int, limit: int
    ) -> Generator[int, None, np.ndarray]:
        left = len(self._grid.times) - len(self._history)
        found = np.empty((3 * width + _SPARE_CHILDREN, 3), np.int64)
        seen = np.zeros((1 << (8 * width).bit_length(), 2), np.int64)
        level, first, count = Level(parents, *outlook, found, seen, left == 1), 0, 0
        while first < len(parents):
            some = first, min(len(parents), first + _PARENTS_A_CALL)
            first, count = branch(self._grid, self._prices, self._rules, level, some, count, limit)
            if count >= 2 * width or first == len(parents):
                count = _thin(found[:count], seen, width)
                limit = int(found[:count, SCORE].max()) if count == width else limit
            yield (first - some[0]) * min(CANDIDATES, left)
        return found[:count]

    def starts(self) -> np.ndarray:
        """By job and stage, those of the best node."""
        path, at = [], np.zeros(1, np.int64)
        for children in reversed(self._history):
            path.append(children[at])
            at = parents_of(children[at])
        node, starts = self._root.copy(), np.zeros_like(self._grid.times)
        for child in reversed(path):
            grow(self._grid, self._rules, node, child, starts)
        return starts

    def _outlook(self) -> tuple[np.ndarray, np.ndarray]:
        """From the best node: the jobs in the order in which they are worth trying, and their costs if deferred."""
        grid, (until, ahead) = self._grid, self._prices
        now = self._nodes[0, self._rules.first[:-1] + grid.machines // 2]
        ends, stages = grid.times.cumsum(axis=1), np.arange(len(until))
        waits = np.where(grid.times > 0, now - ends + grid.times, 0).max(axis=1).clip(0, grid.span)
        deferred = ahead[np.arange(len(ahead)), 0, (waits + self._lead).clip(0, grid.span)]
        ends += waits[:, None]
        at_once = (until[stages, ends] - until[stages, ends - grid.times]).sum(axis=1) + grid.weights * ends[:, -1]
        return np.argsort(at_once - deferred, kind="stable"), deferred


def _thin(found: np.ndarray, seen: np.ndarray, width: int) -> int:
    """Move the best children that have no better twin to the front. Returns their number."""
    twins = seen[found[:, MARK] & len(seen) - 1]
    kept = np.flatnonzero((twins[:, 0] != found[:, MARK]) | (twins[:, 1] >= found[:, SCORE]))
    if len(kept) > width:
        # Ties go by place, since the order that `argpartition` leaves depends on the CPU.
        scores = found[kept, SCORE]
        last = np.partition(scores, width - 1)[width - 1]
        kept = np.append(kept[scores < last], kept[scores == last])[:width]
    found[: len(kept)] = found[kept]
    return len(kept)
