"""Ouled Bedhief and Dridi's bounds for two single machines followed by two dedicated ones, or the mirror."""

from typing import NamedTuple

import numpy as np

from hfsbench._errors import UnsupportedError
from hfsbench.instances.instance import Instance


class DedicatedShop(NamedTuple):
    """A 1-1-2 shop: ``(jobs, 3)`` times, and each job's type, which is its dedicated machine.

    A 2-1-1 shop is the same problem run backward (Property 2), and is held that way.
    """

    times: np.ndarray
    types: np.ndarray
    mirrored: bool

    def jobs_by_type(self) -> list[np.ndarray]:
        return [np.flatnonzero(self.types == kind) for kind in (0, 1)]


def missing_property(instance: Instance) -> str | None:
    if instance.machines not in ((1, 1, 2), (2, 1, 1)):
        return "three stages with 1, 1 and 2 machines, or 2, 1 and 1"
    if instance.has_skips:
        return "every job to visit every stage"
    if instance.machine_times(instance.machines.index(2)).all(axis=1).any():
        return "dedicated machines: each job can use only one of the two"
    return None


def dedicated_shop(instance: Instance, asker: str = "this bound") -> DedicatedShop:
    if missing := missing_property(instance):
        raise UnsupportedError(f"{asker} needs {missing}")
    stage = instance.machines.index(2)
    times = np.array(instance.times[:, ::-1] if stage == 0 else instance.times, order="C")
    return DedicatedShop(times, instance.machine_times(stage).argmax(axis=1), stage == 0)


def bounds(instance: Instance) -> dict[str, int]:
    """LB1 to LB4, or nothing if the shop is of another kind. LB4 needs jobs of both types."""
    return {} if missing_property(instance) else shop_bounds(dedicated_shop(instance))


def shop_bounds(shop: DedicatedShop) -> dict[str, int]:
    first, second, third = shop.times.T
    groups = [shop.times[jobs] for jobs in shop.jobs_by_type() if len(jobs)]
    found = {
        "bedhief-lb1": first.sum() + (second + third).min(),
        "bedhief-lb2": first.min() + second.sum() + third.min(),
        "bedhief-lb3": max((group[:, 0] + group[:, 1]).min() + group[:, 2].sum() for group in groups),
    }
    if len(groups) == 2:
        found["bedhief-lb4"] = min(_second_type_ends(*pair) for pair in (groups, groups[::-1]))
    return {name: int(value) for name, value in found.items()}


def printed_lb4(instance: Instance) -> int | None:
    """Equation 4 as printed, which is NOT a lower bound: it fixes the first job to the one with the least p1 + p2."""
    if missing_property(instance):
        return None
    shop = dedicated_shop(instance)
    groups = [shop.times[jobs] for jobs in shop.jobs_by_type()]
    if not all(map(len, groups)):
        return None
    values = (
        _second_type_ends(leaders[[(leaders[:, 0] + leaders[:, 1]).argmin()]], followers)
        for leaders, followers in (groups, groups[::-1])
    )
    return min(values)


def _second_type_ends(leaders: np.ndarray, followers: np.ndarray) -> int:
    """The earliest end of the followers' machine, if one of the leaders is the very first job.

    Follower i leaves the second stage at p1[j] + max(p2[j], p1[i]) + p2[i] behind leader j. Sorting the leaders
    by p2 splits them by the larger term, so all pairs take O(n log n).
    """
    first, second, _ = leaders[leaders[:, 1].argsort()].T
    never = [2**61]
    least_first = np.minimum.accumulate(np.concatenate([never, first]))
    least_both = np.minimum.accumulate(np.concatenate([first + second, never])[::-1])[::-1]
    split = np.searchsorted(second, followers[:, 0])
    starts = np.minimum(least_first[split] + followers[:, 0], least_both[split])
    return int((starts + followers[:, 1]).min() + followers[:, 2].sum())
