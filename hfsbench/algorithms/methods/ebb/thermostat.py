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
from hfsbench.algorithms.kernels.search import NO_VALUE, done, progress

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
def chosen_lane(state: Any, heat: Any, values: np.ndarray, current: int) -> int:
    """Each lane gets a leeway of its own, and the lowest wins if it is under the current value. Otherwise -1.

    It counts the lanes that it looks at. Where evaluations are the budget, it stops at the first gain.
    """
    chosen, least, uphill, passed, drawn = -1, 0.0, 0, 0, 0
    unit, is_thrifty = heat.temperature / 1024, state.max_evaluations != NO_VALUE
    for lane in range(min(LANES, state.max_evaluations - state.evaluations)):
        state.evaluations += 1
        drawn = int(np.int64(bits(state))) if lane % 8 == 0 else drawn >> 8
        rise = values[lane] - current
        score = rise - unit * _LEEWAY[drawn & 255]
        uphill += rise > 0
        if score < 0:
            passed += rise > 0
            if score < least:
                chosen, least = lane, score
            if is_thrifty and rise < 0:
                break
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
