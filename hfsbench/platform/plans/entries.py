"""From the entries of an experiment's ``algorithms`` to algorithms with labels that differ."""

import itertools
import math
import os
import shlex
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from hfsbench._errors import InputError
from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.solving.registry import algorithm_from_entry

_LARGEST_GRID = 10_000


def algorithms_in(entry: Any, base: Path | None = None) -> list[Algorithm]:
    """One algorithm, or one for each combination of the values in the entry's ``grid``."""
    if not isinstance(entry, Mapping) or "grid" not in entry:
        return [algorithm_from_entry(entry, base)]
    grid, fixed = entry["grid"], {key: value for key, value in entry.items() if key != "grid"}
    algorithm = algorithm_from_entry(fixed, base)
    # An algorithm may have a parameter of that name.
    if "grid" in algorithm.parameters or not (algorithm.builtin or isinstance(grid, Mapping)):
        return [algorithm.configured({"grid": grid})]
    _check_grid(grid, fixed)
    points = (dict(zip(grid, values, strict=True)) for values in itertools.product(*grid.values()))
    return [algorithm.configured(point, f"{algorithm.label}({spelled(point)})") for point in points]


def _check_grid(grid: Any, fixed: Mapping[str, Any]) -> None:
    if not isinstance(grid, Mapping) or not grid:
        raise InputError(f"grid is a table of lists, as in {{ d = [2, 3, 4] }}, not {grid!r:.60}")
    for name, values in grid.items():
        if not isinstance(values, list | tuple | range) or not values:
            raise InputError(f"grid.{name} must be a list of values, not {values!r:.60}")
        if name in fixed:
            raise InputError(f"{name} is in the grid, so it cannot also have a value of its own")
    if (size := math.prod(map(len, grid.values()))) > _LARGEST_GRID:
        raise InputError(
            f"the grid has {size:,} combinations, past the limit of {_LARGEST_GRID:,}. Try `hfsbench tune`"
        )


def spelled(settings: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in settings.items())


def told_apart(algorithms: Sequence[Algorithm]) -> list[Algorithm]:
    """Label users' algorithms with their files, where two from different files share a name."""
    places = defaultdict(set)
    for algorithm in filter(is_named_after_its_code, algorithms):
        places[algorithm.label].add(place_of(algorithm.origin))
    return [with_its_file(each) if len(places[each.label]) > 1 else each for each in algorithms]


def is_named_after_its_code(algorithm: Algorithm) -> bool:
    return algorithm.origin is not None and algorithm.label.partition("(")[0] == algorithm.name


def with_its_file(algorithm: Algorithm) -> Algorithm:
    if not is_named_after_its_code(algorithm):
        return algorithm
    return replace(algorithm, label=_as_typed(algorithm.origin) + algorithm.label.removeprefix(algorithm.name))


def place_of(origin: Any) -> str:
    """A key that is equal for two entries that name the same code, from whatever folder."""
    return os.path.normpath(Path(origin["folder"], _as_typed(origin)))


def _as_typed(origin: Any) -> str:
    named = origin.get("name") or origin["command"]
    return named if isinstance(named, str) else shlex.join(map(str, named))
