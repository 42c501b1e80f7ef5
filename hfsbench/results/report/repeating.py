"""What it takes to repeat an experiment and its report."""

import json
import shlex
from collections.abc import Iterable, Sequence
from typing import Any

from hfsbench.results.analysis.budgets import budget_text, spelled
from hfsbench.results.analysis.comparison import Comparison
from hfsbench.results.report.typesetting import Cell, Table, name_cell
from hfsbench.results.wording import listed, visible


def how_to_repeat(comparison: Comparison, by: Sequence[str] | None, options: dict[str, Any]) -> dict[str, Any]:
    source, rows = comparison.runs.source, comparison.rows
    facts = {title: _distinct(rows.get(key)) for title, key in (("CPU", "cpu_model"), ("hfsbench", "hfsbench_version"))}
    if source.folder:
        samples = comparison.runs.bulky(rows.drop_duplicates(["column", "cpu_model"]), ["packages"])
        texts = {text for _, table in samples for text in table["packages"].to_pylist() if text}
        facts["Packages"] = listed(sorted({f"{k} {v}" for text in texts for k, v in json.loads(text).items()}), 40)
    return {
        "origin": visible(source.origin),
        "stored": source.folder is not None,
        "command": visible(options.get("command", "")),
        "experiment": source.plan and source.plan.experiment,
        "flags": "".join(f" {shlex.quote(visible(word))}" for word in _flags(by, options)),
        "facts": {title: text for title, text in facts.items() if text},
    }


def settings_table(comparison: Comparison) -> Table | None:
    runs = comparison.runs
    if not (runs.source.verified and {"parameters", "fingerprint", "budget", "seed"} <= set(runs.rows)):
        return None
    rows = []
    for at, name in zip(comparison.outcomes.algorithms, comparison.outcomes.names, strict=True):
        own = runs.rows[runs.rows["algorithm"] == at]
        first = {"parameters": "{}", "fingerprint": "", "deterministic": False, "budget": None} | own.iloc[
            0
        ].dropna().to_dict()
        parameters = ", ".join(f"{key} = {json.dumps(value)}" for key, value in json.loads(first["parameters"]).items())
        seeds = (
            "deterministic" if first["deterministic"] else _seeds_text(sorted(map(int, own["seed"].dropna().unique())))
        )
        texts = name, budget_text(first["budget"]), seeds, first["fingerprint"][:12]
        rows.append([*map(name_cell, texts), name_cell(parameters) if parameters else Cell("none")])
    return Table("What was run.", ["Algorithm", "Budget", "Seeds", "Code", "Parameters"], rows, left=5)


def _seeds_text(seeds: list[int]) -> str:
    return f"{seeds[0]}–{seeds[-1]}" if len(seeds) > 2 and seeds[-1] - seeds[0] + 1 == len(seeds) else listed(seeds, 30)


def _distinct(column: Any) -> str:
    return "" if column is None else listed(sorted(column.dropna().unique()))


def _flags(by: Sequence[str] | None, options: dict[str, Any]) -> Iterable[str]:
    def several(names: str | Sequence[str] | None) -> Sequence[str]:
        return [names] if isinstance(names, str) else names or []

    if options.get("reference", "table") != "table":
        yield f"--reference={options['reference']}"
    if options.get("budget"):
        yield f"--budget={spelled(options['budget'])}"
    if options.get("objective"):
        yield f"--objective={options['objective']}"
    if by:
        yield f"--by={','.join(several(by))}"
    yield from (f"--algorithm={name}" for name in several(options.get("algorithms")))
    yield from ["--all-versions"] * bool(options.get("all_versions"))
