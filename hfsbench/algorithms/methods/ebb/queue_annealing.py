"""Annealing on an order for each stage of a buffered shop, 16 moves a step.

It reaches schedules that no single order gives, such as those in which a short job passes a waiting long one. A move
is made on a run of stages at once, since a job that moves at one stage usually has to move at the next too.
"""

from typing import Any, NamedTuple

import numpy as np

from hfsbench._jit import jit, leaf
from hfsbench.algorithms.kernels.decoder import (
    HEADER,
    JOB_BITS,
    KERNEL,
    MACHINES,
    RECORD,
    SPARE_ROWS,
    STRIDE,
    SUMS,
    TABLE,
    WORK_PER_JOB,
    Decoder,
    aligned_rows,
    decoder_with,
    program_of,
)
from hfsbench.algorithms.kernels.lanes import LANES, load, most, shift_right, store
from hfsbench.algorithms.kernels.moves import shift
from hfsbench.algorithms.kernels.plain import plain_decode
from hfsbench.algorithms.kernels.rng import draw, pick
from hfsbench.algorithms.kernels.search import NO_VALUE, Search, spend, trace_best
from hfsbench.algorithms.kernels.steps import keys_for, stage_step, summing_step
from hfsbench.algorithms.kernels.system import address_of, call, copy_into
from hfsbench.algorithms.methods.ebb.thermostat import chosen_lane, goes_on
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.schedule import Schedule

_JOB, _OTHER, _FIRST, _LAST, _KIND, _FIELDS = range(6)
_SWAP, _BEFORE, _AFTER = range(3)


class Queues(NamedTuple):
    """By stage: its ``count`` visitors in order, now and at their best, and each job's place, or -1.

    ``released`` has each job's first key, and ``ready`` its keys while a block is decoded.
    """

    decoder: Decoder
    jobs: np.ndarray
    best: np.ndarray
    place: np.ndarray
    count: np.ndarray  # type: ignore[assignment]
    released: np.ndarray
    ready: np.ndarray
    moves: np.ndarray


class Queued(NamedTuple):
    """A schedule by its value, and the order in which each stage takes the jobs."""

    value: int
    arrivals: list[np.ndarray]


def has_queues(shop: Instance) -> bool:
    has_choice = shop.num_jobs > 1 and shop.num_stages > 1 and not shop.permutation
    return has_choice and shop.features <= {"flowtime", "tardiness", "release", "setups"} and keys_for(shop).bits == 32


def queues_of(shop: Instance, arrivals: list[np.ndarray]) -> Queues:
    keys, stages = keys_for(shop), range(shop.num_stages)
    steps = [stage_step(shop, stage, keys, in_place=True) for stage in stages]
    decoder = decoder_with(shop, program_of(shop, keys, steps, summing_step(shop, keys)))
    jobs, place = np.full((2, shop.num_stages, shop.num_jobs), -1, np.int64)
    for stage, queue in enumerate(arrivals):
        visitors = queue[shop.times[queue, stage] > 0]
        jobs[stage, : len(visitors)], place[stage, visitors] = visitors, np.arange(len(visitors))
    released = (shop.release << keys.job_bits | np.arange(shop.num_jobs)).astype(np.int32)
    scratch = aligned_rows(shop.num_jobs), np.zeros((LANES, _FIELDS), np.int64)
    return Queues(decoder, jobs, jobs.copy(), place, (jobs >= 0).sum(axis=1), released, *scratch)


def best_arrivals(queues: Queues) -> list[np.ndarray]:
    return [queue[queue >= 0] for queue in queues.best]


def schedule_of(shop: Instance, arrivals: list[np.ndarray]) -> Schedule:
    return Schedule.from_starts(shop, *plain_decode(shop, np.arange(shop.num_jobs), arrivals)[:2])


@jit
def anneal_queues(search: Search, queues: Queues, value: int, heat: Any) -> int:
    """Returns the value of ``queues.best`` if that is a new best of the run."""
    state, values, record = search.state, queues.decoder.values, NO_VALUE
    while goes_on(state, heat):
        for lane in range(LANES):
            _draw(state, queues, queues.moves[lane])
        _decode(queues)
        spend(state, 200 * len(queues.jobs) + len(queues.ready) * queues.decoder.program[WORK_PER_JOB])
        chosen = chosen_lane(state, heat, values, value)
        if chosen >= 0:
            value = values[chosen]
            _make(queues, queues.moves[chosen])
            if value < state.best:
                record = value
                trace_best(search, value)
                for stage in range(len(queues.jobs)):
                    copy_into(queues.best[stage], queues.jobs[stage])
    return record


@leaf
def _draw(state: Any, queues: Queues, move: np.ndarray) -> None:
    """Two jobs that are near each other at some stage, and a run of stages around it."""
    stages, drawn = len(queues.jobs), draw(state)
    stage = pick(state, stages)
    count = max(1, queues.count[stage])
    at, distance = pick(state, count), 1 + pick(state, 2 << (drawn >> 20 & 255) * 3 // 256)
    other = at + distance if drawn & 1 else at - distance
    other = other if 0 <= other < count else pick(state, count)
    move[_JOB], move[_OTHER] = max(0, queues.jobs[stage, at]), max(0, queues.jobs[stage, other])
    move[_KIND] = _SWAP if drawn & 2 else _AFTER if other > at else _BEFORE
    move[_FIRST] = stage if drawn & 12 else 0
    move[_LAST] = stages - 1 if drawn & 16 else stage + pick(state, stages - stage)


@leaf
def _places(queues: Queues, move: np.ndarray, stage: int) -> tuple[int, int]:
    """The move's origin and target at a stage. They are equal where it changes nothing."""
    origin, target = queues.place[stage, move[_JOB]], queues.place[stage, move[_OTHER]]
    is_there = (move[_KIND] == _AFTER and origin > target) or (move[_KIND] == _BEFORE and origin < target)
    if stage < move[_FIRST] or stage > move[_LAST] or min(origin, target) < 0 or is_there:
        return 0, 0
    return origin, target


@leaf
def _move(row: np.ndarray, origin: int, target: int, kind: int) -> None:
    if kind == _SWAP:
        row[origin], row[target] = row[target], row[origin]
    else:
        shift(row, origin, target)


@leaf
def _make(queues: Queues, move: np.ndarray) -> None:
    for stage in range(move[_FIRST], move[_LAST] + 1):
        origin, target = _places(queues, move, stage)
        if origin != target:
            _move(queues.jobs[stage], origin, target, move[_KIND])
            for at in range(min(origin, target), max(origin, target) + 1):
                queues.place[stage, queues.jobs[stage, at]] = at


@leaf
def _decode(queues: Queues) -> None:
    """Each stage's rows are laid out in the shared order. Each lane then makes its move, and later takes it back."""
    program, ready, values = queues.decoder.program, queues.ready, queues.decoder.values
    keys = queues.decoder.keys[program[SPARE_ROWS] :]
    for job in range(len(ready)):
        store(ready, job, queues.released[job])
    for stage in range(len(queues.jobs)):
        jobs = queues.jobs[stage, : queues.count[stage]]
        for at in range(len(jobs)):
            store(keys, at, load(ready, jobs[at]))
        for lane in range(LANES):
            origin, target = _places(queues, queues.moves[lane], stage)
            _move(keys[:, lane], origin, target, queues.moves[lane, _KIND])
        _call_step(program, stage, address_of(keys), len(jobs), program[HEADER + RECORD * stage + MACHINES])
        for lane in range(LANES):
            origin, target = _places(queues, queues.moves[lane], stage)
            _move(keys[:, lane], target, origin, queues.moves[lane, _KIND])
        for at in range(len(jobs)):
            store(ready, jobs[at], load(keys, at))
    if program[SUMS]:
        _call_step(program, len(queues.jobs), address_of(ready), len(ready), address_of(values))
        return
    last = load(ready, 0)
    for job in range(len(ready)):
        last = most(last, load(ready, job))
    store(values, 0, shift_right(last, program[JOB_BITS]))


@leaf
def _call_step(program: np.ndarray, step: int, keys_at: int, length: int, machines: int) -> None:
    record = program[HEADER + RECORD * step :]
    table = address_of(program) + record[TABLE]
    call(record[KERNEL], (keys_at, length, table, record[STRIDE], machines, program[JOB_BITS]))
