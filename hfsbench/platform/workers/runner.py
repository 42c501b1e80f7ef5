"""The process that makes a worker's runs, one at a time (see `supervision`). It has users' Python code run apart."""

import contextlib
import faulthandler
import functools
import gc
import json
import math
import mmap
import os
import pickle
import sys
import threading
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from hfsbench._jit import compilation
from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.run import ledger_of
from hfsbench.algorithms.plugins.libraries import forget_versions, versions_of
from hfsbench.algorithms.solving.apart.client import Client, ProcessDied
from hfsbench.algorithms.solving.apart.messages import Pulse, Ready, Request
from hfsbench.algorithms.solving.apart.nursery import Nursery
from hfsbench.algorithms.solving.execute import new_run, perform, result_of, warm_up
from hfsbench.algorithms.solving.shipping import outline_of, unpack
from hfsbench.algorithms.solving.surroundings import Surroundings
from hfsbench.files.garbage_collection import collector_paused
from hfsbench.instances.bounds import best_bound
from hfsbench.instances.instance import Instance
from hfsbench.platform.plans.specs import Patience
from hfsbench.platform.workers.memory import Gauge, held_by
from hfsbench.platform.workers.outcomes import RowReporter, failure, failure_of
from hfsbench.platform.workers.processes import family, tie_group_to
from hfsbench.platform.workers.rows import Row, outcome_of
from hfsbench.platform.workers.supervision import (
    COMPILING,
    DEADLINE,
    HELD_BEFORE,
    HELD_FRESH,
    LOADING_SECONDS,
    RUN_PROCESS,
    SPOILED,
    Task,
)

_BEAT_SECONDS, _ENDING_SECONDS = 0.2, 10.0
# The starts of the names of variables that Python, the loader and our libraries read only once.
_READ_AT_START = ("PYTHON", "LD_", "DYLD_", "LANG", "LC_", "TZ", "TMPDIR", "NPY_", "NUMBA_", "HFSBENCH_")


class Deadline:
    """Tells the worker, through shared memory, when to end this process. Compilation puts that moment off."""

    def __init__(self, shared: Any) -> None:
        self._shared = shared
        self._lock = threading.Lock()
        self._patience, self._last = Patience(LOADING_SECONDS), Pulse(0, 0.0)
        self._pulse: Callable[[], Pulse] | None = None
        self._paused_apart = 0.0
        threading.Thread(target=self._beat, daemon=True).start()

    def start(self, patience: Patience, pulse: Callable[[], Pulse] | None = None) -> None:
        """Of a run in this process it takes the ``pulse`` itself. Of one apart it must be told."""
        with self._lock:
            self._patience, self._pulse, self._last = patience, pulse, pulse() if pulse else Pulse(0, 0.0)
            self._shared[DEADLINE] = time.monotonic() + patience.seconds

    def stop(self) -> None:
        self.start(Patience(LOADING_SECONDS))

    def hear(self, pulse: Pulse) -> None:
        last, self._last = self._last, pulse
        paused = pulse.paused - last.paused
        self._paused_apart += 0 if self._pulse else paused
        if self._pulse or pulse.paused < LOADING_SECONDS:  # An import may hang too.
            self._shared[DEADLINE] += paused
        if self._patience.renewed and pulse.progress != last.progress:
            self._shared[DEADLINE] = time.monotonic() + self._patience.seconds
        if pulse.is_over:
            # Its template ends it soon, and keeps its result.
            self._shared[DEADLINE] = max(self._shared[DEADLINE], time.monotonic() + _ENDING_SECONDS)

    def _beat(self) -> None:
        while True:
            time.sleep(_BEAT_SECONDS)
            with self._lock:
                self._shared[COMPILING] = compilation.wall_seconds() + self._paused_apart
                if self._pulse:
                    self.hear(self._pulse())


class Runner:
    def __init__(self, shared: Any, started_with: dict[str, str]) -> None:
        self._shared, self._deadline, self._gauge = shared, Deadline(shared), Gauge()
        self._has_numba = self._has_program = False
        self._warm: set[tuple[str, bool]] = set()
        self._algorithm = functools.lru_cache(maxsize=64)(self._load)
        self._outline = functools.lru_cache(maxsize=64)(outline_of)
        self._instance: Instance | None = None
        # A solver's threads and libraries must not reach a user's algorithm.
        self._apart = Client(lambda: Nursery.started() if "ortools" in sys.modules else Nursery.forked())
        self._began, self._started_with = 0.0, started_with
        # That of the templates, which is slow to read.
        self._idle_memory: int | None = 0

    def adopt(self, surroundings: Surroundings) -> Row:
        """Begin a session. Since the last one, users may have edited their files, or installed other packages."""
        if self._has_program or _read_at_start(surroundings.environment) != self._started_with:
            return {SPOILED: True}
        surroundings.adopt()
        self._apart.forget()
        forget_versions()
        return {}

    def outcome(self, task: Task) -> Row:
        self._began = time.monotonic()
        held = self._gauge.start()
        self._shared[HELD_BEFORE] = math.inf if self._idle_memory is None else held + self._idle_memory
        try:
            if task.instance:
                self._instance = None  # Should loading fail, no run may take the last shop for this one.
                self._instance = pickle.loads(task.instance)
            assert self._instance
            self._load_numba()
            run = self._run_apart if self._outline(task.algorithm).is_users_python else self._run_here
            outcome = run(task, self._instance)
        except ProcessDied as death:
            self._apart.forget()
            # A template that lived to tell the code has also ended all that the run started.
            outcome = failure("crashed", str(death)) | {SPOILED: death.code is None}
        except BaseException as error:
            outcome = failure_of(error)
        self._deadline.stop()
        outcome["wall_seconds"] = time.monotonic() - self._began
        outcome.setdefault("peak_memory", self._gauge.stop())
        if not task.builtin:
            outcome["imports"] = json.dumps(versions_of(self._outline(task.algorithm).libraries))
        return outcome | {SPOILED: True} if self._gauge.is_bloated else outcome

    def _run_here(self, task: Task, instance: Instance) -> Row:
        self._has_program |= not task.builtin
        algorithm, compiled = self._algorithm(task.algorithm, not instance.features), compilation.wall_seconds()
        if self._idle_memory is None:
            processes = family(os.getpid())
            self._idle_memory = held_by(processes) - held_by(processes[:1])
        self._begin_measuring(self._gauge.start() + self._idle_memory)
        run = new_run(instance, algorithm, Budget(**task.budget), task.seed)
        ledger = ledger_of(run)
        self._deadline.start(Patience(*task.patience), lambda: Pulse(ledger.evaluations, compilation.wall_seconds()))
        perform(run, algorithm)
        self._deadline.stop()
        outcome = outcome_of(result_of(run, algorithm.label))
        self._began += compilation.wall_seconds() - compiled
        return outcome

    def _run_apart(self, task: Task, instance: Instance) -> Row:
        def tell(news: Ready | Pulse) -> None:
            if isinstance(news, Pulse):
                self._deadline.hear(news)
                return
            self._shared[RUN_PROCESS] = news.pid
            self._begin_measuring(held_by(family(news.pid)))
            self._deadline.start(Patience(*task.patience))

        self._shared[HELD_BEFORE], self._idle_memory = math.inf, None
        terms = self._outline(task.algorithm).label, instance, Budget(**task.budget), task.seed
        reporter = functools.partial(RowReporter, self._gauge.fresh)
        answer = self._apart.run(Request(task.algorithm, *terms, reporter, Surroundings.here()), tell)
        self._began += answer.paused
        return answer.report

    def _begin_measuring(self, held: int) -> None:
        self._shared[HELD_BEFORE] = held
        self._shared[HELD_FRESH] = self._gauge.fresh
        self._began = time.monotonic()

    def _load_numba(self) -> None:
        """Numba takes much memory at its first call, which must not fall to whichever run comes first."""
        if not self._has_numba:
            with collector_paused():
                best_bound(Instance([2, 2], [[1, 2], [3, 1], [2, 2]]))
                gc.freeze()  # Its objects stay, and each later search for cycles would go through them all.
            self._has_numba, self._gauge = True, Gauge()
            self._gauge.start()

    def _load(self, packed: bytes, is_plain: bool) -> Algorithm:
        algorithm = unpack(packed)
        if algorithm.builtin and (algorithm.name, is_plain) not in self._warm:
            self._warm.add((algorithm.name, is_plain))
            # Settings that fail on the tiny shops may well suit the real one.
            with contextlib.suppress(Exception):
                warm_up(algorithm, is_plain=is_plain)
        return algorithm


def _read_at_start(environment: dict[str, str]) -> dict[str, str]:
    return {name: value for name, value in environment.items() if name.startswith(_READ_AT_START)}


def main(channel: int, shared: int, lifeline: int) -> None:
    with contextlib.suppress(OSError):
        # Short of memory, the kernel should take this process and spare the worker, Ray and the driver.
        Path("/proc/self/oom_score_adj").write_text("1000")
    _guard = tie_group_to(lifeline)
    faulthandler.enable()
    os.set_inheritable(channel, False)
    worker = Connection(channel)
    with contextlib.suppress(EOFError, ConnectionError):
        message = worker.recv()
        runner = Runner(memoryview(mmap.mmap(shared, 0)).cast("d"), _read_at_start(message.environment))
        while True:
            worker.send(runner.adopt(message) if isinstance(message, Surroundings) else runner.outcome(message))
            message = worker.recv()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
