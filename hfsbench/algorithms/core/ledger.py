"""The account of one run. Users' algorithms see it only through `Run`; built-ins and the platform use it directly."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from hfsbench._errors import InputError, ScheduleError
from hfsbench._jit import compilation
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.decoding import decode
from hfsbench.algorithms.core.pricing import Pricer
from hfsbench.algorithms.kernels.decoder import decoder_for
from hfsbench.algorithms.kernels.search import (
    CORES,
    LONGEST_UNWATCHED,
    NO_VALUE,
    STATE,
    TRACE_SHAPE,
    Search,
    add_improvement,
    start_state,
)
from hfsbench.algorithms.kernels.workspace import workspace_for
from hfsbench.instances.instance import Instance, in_units
from hfsbench.instances.schedules.schedule import Schedule

# A solver that is given the time that is left comes back just after it.
_GRACE_FACTOR, _GRACE_SECONDS = 1.02, 0.05
_EVALUATIONS, _MAX_EVALUATIONS, _BEST, _BOUND, _ELAPSED, _SECONDS = map(
    STATE.names.index,  # type: ignore[union-attr]
    ("evaluations", "max_evaluations", "best", "bound", "elapsed", "seconds"),
)


class Ledger:
    """The budget and what is spent of it, the best solution, and its trace. Compiled code shares ``state``.

    ``seconds`` is the CPU limit on this shop, and is infinite under a budget of evaluations. ``turn`` is a lock that
    Python callers hold while they count or evaluate. A user's algorithm gets a subclass, which also watches the
    processes that it starts.
    """

    def __init__(self, instance: Instance, budget: Budget, seed: int, lower_bound: int) -> None:
        self.instance, self.budget = instance, budget
        self.seconds = budget.cpu_seconds(instance) or math.inf
        self.turn: AbstractContextManager[Any] = threading.RLock()
        states = self.zeros((1,), STATE)
        self.state = states[0]
        start_state(self.state, seed, lower_bound, budget.evaluations, self.seconds)
        # Python reads these several times as fast as the fields of a record.
        self._integers, self._reals = states.view(np.int64).data, states.view(np.float64).data
        self.best_order = self.zeros((instance.num_jobs,), np.int32)
        self.improvements = self.zeros(TRACE_SHAPE, np.float64)
        self.next_look = 0.0
        self.stopped_at: float | None = None
        self._best_schedule: Callable[[], Schedule] | None = None

    def zeros(self, shape: tuple[int, ...], dtype: Any) -> np.ndarray:
        """Allocate an array that is part of the result. A subclass puts these in shared memory."""
        return np.zeros(shape, dtype)

    @cached_property
    def search(self) -> Search:
        with self.off_clock():
            decoder = decoder_for(self.instance)
            workspace = workspace_for(self.instance, decoder)
            return Search(self.state, decoder, self.best_order, self.improvements, workspace)

    def lend_search(self) -> Search:
        """The search, when it is handed to the algorithm's own compiled code."""
        return self.search

    @cached_property
    def pricer(self) -> Pricer:
        return Pricer(self.instance, self.search)

    def call(self, algorithm: Any, parameters: dict[str, Any]) -> Any:
        raise InputError("only a user's algorithm, run by hfsbench, can call another")

    def pickled_run(self) -> Any:
        raise TypeError("only the run of a user's algorithm can be pickled")

    @property
    def evaluations(self) -> int:
        return self._integers[_EVALUATIONS]

    @property
    def best(self) -> int | None:
        return None if self._integers[_BEST] == NO_VALUE else self._integers[_BEST]

    @property
    def cpu_seconds(self) -> float:
        return (self.stopped_at or time.process_time()) - float(self.state["began"])

    def glance(self) -> None:
        """Call `look`, unless even all cores together cannot have used up the budget since the last look."""
        if time.monotonic() >= self.next_look:
            self.look()

    def look(self) -> None:
        """Read the CPU clock into the state, and plan the next look."""
        now = time.monotonic()
        if self.seconds != math.inf:
            self.state["elapsed"] = self.cpu_seconds
        left = self.seconds - self._reals[_ELAPSED]
        self.next_look = now + (min(left / CORES, LONGEST_UNWATCHED) if left > 0 else LONGEST_UNWATCHED)

    def is_done(self) -> bool:
        if time.monotonic() >= self.next_look:
            self.look()
        return self.was_done()

    def was_done(self) -> bool:
        """As `is_done`, without reading the clock again."""
        counts = self._integers
        if counts[_BEST] <= counts[_BOUND] or counts[_EVALUATIONS] >= counts[_MAX_EVALUATIONS]:
            return True
        return self._reals[_ELAPSED] >= self.seconds and counts[_BEST] != NO_VALUE

    def is_in_time(self, cpu_seconds: float) -> bool:
        """Whether a schedule that comes at that moment may still become the result."""
        return cpu_seconds <= self._reals[_SECONDS] * _GRACE_FACTOR + _GRACE_SECONDS

    def prove(self, lower_bound: int) -> None:
        self.state["bound"] = max(self._integers[_BOUND], lower_bound)

    def count(self, evaluations: int) -> None:
        """Count work that the decoder did not see, as far as the budget goes."""
        self.count_up_to(self.evaluations + evaluations)

    def count_up_to(self, evaluations: int) -> None:
        state = self.state
        state["evaluations"] = max(state["evaluations"], min(evaluations, int(state["max_evaluations"])))

    def keep(self, schedule: Schedule, value: int) -> None:
        self.keep_recipe(lambda: schedule, value)

    def keep_recipe(self, build: Callable[[], Schedule], value: int) -> None:
        """Make a schedule the best one if it is better, or if compiled code has announced its value.

        Like the schedule of a best order, it is built only after the clock has stopped.
        """
        if value < self.state["best"]:
            add_improvement(self.state, self.improvements, value)
        if value == self.state["best"] and not self.state["has_order"]:
            self._best_schedule = build

    def add_cpu(self, seconds: float) -> None:
        """Charge CPU time that was spent in other processes; or refund, with a negative amount."""
        self.state["began"] -= seconds
        self.state["next_glance"] = self.next_look = 0.0
        if seconds < 0:
            self.state["elapsed"] = min(self.state["elapsed"], self.cpu_seconds)

    def limit_time(self, seconds: float) -> None:
        """Add a limit of time. A run inside another run may have one besides its limit of evaluations."""
        self.state["seconds"] = self.seconds = min(self.seconds, seconds)

    def charge_only_a_program(self) -> None:
        """Stop watching the time, for a caller that measures an outside program's time and watches the limit itself."""
        self.state["seconds"] = math.inf

    @contextmanager
    def off_clock(self) -> Iterator[None]:
        """Refund the time spent in this block. It is for loading code, which is no part of the search."""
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
            self.stopped_at = time.process_time()
            compilation.payers.remove(refund)

    def solution(self) -> tuple[Schedule, np.ndarray | None]:
        """The best schedule, and its order if it is that of one."""
        if self.state["has_order"]:
            order = self.best_order.astype(np.int64)
            return decode(self.instance, order), order
        if self._best_schedule is None:
            raise ScheduleError("the algorithm gave no solution: call run.evaluate or run.submit")
        return self._best_schedule(), None

    def stop_reason(self) -> str:
        if self.state["best"] == self.state["bound"]:
            return "optimal"
        if self.state["evaluations"] >= self.state["max_evaluations"] or self.state["starved"]:
            return "evaluations"
        return "seconds" if self.cpu_seconds >= self.seconds else "finished"

    def trace(self) -> np.ndarray:
        trace = self.improvements[: self.state["improvements"]].copy()
        trace[:, 2] = in_units(self.instance, trace[:, 2])
        return trace
