"""Deals faults to one sweep, and starts its command again whenever a user would have to."""

import contextlib
import json
import os
import random
import subprocess
import sys
import time
import uuid
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

import psutil
import pyarrow.parquet as pq

import hfsbench
from benchmarks.soak.cluster import Cluster
from benchmarks.soak.faults import Fault, resume, role_of
from hfsbench.platform.workers.processes import family
from hfsbench.results.store.reader import is_store, read_table

# All that does not depend on the clock or the machine.
_COMPARED = [
    "run_id",
    "seed",
    "status",
    "makespan",
    "lower_bound",
    "evaluations",
    "order",
    "schedule",
    "trace_makespan",
]
_CLUSTERS_OWN = ("head", "raylet", "agent", None)
_SHOP, _ALGORITHM = "taillard:ta001", f"{Path(__file__).with_name('paced.py')}:paced"
# About 9 runs end between two faults, and up to 12 on an idle machine.
_RUNS_PER_FAULT, _SPARE_RUNS = 14, 60
# By then, a new row is of a run that ended after the fault.
_SAVED_SECONDS = 1.5
_HOPELESS_SECONDS, _LEAVING_SECONDS = 300, 30


@dataclass
class Outcome:
    """A stall is the time from one new row to the next. ``refusals`` has the message of each command that gave up."""

    faults: Counter[Fault] = field(default_factory=Counter)
    runs: int = 0
    unequal_rows: int = 0
    stalls: list[float] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)
    left: list[str] = field(default_factory=list)
    told: str = ""


class Soak:
    def __init__(self, folder: Path, on_cluster: bool, seed: int = 0) -> None:
        self._folder, self._out, self._pace, self._log = folder, folder / "out", folder / "pace", folder / "log"
        self._rng, self._mark = random.Random(seed), uuid.uuid4().hex
        # The mark finds orphans. Without SPT_NOENV, Ray's processes overwrite it with their titles.
        self._environment = {**os.environ, "SOAK_MARK": self._mark, "SPT_NOENV": "1"}
        self._cluster = Cluster(self._environment) if on_cluster else None
        self._outcome = Outcome()
        self._frozen: list[psutil.Process] = []
        self._stored: set[int] = set()
        self._hit_up_to = self._changed = 0
        self._last_row: float | None = None
        self._driver: subprocess.Popen[bytes] | None = None

    def run(self, faults: Iterable[Fault], count: int, tell: Callable[[str], None] = print) -> Outcome:
        """``count`` is the most ``faults`` that there can be."""
        outcome, self._experiment = self._outcome, self._write_experiment(_RUNS_PER_FAULT * count + _SPARE_RUNS)
        # This compiles what the runs need.
        hfsbench.solve(hfsbench.read(_SHOP), _ALGORITHM, evaluations=5)
        self._pace.touch()
        try:
            if self._cluster:
                self._cluster.start()
            self._start_driver()
            self._await_row()
            for fault in faults:
                began, earlier = time.monotonic(), len(outcome.stalls)
                self._deal(fault)
                self._await_row()
                outcome.faults[fault] += 1
                took = f"{time.monotonic() - began:.1f} s, stall {max(outcome.stalls[earlier:]):.1f} s"
                tell(f"{outcome.faults.total()}: {fault.how} {fault.target}, {took}, load {os.getloadavg()[0]:.1f}")
            resume(self._frozen)
            self._pace.unlink()
            self._await(lambda: self._driver.poll() in (0, 1))
            outcome.left = self._left(lambda process: not self._cluster or role_of(process) not in _CLUSTERS_OWN)
        finally:
            self._clear_up()
        outcome.left += self._left(lambda _: True)
        outcome.told = self._log.read_text()
        hfsbench.sweep(self._experiment, self._folder / "undisturbed", workers=2, progress=False)
        self._compare()
        return outcome

    def _write_experiment(self, runs: int) -> Path:
        file = self._folder / "soak.toml"
        algorithm = f"{{ name = {json.dumps(_ALGORITHM)}, pace = {json.dumps(str(self._pace))} }}"
        keys = [f'instances = ["{_SHOP}"]', f"algorithms = [{algorithm}]", f"seeds = {runs}"]
        file.write_text("\n".join([*keys, "budget.evaluations = 5"]))
        return file

    def _start_driver(self) -> None:
        where = ["--address", self._cluster.address] if self._cluster else ["--workers", "2"]
        with self._log.open("a") as log:
            self._driver = subprocess.Popen(
                [sys.executable, "-m", "hfsbench", "run", self._experiment, "--out", self._out, *where],
                env=self._cluster.environment if self._cluster else self._environment,
                stdout=subprocess.DEVNULL,
                stderr=log,
            )

    def _deal(self, fault: Fault) -> None:
        if fault.is_grave:
            resume(self._frozen)
            self._frozen.clear()
        if fault == ("kill", "runner"):
            # A run whose process dies three times is rightly taken for the cause.
            self._await(lambda: self._stored.issuperset(range(self._hit_up_to)))
            self._hit_up_to = max(self._stored) + 5
        victim = self._await(lambda: self._strike(fault))
        if fault.how == "pause":
            self._wait(self._rng.uniform(0.5, 3))
            resume([victim])
        elif fault.how == "freeze":
            self._frozen.append(victim)
        if fault == ("kill", "driver"):
            self._driver.wait()
            self._start_driver()
        elif self._cluster and fault.target == "head" and fault.how != "pause":
            self._await_refusal(fault)

    def _strike(self, fault: Fault) -> psutil.Process | None:
        """Only ever a descendant of what was started here."""
        ours = family(self._driver.pid) + (self._cluster.processes() if self._cluster else [])
        with contextlib.suppress(psutil.Error, IndexError):
            fitting = ours[:1] if fault.target == "driver" else [each for each in ours if role_of(each) == fault.target]
            victim = self._rng.choice([each for each in fitting if each.status() not in ("stopped", "zombie")])
            (victim.kill if fault.how == "kill" else victim.suspend)()
            return victim
        return None

    def _await_refusal(self, fault: Fault) -> None:
        """A cluster's head is not hfsbench's to mend. The time that we take to start a new one is no stall of its."""
        self._await(lambda: self._driver.poll() == 2)
        self._outcome.refusals.append(self._log.read_text().splitlines()[-1])
        self._note_stall()
        resume(self._frozen)
        if fault.how == "kill":
            self._cluster.start()
            self._last_row = time.monotonic()
        self._start_driver()

    def _await_row(self) -> None:
        self._wait(_SAVED_SECONDS)
        before = len(self._stored)
        self._await(lambda: len(self._stored) > before)

    def _wait(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        self._await(lambda: time.monotonic() > until)

    def _await(self, condition):
        began = time.monotonic()
        while True:
            ended = self._driver.poll() is not None
            self._look()
            if value := condition():
                return value
            # The last runs of a long soak take minutes, and a sweep that stores rows is not stuck.
            since = max(began, self._last_row or 0) if not self._pace.exists() else began
            if ended or time.monotonic() > since + _HOPELESS_SECONDS:
                state = f"ended with {self._driver.returncode}" if ended else "is stuck"
                raise RuntimeError(f"the sweep {state}:\n{self._log.read_text()[-2000:]}")
            time.sleep(0.25)

    def _look(self) -> None:
        if not is_store(self._out) or not (parts := self._out / "runs").exists():
            return
        before, self._changed = self._changed, parts.stat().st_mtime_ns
        stored = set(read_table(self._out, ["seed"])["seed"].to_pylist()) if self._changed != before else set()
        if len(stored) > len(self._stored):
            self._stored = stored
            self._note_stall()

    def _note_stall(self) -> None:
        before, self._last_row = self._last_row, time.monotonic()
        if before:
            self._outcome.stalls.append(self._last_row - before)

    def _left(self, counts: Callable[[psutil.Process], bool]) -> list[str]:
        until = time.monotonic() + _LEAVING_SECONDS
        while (left := [each for each in self._marked() if counts(each)]) and time.monotonic() < until:
            time.sleep(0.25)
        return [f"{each.pid} {role_of(each) or each.info['name']}" for each in left]

    def _marked(self) -> list[psutil.Process]:
        everyone = psutil.process_iter(["environ", "name"])
        return [each for each in everyone if (each.info["environ"] or {}).get("SOAK_MARK") == self._mark]

    def _clear_up(self) -> None:
        resume(self._frozen)
        if self._driver:
            self._driver.kill()
            self._driver.wait()
        if self._cluster:
            self._cluster.stop()

    def _compare(self) -> None:
        """Counts the rows that only one of the two sweeps has, or has more often."""
        found, expected = (_rows(out) for out in (self._out, self._folder / "undisturbed"))
        self._outcome.runs = expected.total()
        self._outcome.unequal_rows = ((found - expected) + (expected - found)).total()


def _rows(out: Path) -> Counter[str]:
    """Straight from the files, since hfsbench's own readers would hide a doubled row."""
    return Counter(map(repr, pq.read_table(out / "runs", columns=_COMPARED).to_pylist()))
