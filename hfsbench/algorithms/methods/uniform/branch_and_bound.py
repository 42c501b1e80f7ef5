"""Algorithm 3-Stage: ECT at the first stage, LST at the third, and a branch and bound between them."""

from collections.abc import Iterator
from itertools import count
from typing import Annotated

import numpy as np

from hfsbench._errors import UnsupportedError
from hfsbench.algorithms.core.algorithm import deterministic
from hfsbench.algorithms.core.parameters import Param
from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.algorithms.methods.uniform.ect_lst import first_plan, submit_with_guarantee
from hfsbench.algorithms.methods.uniform.pricing import is_out_of_reach
from hfsbench.algorithms.methods.uniform.rules import Plan, follow
from hfsbench.algorithms.methods.uniform.tree import (
    BACKWARD,
    EITHER_SIDE,
    FORWARD,
    FOUND,
    IMPOSSIBLE,
    Strategy,
    explore,
    found_choices,
    new_tree,
)
from hfsbench.instances.instance import Instance, in_units

_STRATEGIES = [Strategy(side, lookahead) for lookahead in (8, 0) for side in (EITHER_SIDE, BACKWARD, FORWARD)]
_MOST_CRITICAL_JOBS = 32


@deterministic
def uniform_bb(
    instance: Instance,
    run: Run,
    nodes: Annotated[int, Param(0, 10**15, "the most nodes to visit", tune=False)] = 1_000_000,
) -> None:
    """Dessouky et al.'s branch and bound for identical jobs on up to three stages of uniform machines."""
    plan = first_plan(instance, "uniform-bb")
    if len(plan.stages) > 3:
        raise UnsupportedError(f"uniform-bb needs at most three stages, not {len(plan.stages)}")
    ends = submit_with_guarantee(instance, run, plan)
    run.details.update(heuristic_makespan=in_units(instance, int(ends[-1][-1])), nodes=0)
    if not run.done:
        run.prove(_critical_job_bound(plan, ends[1]))
    for attempt, (strategy, allowance) in enumerate(_attempts(instance.num_jobs)):
        if attempt == len(_STRATEGIES) and _nodes_left(run, nodes):
            _raise_bound_by_prices(run, plan)
        if not _nodes_left(run, nodes):
            return
        _bisect(instance, run, plan, strategy, allowance, nodes)


def _critical_job_bound(plan: Plan, middle_ends: np.ndarray) -> int:
    """Proposition 3: a schedule is optimal if a job that sets its makespan cannot leave the middle stage sooner."""
    heads, middle, tails = plan.least_ends
    finishes = middle_ends + tails[::-1]
    critical = np.flatnonzero(finishes == finishes.max())[:_MOST_CRITICAL_JOBS]
    return max(int((heads[: job + 1] + middle[job::-1]).max() + tails[-1 - job]) for job in critical)


def _raise_bound_by_prices(run: Run, plan: Plan) -> None:
    """Dearer than a short search, so it is for the shops that each strategy has failed on once."""
    heads, _, tails = plan.least_ends
    high = run.best or 0
    while run.lower_bound < high and not run.done:
        target = (run.lower_bound + high) // 2
        if is_out_of_reach(plan.stages[1].times, heads, tails, target, run.search.state):
            run.prove(target + 1)
        else:
            high = target


def _attempts(jobs: int) -> Iterator[tuple[Strategy, int]]:
    """No strategy suits all shops, and the right one is faster by far. So they take turns of growing length."""
    return ((strategy, (jobs + 200) * 4**turn) for turn in count() for strategy in _STRATEGIES)


def _nodes_left(run: Run, limit: int) -> int:
    """Each node is an evaluation, and one more is kept for the schedule."""
    if run.done:
        return 0
    left = limit - run.details["nodes"]
    return left if run.evaluations_left is None else min(left, run.evaluations_left - 1)


def _bisect(instance: Instance, run: Run, plan: Plan, strategy: Strategy, allowance: int, limit: int) -> None:
    """Close in on the optimum. Past a target that stays undecided, go on with easier ones."""
    low = run.lower_bound
    while run.best is not None and low < run.best and (left := _nodes_left(run, limit)):
        target = (low + run.best) // 2
        tree = new_tree(plan.stages[1].times, plan.least_ends[0], plan.least_ends[2])
        outcome, visited = explore(tree, target, min(allowance, left), strategy, run.search.state)
        run.details["nodes"] += visited
        ledger_of(run).count(visited)
        if outcome == FOUND:
            plan.choices[1] = found_choices(tree, target)
            run.submit(follow(instance, plan)[0])
        else:
            low = target + 1
            if outcome == IMPOSSIBLE:
                run.prove(low)
