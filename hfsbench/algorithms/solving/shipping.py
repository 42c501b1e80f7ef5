"""An algorithm as bytes, for a worker that shares no disk with the driver. These bytes are never stored."""

import pickle
from collections.abc import Callable
from dataclasses import fields
from functools import lru_cache
from typing import Any, NamedTuple

from hfsbench._errors import InputError
from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.plugins.users_algorithm import UsersAlgorithm
from hfsbench.algorithms.solving.registry import find_algorithm


class Outline(NamedTuple):
    """What can be known of a packed algorithm without loading a user's code."""

    label: str
    is_users_python: bool
    libraries: tuple[str, ...]


def pack(algorithm: Algorithm) -> bytes:
    """The code as it was when the algorithm was found, with its settings and label."""
    from hfsbench.algorithms.plugins.python.freezing import freeze

    described = {field.name: getattr(algorithm, field.name) for field in fields(Algorithm)}
    function = described.pop("function")
    if algorithm.builtin:
        return pickle.dumps((freeze(described, algorithm.label), None, Outline(algorithm.label, False, ())))
    users = algorithm if isinstance(algorithm, UsersAlgorithm) else find_algorithm(function)
    assert isinstance(users, UsersAlgorithm)
    outline = Outline(algorithm.label, users.given_as != "program", users.libraries)
    return pickle.dumps((freeze(described, algorithm.label), users.recipe(), outline))


def outline_of(packed: bytes) -> Outline:
    return pickle.loads(packed)[2]


def recipe_in(packed: bytes) -> bytes:
    """The same for every setting of one user's algorithm."""
    return pickle.loads(packed)[1]


def unpack(packed: bytes) -> Algorithm:
    """Raises `InputError` if this machine cannot run the very code that was packed."""
    from hfsbench.algorithms.plugins.python.freezing import thaw

    frozen, recipe, _ = pickle.loads(packed)
    described = thaw(frozen)
    if recipe is not None:
        return UsersAlgorithm(function=_function(recipe), recipe=lambda: recipe, **described)
    here = find_algorithm(described["name"])
    if here.fingerprint != described["fingerprint"]:
        raise InputError(f"{here.name}: this node's hfsbench has other code than the driver's. Install the same")
    return Algorithm(function=here.function, **described)


@lru_cache(maxsize=32)
def _function(recipe: bytes) -> Callable[..., Any]:
    # Kept, so that what Numba compiled for one setting of the parameters serves the next.
    return pickle.loads(recipe)()
