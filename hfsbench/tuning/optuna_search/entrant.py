"""One setting in a search, with its runs so far."""

import json
import math
from dataclasses import dataclass, field
from typing import Any, Literal

from hfsbench.tuning.optuna_search.heats import Block
from hfsbench.tuning.study.trial import Trial

Settings = dict[str, Any]


@dataclass(eq=False)
class Entrant:
    """``number`` is its trial's. A row of Taguchi's design has none: the search only learns from it."""

    settings: Settings
    number: int | None = None
    deviations: dict[Block, float] = field(default_factory=dict)
    runs: int = 0
    evaluations: int = 0
    cpu_seconds: float = 0.0
    error: str | None = None
    refused: bool = False

    @classmethod
    def after(cls, trial: Trial) -> "Entrant":
        """With the runs of a trial that used the first lap's seeds."""
        deviations = {Block(0, place): rpd for place, rpd in trial.rpds.items() if not trial.error}
        return cls(trial.settings, deviations=deviations, error=trial.error)

    def unmet(self, shops: int) -> list[int]:
        """The places of the shops that it has not run on."""
        return sorted(set(range(shops)) - {block.place for block in self.deviations})

    def as_trial(self, shops: int, estimate: float | None = None) -> Trial:
        """``estimate`` stands for the mean over all shops, if it has not met them all."""
        assert self.number is not None
        by_place: dict[int, list[float]] = {}
        for block, deviation in sorted(self.deviations.items()):
            by_place.setdefault(block.place, []).append(deviation)
        rpds = {place: math.fsum(values) / len(values) for place, values in by_place.items()}
        mean = math.fsum(rpds.values()) / len(rpds) if rpds else math.nan
        state: Literal["complete", "pruned", "failed", "refused"] = "complete"
        if self.error:
            state, mean = "refused" if self.refused else "failed", math.nan
        elif len(rpds) < shops:
            state, mean = "pruned", mean if estimate is None else estimate
        cost = self.runs, self.evaluations, self.cpu_seconds
        return Trial("optuna", self.number, self.settings, state, mean, *cost, self.error, rpds)


def key_of(settings: Settings) -> str:
    return json.dumps(settings)
