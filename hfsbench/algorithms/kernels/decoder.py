"""The vector decoder: a shop as a short program of kernels, and the loop that runs it.

A program is one int64 array: a header, a record per step, and the steps' tables.
"""

from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numba import types

from hfsbench._jit import leaf, native
from hfsbench.algorithms.kernels.lanes import LANES, either, load, most, shift_left, shift_right, store
from hfsbench.algorithms.kernels.sorting import sorting_step
from hfsbench.algorithms.kernels.stages import kernel
from hfsbench.algorithms.kernels.steps import Keys, Step, keys_for, steps_to_completions, summing_step
from hfsbench.algorithms.kernels.system import address_of, call, pointer
from hfsbench.instances.instance import Instance, reversed_shop

DRIVER, STAGES, STEPS, SUMS, JOB_BITS, KEY_BITS, SPARE_ROWS, WORK_PER_JOB, HEADER = range(9)
KERNEL, MACHINES, TABLE, STRIDE, QUEUES, SORTING, RECORD = range(7)


class Decoder(NamedTuple):
    """``block`` holds 16 orders, one per column, and `decode_block` puts their values in ``values``."""

    program: np.ndarray
    keys: np.ndarray
    block: np.ndarray
    values: np.ndarray


def decoder_for(instance: Instance, *, backward: bool = False, only_makespan: bool = False) -> Decoder:
    """A decoder with working space of its own. A backward one decodes on the reversed shop."""
    return decoder_with(instance, _program(instance, backward, only_makespan))


def decoder_with(instance: Instance, program: np.ndarray) -> Decoder:
    key_rows = (instance.num_jobs + program[SPARE_ROWS]) * program[KEY_BITS] // 32
    return Decoder(program, aligned_rows(key_rows), aligned_rows(instance.num_jobs), np.zeros(LANES, np.int64))


def aligned_rows(count: int) -> np.ndarray:
    """Rows of 16 int32 that each fill one cache line. A row across two takes twice as long."""
    memory = np.zeros((count + 1) * LANES, np.int32)
    first = -memory.__array_interface__["data"][0] % 64 // 4
    return memory[first : first + count * LANES].reshape(count, LANES)


@leaf
def decode_block(decoder: Decoder, length: int, ends_at: int = 0) -> None:
    """Decode the first ``length`` jobs of each order in the block.

    ``ends_at`` is the address of int64 rows, one per machine, for the time at which each ends its last job.
    They go stage by stage, and are sorted at a stage whose machines are `interchangeable`. That is for
    plain shops only.
    """
    program, keys, block, values = decoder
    addresses = address_of(program), address_of(keys), address_of(block), address_of(values)
    call(program[DRIVER], (*addresses, length, ends_at))


@lru_cache(maxsize=16)
def _program(instance: Instance, backward: bool, only_makespan: bool) -> np.ndarray:
    shop = reversed_shop(instance) if backward else instance
    keys = keys_for(shop)
    summing = None if only_makespan else summing_step(shop, keys)
    return program_of(shop, keys, list(steps_to_completions(shop, keys)), summing)


def program_of(shop: Instance, keys: Keys, steps: list[Step], summing: Step | None) -> np.ndarray:
    counts = shop.num_stages, len(steps), summing is not None
    steps = [*steps, summing] if summing else steps
    head = np.zeros(HEADER + RECORD * len(steps), np.int64)
    work = sum(step.work for step in steps) * (keys.bits // 32) ** 2
    head[:HEADER] = _driver(keys.bits).address, *counts, keys.job_bits, keys.bits, keys.spare_rows, work
    place = head.nbytes
    for step, record in zip(steps, head[HEADER:].reshape(-1, RECORD), strict=True):
        sorting = kernel(sorting_step, keys.bits, step.sorts > 0).address if step.sorts else 0
        record[:] = step.kernel.address, step.machines, place, step.stride, step.queues, sorting
        place += step.table.nbytes
    return np.concatenate([head, *(step.table.ravel().view(np.int64) for step in steps)])


@cache
def _driver(key_bits: int) -> Any:
    row_bytes = LANES * key_bits // 8

    def drive(program_at: int, keys_at: int, block_at: int, values_at: int, length: int, ends_at: int) -> None:
        program, block = pointer(program_at, 64), pointer(block_at, 32)
        job_bits = program[JOB_BITS]
        keys_at += program[SPARE_ROWS] * row_bytes
        keys = pointer(keys_at, key_bits)
        store(keys, -1, 0)
        zero = load(keys, -1)
        # Distinct times below zero keep jobs in the given order for as long as they have not started.
        for at in range(length):
            store(keys, at, either(shift_left(either(zero, at - length), job_bits), load(block, at)))
        unsorted_from = 0
        for step in range(program[STEPS]):
            record = pointer(program_at + 8 * (HEADER + RECORD * step), 64)
            machines = record[MACHINES]
            call(record[KERNEL], (keys_at, length, program_at + record[TABLE], record[STRIDE], machines, job_bits))
            if ends_at:
                first = length * record[QUEUES] - machines
                for machine in range(machines):
                    store(pointer(ends_at, 64), machine, shift_right(load(keys, first + machine), job_bits))
                ends_at += machines * LANES * 8
            if record[SORTING]:
                call(record[SORTING], (keys_at, length, 0, 0, 0, 0))
            unsorted_from = max(0, length - 1) if record[QUEUES] else 0
        if program[SUMS]:
            record = pointer(program_at + 8 * (HEADER + RECORD * program[STEPS]), 64)
            call(record[KERNEL], (keys_at, length, program_at + record[TABLE], record[STRIDE], values_at, job_bits))
            return
        last = zero
        for at in range(unsorted_from, length):
            last = most(last, load(keys, at))
        store(pointer(values_at, 64), 0, shift_right(last, job_bits))

    return native(drive, types.void(*[types.int64] * 6), str(key_bits))
