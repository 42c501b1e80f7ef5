"""What a run gives back."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hfsbench.files import format_versions
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.schedule import Schedule


@dataclass(frozen=True, eq=False)
class Result:
    """A checked schedule and how it was found. Times are in the user's unit.

    ``stop_reason`` is "optimal", "evaluations", "seconds", or "finished" if the algorithm ended by itself.
    ``trace`` has a row of (evaluations, CPU seconds, makespan) for each improvement.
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

    def to_dict(self) -> dict[str, Any]:
        return {
            **format_versions.SCHEDULE.stamp,
            "instance": self.instance.name,
            "instance_hash": self.instance.hash,
            "algorithm": self.algorithm,
            "seed": self.seed,
            "makespan": self.makespan,
            "lower_bound": self.lower_bound,
            "optimal": self.optimal,
            "evaluations": self.evaluations,
            "cpu_seconds": self.cpu_seconds,
            "stop_reason": self.stop_reason,
            "details": self.details,
            "operations": self._schedule.to_records(self.instance),
        }


def schedule_in(result: Result) -> Schedule:
    """For hfsbench's own use: a `Schedule` is no public type."""
    return result._schedule
