"""Benchmarking for hybrid flow shop scheduling.

The names in ``__all__``, and those in ``hfsbench.compiled``, are the whole public API. Every other module, and
every name that starts with an underscore, is private and may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

from hfsbench._errors import InputError, ScheduleError, UnsupportedError
from hfsbench._version import __version__

if TYPE_CHECKING:
    from hfsbench.algorithms.core.algorithm import deterministic
    from hfsbench.algorithms.core.parameters import Param
    from hfsbench.algorithms.core.result import Result
    from hfsbench.algorithms.core.run import Run
    from hfsbench.algorithms.core.under_way import evaluate, makespans
    from hfsbench.algorithms.solving.solve import solve
    from hfsbench.instances.bounds import lower_bound
    from hfsbench.instances.instance import Instance
    from hfsbench.instances.reading import read
    from hfsbench.instances.saving import write
    from hfsbench.instances.schedules.schedule_files import check
    from hfsbench.instances.suites import suite
    from hfsbench.papers.reproducing import Reproduction, reproduce
    from hfsbench.platform.boards import leaderboard
    from hfsbench.platform.boards.standing import Standing
    from hfsbench.platform.plans.summary import Summary
    from hfsbench.platform.sweeping import status, sweep
    from hfsbench.results.analysis.ranking import Ranking, rank
    from hfsbench.results.ioh_export import export
    from hfsbench.results.report.page import report
    from hfsbench.results.store.merging import merge
    from hfsbench.tuning.tuner import Tuning, tune

__all__ = [
    "InputError",
    "Instance",
    "Param",
    "Ranking",
    "Reproduction",
    "Result",
    "Run",
    "ScheduleError",
    "Standing",
    "Summary",
    "Tuning",
    "UnsupportedError",
    "__version__",
    "check",
    "deterministic",
    "evaluate",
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
    "Param": "algorithms.core.parameters",
    "Ranking": "results.analysis.ranking",
    "Reproduction": "papers.reproducing",
    "Result": "algorithms.core.result",
    "Run": "algorithms.core.run",
    "Standing": "platform.boards.standing",
    "Summary": "platform.plans.summary",
    "Tuning": "tuning.tuner",
    "check": "instances.schedules.schedule_files",
    "deterministic": "algorithms.core.algorithm",
    "evaluate": "algorithms.core.under_way",
    "export": "results.ioh_export",
    "leaderboard": "platform.boards",
    "lower_bound": "instances.bounds",
    "makespans": "algorithms.core.under_way",
    "merge": "results.store.merging",
    "rank": "results.analysis.ranking",
    "read": "instances.reading",
    "report": "results.report.page",
    "reproduce": "papers.reproducing",
    "solve": "algorithms.solving.solve",
    "status": "platform.sweeping",
    "suite": "instances.suites",
    "sweep": "platform.sweeping",
    "tune": "tuning.tuner",
    "write": "instances.saving",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hfsbench' has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(f"hfsbench.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
