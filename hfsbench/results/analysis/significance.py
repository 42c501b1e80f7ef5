"""The statistical tests. Each takes one value per instance, lower being better, and none returns NaN."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Generic, TypeVar

import numpy as np
from scipy import stats

ALPHA = 0.05
# Values that agree to this many decimals are tied: averaging leaves noise in the last bits.
DECIMALS = 9
_MOST_TO_ENUMERATE = 13
# Past so many differences, a p-value can always be low enough.
_ALWAYS_ENOUGH = 60
_RESAMPLES = 2000
_LARGEST_RESAMPLE = 2000

Interval = tuple[float, float]
Name = TypeVar("Name")


@dataclass(frozen=True)
class Paired:
    """``effect`` is the rank-biserial correlation: 1 if the first is lower wherever the two differ, -1 if higher.

    ``least_p`` is the p-value that these instances would give if one side won them all.
    """

    wins: int
    ties: int
    losses: int
    p: float
    effect: float
    mean_difference: float
    least_p: float

    @property
    def separating(self) -> int:
        return self.wins + self.losses


@dataclass(frozen=True)
class Pair(Generic[Name]):
    """Two rivals among several. ``test`` is from the side of ``first``.

    ``open_tests`` is the number by which Holm's correction would multiply the next p-value that it passed.
    """

    first: Name
    second: Name
    test: Paired
    p_holm: float
    open_tests: int

    @property
    def is_too_few(self) -> bool:
        """Whether the two differ on so few instances that neither could have won."""
        return self.winner is None and self.test.least_p * self.open_tests >= ALPHA

    @property
    def needed(self) -> int:
        """For such a pair, the fewest instances on which it must differ to have a winner."""
        return max(self.test.separating + 1, math.floor(math.log2(self.open_tests / ALPHA)) + 2)

    @property
    def winner(self) -> Name | None:
        """The winner by the signed ranks, which the test is about, even where the means point the other way."""
        if self.p_holm >= ALPHA:
            return None
        return self.first if self.test.effect > 0 else self.second

    @property
    def means_disagree(self) -> bool:
        """Whether there is a winner whose mean is not the lower, as a few bad instances can make it."""
        return self.winner is not None and self.test.effect * self.test.mean_difference >= 0


@dataclass(frozen=True)
class Friedman:
    """Without two algorithms and two instances there is no test, and ``p`` is None."""

    statistic: float | None
    df: int
    p: float | None


@dataclass(frozen=True)
class Anova:
    """``lsd`` is Fisher's least significant difference. ``f`` is None where there is no residual variance."""

    f: float | None
    df: int
    df_error: int
    p: float | None
    lsd: float | None


def paired_test(first: np.ndarray, second: np.ndarray) -> Paired:
    return signed_rank_test(np.asarray(first, float) - np.asarray(second, float))


def signed_rank_test(differences: np.ndarray) -> Paired:
    """Wilcoxon's, two-sided. Tied instances are dropped; equal differences share a mean rank.

    An infinite difference has the highest rank, and no part in the mean, which is NaN without a finite one.
    """
    differences = np.round(differences, DECIMALS)
    apart, finite = differences[differences != 0], differences[np.isfinite(differences)]
    ties = len(differences) - len(apart)
    mean = float(finite.mean()) if len(finite) else math.nan
    if not len(apart):
        return Paired(0, ties, 0, 1.0, 0.0, mean, 1.0)
    ranks = stats.rankdata(np.abs(apart))
    signed, wins = np.copysign(ranks, apart), int((apart < 0).sum())
    effect = float(-signed.sum() / ranks.sum()) + 0.0
    least_p = 0.0 if len(ranks) > _ALWAYS_ENOUGH else _p_value(ranks)
    return Paired(wins, ties, len(ranks) - wins, _p_value(signed), effect, mean, least_p)


def _p_value(signed_ranks: np.ndarray) -> float:
    if (count := len(signed_ranks)) > _MOST_TO_ENUMERATE:
        return float(stats.wilcoxon(signed_ranks).pvalue)
    # SciPy's figure for such samples, which with ties it takes a thousand times longer to find.
    signs = (np.arange(2**count)[:, None] >> np.arange(count) & 1) * 2 - 1
    return float(np.mean(np.abs(signs @ np.abs(signed_ranks)) >= abs(signed_ranks.sum())))


def pairwise_tests(values: Mapping[Name, np.ndarray]) -> list[Pair[Name]]:
    """Every pair of rivals, with Holm's correction over all of them."""
    tests = {(first, second): paired_test(values[first], values[second]) for first, second in combinations(values, 2)}
    return corrected(tests, [list(tests)])


def corrected(
    tests: Mapping[tuple[Name, Name], Paired], families: Sequence[Sequence[tuple[Name, Name]]]
) -> list[Pair[Name]]:
    """Holm's correction within each family of pairs. A pair in two families gets the stricter."""
    found: dict[tuple[Name, Name], tuple[float, int]] = {}
    for family in families:
        adjusted = holm([tests[pair].p for pair in family])
        still_open = sum(p >= ALPHA for p in adjusted)
        for pair, p in zip(family, adjusted, strict=True):
            found[pair] = max(found.get(pair, (0.0, 0)), (p, still_open))
    return [Pair(*pair, test, *found[pair]) for pair, test in tests.items()]


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's adjusted p-values, in the order given."""
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.asarray(p_values, float)[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1).tolist()


def ranks_within_instances(values: np.ndarray) -> np.ndarray:
    return stats.rankdata(np.round(values, DECIMALS), axis=1)


def friedman(ranks: np.ndarray) -> Friedman:
    """From `ranks_within_instances`. Conover's form, which corrects for ties and also holds for two algorithms."""
    instances, algorithms = ranks.shape
    df = algorithms - 1
    if min(instances, algorithms) < 2:
        return Friedman(None, df, None)
    centred = ranks - (algorithms + 1) / 2
    spread = float((centred**2).sum())
    statistic = df * float((centred.sum(axis=0) ** 2).sum()) / spread if spread else 0.0
    return Friedman(statistic, df, float(stats.chi2.sf(statistic, df)))


def anova(values: np.ndarray, *, blocked: bool) -> Anova:
    """Of an (instances, algorithms) array, with the algorithm as the factor and, if blocked, instances as blocks."""
    instances, algorithms = values.shape
    df = algorithms - 1
    df_error = (instances - 1) * (df if blocked else algorithms)
    if min(instances, algorithms) < 2:
        return Anova(None, df, df_error, None, None)
    means = values.mean(axis=0)
    residuals = values - means
    if blocked:
        residuals -= residuals.mean(axis=1, keepdims=True)
    between = instances * float((np.round(means - means.mean(), DECIMALS) ** 2).sum()) / df
    if not np.round(residuals, DECIMALS).any():
        return Anova(None, df, df_error, 0.0 if between else 1.0, 0.0)
    error = float((residuals**2).sum()) / df_error
    lsd = stats.t.ppf(1 - ALPHA / 2, df_error) * np.sqrt(2 * error / instances)
    return Anova(between / error, df, df_error, float(stats.f.sf(between / error, df, df_error)), float(lsd))


class Bootstrap:
    """Seeded 95% percentile intervals over a number of instances. One instance has no interval.

    Very many instances are resampled m out of n, and the spread is scaled back by sqrt(m / n).
    """

    def __init__(self, instances: int) -> None:
        size = min(instances, _LARGEST_RESAMPLE)
        self._scale = np.sqrt(size / instances)
        self._draws = np.sort(np.random.default_rng(0).integers(0, instances, (_RESAMPLES, size)), axis=1)

    def of_mean(self, values: np.ndarray) -> Interval | None:
        means = np.sort(values)[self._draws].mean(axis=1)
        return self._interval(values.mean() + self._scale * (means - values.mean()))

    def of_median(self, values: np.ndarray) -> Interval | None:
        # The draws are sorted, so the middle draws index a resample's median in the sorted values.
        size, centre = self._draws.shape[1], (len(values) - 1) / 2
        middle = centre + self._scale * (self._draws[:, [(size - 1) // 2, size // 2]] - centre)
        return self._interval(np.sort(values)[np.rint(middle).astype(int)].mean(axis=1))

    def _interval(self, estimates: np.ndarray) -> Interval | None:
        low, high = np.quantile(estimates, [ALPHA / 2, 1 - ALPHA / 2]).tolist()
        return (low, high) if self._draws.shape[1] > 1 else None
