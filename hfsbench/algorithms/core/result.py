"""What a run gives back."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hfsbench.files import format_versions
from hfsbench.instances.instance import Instance, has_due_dates, in_units
from hfsbench.instances.schedules.schedule import Schedule
from hfsbench.instances.schedules.timeline import objective_of, tardiness


class Account(NamedTuple):
    """What a stored row says about the fairness of a run.

    ``called`` has the revisions of the built-ins that it called. ``lacks_evaluations`` is true if its child processes
    may have made evaluations that could not be counted.
    """

    called: dict[str, int | str]
    lacks_evaluations: bool = False


@dataclass(frozen=True, eq=False)
class Result:
    """A checked schedule and how it was found, as `solve` returns it. Times are in the user's unit.

    Attributes:
        instance: The shop.
        algorithm: The algorithm's name.
        seed: The run's seed.
        makespan: When the last job is complete, whatever the objective is.
        lower_bound: The best proven lower bound on the objective.
        optimal: Whether ``value`` equals ``lower_bound``.
        evaluations: The number of evaluations that the run made.
        cpu_seconds: The CPU time that it took.
        stop_reason: "optimal", "evaluations", "seconds", or "finished" if the algorithm ended by itself.
        order: The job order that decodes to the schedule, or ``None`` if the schedule was not found as an order.
        trace: An array with a row of evaluations, CPU seconds and value for each improvement.
        details: What the algorithm put into ``run.details``.
    """

    instance: Instance
    algorithm: str
    seed: int
    makespan: float
    lower_bound: float
    optimal: bool
    evaluations: int
    cpu_seconds: float
    stop_reason: str
    _schedule: Schedule = field(repr=False)
    order: np.ndarray | None = field(repr=False)
    trace: np.ndarray = field(repr=False)
    details: dict[str, Any] = field(repr=False)
    _account: Account = field(repr=False, default_factory=lambda: Account({}))

    @property
    def objective(self) -> str:
        """The shop's objective: "makespan", "flowtime" or "tardiness"."""
        return self.instance.objective

    @cached_property
    def value(self) -> float:
        """The schedule's value by that objective."""
        if self.objective == "makespan":
            return self.makespan
        return in_units(self.instance, objective_of(self.instance, self._schedule))

    @property
    def schedule(self) -> list[dict[str, Any]]:
        """A new list with a dict for each operation: its ``job``, ``stage``, ``machine``, ``start`` and ``end``.

        Where the shop has names, there are also ``job_name``, ``stage_name`` and ``machine_name``. `check`,
        `Run.submit` and ``pandas.DataFrame`` all take the list.
        """
        return self._schedule.to_records(self.instance)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data.

        Returns:
            What ``hfsbench solve --json`` prints, with the schedule under ``operations``.
        """
        late = {"late_jobs": late_jobs(self)} if has_due_dates(self.instance) else {}
        return {
            **format_versions.SCHEDULE.stamp,
            "instance": self.instance.name,
            "instance_hash": self.instance.hash,
            "algorithm": self.algorithm,
            "seed": self.seed,
            "objective": self.objective,
            "value": self.value,
            "makespan": self.makespan,
            **late,
            "lower_bound": self.lower_bound,
            "optimal": self.optimal,
            "evaluations": self.evaluations,
            "cpu_seconds": self.cpu_seconds,
            "stop_reason": self.stop_reason,
            "details": with_json_keys(self.details),
            "operations": self.schedule,
        }


def schedule_in(result: Result) -> Schedule:
    """The schedule as an array in ticks. This is a function, so that the type `Schedule` stays private."""
    return result._schedule


def late_jobs(result: Result) -> int:
    return int(np.count_nonzero(tardiness(result.instance, result._schedule)))


def account_in(result: Result) -> Account:
    return result._account


def with_json_keys(details: Any) -> Any:
    """The same data with keys that JSON accepts, which are only texts and Python's own numbers."""
    if isinstance(details, dict):
        return {_json_key(key): with_json_keys(value) for key, value in details.items()}
    return type(details)(map(with_json_keys, details)) if type(details) in (list, tuple) else details


def _json_key(key: Any) -> Any:
    if isinstance(key, tuple):
        return str(tuple(map(_json_key, key)))
    key = key.item() if isinstance(key, np.generic) else key
    return key if key is None or isinstance(key, str | int | float) else str(key)
