"""The account of one run. Users' algorithms see it only through `Run`; built-ins and the platform use it directly."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property

import numpy as np

from hfsbench._errors import ScheduleError
from hfsbench._jit import compilation
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.decoding import decode
from hfsbench.algorithms.kernels.decoder import decoder_for
from hfsbench.algorithms.kernels.search import Search, add_improvement, new_state, new_trace
from hfsbench.instances.instance import Instance, in_units
from hfsbench.instances.schedules.schedule import Schedule


class Ledger:
    """The budget and what is spent of it, the best solution, and its trace. Compiled code shares ``state``.

    ``seconds`` is the CPU limit on this shop, and infinite under a budget of evaluations.
    """

    def __init__(self, instance: Instance, budget: Budget, seed: int, lower_bound: int) -> None:
        self.instance, self.budget = instance, budget
        self.seconds = budget.cpu_seconds(instance) or math.inf
        self.state = new_state(seed, lower_bound, budget.evaluations, self.seconds)
        self._improvements = new_trace()
        self._best_schedule: Callable[[], Schedule] | None = None
        self._ended_at: float | None = None

    @cached_property
    def search(self) -> Search:
        with self.off_clock():
            decoder = decoder_for(self.instance)
            return Search(self.state, decoder, np.zeros(self.instance.num_jobs, np.int32), self._improvements)

    @property
    def cpu_seconds(self) -> float:
        return (self._ended_at or time.process_time()) - float(self.state["began"])

    def count(self, evaluations: int) -> None:
        """Count work that the decoder did not see, as far as the budget goes."""
        self.count_up_to(int(self.state["evaluations"]) + evaluations)

    def count_up_to(self, evaluations: int) -> None:
        state = self.state
        state["evaluations"] = max(state["evaluations"], min(evaluations, int(state["max_evaluations"])))

    def forgo_evaluations(self) -> None:
        """End the run by its budget, when what is left pays for no further step."""
        self.state["max_evaluations"] = self.state["evaluations"]

    def keep(self, schedule: Schedule, makespan: int) -> None:
        self.keep_recipe(lambda: schedule, makespan)

    def keep_recipe(self, build: Callable[[], Schedule], makespan: int) -> None:
        """Make a schedule the best one if it is better, or if compiled code has announced its makespan.

        Like the schedule of a best order, it is built only after the clock has stopped.
        """
        if makespan < self.state["best"]:
            add_improvement(self.state, self._improvements, makespan)
        if makespan == self.state["best"] and not self.state["has_order"]:
            self._best_schedule = build

    def add_cpu(self, seconds: float) -> None:
        """Charge CPU time that was spent in other processes; or refund, with a negative amount."""
        self.state["began"] -= seconds

    def lift_time_limit(self) -> None:
        """For a caller that watches the time itself."""
        self.state["seconds"] = math.inf

    @contextmanager
    def off_clock(self) -> Iterator[None]:
        """For loading code, which is no part of the search."""
        spent = self.cpu_seconds
        try:
            yield
        finally:
            self.add_cpu(spent - self.cpu_seconds)

    @contextmanager
    def clock(self) -> Iterator[None]:
        def refund(seconds: float) -> None:
            self.add_cpu(-seconds)

        self.state["began"] = time.process_time()
        compilation.payers.append(refund)
        try:
            yield
        finally:
            self._ended_at = time.process_time()
            compilation.payers.remove(refund)

    def solution(self) -> tuple[Schedule, np.ndarray | None]:
        """The best schedule, and its order if it is that of one."""
        if self.state["has_order"]:
            order = self.search.best_order.astype(np.int64)
            return decode(self.instance, order), order
        if self._best_schedule is None:
            raise ScheduleError("the algorithm gave no solution: call run.evaluate or run.submit")
        return self._best_schedule(), None

    def stop_reason(self) -> str:
        if self.state["best"] == self.state["bound"]:
            return "optimal"
        if self.state["evaluations"] >= self.state["max_evaluations"]:
            return "evaluations"
        return "seconds" if self.cpu_seconds >= self.seconds else "finished"

    def trace(self) -> np.ndarray:
        trace = self._improvements[: self.state["improvements"]].copy()
        trace[:, 2] = in_units(self.instance, trace[:, 2])
        return trace
