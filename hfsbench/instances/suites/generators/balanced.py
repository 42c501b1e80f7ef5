"""The shops of the leaderboards. All stages have equally many machines, so that no bottleneck settles the makespan."""

from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

from hfsbench.instances.instance import Instance, variant
from hfsbench.instances.suites.generators.random_shops import random_shop
from hfsbench.instances.suites.generators.rich_shops import with_features

_JOBS, _STAGES, _PER_SIZE = (30, 40, 50), (5, 10), 12
# Shops take the entries of each in turn, so that the first few of a size are a fair sample.
_LAYOUTS = (("identical", 0.0), ("identical", 0.2), ("unrelated", 0.0))
_MACHINES = (2, 3, 4, 3)
_FEATURES: dict[str, list[dict[str, Any]]] = {
    "balanced": [{}],
    "balanced-setups": [{"setups": (1, 25)}, {"setups": (1, 99)}],
    "balanced-tardiness": [{"objective": "tardiness", "tightness": each} for each in (0.3, 0.5)],
}


class Recipe(NamedTuple):
    suite: str
    jobs: int
    stages: int
    number: int

    @property
    def name(self) -> str:
        return f"{self.suite}-{self.jobs}x{self.stages}-{self.number + 1:02}"


def recipes(suite: str) -> Iterator[Recipe]:
    return (Recipe(suite, *each) for each in product(_JOBS, _STAGES, range(_PER_SIZE)))


def balanced_shop(recipe: Recipe) -> Instance:
    (kind, skip), machines = _LAYOUTS[recipe.number % len(_LAYOUTS)], _MACHINES[recipe.number % len(_MACHINES)]
    features = _FEATURES[recipe.suite][recipe.number % len(_FEATURES[recipe.suite])]
    seed = 1000 + recipe.number  # Away from the seeds with which users draw shops to tune on.
    shop = random_shop(kind, seed, jobs=recipe.jobs, machines=[machines] * recipe.stages, skip=skip)
    return variant(with_features(shop, seed, **features), name=recipe.name)
