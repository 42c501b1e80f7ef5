"""`Run`: what an algorithm uses to evaluate solutions and to watch its budget."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from hfsbench._errors import InputError, ScheduleError
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.decoding import as_orders, not_a_permutation
from hfsbench.algorithms.core.ledger import Ledger
from hfsbench.algorithms.kernels.search import NO_MAKESPAN, Search, evaluate_rows
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.checker import check
from hfsbench.instances.schedules.schedule import Schedule

# A solver that is given the time that is left comes back just after it.
_GRACE_FACTOR, _GRACE_SECONDS = 1.02, 0.05


class Run:
    """Owns the clock, the evaluation count, the random generator, the best solution and its trace.

    Times are in the instance's ticks, as ``instance.times`` is. ``details`` holds whatever else the
    algorithm wants stored with its result, as JSON.
    """

    def __init__(self, instance: Instance, budget: Budget, seed: int, lower_bound: int) -> None:
        self.seed = seed
        self.details: dict[str, Any] = {}
        self._ledger = Ledger(instance, budget, seed, lower_bound)
        self._state = self._ledger.state

    @property
    def search(self) -> Search:
        """This run for compiled code."""
        return self._ledger.search

    @cached_property
    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    @property
    def done(self) -> bool:
        """True once the budget is spent or the lower bound is reached.

        A run is never done before it has one solution, even past its time limit.
        """
        state = self._state
        if state["best"] <= state["bound"] or state["evaluations"] >= state["max_evaluations"]:
            return True
        return self.cpu_seconds >= self._ledger.seconds and self.best is not None

    @property
    def best(self) -> int | None:
        """The best makespan so far."""
        return None if self._state["best"] == NO_MAKESPAN else int(self._state["best"])

    @property
    def lower_bound(self) -> int:
        return int(self._state["bound"])

    @property
    def evaluations(self) -> int:
        return int(self._state["evaluations"])

    @property
    def cpu_seconds(self) -> float:
        return self._ledger.cpu_seconds

    @property
    def evaluations_left(self) -> int | None:
        """None unless the budget is one of evaluations."""
        limit = self._ledger.budget.evaluations
        return None if limit is None else max(0, limit - self.evaluations)

    @property
    def seconds_left(self) -> float | None:
        """None unless the budget is one of time."""
        return None if self._ledger.seconds == math.inf else max(0.0, self._ledger.seconds - self.cpu_seconds)

    def evaluate(self, orders: Any) -> Any:
        """The makespan of one order, or an array of them for a ``(k, n)`` batch.

        Each order is one evaluation. Those past the end of the run get their makespan, but do not count
        and cannot become the result.
        """
        try:
            rows, single = as_orders(self._ledger.instance, orders)
        except InputError as error:
            raise ScheduleError(str(error)) from None
        makespans = np.empty(len(rows), np.int64)
        if (bad := evaluate_rows(self.search, rows, makespans)) >= 0:
            raise ScheduleError(not_a_permutation(rows, bad))
        return int(makespans[0]) if single else makespans

    def submit(self, operations: Any = None, *, machine: Any = None, start: Any = None) -> int:
        """Offer a full schedule, and get its makespan. It is checked at once, and is one evaluation.

        Give either records with job, stage, machine, start and end, or ``machine`` and ``start`` as
        ``(num_jobs, num_stages)`` integer arrays. One that comes after the budget cannot become the result.
        """
        schedule = self._as_schedule(operations, machine, start)
        makespan = check(self._ledger.instance, schedule)
        late = self.cpu_seconds > self._state["seconds"] * _GRACE_FACTOR + _GRACE_SECONDS and self.best is not None
        if self.evaluations_left != 0 and not late:
            self._ledger.count(1)
            self._ledger.keep(schedule, makespan)
        return makespan

    def prove(self, lower_bound: int) -> None:
        """Report a proven lower bound, which is taken on trust. A result that equals it is called optimal."""
        self._state["bound"] = max(self.lower_bound, int(lower_bound))

    def _as_schedule(self, operations: Any, machine: Any, start: Any) -> Schedule:
        if isinstance(operations, Schedule):
            return operations
        if isinstance(operations, dict):
            operations = operations.get("operations")
        if isinstance(operations, list | tuple):
            return Schedule.from_records(operations)
        shape = self._ledger.instance.times.shape
        arrays = np.asarray(machine), np.asarray(start)
        if any(array.shape != shape or array.dtype.kind not in "iu" for array in arrays):
            raise ScheduleError(f"submit takes a list of operations, or two integer arrays of shape {shape}")
        return Schedule.from_starts(self._ledger.instance, *arrays)


def ledger_of(run: Run) -> Ledger:
    """The inner interface. It is a function, since every member of a Run is a promise to users."""
    return run._ledger
