"""A study, checked and ready to run."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from hfsbench._errors import InputError
from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.budget import Budget
from hfsbench.files import format_versions
from hfsbench.instances.instance import Instance
from hfsbench.results.analysis.measures import Measure
from hfsbench.tuning.study.orthogonal_arrays import MAX_ROWS, orthogonal_array
from hfsbench.tuning.study.space import Factor

Method = Literal["both", "taguchi", "optuna"]
# Each study seed has its own block of run seeds, whose second half is for the check.
MAX_SEEDS = 500_000
_TRIALS_IN_A_ROUND, _TRIALS_IN_FULL = 10, 4


@dataclass(frozen=True)
class Study:
    """``algorithm`` holds the fixed parameters, and ``entry`` names it in an experiment.

    Optuna ends at ``trials`` or at ``runs``, whichever it reaches first. A study that release 0.1.0 began has
    ``first_release`` set, and keeps that release's search and its way to choose the best.
    """

    algorithm: Algorithm
    entry: Mapping[str, Any]
    factors: tuple[Factor, ...]
    method: Method
    train: tuple[Instance, ...]
    test: tuple[Instance, ...]
    budget: Budget
    seeds: int
    test_seeds: int
    seed: int
    trials: int | None
    runs: int | None
    racing: bool
    parallel_trials: int | None
    timeout: float | None
    memory: int | None
    first_release: bool = False

    @property
    def format_version(self) -> int:
        return 1 if self.first_release else format_versions.STUDY_FOLDER.version

    @property
    def trials_at_once(self) -> int:
        return self.parallel_trials or (
            _TRIALS_IN_FULL if self.first_release or not self.racing else _TRIALS_IN_A_ROUND
        )

    @property
    def measure(self) -> Measure:
        return Measure(self.train[0].objective)

    @property
    def defaults(self) -> dict[str, Any]:
        return {factor.name: factor.default for factor in self.factors}

    @property
    def fixed(self) -> dict[str, Any]:
        return {name: value for name, value in self.algorithm.settings.items() if name not in self.defaults}

    @property
    def tuning_seeds(self) -> range:
        return range(2 * MAX_SEEDS * self.seed, 2 * MAX_SEEDS * self.seed + self.seeds)

    @property
    def laps(self) -> int:
        """How many times the training instances can be run with new seeds."""
        return 1 if self.algorithm.deterministic else MAX_SEEDS // self.seeds

    def seeds_of_lap(self, lap: int) -> range:
        first = self.tuning_seeds.start + lap * self.seeds
        return range(first, first + self.seeds)

    @property
    def fresh_seeds(self) -> range:
        first = self.tuning_seeds.start + MAX_SEEDS
        return range(first, first + self.test_seeds)

    @property
    def runs_per_trial(self) -> int:
        return len(self.train) * self.seeds

    @cached_property
    def design(self) -> np.ndarray:
        counts = [len(factor.levels) for factor in self.factors]
        if (array := orthogonal_array(counts)) is None:
            shape = ", ".join(f"{factor.name} {len(factor.levels)}" for factor in self.factors)
            raise InputError(
                f"no orthogonal array of up to {MAX_ROWS} rows fits these numbers of levels: {shape}. "
                'Give the parameters equally many levels, fix some, or use method = "optuna"'
            )
        return array

    @property
    def design_name(self) -> str:
        counts = [len(factor.levels) for factor in self.factors]
        parts = (f"{counts.count(count)} at {count} levels" for count in sorted(set(counts), reverse=True))
        return f"L{len(self.design)} (factors: {', '.join(parts)})"
