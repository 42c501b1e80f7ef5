"""The steps before and after the stages: release dates, and objectives that sum over the jobs."""

from collections.abc import Callable

import numpy as np

from hfsbench.algorithms.kernels.lanes import (
    add,
    below,
    both,
    choose,
    either,
    load,
    local_rows,
    most,
    multiply,
    shift_left,
    shift_right,
    store,
    subtract,
)
from hfsbench.algorithms.kernels.lookups import GATHER, look_up
from hfsbench.algorithms.kernels.system import pointer


def date_tables(key_bits: int, *rows: np.ndarray) -> np.ndarray:
    """A table for each row, in entries that are wide enough for any date that such keys hold."""
    tables = np.zeros((len(rows), len(rows[0]) + len(rows[0]) % 2), np.int32 if key_bits == 32 else np.int64)
    tables[:, : len(rows[0])] = np.minimum(rows, np.iinfo(tables.dtype).max)
    return tables


def release_step(key_bits: int) -> Callable[..., None]:
    entry_bits = min(key_bits, 64)

    def release(address: int, length: int, table: int, _: int, __: int, job_bits: int) -> None:
        keys = pointer(address, key_bits)
        for at in range(length):
            key = load(keys, at)
            job = both(key, (1 << job_bits) - 1)
            date = look_up(GATHER, pointer(table, entry_bits), job)
            store(keys, at, choose(below(0, date), either(shift_left(date, job_bits), job), key))

    return release


def sum_step(key_bits: int, sum_bits: int, has_dates: bool, has_weights: bool) -> Callable[..., None]:
    """Σ weight × max(0, completion − date). In the place of the machines it is told where to put the sums."""
    entry_bits = min(key_bits, 64)

    def summing(address: int, length: int, table: int, stride: int, sums_at: int, job_bits: int) -> None:
        keys, zeros = pointer(address, key_bits), local_rows(pointer(address, sum_bits), 1)
        store(zeros, 0, 0)
        total = zero = load(zeros, 0)
        for at in range(length):
            key = load(keys, at)
            job, cost = both(key, (1 << job_bits) - 1), most(shift_right(key, job_bits), 0)
            if has_dates:
                cost = most(subtract(cost, look_up(GATHER, pointer(table, entry_bits), job)), 0)
            if has_weights:
                total = add(total, multiply(add(zero, cost), look_up(GATHER, pointer(table + stride, entry_bits), job)))
            else:
                total = add(total, cost)
        store(pointer(sums_at, 64), 0, total)

    return summing
