"""What a study leaves for programs: trials.parquet, summary.json and best.toml."""

import contextlib
import json
import math
import re
from collections.abc import Mapping
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from hfsbench.files import format_versions
from hfsbench.platform.plans.tuned_on import tuned_on_line
from hfsbench.tuning.findings.verdict import TITLES, finding, notes, verdict
from hfsbench.tuning.outcome import Outcome
from hfsbench.tuning.taguchi.method import Taguchi


def trials_table(outcome: Outcome) -> pa.Table:
    """It holds no times, so with a budget of evaluations one seed gives one table."""
    trials, fixed = outcome.trials, outcome.study.fixed
    ratios = outcome.taguchi.ratios.tolist() if outcome.taguchi else []
    columns = {
        "method": pa.array([trial.method for trial in trials]),
        "trial": pa.array([trial.number for trial in trials]),
        "state": pa.array([trial.state for trial in trials]),
        "mean_rpd": pa.array([_finite(trial.mean_rpd) for trial in trials], pa.float64()),
        "sn_ratio": pa.array(ratios + [None] * len(outcome.optuna), pa.float64()),
        "runs": pa.array([trial.runs for trial in trials]),
        "evaluations": pa.array([trial.evaluations for trial in trials]),
        "error": pa.array([trial.error for trial in trials], pa.string()),
        **{key: pa.array([text] * len(trials)) for key, text in outcome.study.measure.to_dict().items()},
    }
    for name in (*outcome.study.defaults, *fixed):
        columns[f"param_{name}"] = _column([(fixed | trial.settings)[name] for trial in trials])
    return pa.table(columns, metadata={"format_version": str(outcome.study.format_version)})


def parquet_bytes(table: pa.Table) -> bytes:
    content = pa.BufferOutputStream()
    pq.write_table(table, content)
    return bytes(content.getvalue())


def summary(outcome: Outcome) -> dict[str, Any]:
    check = outcome.check
    return {
        format_versions.KEY: outcome.study.format_version,
        "algorithm": outcome.study.algorithm.label,
        **outcome.study.measure.to_dict(),
        "verdict": verdict(outcome),
        "finding": finding(check),
        "notes": notes(outcome),
        "best": check.best,
        "parameters": outcome.parameters,
        "choices": {
            name: {"parameters": each.settings, "mean_rpd": _finite(each.mean_rpd), "error": each.error}
            for name, each in check.contenders.items()
        },
        "comparisons": [
            {"first": each.first, "second": each.second, "p": each.test.p, "p_holm": each.p_holm, "winner": each.winner}
            for each in check.comparisons
        ],
        "costs": {method: cost._asdict() for method, cost in outcome.costs.items()},
        "taguchi": _taguchi(outcome, outcome.taguchi) if outcome.taguchi else None,
        "optuna": {"importances": outcome.importances, "runs_saved": outcome.runs_saved} if outcome.optuna else None,
        "train": [instance.name for instance in outcome.study.train],
        "test": [instance.name for instance in outcome.study.test],
    }


def best_toml(outcome: Outcome) -> str:
    study = outcome.study
    entry = {**study.entry, "label": f"{study.algorithm.label}-tuned", **outcome.parameters}
    where = "on the held-out instances" if study.first_release else "in training"
    lines = [f"# The best {where}: {TITLES[outcome.check.best or '']}."]
    if "command" in entry:
        lines.append("# Paths are relative to the study file.")
    return "\n".join(
        [*lines, "algorithms = [", f"    {_toml(entry)},", "]", tuned_on_line([*study.train, *study.test]), ""]
    )


def _taguchi(outcome: Outcome, taguchi: Taguchi) -> dict[str, Any]:
    return {
        "rows": len(taguchi.rows),
        "response": {
            factor.name: {"levels": factor.levels, "sn": response.means, "delta": response.delta, "rank": response.rank}
            for factor, response in zip(outcome.study.factors, taguchi.responses, strict=True)
        },
        "predicted": taguchi.confirmation.settings,
        "predicted_mean_rpd": _finite(taguchi.confirmation.mean_rpd),
    }


def _column(values: list[Any]) -> pa.Array:
    """Values of mixed or nested types become JSON."""
    kinds = {type(value) for value in values if value is not None}
    if kinds <= {int, float} or kinds in ({str}, {bool}):
        with contextlib.suppress(OverflowError, pa.ArrowInvalid):
            return pa.array(values)
    return pa.array(list(map(json.dumps, values)))


def _toml(value: Any) -> str:
    """On one line, which TOML writers do not promise. TOML has no None: such a parameter keeps its default."""
    if isinstance(value, Mapping):
        keys = {key: key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _toml(key) for key in value}
        return f"{{ {', '.join(f'{keys[key]} = {_toml(each)}' for key, each in value.items() if each is not None)} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value, ensure_ascii=False, default=str).replace("\x7f", "\\u007f")


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
