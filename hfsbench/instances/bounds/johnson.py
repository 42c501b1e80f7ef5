"""Two stages of one machine each, solved exactly by Johnson's rule."""

from itertools import combinations, pairwise

import numpy as np

from hfsbench.instances.instance import Instance

_NEVER = 2**61


def machine_pairs(instance: Instance, most: int) -> list[tuple[int, int]]:
    """At most ``most`` pairs of one-machine stages on which some optimal relaxed schedule keeps one job order."""
    single = [stage for stage, machines in enumerate(instance.machines) if machines == 1]
    if instance.permutation and len(single) * (len(single) - 1) // 2 <= most:
        return list(combinations(single, 2))
    return [(first, second) for first, second in pairwise(single) if second == first + 1][:most]


def two_machine_bound(instance: Instance, pairs: list[tuple[int, int]]) -> int:
    """Keep two machines, and let the stages between them only delay each job by its own time there.

    Among schedules with one order on both, Johnson's rule on the times plus that delay is optimal (Mitten). That
    covers any pair in a permutation shop, and neighbouring stages in every shop, where a second order gains
    nothing. The smallest head and tail are added. Jobs that skip either machine are left out.
    """
    times = instance.times.T
    through = times.cumsum(axis=0)
    upstream, downstream = np.array(pairs).T
    kept = (times[upstream] > 0) & (times[downstream] > 0)
    first, second = times[upstream] * kept, times[downstream] * kept
    delay = (through[downstream] - second - through[upstream]) * kept
    order = np.where(first <= second, first + delay, _NEVER - second - delay).argsort(axis=1)
    rows = np.arange(len(pairs))[:, None]
    until, after = first[rows, order].cumsum(axis=1), second[rows, order[:, ::-1]].cumsum(axis=1)[:, ::-1]
    span = (until + delay[rows, order] + after).max(axis=1)
    head = np.where(kept, through[upstream] - first, _NEVER).min(axis=1)
    tail = np.where(kept, through[-1] - through[downstream], _NEVER).min(axis=1)
    return int(((head + span + tail) * kept.any(axis=1)).max())
