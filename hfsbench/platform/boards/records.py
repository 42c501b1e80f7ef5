"""The shipped results of built-in algorithms. They hold for the revision that made them."""

import json
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.instances.suites.references import reference_for
from hfsbench.platform.boards.definition import SHIPPED
from hfsbench.platform.plans.experiment import Experiment
from hfsbench.platform.plans.specs import RunSpec
from hfsbench.platform.workers.rows import Row

# The first four are a record's key. found_at is the evaluation that gave the makespan.
SCHEMA = pa.schema(
    {
        **dict.fromkeys(("algorithm", "budget", "instance_hash"), pa.string()),
        "seed": pa.int64(),
        "version": pa.string(),
        "makespan": pa.int32(),
        "found_at": pa.int32(),
    }
)


class Record(NamedTuple):
    spec: RunSpec
    version: str
    makespan: int
    found_at: int

    def matches(self, row: Row) -> bool:
        return row["status"] == "ok" and (row["makespan"], row["trace_evaluations"][-1]) == self[2:]


class Trusted(NamedTuple):
    """``records`` are by label. ``replays`` has the run behind each record that is a new best."""

    records: dict[str, list[Record]]
    replays: list[Row]
    outdated: list[str]


def as_stored(row: Row) -> dict[str, object]:
    """What is shipped of a run."""
    found = {"makespan": int(row["makespan"]), "found_at": row["trace_evaluations"][-1]}
    return {key: row[key] for key in SCHEMA.names[:5]} | found


def records_of(algorithm: Algorithm, experiment: Experiment) -> list[Record]:
    """A record of each of the algorithm's runs, or none at all."""
    if not algorithm.builtin or algorithm.settings or experiment.budget.evaluations is None:
        return []
    budget, records = json.dumps(experiment.budget.to_dict()), []
    for instance in experiment.instances:
        for seed in experiment.seeds_of(algorithm):
            if (stored := _stored().get((algorithm.name, budget, instance.hash, seed))) is None:
                return []
            records.append(Record(RunSpec(instance, algorithm, experiment.budget, seed), *stored))
    return records


def trusted_records(experiment: Experiment, replay: Callable[[list[RunSpec]], Sequence[Row]]) -> Trusted:
    found = {each.label: records for each in experiment.algorithms if (records := records_of(each, experiment))}
    wrong = {label for label in found if any(each.version != each.spec.configuration.version for each in found[label])}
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
    falling = sorted((record for records in found.values() for record in records), key=lambda each: -each.makespan)
    best = {record.spec.instance: record for record in falling}
    return [record for shop, record in best.items() if (known := reference_for(shop)) and record.makespan < known.upper]


@cache
def _stored() -> dict[tuple, tuple[str, int, int]]:
    stored: dict[tuple, tuple[str, int, int]] = {}
    for file in sorted(SHIPPED.glob("*.parquet")):
        columns = pq.ParquetFile(file).read(SCHEMA.names, use_threads=False).to_pydict().values()
        stored |= {row[:4]: row[4:] for row in zip(*columns, strict=True)}
    return stored
