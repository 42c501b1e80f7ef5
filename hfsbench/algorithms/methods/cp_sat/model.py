"""The constraint model of a shop, with a known schedule as its hint and its horizon."""

from collections.abc import Callable, Iterator
from graphlib import TopologicalSorter
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from hfsbench.instances.instance import Instance, is_identical
from hfsbench.instances.schedules.earliest_starts import ANY_MACHINE, schedule_from_ranks
from hfsbench.instances.schedules.schedule import Schedule

MOST_PARTS = 1_000_000


def count_parts(instance: Instance) -> int:
    """About how many variables and constraints the model has."""
    parts = 0
    for stage, machines in enumerate(instance.machines):
        jobs = int(np.count_nonzero(instance.times[:, stage]))
        parts += jobs * (3 if _is_pooled(instance, stage) else 6 + 2 * machines)
        parts += jobs * (jobs - 1) * machines * instance.permutation
    return parts


def _is_pooled(instance: Instance, stage: int) -> bool:
    """Whether it is enough that no more jobs run at once than there are machines."""
    return instance.machines[stage] == 1 or (is_identical(instance, stage) and not instance.permutation)


class _Operation(NamedTuple):
    """``on`` has a literal for each machine that can take it, unless the stage is pooled."""

    start: Any
    end: Any
    on: dict[int, Any]


class ShopModel:
    def __init__(self, instance: Instance, known: Schedule, lower: int) -> None:
        self.model = cp_model.CpModel()
        self._instance, self._known, self._horizon = instance, known, known.makespan
        self._hints = {(job, stage): rest for job, stage, *rest in known.operations.tolist()}
        self._operations: dict[tuple[int, int], _Operation] = {}
        self._makespan = self._integer(lower, self._horizon, self._horizon)
        self.model.minimize(self._makespan)

    def build(self, stop: Callable[[], bool]) -> bool:
        """False if ``stop`` said so first."""
        return not any(stop() for _ in self._pieces())

    def schedule(self, values: list[int]) -> Schedule:
        """From the value of every variable, by its index."""
        machine, start = np.full((2, *self._instance.times.shape), ANY_MACHINE)
        for place, operation in self._operations.items():
            start[place] = values[operation.start.index]
            machine[place] = next((at for at, here in operation.on.items() if values[here.index]), ANY_MACHINE)
        return schedule_from_ranks(self._instance, machine, start)

    def _pieces(self) -> Iterator[None]:
        times = self._instance.times
        heads = times.cumsum(axis=1) - times
        tails = times.sum(axis=1, keepdims=True) - heads - times
        ready: dict[int, Any] = {}
        for stage, machines in enumerate(self._instance.machines):
            running: list[Any] = []
            queues: list[list[Any]] = [[] for _ in range(machines)]
            for job in np.flatnonzero(times[:, stage]).tolist():
                window = int(heads[job, stage]), self._horizon - int(tails[job, stage])
                operation = self._operations[job, stage] = self._operation(job, stage, window, running, queues)
                if job in ready:
                    self.model.add(operation.start >= ready[job])
                ready[job] = operation.end
                yield
            limit_to_machines(self.model, running, machines)
            for queue in filter(None, queues):
                self.model.add_no_overlap(queue)
        for end in ready.values():
            self.model.add(self._makespan >= end)
        if self._instance.permutation:
            yield from self._one_order()

    def _operation(
        self, job: int, stage: int, window: tuple[int, int], running: list[Any], queues: list[list[Any]]
    ) -> _Operation:
        (opens, closes), (machine, began, ended) = window, self._hints[job, stage]
        fastest = int(self._instance.times[job, stage])
        start = self._integer(opens, closes - fastest, began)
        if _is_pooled(self._instance, stage):
            running.append(self.model.new_fixed_size_interval_var(start, fastest, ""))
            return _Operation(start, start + fastest, {})
        times = {at: time for at, time in enumerate(self._instance.machine_times(stage)[job].tolist()) if time}
        on = {at: self._boolean(at == machine) for at in times}
        self.model.add_exactly_one(on.values())
        for at, time in times.items():
            queues[at].append(self.model.new_optional_fixed_size_interval_var(start, time, on[at], ""))
        length = self._integer(fastest, max(times.values()), ended - began)
        end = self._integer(opens + fastest, closes, ended)
        self.model.add(length == cp_model.LinearExpr.weighted_sum(list(on.values()), list(times.values())))
        running.append(self.model.new_interval_var(start, length, end, ""))
        return _Operation(start, end, on)

    def _one_order(self) -> Iterator[None]:
        """One literal orders each pair of jobs on every machine that they share."""
        instance, jobs = self._instance, range(self._instance.num_jobs)
        known = _places(instance, self._known)
        # Where some pairs never meet, times alone would allow a cycle of precedences.
        all_meet = max(instance.machines) == 1 and not instance.has_skips
        places = [] if all_meet else [self._integer(0, len(jobs) - 1, known[job]) for job in jobs]
        for job, other in combinations(jobs, 2):
            leads = self._boolean(known[job] < known[other])
            for first, second, literal in ((job, other, leads), (other, job, ~leads)):
                if places:
                    self.model.add(places[first] < places[second]).only_enforce_if(literal)
                for stage in range(instance.num_stages):
                    self._precede(self._operations.get((first, stage)), self._operations.get((second, stage)), literal)
            yield

    def _precede(self, first: _Operation | None, second: _Operation | None, literal: Any) -> None:
        if first is None or second is None:
            return
        meetings = [[here, second.on[at]] for at, here in first.on.items() if at in second.on] if first.on else [[]]
        for meeting in meetings:
            self.model.add(first.end <= second.start).only_enforce_if([literal, *meeting])

    def _integer(self, low: int, high: int, hint: int) -> Any:
        variable = self.model.new_int_var(low, high, "")
        self.model.add_hint(variable, hint)
        return variable

    def _boolean(self, hint: bool) -> Any:
        variable = self.model.new_bool_var("")
        self.model.add_hint(variable, hint)
        return variable


def limit_to_machines(model: Any, intervals: list[Any], machines: int) -> None:
    if machines == 1:
        model.add_no_overlap(intervals)
    elif machines < len(intervals):
        model.add_cumulative(intervals, [1] * len(intervals), machines)


def _places(instance: Instance, schedule: Schedule) -> dict[int, int]:
    """Each job's place in one order that every machine of a permutation schedule follows."""
    graph: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(instance.num_jobs), ()))
    rows = sorted((stage, machine, start, job) for job, stage, machine, start, _ in schedule.operations.tolist())
    for before, after in pairwise(rows):
        if before[:2] == after[:2]:
            graph.add(after[3], before[3])
    return {job: place for place, job in enumerate(graph.static_order())}
