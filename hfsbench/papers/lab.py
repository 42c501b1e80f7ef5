"""Where a paper's experiments run: on the platform, with every run stored, so that a second call resumes."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hfsbench._errors import ScheduleError
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.solving.registry import find_algorithm
from hfsbench.instances.instance import Instance
from hfsbench.platform.session import RunSpec, Session


@dataclass(frozen=True)
class Outcome:
    """One finished run."""

    makespan: float
    lower_bound: float
    optimal: bool
    evaluations: int
    cpu_seconds: float
    details: Mapping[str, Any]


class Lab:
    """``scale`` runs from 0, the quick default, to 1, the paper's own protocol. ``out`` is the result folder."""

    def __init__(self, session: Session, out: Path, scale: float) -> None:
        self.session = session
        self.out = out
        self.scale = scale
        self.reductions: list[str] = []

    @property
    def full(self) -> bool:
        return self.scale == 1

    def between(self, quick: float, full: float) -> float:
        """An amount of work at this scale. Equal steps of scale multiply it by equal factors."""
        return full if self.full else quick * (full / quick) ** self.scale

    def count(self, quick: int, full: int) -> int:
        return round(self.between(quick, full))

    def scaled_down(self, sentence: str) -> None:
        """Record how the experiment is smaller than the paper's. At full scale this is ignored."""
        if not self.full:
            self.reductions.append(sentence)

    def run(
        self, instances: Iterable[Instance], algorithm: str, budget: Budget | None = None, **parameters: Any
    ) -> list[Outcome]:
        """One run of a built-in algorithm on each instance, in their order."""
        return self.compare(instances, [algorithm], budget, **parameters)[algorithm]

    def compare(
        self,
        instances: Iterable[Instance],
        algorithms: Sequence[str],
        budget: Budget | None = None,
        **parameters: Any,
    ) -> dict[str, list[Outcome]]:
        """The same for several algorithms at once, which keeps more workers busy."""
        shops = list(instances)
        configured = [find_algorithm(name).configured(parameters) for name in algorithms]
        specs = [RunSpec(shop, algorithm, budget or Budget(), 0) for algorithm in configured for shop in shops]
        outcomes = [_outcome(row) for row in self.session.run_all(specs)]
        return {name: outcomes[at * len(shops) : (at + 1) * len(shops)] for at, name in enumerate(algorithms)}


def _outcome(row: Mapping[str, Any]) -> Outcome:
    if row["status"] != "ok":
        raise ScheduleError(f"{row['algorithm']} on {row['instance']} ended as {row['status']}: {row['error']}")
    figures = (row[name] for name in ("makespan", "lower_bound", "optimal", "evaluations", "cpu_seconds"))
    return Outcome(*figures, details=json.loads(row["details"] or "{}"))  # type: ignore[misc]
