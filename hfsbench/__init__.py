"""Benchmarking for hybrid flow shop scheduling.

The names in ``__all__``, and those in ``hfsbench.compiled``, are the whole public API. Every other module, and
every name that starts with an underscore, is private and may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

from hfsbench._errors import InputError, ScheduleError, UnsupportedError
from hfsbench._version import __version__

if TYPE_CHECKING:
    from hfsbench.algorithms.algorithm import deterministic
    from hfsbench.algorithms.decoding import makespans
    from hfsbench.algorithms.parameters import Param
    from hfsbench.algorithms.result import Result
    from hfsbench.algorithms.run import Run
    from hfsbench.algorithms.solving import solve
    from hfsbench.instances.formats import read
    from hfsbench.instances.instance import Instance

__all__ = [
    "InputError",
    "Instance",
    "Param",
    "Result",
    "Run",
    "ScheduleError",
    "UnsupportedError",
    "__version__",
    "deterministic",
    "makespans",
    "read",
    "solve",
]

# Each loads on first use, so that Numba, Ray and pandas cost nothing until they are needed.
_HOMES = {
    "Instance": "instances.instance",
    "Param": "algorithms.parameters",
    "Result": "algorithms.result",
    "Run": "algorithms.run",
    "deterministic": "algorithms.algorithm",
    "makespans": "algorithms.decoding",
    "read": "instances.formats",
    "solve": "algorithms.solving",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hfsbench' has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(f"hfsbench.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
