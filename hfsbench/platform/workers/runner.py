"""The process in which algorithms run, one at a time, watched by its worker (see `supervision`)."""

import contextlib
import faulthandler
import functools
import mmap
import os
import pickle
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from dataclasses import replace
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from hfsbench._errors import ScheduleError, UnsupportedError
from hfsbench._jit import compilation
from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.solving.execute import execute, warm_up
from hfsbench.algorithms.solving.shipping import unpack
from hfsbench.instances.bounds import best_bound
from hfsbench.instances.instance import Instance
from hfsbench.platform.plans.specs import Patience, storable
from hfsbench.platform.workers.memory import Gauge
from hfsbench.platform.workers.rows import Row, outcome_of
from hfsbench.platform.workers.supervision import (
    COMPILING,
    DEADLINE,
    HELD_BEFORE,
    HELD_FRESH,
    LOADING_SECONDS,
    LONGEST_ERROR,
    OVERRUNNING,
    SPOILED,
    Surroundings,
    Task,
)

_BEAT_SECONDS = 0.2


class Deadline:
    """Tells the worker, through shared memory, when to end this process. Compilation puts that moment off."""

    def __init__(self, shared: Any) -> None:
        self.patience = Patience(LOADING_SECONDS)
        self._shared = shared
        self._lock = threading.Lock()
        self._run: Run | None = None
        self._builtin = False
        self._evaluations, self._compiled, self._began = 0, 0.0, 0.0
        threading.Thread(target=self._beat, daemon=True).start()

    @contextlib.contextmanager
    def watching(self, run: Run, builtin: bool) -> Iterator[None]:
        self._builtin = builtin
        self._restart(run, self.patience.seconds)
        try:
            yield
        finally:
            self._restart(None, LOADING_SECONDS)

    def _restart(self, run: Run | None, seconds: float) -> None:
        with self._lock:
            self._run, self._evaluations, self._compiled = run, 0, compilation.wall_seconds()
            self._began = time.monotonic()
            self._shared[DEADLINE], self._shared[OVERRUNNING] = self._began + seconds, 0.0

    def _beat(self) -> None:
        while True:
            time.sleep(_BEAT_SECONDS)
            with self._lock:
                self._shared[COMPILING] = compiled = compilation.wall_seconds()
                if self._run is not None:
                    self._shared[DEADLINE] += compiled - self._compiled
                    self._compiled = compiled
                    if self.patience.renewed and self._run.evaluations != self._evaluations:
                        self._renew(self._run)

    def _renew(self, run: Run) -> None:
        now, seconds, self._evaluations = time.monotonic(), self.patience.seconds, run.evaluations
        # Solvers count their work ahead. For a user's algorithm, the budget's cost in time is now known.
        if not self._builtin and run.done:
            seconds = min(seconds, Patience.after(now - self._began).seconds - (now - self._began))
            self._shared[OVERRUNNING] = 1.0
        self._shared[DEADLINE] = now + seconds


class Runner:
    def __init__(self, shared: Any) -> None:
        self._shared, self._deadline, self._gauge = shared, Deadline(shared), Gauge()
        self._has_numba = False
        self._warm: set[str] = set()
        self._algorithm = functools.lru_cache(maxsize=64)(self._load)
        self._instance: Instance | None = None

    def outcome(self, task: Task) -> Row:
        began, threads = time.monotonic(), threading.active_count()
        self._shared[HELD_BEFORE] = self._gauge.start()
        try:
            if task.instance:
                self._instance = None  # Should loading fail, no run may take the last shop for this one.
                self._instance = pickle.loads(task.instance)
            assert self._instance
            algorithm, compiled = self._algorithm(task.algorithm), compilation.wall_seconds()
            self._deadline.patience = Patience(*task.patience)
            self._shared[HELD_BEFORE] = self._gauge.start()
            self._shared[HELD_FRESH] = self._gauge.fresh
            began = time.monotonic()
            outcome = outcome_of(execute(self._instance, algorithm, Budget(**task.budget), task.seed))
            began += compilation.wall_seconds() - compiled
        except UnsupportedError as error:
            outcome = _failure("unsupported", str(error))
        except ScheduleError as error:
            outcome = _failure("invalid", str(error))
        except MemoryError as error:
            outcome = _failure("crashed", f"it ran out of memory: {_told(error)}")
        except BaseException as error:  # An algorithm may even call sys.exit.
            outcome = _failure("error", _told(error))
        outcome["wall_seconds"] = time.monotonic() - began
        outcome["peak_memory"] = self._gauge.stop()
        spoiled = self._gauge.is_bloated or (threading.active_count() > threads and _others_are_busy())
        return outcome | {SPOILED: True} if spoiled else outcome

    def _load(self, packed: bytes) -> Algorithm:
        if not self._has_numba:
            # Numba takes much memory at its first call, which must not fall to whichever run comes first.
            best_bound(Instance([2, 2], [[1, 2], [3, 1], [2, 2]]))
            self._has_numba, self._gauge = True, Gauge()
        algorithm = unpack(packed)
        if algorithm.builtin and algorithm.name not in self._warm:
            self._warm.add(algorithm.name)
            # Settings that fail on the tiny shops may well suit the real one.
            with contextlib.suppress(Exception):
                warm_up(algorithm)

        @functools.wraps(algorithm.function)
        def watched(instance: Instance, run: Run, /, **arguments: Any) -> Any:
            with self._deadline.watching(run, algorithm.builtin):
                return algorithm.function(instance, run, **arguments)

        return replace(algorithm, function=watched)


def _others_are_busy() -> bool:
    """Whether threads that an algorithm left behind use CPU time, which later runs would pay for."""
    before = time.process_time()
    time.sleep(0.1)
    return time.process_time() - before > 0.002


def _failure(status: str, cause: str) -> Row:
    half = LONGEST_ERROR // 2
    cause = cause if len(cause) <= LONGEST_ERROR else f"{cause[:half]} [...] {cause[-half:]}"
    return {"status": status, "error": storable(cause)}


def _told(error: BaseException) -> str:
    """The exception first, and then where in the algorithm it arose."""
    frames = traceback.extract_tb(error.__traceback__)
    ours = max((at for at, frame in enumerate(frames) if frame.filename == __file__), default=-1)
    return "".join([*traceback.format_exception_only(error), *traceback.format_list(frames[ours + 1 :])]).rstrip()


def _tie_to_worker(lifeline: int) -> subprocess.Popen[bytes]:
    """When the worker ends, however it does, a shell reads the end of its pipe and kills our process group."""
    with contextlib.suppress(OSError):
        # Short of memory, the kernel should take this process and spare the worker, Ray and the driver.
        Path("/proc/self/oom_score_adj").write_text("1000")
    return subprocess.Popen(["/bin/sh", "-c", "trap '' HUP INT TERM; read _; kill -s KILL 0"], stdin=lifeline)


def main(channel: int, shared: int, lifeline: int) -> None:
    _guard = _tie_to_worker(lifeline)
    faulthandler.enable()
    os.set_inheritable(channel, False)
    worker = Connection(channel)
    runner = Runner(memoryview(mmap.mmap(shared, 0)).cast("d"))
    with contextlib.suppress(EOFError, ConnectionError):
        while True:
            message = worker.recv()
            if isinstance(message, Surroundings):
                message.adopt()
                worker.send({})
            else:
                worker.send(runner.outcome(message))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
