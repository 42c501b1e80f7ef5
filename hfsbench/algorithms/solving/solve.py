"""One run on one shop, without Ray."""

from collections.abc import Callable
from typing import Any

from hfsbench._errors import InputError
from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.result import Result
from hfsbench.algorithms.core.run import ledger_of
from hfsbench.algorithms.core.under_way import run_under_way
from hfsbench.algorithms.plugins.users_algorithm import check_signature
from hfsbench.algorithms.solving.apart.solving import solve_once
from hfsbench.algorithms.solving.execute import new_run, perform, result_of
from hfsbench.algorithms.solving.fairness.calls import absorb, allowance, calling, next_seed
from hfsbench.algorithms.solving.fairness.users_ledger import UsersLedger
from hfsbench.algorithms.solving.portfolio import best_of_several
from hfsbench.algorithms.solving.registry import find_algorithm
from hfsbench.instances.instance import Instance


def solve(
    instance: Instance,
    algorithm: str | Callable[..., Any] | Algorithm = "auto",
    *,
    evaluations: int | None = None,
    seconds: float | None = None,
    ms: str | None = None,
    seed: int = 0,
    workers: int = 1,
    **parameters: Any,
) -> Result:
    """Find a schedule for one shop, and check it.

    Give at most one of the three budgets. With none, a deterministic algorithm runs to its end, and any other gets
    10·n·m ms, but from 1 to 30 s. Inside a user's algorithm, the call is charged to that algorithm's run, and gets no
    more than the run has left.

    Args:
        instance: The shop.
        algorithm: A built-in's name, "file.py:function", a function, or a dict as in an experiment's ``algorithms``.
        evaluations: A budget of evaluations. The same seed then gives the same result.
        seconds: A budget of CPU seconds.
        ms: A budget of CPU milliseconds, as a formula of n jobs and m stages, such as "n*n*m".
        seed: The random seed.
        workers: How many searches to run at once. Each has the whole budget and a seed of its own, and the best
            schedule wins. An algorithm that has a parameter called ``workers`` runs once, and is given the number.
        **parameters: The algorithm's parameters, or a ``preset``.

    Returns:
        A `Result`.

    Raises:
        InputError: The algorithm, a parameter, the budget or the seed is invalid.
        UnsupportedError: The algorithm does not fit the shop.
        ScheduleError: The algorithm gave no solution, or one that fails the check.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"solve takes an Instance, such as hfsbench.read gives, not {instance!r:.60}")
    if type(workers) is not int or workers < 1:
        raise InputError(f"workers must be a whole number of at least 1, not {workers!r}")
    budget = Budget(evaluations, seconds, ms)
    if outer := run_under_way():
        return _within(ledger_of(outer), instance, _inner(algorithm).configured(parameters), budget, seed, workers)
    configured = find_algorithm(algorithm).configured(parameters)
    if budget.unlimited:
        budget = default_budget(instance, configured)
    configured, workers = _shared_out(configured, workers)
    if workers > 1:
        return best_of_several(instance, configured, budget, seed, workers)
    return solve_once(instance, configured, budget, seed)


def call(outer: UsersLedger, algorithm: Any, parameters: dict[str, Any]) -> Result:
    """As `Run.call`."""
    settings = dict(parameters)
    budget = Budget(*(settings.pop(key, None) for key in ("evaluations", "seconds", "ms")))
    seed = settings.pop("seed") if "seed" in settings else next_seed(outer)
    return _within(outer, outer.instance, _inner(algorithm).configured(settings), budget, seed, 1)


def _inner(algorithm: Any) -> Algorithm:
    """A function is neither stored nor sent, and may well hold the outer run, so it gets no fingerprint."""
    if not callable(algorithm):
        return find_algorithm(algorithm)
    name = getattr(algorithm, "__name__", type(algorithm).__name__)
    check_signature(algorithm, name)
    return Algorithm(name, algorithm, "", name)


def _within(outer: Any, instance: Instance, algorithm: Algorithm, asked: Budget, seed: int, workers: int) -> Result:
    if asked.unlimited and outer.budget.unlimited:
        asked = default_budget(instance, algorithm)
    algorithm, workers = _shared_out(algorithm, workers)
    budget, seconds = allowance(outer, instance, asked, workers)
    began, was_over = outer.cpu_seconds, outer.was_done()
    with calling(outer, algorithm):
        if workers > 1:
            sendable = algorithm if algorithm.fingerprint else find_algorithm(algorithm.function)
            result = best_of_several(instance, sendable.configured(algorithm.settings), budget, seed, workers, seconds)
        else:
            run = new_run(instance, algorithm, budget, seed)
            ledger_of(run).limit_time(seconds)
            try:
                perform(run, algorithm)
                result = result_of(run, algorithm.label)
            except BaseException:
                outer.count(0 if was_over else ledger_of(run).evaluations)
                raise
        absorb(outer, result, began, was_over)
    return result


def _shared_out(algorithm: Algorithm, workers: int) -> tuple[Algorithm, int]:
    """The algorithm, and the number of runs to make of it."""
    if workers > 1 and "workers" in algorithm.parameters:
        return algorithm.configured({"workers": workers}), 1
    return algorithm, 1 if algorithm.deterministic else workers


def default_budget(instance: Instance, algorithm: Algorithm) -> Budget:
    if algorithm.deterministic:
        return Budget()
    return Budget(seconds=min(max(instance.num_jobs * instance.num_stages / 100, 1), 30))
