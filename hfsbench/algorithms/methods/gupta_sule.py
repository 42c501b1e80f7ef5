"""Mahdavi et al.'s heuristic: Gupta's job order on parallel flow lines, which Sule's moves then balance."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hfsbench._errors import UnsupportedError
from hfsbench.algorithms.core.algorithm import deterministic
from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.algorithms.methods.flow_line import johnson_order, line_ends, line_makespan
from hfsbench.instances.instance import Instance, in_units, time_tables
from hfsbench.instances.schedules.schedule import Schedule


class Move(NamedTuple):
    """An iteration of steps 6 to 10. ``makespans`` are the first line's without the job, and the others' with it."""

    job: int
    makespans: list[int]
    accepted: bool


class Lines:
    """Steps 1 to 5. Line k has each stage's k-th fastest machine, and all jobs start on line 0."""

    def __init__(self, instance: Instance) -> None:
        tables = [instance.machine_times(stage) for stage in range(instance.num_stages)]
        ranks = [table.sum(axis=0).argsort(kind="stable") for table in tables]
        self.instance = instance
        self.machines = np.stack(ranks, axis=1)
        self.times = np.stack([table.T[rank] for table, rank in zip(tables, ranks, strict=True)], axis=2)
        self.priorities = [johnson_order(line[:, 0], line[:, -1], gupta_index(line)) for line in self.times]
        self.line_of = np.zeros(instance.num_jobs, np.int64)

    def jobs(self, line: int, guest: int = -1) -> np.ndarray:
        """The line's jobs in its order, with one more if a guest is given."""
        order = self.priorities[line]
        return order[(self.line_of[order] == line) | (order == guest)]

    def makespan(self, line: int, guest: int = -1) -> int:
        return line_makespan(self.times[line, self.jobs(line, guest)])

    def removal_makespans(self) -> np.ndarray:
        """The first line's makespan without each of its jobs: the heads of those before meet the tails after."""
        times = self.times[0, self.jobs(0)]
        joined = np.zeros_like(times)
        joined[1:] += line_ends(times)[:-1]
        joined[:-1] += line_ends(times[::-1, ::-1])[::-1, ::-1][1:]
        return joined.max(axis=1)

    def balance(self) -> Iterator[Move]:
        """Steps 6 to 10: offer each job to the other lines once, first the one that shortens line 0 most."""
        others = range(1, len(self.times))
        makespans = [self.makespan(0), *(0 for _ in others)]
        offered = np.zeros(len(self.line_of), bool)
        while others and not offered.all():
            jobs, without = self.jobs(0), self.removal_makespans()
            at = np.where(offered[jobs], makespans[0] + 1, without).argmin()
            job = int(jobs[at])
            trial = [int(without[at]), *(self.makespan(line, job) for line in others)]
            target = min(others, key=trial.__getitem__)
            accepted = max(trial[0], trial[target]) < max(makespans)
            if accepted:
                self.line_of[job], makespans[0], makespans[target] = target, trial[0], trial[target]
            offered[job] = True
            yield Move(job, trial, accepted)

    def schedule(self) -> Schedule:
        start = np.empty(self.times.shape[1:], np.int64)
        for line, times in enumerate(self.times):
            jobs = self.jobs(line)
            start[jobs] = line_ends(times[jobs]) - times[jobs]
        return Schedule.from_starts(self.instance, self.machines[self.line_of], start)


def gupta_index(times: np.ndarray) -> np.ndarray:
    """Equation 9: each job's least time on two stages in a row."""
    return (times[:, :-1] + times[:, 1:] if times.shape[1] > 1 else times).min(axis=1)


@deterministic
def gupta_sule(instance: Instance, run: Run) -> None:
    """Mahdavi et al.'s heuristic for equally many machines at each stage, grouped by speed into flow lines."""
    if len(set(instance.machines)) > 1:
        raise UnsupportedError("gupta-sule needs the same number of machines at every stage")
    if instance.has_skips:
        raise UnsupportedError("gupta-sule needs every job to visit every stage")
    if not all(table.all() for table in time_tables(instance)):
        raise UnsupportedError("gupta-sule needs every machine to be able to take every job")
    lines = Lines(instance)
    run.submit(lines.schedule())
    moves = lines.balance()
    while not run.done and (move := next(moves, None)):
        if move.accepted:
            run.submit(lines.schedule())
        else:
            ledger_of(run).count(1)
    run.details["lines"] = [lines.jobs(line).tolist() for line in range(instance.machines[0])]
    run.details["line_makespans"] = [in_units(instance, lines.makespan(line)) for line in range(instance.machines[0])]
