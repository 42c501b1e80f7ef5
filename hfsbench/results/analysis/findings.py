"""All that is worked out from a comparison. The terminal, the JSON and the report show these same figures."""

from functools import cached_property
from typing import Any

from hfsbench.results.analysis.anytime import Anytime, anytime_quality
from hfsbench.results.analysis.comparison import Comparison
from hfsbench.results.analysis.significance import anova, friedman
from hfsbench.results.analysis.standings import standings
from hfsbench.results.analysis.verdict import compare_pairs


class Findings:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison
        self.pairs = compare_pairs(comparison)
        self.friedman = friedman(comparison.ranks)
        self.anova = anova(comparison.deviation, blocked=False)
        self.blocked_anova = anova(comparison.deviation, blocked=True)

    @cached_property
    def anytime(self) -> list[Anytime]:
        return anytime_quality(self.comparison)

    @cached_property
    def standings(self) -> list[dict[str, Any]]:
        return standings(self.comparison, self.anytime)
