"""The vector decoder: a shop as a short program of stage kernels, and the loop that runs it.

A program is one int64 array: a header, a record per stage, and the tables of times.
"""

from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numba import types

from hfsbench._jit import cpu_features, leaf, native
from hfsbench.algorithms.kernels.lanes import LANES, either, load, most, shift_left, shift_right, store
from hfsbench.algorithms.kernels.plain import interchangeable
from hfsbench.algorithms.kernels.sorting import sort_lanes
from hfsbench.algorithms.kernels.stages import stage_kernel
from hfsbench.algorithms.kernels.system import address_of, call, pointer
from hfsbench.instances.instance import Instance, reversed_shop, time_tables

DRIVER, STAGES, JOB_BITS, KEY_BITS, STRIDE, SPARE_ROWS, WORK_PER_JOB, HEADER = range(8)
KERNEL, MACHINES, TABLE, QUEUES, SORTS, RECORD = range(6)


class Decoder(NamedTuple):
    """``block`` holds 16 orders, one per column, and `decode_block` puts their makespans in ``makespans``."""

    program: np.ndarray
    keys: np.ndarray
    block: np.ndarray
    makespans: np.ndarray


def decoder_for(instance: Instance, *, backward: bool = False) -> Decoder:
    """A decoder with working space of its own. A backward one decodes on the reversed shop."""
    program = _program(instance, backward)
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
    They go stage by stage, and are sorted at a stage whose machines are `interchangeable`.
    """
    program, keys, block, makespans = decoder
    addresses = address_of(program), address_of(keys), address_of(block), address_of(makespans)
    call(program[DRIVER], (*addresses, length, ends_at))


@lru_cache(maxsize=16)
def _program(instance: Instance, backward: bool) -> np.ndarray:
    shop = reversed_shop(instance) if backward else instance
    job_bits = max(1, (shop.num_jobs - 1).bit_length())
    key_bits = _key_bits(shop, job_bits)
    byte_tables = _byte_tables(shop, key_bits)
    entry, entries = (np.int32, 1 << job_bits) if byte_tables == 0 else (np.uint8, 256)
    stride = entries * np.dtype(entry).itemsize
    head = np.zeros(HEADER + RECORD * shop.num_stages, np.int64)
    tables, offset, work = [], head.nbytes, 0
    for stage, record in enumerate(head[HEADER:].reshape(-1, RECORD)):
        kind, machines = _stage_kind(shop, stage), shop.machines[stage]
        times = shop.machine_times(stage).T[: machines if kind == "choosing" else 1]
        table = np.zeros((len(times), entries), entry)
        table[:, : shop.num_jobs] = times
        sorts = kind != "queue" and not shop.permutation and stage < shop.num_stages - 1
        record[:] = (
            stage_kernel(kind, key_bits, byte_tables, machines).address,
            machines,
            offset,
            kind == "queue",
            sorts,
        )
        tables.append(table.ravel().view(np.int64))
        offset += table.nbytes
        work += (machines + 3 * len(times) + sorts * job_bits**2 // 2) * (key_bits // 32) ** 2
    driver = _driver(key_bits).address
    head[:HEADER] = driver, shop.num_stages, job_bits, key_bits, stride, max(shop.machines), work
    return np.concatenate([head, *tables])


def _key_bits(shop: Instance, job_bits: int) -> int:
    # Once all jobs have arrived, a stage ends within its work per machine and one more job, if its machines are
    # identical, and otherwise within all of its operations in a row, each on its slowest machine.
    horizon = 0
    for table, machines in zip(time_tables(shop), shop.machines, strict=True):
        work = int(table.max(axis=1).sum())
        horizon += min(work, work // machines + 1 + int(table.max())) if table.shape[1] == 1 else work
    horizon = max(horizon, shop.num_jobs)
    return next(bits for bits in (32, 64, 128) if horizon.bit_length() + job_bits < bits)


def _byte_tables(shop: Instance, key_bits: int) -> int:
    fits = key_bits == 32 and shop.num_jobs <= 256 and max(table.max() for table in time_tables(shop)) <= 255
    return -(-shop.num_jobs // 128) if fits and "avx512vbmi" in cpu_features() else 0


def _stage_kind(shop: Instance, stage: int) -> str:
    if not interchangeable(shop, stage):
        return "choosing"
    return "queue" if shop.times[:, stage].all() else "skipping"


@cache
def _driver(key_bits: int) -> Any:
    row_bytes = LANES * key_bits // 8

    def drive(program_at: int, keys_at: int, block_at: int, makespans_at: int, length: int, ends_at: int) -> None:
        program, block = pointer(program_at, 64), pointer(block_at, 32)
        job_bits, stride = program[JOB_BITS], program[STRIDE]
        keys_at += program[SPARE_ROWS] * row_bytes
        keys = pointer(keys_at, key_bits)
        store(keys, -1, 0)
        zero = load(keys, -1)
        # Distinct times below zero keep jobs in the given order for as long as they have not started.
        for at in range(length):
            store(keys, at, either(shift_left(either(zero, at - length), job_bits), load(block, at)))
        unsorted_from = 0
        for stage in range(program[STAGES]):
            record = pointer(program_at + 8 * (HEADER + RECORD * stage), 64)
            machines = record[MACHINES]
            call(record[KERNEL], (keys_at, length, program_at + record[TABLE], stride, machines, job_bits))
            if ends_at:
                first = length * record[QUEUES] - machines
                for machine in range(machines):
                    store(pointer(ends_at, 64), machine, shift_right(load(keys, first + machine), job_bits))
                ends_at += machines * LANES * 8
            if record[SORTS]:
                sort_lanes(keys, length)
            unsorted_from = max(0, length - 1) if record[QUEUES] else 0
        last = zero
        for at in range(unsorted_from, length):
            last = most(last, load(keys, at))
        store(pointer(makespans_at, 64), 0, shift_right(last, job_bits))

    return native(drive, types.void(*[types.int64] * 6), str(key_bits))
