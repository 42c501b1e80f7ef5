"""What a Gantt chart adds to the operations of a richer shop, for the picture file and the report alike."""

from typing import NamedTuple

import numpy as np

from hfsbench.instances.instance import Instance, has_due_dates
from hfsbench.instances.objectives import objective_noun
from hfsbench.instances.schedules.schedule import Schedule
from hfsbench.instances.schedules.timeline import completions, makespan_of, objective_of, tardiness, timeline
from hfsbench.instances.ticks import time_text
from hfsbench.results.wording import counted

COLOURS = {"bound": "#005A8C", "setup": "#555555", "blocked": "#555555", "late": "#CC0000"}
LEGEND = {
    "setup": "Setup",
    "blocked": "Blocked: done, but still on the machine",
    "late": "Last operation of a late job",
}


class Marks(NamedTuple):
    """Ticks for each operation: of setup before it, of blocked time after it, and by which it ends its job late."""

    setup: np.ndarray
    blocked: np.ndarray
    late: np.ndarray

    @property
    def present(self) -> list[str]:
        return [kind for kind, ticks in self._asdict().items() if ticks.any()]


def marks_of(instance: Instance, schedule: Schedule) -> Marks:
    job, end = schedule.operations[:, 0], schedule.operations[:, 4]
    setup, leaves = timeline(instance, schedule)
    is_last = end == completions(instance, schedule)[job]
    return Marks(setup, leaves - end, tardiness(instance, schedule)[job] * is_last)


def figures_in_words(instance: Instance, schedule: Schedule, bound: int | None = None) -> list[str]:
    """As in "total tardiness 12", "makespan 40" and "3 of 6 jobs late". The first is the objective.

    A lower ``bound`` of the objective, in ticks, is added to it.
    """
    values = {objective_noun(instance): objective_of(instance, schedule), "makespan": makespan_of(instance, schedule)}
    figures = [f"{noun} {time_text(instance, ticks)}" for noun, ticks in values.items()]
    if bound is not None:
        is_met = bound >= objective_of(instance, schedule)
        figures[0] += " (optimal)" if is_met else f" (lower bound {time_text(instance, bound)})"
    if has_due_dates(instance):
        late = np.count_nonzero(tardiness(instance, schedule))
        figures.append(f"{late:,} of {counted(instance.num_jobs, 'job')} late")
    return figures
