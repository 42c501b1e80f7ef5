"""The shipped results of built-in algorithms. They hold for the revision that made them."""

import json
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.instances.suites.references import reference_for
from hfsbench.platform.boards.definition import SHIPPED
from hfsbench.platform.plans.entries import spelled
from hfsbench.platform.plans.experiment import Experiment
from hfsbench.platform.plans.specs import RunSpec
from hfsbench.platform.workers.rows import Row
from hfsbench.results.analysis.anytime import SHARES, steps_of

# The first four are a record's key, and the others the fields of `Found`.
SCHEMA = pa.schema(
    {
        **dict.fromkeys(("algorithm", "budget", "instance_hash"), pa.string()),
        "seed": pa.int64(),
        "version": pa.string(),
        **dict.fromkeys(("value", "makespan", "lower_bound", "found_at", "evaluations", "microseconds"), pa.int32()),
        "curve": pa.list_(pa.int32()),
    }
)
_NO_SCHEDULE = -1


class Found(NamedTuple):
    """``found_at`` is the evaluation that gave the value. ``curve`` says how far the best so far lay above that, at
    each share of the budget that a convergence curve shows.
    """

    version: str
    value: int
    makespan: int
    lower_bound: int
    found_at: int
    evaluations: int
    microseconds: int
    curve: list[int]


class Record(NamedTuple):
    spec: RunSpec
    found: Found

    def matches(self, row: Row) -> bool:
        claim = self.found.value, self.found.found_at
        return row["status"] == "ok" and (row["value"], row["trace_evaluations"][-1]) == claim

    def as_row(self) -> Row:
        found, budget = self.found, self.spec.budget.evaluations or 0
        points = [(int(share * budget), above) for share, above in zip(SHARES.tolist(), found.curve, strict=True)]
        trace = [(at, found.value + above) for at, above in points if above > 0] + [(found.found_at, found.value)]
        return self.spec.configuration.columns | {
            "instance_hash": self.spec.instance.hash,
            "seed": self.spec.seed,
            "status": "ok",
            **{key: float(getattr(found, key)) for key in ("value", "makespan", "lower_bound")},
            "evaluations": found.evaluations,
            "cpu_seconds": found.microseconds / 1e6,
            "trace_evaluations": [at for at, _ in trace],
            "trace_makespan": [float(value) for _, value in trace],
        }


class Trusted(NamedTuple):
    """``records`` are by label. ``replays`` has the run behind each record that is a new best."""

    records: dict[str, list[Record]]
    replays: list[Row]
    outdated: list[str]


def key_of(algorithm: Algorithm) -> str:
    """The key of an algorithm's shipped results, which is the same under any label and in any revision."""
    return algorithm.name + f"({spelled(dict(sorted(algorithm.settings.items())))})" * bool(algorithm.settings)


def as_stored(spec: RunSpec, row: Row) -> dict[str, object]:
    """The part of a run's row that is shipped."""
    steps = steps_of(np.array(row["trace_evaluations"]), spec.budget.evaluations or 1)
    above = [_NO_SCHEDULE, *(int(value - row["value"]) for value in row["trace_makespan"])]
    return {key: row[key] for key in SCHEMA.names[:5]} | {
        "algorithm": key_of(spec.algorithm),
        **{key: int(row[key]) for key in ("value", "makespan", "lower_bound", "evaluations")},
        "found_at": row["trace_evaluations"][-1],
        "microseconds": int(float(f"{1e6 * row['cpu_seconds']:.2g}")),
        "curve": [above[known] for known in np.searchsorted(steps, np.arange(len(SHARES)), side="right")],
    }


def records_of(algorithm: Algorithm, experiment: Experiment) -> list[Record]:
    """A record of each of the algorithm's runs, or none at all."""
    if not algorithm.builtin or experiment.budget.evaluations is None:
        return []
    key, budget, records = key_of(algorithm), json.dumps(experiment.budget.to_dict()), []
    for instance in experiment.instances:
        for seed in experiment.seeds_of(algorithm):
            if (found := _stored().get((key, budget, instance.hash, seed))) is None:
                return []
            records.append(Record(RunSpec(instance, algorithm, experiment.budget, seed), found))
    return records


def is_current(records: list[Record]) -> bool:
    return all(each.found.version == each.spec.configuration.version for each in records)


def sample_of(records: list[Record], count: int) -> list[Record]:
    """Runs to repeat as a check: from all over a board, and with a late improvement, which the most steps decide."""
    parts = (records[len(records) * at // count : len(records) * (at + 1) // count] for at in range(count))
    return [max(part, key=lambda record: record.found.found_at) for part in parts if part]


def trusted_records(experiment: Experiment, replay: Callable[[list[RunSpec]], Sequence[Row]]) -> Trusted:
    found = {each.label: records for each in experiment.algorithms if (records := records_of(each, experiment))}
    wrong = {label for label in found if not is_current(found[label])}
    outdated: list[str] = []
    while True:
        outdated += sorted(wrong)
        # Without these, other records may be new bests.
        found = {label: records for label, records in found.items() if label not in wrong}
        claims = _new_bests(found)
        rows = replay([record.spec for record in claims]) if claims else []
        wrong = {each.spec.algorithm.label for each, row in zip(claims, rows, strict=True) if not each.matches(row)}
        if not wrong:
            return Trusted(found, list(rows), outdated)


def _new_bests(found: dict[str, list[Record]]) -> list[Record]:
    """A record has no schedule, so one that beats a reference value must be run again to prove it."""
    falling = sorted((record for records in found.values() for record in records), key=lambda each: -each.found.value)
    best = {record.spec.instance: record for record in falling}
    return [
        record for shop, record in best.items() if (known := reference_for(shop)) and record.found.value < known.upper
    ]


@cache
def _stored() -> dict[tuple, Found]:
    stored: dict[tuple, Found] = {}
    for file in sorted(SHIPPED.glob("*.parquet")):
        columns = pq.ParquetFile(file).read(SCHEMA.names, use_threads=False).to_pydict().values()
        stored |= {row[:4]: Found(*row[4:]) for row in zip(*columns, strict=True)}
    return stored
