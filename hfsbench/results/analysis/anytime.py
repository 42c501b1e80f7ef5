"""Anytime quality: the gap of the best schedule so far, and the share of runs at a target, as the effort grows."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from hfsbench.results.analysis.budgets import limits_of
from hfsbench.results.analysis.comparison import Comparison
from hfsbench.results.analysis.significance import DECIMALS
from hfsbench.results.importers.source import TRACES

SHARES = np.array([0.001, 0.002, 0.005, 0.01, 0.02, *np.arange(1, 21) / 20])
EFFORTS = {"evaluations": "trace_evaluations", "cpu_seconds": "trace_seconds"}
# Building a start can take over a third of a short budget, and the lack of a schedule would outweigh all the search.
_IN_THE_AREA = SHARES >= 0.5
_NO_SCHEDULE = 100.0


@dataclass(frozen=True, eq=False)
class Anytime:
    """Each array has a row per algorithm and a column for each of `SHARES` of a run's horizon.

    ``curves`` are mean gaps, ``started`` the shares of runs with a schedule, and ``reached`` those with a gap of at
    most each key. ``is_budget`` says for each algorithm whether its horizons are its own budgets. ``horizon`` is None
    where the runs' horizons differ.
    """

    effort: str
    curves: np.ndarray
    started: np.ndarray
    reached: dict[float, np.ndarray]
    is_budget: np.ndarray
    horizon: float | None

    @property
    def areas(self) -> np.ndarray:
        """Each curve's mean height over the second half of the budget. NaN without a budget of this kind."""
        return np.where(self.is_budget, self.curves[:, _IN_THE_AREA].mean(axis=1), np.nan)

    @property
    def unstarted(self) -> np.ndarray:
        """The part of each area that is due to runs without a schedule."""
        return np.where(self.is_budget, _NO_SCHEDULE * (1 - self.started[:, _IN_THE_AREA].mean(axis=1)), np.nan)


def steps_of(efforts: np.ndarray, horizons: np.ndarray | float) -> np.ndarray:
    """For each effort, the index of the first of `SHARES` that covers it, or one past the last beyond the horizon."""
    return np.searchsorted(SHARES, efforts / horizons * (1 - 1e-9))


def anytime_quality(comparison: Comparison) -> list[Anytime]:
    """The curves for each kind of effort that all results have a trace by, over all instances that an algorithm ran."""
    runs = comparison.runs
    if not runs.source.read_part:
        return []
    rows = _weighted_rows(comparison)
    solved = rows[rows["value"].notna()]
    references = comparison.whole_scale.reference[solved["instance"].to_numpy()]
    targets = _targets(comparison.measure.gaps(solved["value"].to_numpy(), references))
    tallies = [_Tally(solved, key, targets) for key in EFFORTS if key in solved and solved[key].notna().all()]
    for places, table in runs.bulky(solved, TRACES):
        lengths = _lengths(table["trace_makespan"])
        if not lengths.all():
            return []
        run = np.repeat(places, lengths)
        gaps = comparison.measure.gaps(pc.list_flatten(table["trace_makespan"]).to_numpy(), references[run])
        figures = [gaps - _NO_SCHEDULE, np.ones(len(gaps)), *(gaps.round(DECIMALS) <= each for each in targets)]
        changes = [_changes(figure.astype(float), np.cumsum(lengths) - lengths) for figure in figures]
        tallies = [each for each in tallies if (_lengths(table[EFFORTS[each.effort]]) == lengths).all()]
        for tally in tallies:
            tally.add(run, pc.list_flatten(table[EFFORTS[tally.effort]]).to_numpy(), changes)
    return [tally.finished() for tally in tallies]


def _weighted_rows(comparison: Comparison) -> pd.DataFrame:
    """An algorithm's weights sum to 1, with an equal share for each instance."""
    runs = comparison.runs
    wanted = ("instance", "value", "part", "offset", "budget", "budget_seconds", *EFFORTS)
    column = pd.Index(comparison.algorithms).get_indexer(runs.rows["algorithm"])
    rows = runs.rows[[key for key in wanted if key in runs.rows]].assign(
        column=column, weight=1 / runs.counts.ravel()[runs.cells]
    )
    rows = rows[(column >= 0) & (runs.rows["status"] != "unsupported")]
    return rows.assign(weight=rows["weight"] / rows.groupby("column")["weight"].transform("sum"))


def _targets(final_gaps: np.ndarray) -> list[float]:
    """The reference, and the median run's result to two digits."""
    return sorted({0.0, float(f"{np.median(final_gaps).round(DECIMALS):.2g}")})


def _lengths(lists: pa.ChunkedArray) -> np.ndarray:
    if pa.types.is_null(lists.type):
        return np.zeros(len(lists), int)
    return pc.list_value_length(lists).fill_null(0).to_numpy()


def _changes(figures: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """The change at each entry of traces that lie end to end, where each trace starts from 0."""
    changes = np.diff(figures, prepend=0)
    changes[starts] = figures[starts]
    return changes


class _Tally:
    """Sums each change of a mean at its step. One step more takes what comes after the horizon."""

    def __init__(self, rows: pd.DataFrame, effort: str, targets: list[float]) -> None:
        self.effort, self._targets = effort, targets
        self._column, self._weight = rows["column"].to_numpy(), rows["weight"].to_numpy()
        limits = limits_of(rows, effort)
        self._is_budget = np.bincount(self._column, np.isnan(limits)) == 0
        allowed = pd.Series(np.where(np.isnan(limits), rows[effort], limits))
        longest = allowed.groupby(rows["instance"].to_numpy()).transform("max").to_numpy(float)
        self._horizons = np.maximum(np.where(np.isnan(limits), longest, limits), 1e-9)
        self._sums = np.zeros((2 + len(targets), len(self._is_budget), len(SHARES) + 1))

    def add(self, run: np.ndarray, efforts: np.ndarray, changes: list[np.ndarray]) -> None:
        cells = self._column[run] * (len(SHARES) + 1) + steps_of(efforts, self._horizons[run])
        for sums, own in zip(self._sums, changes, strict=True):
            sums += np.bincount(cells, own * self._weight[run], sums.size).reshape(sums.shape)

    def finished(self) -> Anytime:
        gains, started, *reached = self._sums.cumsum(axis=2)[:, :, :-1]
        curves, by_target = (_NO_SCHEDULE + gains).round(DECIMALS), dict(zip(self._targets, reached, strict=True))
        shared = float(self._horizons[0]) if np.ptp(self._horizons) == 0 else None
        return Anytime(self.effort, curves, started, by_target, self._is_budget, shared)
