"""The three test sets of Naderi, Gohari and Yazdani (2014): identical machines and skipped stages.

The paper's own files were never published, so these are new draws from its distributions.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from hfsbench.instances.instance import Instance
from hfsbench.instances.suites.generators.rng import Stream

_SMALL_SIZES = tuple(product((6, 8, 10, 12), (2, 3, 4)))
_LARGE_SIZES = tuple(product((20, 50, 80, 120), (2, 4, 8)))


class Recipe(NamedTuple):
    """``machines`` and ``times`` are ranges with both ends included. The name is the seed."""

    name: str
    jobs: int
    stages: int
    machines: tuple[int, int]
    times: tuple[int, int]
    skip: float


def naderi_shop(recipe: Recipe) -> Instance:
    stream = Stream("naderi", recipe.name)
    machines = stream.integers(*recipe.machines, recipe.stages).tolist()
    times = stream.integers(*recipe.times, recipe.jobs, recipe.stages)
    return Instance(machines, times * draw_visits(stream, recipe.jobs, recipe.stages, recipe.skip), name=recipe.name)


def draw_visits(stream: Stream, jobs: int, stages: int, skip: float) -> np.ndarray:
    """Which stages each job visits. A job that would skip them all keeps one, so that it is still a job."""
    visits = ~stream.chances(skip, jobs, stages)
    visits[np.arange(jobs), stream.integers(0, stages - 1, jobs)] |= ~visits.any(axis=1)
    return visits


def small_set() -> Iterator[Recipe]:
    for (jobs, stages), (layout, machines) in product(_SMALL_SIZES, {"two": (2, 2), "var": (1, 3)}.items()):
        yield Recipe(f"small-{jobs}x{stages}-{layout}", jobs, stages, machines, (2, 15), 0.2)


def tuning_set() -> Iterator[Recipe]:
    """The paper has 45 shops over 12 sizes. Here each size has four, but for three with 6 jobs, the easiest."""
    for jobs, stages in _SMALL_SIZES:
        for number in range(1, 4 if jobs == 6 else 5):
            machines = (2, 2) if number % 2 else (1, 3)
            yield Recipe(f"tuning-{jobs}x{stages}-{number}", jobs, stages, machines, (2, 15), 0.2)


def large_set() -> Iterator[Recipe]:
    """The paper breaks off before the times and skips, which follow Naderi, Ruiz and Zandieh (2010).

    Any four shops in a row have both layouts and both skip rates, so the first few of a size are a fair sample.
    """
    layouts = {"two": (2, 2), "var": (1, 4)}
    variants = (("two", 10), ("var", 40), ("var", 10), ("two", 40))
    for (jobs, stages), number, (layout, percent) in product(_LARGE_SIZES, range(1, 11), variants):
        name = f"large-{jobs}x{stages}-{layout}-skip{percent}-{number:02}"
        yield Recipe(name, jobs, stages, layouts[layout], (1, 99), percent / 100)
