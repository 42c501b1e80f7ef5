"""The Ray actor. It feeds its runner process a batch, and reports back at least twice a second if it has news."""

import time
from typing import Any, NamedTuple

import psutil

from hfsbench.platform.workers.memory import NOTABLE_BYTES
from hfsbench.platform.workers.provenance import provenance
from hfsbench.platform.workers.supervision import SPOILED, RunnerProcess, Surroundings, Task

SLICE_SECONDS = 0.5
_WATCH_SECONDS = 0.1
_NOTICEABLE_COMPILING = 5.0


class Report(NamedTuple):
    """The outcomes of a batch's first runs. The next may be ``under_way``, and the rest were not started.

    ``added_memory`` is that of the run under way. It is told as it grows, since a node that runs out kills the worker.
    """

    outcomes: list[dict[str, Any]]
    under_way: bool
    compiling: bool = False
    added_memory: int = 0


class Worker:
    def __init__(self) -> None:
        self._runner: RunnerProcess | None = None
        self._under_way = self._told_of_compiling = False
        self._told_memory = 0

    def ping(self) -> None:
        """Answered by a second thread, so that a worker with a long run can be told from a frozen one."""
        if runner := self._runner:
            runner.wake()

    def whereabouts(self) -> tuple[str, int, float]:
        """Its node, and its process's id and time of creation."""
        process = psutil.Process()
        return _node(), process.pid, process.create_time()

    def prepare(self, surroundings: Surroundings | None) -> tuple[str, dict[str, str]]:
        """Get ready for a session, in the driver's surroundings if it shares this machine. Says where it is."""
        self._surroundings = surroundings or Surroundings.here()
        if self._runner and not self._adopts(self._runner):
            self._end_runner()
        if not self._runner:
            self._runner = RunnerProcess(self._surroundings)
            if failure := _awaited(self._runner):
                raise RuntimeError(failure["error"])
        return _node(), provenance()

    def work(self, tasks: list[Task]) -> Report:
        """Go through the tasks for a slice of time. With none, go on with the run that is under way."""
        outcomes: list[dict[str, Any]] = []
        waiting, until = tasks[::-1], time.monotonic() + SLICE_SECONDS
        runner = self._runner = self._runner or RunnerProcess(self._surroundings)
        while self._under_way or waiting:
            if not self._under_way:
                runner.begin(waiting.pop())
                self._told_memory = 0
            outcome = runner.answer(_WATCH_SECONDS)
            self._under_way = outcome is None
            if outcome is not None:
                outcomes.append(outcome)
                if outcome.pop(SPOILED, False):
                    self._end_runner()
                if not self._runner or outcome["status"] == "crashed":
                    break
            elif runner.compiling_seconds > _NOTICEABLE_COMPILING and not self._told_of_compiling:
                self._told_of_compiling = True
                return Report(outcomes, self._under_way, compiling=True)
            elif runner.added_memory > max(NOTABLE_BYTES, 1.25 * self._told_memory):
                self._told_memory = runner.added_memory
                break
            if time.monotonic() > until and (outcomes or waiting):
                break
        return Report(outcomes, self._under_way, added_memory=runner.added_memory if self._under_way else 0)

    def _adopts(self, runner: RunnerProcess) -> bool:
        runner.send(self._surroundings)
        return not _awaited(runner)

    def _end_runner(self) -> None:
        assert self._runner
        self._runner.end()
        self._runner = None


def _node() -> str:
    import ray  # The driver reads our reports without it.

    return ray.get_runtime_context().get_node_id()


def _awaited(runner: RunnerProcess) -> dict[str, Any]:
    while (answer := runner.answer(_WATCH_SECONDS)) is None:
        pass
    return answer
