"""Reading a result folder. `writer.Store` writes one.

    format.json             the format's version
    plan.json               the experiment that was last run here (see `plan`)
    runs/part-*.parquet     one row per run
    instances/HASH.json     every shop that has a row

Times are in the user's unit. A failed or unsupported run has nulls for what it did not find.

    run_id                  a hash of instance_hash, algorithm, version and seed
    instance, instance_hash within a folder, one name is one shop and one shop has one name
    algorithm               the label
    version                 a hash of fingerprint, parameters and budget: rows of a label compare only if it is equal
    algorithm_name, fingerprint, deterministic
    parameters, budget      JSON, with every parameter; the budget is {} where there is none
    budget_seconds          the CPU limit on this shop, under a time budget
    seed                    0 for a deterministic algorithm
    status, error           ok, error, timeout, invalid or unsupported, and the cause
    makespan, lower_bound, optimal, evaluations, cpu_seconds, stop_reason
    overshoot_seconds       CPU time past a time budget
    wall_seconds, attempts, finished_at
    jobs, stages, machines (in all), kind, has_skips, permutation
    order                   the best job order, where the schedule is that of an order
    schedule                packed: `schedules.schedule_of` unpacks it
    trace_evaluations, trace_seconds, trace_makespan      lists, with an entry for each improvement
    details                 JSON, from the algorithm
    host, cpu_model, hfsbench_version, packages (JSON)
"""

import json
import logging
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import pyarrow as pa
import pyarrow.parquet as pq

from hfsbench._errors import InputError
from hfsbench.files import format_versions
from hfsbench.instances.formats.native import from_dict
from hfsbench.instances.instance import Instance
from hfsbench.results.store.folder import Folder, Location

if TYPE_CHECKING:
    import pandas as pd

FAILURES = ("error", "timeout", "invalid")
STATUSES = ("ok", "unsupported", *FAILURES)
SCHEMA = pa.schema(
    {
        "run_id": pa.string(),
        "instance": pa.string(),
        "algorithm": pa.string(),
        "seed": pa.int64(),
        "status": pa.string(),
        "makespan": pa.float64(),
        "lower_bound": pa.float64(),
        "optimal": pa.bool_(),
        "evaluations": pa.int64(),
        "cpu_seconds": pa.float64(),
        "stop_reason": pa.string(),
        "error": pa.string(),
        "version": pa.string(),
        "algorithm_name": pa.string(),
        "fingerprint": pa.string(),
        "deterministic": pa.bool_(),
        "parameters": pa.string(),
        "budget": pa.string(),
        "budget_seconds": pa.float64(),
        "overshoot_seconds": pa.float64(),
        "wall_seconds": pa.float64(),
        "attempts": pa.int64(),
        "finished_at": pa.timestamp("us", "UTC"),
        "instance_hash": pa.string(),
        "jobs": pa.int64(),
        "stages": pa.int64(),
        "machines": pa.int64(),
        "kind": pa.string(),
        "has_skips": pa.bool_(),
        "permutation": pa.bool_(),
        "order": pa.list_(pa.int32()),
        "schedule": pa.binary(),
        "trace_evaluations": pa.list_(pa.int64()),
        "trace_seconds": pa.list_(pa.float64()),
        "trace_makespan": pa.list_(pa.float64()),
        "details": pa.string(),
        "host": pa.string(),
        "cpu_model": pa.string(),
        "hfsbench_version": pa.string(),
        "packages": pa.string(),
    }
)
EMPTY_ROW = dict.fromkeys(SCHEMA.names)
_RESTORE = "Remove it, and the sweep's command writes it again."
_log = logging.getLogger("hfsbench")


def is_store(location: Location) -> bool:
    return Folder(location).has("format.json")


def opened(location: Location) -> Folder:
    """The folder, once it is known to hold results that this release can read."""
    folder = Folder(location)
    if not folder.has("format.json"):
        raise InputError(f"{folder}: this is no result folder, since it has no format.json")
    read_versioned(folder, "format.json")
    return folder


def read_versioned(folder: Folder, name: str) -> dict:
    try:
        content = json.loads(folder.read(name))
        content[format_versions.KEY]
    except (json.JSONDecodeError, UnicodeError, KeyError, TypeError):
        raise InputError(f"{folder}: {name} is damaged, and should be JSON with a format_version") from None
    format_versions.RESULT_FOLDER.check(content, f"{folder}: {name}")
    return content


def read_runs(location: Location, columns: Sequence[str] | None = None) -> "pd.DataFrame":
    """One row per run. A damaged part is left out, with a warning."""
    return read_table(location, columns).to_pandas()


def read_table(location: Location, columns: Sequence[str] | None = None) -> pa.Table:
    empty = SCHEMA.empty_table().select(columns or SCHEMA.names)
    return pa.concat_tables([empty, *sound_parts(opened(location), columns)])


def sound_parts(folder: Folder, columns: Sequence[str] | None = None) -> Iterator[pa.Table]:
    for name in part_names(folder):
        if (table := read_part(folder, name, columns)) is not None:
            yield table
        else:
            _log.warning(f"{folder}: {name} is damaged and was left out. Run the sweep again to redo its runs.")


def part_names(folder: Folder) -> list[str]:
    return [f"runs/{name}" for name in folder.names("runs") if name.startswith("part-") and name.endswith(".parquet")]


def read_part(folder: Folder, name: str, columns: Sequence[str] | None = None) -> pa.Table | None:
    """None if the part is damaged. A failure to fetch its bytes is no damage, and raises."""
    content = pa.BufferReader(folder.read(name))
    wanted = list(columns or SCHEMA.names)
    schema = pa.schema([SCHEMA.field(column) for column in wanted])
    try:
        table = pq.ParquetFile(content, page_checksum_verification=True).read(wanted, use_threads=False)
        return table.select(wanted).cast(schema)
    except (pa.ArrowException, OSError, KeyError, UnicodeError):
        return None


def stored_instance(location: Location, instance_hash: str) -> Instance:
    folder, name = Folder(location), f"instances/{instance_hash}.json"
    try:
        content = json.loads(folder.read(name))
        instance = from_dict(content, content["name"])
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{folder}: {name} is missing or damaged ({error}). {_RESTORE}") from None
    if instance.hash != instance_hash:
        raise InputError(f"{folder}: {name} was changed, and is no longer the shop that its runs solved. {_RESTORE}")
    return instance
