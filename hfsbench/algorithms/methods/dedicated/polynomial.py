"""The polynomial cases of Ouled Bedhief and Dridi's Theorems 1 to 3.

The first two rest on a rule for jobs that leave the second stage at a steady pace. The makespan is the largest
sum of a job's end there and its tail. Putting each type's longest job first makes all of its tails least, and
handing out the places by falling tail then makes that sum least, as in Jackson's rule.
"""

from collections.abc import Iterator

import numpy as np

from hfsbench._errors import UnsupportedError
from hfsbench.algorithms.core.algorithm import deterministic
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.methods.dedicated.orders import merge_by_tails, order_makespan, order_schedule
from hfsbench.instances.bounds.dedicated import DedicatedShop, dedicated_shop, missing_property
from hfsbench.instances.instance import Instance


def applies(instance: Instance) -> bool:
    """Whether `dedicated_exact` solves this shop."""
    return missing_property(instance) is None and theorem(dedicated_shop(instance)) is not None


def theorem(shop: DedicatedShop) -> int | None:
    """The first theorem whose conditions the times meet."""
    least, most = shop.times.min(axis=0), shop.times.max(axis=0)
    if least[1] == most[1] and least[0] == most[0]:
        return 1
    if least[1] == most[1] >= most[0]:
        return 2
    return 3 if max(most[0], most[2]) <= least[1] else None


@deterministic
def dedicated_exact(instance: Instance, run: Run) -> None:
    """The optimum of a 1-1-2 shop with dedicated machines, where Ouled Bedhief and Dridi's Theorems 1 to 3 apply."""
    shop = dedicated_shop(instance, "dedicated-exact")
    number = theorem(shop)
    if number is None:
        raise UnsupportedError(
            "dedicated-exact needs equal times on each of the two single machines (Theorem 1), one time on the "
            "middle machine that none on the other single machine exceeds (Theorem 2), or no time elsewhere above "
            "the middle machine's least (Theorem 3)"
        )
    run.details["theorem"] = number
    makespans = []
    for order in {1: _steady_pace, 2: _each_first_job, 3: _best_first_and_last}[number](shop):
        if run.done:
            return
        makespans.append(run.submit(order_schedule(instance, shop, order)))
    run.prove(min(makespans))


def _longest_first(shop: DedicatedShop) -> list[np.ndarray]:
    return [jobs[np.lexsort((shop.times[jobs, 0], -shop.times[jobs, 2]))] for jobs in shop.jobs_by_type()]


def _steady_pace(shop: DedicatedShop) -> Iterator[np.ndarray]:
    yield merge_by_tails(shop, _longest_first(shop))


def _each_first_job(shop: DedicatedShop) -> Iterator[np.ndarray]:
    """The second stage never waits after the first job. Taking that job out changes tails, so the rest merge anew."""
    sequences, first_stage = _longest_first(shop), shop.times[:, 0]
    order = merge_by_tails(shop, sequences)
    best = order_makespan(shop, order)
    least_rest = best - first_stage[order[0]]
    yield order
    # A job is worth trying only if all longer ones of its type take longer at the first stage.
    leaders = np.concatenate([jobs[_record_lows(first_stage[jobs])] for jobs in sequences])
    for job in leaders[first_stage[leaders].argsort(kind="stable")]:
        if first_stage[job] + least_rest >= best:
            return
        order = np.append(job, merge_by_tails(shop, [jobs[jobs != job] for jobs in sequences]))
        best = min(best, order_makespan(shop, order))
        yield order


def _record_lows(values: np.ndarray) -> np.ndarray:
    return np.unique(np.minimum.accumulate(values), return_index=True)[1]


def _best_first_and_last(shop: DedicatedShop) -> Iterator[np.ndarray]:
    """The second stage never waits after the first job, and only the last job outlasts it (equation 11)."""
    first_stage, _, third_stage = shop.times.T
    jobs = np.arange(len(first_stage))
    heads, tails = first_stage.argsort(kind="stable")[:2], third_stage.argsort(kind="stable")[:2]
    pairs = [(first_stage[head] + third_stage[tail], head, tail) for head in heads for tail in tails if head != tail]
    if pairs:
        _, head, tail = min(pairs)
        jobs = np.concatenate([[head], np.delete(jobs, [head, tail]), [tail]])
    yield jobs
