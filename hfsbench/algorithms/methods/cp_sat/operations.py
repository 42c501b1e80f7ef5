"""Operations: their times and machines, the flow from one stage to the next, and the machines' capacity."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from hfsbench.algorithms.methods.cp_sat.draft import Draft, Operation
from hfsbench.algorithms.methods.cp_sat.size import is_pooled


def add_operations(draft: Draft, deadlines: np.ndarray) -> Iterator[None]:
    """Yields after each, so that the caller can give up."""
    instance, times = draft.instance, draft.instance.times
    through = times.cumsum(axis=1)
    heads, tails = instance.release[:, None] + through - times, through[:, -1:] - through
    latest: dict[int, Operation] = {}
    for number, machines in enumerate(instance.machines):
        stage = _Stage(draft, number)
        for job in np.flatnonzero(times[:, number]).tolist():
            window = int(heads[job, number]), int(deadlines[job] - tails[job, number])
            before, blocks = latest.get(job), instance.flow == "blocking" and tails[job, number] > 0
            operation = stage.add(job, window, before.end if before else int(instance.release[job]), blocks)
            if before and instance.flow == "buffered":
                draft.model.add(operation.start >= before.leaves)
            elif before:
                draft.model.add(operation.start == before.leaves)
            latest[job] = draft.operations[job, number] = operation
            yield
        limit_to_machines(draft.model, stage.running, machines)
        for queue in filter(None, stage.queues):
            draft.model.add_no_overlap(queue)


def limit_to_machines(model: Any, intervals: list[Any], machines: int) -> None:
    if machines == 1:
        model.add_no_overlap(intervals)
    elif machines < len(intervals):
        model.add_cumulative(intervals, [1] * len(intervals), machines)


class _Stage:
    """Collects the intervals in which jobs hold a machine: any machine in ``running``, and each in ``queues``."""

    def __init__(self, draft: Draft, number: int) -> None:
        self._draft, self._number, self._is_pooled = draft, number, is_pooled(draft.instance, number)
        self.running: list[Any] = []
        self.queues: list[list[Any]] = [[] for _ in range(draft.instance.machines[number])]

    def add(self, job: int, window: tuple[int, int], ready: Any, blocks: bool) -> Operation:
        """It starts and leaves within the window. One that ``blocks`` may stay past its end."""
        draft, model, (opens, closes) = self._draft, self._draft.model, window
        hint, fastest = draft.hints[job, self._number], int(draft.instance.times[job, self._number])
        start = draft.integer(opens, closes - fastest, hint.start)
        times = {} if self._is_pooled else self._times(job)
        on = {at: draft.boolean(at == hint.machine) for at in times}
        if on:
            model.add_exactly_one(on.values())
        length = cp_model.LinearExpr.weighted_sum(list(on.values()), list(times.values())) if on else fastest
        if not on and not blocks:
            self.running.append(model.new_fixed_size_interval_var(start, fastest, ""))
            return Operation(ready, start, start + fastest, start + fastest, on)
        for at in () if blocks else times:
            self.queues[at].append(model.new_optional_fixed_size_interval_var(start, times[at], on[at], ""))
        stay = draft.integer(fastest, closes - opens if blocks else max(times.values()), hint.leaves - hint.start)
        leaves = draft.integer(opens + fastest, closes, hint.leaves)
        model.add(stay >= length if blocks else stay == length)
        self.running.append(model.new_interval_var(start, stay, leaves, ""))
        for at in times if blocks else ():
            self.queues[at].append(model.new_optional_interval_var(start, stay, leaves, on[at], ""))
        return Operation(ready, start, start + length if blocks else leaves, leaves, on)

    def _times(self, job: int) -> dict[int, int]:
        row = self._draft.instance.machine_times(self._number)[job].tolist()
        return {at: time for at, time in enumerate(row) if time}
