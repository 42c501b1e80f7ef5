"""All that is worked out from a comparison. The terminal, the JSON and the report show these same figures."""

from functools import cached_property, lru_cache
from typing import Any

from hfsbench.results.analysis.anytime import Anytime, anytime_quality
from hfsbench.results.analysis.comparison import Comparison
from hfsbench.results.analysis.doubts import doubts
from hfsbench.results.analysis.significance import Bootstrap, Interval, anova, friedman
from hfsbench.results.analysis.standings import standings


class Findings:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison
        self._bootstrap = lru_cache(maxsize=2)(Bootstrap)
        self.pairs = comparison.outcomes.pairs(comparison.runs.source.newcomers)
        self.doubts = doubts(comparison, self.pairs)
        self.friedman = friedman(comparison.outcomes.ranks[:, comparison.outcomes.has_rank])
        self.anova = anova(comparison.deviation, blocked=False)
        self.blocked_anova = anova(comparison.deviation, blocked=True)

    @cached_property
    def anytime(self) -> list[Anytime]:
        return anytime_quality(self.comparison)

    @cached_property
    def difference_intervals(self) -> list[Interval | None]:
        """For each pair, the interval of its mean difference on the instances where neither failed."""
        solved = (self.comparison.outcomes.solved_differences(pair.first, pair.second) for pair in self.pairs)
        return [self._bootstrap(len(each)).of_mean(each) if len(each) else None for each in solved]

    @property
    def averaged(self) -> list[dict[str, Any]]:
        """The standings of the algorithms that have means."""
        return [record for record in self.standings if record["mean_rpd"] is not None]

    @cached_property
    def standings(self) -> list[dict[str, Any]]:
        return standings(self.comparison, self.anytime, self._bootstrap(len(self.comparison.instances)))
