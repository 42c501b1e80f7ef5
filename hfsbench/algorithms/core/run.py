"""The door between an algorithm, built in or a user's, and the platform."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import Any

import numpy as np

from hfsbench._errors import InputError, ScheduleError
from hfsbench._jit import compilation
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.decoding import as_orders, decode, not_a_permutation
from hfsbench.algorithms.kernels.decoder import decoder_for
from hfsbench.algorithms.kernels.search import NO_MAKESPAN, Search, add_improvement, evaluate_rows, new_state, new_trace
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
        self._instance = instance
        self._budget = budget
        self._seconds = budget.cpu_seconds(instance) or math.inf
        self._best_schedule: Callable[[], Schedule] | None = None
        self._ended_at: float | None = None
        self._state = new_state(seed, lower_bound, budget.evaluations, self._seconds)
        self._improvements = new_trace()

    @cached_property
    def search(self) -> Search:
        """This run for compiled code."""
        with self._off_clock():
            decoder = decoder_for(self._instance)
            return Search(self._state, decoder, np.zeros(self._instance.num_jobs, np.int32), self._improvements)

    @cached_property
    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    @property
    def done(self) -> bool:
        """True once the budget is spent or the lower bound is reached. Until a first solution, time waits."""
        state = self._state
        if state["best"] <= state["bound"] or state["evaluations"] >= state["max_evaluations"]:
            return True
        return self.cpu_seconds >= self._seconds and self.best is not None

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
        return (self._ended_at or time.process_time()) - float(self._state["began"])

    @property
    def evaluations_left(self) -> int | None:
        """None unless the budget is one of evaluations."""
        limit = self._budget.evaluations
        return None if limit is None else max(0, limit - self.evaluations)

    @property
    def seconds_left(self) -> float | None:
        """None unless the budget is one of time."""
        return None if self._seconds == math.inf else max(0.0, self._seconds - self.cpu_seconds)

    def evaluate(self, orders: Any) -> Any:
        """The makespan of one order, or an array of them for a ``(k, n)`` batch.

        Each order is one evaluation. Those past the end of the run get their makespan, but do not count
        and cannot become the result.
        """
        try:
            rows, single = as_orders(self._instance, orders)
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
        makespan = check(self._instance, schedule)
        late = self.cpu_seconds > self._state["seconds"] * _GRACE_FACTOR + _GRACE_SECONDS and self.best is not None
        if self.evaluations_left != 0 and not late:
            self._state["evaluations"] += 1
            self._keep(schedule, makespan)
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
        shape = self._instance.times.shape
        arrays = np.asarray(machine), np.asarray(start)
        if any(array.shape != shape or array.dtype.kind not in "iu" for array in arrays):
            raise ScheduleError(f"submit takes a list of operations, or two integer arrays of shape {shape}")
        return Schedule.from_starts(self._instance, *arrays)

    def _keep(self, schedule: Schedule, makespan: int) -> None:
        self._keep_recipe(lambda: schedule, makespan)

    def _keep_recipe(self, build: Callable[[], Schedule], makespan: int) -> None:
        """Make a schedule the best one if it is better, or if compiled code has announced its makespan.

        Like the schedule of a best order, it is built only after the clock has stopped.
        """
        if makespan < self._state["best"]:
            add_improvement(self._state, self._improvements, makespan)
        if makespan == self._state["best"] and not self._state["has_order"]:
            self._best_schedule = build

    def _add_cpu(self, seconds: float) -> None:
        """Charge CPU time that was spent in other processes; or refund, with a negative amount."""
        self._state["began"] -= seconds

    @contextmanager
    def _off_clock(self) -> Iterator[None]:
        """For loading code, which is no part of the search."""
        spent = self.cpu_seconds
        try:
            yield
        finally:
            self._add_cpu(spent - self.cpu_seconds)

    @contextmanager
    def _clock(self) -> Iterator[None]:
        def refund(seconds: float) -> None:
            self._add_cpu(-seconds)

        self._state["began"] = time.process_time()
        compilation.payers.append(refund)
        try:
            yield
        finally:
            self._ended_at = time.process_time()
            compilation.payers.remove(refund)

    def _accept_returned(self, returned: Any) -> None:
        """Take an order or a schedule that an algorithm returned. One that reported others may return anything."""
        listed = isinstance(returned, list | tuple) and len(returned) > 0
        is_schedule = isinstance(returned, dict) or (listed and isinstance(returned[0], dict))
        offer = self.submit if is_schedule else self.evaluate
        if self.best is None and returned is not None:
            offer(returned)
        elif returned is not None and not self.done:
            with suppress(ScheduleError):
                offer(returned)

    def _solution(self) -> tuple[Schedule, np.ndarray | None]:
        if self._state["has_order"]:
            order = self.search.best_order.astype(np.int64)
            return decode(self._instance, order), order
        if self._best_schedule is None:
            raise ScheduleError("the algorithm gave no solution: call run.evaluate or run.submit")
        return self._best_schedule(), None

    def _stop_reason(self) -> str:
        if self.best == self.lower_bound:
            return "optimal"
        if self._state["evaluations"] >= self._state["max_evaluations"]:
            return "evaluations"
        return "seconds" if self.seconds_left == 0 else "finished"

    def _trace(self) -> np.ndarray:
        trace = self._improvements[: self._state["improvements"]].copy()
        trace[:, 2] = self._instance._in_units(trace[:, 2])
        return trace
