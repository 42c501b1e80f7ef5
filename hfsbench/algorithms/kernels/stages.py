"""One stage of the decoder, on 16 orders at once.

A key holds a job's ready time in its high bits and the job in its low ones, so that comparing keys orders the
jobs and carries them along. A kernel replaces the keys of the arriving jobs with those of their completions.
Each is compiled for a key width, a way to look up times and a machine count (0 stands for any).
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from numba import types

from hfsbench._jit import leaf, native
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
    shift_left,
    store,
)
from hfsbench.algorithms.kernels.lookups import look_up
from hfsbench.algorithms.kernels.system import pointer
from hfsbench.instances.limits import MAX_MACHINES

_MOST_IN_REGISTERS = 12
_SIGNATURE = types.void(*[types.int64] * 6)


@cache
def kernel(build: Callable[..., Callable[..., None]], *variant: int) -> Any:
    """One step of a program. It takes the keys, their number, its table, a stride, the machines and a job's bits."""
    return native(build(*variant), _SIGNATURE, "_".join(str(int(each)) for each in variant))


def fixed_count(machines: int) -> int:
    return machines if machines <= _MOST_IN_REGISTERS else 0


@leaf
def _completion(key: Any, free: Any, time: Any, job_bits: int) -> Any:
    job_mask = (1 << job_bits) - 1
    machine_ready = either(both(free, ~job_mask), both(key, job_mask))
    return add(most(key, machine_ready), shift_left(time, job_bits))


# Inlined before LLVM sees it, which can then unroll the loop for a constant machine count.
@leaf
def _replace_earliest(free: Any, machines: int, key: Any) -> None:
    """Drop the first of the sorted rows, and pass the key along to its place among the others."""
    for machine in range(1, machines):
        other = load(free, machine)
        store(free, machine - 1, least(key, other))
        key = most(key, other)
    store(free, machines - 1, key)


def queue_stage(key_bits: int, lookup: int, fixed: int) -> Callable[..., None]:
    """Identical machines that every job visits. The jobs leave in order of completion, so no sort follows.

    So the last keys are also the machines' last, sorted. The rows before the keys are overwritten.
    """
    room = fixed or MAX_MACHINES

    def queue(address: int, length: int, table: int, _: int, machines: int, job_bits: int) -> None:
        keys, times = pointer(address, key_bits), pointer(table, 32)
        count = fixed if fixed else machines
        free = local_rows(keys, room)
        for machine in range(count):
            store(free, machine, 0)
        for at in range(length):
            key, earliest = load(keys, at), load(free, 0)
            store(keys, at - count, earliest)
            time = look_up(lookup, times, both(key, (1 << job_bits) - 1))
            _replace_earliest(free, count, _completion(key, earliest, time, job_bits))
        for machine in range(count):
            store(keys, length - count + machine, load(free, machine))

    return queue


def skipping_stage(key_bits: int, lookup: int, fixed: int) -> Callable[..., None]:
    """Identical machines that some jobs skip. Their last keys, sorted, are left in the rows before the keys."""
    room = fixed or MAX_MACHINES

    def skipping(address: int, length: int, table: int, _: int, machines: int, job_bits: int) -> None:
        keys, times = pointer(address, key_bits), pointer(table, 32)
        count = fixed if fixed else machines
        free = local_rows(keys, room)
        for machine in range(count):
            store(free, machine, 0)
        for at in range(length):
            key, earliest = load(keys, at), load(free, 0)
            time = look_up(lookup, times, both(key, (1 << job_bits) - 1))
            skips, end = equal(time, 0), _completion(key, earliest, time, job_bits)
            store(keys, at, choose(skips, key, end))
            _replace_earliest(free, count, choose(skips, earliest, end))
        for machine in range(count):
            store(keys, machine - count, load(free, machine))

    return skipping


def choosing_stage(key_bits: int, lookup: int, fixed: int) -> Callable[..., None]:
    """Machines with times of their own, ``stride`` bytes apart. A time of 0 bars the machine.

    A machine's key has the machine in place of a job, so the least end names the first machine that gives it.
    The machines' last keys are left in the rows before the keys.
    """
    room = fixed or MAX_MACHINES

    def choosing(address: int, length: int, table: int, stride: int, machines: int, job_bits: int) -> None:
        keys = pointer(address, key_bits)
        count, job_mask = fixed if fixed else machines, (1 << job_bits) - 1
        free = local_rows(keys, room)
        for machine in range(count):
            store(free, machine, machine)
        for at in range(length):
            key = load(keys, at)
            job, ready, never = both(key, job_mask), both(key, ~job_mask), highest_like(key)
            best = never
            for machine in range(count):
                time = look_up(lookup, pointer(table + machine * stride, 32), job)
                end = add(most(either(ready, machine), load(free, machine)), shift_left(time, job_bits))
                best = least(best, choose(equal(time, 0), never, end))
            skips = equal(best, never)
            chosen = choose(skips, -1, both(best, job_mask))
            for machine in range(count):
                store(free, machine, choose(equal(chosen, machine), best, load(free, machine)))
            store(keys, at, choose(skips, key, either(both(best, ~job_mask), job)))
        for machine in range(count):
            store(keys, machine - count, load(free, machine))

    return choosing
