"""The second phase: annealing on the whole schedule, with a sequence for each machine.

Its energy is the soft length of all paths. A sweep first works out every operation's tail, backward, and then lays
the stages out again from left to right, trying moves at each operation. Heads are known behind the frontier and
tails ahead of it, so all the moves of a sweep together take time in proportion to the shop's size.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from hfsbench._jit import helper, jit, leaf
from hfsbench.algorithms.kernels.job_setups import has_job_setups, job_setups
from hfsbench.algorithms.kernels.rng import draw
from hfsbench.algorithms.kernels.search import NO_VALUE, Search, charge, done, progress, spend, trace_best
from hfsbench.algorithms.kernels.system import copy_into
from hfsbench.algorithms.methods.ebb.layout import FlatShop, Layout
from hfsbench.algorithms.methods.ebb.sequences import time_on
from hfsbench.algorithms.methods.ebb.soft_moves import (
    NEVER,
    UNIT,
    Frontier,
    Setups,
    cross,
    duration,
    gap,
    hand_over,
    is_job,
    left_before,
    needs_job,
    overtake,
    setup_ticks,
    soft,
    start_on,
    swap,
)
from hfsbench.instances.instance import Instance, horizon

MOVES_PER_OPERATION = 4
NANOSECONDS_PER_OPERATION = 70
_SWEEPS_PER_TEMPERATURE, _MOST_TRIES = 8, 64
# In mean times. Soft lengths then stay far from `NEVER`.
_LONGEST = 2**32
# Metropolis' rule lets a move add the temperature times an exponential variate. These are their logarithms.
_LEEWAY = np.round(UNIT * np.log(-np.log((np.arange(256) + 0.5) / 256))).astype(np.int64)


class Melt(NamedTuple):
    """τ falls from ``soft`` to ``hard``, and the temperature, as a share of τ, from ``hot`` to ``cold``."""

    until: float
    soft: float
    hard: float
    hot: float
    cold: float


class Lists(NamedTuple):
    """Each stage's first ``count`` operations, in an order that every machine follows."""

    job: np.ndarray
    machine: np.ndarray
    count: np.ndarray  # type: ignore[assignment]


class _Paths(NamedTuple):
    """Soft lengths and links for all stages, and the true ends beside them.

    ``entry`` is what a job has left as it comes to a stage. Unless setups need the job, it is ``left`` itself.
    """

    times: np.ndarray
    free: np.ndarray
    head: np.ndarray
    follower: np.ndarray
    ready: np.ndarray
    left: np.ndarray
    true_free: np.ndarray
    true_ready: np.ndarray
    entry: np.ndarray
    last: np.ndarray
    release: np.ndarray
    setups: Setups | None


def can_melt(instance: Instance) -> bool:
    has_setups = "setups" not in instance.features or has_job_setups(instance)
    fits = horizon(instance) < _LONGEST * instance.times.mean()
    return instance.features <= {"release", "setups"} and not instance.permutation and has_setups and fits


def melt(search: Search, instance: Instance, shop: FlatShop, layout: Layout, plan: Melt) -> tuple[int, Layout]:
    """The best makespan of the sweeps, and its layout."""
    jobs, stages, machines = instance.num_jobs, instance.num_stages, max(instance.machines)
    visits = instance.times.T > 0
    order = np.lexsort((layout.rank.T, ~visits))
    now = Lists(order.astype(np.uint32), np.take_along_axis(layout.machine.T, order, 1).copy(), visits.sum(axis=1))
    best = Lists(*(table.copy() for table in now))
    left, setups = np.zeros((stages + 1, jobs + 1), np.int64), None
    if "setups" in instance.features:
        setups = Setups(job_setups(instance), not instance.anticipatory, np.zeros(1))
    paths = _Paths(
        times=np.empty_like(shop.times),
        free=np.zeros(machines, np.int64),
        head=np.zeros((stages, machines), np.uint32),
        follower=np.zeros((stages, jobs + 1), np.uint32),
        ready=np.zeros(jobs + 1, np.int64),
        left=left,
        true_free=np.zeros(machines, np.int64),
        true_ready=np.zeros(jobs, np.int64),
        entry=left.copy() if needs_job(setups) else left,
        last=np.zeros(machines, np.uint32),
        release=np.array([instance.release] * 2),
        setups=setups,
    )
    makespan = _melt(search, shop, paths, now, best, plan)
    found = Layout(*np.zeros((2, jobs, stages), np.int64))
    found.machine[best.job, np.arange(stages)[:, None]] = best.machine
    found.rank[best.job, np.arange(stages)[:, None]] = np.arange(jobs)
    return makespan, found


@jit
def _melt(search: Search, shop: FlatShop, paths: _Paths, now: Lists, best: Lists, plan: Melt) -> int:
    state, stages = search.state, len(now.job)
    began, record, sweeps, heat = progress(state), NO_VALUE, 0, 0
    while not done(state) and progress(state) < plan.until:
        if sweeps % _SWEEPS_PER_TEMPERATURE == 0:
            share = (progress(state) - began) / (plan.until - began)
            factor = UNIT / (plan.soft * (plan.hard / plan.soft) ** share)
            heat = int(UNIT * math.log(plan.hot * (plan.cold / plan.hot) ** share))
            _scale(shop, paths, paths.setups, factor)
        sweeps += 1
        if not charge(state, MOVES_PER_OPERATION * now.job.size):
            break
        makespan = _sweep(state, shop, paths, now, heat)
        spend(state, NANOSECONDS_PER_OPERATION * now.job.size)
        if makespan < record:
            record = makespan
            for stage in range(stages):
                copy_into(best.job[stage], now.job[stage])
                copy_into(best.machine[stage], now.machine[stage])
            if makespan < state.best:
                trace_best(search, makespan)
    return record


@leaf
def _scale(shop: FlatShop, paths: _Paths, setups: Any, factor: float) -> None:
    for at in range(len(paths.times)):
        paths.times[at] = math.ceil(shop.times[at] * factor)
    for job in range(paths.release.shape[1]):
        paths.release[1, job] = paths.release[0, job] * factor
    if setups is not None:
        setups.factor[0] = factor


@leaf
def _sweep(state: Any, shop: FlatShop, paths: _Paths, now: Lists, heat: int) -> int:
    stages, jobs = now.job.shape
    for stage in range(stages - 1, -1, -1):
        _link(_frontier(shop, paths, stage), now, paths.entry[stage])
    energy = NEVER
    for job in range(jobs):
        paths.true_ready[job], paths.ready[job] = paths.release[0, job], paths.release[1, job]
        energy = soft(energy, paths.ready[job] + paths.entry[0, job])
    paths.ready[jobs] = -NEVER
    for stage in range(stages):
        _lay_out(state, shop, paths, now, stage, energy + heat)
    makespan = 0
    for job in range(jobs):
        makespan = max(makespan, paths.true_ready[job])
    return makespan


@helper
def _frontier(shop: FlatShop, paths: _Paths, stage: int) -> Frontier:
    times, width, head, follower = paths.times[shop.offset[stage] :], shop.width[stage], paths.head, paths.follower
    by_job = follower[stage], paths.ready, paths.left[stage], paths.entry[stage + 1]
    return Frontier(times, width, paths.free, head[stage], *by_job, paths.last, paths.setups, stage)


@leaf
def _link(at: Frontier, now: Lists, entry: np.ndarray) -> None:
    """Chain each machine's jobs, and work out what each has left."""
    nobody, stage = len(at.ready) - 1, at.stage
    copy_into(at.left, at.after)
    at.left[nobody] = NEVER
    for machine in range(len(at.head)):
        at.head[machine] = at.last[machine] = nobody
    for place in range(now.count[stage] - 1, -1, -1):
        job, machine = now.job[stage, place], now.machine[stage, place]
        at.follower[job] = at.head[machine]
        at.left[job] = left_before(at, job, machine, at.head[machine])
        at.head[machine] = job
    if needs_job(at.setups):
        copy_into(entry, at.left)
        for place in range(now.count[stage]):
            job, machine = now.job[stage, place], now.machine[stage, place]
            entry[job] += gap(at, at.last[machine], job)
            at.last[machine] = job


@leaf
def _lay_out(state: Any, shop: FlatShop, paths: _Paths, now: Lists, stage: int, level: int) -> None:
    at, machines, place, tries = _frontier(shop, paths, stage), shop.machines[stage], 0, 0
    for machine in range(machines):
        # Without setups, no path begins at an idle machine.
        at.free[machine] = NEVER if at.setups is None else 0
        at.last[machine], paths.true_free[machine] = len(at.ready) - 1, 0
    while place < now.count[stage]:
        machine, earliest = 0, -NEVER
        for other in range(machines):
            start = max(at.free[other], at.ready[at.head[other]])
            if start < earliest:
                machine, earliest = other, start
        # Two machines could trade their last jobs for ever, where a setup keeps those together.
        if tries < _MOST_TRIES:
            _try_moves(state, at, machine, machines, level)
        job, tries = at.head[machine], tries + 1
        if is_job(at, job):
            at.free[machine] = at.ready[job] = start_on(at, machine, job) + duration(at, job, machine)
            setup = setup_ticks(at.setups, stage, at.last[machine], job)
            start = max(paths.true_free[machine] + setup, paths.true_ready[job] + setup * needs_job(at.setups))
            paths.true_free[machine] = paths.true_ready[job] = start + time_on(shop, stage, job, machine)
            at.head[machine], at.last[machine] = at.follower[job], job
            now.job[stage, place], now.machine[stage, place] = job, machine
            place, tries = place + 1, 0


@leaf
def _try_moves(state: Any, at: Frontier, machine: int, machines: int, level: int) -> None:
    drawn = draw(state)
    if machines > 1:
        other = machine + 1 + ((drawn >> 40) * (machines - 1) >> 23)
        other = other - machines if other >= machines else other
        if at.width == 1:
            cross(at, machine, other, level + _LEEWAY[drawn & 255])
        swap(at, machine, other, level + _LEEWAY[drawn >> 8 & 255])
        giver, taker = (machine, other) if drawn >> 32 & 1 else (other, machine)
        hand_over(at, giver, taker, level + _LEEWAY[drawn >> 16 & 255])
    overtake(at, machine, level + _LEEWAY[drawn >> 24 & 255])
