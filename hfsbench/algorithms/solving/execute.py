"""One run from start to checked result. `solve` and the sweep's workers both come through here."""

import contextlib
from numbers import Integral
from typing import Any

import numpy as np

from hfsbench._errors import InputError, ScheduleError, UnsupportedError
from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.result import Result
from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.instances.bounds import best_bound
from hfsbench.instances.instance import Instance, in_units
from hfsbench.instances.schedules.checker import check

MAX_SEED = 2**63 - 1
# By hash, so that a worker that cycles through many shops keeps their bounds but not the shops.
_bounds: dict[str, int] = {}


def execute(instance: Instance, algorithm: Algorithm, budget: Budget, seed: int) -> Result:
    """Raises `UnsupportedError` if the shop does not fit, and `ScheduleError` if the answer is invalid."""
    check_seed(seed)
    arguments = algorithm.arguments
    if instance.hash not in _bounds:
        _bounds[instance.hash] = best_bound(instance)
    run = Run(instance, budget, int(seed), _bounds[instance.hash])
    with ledger_of(run).clock():
        returned = algorithm.function(instance, run, **arguments)
    _accept_returned(run, returned)
    schedule, order = ledger_of(run).solution()
    makespan = check(instance, schedule)
    if makespan != run.best:
        raise ScheduleError(f"the search claims a makespan of {run.best}, but its schedule has {makespan}")
    if makespan < run.lower_bound:
        raise ScheduleError(f"the makespan {makespan} is below the claimed lower bound {run.lower_bound}")
    return Result(
        instance=instance,
        algorithm=algorithm.label,
        seed=int(seed),
        makespan=in_units(instance, makespan),
        lower_bound=in_units(instance, run.lower_bound),
        optimal=makespan == run.lower_bound,
        evaluations=run.evaluations,
        cpu_seconds=run.cpu_seconds,
        stop_reason=ledger_of(run).stop_reason(),
        _schedule=schedule,
        order=order,
        trace=ledger_of(run).trace(),
        details=run.details,
    )


def _accept_returned(run: Run, returned: Any) -> None:
    """Take an order or a schedule that an algorithm returned. One that reported others may return anything."""
    listed = isinstance(returned, list | tuple) and len(returned) > 0
    is_schedule = isinstance(returned, dict) or (listed and isinstance(returned[0], dict))
    offer = run.submit if is_schedule else run.evaluate
    if run.best is None and returned is not None:
        offer(returned)
    elif returned is not None and not run.done:
        with contextlib.suppress(ScheduleError):
            offer(returned)


def check_seed(seed: int) -> None:
    if isinstance(seed, bool) or not isinstance(seed, Integral) or not 0 <= seed <= MAX_SEED:
        raise InputError(f"a seed is a whole number from 0 to 2**63 - 1, not {seed!r}")


def warm_up(algorithm: Algorithm) -> None:
    """Load or compile a built-in algorithm's code by running it on tiny shops. A user's is never called."""
    if not algorithm.builtin:
        return
    times = np.arange(15).reshape(5, 3) * 7 % 11 + 1
    dedicated = [[a, b, [c, None] if c % 2 else [None, c]] for a, b, c in times.tolist()]
    shops = (
        Instance([2, 2, 2], times),
        Instance([1, 1, 2], dedicated),
        Instance([2, 2, 2], [[[3, 5], [4, 7], [2, 6]]] * 5),
    )
    for shop in shops:
        with contextlib.suppress(UnsupportedError):
            algorithm.function(shop, Run(shop, Budget(evaluations=300), 0, 0), **algorithm.arguments)
            return
