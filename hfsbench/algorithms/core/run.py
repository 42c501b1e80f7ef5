"""`Run`: what an algorithm uses to evaluate solutions and to watch its budget."""

import math
from collections.abc import Collection
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from hfsbench._errors import InputError, ScheduleError
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.decoding import decode
from hfsbench.algorithms.core.ledger import Ledger
from hfsbench.algorithms.core.result import Result, schedule_in
from hfsbench.algorithms.kernels.search import Search
from hfsbench.instances.features import unsupported
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.checker import check
from hfsbench.instances.schedules.schedule import FIELDS, Schedule


class Run:
    """Owns the clock, the evaluation count, the random generator, the best solution and its trace.

    Times are in the instance's ticks, as ``instance.times`` is. ``details`` holds whatever else the
    algorithm wants stored with its result, as JSON. A copy of a run is the run.

    Each value that it gives is one evaluation, and each whole order among them can become the result. Those past
    the end of the run are right, but do not count and cannot become the result.
    """

    def __init__(
        self, instance: Instance, budget: Budget, seed: int, lower_bound: int, _ledger: Ledger | None = None
    ) -> None:
        self.seed = seed
        self.details: dict[str, Any] = {}
        self._ledger = _ledger or Ledger(instance, budget, seed, lower_bound)

    def __copy__(self) -> "Run":
        return self

    def __deepcopy__(self, _: Any) -> "Run":
        return self

    def __reduce__(self) -> Any:
        return self._ledger.pickled_run()

    @property
    def search(self) -> Search:
        """This run for compiled code."""
        return self._ledger.lend_search()

    @cached_property
    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    @property
    def done(self) -> bool:
        """True once the budget is spent or the lower bound is reached.

        A run is never done before it has one solution, even past its time limit.
        """
        return self._ledger.is_done()

    @property
    def best(self) -> int | None:
        """The best value so far."""
        self._ledger.glance()
        return self._ledger.best

    @property
    def lower_bound(self) -> int:
        return int(self._ledger.state["bound"])

    @property
    def evaluations(self) -> int:
        self._ledger.glance()
        return self._ledger.evaluations

    @property
    def cpu_seconds(self) -> float:
        self._ledger.glance()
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

    def evaluate(self, orders: Any, partial: bool = False) -> Any:
        """The value of one order, or an array of them for a ``(k, n)`` batch. If ``partial``, they may lack jobs."""
        ledger = self._ledger
        ledger.glance()
        with ledger.turn:
            return ledger.pricer.evaluate(orders, partial)

    def insertions(self, order: Any, job: int) -> np.ndarray:
        """The value with ``job`` at each of the ``len(order) + 1`` places of an order that lacks it."""
        ledger = self._ledger
        ledger.glance()
        with ledger.turn:
            return ledger.pricer.insertions(order, job)

    def swaps(self, order: Any, place: int) -> np.ndarray:
        """The value with the job at ``place`` swapped with that at each place. The order may lack some jobs."""
        ledger = self._ledger
        ledger.glance()
        with ledger.turn:
            return ledger.pricer.swaps(order, place)

    def schedule(self, order: Any) -> list[dict[str, int]]:
        """The operations that a whole order decodes to, as `submit` takes them. It is one evaluation."""
        if np.ndim(order) != 1:
            raise ScheduleError(f"schedule takes one order, not an array of shape {np.shape(order)}")
        self.evaluate(order)
        operations = decode(self._ledger.instance, np.asarray(order)).operations
        return [dict(zip(FIELDS, operation, strict=True)) for operation in operations.tolist()]

    def charge(self, evaluations: int) -> None:
        """Count work that the algorithm priced by itself."""
        if isinstance(evaluations, bool) or not isinstance(evaluations, Integral) or evaluations < 0:
            raise InputError(f"charge takes a whole number of evaluations from 0, not {evaluations!r:.40}")
        self._ledger.glance()
        with self._ledger.turn:
            self._ledger.count(int(evaluations))

    def call(self, algorithm: Any, /, **parameters: Any) -> Result:
        """Run another algorithm as part of this run, and get what it found. It is named as for `hfsbench.solve`.

        It has the rest of the budget, or at most ``evaluations``, ``seconds`` or ``ms`` of it. Without a ``seed``,
        the first call has this run's, and each later one another. Further keywords are the algorithm's parameters.
        """
        return self._ledger.call(algorithm, parameters)

    def submit(self, operations: Any = None, *, machine: Any = None, start: Any = None) -> int:
        """Offer a full schedule, and get its value. It is checked at once, and is one evaluation.

        Give records with job, stage, machine, start and end; a result or its ``to_dict()``; or ``machine`` and
        ``start`` as ``(num_jobs, num_stages)`` integer arrays. One that comes after the budget cannot become the
        result.
        """
        ledger = self._ledger
        schedule, value = _checked(ledger.instance, operations, machine, start)
        ledger.glance()
        with ledger.turn:
            if ledger.best is None or (self.evaluations_left != 0 and ledger.is_in_time(ledger.cpu_seconds)):
                ledger.count(1)
                ledger.keep(schedule, value)
        return value

    def prove(self, lower_bound: int, *, holds_for: Collection[str] = ()) -> None:
        """Report a proven lower bound on the objective. It is taken on trust, and a result that equals it is optimal.

        ``holds_for`` names the ``instance.features`` that the proof allows for. On a shop with any other, the bound may
        be one of another problem, so it is ignored and ``details`` says so.
        """
        if lacking := unsupported(self._ledger.instance, [holds_for] if isinstance(holds_for, str) else holds_for):
            self.details["ignored_bound"] = f"{int(lower_bound)}, which was not said to hold for {lacking}"
            return
        with self._ledger.turn:
            self._ledger.prove(int(lower_bound))


def _checked(instance: Instance, operations: Any, machine: Any, start: Any) -> tuple[Schedule, int]:
    if isinstance(operations, dict):
        operations = operations.get("operations")
    if isinstance(operations, list | tuple):
        return _checked_records(instance, operations)
    if isinstance(operations, Result | Schedule):
        schedule = schedule_in(operations) if isinstance(operations, Result) else operations
    else:
        arrays, shape = (np.asarray(machine), np.asarray(start)), instance.times.shape
        if any(array.shape != shape or array.dtype.kind not in "iu" for array in arrays):
            raise ScheduleError(f"submit takes a list of operations, or two integer arrays of shape {shape}")
        schedule = Schedule.from_starts(instance, *arrays)
    return schedule, check(instance, schedule)


def _checked_records(instance: Instance, records: Any) -> tuple[Schedule, int]:
    """In ticks, or in the user's unit as a result has them. The operations can have the right length in only one."""
    faults = []
    for scale in sorted({1, instance.scale}):
        try:
            schedule = Schedule.from_records(records, scale)
            return schedule, check(instance, schedule)
        except ScheduleError as fault:
            faults.append(str(fault))
    raise ScheduleError(faults[0] if len(set(faults)) == 1 else "in ticks, {}; in the user's unit, {}".format(*faults))


def ledger_of(run: Run) -> Ledger:
    """The inner interface. It is a function, since every member of a Run is a promise to users."""
    return run._ledger
