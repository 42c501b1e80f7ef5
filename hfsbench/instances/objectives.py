"""What a schedule is judged by. Every objective is minimised, and never falls when a job is completed later."""

from typing import Any, NamedTuple

import numpy as np


class Objective(NamedTuple):
    """With a ``counted_from``, which names a date of each job, it is Σ weight × max(0, completion − that date)."""

    noun: str
    counted_from: str | None = None
    can_be_zero: bool = False


OBJECTIVES = {
    "makespan": Objective("makespan"),
    "flowtime": Objective("total flow time", "release"),
    "tardiness": Objective("total tardiness", "due", can_be_zero=True),
}


def counted_from(shop: Any) -> np.ndarray | None:
    """The date of each job from which its time costs, or None if only the last completion counts."""
    dates = OBJECTIVES[shop.objective].counted_from
    return None if dates is None else getattr(shop, dates)


def value_of(shop: Any, completions: np.ndarray) -> int:
    """The shop's objective in ticks, from each job's completion."""
    if (dates := counted_from(shop)) is None:
        return int(completions.max())
    costly = np.maximum(completions - dates, 0)
    # A schedule from outside may wait for as long as it likes.
    is_safe = int(costly.max()) * int(shop.weights.sum()) < 2**63
    return int(costly @ shop.weights) if is_safe else int(costly.astype(object) @ shop.weights.astype(object))


def objective_noun(shop: Any) -> str:
    noun = OBJECTIVES[shop.objective].noun
    return noun.replace("total", "total weighted") if (shop.weights != 1).any() else noun
