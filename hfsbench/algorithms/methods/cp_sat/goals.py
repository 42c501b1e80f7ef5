"""The objective: what it makes of the jobs' last ends, and how late each may be in a schedule worth finding."""

from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from hfsbench.algorithms.methods.cp_sat.draft import Draft
from hfsbench.instances.instance import horizon
from hfsbench.instances.objectives import counted_from
from hfsbench.instances.schedules.timeline import completions, objective_of


class Makespan:
    def __init__(self, draft: Draft, lower: int) -> None:
        self._model, known = draft.model, objective_of(draft.instance, draft.known)
        self.deadlines = np.full(draft.instance.num_jobs, known)
        # A job that skips every stage is complete at its release.
        self.value = draft.integer(max(lower, int(draft.instance.release.max())), known, known)

    def count(self, ends: dict[int, Any]) -> None:
        for end in ends.values():
            self._model.add(self.value >= end)


class WeightedSum:
    """Σ weight × max(0, completion − date). An optimal schedule may well end later than the known one.

    So a job's deadline is where it alone would make the sum pass the known one, or else the shop's horizon.
    """

    def __init__(self, draft: Draft, lower: int, dates: np.ndarray) -> None:
        instance, known = draft.instance, objective_of(draft.instance, draft.known)
        self._draft, self._dates = draft, dates
        self._least = np.maximum(instance.release + instance.times.sum(axis=1) - dates, 0)
        spare = known - int(self._least @ instance.weights)
        latest = max(horizon(instance), draft.known.makespan)
        too_late = dates + self._least + spare // np.maximum(instance.weights, 1)
        self.deadlines = np.where(instance.weights > 0, np.minimum(too_late, latest), latest)
        self.value = draft.integer(lower, known, known)

    def count(self, ends: dict[int, Any]) -> None:
        draft, instance = self._draft, self._draft.instance
        hints = np.maximum(completions(instance, draft.known) - self._dates, 0)
        jobs = np.flatnonzero((instance.weights > 0) & (self._dates < self.deadlines)).tolist()
        lateness = []
        for job in jobs:
            date = int(self._dates[job])
            late = draft.integer(int(self._least[job]), int(self.deadlines[job]) - date, int(hints[job]))
            past = ends.get(job, int(instance.release[job])) - date
            draft.model.add(late == past if self._least[job] else late >= past)
            lateness.append(late)
        draft.model.add(self.value == cp_model.LinearExpr.weighted_sum(lateness, instance.weights[jobs].tolist()))


def goal_of(draft: Draft, lower: int) -> Makespan | WeightedSum:
    """Its ``value`` lies between ``lower`` and the known schedule's."""
    dates = counted_from(draft.instance)
    return Makespan(draft, lower) if dates is None else WeightedSum(draft, lower, dates)
