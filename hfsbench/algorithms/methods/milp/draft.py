"""A model while it is being written: the shop's numbers, and the variables that every formulation uses."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from ortools.math_opt.python import mathopt

from hfsbench.instances.instance import Instance, time_tables

total = mathopt.fast_sum
Constraints = Iterator[Any]
Value = Callable[[Any], float]


class Size(NamedTuple):
    """``long_terms`` counts the coefficients of constraints that are as long as the list of jobs, where many are."""

    binary: int
    continuous: int
    constraints: int
    long_terms: int = 0

    def __str__(self) -> str:
        counts = f"{self.binary:,} binary variables, {self.continuous:,} continuous ones"
        return f"{counts} and {self.constraints:,} constraints"


class Draft:
    """Times are ticks divided by ``unit``. No time passes ``horizon``, the makespan of a known schedule.

    A formulation sets ``placement(value, job, stage)``, which reads a solution: the operation's machine, and any
    time that orders it there.
    """

    placement: Callable[[Value, int, int], tuple[int, float]]

    def __init__(self, instance: Instance, name: str, horizon: int, unit: float) -> None:
        self.instance, self._unit = instance, unit
        self.jobs, self.stages = range(instance.num_jobs), range(instance.num_stages)
        self.model = mathopt.Model(name=name)
        self.horizon = horizon / unit
        # The smallest that always frees a constraint: a larger one only lets the solver's tolerances do more harm.
        self.big = (horizon + max(int(table.max()) for table in time_tables(instance))) / unit
        self.makespan = self.moment("Cmax")
        self.model.minimize(self.makespan)

    def visitors(self, stage: int) -> list[int]:
        return np.flatnonzero(self.instance.times[:, stage]).tolist()

    def times(self, job: int, stage: int) -> dict[int, float]:
        """The job's time on each machine that can take it. There is none at a stage that it skips."""
        ticks = self.instance.machine_times(stage)[job].tolist()
        return {machine: time / self._unit for machine, time in enumerate(ticks) if time}

    def time(self, job: int, stage: int) -> float:
        """The time on identical machines, and 0 for a skip."""
        return int(self.instance.times[job, stage]) / self._unit

    def binary(self, *name: object) -> Any:
        return self.model.add_binary_variable(name="_".join(map(str, name)))

    def moment(self, *name: object) -> Any:
        return self.model.add_variable(lb=0, ub=self.horizon, name="_".join(map(str, name)))

    def moments(self, letter: str) -> dict[tuple[int, int], Any]:
        return {(job, stage): self.moment(letter, job, stage) for job in self.jobs for stage in self.stages}

    def choices(self, letter: str, job: int, stage: int) -> dict[int, Any]:
        """A binary variable for each machine that can take the job."""
        return {machine: self.binary(letter, job, stage, machine) for machine in self.times(job, stage)}


def chosen(value: Value, options: dict[int, Any]) -> int:
    return max(options, key=lambda option: value(options[option]))


def stage_sizes(instance: Instance) -> list[tuple[int, int]]:
    """The number of jobs and of machines at each stage."""
    return list(zip(np.count_nonzero(instance.times, axis=0).tolist(), instance.machines, strict=True))


def pairs(count: int) -> int:
    return count * (count - 1) // 2
