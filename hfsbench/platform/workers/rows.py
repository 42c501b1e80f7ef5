"""From runs to rows. A worker makes the outcome, and the driver adds what identifies the run."""

import json
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

from hfsbench.algorithms.core.result import account_in, schedule_in, with_json_keys
from hfsbench.results.store.schedules import packed, schedule_of

if TYPE_CHECKING:
    from hfsbench.algorithms.core.result import Result
    from hfsbench.platform.plans.specs import RunSpec

__all__ = ["Row", "completed", "outcome_of", "row_of", "schedule_of"]

Row = dict[str, Any]


def outcome_of(result: "Result") -> Row:
    evaluations, seconds, values = result.trace.T
    account = account_in(result)
    return {
        "status": "ok",
        "makespan": float(result.makespan),
        "value": float(result.value),
        "lower_bound": float(result.lower_bound),
        "optimal": bool(result.optimal),
        "evaluations": result.evaluations,
        "cpu_seconds": result.cpu_seconds,
        "stop_reason": result.stop_reason,
        "order": None if result.order is None else result.order.tolist(),
        "schedule": packed(schedule_in(result), result.instance),
        "trace_evaluations": evaluations.astype(int).tolist(),
        "trace_seconds": seconds.tolist(),
        "trace_makespan": values.tolist(),
        "details": json.dumps(with_json_keys(result.details), default=_as_json),
        "called": json.dumps(account.called, sort_keys=True) if account.called else None,
        "uncounted_children": account.lacks_evaluations,
    }


def completed(spec: "RunSpec", outcome: Row) -> Row:
    """The whole row, with every column of the store."""
    from hfsbench.results.store.schema import EMPTY_ROW, features_text

    instance, limit, spent = spec.instance, spec.budget.cpu_seconds(spec.instance), outcome.get("cpu_seconds")
    return {
        **EMPTY_ROW,
        **spec.configuration.columns,
        "run_id": spec.run_id,
        "seed": int(spec.seed),
        "instance": instance.name,
        "instance_hash": instance.hash,
        "jobs": instance.num_jobs,
        "stages": instance.num_stages,
        "machines": sum(instance.machines),
        "kind": instance.kind,
        "has_skips": instance.has_skips,
        "permutation": instance.permutation,
        "objective": instance.objective,
        "flow": instance.flow,
        "features": features_text(instance.features),
        "budget_seconds": limit,
        "overshoot_seconds": None if limit is None or spent is None else max(0.0, spent - limit),
        "attempts": 1,
        "finished_at": datetime.now(UTC),
        **outcome,
    }


def row_of(spec: "RunSpec", result: "Result") -> Row:
    """The row of a run that was made in this process."""
    from hfsbench.platform.workers.provenance import provenance

    return completed(spec, outcome_of(result) | provenance())


def _as_json(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else repr(value)
