"""The choice among 16 moves in an annealing whose temperature finds its own scale.

Objectives differ by orders of magnitude in what a move costs. So it is not the temperature that is planned, but the
share of uphill moves that pass Metropolis' test, and the temperature follows.
"""

from typing import Any, NamedTuple

import numpy as np

from hfsbench._jit import helper, leaf
from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.algorithms.kernels.lanes import LANES
from hfsbench.algorithms.kernels.rng import bits
from hfsbench.algorithms.kernels.search import done, progress

# Quantiles of an exponential variate, in 1/1024.
_LEEWAY = np.round(-1024 * np.log((np.arange(256) + 0.5) / 256)).astype(np.int64)
_PASSES_PER_ADJUSTMENT = 16
_FIELDS = "began", "until", "hot", "cold", "temperature", "peak", "due", "tried", "passed"
_HEAT = np.dtype([(name, np.float64) for name in _FIELDS], align=True)


class Plan(NamedTuple):
    """Until that share of the budget is spent, the share of uphill moves that pass falls from ``hot`` to ``cold``."""

    until: float
    hot: float
    cold: float


def share_spent(run: Run) -> float:
    limit = ledger_of(run).budget.evaluations
    return run.evaluations / limit if limit else run.cpu_seconds / ledger_of(run).seconds


def thermostat(began: float, plan: Plan, temperature: float) -> Any:
    """``temperature`` is a first guess, which had better be low. ``peak`` will be the highest that it reaches."""
    return np.array([(began, *plan, temperature, temperature, _PASSES_PER_ADJUSTMENT / plan.hot, 0, 0)], _HEAT)[0]


@leaf
def goes_on(state: Any, heat: Any) -> bool:
    return not done(state) and progress(state) < heat.until


@leaf
def take_lanes(state: Any) -> int:
    """Count as many of a block's values as the budget pays for."""
    lanes = min(LANES, state.max_evaluations - state.evaluations)
    state.evaluations += lanes
    return lanes


@leaf
def chosen_lane(state: Any, heat: Any, energies: np.ndarray, lanes: int, current: int) -> int:
    """Each lane gets a leeway of its own, and the lowest wins if it is not above the current energy. Otherwise -1."""
    chosen, least, uphill, passed, drawn = -1, 0.0, 0, 0, 0
    unit = heat.temperature / 1024
    for lane in range(lanes):
        drawn = np.int64(bits(state)) if lane % 8 == 0 else drawn >> 8
        rise = energies[lane] - current
        score = rise - unit * _LEEWAY[drawn & 255]
        uphill += rise > 0
        if score < 0:
            passed += rise > 0
            if score < least:
                chosen, least = lane, score
    heat.tried += uphill
    heat.passed += passed
    if heat.tried >= heat.due or heat.passed >= 4 * _PASSES_PER_ADJUSTMENT:
        _adjust(state, heat)
    return chosen


@helper
def _adjust(state: Any, heat: Any) -> None:
    expected = _PASSES_PER_ADJUSTMENT * heat.tried / heat.due
    heat.temperature *= 1 + 0.05 * (expected - heat.passed) / (expected + heat.passed)
    heat.peak = max(heat.peak, heat.temperature)
    share = min(1.0, (progress(state) - heat.began) / (heat.until - heat.began))
    heat.due = _PASSES_PER_ADJUSTMENT / (heat.hot * (heat.cold / heat.hot) ** share)
    heat.tried = heat.passed = 0
