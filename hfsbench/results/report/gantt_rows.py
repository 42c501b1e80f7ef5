"""What a Gantt chart shows, for the picture file and the report alike: a lane per machine, names and times."""

from itertools import count
from typing import NamedTuple

import numpy as np

from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.schedule import Schedule
from hfsbench.results.wording import short_labels, visible

# Black text can be read on each. The first eight are of Paul Tol's light scheme.
JOB_COLOURS = (
    *("#77AADD", "#EE8866", "#EEDD88", "#FFAABB", "#99DDFF", "#44BB99", "#BBCC33", "#DDDDDD"),
    *("#BB99DD", "#C49A6C", "#CCEEBB", "#FFB347", "#E377C2", "#99A3A8", "#FFE4D0", "#22BBCC"),
)
MOST_IN_A_LEGEND = 60
_MOST_TO_COLOUR = 30_000
_MOST_LANES_WITH_IDLE = 80
_CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800)
_MOST_AXIS_STEPS = 10


class Lanes(NamedTuple):
    names: list[str]
    of_operation: np.ndarray
    stage_starts: np.ndarray


def lanes_of(instance: Instance, schedule: Schedule) -> Lanes:
    """Machines that are never used get a lane only in small shops."""
    first = np.cumsum([0, *instance.machines])
    used = first[schedule.operations[:, 1]] + schedule.operations[:, 2]
    shown = np.arange(first[-1]) if first[-1] <= _MOST_LANES_WITH_IDLE else np.unique(used)
    stages = np.searchsorted(first, shown, side="right") - 1
    wanted = [
        _lane_name(instance, stage, machine) for stage, machine in zip(stages, shown - first[stages], strict=True)
    ]
    names = short_labels(wanted, 44)
    return Lanes(names, np.searchsorted(shown, used), np.flatnonzero(np.diff(stages)) + 1)


def _lane_name(instance: Instance, stage: int, machine: int) -> str:
    name = instance.stage_names[stage] if instance.stage_names else f"Stage {stage}"
    if instance.machine_names:
        own = instance.machine_names[stage][machine]
        return own if own.startswith(name) else f"{name} · {own}"
    return f"{name} · M{machine}" if instance.machines[stage] > 1 else name


def job_names(instance: Instance) -> list[str]:
    return list(map(visible, instance.job_names or range(instance.num_jobs)))


def job_shades(instance: Instance, schedule: Schedule, lanes: Lanes) -> list[int]:
    """Each job's place in `JOB_COLOURS`: the least used of those that its neighbours on machines have least."""
    shades = [job % len(JOB_COLOURS) for job in range(instance.num_jobs)]
    if instance.num_jobs <= len(JOB_COLOURS) or len(schedule.operations) > _MOST_TO_COLOUR:
        return shades
    order = np.lexsort((schedule.operations[:, 3], lanes.of_operation))
    jobs, follows = schedule.operations[order, 0], np.diff(lanes.of_operation[order]) == 0
    earlier: list[list[int]] = [[] for _ in shades]
    for one, other in np.sort([jobs[:-1][follows], jobs[1:][follows]], axis=0).T.tolist():
        earlier[other].append(one)
    uses = [0] * len(JOB_COLOURS)
    for job, neighbours in enumerate(earlier):
        costs = uses.copy()
        for other in neighbours:
            costs[shades[other]] += len(shades)
        shades[job] = costs.index(min(costs))
        uses[shades[job]] += 1
    return shades


def axis_step(instance: Instance, makespan: int) -> int:
    """A round number of ticks between marks of the time axis."""
    if instance.clock:
        hour = 60 if instance.clock == "h:mm" else 3600
        for step in _CLOCK_STEPS:
            if step < hour and step * instance.scale * _MOST_AXIS_STEPS >= makespan:
                return step * instance.scale
        unit = hour * instance.scale
    else:
        unit = instance.scale if makespan > 4 * instance.scale else 1
    steps = (unit * digit * 10**power for power in count() for digit in (1, 2, 5))
    return next(step for step in steps if step * _MOST_AXIS_STEPS >= makespan)
