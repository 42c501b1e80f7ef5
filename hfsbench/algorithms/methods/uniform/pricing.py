"""A Lagrangian test that a target makespan is out of reach. It is not in the paper.

Let each machine pick its own jobs: a job earns 1, and pays a price for the last head before its start and for the
longest tail that fits after its end. With prices that fall as heads and tails grow, any schedule of all n jobs pays
at most the sum of all prices. So if the machines' best profits and that sum are together below n, there is none.
Subgradient steps look for such prices.
"""

from typing import Any

import numpy as np

from hfsbench._jit import helper, jit, leaf
from hfsbench.algorithms.kernels.search import out_of_time, spend

# A step takes time in proportion to machines × ticks, so the test is left out past this.
_MOST_CELLS = 200_000
_STEPS, _FIRST_STEP, _STEP_DECAY, _MOMENTUM = 4000, 0.02, 0.9993, 0.8
# Far above what rounding can add up to on that many cells.
_MARGIN = 1e-4


def is_out_of_reach(times: np.ndarray, heads: np.ndarray, tails: np.ndarray, target: int, state: Any) -> bool:
    """False says nothing."""
    if len(times) * target > _MOST_CELLS:
        return False
    ticks = np.arange(heads[0], target - tails[0] + 1)
    edge_at = np.stack([heads.searchsorted(ticks, "right"), tails.searchsorted(target - ticks, "right")]) - 1
    return len(ticks) == 0 or _find_prices(times, edge_at, np.zeros((4, 2, len(heads))), state)


@jit
def _find_prices(times: np.ndarray, edge_at: np.ndarray, space: np.ndarray, state: Any) -> bool:
    prices, demand, drift, pools = space[0], space[1], space[2], space[3]
    jobs, profits, step = prices.shape[1], np.zeros(edge_at.shape[1]), _FIRST_STEP
    total_price = 0.0
    for _ in range(_STEPS):
        most_jobs = total_price
        for time in times:
            most_jobs += _best_profit(time, edge_at, prices, profits, demand)
        if most_jobs < jobs - _MARGIN:
            return True
        total_price = 0.0
        for side in range(2):
            for edge in range(jobs):
                drift[side, edge] += (1 - _MOMENTUM) * (demand[side, edge] - 1 - drift[side, edge])
                prices[side, edge] += step * drift[side, edge]
                demand[side, edge] = 0
            total_price += _make_falling(prices[side], pools[0], pools[1])
        step *= _STEP_DECAY
        spend(state, 2 * len(times) * len(profits))
        if out_of_time(state):
            break
    return False


@leaf
def _best_profit(time: int, edge_at: np.ndarray, prices: np.ndarray, profits: np.ndarray, demand: np.ndarray) -> float:
    """Of one machine, by dynamic programming over the ticks. What it uses is added to ``demand``."""
    for end in range(min(time, len(profits))):
        profits[end] = 0
    for end in range(time, len(profits)):
        profit = 1 - prices[0, edge_at[0, end - time]] - prices[1, edge_at[1, end]]
        profits[end] = max(profits[end - 1], profits[end - time] + profit)
    end = len(profits) - 1
    while end >= time:
        if profits[end] == profits[end - 1]:
            end -= 1
        else:
            demand[0, edge_at[0, end - time]] += 1
            demand[1, edge_at[1, end]] += 1
            end -= time
    return profits[-1]


@helper
def _make_falling(prices: np.ndarray, means: np.ndarray, sizes: np.ndarray) -> float:
    """Move to the nearest prices that never rise and are not negative, by pooling neighbours. Returns their sum."""
    pools = 0
    for price in prices:
        mean, size = price, 1.0
        while pools and means[pools - 1] < mean:
            pools -= 1
            mean, size = (mean * size + means[pools] * sizes[pools]) / (size + sizes[pools]), size + sizes[pools]
        means[pools], sizes[pools] = mean, size
        pools += 1
    at, total = 0, 0.0
    for pool in range(pools):
        for _ in range(int(sizes[pool])):
            prices[at] = max(means[pool], 0.0)
            total += prices[at]
            at += 1
    return total
