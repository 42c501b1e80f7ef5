"""A study's runs, on the platform's workers and in its result folder."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.budget import Budget
from hfsbench.instances.instance import Instance
from hfsbench.platform.plans.entries import spelled
from hfsbench.platform.session import RunSpec, Session
from hfsbench.results.wording import shortened

_KEPT = ("status", "error", "value", "evaluations", "cpu_seconds")
_LONGEST_CAUSE = 300


class Batch(NamedTuple):
    """Runs under way: every seed on the first instance, then on the second, and so on."""

    settings: dict[str, Any]
    specs: list[RunSpec]
    seeds: int


@dataclass(frozen=True)
class Measured:
    """``values`` is by instance and seed, with NaN for a failed run. ``error`` is that of the first such run.

    ``first_values`` are those of each run's first schedule. ``refused`` says that every run turned the settings down.
    """

    settings: dict[str, Any]
    values: np.ndarray
    first_values: np.ndarray
    evaluations: int
    cpu_seconds: float
    error: str | None
    refused: bool = False


class Bench:
    def __init__(self, session: Session, algorithm: Algorithm, budget: Budget) -> None:
        self._session = session
        self._algorithm = algorithm
        self._budget = budget
        self._rows: dict[str, dict[str, Any] | None] = {}

    @property
    def workers(self) -> int:
        return self._session.workers

    def start(self, settings: dict[str, Any], instances: Sequence[Instance], seeds: Sequence[int]) -> Batch:
        batch = self._batch(settings, instances, seeds)
        self._submit(batch.specs)
        return batch

    def finish(self, batch: Batch) -> Measured:
        rows = [self._row(spec.run_id) for spec in batch.specs]
        errors = (_failure(spec, row) for spec, row in zip(batch.specs, rows, strict=True) if row["status"] != "ok")
        found = [(row["value"], row["first_value"]) if row["status"] == "ok" else (np.nan, np.nan) for row in rows]
        values, first_values = np.array(found, float).T.copy().reshape(2, -1, batch.seeds)
        return Measured(
            batch.settings,
            values,
            first_values,
            evaluations=sum(row["evaluations"] or 0 for row in rows),
            cpu_seconds=sum(row["cpu_seconds"] or 0.0 for row in rows),
            error=next(errors, None),
            refused=all(map(_is_refusal, rows)),
        )

    def measure(
        self, settings: Iterable[dict[str, Any]], instances: Sequence[Instance], seeds: Sequence[int]
    ) -> list[Measured]:
        batches = [self._batch(each, instances, seeds) for each in settings]
        specs = [spec for batch in batches for spec in batch.specs]
        if self._session.outstanding:
            # Heats that were started early, for trials that racing then stopped, rule out `run_all`.
            self._submit(specs)
        else:
            self._keep(self._session.run_all(specs))
        return [self.finish(batch) for batch in batches]

    def _batch(self, settings: dict[str, Any], instances: Sequence[Instance], seeds: Sequence[int]) -> Batch:
        # The label spells out the settings, so that `rank` on a study's folder never pools two of them.
        algorithm = self._algorithm.configured(settings, f"{self._algorithm.label}({spelled(settings)})")
        specs = [RunSpec(instance, algorithm, self._budget, seed) for instance in instances for seed in seeds]
        return Batch(settings, specs, len(seeds))

    def _submit(self, specs: Iterable[RunSpec]) -> None:
        for spec in specs:
            if spec.run_id not in self._rows:
                self._rows[self._session.submit(spec)] = None

    def _keep(self, rows: Iterable[Mapping[str, Any]]) -> None:
        for row in rows:
            first = (row["trace_makespan"] or [row["value"]])[0]
            self._rows[row["run_id"]] = {column: row[column] for column in _KEPT} | {"first_value": first}

    def _row(self, run_id: str) -> dict[str, Any]:
        while (row := self._rows[run_id]) is None:
            self._keep([self._session.next_finished()[1]])
        return row


def _failure(spec: RunSpec, row: Mapping[str, Any]) -> str:
    """The exception without its traceback, whose lines are indented, and a program's last line of output."""
    told, _, output = (row["error"] or "").partition("\nIts last output:\n")
    cause = " ".join(line for line in told.splitlines() if line[:1].strip())
    last_words = [f"Its last output: {line.strip()}" for line in output.splitlines()[-1:]]
    parts = (shortened(part, _LONGEST_CAUSE) for part in (cause, *last_words))
    return f"{row['status']} on {spec.instance.name}: {'. '.join(parts)}"


def _is_refusal(row: Mapping[str, Any]) -> bool:
    exception = (row["error"] or "").partition(":")[0].rpartition(".")[2]
    return row["status"] == "unsupported" or (row["status"] == "error" and exception in ("ValueError", "InputError"))
