"""One setting of the parameters, and how it did on the training instances."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple


@dataclass(frozen=True)
class Trial:
    """A row of Taguchi's design or a trial of Optuna's.

    ``rpds`` has the mean RPD over the seeds on each instance that was run, by its place in the training set. A
    "pruned" trial has not met them all, and its ``mean_rpd`` is an estimate. A "refused" one counts against no limit.
    In a study of tardiness these are RDIs, under the names that its files have for either.
    """

    method: str
    number: int
    settings: dict[str, Any]
    state: Literal["complete", "pruned", "failed", "refused"]
    mean_rpd: float
    runs: int
    evaluations: int
    cpu_seconds: float
    error: str | None = None
    rpds: dict[int, float] = field(default_factory=dict)


class Found(NamedTuple):
    """What a search leaves. It has no ``choice`` if every trial failed, and ``importances`` only if they are sure."""

    trials: list[Trial]
    choice: Trial | None
    importances: dict[str, float]


def best_trial(trials: list[Trial]) -> Trial | None:
    """Of those that ran on every instance; the earliest, in a tie."""
    complete = [trial for trial in trials if trial.state == "complete"]
    return min(complete, key=lambda trial: (trial.mean_rpd, trial.number), default=None)
