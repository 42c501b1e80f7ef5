"""`export`: a result folder in IOHprofiler's format, for IOHanalyzer and iohinspector."""

import json
import logging
import os
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hfsbench._errors import InputError
from hfsbench._version import __version__
from hfsbench.results.analysis.budgets import BudgetChoice
from hfsbench.results.analysis.divisions import NothingToCompare, for_each_division
from hfsbench.results.analysis.loading import load_source, runs_of
from hfsbench.results.analysis.reference import refuse_impossible
from hfsbench.results.analysis.runs import Runs
from hfsbench.results.importers.source import Source
from hfsbench.results.store.reader import opened
from hfsbench.results.wording import ascii_stems, counted, listed

_MOST_FUNCTIONS = 2**16 - 1
_log = logging.getLogger("hfsbench")


class _Trace(NamedTuple):
    seed: int
    used: int
    evaluations: np.ndarray
    values: np.ndarray
    order: np.ndarray


def export(
    source: str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    algorithms: Sequence[str] | None = None,
    all_versions: bool = False,
    budget: BudgetChoice = None,
    objective: str | None = None,
) -> Path:
    """Write the runs of a result folder in IOHprofiler's format. Each shop becomes a function.

    Several objectives go to subfolders of their names, and several budgets to ``budget-1`` and so on.

    Args:
        source: The result folder.
        out: A new or empty folder.
        algorithms: Take only these labels.
        all_versions: Whether to take the older versions of a label too, as ``label@1``, ``label@2`` and so on.
        budget: Take only this one of several budgets, named as for `rank`.
        objective: Take only this one of several objectives.

    Returns:
        The path of ``out``.

    Raises:
        InputError: The source has no results to export, or ``out`` is not empty or cannot be written.
    """
    opened(source)
    folder = Path(out).expanduser()

    def solved(own: Source) -> Runs:
        runs = runs_of(own, algorithms, all_versions)
        if runs.rows["value"].isna().all():
            raise NothingToCompare(f"{runs.origin}: no run has a result to export")
        return runs

    for division, runs in for_each_division(load_source(source, objective), objective, budget, solved):
        of_budget = f"budget-{division.budget_number}" if division.budget_number else ""
        _export(runs, folder / (division.objective or "") / of_budget)
    return folder


def _export(runs: Runs, folder: Path) -> None:
    refuse_impossible(runs)
    if len(runs.instances) > _MOST_FUNCTIONS:
        raise InputError(f"{runs.origin}: the format holds at most {_MOST_FUNCTIONS:,} instances")
    try:
        if folder.exists() and any(folder.iterdir()):
            raise InputError(f"{folder}: the folder is not empty, and old files would mix with the new. Choose another")
        _write_all(runs, folder)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
    failed = runs.rows["algorithm"][runs.rows["value"].isna()].value_counts()
    lacks = listed(f"{counted(count, 'run')} of {runs.algorithms[at]}" for at, count in failed.items())
    for note in [*runs.notes, *[f"Left out, since the format has no place for a failure: {lacks}."] * bool(lacks)]:
        _log.warning(note)


def _write_all(runs: Runs, folder: Path) -> None:
    traces = _traces(runs)
    folders, stems = ascii_stems(runs.algorithms), ascii_stems(runs.instances["name"])
    settings = runs.rows.drop_duplicates("algorithm").set_index("algorithm")["parameters"].astype(object).fillna("")
    for instance, by_algorithm in traces.items():
        worst = max(trace.values[0] for own in by_algorithm.values() for trace in own)
        function, jobs = f"f{instance + 1}_{stems[instance]}", int(runs.properties["n"][instance])
        for algorithm, own in by_algorithm.items():
            own.sort(key=lambda trace: trace.seed)
            data = f"data_{function}/IOHprofiler_f{instance + 1}_DIM{jobs}.dat"
            description = {
                "version": __version__,
                "suite": "hfsbench",
                "function_id": instance + 1,
                "function_name": runs.instances["name"][instance],
                "objective": runs.measure.objective,
                "maximization": False,
                "algorithm": {"name": runs.algorithms[algorithm], "info": settings[algorithm]},
                "run_attributes": ["seed"],
                "attributes": ["evaluations", "raw_y"],
                "scenarios": [{"dimension": jobs, "path": data, "runs": list(map(_summary, own))}],
            }
            home = folder / folders[algorithm]
            (home / data).parent.mkdir(parents=True)
            (home / data).write_text("".join(_block(trace, worst) for trace in own))
            (home / f"IOHprofiler_{function}.json").write_text(json.dumps(description) + "\n")


def _traces(runs: Runs) -> dict[int, dict[int, list[_Trace]]]:
    """The runs' traces, by instance and algorithm."""
    solved = runs.rows.dropna(subset="value")
    traces: dict[int, dict[int, list[_Trace]]] = defaultdict(lambda: defaultdict(list))
    for positions, table in runs.bulky(solved, ["trace_evaluations", "trace_makespan", "order"]):
        lists = (column.to_numpy() for column in table.columns)
        for run, evaluations, values, order in zip(solved.iloc[positions].itertuples(), *lists, strict=True):
            trace = _Trace(int(run.seed), max(int(run.evaluations), 1), evaluations.clip(1), values, order)
            traces[run.instance][run.algorithm].append(trace)
    return traces


def _summary(trace: _Trace) -> dict[str, Any]:
    order = [] if trace.order is None else trace.order.tolist()
    best = {"evals": int(trace.evaluations[-1]), "y": float(trace.values[-1]), "x": order}
    return {"instance": 1, "evals": trace.used, "best": best, "seed": trace.seed}


def _block(trace: _Trace, worst_first: float) -> str:
    """Readers find where a run starts by its one row at evaluation 1.

    A run with no schedule by then gets the instance's worst first schedule there, as in the convergence curves.
    """
    rows = {1: worst_first} | dict(zip(trace.evaluations.tolist(), trace.values.tolist(), strict=True))
    rows[trace.used] = trace.values[-1]
    return "evaluations raw_y\n" + "".join(f"{evaluations} {value:.15g}\n" for evaluations, value in rows.items())
