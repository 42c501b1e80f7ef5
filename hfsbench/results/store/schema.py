"""The columns of a stored run. docs/results.md says what each means.

A column may be added, and is null in older parts unless `IMPLIED` has it. None may be removed, or change its type or
its meaning.
"""

from functools import cache

import pyarrow as pa

from hfsbench.instances.features import FEATURES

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
        "revisions": pa.string(),
        "origin": pa.string(),
        "peak_memory": pa.int64(),
        "imports": pa.string(),
        "called": pa.string(),
        "uncounted_children": pa.bool_(),
        "output": pa.string(),
        "objective": pa.string(),
        "value": pa.float64(),
        "flow": pa.string(),
        "features": pa.string(),
    }
)
EMPTY_ROW = dict.fromkeys(SCHEMA.names)
# Without these, a file is no part of ours.
KEY_COLUMNS = ("run_id", "instance", "instance_hash", "algorithm", "version", "seed", "status", "makespan")
# What a row of release 0.1.0 has in these columns. Its value is its makespan.
IMPLIED = {"objective": "makespan", "flow": "buffered", "features": "plain"}


@cache
def features_text(features: frozenset[str]) -> str:
    """A shop's features as one text, such as "tardiness+setups"."""
    return "+".join(name for name in FEATURES if name in features) or IMPLIED["features"]


def supersedes(status: str, present: str) -> bool:
    """Whether a second row of one run replaces the first. Its value never decides, since that would flatter it."""
    return present in FAILURES and status not in FAILURES
