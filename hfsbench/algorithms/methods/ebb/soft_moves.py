"""The moves of the second phase, at the frontier of a stage that is being laid out from left to right.

Lengths here are soft: where paths meet, `soft` takes the place of the maximum, so a length stands for
τ·log Σ exp(path / τ) over all the paths that it covers. A move compares the paths through the links that it
changes, before and after, which takes constant time. It is made if it adds no more than ``level`` to them.
"""

from typing import NamedTuple

import numpy as np

from hfsbench._jit import leaf

# Lengths are integers, with this many to τ.
UNIT = 256
NEVER = -(2**60)
_EXCESS = np.round(UNIT * np.log1p(np.exp(-np.arange(7 * UNIT) / UNIT))).astype(np.uint8)
_FARTHEST = len(_EXCESS) - 1


class Frontier(NamedTuple):
    """By machine: when it is ``free`` and its next job, ``head``. By job: the ``follower`` on its machine, when
    it is ``ready``, and what it has ``left`` from its start here and ``after`` this stage.

    The number after the last job's stands for no job.
    """

    times: np.ndarray
    width: int
    free: np.ndarray
    head: np.ndarray
    follower: np.ndarray
    ready: np.ndarray
    left: np.ndarray
    after: np.ndarray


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
def _left_before(at: Frontier, job: int, machine: int, follower: int) -> int:
    return duration(at, job, machine) + soft(at.left[follower], at.after[job])


@leaf
def _entering(at: Frontier, machine: int, job: int, left: int) -> int:
    return soft(at.free[machine], at.ready[job]) + left


@leaf
def cross(at: Frontier, machine: int, other: int, level: int) -> None:
    """Two identical machines trade all that they have yet to do."""
    job, partner = at.head[machine], at.head[other]
    old = soft(at.free[machine] + at.left[job], at.free[other] + at.left[partner])
    if soft(at.free[machine] + at.left[partner], at.free[other] + at.left[job]) <= soft(old, level):
        at.head[machine], at.head[other] = partner, job


@leaf
def swap(at: Frontier, machine: int, other: int, level: int) -> None:
    """Two machines trade their next jobs."""
    job, partner = at.head[machine], at.head[other]
    if not (is_job(at, job) and is_job(at, partner) and duration(at, job, other) and duration(at, partner, machine)):
        return
    job_left = _left_before(at, job, other, at.follower[partner])
    partner_left = _left_before(at, partner, machine, at.follower[job])
    old = soft(_entering(at, machine, job, at.left[job]), _entering(at, other, partner, at.left[partner]))
    if soft(_entering(at, other, job, job_left), _entering(at, machine, partner, partner_left)) <= soft(old, level):
        at.head[machine], at.head[other] = partner, job
        at.follower[job], at.follower[partner] = at.follower[partner], at.follower[job]
        at.left[job], at.left[partner] = job_left, partner_left


@leaf
def hand_over(at: Frontier, machine: int, other: int, level: int) -> None:
    """A machine's next job becomes the other's next."""
    job, partner = at.head[machine], at.head[other]
    if not (is_job(at, job) and duration(at, job, other)):
        return
    follower, left = at.follower[job], _left_before(at, job, other, partner)
    old = soft(_entering(at, machine, job, at.left[job]), at.free[other] + at.left[partner])
    if soft(at.free[machine] + at.left[follower], _entering(at, other, job, left)) <= soft(old, level):
        at.head[machine], at.head[other], at.follower[job], at.left[job] = follower, job, partner, left


@leaf
def overtake(at: Frontier, machine: int, level: int) -> None:
    """A machine's next two jobs change places."""
    job = at.head[machine]
    if not (is_job(at, job) and is_job(at, at.follower[job])):
        return
    second = at.follower[job]
    job_left = _left_before(at, job, machine, at.follower[second])
    second_left = duration(at, second, machine) + soft(job_left, at.after[second])
    old = soft(_entering(at, machine, job, at.left[job]), at.ready[second] + at.left[second])
    if soft(_entering(at, machine, second, second_left), at.ready[job] + job_left) <= soft(old, level):
        at.head[machine], at.follower[job], at.follower[second] = second, at.follower[second], job
        at.left[job], at.left[second] = job_left, second_left
