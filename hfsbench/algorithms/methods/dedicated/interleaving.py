"""The second step: the best interleaving of one fixed sequence per type.

A state is how many jobs of each type have been placed. The printed recursion keeps the least makespan per state,
and can miss the best interleaving. Here a target makespan gives each job a deadline at the second stage, the
target less its tail. Then the earliest end of that stage is all that a state needs, and bisection finds the target.
"""

from typing import Any

import numpy as np

from hfsbench._jit import jit, leaf
from hfsbench.algorithms.kernels.search import out_of_time, spend
from hfsbench.algorithms.methods.dedicated.orders import merge_by_tails, order_makespan, tails
from hfsbench.instances.bounds.dedicated import DedicatedShop, shop_bounds

_NEVER = 2**61
_FIRST_STAGE_SUM, _SECOND_STAGE, _TAIL = range(3)


def interleave(shop: DedicatedShop, sequences: list[np.ndarray], state: Any) -> np.ndarray:
    """The best order that keeps both sequences, or the best so far when the time is up."""
    order = merge_by_tails(shop, sequences)
    low, high = max(shop_bounds(shop).values()), order_makespan(shop, order)
    ones, others = (_columns(shop, jobs) for jobs in sequences)
    took_other = np.zeros((len(ones), len(others)), np.bool_)
    is_other = np.empty(len(order), np.bool_)
    while low < high and state["elapsed"] < state["seconds"]:
        target = (low + high) // 2
        if _reaches(ones, others, target, took_other, state):
            _trace_back(took_other, is_other)
            order[~is_other], order[is_other] = sequences
            high = order_makespan(shop, order)
        else:
            low = target + 1
    return order


def _columns(shop: DedicatedShop, jobs: np.ndarray) -> np.ndarray:
    """Row k is for the k-th job, and row 0 for none."""
    rows = np.zeros((len(jobs) + 1, 3), np.int64)
    rows[1:] = np.column_stack([shop.times[jobs, 0].cumsum(), shop.times[jobs, 1], tails(shop, jobs)])
    return rows


@jit
def _reaches(ones: np.ndarray, others: np.ndarray, target: int, took_other: np.ndarray, state: Any) -> bool:
    ends = np.empty(len(others), np.int64)
    for one in range(len(ones)):
        for other in range(len(others)):
            ready = ones[one, _FIRST_STAGE_SUM] + others[other, _FIRST_STAGE_SUM]
            by_one = _end(ones, one, max(ends[other], ready), target) if one else _NEVER
            by_other = _end(others, other, max(ends[other - 1], ready), target) if other else _NEVER
            ends[other] = min(by_one, by_other) if one or other else 0
            took_other[one, other] = by_other < by_one
        spend(state, 3 * len(others))
        if out_of_time(state):
            return False
    return ends[-1] < _NEVER


@leaf
def _end(sequence: np.ndarray, at: int, start: int, target: int) -> int:
    end = start + sequence[at, _SECOND_STAGE]
    return end if end + sequence[at, _TAIL] <= target else _NEVER


@jit
def _trace_back(took_other: np.ndarray, is_other: np.ndarray) -> None:
    other = took_other.shape[1] - 1
    for at in range(len(is_other) - 1, -1, -1):
        is_other[at] = took_other[at + 1 - other, other]
        other -= is_other[at]
