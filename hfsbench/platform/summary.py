"""How far a folder has come with its plan."""

import os
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from hfsbench._version import __version__
from hfsbench.results.store import FAILURES, SCHEMA, STATUSES, is_store, opened, read_table
from hfsbench.results.store_folder import Folder
from hfsbench.results.store_lock import is_locked
from hfsbench.results.store_plan import StoredPlan, read_plan

_COLUMNS = ("algorithm", "version", "instance_hash", "instance", "seed", "status", "error", "hfsbench_version")
_MOST_CAUSES = 10


@dataclass(frozen=True)
class Summary:
    """Counts of the experiment's runs: ``planned`` is ``ok + unsupported + failed + missing``.

    ``ran`` is how many this call made, or would make in a dry run, and ``core_hours`` their expected cost.
    ``running`` tells whether a sweep is writing to the folder.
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
        return {key.lstrip("_"): value for key, value in vars(self).items()} | {
            "algorithms": [{"algorithm": label, **counts} for label, counts in self._algorithms.items()]
        }

    def __str__(self) -> str:
        counts = {"unsupported": self.unsupported, "failed": self.failed, "missing": self.missing}
        others = "".join(f", {count:,} {word}" for word, count in counts.items() if count)
        return f"{counted(self.planned, 'run')} in {self.out}: {self.ok:,} ok{others}."


def status(out: str | os.PathLike[str]) -> Summary:
    """How far the folder has come with the experiment that was last run in it. A sweep may be under way."""
    folder = opened(out)
    running = is_locked(folder)
    return replace(summarise(folder, read_plan(folder)), running=running)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def summarise(folder: Folder, plan: StoredPlan | None) -> Summary:
    """Without a plan, every stored run counts as planned."""
    stored = read_table(folder, _COLUMNS) if is_store(folder) else SCHEMA.empty_table().select(_COLUMNS)
    labels = list(plan.versions) if plan else pc.unique(stored["algorithm"]).to_pylist()
    algorithms: dict[str, dict[str, int]] = {}
    failures: list[dict[str, Any]] = []
    releases: set[str | None] = set()
    notes = []
    for label in labels:
        rows = stored.filter(pc.field("algorithm") == label)
        if plan:
            rows, outdated = _planned_rows(rows, label, plan)
            if outdated:
                why = "other code, parameters or budget"
                notes.append(f"{label!r} also has {counted(outdated, 'row')} from {why}: kept, but not counted.")
        found = Counter({each["values"]: each["counts"] for each in pc.value_counts(rows["status"]).to_pylist()})
        missing = max(0, plan.runs_of(label) - len(rows)) if plan else 0
        algorithms[label] = {status: found[status] for status in STATUSES} | {"missing": missing}
        failures += _causes(rows.filter(pc.field("status").isin(FAILURES)))
        releases.update(pc.unique(rows["hfsbench_version"]).to_pylist())
    if others := sorted(filter(None, releases - {__version__})):
        notes.append(f"Some runs were made by hfsbench {', '.join(others)}, with the same algorithm code as now.")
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
        _notes=notes,
    )


def _planned_rows(rows: pa.Table, label: str, plan: StoredPlan) -> tuple[pa.Table, int]:
    """A label's rows that the plan asks for, and how many it has of other versions."""
    current = rows.filter(pc.field("version") == plan.versions[label])
    wanted = pc.field("instance_hash").isin(list(plan.instances)) & pc.field("seed").isin(plan.seeds[label])
    return current.filter(wanted), len(rows) - len(current)


def _causes(failed: pa.Table) -> list[dict[str, Any]]:
    """For each kind of failure, how many runs had it, and the first of them."""
    causes = []
    for status in FAILURES:
        if rows := failed.filter(pc.field("status") == status):
            first = rows.select(["algorithm", "status", "instance", "seed", "error"]).slice(0, 1).to_pylist()[0]
            causes.append(first | {"runs": len(rows)})
    return causes
