"""From job orders to values and schedules, for Python callers."""

from typing import Any

import numpy as np

from hfsbench._errors import InputError
from hfsbench._jit import jit
from hfsbench.algorithms.kernels.decoder import Decoder, decode_block, decoder_for
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.kernels.plain import plain_decode
from hfsbench.algorithms.kernels.search import load_orders
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.schedule import Schedule


def values_in_ticks(instance: Instance, orders: Any, *, only_makespan: bool = False) -> np.ndarray:
    """The values of orders, which no run is charged for."""
    rows, _ = as_orders(instance, orders)
    found = np.empty(len(rows), np.int64)
    if _decode_rows(decoder_for(instance, only_makespan=only_makespan), rows, found) >= 0:
        raise InputError(fault_in(rows, instance.num_jobs))
    return found


def decode(instance: Instance, order: np.ndarray) -> Schedule:
    """The schedule of an order that is known to be a permutation."""
    machine, start, _ = plain_decode(instance, order)
    return Schedule.from_starts(instance, machine, start)


def as_orders(instance: Instance, orders: Any, *, partial: bool = False) -> tuple[np.ndarray, bool]:
    """Orders as a ``(k, n)`` array, and whether a single one was given. ``partial`` ones may be shorter."""
    jobs = instance.num_jobs
    wanted = f"an order is a permutation of the job numbers 0 to {jobs - 1}"
    try:
        rows = np.asarray(orders)
    except ValueError:
        raise InputError(f"{wanted}, but these differ in length") from None
    if rows.ndim not in (1, 2) or rows.shape[-1] > jobs or (rows.shape[-1] < jobs and not partial):
        raise InputError(f"{wanted}, so the shape must be (k, {jobs}), not {rows.shape}")
    if rows.dtype.kind not in "iu" and rows.shape[-1]:
        raise InputError(f"{wanted}, so its entries must be integers, not {rows.dtype}")
    return np.require(np.atleast_2d(rows), np.int64, ["C", "A", "W"]), rows.ndim == 1


def fault_in(rows: np.ndarray, jobs: int) -> str:
    """What is wrong with the first order that has an unknown or a repeated job. Empty if none has."""
    for row, order in enumerate(rows):
        outside = order[(order < 0) | (order >= jobs)]
        if len(outside) or len(set(order.tolist())) < len(order):
            cause = (
                f"there is no job {outside[0]}" if len(outside) else f"job {np.bincount(order).argmax()} is repeated"
            )
            return f"order {row} is not a permutation of the job numbers 0 to {jobs - 1}: {cause}"
    return ""


@jit
def _decode_rows(decoder: Decoder, orders: np.ndarray, found: np.ndarray) -> int:
    seen_in = np.zeros(orders.shape[1], np.int64)
    for first in range(0, len(orders), LANES):
        bad = load_orders(decoder.block, orders, first, seen_in)
        if bad >= 0:
            return bad
        decode_block(decoder, orders.shape[1])
        for lane in range(min(LANES, len(orders) - first)):
            found[first + lane] = decoder.values[lane]
    return -1
