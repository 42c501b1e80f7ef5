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
    from hfsbench.instances.bounds import lower_bound
    from hfsbench.instances.formats import read, write
    from hfsbench.instances.formats.schedules import check
    from hfsbench.instances.instance import Instance
    from hfsbench.instances.suites import suite
    from hfsbench.papers.reproducing import reproduce
    from hfsbench.platform.boards import leaderboard
    from hfsbench.platform.sweeping import status, sweep
    from hfsbench.results.exporting import export
    from hfsbench.results.merging import merge
    from hfsbench.results.ranking import rank
    from hfsbench.results.reporting import report
    from hfsbench.tuning.tuner import tune

__all__ = [
    "InputError",
    "Instance",
    "Param",
    "Result",
    "Run",
    "ScheduleError",
    "UnsupportedError",
    "__version__",
    "check",
    "deterministic",
    "export",
    "leaderboard",
    "lower_bound",
    "makespans",
    "merge",
    "rank",
    "read",
    "report",
    "reproduce",
    "solve",
    "status",
    "suite",
    "sweep",
    "tune",
    "write",
]

# Each loads on first use, so that Numba, Ray and pandas cost nothing until they are needed.
_HOMES = {
    "Instance": "instances.instance",
    "Param": "algorithms.parameters",
    "Result": "algorithms.result",
    "Run": "algorithms.run",
    "check": "instances.formats.schedules",
    "deterministic": "algorithms.algorithm",
    "export": "results.exporting",
    "leaderboard": "platform.boards",
    "lower_bound": "instances.bounds",
    "makespans": "algorithms.decoding",
    "merge": "results.merging",
    "rank": "results.ranking",
    "read": "instances.formats",
    "report": "results.reporting",
    "reproduce": "papers.reproducing",
    "solve": "algorithms.solving",
    "status": "platform.sweeping",
    "suite": "instances.suites",
    "sweep": "platform.sweeping",
    "tune": "tuning.tuner",
    "write": "instances.formats",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hfsbench' has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(f"hfsbench.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
