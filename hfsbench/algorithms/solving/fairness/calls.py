"""A run within a run: what it may spend, and what the outer run gets from it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.result import Result, account_in, schedule_in
from hfsbench.algorithms.kernels.search import add_improvement
from hfsbench.algorithms.solving.fairness.users_ledger import UsersLedger
from hfsbench.instances.instance import Instance

_INSTANT = 1e-9


def allowance(outer: UsersLedger, instance: Instance, asked: Budget, workers: int) -> tuple[Budget, float]:
    """Each worker's budget, and a limit in seconds besides. A run that is over still pays for one solution."""
    outer.catch_up()
    if outer.was_done():
        return Budget(evaluations=1), math.inf
    left = outer.run.evaluations_left
    counts = [count for count in (asked.evaluations, left and max(1, left // workers)) if count]
    seconds = min(asked.cpu_seconds(instance) or math.inf, max(_INSTANT, (outer.seconds - outer.cpu_seconds) / workers))
    if counts:
        return Budget(evaluations=min(counts)), seconds
    return Budget(seconds=None if seconds == math.inf else seconds), seconds


def next_seed(outer: UsersLedger) -> int:
    """The first call has the run's own seed, so that a run which only calls an algorithm is a run of that."""
    outer.calls += 1
    if outer.calls == 1:
        return outer.run.seed
    return int(np.random.SeedSequence([outer.run.seed, outer.calls]).generate_state(1, np.uint64)[0] >> np.uint64(1))


@contextmanager
def calling(outer: UsersLedger, algorithm: Algorithm) -> Iterator[None]:
    with outer.turn:  # This ends an algorithm that goes on calling after its run.
        child_seconds = outer.child_seconds
    if algorithm.builtin:
        outer.called |= algorithm.revisions
    outer.builtins_under_way += algorithm.builtin
    try:
        yield
    finally:
        outer.builtins_under_way -= algorithm.builtin
        # The inner run answers for the evaluations of its own children.
        outer.catch_up()
        outer.child_seconds = child_seconds


def absorb(outer: UsersLedger, result: Result, began: float, was_over: bool) -> None:
    """Count an inner run that began at that CPU time, and keep its solution if it came within the outer budget."""
    account = account_in(result)
    outer.called |= account.called
    outer.called_uncounted |= account.lacks_evaluations
    with outer.turn:
        before, (last_count, last_seconds, _) = outer.evaluations, result.trace[-1]
        in_budget = before + last_count <= outer.state["max_evaluations"] and outer.is_in_time(began + last_seconds)
        if result.instance == outer.instance and (outer.best is None or (in_budget and not was_over)):
            _keep(outer, result, began)
        if not was_over:
            outer.count(result.evaluations)


def _keep(outer: UsersLedger, result: Result, began: float) -> None:
    scale, best = outer.instance.scale, outer.best
    for count, seconds, in_units in result.trace:
        if outer.best is None or round(in_units * scale) < outer.best:
            add_improvement(outer.state, outer.improvements, round(in_units * scale))
            counted = min(outer.evaluations + count, outer.state["max_evaluations"])
            outer.improvements[outer.state["improvements"] - 1, :2] = counted, began + seconds
    if outer.best != best:
        outer.adopt(schedule_in(result) if result.order is None else result.order, outer.best or 0)
    outer.prove(round(result.lower_bound * scale))
