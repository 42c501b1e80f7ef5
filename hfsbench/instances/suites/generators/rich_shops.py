"""Random setups, dates and weights for any shop. Each has its own stream, so adding one leaves the others alone."""

from functools import partial
from typing import Any

import numpy as np

from hfsbench._errors import InputError
from hfsbench.instances.instance import Instance, variant
from hfsbench.instances.limits import MAX_JOBS, check_setup_times
from hfsbench.instances.objectives import OBJECTIVES
from hfsbench.instances.suites.generators.random_shops import Span
from hfsbench.instances.suites.generators.rng import Stream

_USUAL_TIGHTNESS, _USUAL_DUE_RANGE = 0.4, 0.6


def with_features(
    shop: Instance,
    seed: int,
    *,
    objective: str | None = None,
    flow: str | None = None,
    setups: tuple[int, int] | None = None,
    initial_setups: tuple[int, int] | None = None,
    families: int | None = None,
    setups_by_machine: bool = False,
    anticipatory: bool | None = None,
    release: float | None = None,
    tightness: float | None = None,
    due_range: float | None = None,
    weights: tuple[int, int] | None = None,
) -> Instance:
    """The shop with drawn data, as in ``with_features(random_shop("identical", 1), 1, setups=(1, 50))``.

    A pair is the range to draw from, with both ends. Dates are shares of P, a rough makespan. Releases lie in 0 to
    ``release`` × P. Due dates lie in P × (1 − ``tightness`` ± ``due_range`` / 2), as in Potts and Van Wassenhove
    (1982), but never before a job could be done alone. An objective that needs due dates gets them unasked.
    """
    for flag, is_given, needed in (
        ("--families", families is not None, setups or initial_setups),
        ("--no-anticipatory", anticipatory is False, setups or initial_setups),
        ("--setups-by-machine", setups_by_machine, setups),
    ):
        if is_given and not needed:
            raise InputError(f"{flag} needs setups, as in --setups 1-50")
    for flag, value, least, most in (
        ("--families", families, 1, MAX_JOBS),
        ("--release", release, 0, 10),
        ("--tightness", tightness, 0, 1),
        ("--due-range", due_range, 0, 2),
    ):
        if value is not None and not least <= value <= most:
            raise InputError(f"{flag} takes a number from {least} to {most:,}, not {value}")
    stream, jobs = partial(Stream, "features", shop.num_jobs, shop.num_stages, seed), shop.num_jobs
    data: dict[str, Any] = {"objective": objective, "flow": flow, "anticipatory": anticipatory}
    if families:
        data["families"] = stream("families").integers(0, families - 1, jobs)
    if setups:
        data["setups"] = _matrices(stream("setups"), shop, families or jobs, Span(*setups), setups_by_machine)
    if initial_setups:
        check_setup_times(shop.num_stages * (families or 1))
        data["initial_setups"] = stream("initial").integers(*initial_setups, shop.num_stages, families or jobs)
    if weights:
        data["weights"] = stream("weights").integers(*weights, jobs)
    length = _rough_makespan(shop, sum(setups or ()) // 2)
    if release:
        data["release"] = stream("release").integers(0, int(release * length), jobs)
    needs_due = objective in OBJECTIVES and OBJECTIVES[objective].counted_from == "due"
    if needs_due or tightness is not None or due_range is not None:
        alone = data.get("release", 0) + shop.times.sum(axis=1)
        data["due"] = _due_dates(stream("due"), alone, length, tightness, due_range)
    return variant(shop, **data)


def _matrices(stream: Stream, shop: Instance, size: int, span: Span, by_machine: bool) -> list[np.ndarray]:
    """Random setup matrices, with no setup within a family."""
    check_setup_times(size**2 * (sum(shop.machines) if by_machine else shop.num_stages))
    shapes = [(count, size, size) if by_machine else (size, size) for count in shop.machines]
    return [stream.integers(*span, *shape) * ~np.eye(size, dtype=bool) for shape in shapes]


def _rough_makespan(shop: Instance, mean_setup: int) -> int:
    """The busiest stage's work per machine, and a mean job's way through the other stages.

    It is no lower bound, since a better bound must not change the shops that are drawn. A good order avoids the
    long setups, so half the mean counts.
    """
    times = shop.times.sum(axis=0)
    work = (times + (shop.times > 0).sum(axis=0) * mean_setup // 2) // shop.machines
    return int((work + (times.sum() - times) // shop.num_jobs).max())


def _due_dates(
    stream: Stream, alone: np.ndarray, length: int, tightness: float | None, due_range: float | None
) -> np.ndarray:
    """``alone`` is when each job would be done in an empty shop."""
    middle = 1 - (_USUAL_TIGHTNESS if tightness is None else tightness)
    reach = (_USUAL_DUE_RANGE if due_range is None else due_range) / 2
    length = max(length, int(alone.max()))
    return np.maximum(
        stream.integers(int(length * (middle - reach)), int(length * (middle + reach)), len(alone)), alone
    )
