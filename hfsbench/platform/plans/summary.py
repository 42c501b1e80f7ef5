"""How far a folder has come with its plan."""

import os
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from hfsbench._version import __version__
from hfsbench.results.store.folder import Folder
from hfsbench.results.store.lock import is_locked
from hfsbench.results.store.plan import StoredPlan, read_plan
from hfsbench.results.store.reader import is_store, opened, sound_parts
from hfsbench.results.store.schema import FAILURES, STATUSES
from hfsbench.results.wording import counted, listed

_OF_A_FAILURE = ("algorithm", "status", "instance", "seed", "error")
_COLUMNS = (*_OF_A_FAILURE, "version", "instance_hash", "hfsbench_version", "objective")
_MOST_CAUSES = 10


@dataclass(frozen=True)
class Summary:
    """How far a folder has come with an experiment, as `sweep` and `status` return it. Printing it gives one line.

    Attributes:
        out: The result folder.
        planned: The number of runs in the experiment: ``ok + unsupported + failed + missing``.
        ok: The runs that have a checked schedule.
        unsupported: The runs whose algorithm does not fit the shop.
        failed: The runs that ended in an error, a timeout or an invalid schedule.
        missing: The runs that are not stored yet.
        ran: The runs that this call made, or in a dry run would make.
        core_hours: The expected cost of those runs.
        running: Whether a sweep is writing to the folder.
    """

    out: str
    planned: int
    ok: int
    unsupported: int
    failed: int
    missing: int
    ran: int = 0
    core_hours: float = 0.0
    running: bool = False
    _algorithms: dict[str, dict[str, int]] = field(default_factory=dict, repr=False)
    _failures: list[dict[str, Any]] = field(default_factory=list, repr=False)
    _notes: list[str] = field(default_factory=list, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The summary as plain data.

        Returns:
            What ``hfsbench status --json`` prints, which also has each algorithm's counts and the causes of failures.
        """
        return {key.lstrip("_"): value for key, value in vars(self).items()} | {
            "algorithms": [{"algorithm": label, **counts} for label, counts in self._algorithms.items()]
        }

    def __str__(self) -> str:
        counts = {"unsupported": self.unsupported, "failed": self.failed, "missing": self.missing}
        others = "".join(f", {count:,} {word}" for word, count in counts.items() if count)
        return f"{counted(self.planned, 'run')} in {self.out}: {self.ok:,} ok{others}."


def status(out: str | os.PathLike[str]) -> Summary:
    """Find how far a folder has come with the experiment that was last run in it. A sweep may be under way.

    Args:
        out: The result folder.

    Returns:
        A `Summary`.

    Raises:
        InputError: This is no result folder, or it cannot be read.
    """
    folder = opened(out)
    running = is_locked(folder)
    return replace(summarise(folder, read_plan(folder)), running=running)


def summarise(folder: Folder, plan: StoredPlan | None) -> Summary:
    """Count the folder's runs against its plan. Without a plan, every stored run counts as planned."""
    tally = _Tally(plan)
    for part in sound_parts(folder, _COLUMNS) if is_store(folder) else ():
        tally.add(part)
    algorithms = {
        label: {status: found[status] for status in STATUSES}
        | {"missing": max(0, plan.runs_of(label) - found.total()) if plan else 0}
        for label, found in tally.statuses.items()
    }
    failures = [first | {"runs": tally.statuses[label][status]} for (label, status), first in tally.firsts.items()]
    total: Counter[str] = sum(map(Counter, algorithms.values()), Counter())
    return Summary(
        str(folder),
        total.total(),
        total["ok"],
        total["unsupported"],
        sum(total[status] for status in FAILURES),
        total["missing"],
        _algorithms=algorithms,
        _failures=sorted(failures, key=lambda cause: -cause["runs"])[:_MOST_CAUSES],
        _notes=tally.notes(),
    )


class _Tally:
    """Counts one part at a time, so that a million runs take no more memory than a few."""

    def __init__(self, plan: StoredPlan | None) -> None:
        self._plan = plan
        self.statuses: dict[str, Counter[str]] = {label: Counter() for label in (plan.seeds if plan else ())}
        self.firsts: dict[tuple[str, str], dict[str, Any]] = {}  # the first run with each kind of failure
        self._outdated: Counter[str] = Counter()
        self._releases: set[str | None] = set()
        self._objectives: set[str] = set()
        self._shops = pa.array(list(plan.instances) if plan else [], pa.string())

    def add(self, part: pa.Table) -> None:
        self._objectives.update(pc.unique(part["objective"]).to_pylist())
        for label in pc.unique(part["algorithm"]).to_pylist():
            rows = self._planned(part.filter(pc.equal(part["algorithm"], label)), label)
            self._releases.update(pc.unique(rows["hfsbench_version"]).to_pylist())
            for status, count in (each.values() for each in pc.value_counts(rows["status"]).to_pylist()):
                self.statuses.setdefault(label, Counter())[status] += count
                if status in FAILURES and (label, status) not in self.firsts:
                    failed = rows.filter(pc.equal(rows["status"], status)).select(_OF_A_FAILURE)
                    self.firsts[label, status] = failed.slice(0, 1).to_pylist()[0]

    def notes(self) -> list[str]:
        notes = [
            f"{label!r} also has {counted(count, 'row')} from other code, parameters or budget: kept, but not counted."
            for label, count in (+self._outdated).items()
        ]
        if others := sorted(filter(None, self._releases - {__version__})):
            notes.append(f"Some of these runs were made by hfsbench {', '.join(others)}, and this is {__version__}.")
        if len(self._objectives) > 1:
            notes.append(f"The runs have the objectives {listed(sorted(self._objectives))}, which are ranked apart.")
        return notes

    def _planned(self, rows: pa.Table, label: str) -> pa.Table:
        if not self._plan:
            return rows
        if label not in self._plan.seeds:
            return rows.slice(0, 0)
        current = rows.filter(pc.is_in(rows["version"], pa.array(self._plan.versions_of(label), pa.string())))
        self._outdated[label] += len(rows) - len(current)
        seeds = pa.array(self._plan.seeds[label], pa.int64())
        return current.filter(
            pc.and_(pc.is_in(current["instance_hash"], self._shops), pc.is_in(current["seed"], seeds))
        )
