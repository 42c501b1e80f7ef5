"""The check: the defaults and each method's choice on held-out instances, with fresh seeds."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hfsbench.results.analysis.significance import DECIMALS, Pair, pairwise_tests
from hfsbench.tuning.study.bench import Bench
from hfsbench.tuning.study.definition import Study
from hfsbench.tuning.study.scales import scale_among


@dataclass(frozen=True)
class Contender:
    """``rpds`` (or RDIs) are by instance, from the best value in the check, and averaged over the seeds."""

    settings: dict[str, Any]
    rpds: np.ndarray
    error: str | None

    @property
    def mean_rpd(self) -> float:
        return float(self.rpds.mean())


@dataclass(frozen=True)
class Check:
    """The names are "defaults", "taguchi" and "optuna". One that crashed on a held-out instance is in no comparison.

    ``preferred`` has the names as training ranked them. Release 0.1.0 had none, and chose by the check itself.
    """

    contenders: dict[str, Contender]
    comparisons: list[Pair[str]]
    preferred: tuple[str, ...] = ()

    @property
    def best(self) -> str | None:
        """What best.toml holds: the first that was preferred and did not crash here."""
        return next((name for name in self.preferred if not self.contenders[name].error), self.lowest)

    @property
    def lowest(self) -> str | None:
        """The lowest mean RPD. A tie goes to the later name, which did at least as well in training."""
        sound = [name for name, contender in self.contenders.items() if not contender.error]
        return min(reversed(sound), key=lambda name: round(self.contenders[name].mean_rpd, DECIMALS), default=None)

    def between(self, first: str, second: str) -> Pair[str] | None:
        return next((each for each in self.comparisons if {each.first, each.second} == {first, second}), None)


def run_check(study: Study, bench: Bench, choices: dict[str, dict[str, Any]]) -> Check:
    measured = bench.measure(choices.values(), study.test, study.fresh_seeds)
    scale = scale_among(study.test, measured)
    return compare(
        {
            name: Contender(each.settings, scale.deviations(each.values).mean(axis=1), each.error)
            for name, each in zip(choices, measured, strict=True)
        }
    )


def compare(contenders: dict[str, Contender]) -> Check:
    return Check(contenders, pairwise_tests({name: each.rpds for name, each in contenders.items() if not each.error}))
