"""One run from start to checked result, in this process. `solve` and the sweep's workers both come through here."""

import collections
import contextlib
import copy
import math
import os
import random
import sys
import traceback
from numbers import Integral
from typing import Any

import numpy as np

from hfsbench._errors import InputError, ScheduleError, UnsupportedError
from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.builtins import BUILTIN
from hfsbench.algorithms.core.result import Account, Result
from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.algorithms.core.under_way import under_way
from hfsbench.algorithms.solving.fairness.children import Children
from hfsbench.algorithms.solving.fairness.generators import seeded
from hfsbench.algorithms.solving.fairness.imports import imports_off_clock
from hfsbench.algorithms.solving.fairness.users_ledger import RunOver, UsersLedger
from hfsbench.instances.bounds import best_bound
from hfsbench.instances.features import unsupported
from hfsbench.instances.instance import Instance, in_units
from hfsbench.instances.schedules.checker import check
from hfsbench.instances.schedules.timeline import makespan_of

MAX_SEED = 2**63 - 1
_DATA = (list, tuple, dict, set, bytearray, collections.deque, np.ndarray, random.Random, np.random.Generator)
# By hash, so that a worker that cycles through many shops keeps their bounds but not the shops.
_bounds: dict[str, int] = {}


def execute(instance: Instance, algorithm: Algorithm, budget: Budget, seed: int, seconds: float = math.inf) -> Result:
    """Raises `UnsupportedError` if the shop does not fit, and `ScheduleError` if the answer is invalid.

    ``seconds`` is a limit besides the budget.
    """
    run = new_run(instance, algorithm, budget, seed)
    ledger_of(run).limit_time(seconds)
    perform(run, algorithm)
    return result_of(run, algorithm.label)


def new_run(instance: Instance, algorithm: Algorithm, budget: Budget, seed: int) -> Run:
    check_seed(seed)
    check_support(instance, algorithm)
    terms = instance, budget, int(seed), bound_of(instance)
    return Run(*terms) if algorithm.builtin else UsersLedger(*terms).run


def check_support(instance: Instance, algorithm: Algorithm) -> None:
    """A user's algorithm needs no check: its orders and schedules are valued by the shop's own rules."""
    if algorithm.builtin and (lacking := unsupported(instance, BUILTIN[algorithm.name].supports)):
        raise UnsupportedError(
            f"{algorithm.name} was made for the makespan of a plain shop, and does not handle {lacking}, "
            f"as {instance.name} needs. Use auto, cp-sat or a search over job orders."
        )


def bound_of(instance: Instance) -> int:
    if instance.hash not in _bounds:
        _bounds[instance.hash] = best_bound(instance)
    return _bounds[instance.hash]


def perform(run: Run, algorithm: Algorithm) -> None:
    ledger = ledger_of(run)
    if isinstance(ledger, UsersLedger):
        _perform_users(ledger, algorithm)
        return
    arguments = algorithm.arguments
    with ledger.clock():
        algorithm.function(ledger.instance, run, **arguments)


def _perform_users(ledger: UsersLedger, algorithm: Algorithm) -> None:
    run, shop, children = ledger.run, copy.copy(ledger.instance), Children()
    arguments = {name: _own_copy(value) for name, value in algorithm.arguments.items()}
    ledger.children = children
    try:
        with seeded(run.seed), under_way(run, ledger.instance), imports_off_clock(children), ledger.clock():
            _accept_returned(run, algorithm.function(shop, run, **arguments))
    except RunOver as over:
        if over.ledger is not ledger:
            raise
    except (Exception, SystemExit) as error:
        if ledger.best is None or not ledger.was_done():
            raise
        told = "".join(traceback.format_exception(error))
        print(f"{algorithm.label} failed after its run was over, so its result is kept:\n{told}", file=sys.stderr)


def is_data(value: Any) -> bool:
    return value is None or isinstance(value, (*_DATA, int, float, str, bytes, frozenset, np.generic, os.PathLike))


def _own_copy(value: Any) -> Any:
    """Of data, so that no change to it reaches the next run. Other objects are the caller's to look after."""
    with contextlib.suppress(Exception):
        return copy.deepcopy(value) if is_data(value) else value
    return value


def result_of(run: Run, label: str) -> Result:
    ledger = ledger_of(run)
    instance, (schedule, order) = ledger.instance, ledger.solution()
    value, noun = check(instance, schedule), instance.objective
    if value != ledger.best:
        raise ScheduleError(f"the search claims a {noun} of {ledger.best}, but its schedule has {value}")
    if value < run.lower_bound:
        raise ScheduleError(f"the {noun} {value} is below the claimed lower bound {run.lower_bound}")
    return Result(
        instance=instance,
        algorithm=label,
        seed=run.seed,
        makespan=in_units(instance, value if noun == "makespan" else makespan_of(instance, schedule)),
        lower_bound=in_units(instance, run.lower_bound),
        optimal=value == run.lower_bound,
        evaluations=ledger.evaluations,
        cpu_seconds=ledger.cpu_seconds,
        stop_reason=ledger.stop_reason(),
        _schedule=schedule,
        order=order,
        trace=ledger.trace(),
        details=run.details,
        _account=Account(ledger.called, ledger.lacks_evaluations) if isinstance(ledger, UsersLedger) else Account({}),
    )


def _accept_returned(run: Run, returned: Any) -> None:
    """Take an order or a schedule that an algorithm returned. One that reported others may return anything."""
    listed = isinstance(returned, list | tuple) and len(returned) > 0
    is_schedule = isinstance(returned, dict | Result) or (listed and isinstance(returned[0], dict))
    offer = run.submit if is_schedule else run.evaluate
    if run.best is None and returned is not None:
        offer(returned)
    elif returned is not None and not run.done:
        with contextlib.suppress(ScheduleError):
            offer(returned)


def check_seed(seed: int) -> None:
    if isinstance(seed, bool) or not isinstance(seed, Integral) or not 0 <= seed <= MAX_SEED:
        raise InputError(f"a seed is a whole number from 0 to 2**63 - 1, not {seed!r}")


def warm_up(algorithm: Algorithm, *, is_plain: bool = True) -> None:
    """Load or compile a built-in algorithm's code by running it on tiny shops. A user's is never called.

    Shops that are not plain share most of their code with each other, and may need none of a plain one's.
    """
    if not algorithm.builtin:
        return
    times = np.arange(15).reshape(5, 3) * 7 % 11 + 1
    dedicated = [[a, b, [c, None] if c % 2 else [None, c]] for a, b, c in times.tolist()]
    shops = (
        Instance([2, 2, 2], times),
        Instance([1, 1, 2], dedicated),
        Instance([2, 2, 2], [[[3, 5], [4, 7], [2, 6]]] * 5),
    )
    for shop in shops if is_plain else [Instance([2, 2, 2], times, objective="flowtime")]:
        with contextlib.suppress(UnsupportedError):
            check_support(shop, algorithm)
            algorithm.function(shop, Run(shop, Budget(evaluations=300), 0, 0), **algorithm.arguments)
            return
