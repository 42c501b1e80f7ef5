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
    """What a row says of a run's fairness: the revisions of the built-ins that it called, and whether its child
    processes may have made evaluations that it could not count.
    """

    called: dict[str, int | str]
    lacks_evaluations: bool = False


@dataclass(frozen=True, eq=False)
class Result:
    """A checked schedule and how it was found. Times are in the user's unit.

    ``value`` is that of the shop's ``objective``, of which ``lower_bound``, ``optimal`` and the trace speak too.
    ``stop_reason`` is "optimal", "evaluations", "seconds", or "finished" if the algorithm ended by itself.
    ``trace`` has a row of (evaluations, CPU seconds, value) for each improvement.
    ``order`` is set when the schedule is that of a job order.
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
        return self.instance.objective

    @cached_property
    def value(self) -> float:
        if self.objective == "makespan":
            return self.makespan
        return in_units(self.instance, objective_of(self.instance, self._schedule))

    def to_dict(self) -> dict[str, Any]:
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
            "operations": self._schedule.to_records(self.instance),
        }


def schedule_in(result: Result) -> Schedule:
    """For hfsbench's own use: a `Schedule` is no public type."""
    return result._schedule


def late_jobs(result: Result) -> int:
    return int(np.count_nonzero(tardiness(result.instance, result._schedule)))


def account_in(result: Result) -> Account:
    return result._account


def with_json_keys(details: Any) -> Any:
    """JSON takes only texts and Python's own numbers for keys."""
    if isinstance(details, dict):
        return {_json_key(key): with_json_keys(value) for key, value in details.items()}
    return type(details)(map(with_json_keys, details)) if type(details) in (list, tuple) else details


def _json_key(key: Any) -> Any:
    if isinstance(key, tuple):
        return str(tuple(map(_json_key, key)))
    key = key.item() if isinstance(key, np.generic) else key
    return key if key is None or isinstance(key, str | int | float) else str(key)
