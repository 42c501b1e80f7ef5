"""A stage with setups, on 16 orders at once. Unlike a queue, it must remember what each machine did last."""

from collections.abc import Callable

import numpy as np

from hfsbench.algorithms.kernels.lanes import (
    add,
    both,
    choose,
    either,
    equal,
    highest_like,
    least,
    load,
    local_rows,
    most,
    multiply,
    shift_left,
    shift_right,
    store,
)
from hfsbench.algorithms.kernels.lookups import GATHER, look_up, lookup_for, lookup_tables
from hfsbench.algorithms.kernels.system import pointer
from hfsbench.instances.instance import Instance, has_setups, time_tables
from hfsbench.instances.limits import MAX_MACHINES

# The head of a stage's table. Places are in bytes from there, and 0 for what the stage lacks. A stride is 0 where
# the machines share a table. A machine that last had the column c reads from FIRST_ROW + c * ROW_STEP on; before
# its first job it reads from 0, where the initial setups lie.
MACHINES, TIMES, TIME_STRIDE, FAMILIES, SETUPS, SETUP_STRIDE, FIRST_ROW, ROW_STEP, NEEDS_JOB, _HEAD = range(10)
_MOST_PICKED = 96


def setup_lookup(shop: Instance, stage: int, key_bits: int) -> int:
    setups = _setups(shop, stage)
    return lookup_for(_MOST_PICKED, int(setups.max()), key_bits) if setups.shape[1] <= _MOST_PICKED else GATHER


def stage_table(shop: Instance, stage: int, by_job: int, by_pair: int) -> np.ndarray:
    """``by_job`` and ``by_pair`` are the lookups of times and families, and of setups."""
    head = np.zeros(_HEAD, np.int64)
    head[MACHINES], head[NEEDS_JOB] = shop.machines[stage], 0 if shop.anticipatory else -1
    parts = {TIMES: lookup_tables(by_job, time_tables(shop)[stage].T)}
    if has_setups(shop, stage):
        parts[SETUPS] = lookup_tables(by_pair, _setups(shop, stage))
        head[FIRST_ROW] = _columns(shop, stage)
        head[ROW_STEP] = 0 if shop.setups[stage] is None else head[FIRST_ROW]
        if shop.families is not None:
            parts[FAMILIES] = lookup_tables(by_job, shop.families[None])
    place = head.nbytes
    for field, tables in parts.items():
        head[field], place = place, place + tables.nbytes
        if len(tables) > 1:
            head[field + 1] = tables[0].nbytes
    return np.concatenate([head, *(tables.ravel().view(np.int64) for tables in parts.values())])


def _columns(shop: Instance, stage: int) -> int:
    return next(table.shape[-1] for table in (shop.setups[stage], shop.initial_setups[stage]) if table is not None)


def _setups(shop: Instance, stage: int) -> np.ndarray:
    """A row for all machines, or for each: the initial setups, and then the matrix."""
    columns, matrices, initial = _columns(shop, stage), shop.setups[stage], shop.initial_setups[stage]
    rows = np.zeros((1, columns), np.int64) if matrices is None else matrices.reshape(-1, columns * columns)
    return np.hstack([np.broadcast_to(0 if initial is None else initial, (len(rows), columns)), rows])


def setup_stage(key_bits: int, by_job: int, by_pair: int, fixed: int) -> Callable[..., None]:
    """Each job takes the machine that ends it first, setup included. A machine's number must fit in a job's bits."""
    room = fixed or MAX_MACHINES

    def changing(address: int, length: int, table: int, _: int, machines: int, job_bits: int) -> None:
        keys, head, mask = pointer(address, key_bits), pointer(table, 64), (1 << job_bits) - 1
        times, time_stride, families = table + head[TIMES], head[TIME_STRIDE], head[FAMILIES]
        setups, setup_stride, needs_job = table + head[SETUPS], head[SETUP_STRIDE], head[NEEDS_JOB]
        first_row, row_step, count = head[FIRST_ROW], head[ROW_STEP], fixed if fixed else machines
        free, row = local_rows(keys, room), local_rows(keys, room)
        for machine in range(count):
            store(free, machine, 0)
            store(row, machine, 0)
        for at in range(length):
            key = load(keys, at)
            job, ready, never = both(key, mask), most(shift_right(key, job_bits), 0), highest_like(key)
            column = look_up(by_job, pointer(table + families, 32), job) if families else job
            time, best = look_up(by_job, pointer(times, 32), job), never
            for machine in range(count):
                if machine and time_stride:
                    time = look_up(by_job, pointer(times + machine * time_stride, 32), job)
                setup = look_up(by_pair, pointer(setups + machine * setup_stride, 32), add(load(row, machine), column))
                end = add(most(add(load(free, machine), setup), add(ready, both(setup, needs_job))), time)
                best = least(best, choose(equal(time, 0), never, either(shift_left(end, job_bits), machine)))
            skips, end = equal(best, never), shift_right(best, job_bits)
            chosen, next_row = choose(skips, -1, both(best, mask)), add(multiply(column, row_step), first_row)
            for machine in range(count):
                takes = equal(chosen, machine)
                store(free, machine, choose(takes, end, load(free, machine)))
                store(row, machine, choose(takes, next_row, load(row, machine)))
            store(keys, at, choose(skips, key, either(both(best, ~mask), job)))

    return changing
