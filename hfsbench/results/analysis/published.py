"""What a reader must know of the built-in searches from the literature, as far as a stored row shows it.

Results are read without the algorithms, so a test holds these facts to them.
"""

import contextlib
import json
from typing import Any

DEFAULTS: dict[str, dict[str, Any]] = {
    "hpso": {
        "swarm": 150,
        "c1": 1.5,
        "w": 1.0,
        "tl": 8,
        "t0": 1500.0,
        "alpha": 0.8,
        "c2": None,
        "limit": 0.25,
        "tenure": 5,
    },
    "pso1": {"swarm": 100, "w": 0.4, "c1": 0.7, "c2": 0.6, "alpha": 0.2},
    "pso2": {"swarm": 20, "w": 1.0, "c1": 1.5, "c2": 1.5, "limit": 4.0, "f": 5},
    "pso3": {
        "swarm": 30,
        "c1": 2.0,
        "c2": 2.0,
        "w_start": 0.9,
        "w_end": 0.4,
        "limit": 0.1,
        "probability": 0.01,
        "exchanges": 1,
    },
    "ils": {"no_change": 15, "nu_move": 30, "d": 2},
    "ig": {"removed": 2, "temperature": 0.5, "swaps": 0.6},
}
FROM_ITS_PAPER = ("hpso",)


def is_reconstruction(name: str, parameters: str) -> bool:
    return _settings(name, parameters) is not None and name not in FROM_ITS_PAPER


def is_untuned(name: str, parameters: str) -> bool:
    return name in DEFAULTS and _settings(name, parameters) == DEFAULTS[name]


def _settings(name: str, parameters: str) -> dict[str, Any] | None:
    """The parameters of a built-in search from the literature. None for any other, even a user's of the same name."""
    with contextlib.suppress(ValueError, KeyError, AttributeError):
        if (settings := json.loads(parameters)).keys() == DEFAULTS[name].keys():
            return settings
    return None
