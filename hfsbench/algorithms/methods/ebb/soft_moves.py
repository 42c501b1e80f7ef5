"""The moves of the second phase, at the frontier of a stage that is being laid out from left to right.

Lengths here are soft: where paths meet, `soft` takes the place of the maximum, so a length stands for
τ·log Σ exp(path / τ) over all the paths that it covers. A move compares the paths through the links that it
changes, before and after, which takes constant time. It is made if it adds no more than ``level`` to them.
"""

from typing import Any, NamedTuple

import numpy as np

from hfsbench._jit import leaf

# Lengths are integers, with this many to τ.
UNIT = 256
NEVER = -(2**60)
_EXCESS = np.round(UNIT * np.log1p(np.exp(-np.arange(7 * UNIT) / UNIT))).astype(np.uint8)
_FARTHEST = len(_EXCESS) - 1


class Setups(NamedTuple):
    """``table`` is that of `job_setups`. ``factor[0]`` makes lengths of its ticks."""

    table: np.ndarray
    needs_job: bool
    factor: np.ndarray


class Frontier(NamedTuple):
    """By machine: when it is ``free``, its ``last`` job and its next, ``head``.

    By job: the ``follower`` on its machine, when it is ``ready``, and what it has ``left`` from its start here and
    ``after`` this stage.

    The number after the last job's stands for no job. Where ``setups`` is None, they are compiled away.
    """

    times: np.ndarray
    width: int
    free: np.ndarray
    head: np.ndarray
    follower: np.ndarray
    ready: np.ndarray
    left: np.ndarray
    after: np.ndarray
    last: np.ndarray
    setups: Setups | None
    stage: int


@leaf
def soft(one: int, other: int) -> int:
    return max(one, other) + _EXCESS[np.uint64(min(abs(one - other), _FARTHEST))]


@leaf
def duration(at: Frontier, job: int, machine: int) -> int:
    return at.times[np.uint64(job * at.width + min(machine, at.width - 1))]


@leaf
def is_job(at: Frontier, job: int) -> bool:
    return job < len(at.ready) - 1


@leaf
def needs_job(setups: Any) -> bool:
    if setups is None:
        return False
    return setups.needs_job


@leaf
def setup_ticks(setups: Any, stage: int, before: int, job: int) -> int:
    if setups is None:
        return 0
    return setups.table[np.uint64(stage), np.uint64(before), np.uint64(job)]


@leaf
def _length(setups: Any, ticks: int) -> int:
    if setups is None:
        return 0
    return int(ticks * setups.factor[0])


@leaf
def gap(at: Frontier, before: int, job: int) -> int:
    return _length(at.setups, setup_ticks(at.setups, at.stage, before, job))


@leaf
def left_before(at: Frontier, job: int, machine: int, follower: int) -> int:
    return duration(at, job, machine) + soft(gap(at, job, follower) + at.left[follower], at.after[job])


@leaf
def start_on(at: Frontier, machine: int, job: int) -> int:
    setup = gap(at, at.last[machine], job)
    return soft(at.free[machine] + setup, at.ready[job] + setup * needs_job(at.setups))


@leaf
def _arriving(at: Frontier, before: int, job: int) -> int:
    return at.ready[job] + (gap(at, before, job) if needs_job(at.setups) else 0)


@leaf
def _with_arrival(at: Frontier, paths: int, before: int, job: int) -> int:
    """A setup that needs its job also lengthens the paths that come with that job."""
    return soft(paths, _arriving(at, before, job) + at.left[job]) if needs_job(at.setups) else paths


@leaf
def _entering(at: Frontier, machine: int, job: int, left: int, follower: int) -> int:
    """The paths through a job that is the machine's next."""
    return _with_arrival(at, start_on(at, machine, job) + left, job, follower)


@leaf
def _going_on(at: Frontier, machine: int, job: int) -> int:
    """The paths that depend on which machine has this job next, and all that follow it."""
    last = at.last[machine]
    return _with_arrival(at, at.free[machine] + gap(at, last, job) + at.left[job], last, job)


@leaf
def cross(at: Frontier, machine: int, other: int, level: int) -> None:
    """Two identical machines trade all that they have yet to do."""
    job, partner = at.head[machine], at.head[other]
    old = soft(_going_on(at, machine, job), _going_on(at, other, partner))
    if soft(_going_on(at, machine, partner), _going_on(at, other, job)) <= soft(old, level):
        at.head[machine], at.head[other] = partner, job


@leaf
def swap(at: Frontier, machine: int, other: int, level: int) -> None:
    """Two machines trade their next jobs."""
    job, partner = at.head[machine], at.head[other]
    if not (is_job(at, job) and is_job(at, partner) and duration(at, job, other) and duration(at, partner, machine)):
        return
    here, there = at.follower[job], at.follower[partner]
    job_left, partner_left = left_before(at, job, other, there), left_before(at, partner, machine, here)
    old = soft(_entering(at, machine, job, at.left[job], here), _entering(at, other, partner, at.left[partner], there))
    new = soft(_entering(at, other, job, job_left, there), _entering(at, machine, partner, partner_left, here))
    if new <= soft(old, level):
        at.head[machine], at.head[other], at.follower[job], at.follower[partner] = partner, job, there, here
        at.left[job], at.left[partner] = job_left, partner_left


@leaf
def hand_over(at: Frontier, machine: int, other: int, level: int) -> None:
    """A machine's next job becomes the other's next."""
    job, partner = at.head[machine], at.head[other]
    if not (is_job(at, job) and duration(at, job, other)):
        return
    follower, left = at.follower[job], left_before(at, job, other, partner)
    old = soft(_entering(at, machine, job, at.left[job], follower), _going_on(at, other, partner))
    if soft(_going_on(at, machine, follower), _entering(at, other, job, left, partner)) <= soft(old, level):
        at.head[machine], at.head[other], at.follower[job], at.left[job] = follower, job, partner, left


@leaf
def overtake(at: Frontier, machine: int, level: int) -> None:
    """A machine's next two jobs change places."""
    job = at.head[machine]
    if not (is_job(at, job) and is_job(at, at.follower[job])):
        return
    second = at.follower[job]
    third = at.follower[second]
    job_left = left_before(at, job, machine, third)
    second_left = duration(at, second, machine) + soft(gap(at, second, job) + job_left, at.after[second])
    old = soft(start_on(at, machine, job) + at.left[job], _arriving(at, job, second) + at.left[second])
    new = soft(start_on(at, machine, second) + second_left, _arriving(at, second, job) + job_left)
    if _with_arrival(at, new, job, third) <= soft(_with_arrival(at, old, second, third), level):
        at.head[machine], at.follower[job], at.follower[second] = second, third, job
        at.left[job], at.left[second] = job_left, second_left
