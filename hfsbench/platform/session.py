"""Runs on demand: from the folder where it has them, and from the workers where it does not."""

import contextlib
import signal
import sys
import threading
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Mapping
from typing import Self

from hfsbench._errors import InputError
from hfsbench.platform.plans.costs import Costs
from hfsbench.platform.plans.specs import Configuration, RunSpec
from hfsbench.platform.progress import Meter, Waits
from hfsbench.platform.workers.backlog import Backlog
from hfsbench.platform.workers.pool import Pool
from hfsbench.platform.workers.provenance import local_cores
from hfsbench.platform.workers.rows import Row
from hfsbench.platform.workers.tasks import Limits
from hfsbench.results.store.folder import Location
from hfsbench.results.store.schema import FAILURES
from hfsbench.results.store.writer import Store

__all__ = ["RunSpec", "Session", "check_workers"]

_WAIT_SECONDS = 0.25
_AHEAD, _AHEAD_PER_WORKER = 4000, 200


class Session:
    """Holds a folder's lock, its store and a pool of workers. Ray starts only when something must run.

    ``ran`` counts the runs that were made. ``progress`` shows that of `run_all` and `run_missing`.
    """

    def __init__(
        self,
        out: Location,
        *,
        workers: int | None = None,
        address: str | None = None,
        retry_failed: bool = False,
        timeout: float | None = None,
        memory: int | None = None,
        progress: bool = False,
    ) -> None:
        check_workers(workers)
        self.ran = 0
        self._workers, self._address, self._progress = workers, address, progress
        self._limits, self._waits = Limits(timeout, memory), Waits()
        self._retry_failed, self._failed_now = retry_failed, set[str]()
        self._costs = Costs()
        self._backlog = Backlog(self._costs)
        self._pool: Pool | None = None
        self._asked: dict[str, list[RunSpec]] = {}
        self._answers: deque[tuple[RunSpec, Row]] = deque()
        self.outstanding = 0
        self._closing = contextlib.ExitStack()
        self.store = self._closing.enter_context(Store(out))

    def __enter__(self) -> Self:
        self._closing.enter_context(_exit_on_sigterm())
        return self

    def __exit__(self, *_: object) -> None:
        with self._closing:
            # First of all: ending Ray takes seconds, and whoever sent a signal may not wait.
            self._store_finished()
            self.store.save()

    @property
    def workers(self) -> int:
        """How many runs can go on at once, as far as is known."""
        return self._workers or max(1, self._pool.cores if self._pool else local_cores())

    def needs(self, run_id: str) -> bool:
        status = self.store.status_of(run_id)
        return status is None or (self._retry_failed and status in FAILURES and run_id not in self._failed_now)

    def submit(self, spec: RunSpec) -> str:
        """Ask for a run, and get its id. `next_finished` answers each call once."""
        if spec.run_id in self._asked:
            self._asked[spec.run_id].append(spec)
        elif self.needs(spec.run_id):
            _ = spec.configuration.packed  # What cannot be sent fails before Ray starts.
            self._asked[spec.run_id] = [spec]
            self._backlog.add(spec)
        else:
            self.store.keep(spec.instance)
            self._answers.append((spec, self.store.row(spec.run_id)))
        self.outstanding += 1
        return spec.run_id

    def next_finished(self) -> tuple[RunSpec, Row]:
        """Wait for any submitted run."""
        if not self.outstanding:
            raise RuntimeError("no run is outstanding")
        while not self._answers:
            self._step(otherwise="a run to finish" if self._progress else None)
        self.outstanding -= 1
        return self._answers.popleft()

    def run_all(self, specs: Iterable[RunSpec]) -> list[Row]:
        """The rows of these runs, in their order."""
        specs = list(specs)
        missing = {spec.run_id: spec for spec in specs if self.needs(spec.run_id)}
        nominal: Counter[Configuration] = Counter()
        for spec in missing.values():
            nominal[spec.configuration] += spec.nominal_seconds  # type: ignore[assignment]
        self.run_missing(sorted(missing.values(), key=lambda spec: -spec.nominal_seconds), len(missing), nominal)
        for spec in specs:
            self.store.keep(spec.instance)
        rows = self.store.rows({spec.run_id for spec in specs})
        return [rows[spec.run_id] for spec in specs]

    def run_missing(self, specs: Iterable[RunSpec], count: int, nominal: Mapping[Configuration, float]) -> None:
        """Make and store runs, taking only as many from ``specs`` as keeps the workers busy."""
        if self.outstanding:
            raise RuntimeError("submitted runs are still outstanding")
        waiting = iter(specs)
        with Meter(count, nominal, self._costs, self._progress) as meter:
            while self._top_up(waiting):
                if not self._answers:
                    self._step()
                while self._answers:
                    spec, row = self.next_finished()
                    meter.count(spec, row["status"] in FAILURES, row["wall_seconds"] or 0.0)
                meter.show(self._pool.ready if self._pool else 0)

    def _top_up(self, specs: Iterator[RunSpec]) -> bool:
        ahead = max(_AHEAD, _AHEAD_PER_WORKER * (self._pool.ready if self._pool else 0))
        while self.outstanding < ahead and (spec := next(specs, None)):
            self.submit(spec)
        return self.outstanding > 0

    def _step(self, otherwise: str | None = None) -> None:
        """``otherwise`` is what to say that we wait for, where no meter shows that all is well."""
        self.store.raise_if_failed()
        if not self._pool:
            self._pool = Pool(self._backlog, self._address, self._workers, self._limits)
            self._closing.callback(self._pool.close)
        self._pool.step(_WAIT_SECONDS)
        self._waits.note(self._pool.waiting_for, None if self._backlog.finished else otherwise)
        self._store_finished()

    def _store_finished(self) -> None:
        while self._backlog.finished:
            spec, row = self._backlog.finished.popleft()
            self.store.add(row, spec.instance)
            self.ran += 1
            if row["status"] in FAILURES:
                self._failed_now.add(spec.run_id)
            self._answers.extend((asker, row) for asker in self._asked.pop(spec.run_id))


def check_workers(workers: object) -> None:
    if workers is not None and (type(workers) is not int or workers < 1):
        raise InputError(f"workers must be a whole number of at least 1, not {workers!r}")


@contextlib.contextmanager
def _exit_on_sigterm() -> Iterator[None]:
    """Make SIGTERM unwind, as Ctrl-C does, unless the program handles it itself."""
    ours = threading.current_thread() is threading.main_thread() and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    if ours:
        signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        if ours:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
