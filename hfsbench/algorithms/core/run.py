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
    """What an algorithm uses to evaluate solutions and to watch its budget. hfsbench makes one for each run.

    Values and times are in ticks, as ``instance.times`` is. Each value that the run gives counts as one evaluation,
    and the run keeps the best whole order or schedule as its result. Values asked for after the run is over are
    still right, but are not counted and cannot become the result. Copying a run gives the same run.

    Attributes:
        seed: The run's seed.
        details: A dict for whatever else the algorithm wants stored with its result, as JSON.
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
        """This run in the form that the functions of `hfsbench.compiled` take."""
        return self._ledger.lend_search()

    @cached_property
    def rng(self) -> np.random.Generator:
        """A NumPy random generator, seeded with ``seed``."""
        return np.random.default_rng(self.seed)

    @property
    def done(self) -> bool:
        """True once the budget is spent or the lower bound is reached.

        A run is never done before it has one solution, even past its time limit.
        """
        return self._ledger.is_done()

    @property
    def best(self) -> int | None:
        """The best value so far, or ``None`` before the first solution."""
        self._ledger.glance()
        return self._ledger.best

    @property
    def lower_bound(self) -> int:
        """The best proven lower bound on the objective. The run is done when ``best`` reaches it."""
        return int(self._ledger.state["bound"])

    @property
    def evaluations(self) -> int:
        """The number of evaluations so far."""
        self._ledger.glance()
        return self._ledger.evaluations

    @property
    def cpu_seconds(self) -> float:
        """The CPU time so far, without the time spent compiling."""
        self._ledger.glance()
        return self._ledger.cpu_seconds

    @property
    def evaluations_left(self) -> int | None:
        """The evaluations that are left, or ``None`` if the budget is not one of evaluations."""
        limit = self._ledger.budget.evaluations
        return None if limit is None else max(0, limit - self.evaluations)

    @property
    def seconds_left(self) -> float | None:
        """The CPU seconds that are left, or ``None`` if the budget is not one of time."""
        return None if self._ledger.seconds == math.inf else max(0.0, self._ledger.seconds - self.cpu_seconds)

    def evaluate(self, orders: Any, partial: bool = False) -> Any:
        """Decode job orders, and get their values by the shop's objective.

        Args:
            orders: One order, or a batch with an order in each row, which is much faster than one at a time.
            partial: Whether the orders may lack some jobs.

        Returns:
            An integer for one order, and an array for a batch.

        Raises:
            ScheduleError: An order has an unknown or a repeated job, or lacks one without ``partial``.
        """
        ledger = self._ledger
        ledger.glance()
        with ledger.turn:
            return ledger.pricer.evaluate(orders, partial)

    def insertions(self, order: Any, job: int) -> np.ndarray:
        """Try a job at every place of an order.

        Args:
            order: An order that lacks the job, and may lack others.
            job: The job to insert.

        Returns:
            An array of ``len(order) + 1`` values, one for each place.

        Raises:
            ScheduleError: The order is invalid, or the job is unknown or already in it.
        """
        ledger = self._ledger
        ledger.glance()
        with ledger.turn:
            return ledger.pricer.insertions(order, job)

    def swaps(self, order: Any, place: int) -> np.ndarray:
        """Try swapping one job of an order with each of its jobs.

        Args:
            order: An order, which may lack some jobs.
            place: The position of the job to swap.

        Returns:
            An array of ``len(order)`` values. The one at ``place`` is that of the order itself.

        Raises:
            ScheduleError: The order is invalid, or has no such place.
        """
        ledger = self._ledger
        ledger.glance()
        with ledger.turn:
            return ledger.pricer.swaps(order, place)

    def schedule(self, order: Any) -> list[dict[str, int]]:
        """Decode an order into its schedule. This counts as one evaluation.

        Args:
            order: An order of all the jobs.

        Returns:
            A dict for each operation, with ``job``, ``stage``, ``machine``, ``start`` and ``end``, as `submit` takes.

        Raises:
            ScheduleError: The order is not one of all the jobs.
        """
        if np.ndim(order) != 1:
            raise ScheduleError(f"schedule takes one order, not an array of shape {np.shape(order)}")
        self.evaluate(order)
        operations = decode(self._ledger.instance, np.asarray(order)).operations
        return [dict(zip(FIELDS, operation, strict=True)) for operation in operations.tolist()]

    def charge(self, evaluations: int) -> None:
        """Count evaluations that the algorithm made with its own code.

        Args:
            evaluations: How many to add to the count.

        Raises:
            InputError: The number is negative or not whole.
        """
        if isinstance(evaluations, bool) or not isinstance(evaluations, Integral) or evaluations < 0:
            raise InputError(f"charge takes a whole number of evaluations from 0, not {evaluations!r:.40}")
        self._ledger.glance()
        with self._ledger.turn:
            self._ledger.count(int(evaluations))

    def call(self, algorithm: Any, /, **parameters: Any) -> Result:
        """Run another algorithm as a part of this run. What it spends and what it finds count for this run too.

        Args:
            algorithm: A name or a function, as for `hfsbench.solve`.
            **parameters: The algorithm's parameters. It gets the rest of the budget, or at most ``evaluations``,
                ``seconds`` or ``ms`` of it. Without a ``seed``, the first call has this run's seed, and each later
                call another.

        Returns:
            That algorithm's `Result`, whose times are in the user's unit.

        Raises:
            InputError: The algorithm, a parameter or the budget is invalid.
            UnsupportedError: The algorithm does not fit the shop.
            ScheduleError: The algorithm gave no valid schedule.
        """
        return self._ledger.call(algorithm, parameters)

    def submit(self, operations: Any = None, *, machine: Any = None, start: Any = None) -> int:
        """Offer a full schedule. It is checked at once, and counts as one evaluation.

        A schedule that comes after the budget is spent cannot become the result, unless it is the run's first.

        Args:
            operations: A list of dicts with ``job``, ``stage``, ``machine``, ``start`` and ``end``, a `Result`, or a
                result's ``to_dict()``.
            machine: Instead of ``operations``: each operation's machine, as an integer array by job and stage.
            start: With ``machine``: each operation's start, in the same form.

        Returns:
            The schedule's value.

        Raises:
            ScheduleError: The schedule is malformed or infeasible. The message names the rule that it breaks.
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

        A run whose own result is below the bound fails at its end, with a `ScheduleError`.

        Args:
            lower_bound: The bound, in ticks.
            holds_for: The ``instance.features`` that the proof allows for. On a shop with any other feature the bound
                is ignored, and ``details`` says so.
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
    """Times may be in ticks or, as a result has them, in the user's unit. The durations fit only one of the two."""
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
