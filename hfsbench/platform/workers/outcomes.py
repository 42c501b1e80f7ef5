"""A run's outcome as part of a row, made in the process in which it ran."""

import resource
import sys
import traceback
from pathlib import Path

from hfsbench._errors import ScheduleError, UnsupportedError
from hfsbench.algorithms.core.result import Result
from hfsbench.platform.plans.specs import storable
from hfsbench.platform.workers.memory import Gauge
from hfsbench.platform.workers.rows import Row, outcome_of
from hfsbench.platform.workers.supervision import LONGEST_ERROR

_OURS = str(Path(__file__).parents[2])


class RowReporter:
    """For a run apart. ``fresh`` is the memory of a new runner, to which the run's own is added."""

    def __init__(self, fresh: int, _: object) -> None:
        self._gauge = Gauge()
        self._gauge.fresh = fresh
        self._before = self._gauge.start()

    def finished(self, result: Result) -> Row:
        return outcome_of(result) | {"peak_memory": self._peak()}

    def failed(self, error: BaseException) -> Row:
        return failure_of(error) | {"peak_memory": self._peak()}

    def _peak(self) -> int:
        """With the largest child that has ended, which the worker's looks may miss. A fork starts at our size."""
        largest = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return max(self._gauge.stop(), self._gauge.fresh + largest - self._before)


def failure_of(error: BaseException) -> Row:
    if isinstance(error, UnsupportedError | ScheduleError):
        return failure("unsupported" if isinstance(error, UnsupportedError) else "invalid", str(error))
    if isinstance(error, MemoryError):
        return failure("crashed", f"it ran out of memory: {_told(error)}")
    return failure("error", _told(error))


def failure(status: str, cause: str) -> Row:
    half = LONGEST_ERROR // 2
    cause = cause if len(cause) <= LONGEST_ERROR else f"{cause[:half]} [...] {cause[-half:]}"
    return {"status": status, "error": storable(cause)}


def _told(error: BaseException) -> str:
    """The exception first, and then where in the algorithm it arose."""
    frames = traceback.extract_tb(error.__traceback__)
    first = next((at for at, frame in enumerate(frames) if not frame.filename.startswith(_OURS)), 0)
    return "".join([*traceback.format_exception_only(error), *traceback.format_list(frames[first:])]).rstrip()
