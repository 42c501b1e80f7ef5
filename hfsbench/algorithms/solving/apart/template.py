"""The process that has loaded one algorithm. It forks each run, ends one that goes on too long, and tidies up."""

import contextlib
import ctypes
import io
import os
import signal
import sys
import threading
import time
from multiprocessing import Pipe
from multiprocessing.connection import Connection, wait
from types import ModuleType

import numba
import psutil

from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.plugins.process_tree import children_of, descendants, own_seconds
from hfsbench.algorithms.solving.apart.child import BEAT_SECONDS, END_SIGNAL, load, run_child
from hfsbench.algorithms.solving.apart.learning import Lessons, Stock
from hfsbench.algorithms.solving.apart.messages import Answer, Death, Pulse, Ready, Request, Step
from hfsbench.algorithms.solving.apart.nursery import fork
from hfsbench.algorithms.solving.apart.shared_ledger import SharedLedger
from hfsbench.algorithms.solving.execute import bound_of, execute, result_of
from hfsbench.algorithms.solving.fairness.tally import remove_tallies_of
from hfsbench.algorithms.solving.surroundings import Surroundings
from hfsbench.instances.instance import Instance

# A run that is over has this long to return, and is then interrupted. A little later it is killed.
_GRACE_SECONDS, _GRACE_SHARE, _DYING_SECONDS = 2.0, 0.1, 1.0
_PR_SET_CHILD_SUBREAPER = 36


def warm_up() -> None:
    """Load the compiled code that nearly every run needs."""
    shop = Instance([2, 2], [[1, 2], [3, 1], [2, 2]])
    execute(shop, Algorithm("", lambda _, run: run.evaluate([0, 1, 2]), "", ""), Budget(evaluations=1), 0)


class Template:
    def __init__(self, client: Connection) -> None:
        self._client = client
        self._loaded: dict[bytes, Algorithm] = {}
        self._stock: Stock | None = None
        self._lessons = Lessons([], [])
        self._surroundings: Surroundings | None = None
        # Kept alive, but not for a spawned pool to load again.
        self._main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        numba.config.THREADING_LAYER = "forksafe"
        sys.stdout, sys.stderr = _unbuffered(1), _unbuffered(2)
        if sys.platform == "linux":
            # A run's orphans become our children, so that none is left running.
            ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)

    def serve(self) -> None:
        try:
            with contextlib.suppress(EOFError, ConnectionError):
                while True:
                    self._client.send(self._outcome(self._client.recv()))
        finally:
            _end_descendants()

    def _outcome(self, request: Request) -> Answer | Death | Step:
        try:
            algorithm, stock = self._prepare(request)
            ledger = SharedLedger(request.instance, request.budget, request.seed, bound_of(request.instance))
            _ = ledger.search  # The shop's kernels are then loaded here, once.
        except BaseException as error:
            return Answer(request.reporter(None).failed(error))
        if threading.active_count() > 1 or children_of(os.getpid()):
            return Step.UNFORKABLE
        ours, theirs = Pipe()

        def work() -> None:
            self._client.close()
            ours.close()
            theirs.recv()
            run_child(request, algorithm, ledger, stock, theirs)

        with ours:
            with theirs:
                child = fork(work)
            try:
                self._client.send(Ready(child))
                ours.send(self._client.recv())
                return self._watch(request, _Watch(child, ledger), ours)
            finally:
                _end_descendants()

    def _prepare(self, request: Request) -> tuple[Algorithm | None, Stock]:
        if request.surroundings != self._surroundings:
            # The algorithm may have added folders as it loaded.
            added = [each for each in sys.path if self._surroundings and each not in self._surroundings.import_path]
            request.surroundings.adopt()
            sys.path[:0], self._surroundings = added, request.surroundings
        if request.preload and request.packed not in self._loaded:
            self._loaded = {**dict(list(self._loaded.items())[-63:]), request.packed: load(request)}
        self._stock = self._stock or Stock()
        lessons, self._lessons = self._lessons, Lessons([], [])
        if request.preload:
            self._stock.learn(lessons)
        return self._loaded.get(request.packed), self._stock

    def _watch(self, request: Request, watch: "_Watch", answers: Connection) -> Answer | Death:
        while True:
            ready = wait([answers, self._client], BEAT_SECONDS)
            if self._client in ready:
                raise EOFError
            if answers in ready:
                with contextlib.suppress(EOFError, OSError):
                    answer, self._lessons = answers.recv()
                    watch.has_ended(waits=True)
                    return answer
            if watch.has_ended(waits=bool(ready)):
                return watch.salvage(request)
            self._client.send(watch.pulse())


class _Watch:
    """One run, seen from outside. That works also while its code holds the GIL."""

    def __init__(self, child: int, ledger: SharedLedger) -> None:
        self._child, self._ledger = psutil.Process(child), ledger
        self._began = self._looked = time.monotonic()
        self._cpu_seconds = self._paused = self._overdue = 0.0
        self._is_interrupted, self._code = False, 0

    def has_ended(self, *, waits: bool) -> bool:
        ended, status = os.waitpid(self._child.pid, 0 if waits else os.WNOHANG)
        if ended:
            self._code = os.waitstatus_to_exitcode(status)
        return bool(ended)

    def pulse(self) -> Pulse:
        ledger, looked, paused = self._ledger, self._looked, self._paused
        self._looked, self._paused = time.monotonic(), float(ledger.paused[0])
        if self._paused == paused and not ledger.has_returned[0]:
            with contextlib.suppress(psutil.Error, OSError):
                self._cpu_seconds = own_seconds(self._child)
            # A long step means that we were frozen too.
            self._overdue = self._overdue + min(self._looked - looked, 3 * BEAT_SECONDS) if self._is_over else 0.0
            self._end_if_overdue()
        # A built-in's evaluations reach the ledger only at its end, and it ends by itself.
        progress = ledger.evaluations + (self._cpu_seconds if ledger.builtins_under_way[0] else 0)
        return Pulse(progress, self._paused, bool(self._overdue or ledger.has_returned[0]))

    def salvage(self, request: Request) -> Answer | Death:
        remove_tallies_of(self._child.pid)
        if not self._is_over:
            return Death(self._code)
        print(f"{request.label} was ended after its run was over. Its result is kept.", file=sys.stderr)
        self._ledger.take_over(self._cpu_seconds)
        reporter = request.reporter(None)
        try:
            return Answer(reporter.finished(result_of(self._ledger.run, request.label)), self._paused)
        except Exception as error:
            return Answer(reporter.failed(error), self._paused)

    @property
    def _is_over(self) -> bool:
        ledger = self._ledger
        out_of_time = self._cpu_seconds - ledger.state["began"] >= ledger.seconds and not ledger.builtins_under_way[0]
        return ledger.best is not None and (ledger.was_done() or out_of_time)

    def _end_if_overdue(self) -> None:
        grace = _GRACE_SECONDS + _GRACE_SHARE * (self._looked - self._began - self._paused - self._overdue)
        if self._overdue > grace + _DYING_SECONDS:
            self._child.kill()
        elif self._overdue > grace and not self._is_interrupted:
            self._is_interrupted = True
            self._child.send_signal(END_SIGNAL)


def _unbuffered(stream: int) -> io.TextIOWrapper:
    """So that a run which crashes loses none of its output."""
    return io.TextIOWrapper(io.FileIO(stream, "w", closefd=False), "utf-8", "backslashreplace", write_through=True)


def _end_descendants() -> None:
    """Gently at first, since some clean up after the others, as multiprocessing's resource tracker does."""
    began = time.monotonic()
    while left := descendants(os.getpid()):
        for process in left:
            with contextlib.suppress(psutil.Error):
                process.send_signal(signal.SIGTERM if time.monotonic() - began < _DYING_SECONDS else signal.SIGKILL)
        time.sleep(0.005)
        with contextlib.suppress(ChildProcessError):
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass
