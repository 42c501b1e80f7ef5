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
from hfsbench.results.analysis.budgets import BudgetChoice, budgets_to_rank
from hfsbench.results.analysis.loading import load_runs
from hfsbench.results.analysis.reference import refuse_impossible
from hfsbench.results.analysis.runs import Runs
from hfsbench.results.store.reader import opened
from hfsbench.results.wording import ascii_stems, counted, listed

_MOST_FUNCTIONS = 2**16 - 1
_log = logging.getLogger("hfsbench")


class _Trace(NamedTuple):
    seed: int
    used: int
    evaluations: np.ndarray
    makespans: np.ndarray
    order: np.ndarray


def export(
    source: str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    algorithms: Sequence[str] | None = None,
    all_versions: bool = False,
    budget: BudgetChoice = None,
) -> Path:
    """Write the runs of a result folder to ``out``, a new or empty folder, and return its path.

    Each instance is a function, whose dimension is its number of jobs. The options are those of `rank`.
    Several budgets go to the folders ``budget-1``, ``budget-2`` and so on, inside ``out``.
    """
    opened(source)
    folder = Path(out).expanduser()
    budgets = budgets_to_rank(source, budget)
    for at, each in enumerate(budgets, 1):
        runs = load_runs(source, algorithms=algorithms, all_versions=all_versions, budget=each)
        _export(runs, folder / f"budget-{at}" if len(budgets) > 1 else folder)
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
    failed = runs.rows["algorithm"][runs.rows["makespan"].isna()].value_counts()
    lacks = listed(f"{counted(count, 'run')} of {runs.algorithms[at]}" for at, count in failed.items())
    for note in [*runs.notes, *[f"Left out, since the format has no place for a failure: {lacks}."] * bool(lacks)]:
        _log.warning(note)


def _write_all(runs: Runs, folder: Path) -> None:
    traces = _traces(runs)
    if not traces:
        raise InputError(f"{runs.origin}: no run has a result to export")
    folders, stems = ascii_stems(runs.algorithms), ascii_stems(runs.instances["name"])
    settings = runs.rows.drop_duplicates("algorithm").set_index("algorithm")["parameters"].astype(object).fillna("")
    for instance, by_algorithm in traces.items():
        worst = max(trace.makespans[0] for own in by_algorithm.values() for trace in own)
        function, jobs = f"f{instance + 1}_{stems[instance]}", int(runs.properties["n"][instance])
        for algorithm, own in by_algorithm.items():
            own.sort(key=lambda trace: trace.seed)
            data = f"data_{function}/IOHprofiler_f{instance + 1}_DIM{jobs}.dat"
            description = {
                "version": __version__,
                "suite": "hfsbench",
                "function_id": instance + 1,
                "function_name": runs.instances["name"][instance],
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
    """By instance and algorithm."""
    solved = runs.rows.dropna(subset="makespan")
    traces: dict[int, dict[int, list[_Trace]]] = defaultdict(lambda: defaultdict(list))
    for positions, table in runs.bulky(solved, ["trace_evaluations", "trace_makespan", "order"]):
        lists = (column.to_numpy() for column in table.columns)
        for run, evaluations, makespans, order in zip(solved.iloc[positions].itertuples(), *lists, strict=True):
            trace = _Trace(int(run.seed), max(int(run.evaluations), 1), evaluations.clip(1), makespans, order)
            traces[run.instance][run.algorithm].append(trace)
    return traces


def _summary(trace: _Trace) -> dict[str, Any]:
    order = [] if trace.order is None else trace.order.tolist()
    best = {"evals": int(trace.evaluations[-1]), "y": float(trace.makespans[-1]), "x": order}
    return {"instance": 1, "evals": trace.used, "best": best, "seed": trace.seed}


def _block(trace: _Trace, worst_first: float) -> str:
    """Readers find where a run starts by its one row at evaluation 1.

    A run with no schedule by then gets the instance's worst first schedule there, as in the convergence curves.
    """
    rows = {1: worst_first} | dict(zip(trace.evaluations.tolist(), trace.makespans.tolist(), strict=True))
    rows[trace.used] = trace.makespans[-1]
    return "evaluations raw_y\n" + "".join(f"{evaluations} {value:.15g}\n" for evaluations, value in rows.items())
