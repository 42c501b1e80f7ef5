"""Which kernels decode a shop, and their tables. A new feature or objective adds its step here."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hfsbench.algorithms.kernels import job_by_job
from hfsbench.algorithms.kernels.dates import date_tables, release_step, sum_step
from hfsbench.algorithms.kernels.lookups import lookup_for, lookup_tables
from hfsbench.algorithms.kernels.plain import interchangeable
from hfsbench.algorithms.kernels.setups import setup_lookup, setup_stage, stage_table
from hfsbench.algorithms.kernels.sorting import BACKWARD, FORWARD
from hfsbench.algorithms.kernels.stages import choosing_stage, fixed_count, kernel, queue_stage, skipping_stage
from hfsbench.instances.instance import Instance, has_setups, horizon, time_tables
from hfsbench.instances.objectives import counted_from


class Step(NamedTuple):
    """``work`` is in rough nanoseconds a job. One that ``queues`` leaves the keys sorted. ``sorts`` is the direction
    in which they are to be sorted after it, or 0.
    """

    kernel: Any
    table: np.ndarray
    work: int
    stride: int = 0
    machines: int = 0
    queues: bool = False
    sorts: int = 0


class Keys(NamedTuple):
    """The bits of a key and of the job in it, the lookup of a table by job, and the rows needed before the keys."""

    bits: int
    job_bits: int
    lookup: int
    spare_rows: int


def keys_for(shop: Instance) -> Keys:
    # A key can hold a machine in place of a job.
    job_bits = max(1, (max(shop.num_jobs, *shop.machines) - 1).bit_length())
    bits = _key_bits(shop, job_bits)
    largest = max(int(table.max()) for table in (*time_tables(shop), shop.families) if table is not None)
    spare_rows = max(shop.machines) if shop.flow == "buffered" else job_by_job.spare_rows(shop)
    return Keys(bits, job_bits, lookup_for(shop.num_jobs, largest, bits), spare_rows)


def _key_bits(shop: Instance, job_bits: int) -> int:
    """The highest key is kept free, to stand for "never"."""
    time_bits = max(_latest_end(shop) + 1, shop.num_jobs).bit_length()
    return next(bits for bits in (32, 64, 128) if time_bits + job_bits < bits)


def _latest_end(shop: Instance) -> int:
    if shop.flow != "buffered" or "setups" in shop.features:
        return horizon(shop)
    # Once all jobs have arrived, a stage ends within its work per machine and one more job, if its machines are
    # identical, and otherwise within all of its operations in a row, each on its slowest machine.
    end = int(shop.release.max())
    for table, machines in zip(time_tables(shop), shop.machines, strict=True):
        work = int(table.max(axis=1).sum())
        end += min(work, work // machines + 1 + int(table.max())) if table.shape[1] == 1 else work
    return end


def steps_to_completions(shop: Instance, keys: Keys) -> Iterator[Step]:
    if "release" in shop.features:
        yield Step(kernel(release_step, keys.bits), date_tables(keys.bits, shop.release), 6)
    if shop.flow != "buffered":
        yield _job_by_job(shop, keys)
        return
    for stage in range(shop.num_stages):
        step = stage_step(shop, stage, keys)
        if step.queues or shop.permutation or stage == shop.num_stages - 1:
            yield step
        else:
            direction = FORWARD if shop.times[:, stage].all() else BACKWARD
            yield step._replace(sorts=direction, work=step.work + keys.job_bits**2 // 2)


def summing_step(shop: Instance, keys: Keys) -> Step | None:
    """None for the makespan."""
    if (dates := counted_from(shop)) is None:
        return None
    sum_bits = keys.bits if _latest_end(shop) * int(shop.weights.sum()) < 2**31 else max(64, keys.bits)
    tables = date_tables(keys.bits, dates, shop.weights)
    summing = kernel(sum_step, keys.bits, sum_bits, bool(dates.any()), bool((shop.weights != 1).any()))
    return Step(summing, tables, 10, tables[0].nbytes)


def stage_step(shop: Instance, stage: int, keys: Keys, *, in_place: bool = False) -> Step:
    """``in_place`` leaves each job's key in its row."""
    if has_setups(shop, stage):
        return _setup_stage(shop, stage, keys)
    build, machines = choosing_stage, shop.machines[stage]
    if interchangeable(shop, stage):
        build = queue_stage if shop.times[:, stage].all() and not in_place else skipping_stage
    tables = lookup_tables(keys.lookup, shop.machine_times(stage).T[: machines if build is choosing_stage else 1])
    compiled = kernel(build, keys.bits, keys.lookup, fixed_count(machines))
    return Step(compiled, tables, machines + 3 * len(tables), tables[0].nbytes, machines, build is queue_stage)


def _setup_stage(shop: Instance, stage: int, keys: Keys) -> Step:
    machines, by_pair = shop.machines[stage], setup_lookup(shop, stage, keys.bits)
    compiled = kernel(setup_stage, keys.bits, keys.lookup, by_pair, _unrolled(machines, keys))
    return Step(compiled, stage_table(shop, stage, keys.lookup, by_pair), 4 + 8 * machines, machines=machines)


def _job_by_job(shop: Instance, keys: Keys) -> Step:
    machines, waits = max(shop.machines), shop.flow == "blocking"
    if not job_by_job.is_pooled(shop):
        compiled = kernel(job_by_job.general_flow, keys.bits, waits)
        return Step(compiled, job_by_job.general_table(shop), 16 * sum(shop.machines), machines=machines)
    table, stride = job_by_job.pooled_table(shop, keys.lookup)
    compiled = kernel(job_by_job.pooled_flow, keys.bits, keys.lookup, _unrolled(machines, keys), waits, shop.has_skips)
    return Step(compiled, table, shop.num_stages * (3 + machines), stride, machines)


def _unrolled(machines: int, keys: Keys) -> int:
    """Wide keys do not fit the registers in any case, so one kernel serves every machine count."""
    return fixed_count(machines) if keys.bits == 32 else 0
