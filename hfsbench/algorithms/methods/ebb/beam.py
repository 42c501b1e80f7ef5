"""Beam search over job orders, built from the front. Of the children of each level it keeps those with the best score.

The score is the cost so far, and what the machines' lost time will cost the jobs to come.
"""

from typing import Any, NamedTuple

import numpy as np

from hfsbench._jit import helper, jit, leaf
from hfsbench.algorithms.kernels.decoder import aligned_rows
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.kernels.rng import mix
from hfsbench.algorithms.kernels.search import NO_VALUE, Search, charge, done, progress, spend
from hfsbench.algorithms.kernels.stages import kernel
from hfsbench.algorithms.kernels.system import address_of, call, copy_into
from hfsbench.algorithms.methods.ebb import beam_kernels as nodes
from hfsbench.algorithms.methods.ebb.beam_kernels import COST, FRACTION_BITS, KEY, KEYS, LATEST, TIMES
from hfsbench.instances.features import FLOWS
from hfsbench.instances.instance import Instance, horizon
from hfsbench.instances.objectives import counted_from

_MOST_JOBS, _MOST_MACHINES, _MOST_WEIGHT = 2000, 8, 63
_MOST_ENTRIES = 2**24
_SPARE = 3
_FEATURES = frozenset({"flowtime", "tardiness", "release", "blocking", "no-wait"})


class Guide(NamedTuple):
    """How nodes are scored.

    A stage's weight changes by the factor 1 + ``slope`` from the middle of the shop to its end. The slope grows by
    ``drift`` over the order, and by ``ending`` as the jobs run out. ``load`` favours the stages with the most work.
    Work that is done earns ``credit`` times its length. ``foresight`` is what lost time costs each job to come.
    """

    slope: float
    drift: float
    ending: float
    load: float
    credit: float
    foresight: float


class _Memory(NamedTuple):
    parents: np.ndarray
    children: np.ndarray
    history: np.ndarray
    found: np.ndarray
    seen: np.ndarray
    tally: np.ndarray
    late: float


def has_beam(shop: Instance) -> bool:
    fits = shop.num_jobs <= _MOST_JOBS and shop.num_stages <= nodes.MOST_STAGES and max(shop.machines) <= _MOST_MACHINES
    return fits and shop.kind == "identical" and shop.features <= _FEATURES and shop.num_jobs > 2


class Beam:
    """Times are rounded where their sums would not fit 32 bits."""

    def __init__(self, shop: Instance) -> None:
        self._shop, self._machines, dates = shop, max(shop.machines), counted_from(shop)
        weights = shop.weights if dates is not None else np.zeros(shop.num_jobs, np.int64)
        weights = -(-weights * min(weights.max(), _MOST_WEIGHT) // max(1, weights.max()))
        unit = 1 + horizon(shop) * max(int(weights.sum()), _MOST_WEIGHT * shop.num_stages) // 2**30
        self._table = np.zeros((shop.num_jobs, TIMES + shop.num_stages), np.int32)
        self._table[:, TIMES:], self._table[:, nodes.RELEASE] = -(-shop.times // unit), shop.release // unit
        self._table[:, nodes.DATE] = 0 if dates is None else np.minimum(dates, horizon(shop)) // unit
        self._table[:, nodes.WEIGHT] = weights
        self._table[:, KEY] = np.random.PCG64(0).random_raw(shop.num_jobs).astype(np.uint32).view(np.int32)
        stages = [[0, *[0] * count, *[nodes.ABSENT] * (self._machines - count)] for count in shop.machines]
        self._root = np.concatenate([[0] * nodes.STAGE_ROWS, *stages, [0] * -(-shop.num_jobs // 32)]).astype(np.int32)
        variant = self._machines, FLOWS.index(shop.flow), shop.has_skips
        self._kernels = tuple(kernel(build, *variant).address for build in (nodes.pricing, nodes.growing))
        self.widest = _MOST_ENTRIES // max(shop.num_jobs, 4 * len(self._root))

    def run(self, search: Search, guide: Guide, width: int, late: float = 1.0) -> np.ndarray | None:
        """The best order of a beam of that width, or None if the run ends first.

        Once the share ``late`` of the budget is spent, the beam narrows.
        """
        width = -(-min(width, self.widest) // LANES) * LANES
        jobs, levels = self._shop.num_jobs, aligned_rows(2 * width // LANES * len(self._root))
        parents, children = levels.reshape(2, -1, len(self._root), LANES)
        memory = _Memory(
            parents,
            children,
            np.empty((jobs, width), np.int32),
            np.empty(2 * (_SPARE * width + LANES * jobs) + 3, np.int64),
            np.empty((1 << (2 * _SPARE * width).bit_length(), 2), np.int32),
            np.empty(width + 2, np.int64),
            late,
        )
        memory.parents[0] = self._root[:, None]
        order = np.empty(jobs, np.int32)
        return order if _search(search, self._table, self._guides(guide), self._kernels, memory, order) else None

    def _guides(self, guide: Guide) -> np.ndarray:
        """For each level, the head of the kernels' guide, and the stages' weights."""
        jobs, stages = self._shop.times.shape
        machines, left = np.array(self._shop.machines), np.arange(jobs, 0, -1.0)[:, None]
        slope = guide.slope + guide.drift * (1 - left / jobs) + guide.ending * machines.sum() / (machines.sum() + left)
        lean = slope * np.linspace(-1, 1, stages)
        loads = self._table[:, TIMES:].sum(axis=0) / machines
        shares = np.where(lean > 0, 1 + abs(lean), 1 / (1 + abs(lean))) / machines
        shares /= 1 + guide.load * (1 - loads / loads.max())
        weights = np.rint(_MOST_WEIGHT * shares / shares.max(axis=1, keepdims=True)).astype(np.int64)
        total = (weights @ machines) << FRACTION_BITS
        guides = np.zeros((jobs, nodes.STAGE_WEIGHTS + stages), np.int64)
        guides[:, : nodes.PER_COST] = jobs, stages, len(self._root), self._table.ctypes.data
        if weight := self._table[:, nodes.WEIGHT].mean():
            guides[:, nodes.PER_COST] = np.rint(total / (guide.foresight * weight * left[:, 0]))
        guides[:, nodes.PER_WORK] = round(guide.credit * 2**FRACTION_BITS)
        guides[:, nodes.STAGE_WEIGHTS :] = weights
        return guides


@jit
def _search(
    search: Search, table: np.ndarray, guides: np.ndarray, kernels: tuple[int, int], memory: _Memory, order: np.ndarray
) -> bool:
    state, (jobs, width), found = search.state, memory.history.shape, memory.found
    guide, chosen = np.zeros(guides.shape[1] + jobs + LANES, np.int64), np.empty((2, LANES), np.int32)
    parents, children, count = memory.parents, memory.children, 1
    for level in range(jobs):
        _set_guide(guide, guides[level], table)
        found[0], limit = 0, NO_VALUE
        if progress(state) > memory.late:
            width = max(LANES, width // 2)
        for first in range(0, count, LANES):
            block = parents[first // LANES]
            call(kernels[0], (address_of(block), address_of(guide), address_of(found), limit, first, 0))
            if found[0] > _SPARE * width:
                limit = min(limit, _thin(memory, parents, table, count, width))
            spend(state, 1000 + 2 * table.size)
            if not charge(state, min(LANES, count - first) * (jobs - level)) or done(state):
                return False
        _thin(memory, parents, table, count, width)
        count = found[0]
        for first in range(0, count, LANES):
            for lane in range(LANES):
                child = memory.history[level, first + lane] = found[2 * min(first + lane, count - 1) + 2]
                chosen[0, lane], chosen[1, lane] = divmod(np.uint32(child), np.uint32(jobs))
            block = children[first // LANES]
            call(kernels[1], (address_of(block), address_of(guide), address_of(parents), address_of(chosen), 0, 0))
        parents, children = children, parents
    _trace_back(memory.history, parents, count, order)
    return True


@helper
def _set_guide(guide: np.ndarray, head: np.ndarray, table: np.ndarray) -> None:
    copy_into(guide[: len(head)], head)
    for job in range(len(table)):
        work = 0
        for stage in range(table.shape[1] - TIMES):
            work += head[nodes.STAGE_WEIGHTS + stage] * table[job, TIMES + stage]
        guide[len(head) + job] = work * head[nodes.PER_WORK]


@helper
def _thin(memory: _Memory, parents: np.ndarray, table: np.ndarray, count: int, width: int) -> int:
    """Keep at most a beam's width of the children. Returns a score that those which are dropped reach."""
    found, tally = memory.found, memory.tally[: width + 2]
    _drop_twins(memory, parents, table, count, found[0] > width)
    if found[0] <= width:
        return NO_VALUE
    low, high = NO_VALUE, -NO_VALUE
    for at in range(found[0]):
        low, high = min(low, found[2 * at + 1]), max(high, found[2 * at + 1])
    scale, last, room = (len(tally) - 1) / (high - low + 1), 0, width
    for bucket in range(len(tally)):
        tally[bucket] = 0
    for at in range(found[0]):
        tally[np.uint64((found[2 * at + 1] - low) * scale)] += 1
    while tally[last] < room:
        room, last = room - tally[last], last + 1
    kept, limit = 0, low
    for at in range(found[0]):
        score, bucket = found[2 * at + 1], int((found[2 * at + 1] - low) * scale)
        keeps = (bucket < last) | ((bucket == last) & (room > 0))
        found[2 * kept + 1], found[2 * kept + 2] = score, found[2 * at + 2]
        kept, room, limit = kept + keeps, room - (bucket == last), max(limit, score if keeps else low)
    found[0] = kept
    return limit


@leaf
def _drop_twins(memory: _Memory, parents: np.ndarray, table: np.ndarray, count: int, is_crowded: bool) -> None:
    """Of children with the same jobs and the same last one, only the best stays, since they would crowd out the others.

    The children of a block's empty lanes go too.
    """
    found, seen, kept, jobs = memory.found, memory.seen, 0, np.uint32(len(table))
    while len(seen) > 4 * found[0]:
        seen = seen[: len(seen) // 2]
    for row in range(len(seen)):
        seen[row, 0] = -1
    for at in range(found[0]):
        score, child = found[2 * at + 1], found[2 * at + 2]
        parent, job = divmod(np.uint32(child), jobs)
        key = mix(np.uint64(np.int64(parents[parent >> 4, KEYS, parent & 15]) << 16 | job))
        slot, mark = key & np.uint64(len(seen) - 1), np.int32(key >> np.uint64(33))
        if parent >= count:
            continue
        twin = seen[slot, 0]
        if twin < 0 or seen[slot, 1] != mark or not is_crowded:
            twin, kept = kept, kept + 1
            seen[slot, 0], seen[slot, 1] = twin, mark
        elif score >= found[2 * twin + 1]:
            continue
        found[2 * twin + 1], found[2 * twin + 2] = score, child
    found[0] = kept


@leaf
def _trace_back(history: np.ndarray, last: np.ndarray, count: int, order: np.ndarray) -> None:
    best = 0
    for node in range(count):
        if _value(last, node) < _value(last, best):
            best = node
    for level in range(len(order) - 1, -1, -1):
        best, order[level] = divmod(history[level, best], len(order))


@leaf
def _value(level: np.ndarray, node: Any) -> int:
    return np.int64(level[node // LANES, COST, node % LANES]) << 32 | level[node // LANES, LATEST, node % LANES]
