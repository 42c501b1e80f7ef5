"""A runner process, seen from its worker.

Algorithms run in a process of their own, so that one which hangs while holding the GIL can still be ended, and
one which crashes takes neither the worker nor the finished runs of its batch with it.
"""

import contextlib
import math
import mmap
import os
import select
import signal
import subprocess
import sys
import tempfile
import time
from multiprocessing import Pipe
from typing import Any, NamedTuple

import psutil

from hfsbench.algorithms.solving.surroundings import Surroundings, ending, with_this_package
from hfsbench.platform.workers.memory import held_by, in_words
from hfsbench.platform.workers.output import Output
from hfsbench.platform.workers.processes import Waker, family

# The places in the shared memory: a moment by time.monotonic, and the seconds spent compiling.
DEADLINE, COMPILING = 0, 1
# And in bytes: what the runner held before this run, and what it held when it was new (0 until the run is loaded).
HELD_BEFORE, HELD_FRESH = 2, 3
# The id of the run's process, if that is not the runner itself.
RUN_PROCESS = 4
# The key in an outcome by which a runner asks to be replaced.
SPOILED = "spoiled"
LOADING_SECONDS = 3600.0
LONGEST_ERROR = 4000
_GRACE_SECONDS = 1.0
_PAUSE_SECONDS = 2.0


class Task(NamedTuple):
    """One run, in plain values, so that a worker need not load Numba. No ``instance`` means the last one."""

    instance: bytes | None
    algorithm: bytes
    builtin: bool
    budget: dict[str, Any]
    seed: int
    patience: tuple[float, bool]
    memory: int | None = None


class RunnerProcess:
    """``added_memory`` is the most that the run under way was seen to add to its processes."""

    def __init__(self, surroundings: Surroundings) -> None:
        self._instance: bytes | None = None
        self._unanswered, self._began, self._patience = 0, 0.0, (0.0, False)
        self._memory_limit: int | None = None
        self._waker = Waker()
        self._channel, theirs = Pipe()
        self._answers = select.poll()
        self._answers.register(self._channel, select.POLLIN)
        self._output = Output()
        lifeline, self._lifeline = os.pipe()
        with tempfile.TemporaryFile() as memory:
            memory.truncate(40)
            self._shared: Any = memoryview(mmap.mmap(memory.fileno(), 0)).cast("d")
            passed = theirs.fileno(), memory.fileno(), lifeline
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-u", "-m", "hfsbench.platform.workers.runner", *map(str, passed)],
                env=with_this_package(surroundings.environment),
                stdin=subprocess.DEVNULL,
                stdout=self._output.file,
                stderr=self._output.file,
                pass_fds=passed,
                start_new_session=True,
            )
        theirs.close()
        os.close(lifeline)
        self.send(surroundings)

    @property
    def compiling_seconds(self) -> float:
        return self._shared[COMPILING]

    def begin(self, task: Task) -> None:
        self._patience, self._memory_limit = task.patience, task.memory
        self._output.clear()
        self.send(task._replace(instance=None) if task.instance == self._instance else task)
        self._instance = task.instance

    def send(self, message: Task | Surroundings) -> None:
        self._began = self._looked = time.monotonic()
        self._shared[DEADLINE] = self._began + LOADING_SECONDS
        self._shared[HELD_BEFORE], self._shared[HELD_FRESH], self._shared[RUN_PROCESS] = math.inf, 0.0, 0.0
        self.added_memory, self._peak_memory, self._paused = 0, 0, 0.0
        self._unanswered += 1
        with contextlib.suppress(ConnectionError):  # `answer` will find it dead.
            self._channel.send(message)

    def answer(self, seconds: float) -> dict[str, Any] | None:
        """The answer to the last message, or None if it takes longer. After one that is `SPOILED`, call `end`."""
        try:
            while self._answers.poll(1000 * seconds):
                answer = self._channel.recv()
                self._unanswered -= 1
                if not self._unanswered:
                    return self._within_memory(answer)
        except (EOFError, OSError):
            return self._failure("crashed", self._death())
        if self._process.poll() is not None:
            return self._failure("crashed", self._death())
        processes = family(self._process.pid)
        looked, self._looked = self._looked, time.monotonic()
        # Time in which the run or this whole node was frozen does not count against the run.
        if self._waker.wake(processes) or self._looked - looked > seconds + _PAUSE_SECONDS:
            self._paused += self._looked - looked
        self._measure(processes)
        if excess := self._excess():
            return self._failure("error", excess)
        if self._looked - self._paused > self._shared[DEADLINE]:
            return self._failure("timeout", self._lateness())
        self._output.trim()
        return None

    def wake(self) -> None:
        """For another thread, since a runner that is frozen amid a long message holds up `send` and `answer`."""
        self._waker.wake(family(self._process.pid))

    def end(self) -> None:
        """Kill the process with all that it started."""
        descendants = []
        if self._process.poll() is None:
            with contextlib.suppress(psutil.Error):
                descendants = psutil.Process(self._process.pid).children(recursive=True)
            os.killpg(self._process.pid, signal.SIGKILL)
        os.close(self._lifeline)
        self._process.wait()
        # Those outside its group get a moment first: the guard of a user's program tidies up by itself.
        for straggler in psutil.wait_procs(descendants, _GRACE_SECONDS)[1]:
            with contextlib.suppress(psutil.Error):
                straggler.kill()
        self._channel.close()
        self._output.file.close()

    def _measure(self, processes: list[psutil.Process]) -> None:
        fresh, before = self._shared[HELD_FRESH], self._shared[HELD_BEFORE]
        if apart := int(self._shared[RUN_PROCESS]):
            processes = family(apart)
        added = int(max(0, held_by(processes) - before))
        self.added_memory = max(self.added_memory, added)
        if fresh:
            self._peak_memory = max(self._peak_memory, int(fresh) + added)

    def _within_memory(self, answer: dict[str, Any]) -> dict[str, Any]:
        """A peak between two of our looks counts too, so that the verdict does not depend on luck."""
        if "peak_memory" not in answer:
            return answer
        answer["peak_memory"] = self._peak_memory = max(self._peak_memory, answer["peak_memory"])
        if excess := self._excess():
            return self._failure("error", excess)
        answer["output"] = self._output.text()
        if answer["status"] == "crashed":
            answer["error"] = _with_last_words(answer["error"], answer["output"])
        return answer

    def _excess(self) -> str | None:
        if self._memory_limit and self._peak_memory > self._memory_limit:
            taken, limit = in_words(self._peak_memory), in_words(self._memory_limit)
            return f"it took {taken} of memory, and may take {limit}; `memory` sets this"
        return None

    def _lateness(self) -> str:
        limit, renewed = self._patience
        silent = " without an evaluation" if renewed else ""
        return f"ended after {limit:.4g} s of wall time{silent}; `timeout` sets this"

    def _death(self) -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(5)
        return ending(self._process.returncode)

    def _failure(self, status: str, cause: str) -> dict[str, Any]:
        output = self._output.text()
        seconds, peak = time.monotonic() - self._began, self._peak_memory or None
        told = {"status": status, "error": _with_last_words(cause, output), "output": output}
        return told | {"wall_seconds": seconds, "peak_memory": peak, SPOILED: True}


def _with_last_words(cause: str, output: str | None) -> str:
    last = (output or "")[-LONGEST_ERROR // 2 :].strip()
    return f"{cause}\nIts last output:\n{last}" if last else cause
