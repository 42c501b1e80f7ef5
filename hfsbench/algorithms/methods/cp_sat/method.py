"""CP-SAT as an algorithm, and as a step in others."""

import math
from typing import Annotated

from hfsbench._errors import UnsupportedError
from hfsbench.algorithms.core.algorithm import deterministic
from hfsbench.algorithms.core.parameters import Param
from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.algorithms.methods.cp_sat.model import ShopModel
from hfsbench.algorithms.methods.cp_sat.searching import search
from hfsbench.algorithms.methods.cp_sat.size import MOST_PARTS, count_parts
from hfsbench.algorithms.methods.general_solvers import keep
from hfsbench.algorithms.methods.insertion import neh, starting_order
from hfsbench.algorithms.methods.solver_failures import note_failure
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.schedule import Schedule
from hfsbench.instances.schedules.timeline import objective_of

# CP-SAT counts its work in "deterministic seconds", which do not depend on the clock.
EVALUATIONS_PER_WORK = 100_000
# Past this a proof is unlikely, and taking turns with neighbourhood search does better than one tree search.
_MOST_OPERATIONS_FOR_ONE_SEARCH = 60


@deterministic
def cp_sat(
    instance: Instance,
    run: Run,
    workers: Annotated[int, Param(1, 256, "threads; a time budget is their CPU time in all", tune=False)] = 1,
) -> None:
    """A constraint model on CP-SAT, exact on every kind of shop. It starts from NEH and our lower bound."""
    if (parts := count_parts(instance)) > MOST_PARTS:
        size = f"about {parts:,} variables and constraints. The limit is {MOST_PARTS:,}"
        raise UnsupportedError(f"cp-sat is too large to build for {instance.name}: {size}.")
    neh(run.search, starting_order(instance))
    improve(instance, run, ledger_of(run).solution()[0], effort=1.0, workers=workers)


def improve(instance: Instance, run: Run, schedule: Schedule, *, effort: float, workers: int = 1) -> None:
    """Search on from a feasible schedule, with at most the share ``effort`` of the run's whole budget.

    The run gets every better schedule and the bound that is proven. A shop that is too large is left alone.
    """
    if run.done or count_parts(instance) > MOST_PARTS:
        return
    before, deadline, evaluations = run.evaluations, math.inf, math.inf
    if run.seconds_left is not None:
        deadline = min(ledger_of(run).seconds, run.cpu_seconds + effort * ledger_of(run).seconds)
    if (left := run.evaluations_left) is not None:
        evaluations = min(left, math.floor(effort * (before + left)))

    def late() -> bool:
        return run.cpu_seconds >= deadline

    def count(work: float) -> None:
        ledger_of(run).count_up_to(before + int(min(evaluations, math.ceil(work * EVALUATIONS_PER_WORK))))

    def found(values: list[int], work: float) -> None:
        count(work)
        keep(run, shop.schedule(values))

    shop = ShopModel(instance, schedule, run.lower_bound)
    if evaluations < 1 or not shop.build(late):
        return
    # Threads that race each other find different schedules each time. Taking turns makes them repeatable.
    racing = workers > 1 and deadline < math.inf
    in_turns = not racing and (workers > 1 or instance.times.size > _MOST_OPERATIONS_FOR_ONE_SEARCH)
    work = evaluations / EVALUATIONS_PER_WORK
    ending = search(shop.model, work=work, stop=late, found=found, num_workers=workers, interleave_search=in_turns)
    count(ending.work)
    if ending.failure:
        note_failure(run.details, ending.failure)
    # A bound above a checked schedule could only be the solver's mistake.
    elif ending.bound <= min(objective_of(instance, schedule), math.inf if run.best is None else run.best):
        ledger_of(run).prove(math.ceil(ending.bound))
