"""How each algorithm fared on each instance, failures included. Ranks, wins and the tests of pairs rest on this."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np

from hfsbench.results.analysis.runs import Runs
from hfsbench.results.analysis.significance import (
    DECIMALS,
    Pair,
    Paired,
    corrected,
    ranks_within_instances,
    signed_rank_test,
)


def failed_shares(runs: Runs) -> np.ndarray:
    """The share of failed runs, by instance and algorithm. NaN where none was made, or the shop is unsupported."""
    shares = runs.mean_by_cell(runs.rows["value"].isna().to_numpy())
    return np.where(runs.mean_by_cell((runs.rows["status"] == "unsupported").to_numpy()) > 0, np.nan, shares)


class Values:
    """``given`` has each instance's reference, and NaN where that is the best run."""

    def __init__(self, runs: Runs, given: np.ndarray) -> None:
        self._runs, self._given = runs, given
        self._mean = runs.mean_by_cell(runs.rows["value"].to_numpy())

    def apart(self, first: int, second: int) -> np.ndarray:
        """The difference of two algorithms' deviations if they were ranked alone, so that no third can move it."""
        best, worst = self._runs.best_by_cell.T, self._runs.worst_by_cell.T
        extremes = np.fmin(best[first], best[second]), np.fmax(worst[first], worst[second])
        scale = self._runs.measure.scale(self._given, *extremes)
        return scale.deviations(self._mean[:, first]) - scale.deviations(self._mean[:, second])


@dataclass(frozen=True, eq=False)
class Outcomes:
    """Arrays have a row for every instance, and a column for each of ``algorithms``, the best first.

    ``failed`` is as `failed_shares`. ``deviation`` is the mean over the seeds, and NaN unless all have a result.
    Ranks are on the instances ``ranked``, among the algorithms that ran on all of those.
    """

    algorithms: np.ndarray
    names: list[str]
    failed: np.ndarray
    deviation: np.ndarray
    ranked: np.ndarray
    values: Values

    @cached_property
    def has_rank(self) -> np.ndarray:
        return ~np.isnan(self.failed[self.ranked]).any(axis=0)

    @cached_property
    def ranks(self) -> np.ndarray:
        """A row for each of ``ranked``, and NaN for an algorithm without a rank."""
        ranks = np.full((len(self.ranked), len(self.names)), np.nan)
        ranks[:, self.has_rank] = ranks_within_instances(self._badness[self.ranked][:, self.has_rank])
        return ranks

    @cached_property
    def failures_count(self) -> bool:
        """Whether a failure affects the ranks, which the means then cannot show."""
        return bool((self.failed[self.ranked][:, self.has_rank] > 0).any())

    @cached_property
    def separating(self) -> int:
        """On how many instances some two algorithms differ."""
        spread = np.fmax.reduce(self._badness, axis=1) - np.fmin.reduce(self._badness, axis=1)
        return int((spread.round(DECIMALS) > 0).sum())

    @cached_property
    def contested(self) -> int:
        """On how many instances at least two algorithms ran."""
        return int((np.isfinite(self.failed).sum(axis=1) > 1).sum())

    def test(self, first: int, second: int) -> Paired:
        """Test a pair on the instances that both ran.

        The one with more failed runs is infinitely worse, and equally many tie. Only the mean difference is on the
        scale of the whole table, so that it agrees with the table's means.
        """
        more = self.failed[:, first] - self.failed[:, second]
        apart = np.nan_to_num(self.values.apart(*self.algorithms[[first, second]]))
        test = signed_rank_test(np.where(more == 0, apart, np.copysign(np.inf, more))[~np.isnan(more)])
        solved = self.solved_differences(first, second).round(DECIMALS)
        return replace(test, mean_difference=float(solved.mean()) if len(solved) else np.nan)

    def solved_differences(self, first: int, second: int) -> np.ndarray:
        """A pair's differences on the instances where neither failed."""
        apart = self.deviation[:, first] - self.deviation[:, second]
        return apart[~np.isnan(apart)]

    def pairs(self, newcomers: tuple[str, ...]) -> list[Pair[int]]:
        """Every pair's test. Holm's correction covers each newcomer's own pairs, and separately those of the others."""
        tests = {pair: self.test(*pair) for pair in combinations(range(len(self.names)), 2)}
        new = {at for at, name in enumerate(self.names) if name in newcomers}
        families = [[pair for pair in tests if at in pair] for at in new]
        return corrected(tests, [*families, [pair for pair in tests if new.isdisjoint(pair)]])

    @cached_property
    def _badness(self) -> np.ndarray:
        return np.where(self.failed > 0, np.nanmax(self.deviation) + 1 + self.failed, self.deviation)
