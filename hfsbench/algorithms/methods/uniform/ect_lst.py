"""Procedure ECT-LST for any number of stages, with its guarantee."""

import numpy as np

from hfsbench._errors import UnsupportedError
from hfsbench._jit import jit
from hfsbench.algorithms.core.algorithm import deterministic
from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.algorithms.methods.uniform.rules import Plan, ect_lst_plan, follow
from hfsbench.instances.bounds.uniform import UniformStage, has_identical_jobs, uniform_stages
from hfsbench.instances.instance import Instance, in_units

# Pairs of jobs looked at per stage. Past its square root in jobs, a delay may be overstated, but never understated.
_MOST_PAIRS = 25_000_000


def fits(instance: Instance) -> bool:
    return _missing_property(instance) is None


def is_exact(instance: Instance) -> bool:
    """On one or two stages, and where each stage between the first and the last has equal machines (Corollary 1)."""
    return has_identical_jobs(instance) and _keeps_order(uniform_stages(instance))


@deterministic
def ect_lst(instance: Instance, run: Run) -> None:
    """Dessouky et al.'s rules for identical jobs: optimal on one or two stages, and with a guarantee on more."""
    plan = first_plan(instance, "ect-lst")
    submit_with_guarantee(instance, run, plan)


def first_plan(instance: Instance, asker: str) -> Plan:
    if missing := _missing_property(instance):
        raise UnsupportedError(f"{asker} needs {missing}")
    return ect_lst_plan(uniform_stages(instance), instance.num_jobs)


def submit_with_guarantee(instance: Instance, run: Run, plan: Plan) -> list[np.ndarray]:
    """The optimum is at most δ2 lower (Proposition 1), or the sum of such delays. Returns each stage's ends."""
    schedule, ends = follow(instance, plan)
    makespan = int(ends[-1][-1])
    if run.evaluations_left != 0:
        # Not `submit`: the result is checked in any case, and on a million jobs that takes most of the time.
        ledger_of(run).count(1)
        ledger_of(run).keep(schedule, makespan)
    reach = _MOST_PAIRS // instance.num_jobs // 2 + 1
    delta = sum(
        min(_largest_delay(ends[at - 1], plan.least_ends[at], ends[at], reach), int(plan.stages[at].times[-1]))
        for at in range(1, len(ends) - 1)
        if plan.stages[at].times[0] < plan.stages[at].times[-1]
    )
    run.details["delta"] = in_units(instance, delta)
    run.prove(makespan - delta)
    return ends


def _missing_property(instance: Instance) -> str | None:
    if not has_identical_jobs(instance):
        return "identical jobs: each machine takes the same time for all of them"
    if instance.permutation and not _keeps_order(uniform_stages(instance)):
        return "jobs that may overtake each other, which a permutation shop forbids"
    return None


def _keeps_order(stages: list[UniformStage]) -> bool:
    return all(stage.times[0] == stage.times[-1] for stage in stages[1:-1])


@jit
def _largest_delay(arrivals: np.ndarray, least_ends: np.ndarray, ends: np.ndarray, reach: int) -> int:
    """The most by which a j-th end exceeds the least possible, the largest ``arrivals[i] + least_ends[j - i]``."""
    largest = 0
    for job in range(len(ends)):
        least = 0
        # The largest term is near one end, unless the two stages are equally fast.
        for near in range(min(job // 2 + 1, reach)):
            least = max(least, arrivals[near] + least_ends[job - near], arrivals[job - near] + least_ends[near])
            if ends[job] - least <= largest:
                break
        largest = max(largest, ends[job] - least)
    return largest
