"""Taillard's acceleration for the makespan of a line, for 16 jobs at once. The line may have setups and blocking.

With the heads and tails of an order less one job, each new place for that job is priced in one pass over the
stages. Every lane takes out a different job, so its order differs from the shared one only by a shift.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba import carray, types

from hfsbench._jit import helper, leaf, native
from hfsbench.algorithms.kernels.decoder import aligned_rows
from hfsbench.algorithms.kernels.job_setups import has_job_setups, job_setups
from hfsbench.algorithms.kernels.lanes import LANES, add, below, both, choose, either, equal, load, most, store
from hfsbench.algorithms.kernels.lookups import GATHER, look_up, lookup_for, lookup_tables
from hfsbench.algorithms.kernels.system import address_of, pointer
from hfsbench.instances.instance import Instance, horizon

TAKEN, VALUE, PLACE, _JOB, _ROWS = range(5)
_HIGHEST = 2**31 - 1


class Line(NamedTuple):
    """``found[TAKEN]`` holds the place of each lane's job, and the kernel fills the rows after it.

    ``setups`` is the address of the rest of `line_rows`.
    """

    times: np.ndarray
    tails: np.ndarray
    heads: np.ndarray
    moved: np.ndarray
    found: np.ndarray
    setups: int


def is_line(instance: Instance) -> bool:
    """One machine a stage and no skips, so that a job order is every machine's."""
    return max(instance.machines) == 1 and not instance.has_skips


def is_classic(instance: Instance) -> bool:
    """A plain permutation shop that `is_accelerated`."""
    return not instance.features and is_accelerated(instance)


def is_accelerated(instance: Instance) -> bool:
    if not is_line(instance) or not instance.features <= {"setups", "blocking"}:
        return False
    if "setups" in instance.features and not (instance.anticipatory and has_job_setups(instance)):
        return False
    return bool(instance.permutation or instance.features) and horizon(instance) < _HIGHEST


def line_rows(instance: Instance) -> np.ndarray:
    """The memory of a `Line`: its parts in reverse, from ``found`` to ``times``.

    Any setups follow, by the job before, the job after and the stage. Then come tables by job and stage, in which to
    look up the setups after that job, and those before it.
    """
    parts = [instance.times.ravel()]
    if "setups" in instance.features:
        setups = job_setups(instance).transpose(1, 2, 0)
        sides = (setups.transpose(axes).reshape(-1, len(setups)) for axes in ((0, 2, 1), (1, 2, 0)))
        parts += [setups.ravel(), *(lookup_tables(_lookup(instance), side).view(np.int32).ravel() for side in sides)]
    numbers, times_from = np.concatenate(parts), _ROWS + 2 * instance.num_stages + instance.times.size
    rows = aligned_rows(times_from + len(numbers) // LANES + 1)
    rows[times_from:].reshape(-1)[: len(numbers)] = numbers
    return rows


def line_kernels(instance: Instance) -> tuple[int, int]:
    """The addresses of the kernels for the best places and for all places. Only a plain shop has the second."""
    variant = instance.flow == "blocking", "setups" in instance.features, _lookup(instance)
    return _best_places_kernel(*variant).address, 0 if instance.features else _all_places_kernel().address


def _lookup(instance: Instance) -> int:
    tables = [table for table in instance.setups + instance.initial_setups if table is not None]
    return lookup_for(instance.num_jobs + 1, max(int(table.max()) for table in tables), 32) if tables else GATHER


@helper
def _line_at(address: int, jobs: int, stages: int) -> Line:
    heads_from, tails_from = _ROWS + stages, _ROWS + 2 * stages
    rows = carray(pointer(address, 32), (tails_from + jobs * stages, LANES))
    times = carray(pointer(address + 4 * rows.size, 32), (jobs, stages))
    parts = rows[tails_from:], rows[heads_from:tails_from], rows[_ROWS:heads_from], rows[:_ROWS]
    return Line(times, *parts, address + 4 * (rows.size + times.size))


@cache
def _all_places_kernel() -> Any:
    def all_places(rows_at: int, jobs: int, stages: int, order_at: int, length: int, values_at: int) -> None:
        order, values = carray(pointer(order_at, 32), length), carray(pointer(values_at, 64), length)
        _price_all_places(_line_at(rows_at, jobs, stages), order, values)

    return native(all_places, types.void(*[types.int64] * 6), "line")


@leaf
def _price_all_places(line: Line, order: np.ndarray, values: np.ndarray) -> None:
    """The makespan with the order's last job at each place. It is one job, so no lanes are needed."""
    times, stages, last = line.times, line.times.shape[1], len(order) - 1
    tails, heads = pointer(address_of(line.tails), 32), pointer(address_of(line.heads), 32)
    for stage in range(stages):
        heads[stage] = tails[last * stages + stage] = 0
    for at in range(last - 1, -1, -1):
        job, tail = np.uint64(order[at]), 0
        for stage in range(stages - 1, -1, -1):
            tail = max(tail, tails[(at + 1) * stages + stage]) + times[job, np.uint64(stage)]
            tails[at * stages + stage] = tail
    moved = np.uint64(order[last])
    for at in range(last + 1):
        job, end, longest, following = np.uint64(order[at]), 0, 0, 0
        for stage in range(stages):
            end = max(end, heads[stage]) + times[moved, np.uint64(stage)]
            longest = max(longest, end + tails[at * stages + stage])
            heads[stage] = following = max(following, heads[stage]) + times[job, np.uint64(stage)]
        values[at] = longest


@cache
def _best_places_kernel(blocks: bool, has_setups: bool, lookup: int) -> Any:
    variant = f"{blocks:d}_{has_setups:d}_{lookup}"
    return native(_best_places(blocks, has_setups, lookup), types.void(*[types.int64] * 5), variant)


def _best_places(blocks: bool, has_setups: bool, lookup: int) -> Callable[..., None]:
    """For each lane's job among the first ``length``, the best place and its makespan.

    Of equal places it takes the one where the paths through the job are shortest in sum, which leaves the most
    slack.
    """

    def best_places(rows_at: int, jobs: int, stages: int, order_at: int, length: int) -> None:
        line, order = _line_at(rows_at, jobs, stages), carray(pointer(order_at, 32), length)
        _take_out(line, order)
        _fill_tails(line, order, blocks, has_setups)
        taken, moved = load(line.found, TAKEN), load(line.found, _JOB)
        best = either(both(taken, 0), _HIGHEST)
        best_sum = place = zero = both(taken, 0)
        for at in range(length):
            near, pair = _near(order, at, jobs), (order[at], order[min(at + 1, length - 1)])
            end = longest = total = following = rest = zero
            for stage in range(stages):
                ready = head = load(line.heads, stage)
                earlier_rest, rest = rest, load(line.tails, at * stages + stage)
                if has_setups:
                    # The moved job's neighbour on each side is one of two jobs.
                    early = look_up(lookup, _setup_table(line, lookup, 0, near[0], stage), moved)
                    late = look_up(lookup, _setup_table(line, lookup, 0, near[1], stage), moved)
                    ready = add(head, choose(below(at - 1, taken), early, late))
                    early = look_up(lookup, _setup_table(line, lookup, 1, near[1], stage), moved)
                    late = look_up(lookup, _setup_table(line, lookup, 1, near[2], stage), moved)
                    rest = add(rest, choose(below(at, taken), early, late))
                    head = add(head, _setup(line, taken, at, near, stage))
                start, following = most(end, ready), most(following, head)
                end = add(start, load(line.moved, stage))
                # A blocked job leaves a machine as it starts on the next.
                path = add(start, earlier_rest) if blocks else add(end, rest)
                longest, total = most(longest, path), add(total, path)
                if blocks and stage:
                    store(line.heads, stage - 1, following)
                following = add(following, _time(line.times, below(at, taken), pair, stage, both(taken, 0)))
                if not blocks:
                    store(line.heads, stage, following)
            if blocks:
                store(line.heads, stages - 1, following)
                longest, total = most(longest, add(end, rest)), add(total, add(end, rest))
            wins = either(below(longest, best), both(equal(longest, best), below(total, best_sum)))
            best, best_sum, place = choose(wins, longest, best), choose(wins, total, best_sum), choose(wins, at, place)
        store(line.found, VALUE, best)
        store(line.found, PLACE, place)

    return best_places


@leaf
def _take_out(line: Line, order: np.ndarray) -> None:
    stages = line.times.shape[1]
    for lane in range(LANES):
        job = line.found[_JOB, lane] = order[line.found[TAKEN, lane]]
        for stage in range(stages):
            line.moved[stage, lane] = line.times[job, stage]
    for stage in range(stages):
        store(line.heads, stage, 0)
        store(line.tails, (len(order) - 1) * stages + stage, 0)


@leaf
def _fill_tails(line: Line, order: np.ndarray, blocks: bool, has_setups: bool) -> None:
    """The longest path from the start of each operation."""
    (jobs, stages), taken = line.times.shape, load(line.found, TAKEN)
    for at in range(len(order) - 2, -1, -1):
        near, pair, tail = _near(order, at + 1, jobs), (order[at], order[at + 1]), both(taken, 0)
        for back in range(stages):
            stage = stages - 1 - back
            rest = load(line.tails, (at + 1) * stages + stage)
            if has_setups:
                rest = add(rest, _setup(line, taken, at + 1, near, stage))
            tail = most(tail, rest)
            if blocks and back:
                store(line.tails, at * stages + stage + 1, tail)
            tail = add(tail, _time(line.times, below(at, taken), pair, stage, both(taken, 0)))
            if not blocks:
                store(line.tails, at * stages + stage, tail)
        if blocks:
            store(line.tails, at * stages, tail)


@leaf
def _near(order: np.ndarray, at: int, none: int) -> tuple[int, int, int]:
    return order[at - 1] if at else none, int(np.int64(order[at])), order[at + 1] if at + 1 < len(order) else none


@leaf
def _time(times: np.ndarray, unshifted: Any, pair: Any, stage: int, zero: Any) -> Any:
    column = np.uint64(stage)
    return choose(unshifted, either(zero, times[np.uint64(pair[0]), column]), times[np.uint64(pair[1]), column])


@leaf
def _setup(line: Line, taken: Any, at: int, near: tuple[int, int, int], stage: int) -> Any:
    """Before each lane's job at that place."""
    (jobs, stages), (before, here, after) = line.times.shape, near
    setups, row = pointer(line.setups + 4 * stage, 32), (jobs + 1) * stages
    unshifted = either(both(taken, 0), setups[before * row + here * stages])
    straddling = choose(equal(at, taken), setups[before * row + after * stages], unshifted)
    return choose(below(taken, at), setups[here * row + after * stages], straddling)


@leaf
def _setup_table(line: Line, lookup: int, side: int, job: int, stage: int) -> Any:
    """The setups after that job, or on side 1 those before it."""
    jobs, stages = line.times.shape
    stride = 32 * lookup if lookup else 4 * (jobs + 2 & ~1)
    tables = line.setups + (jobs + 1) * stages * (4 * (jobs + 1) + side * stride)
    return pointer(tables + (job * stages + stage) * stride, 32)
