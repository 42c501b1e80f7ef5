"""Generated shops for developing the flagship. The public sets are kept for measuring it."""

from hfsbench import Instance
from hfsbench.instances.suites.generators.random_shops import random_shop
from hfsbench.instances.suites.generators.rich_shops import with_features

# Kind, jobs, machines and the chance of a skip. They are balanced, since a bottleneck makes a shop easy.
_SHAPES = [
    ("identical", 15, [3] * 15, 0),
    ("identical", 25, [3] * 10, 0),
    ("identical", 35, [3] * 20, 0),
    ("identical", 40, [3] * 10, 0),
    ("identical", 80, [3] * 10, 0),
    ("identical", 80, [3] * 15, 0),
    ("identical", 120, [3] * 15, 0),
    ("identical", 50, [5] * 10, 0),
    ("identical", 30, [2] * 8, 0.2),
    ("unrelated", 50, [3] * 5, 0),
]
_SMALL_SHAPES = [
    ("identical", 15, [3] * 5, 0),
    ("identical", 15, [3] * 15, 0),
    ("identical", 20, [3] * 10, 0),
    ("unrelated", 20, [3] * 5, 0),
]
_SETUPS = {"setups": (1, 50), "initial_setups": (1, 50)}
VARIANTS = {
    "setups": _SETUPS,
    "setups-with-job": _SETUPS | {"anticipatory": False},
    "flowtime": {"objective": "flowtime"},
    "tardiness": {"objective": "tardiness", "release": 0.5, "weights": (1, 9)},
    "blocking": {"flow": "blocking"},
    "no-wait": {"flow": "no-wait"},
}


def generated(*seeds: int) -> list[Instance]:
    return _drawn(_SHAPES, seeds)


def small(*seeds: int) -> list[Instance]:
    return _drawn(_SMALL_SHAPES, seeds)


def _drawn(shapes: list[tuple], seeds: tuple[int, ...]) -> list[Instance]:
    shops = []
    for seed in seeds:
        for kind, jobs, machines, skip in shapes:
            shops.append(random_shop(kind, seed, jobs=jobs, machines=machines, skip=skip))
            shops[-1].name = f"{kind}-{jobs}x{len(machines)}x{machines[0]}-{seed}"
    return shops


def rich(name: str, jobs: int, seed: int) -> Instance:
    """One of the `VARIANTS`, on four stages of three identical machines."""
    shop = with_features(random_shop("identical", seed, jobs=jobs, machines=[3] * 4), seed, **VARIANTS[name])
    shop.name = f"{name}-{jobs}x4x3-{seed}"
    return shop
