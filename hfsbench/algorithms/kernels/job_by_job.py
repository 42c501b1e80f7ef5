"""Blocking and no-wait, on 16 orders at once. There a later stage holds up an earlier one, so a kernel takes one job
through the whole shop at a time.

It goes forward to find when the job can end each operation, and back to book the machines. It works in the rows
before the keys, whose number is `spare_rows`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from hfsbench._jit import leaf
from hfsbench.algorithms.kernels.lanes import (
    add,
    below,
    both,
    choose,
    either,
    equal,
    highest_like,
    least,
    load,
    most,
    multiply,
    shift_left,
    shift_right,
    store,
    subtract,
)
from hfsbench.algorithms.kernels.lookups import GATHER, look_up, lookup_tables
from hfsbench.algorithms.kernels.setups import (
    FAMILIES,
    FIRST_ROW,
    MACHINES,
    ROW_STEP,
    SETUP_STRIDE,
    SETUPS,
    TIME_STRIDE,
    TIMES,
    stage_table,
)
from hfsbench.algorithms.kernels.system import pointer
from hfsbench.instances.instance import Instance

# A stage's rows: the operation's time and start, and then these for each machine.
_TIME, _START, _STAGE_ROWS = range(3)
_FREE, _ROW, _OWN_TIME, _SET_UP, _MACHINE_ROWS = range(5)


def is_pooled(shop: Instance) -> bool:
    return "setups" not in shop.features and shop.kind == "identical"


def spare_rows(shop: Instance) -> int:
    return shop.num_stages * (_STAGE_ROWS + max(shop.machines) * (1 if is_pooled(shop) else _MACHINE_ROWS))


def pooled_table(shop: Instance, lookup: int) -> tuple[np.ndarray, int]:
    """The number of stages, their machine counts and their times; and the stride of those."""
    times = lookup_tables(lookup, shop.times.T)
    return np.concatenate([[shop.num_stages], shop.machines, times.ravel().view(np.int64)]), times[0].nbytes


def general_table(shop: Instance) -> np.ndarray:
    """The number of stages, and the places of their `stage_table`."""
    tables = [stage_table(shop, stage, GATHER, GATHER) for stage in range(shop.num_stages)]
    places = 8 * np.cumsum([1 + len(tables), *map(len, tables[:-1])])
    return np.concatenate([[len(tables)], places, *tables])


def pooled_flow(key_bits: int, lookup: int, fixed: int, waits: bool, has_skips: bool) -> Callable[..., None]:
    """Identical machines without setups, of which only the sorted times at which they are vacated matter.

    Every stage has rows for the most machines. Those that it lacks are never vacated.
    """
    row_bytes = 2 * key_bits

    def pooled(address: int, length: int, table: int, stride: int, machines: int, job_bits: int) -> None:
        keys, head, count = pointer(address, key_bits), pointer(table, 64), fixed if fixed else machines
        stages, stage_bytes = head[0], (_STAGE_ROWS + count) * row_bytes
        first, times = address - stages * stage_bytes, table + 8 * (1 + stages)
        for stage in range(stages):
            rows = pointer(first + stage * stage_bytes, key_bits)
            for machine in range(count):
                store(rows, _STAGE_ROWS + machine, 0)
                if machine >= head[1 + stage]:
                    store(rows, _STAGE_ROWS + machine, highest_like(load(rows, 0)))
        for at in range(length):
            key = load(keys, at)
            job, ready = both(key, (1 << job_bits) - 1), most(shift_right(key, job_bits), 0)
            for stage in range(stages):
                rows = pointer(first + stage * stage_bytes, key_bits)
                time = look_up(lookup, pointer(times + stage * stride, 32), job)
                start = most(ready, load(rows, _STAGE_ROWS))
                start = choose(equal(time, 0), ready, start) if has_skips else start
                store(rows, _TIME, time)
                if waits:
                    store(rows, _START, start)
                ready = add(start, time)
            store(keys, at, either(shift_left(ready, job_bits), job))
            leaves = ready
            for stage in range(stages - 1, -1, -1):
                rows = pointer(first + stage * stage_bytes, key_bits)
                start = load(rows, _START) if waits else subtract(leaves, load(rows, _TIME))
                if has_skips:
                    skips = equal(load(rows, _TIME), 0)
                    book(rows, _STAGE_ROWS, count, choose(skips, -1, start), choose(skips, -1, leaves))
                    leaves = choose(skips, leaves, start)
                else:
                    book(rows, _STAGE_ROWS, count, start, leaves)
                    leaves = start

    return pooled


@leaf
def book(rows: Any, first: int, machines: int, start: Any, leaves: Any) -> None:
    """Of the machines' sorted times, replace the last that is no later than the start. Times of -1 change nothing."""
    own = load(rows, first)
    for row in range(first + 1, first + machines):
        following = load(rows, row)
        store(rows, row - 1, choose(below(start, following), least(following, most(own, leaves)), own))
        own = following
    store(rows, first + machines - 1, most(own, leaves))


def general_flow(key_bits: int, waits: bool) -> Callable[..., None]:
    """Machines with times or setups of their own."""
    row_bytes = 2 * key_bits

    def general(address: int, length: int, table: int, _: int, machines: int, job_bits: int) -> None:
        keys, places = pointer(address, key_bits), pointer(table, 64)
        stages, stage_rows = places[0], _STAGE_ROWS + machines * _MACHINE_ROWS
        first = address - stages * stage_rows * row_bytes
        for row in range(stages * stage_rows):
            store(pointer(first, key_bits), row, 0)
        for at in range(length):
            key = load(keys, at)
            job, ready = both(key, (1 << job_bits) - 1), most(shift_right(key, job_bits), 0)
            for stage in range(stages):
                rows = pointer(first + stage * stage_rows * row_bytes, key_bits)
                ready = _earliest_end(rows, table + places[1 + stage], job, ready)
            store(keys, at, either(shift_left(ready, job_bits), job))
            leaves = ready
            for stage in range(stages - 1, -1, -1):
                rows = pointer(first + stage * stage_rows * row_bytes, key_bits)
                start = load(rows, _START) if waits else subtract(leaves, load(rows, _TIME))
                _take_machine(rows, table + places[1 + stage], job, start, leaves)
                leaves = choose(equal(load(rows, _TIME), 0), leaves, start)

    return general


@leaf
def _column(table: int, job: Any) -> Any:
    families = pointer(table, 64)[FAMILIES]
    return look_up(GATHER, pointer(table + families, 32), job) if families else job


@leaf
def _earliest_end(rows: Any, table: int, job: Any, ready: Any) -> Any:
    head, column, never = pointer(table, 64), _column(table, job), highest_like(job)
    best, best_time, time = never, both(job, 0), job
    for machine in range(head[MACHINES]):
        own = _STAGE_ROWS + machine * _MACHINE_ROWS
        if machine == 0 or head[TIME_STRIDE]:
            time = look_up(GATHER, pointer(table + head[TIMES] + machine * head[TIME_STRIDE], 32), job)
        set_up = load(rows, own + _FREE)
        if head[SETUPS]:
            setups = pointer(table + head[SETUPS] + machine * head[SETUP_STRIDE], 32)
            set_up = add(set_up, look_up(GATHER, setups, add(load(rows, own + _ROW), column)))
        store(rows, own + _OWN_TIME, time)
        store(rows, own + _SET_UP, choose(equal(time, 0), never, set_up))
        end = add(most(ready, set_up), time)
        wins = both(below(0, time), below(end, best))
        best, best_time = choose(wins, end, best), choose(wins, time, best_time)
    end = choose(equal(best_time, 0), ready, best)
    store(rows, _TIME, best_time)
    store(rows, _START, subtract(end, best_time))
    return end


@leaf
def _take_machine(rows: Any, table: int, job: Any, start: Any, leaves: Any) -> None:
    """Of those that are set up by the start and take that time, the one that was vacated last."""
    head, time = pointer(table, 64), load(rows, _TIME)
    chosen = latest = either(job, -1)
    for machine in range(head[MACHINES]):
        own = _STAGE_ROWS + machine * _MACHINE_ROWS
        fits = both(equal(load(rows, own + _OWN_TIME), time), below(load(rows, own + _SET_UP), add(start, 1)))
        wins = both(fits, below(latest, load(rows, own + _FREE)))
        chosen, latest = choose(wins, machine, chosen), choose(wins, load(rows, own + _FREE), latest)
    next_row = add(multiply(_column(table, job), head[ROW_STEP]), head[FIRST_ROW])
    for machine in range(head[MACHINES]):
        own, takes = _STAGE_ROWS + machine * _MACHINE_ROWS, equal(chosen, machine)
        store(rows, own + _FREE, choose(takes, leaves, load(rows, own + _FREE)))
        store(rows, own + _ROW, choose(takes, next_row, load(rows, own + _ROW)))
