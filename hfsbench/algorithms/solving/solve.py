"""One run on one shop, without Ray."""

from collections.abc import Callable
from typing import Any

from hfsbench._errors import InputError
from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.result import Result
from hfsbench.algorithms.solving.execute import execute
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
    """Find a checked schedule, within ``evaluations``, CPU ``seconds``, or a formula in ``ms`` such as "n*n*m".

    With none of them, a deterministic algorithm runs to its end, and any other for 10·n·m ms, but from 1 to
    30 s. Further keyword arguments are the algorithm's parameters.

    With several ``workers``, each has the whole budget and a seed of its own, and the best schedule wins.
    An algorithm that has a parameter of that name is run once, and is given the number.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"solve takes an Instance, such as hfsbench.read gives, not {instance!r:.60}")
    if type(workers) is not int or workers < 1:
        raise InputError(f"workers must be a whole number of at least 1, not {workers!r}")
    configured = find_algorithm(algorithm).configured(parameters)
    budget = Budget(evaluations, seconds, ms)
    if budget.unlimited:
        budget = default_budget(instance, configured)
    if workers > 1 and "workers" in configured.parameters:
        configured = configured.configured({"workers": workers})
    elif workers > 1 and not configured.deterministic:
        from hfsbench.algorithms.solving.portfolio import best_of_several

        return best_of_several(instance, configured, budget, seed, workers)
    return execute(instance, configured, budget, seed)


def default_budget(instance: Instance, algorithm: Algorithm) -> Budget:
    if algorithm.deterministic:
        return Budget()
    return Budget(seconds=min(max(instance.num_jobs * instance.num_stages / 100, 1), 30))
