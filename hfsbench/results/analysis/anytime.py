"""Anytime quality: the mean deviation of the best schedule so far, as the effort grows."""

import json
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from hfsbench.results.analysis.comparison import Comparison
from hfsbench.results.importers.source import TRACES

_DECADES, _PER_DECADE = 3, 20
SHARES = np.logspace(-_DECADES, 0, _DECADES * _PER_DECADE + 1)
EFFORTS = {"evaluations": "trace_evaluations", "cpu_seconds": "trace_seconds"}


@dataclass(frozen=True, eq=False)
class Anytime:
    """``curves`` has a row per algorithm and a column for each of `SHARES` of an instance's horizon.

    ``horizon`` is None where it differs between instances.
    """

    effort: str
    curves: np.ndarray
    horizon: float | None

    @property
    def areas(self) -> np.ndarray:
        """The area under each curve on its logarithmic axis, scaled to be the curve's mean height."""
        return np.trapezoid(self.curves, axis=1) / (len(SHARES) - 1)


def anytime_quality(comparison: Comparison) -> list[Anytime]:
    """By evaluations and by CPU time, or nothing unless every run has a trace."""
    rows = comparison.rows
    if not comparison.runs.source.read_part or any(key not in rows or rows[key].isna().any() for key in EFFORTS):
        return []
    row, column = rows["row"].to_numpy(), rows["column"].to_numpy()
    weight = 1 / (comparison.counts[row, column] * len(comparison.instances))
    curves = [_Curves(comparison, effort) for effort in EFFORTS]
    first = np.empty(len(rows))
    for runs, table in comparison.runs.bulky(rows, TRACES):
        lengths = pc.list_value_length(table["trace_makespan"]).fill_null(0).to_numpy()
        if not lengths.all():
            return []
        run, starts = np.repeat(runs, lengths), np.cumsum(lengths) - lengths
        deviations = comparison.scale.at(row[run]).deviations(pc.list_flatten(table["trace_makespan"]).to_numpy())
        if comparison.measure.is_index:
            # Early schedules lie far past the worst result, and a narrow range would blow them up without limit.
            deviations = np.minimum(deviations, 100)
        first[runs] = deviations[starts]
        changes = np.diff(deviations, prepend=0) * weight[run]
        changes[starts] = 0
        for curve in curves:
            steps = curve.steps(pc.list_flatten(table[EFFORTS[curve.effort]]).to_numpy(), row[run])
            curve.first_step[runs] = steps[starts]
            curve.add(column[run], steps, changes)
    # Until its first schedule, a run counts as the worst first schedule of any run on its instance.
    worst = pd.Series(first).groupby(row).transform("max").to_numpy()
    for curve in curves:
        curve.add(column, 0, worst * weight)
        curve.add(column, curve.first_step, (first - worst) * weight)
    return [curve.finished() for curve in curves]


class _Curves:
    """Sums each change of the mean at its step. One step more takes what comes after the horizon."""

    def __init__(self, comparison: Comparison, effort: str) -> None:
        self.effort = effort
        self.first_step = np.empty(len(comparison.rows), int)
        self._horizons = _horizons(comparison.rows, effort)
        self._changes = np.zeros((len(comparison.names), len(SHARES) + 1))

    def steps(self, efforts: np.ndarray, row: np.ndarray) -> np.ndarray:
        decades = np.log10(np.maximum(efforts / self._horizons[row], SHARES[0])) + _DECADES
        return np.minimum(np.ceil(decades * _PER_DECADE - 1e-9), len(SHARES)).astype(int)

    def add(self, column: np.ndarray, steps: np.ndarray | int, changes: np.ndarray) -> None:
        cells = column * self._changes.shape[1] + steps
        self._changes += np.bincount(cells, changes, self._changes.size).reshape(self._changes.shape)

    def finished(self) -> Anytime:
        shared = float(self._horizons[0]) if np.ptp(self._horizons) == 0 else None
        return Anytime(self.effort, self._changes.cumsum(axis=1)[:, :-1], shared)


def _horizons(rows: pd.DataFrame, effort: str) -> np.ndarray:
    """Each instance's largest budget, where a run without a budget of this kind counts with what it used."""
    if effort == "cpu_seconds":
        limits = rows.get("budget_seconds", np.nan)
    else:
        limits = rows["budget"].map(_evaluation_limit).astype(float) if "budget" in rows else np.nan
    allowed = pd.Series(np.where(np.isnan(limits), rows[effort], limits))
    return np.maximum(allowed.groupby(rows["row"].to_numpy()).max().to_numpy(float), 1e-9)


def _evaluation_limit(budget: str) -> float:
    try:
        return float(json.loads(budget)["evaluations"])
    except (ValueError, KeyError, TypeError):
        return np.nan
