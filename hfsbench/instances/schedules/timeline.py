"""What a checked schedule implies besides its operations: setups, blocked time, completions and lateness."""

from typing import NamedTuple

import numpy as np

from hfsbench.instances.instance import Instance, setup_times
from hfsbench.instances.objectives import value_of
from hfsbench.instances.schedules.schedule import Schedule


class Timeline(NamedTuple):
    """For each operation, in ticks: the setup that lies just before its start, and when the job leaves the machine."""

    setup: np.ndarray
    leaves: np.ndarray


def timeline(instance: Instance, schedule: Schedule) -> Timeline:
    job, stage, machine, start, end = schedule.operations.T
    previous, setup, leaves = np.full(len(job), -1), np.zeros(len(job), np.int64), end.copy()
    before, after = neighbours(np.lexsort((start, machine, stage)), stage, machine)
    previous[after] = job[before]
    for at in range(instance.num_stages if "setups" in instance.features else 0):
        rows = stage == at
        setup[rows] = setup_times(instance, at, machine[rows], previous[rows], job[rows])
    if instance.flow == "blocking":
        earlier, later = neighbours(np.lexsort((stage, job)), job)
        leaves[earlier] = start[later]
    return Timeline(setup, leaves)


def neighbours(rows: np.ndarray, *columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The pairs that follow each other in ``rows`` and agree in all these columns."""
    agree = np.logical_and.reduce([column[rows[:-1]] == column[rows[1:]] for column in columns])
    return rows[:-1][agree], rows[1:][agree]


def completions(instance: Instance, schedule: Schedule) -> np.ndarray:
    """When each job is complete. One that skips every stage is complete at its release."""
    ends = instance.release.copy()
    np.maximum.at(ends, schedule.operations[:, 0], schedule.operations[:, 4])
    return ends


def makespan_of(instance: Instance, schedule: Schedule) -> int:
    """The last completion. A job without operations has one too, which `Schedule.makespan` cannot know."""
    return max(schedule.makespan, int(instance.release.max()))


def objective_of(instance: Instance, schedule: Schedule) -> int:
    return value_of(instance, completions(instance, schedule))


def tardiness(instance: Instance, schedule: Schedule) -> np.ndarray:
    """How late each job is, without weights: 0 for one that is in time."""
    return np.maximum(completions(instance, schedule) - instance.due, 0)
