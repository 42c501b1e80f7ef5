"""Solve one of the models within a run's budget."""

import math
import time
from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from ortools.math_opt.python import mathopt

from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.algorithms.methods.general_solvers import first_schedule, keep
from hfsbench.algorithms.methods.insertion import by_falling_total, neh
from hfsbench.algorithms.methods.milp.child import call_in_child
from hfsbench.algorithms.methods.milp.draft import Draft
from hfsbench.algorithms.methods.milp.formulations import FORMULATIONS
from hfsbench.algorithms.methods.solver_failures import note_failure
from hfsbench.instances.instance import Instance, in_units, time_tables
from hfsbench.instances.schedules.earliest_starts import schedule_from_ranks

_SOLVERS = {"highs": mathopt.SolverType.HIGHS, "scip": mathopt.SolverType.GSCIP}
# Solvers work to about a millionth. Up to this many steps of time, that is well under one step; past it, the
# times are scaled down to fit and the solver's bound proves nothing.
_MOST_EXACT_STEPS = 100_000
_TOLERANCE = 2e-6
_MOST_NODES = 2**31 - 1


class _Remedy(NamedTuple):
    """Settings for a solve. The first in `_REMEDIES` is the usual one, and each other follows a failure."""

    lenient: bool = False
    presolve: bool = True


# HiGHS searches with a tolerance of a millionth, and may then reject its own optimum for passing that by a rounding
# error. A lenient last check is safe, since we work the starts out again and check the schedule ourselves.
_LENIENT_TOLERANCE = 1e-5
_REMEDIES = {
    "highs": (_Remedy(), _Remedy(lenient=True), _Remedy(lenient=True, presolve=False)),
    "scip": (_Remedy(), _Remedy(presolve=False)),
}


class _Failure(NamedTuple):
    cause: str


class _Answer(NamedTuple):
    bound: float
    nodes: int
    timed_out: bool
    machine: np.ndarray | None
    rank: np.ndarray


def solve_model(name: str, instance: Instance, run: Run, solver: str, use_bound: bool) -> None:
    """``run.details`` gets the model's size, and the makespan and the bound that the solver itself reached."""
    formulation = FORMULATIONS[name]
    size = formulation.check(instance)
    run.details.update(binary_variables=size.binary, continuous_variables=size.continuous, constraints=size.constraints)
    horizon = neh(run.search, by_falling_total(instance)) if use_bound else run.submit(first_schedule(instance))

    def over() -> bool:
        return run.done if use_bound else run.seconds_left == 0 or run.evaluations_left == 0

    # Some optimal schedule has all its times on multiples of the step.
    step = math.gcd(*(int(np.gcd.reduce(table, axis=None)) for table in time_tables(instance)))
    reach = horizon + max(int(table.max()) for table in time_tables(instance))
    unit = max(step, reach / _MOST_EXACT_STEPS)
    draft = Draft(instance, name, horizon, unit)
    if use_bound:
        draft.makespan.lower_bound = min(run.lower_bound / unit, draft.horizon)
    if formulation.build(draft, over):
        for answer in _attempts(draft, run, solver):
            _report(run, answer, draft, step if unit == step else None)


def _attempts(draft: Draft, run: Run, solver: str) -> Iterator[_Answer]:
    """Start again if the solver fails, or if a busy machine gave it under half the CPU budget by its wall clock."""
    slowness, failures, remedies = 1.0, 0, _REMEDIES[solver]
    while True:
        seconds, began = run.seconds_left, time.monotonic()
        wall_seconds = None if seconds is None else seconds * slowness
        parameters = _parameters(solver, remedies[failures], wall_seconds, run.evaluations_left)
        hard_limit = None if seconds is None else 1.1 * seconds + 0.25
        answer, used = call_in_child(partial(_answer, draft, solver, parameters), hard_limit)
        ledger_of(run).add_cpu(used)
        if answer is None:
            return
        if isinstance(answer, _Failure):
            failures += 1
            if failures == len(remedies) or run.seconds_left == 0:
                note_failure(run.details, f"The solver {solver} failed: {answer.cause}")
                return
            run.details["solver_retries"] = failures
            continue
        slowness = (time.monotonic() - began) / max(used, 1e-3)
        yield answer
        if not answer.timed_out or (run.seconds_left or 0) <= used:
            return


def _report(run: Run, answer: _Answer, draft: Draft, exact_step: int | None) -> None:
    instance = draft.instance
    ledger_of(run).count(answer.nodes)
    if answer.machine is not None:
        schedule = schedule_from_ranks(instance, answer.machine, answer.rank)
        found = in_units(instance, keep(run, schedule))
        run.details["model_makespan"] = min(found, run.details.get("model_makespan", found))
    if exact_step and math.isfinite(answer.bound):
        bound = exact_step * max(0, math.ceil(answer.bound - _TOLERANCE * draft.big))
        if run.best is not None and bound > run.best:
            note_failure(run.details, "The solver's bound is above a checked schedule's makespan")
            return
        run.details["model_bound"] = max(in_units(instance, bound), run.details.get("model_bound", 0))
        run.prove(bound)


def _parameters(solver: str, remedy: _Remedy, seconds: float | None, nodes: int | None) -> Any:
    """An evaluation is a node of the search tree. Makespans are whole steps, so a gap under one is a proof."""
    parameters = mathopt.SolveParameters(relative_gap_tolerance=0, absolute_gap_tolerance=0.7)
    if seconds is not None:
        parameters.time_limit = timedelta(seconds=seconds)
    if nodes is not None:
        parameters.node_limit = min(nodes, _MOST_NODES)
    if solver == "highs":
        parameters.highs.int_options["threads"] = 1
    else:
        parameters.threads = 1
    if remedy.lenient:
        parameters.highs.double_options["kkt_tolerance"] = _LENIENT_TOLERANCE
    if not remedy.presolve:
        parameters.presolve = mathopt.Emphasis.OFF
    return parameters


def _answer(draft: Draft, solver: str, parameters: Any) -> _Answer | _Failure:
    try:
        result = mathopt.solve(draft.model, _SOLVERS[solver], params=parameters, remove_names=True)
    except MemoryError:
        raise
    except Exception as error:
        # OR-Tools 9.15 trips while it translates a status, so the type says nothing and the status is the context.
        return _Failure(str(error.__context__ or error))
    reasons = mathopt.TerminationReason
    is_sound = result.termination.reason in (reasons.OPTIMAL, reasons.FEASIBLE, reasons.NO_SOLUTION_FOUND)
    bound = result.termination.objective_bounds.dual_bound if is_sound else -math.inf
    effort = result.solve_stats.node_count, result.termination.limit == mathopt.Limit.TIME
    times = draft.instance.times
    machine, rank = np.zeros(times.shape, np.int64), np.zeros(times.shape)
    if not result.has_primal_feasible_solution():
        return _Answer(bound, *effort, None, rank)
    values = result.variable_values()
    for job, stage in np.argwhere(times).tolist():
        machine[job, stage], rank[job, stage] = draft.placement(
            lambda expression: mathopt.evaluate_expression(expression, values), job, stage
        )
    return _Answer(bound, *effort, machine, rank)
