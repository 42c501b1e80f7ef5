"""Checks of the simple keywords of an `Instance`: its machine counts, its names and its choices."""

from typing import Any

import numpy as np

from hfsbench._errors import InputError, unknown


def one_of(key: str, value: Any, choices: Any) -> str:
    if not isinstance(value, str) or value not in choices:
        raise unknown(key, value if isinstance(value, str) and len(value) < 60 else f"{value!r:.60}", choices)
    return str(value)


def machine_counts(machines: Any) -> tuple[int, ...]:
    if not isinstance(machines, list | tuple | np.ndarray) or len(machines) == 0:
        raise InputError("machines must be a list with one count per stage")
    for stage, count in enumerate(machines):
        if isinstance(count, bool) or not isinstance(count, int | np.integer) or count < 1:
            raise InputError(f"machines[{stage}] is {count!r:.40}, but must be a whole number of at least 1")
    return tuple(map(int, machines))


def _names(names: Any, count: int, what: str) -> tuple[str, ...]:
    is_list = isinstance(names, list | tuple) and len(names) == count
    if not is_list or not all(isinstance(name, str) for name in names):
        raise InputError(f"{what} must be a list of {count} texts")
    return tuple(names)


def optional_names(names: Any, count: int, what: str) -> tuple[str, ...] | None:
    return None if names is None else _names(names, count, what)


def names_by_stage(names: Any, machines: tuple[int, ...]) -> tuple[tuple[str, ...], ...] | None:
    if names is None:
        return None
    if not isinstance(names, list | tuple) or len(names) != len(machines):
        raise InputError(f"machine_names must be {len(machines)} lists, one per stage")
    return tuple(_names(names[at], count, f"machine_names[{at}]") for at, count in enumerate(machines))
