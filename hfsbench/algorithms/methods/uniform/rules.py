"""The ECT and LST rules, and the schedule that a choice of machines gives."""

from typing import NamedTuple

import numpy as np

from hfsbench._jit import jit
from hfsbench.instances.bounds.uniform import UniformStage, earliest_completions
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.schedule import FIELDS, Schedule


class Plan(NamedTuple):
    """Per visited stage: the ECT ends, and the machine for each job in order of arrival, as a rank by speed."""

    stages: list[UniformStage]
    least_ends: list[np.ndarray]
    choices: list[np.ndarray]


def ect_lst_plan(stages: list[UniformStage], jobs: int) -> Plan:
    """ECT at the first stage. LST at the others, which is ECT in reverse: the last job takes the fastest machine."""
    ends, choices = zip(*(earliest_completions(stage.times, jobs) for stage in stages), strict=True)
    return Plan(stages, list(ends), [choices[0], *(ranks[::-1].copy() for ranks in choices[1:])])


def follow(instance: Instance, plan: Plan) -> tuple[Schedule, list[np.ndarray]]:
    """The plan's schedule with every job as early as it can be, and the rising ends at each stage."""
    # Column by column in memory, which is how the checker reads it.
    columns = np.empty((len(FIELDS), instance.num_jobs, len(plan.stages)), np.int64)
    jobs, ready = np.arange(instance.num_jobs), np.zeros(instance.num_jobs, np.int64)
    stage_ends = []
    for at, (stage, choices) in enumerate(zip(plan.stages, plan.choices, strict=True)):
        ends = _process(stage, choices, jobs, ready, columns, at)
        by_end = ends.argsort(kind="stable")
        jobs, ready = jobs[by_end], ends[by_end]
        stage_ends.append(ready)
    return Schedule(columns.reshape(len(FIELDS), -1).T), stage_ends


@jit
def _process(
    stage: UniformStage, choices: np.ndarray, jobs: np.ndarray, ready: np.ndarray, columns: np.ndarray, at: int
) -> np.ndarray:
    free, ends = np.zeros(len(stage.times), np.int64), np.zeros(len(jobs), np.int64)
    for arrival in range(len(jobs)):
        rank, job = choices[arrival], jobs[arrival]
        start = max(free[rank], ready[arrival])
        ends[arrival] = free[rank] = start + stage.times[rank]
        for field, value in enumerate((job, stage.stage, stage.machines[rank], start, free[rank])):
            columns[field, job, at] = value
    return ends
