"""PyJobShop as an hfsbench algorithm, on one thread. Install it first: hfsbench does not depend on it.

It states every objective, release dates, anticipatory setups, blocking and no-wait. Its model has no setup that needs
the job, so that rule is added here, on its own CP-SAT variables. It cannot state a permutation shop that has parallel
machines or skips.
"""

import time
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import pairwise

import numpy as np
from ortools.sat.python import cp_model
from pyjobshop import Model
from pyjobshop.solvers.ortools import CPModel

from hfsbench import UnsupportedError
from hfsbench.instances.instance import has_setups, horizon, is_identical, setup_times

_WEIGHTS = {"makespan": "weight_makespan", "flowtime": "weight_total_flow_time", "tardiness": "weight_total_tardiness"}
_POLL_SECONDS = 0.01


def pyjobshop(instance, run):
    """Identical machines without setups are one cumulative resource. Building the model is not taken from its time."""
    if instance.permutation and (max(instance.machines) > 1 or instance.has_skips):
        raise UnsupportedError("PyJobShop cannot state a permutation shop that has parallel machines or skips")
    seconds, shop = run.seconds_left, _Shop(instance)
    built = CPModel(shop.model.data())
    if not instance.anticipatory:
        shop.let_setups_wait_for_the_job(built)
    machine, start = shop.schedule(built, _solve(built.model, seconds))
    run.submit(machine=machine, start=start)


def _solve(model, seconds):
    """With PyJobShop's settings, but by the CPU clock: its own limit is one of wall time, which a busy machine cuts."""
    solver, deadline = cp_model.CpSolver(), time.process_time() + (np.inf if seconds is None else seconds)
    solver.parameters.num_workers = 1
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(solver.solve, model)
        while wait([solving], _POLL_SECONDS).not_done:
            if time.process_time() >= deadline:
                solver.stop_search()
    if solving.result() == cp_model.UNKNOWN:
        raise TimeoutError("PyJobShop found no schedule in its time")
    if solving.result() not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise RuntimeError(f"PyJobShop's model is {solver.status_name(solving.result())}")
    return solver


class _Shop:
    """``tasks`` has the number of each operation's task by job and stage, and ``modes`` its modes by machine."""

    def __init__(self, instance):
        self.instance, self.model, self.tasks, self.modes = instance, Model(), {}, {}
        model = self.model
        self.pooled = [
            is_identical(instance, stage) and count > 1 and not has_setups(instance, stage)
            for stage, count in enumerate(instance.machines)
        ]
        self.resources = [
            [model.add_renewable(count)] if pool else [model.add_machine() for _ in range(count)]
            for pool, count in zip(self.pooled, instance.machines, strict=True)
        ]
        self.openings, self.horizon = {}, horizon(instance)
        for job in np.flatnonzero(instance.times.any(axis=1)).tolist():
            self._add_job(job)
        self._add_openings()
        for stage, machine, jobs in self._machines_with_setups():
            self._add_setups(stage, machine, jobs)
        for (one,), (other,) in pairwise(self.resources if instance.permutation else []):
            model.add_same_sequence(one, other)
        model.set_objective(**{_WEIGHTS[instance.objective]: 1})

    def _task(self, job, stage):
        return self.model.tasks[self.tasks[job, stage]]

    def _add_job(self, job):
        instance, model, route = self.instance, self.model, np.flatnonzero(self.instance.times[job]).tolist()
        release, owner = int(instance.release[job]), None
        if instance.objective != "makespan":
            due = min(int(instance.due[job]), self.horizon)
            owner = model.add_job(weight=int(instance.weights[job]), release_date=release, due_date=due)
        # Without a limit, CP-SAT can spend its time delaying jobs that wait for each other, a little at a time.
        limit = {"latest_end": self.horizon} if instance.features else {}
        for stage in route:
            self.tasks[job, stage], self.modes[job, stage] = len(model.tasks), {}
            blocks = instance.flow == "blocking" and stage != route[-1]
            task = model.add_task(owner, earliest_start=release, allow_idle=blocks, **limit)
            for machine, resource in enumerate(self.resources[stage]):
                if ticks := int(instance.machine_times(stage)[job, machine]):
                    self.modes[job, stage][machine] = len(model.modes)
                    model.add_mode(task, resource, ticks, 1 if self.pooled[stage] else None)
        link = model.add_end_before_start if instance.flow == "buffered" else model.add_end_at_start
        for before, after in pairwise(route):
            link(self._task(job, before), self._task(job, after))

    def _add_openings(self):
        """An initial setup is one after an empty task at time 0. Machines with one sequence need the same tasks."""
        instance, model = self.instance, self.model
        needed = [initial is not None for initial in instance.initial_setups]
        for stage, resources in enumerate(self.resources):
            for machine, resource in enumerate(resources):
                if needed[stage] or (instance.permutation and any(needed)):
                    self.openings[stage, machine] = len(model.tasks)
                    model.add_mode(model.add_task(latest_start=0), resource, 0)

    def _machines_with_setups(self):
        for stage, count in enumerate(self.instance.machines):
            for machine in range(count if has_setups(self.instance, stage) else 0):
                yield stage, machine, np.flatnonzero(self.instance.machine_times(stage)[:, machine]).tolist()

    def _setups_before(self, stage, machine, jobs, job):
        """The numbers of the tasks that have a setup before this job, each with its length."""
        others = [other for other in (-1, *jobs) if other != job]
        for other, ticks in zip(others, setup_times(self.instance, stage, machine, others, job).tolist(), strict=True):
            if ticks:
                yield self.openings[stage, machine] if other < 0 else self.tasks[other, stage], ticks

    def _add_setups(self, stage, machine, jobs):
        model, resource = self.model, self.resources[stage][machine]
        for job in jobs:
            for before, ticks in self._setups_before(stage, machine, jobs, job):
                model.add_setup_time(resource, model.tasks[before], self._task(job, stage), ticks)

    def let_setups_wait_for_the_job(self, built):
        variables, numbers = built.variables, {id(each): at for at, each in enumerate(self.model.resources)}
        for stage, machine, jobs in self._machines_with_setups():
            sequence = variables.sequence_vars[numbers[id(self.resources[stage][machine])]]
            for job in jobs:
                task, earlier = self.tasks[job, stage], np.flatnonzero(self.instance.times[job, :stage]).tolist()
                release = int(self.instance.release[job])
                ready = variables.task_vars[self.tasks[job, earlier[-1]]].end if earlier else release
                setups = dict(self._setups_before(stage, machine, jobs, job))
                arcs = [sequence.arcs[before, task] for before in setups]
                setup = cp_model.LinearExpr.weighted_sum(arcs, list(setups.values()))
                built.model.add(variables.task_vars[task].start >= ready + setup)

    def schedule(self, built, solver):
        """The machines and the starts. A blocked task's end is when it leaves its machine."""
        machine, start = np.zeros((2, *self.instance.times.shape), np.int64)
        free = [[0] * count for count in self.instance.machines]
        tasks = {place: built.variables.task_vars[number] for place, number in self.tasks.items()}
        for (job, stage), task in sorted(tasks.items(), key=lambda pair: solver.value(pair[1].start)):
            taken = (at for at, mode in self.modes[job, stage].items() if solver.value(built.variables.mode_vars[mode]))
            chosen = int(np.argmin(free[stage])) if self.pooled[stage] else next(taken)
            machine[job, stage], start[job, stage] = chosen, solver.value(task.start)
            free[stage][chosen] = solver.value(task.end)
        return machine, start
