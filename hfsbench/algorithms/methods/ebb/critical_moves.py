"""The moves of the tabu search. Each is priced by the longest path through the operations that it touches."""

from typing import Any, NamedTuple

import numpy as np

from hfsbench._jit import helper, leaf
from hfsbench.algorithms.kernels.rng import pick
from hfsbench.algorithms.methods.ebb.layout import FlatShop
from hfsbench.algorithms.methods.ebb.sequences import Sequences, time_on

# An operation goes before another place, swaps with the one there, or two machines trade all from there on.
INSERT, SWAP, CROSS = range(3)
LENGTH, TIES, KIND, STAGE, MACHINE, PLACE, OTHER_MACHINE, OTHER_PLACE, ITERATION, BEST, PRICED, SLOTS = range(12)
_REACH = 8
_MOST_PLACES = 32


class Walk(NamedTuple):
    """``choice`` holds the best move so far and the walk's counters, in the slots named above."""

    state: Any
    shop: FlatShop
    now: Sequences
    tabu_until: np.ndarray
    choice: np.ndarray


@leaf
def _end_before(now: Sequences, stage: int, machine: int, place: int) -> int:
    """When the machine has ended the jobs before a place."""
    return now.ready[stage + 1, now.jobs[stage, place - 1]] if place > now.first[stage, machine] else 0


@leaf
def _left_from(now: Sequences, stage: int, machine: int, place: int) -> int:
    """The longest path from the machine's job at a place."""
    return now.left[stage, now.jobs[stage, place]] if place < now.first[stage, machine + 1] else 0


@leaf
def _through(now: Sequences, stage: int, job: int, time: int, free: int, left: int) -> int:
    """The longest path through a job that is put between a machine's head and tail."""
    return max(free, now.ready[stage, job]) + time + max(left, now.left[stage + 1, job])


@leaf
def price_critical_path(walk: Walk, makespan: int) -> None:
    """Follow one critical path, chosen at random, and leave the best move of its operations in ``walk.choice``."""
    state, shop, now = walk.state, walk.shop, walk.now
    job, ties = 0, 0
    for candidate in range(now.jobs.shape[1]):
        if now.left[0, candidate] == makespan:
            ties += 1
            if pick(state, ties) == 0:
                job = candidate
    for stage in range(len(now.jobs)):
        if now.left[stage, job] == now.left[stage + 1, job]:
            continue
        place = machine = 0
        while now.jobs[stage, place] != job:
            place += 1
        while now.first[stage, machine + 1] <= place:
            machine += 1
        entry = place
        while True:
            onward, below = _left_from(now, stage, machine, place + 1), now.left[stage + 1, now.jobs[stage, place]]
            if onward == 0 or onward < below or (onward == below and pick(state, 2)):
                break
            place += 1
        job = now.jobs[stage, place]
        for at in range(entry, place + 1):
            _price_in_block(walk, stage, machine, at, entry, place)
            for other in range(shop.machines[stage]):
                if other != machine:
                    _price_elsewhere(walk, stage, machine, at, other)


@leaf
def _price_in_block(walk: Walk, stage: int, machine: int, place: int, entry: int, last: int) -> None:
    """Only a move across an end of the critical block can shorten it."""
    if entry < place <= entry + _REACH:
        _price_shift(walk, stage, machine, place, entry)
        if place > entry + 1:
            _price_shift(walk, stage, machine, entry, place)
    if last - _REACH <= place < last and place > entry:
        _price_shift(walk, stage, machine, place, last)
        if place < last - 1:
            _price_shift(walk, stage, machine, last, place)


@helper
def _price_shift(walk: Walk, stage: int, machine: int, origin: int, target: int) -> None:
    now, low, high = walk.now, min(origin, target), max(origin, target)
    clock, length = _end_before(now, stage, machine, low), 0
    tabu = 0
    for at in range(low, high + 1):
        job = now.jobs[stage, origin if at == target else at + 1 if origin < target else at - 1]
        clock = max(clock, now.ready[stage, job]) + time_on(walk.shop, stage, job, machine)
        length = max(length, clock + now.left[stage + 1, job])
        tabu = max(tabu, walk.tabu_until[stage, job])
    length = max(length, clock + _left_from(now, stage, machine, high + 1))
    _offer(walk, length, tabu, (INSERT, stage, machine, origin, machine, target + (origin < target)))


@leaf
def _price_elsewhere(walk: Walk, stage: int, machine: int, place: int, other: int) -> None:
    shop, now = walk.shop, walk.now
    job = now.jobs[stage, place]
    time, tabu = time_on(shop, stage, job, other), walk.tabu_until[stage, job]
    if time == 0:
        return
    free, left = _end_before(now, stage, machine, place), _left_from(now, stage, machine, place + 1)
    low, high = now.first[stage, other], now.first[stage, other + 1]
    # Jobs that end before this one is ready, and jobs with less left than it has, need not be passed.
    begin, above = low, high
    while begin < above:
        middle = (begin + above) // 2
        if now.ready[stage + 1, now.jobs[stage, middle]] <= now.ready[stage, job]:
            begin = middle + 1
        else:
            above = middle
    for at in range(max(low, begin - 1), min(high + 1, begin + _MOST_PLACES)):
        other_free, other_left = _end_before(now, stage, other, at), _left_from(now, stage, other, at)
        length = max(free + left, _through(now, stage, job, time, other_free, other_left))
        _offer(walk, length, tabu, (INSERT, stage, machine, place, other, at))
        partner_tabu = walk.tabu_until[stage, now.jobs[stage, at]] if at < high else 0
        if shop.width[stage] == 1 and (at > low or free > 0):
            length = max(max(other_free, now.ready[stage, job]) + now.left[stage, job], free + other_left)
            _offer(walk, length, max(tabu, partner_tabu), (CROSS, stage, machine, place, other, at))
        if at == high:
            break
        partner = now.jobs[stage, at]
        partner_time = time_on(shop, stage, partner, machine)
        if partner_time and (free + left or high - low > 1 or shop.width[stage] > 1):
            length = max(
                _through(now, stage, job, time, other_free, _left_from(now, stage, other, at + 1)),
                _through(now, stage, partner, partner_time, free, left),
            )
            _offer(walk, length, max(tabu, partner_tabu), (SWAP, stage, machine, place, other, at))
        if other_left <= now.left[stage + 1, job]:
            break


@leaf
def _offer(walk: Walk, length: int, tabu_until: int, move: tuple[int, ...]) -> None:
    choice = walk.choice
    choice[PRICED] += 1
    if length > choice[LENGTH] or (tabu_until > choice[ITERATION] and length >= choice[BEST]):
        return
    choice[TIES] = 1 if length < choice[LENGTH] else choice[TIES] + 1
    if pick(walk.state, choice[TIES]) == 0:
        choice[LENGTH] = length
        choice[KIND], choice[STAGE], choice[MACHINE], choice[PLACE], choice[OTHER_MACHINE], choice[OTHER_PLACE] = move
