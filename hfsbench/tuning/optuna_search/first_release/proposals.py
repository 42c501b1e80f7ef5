"""What Optuna's TPE proposes next."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import optuna
from optuna.trial import TrialState

from hfsbench.tuning.optuna_search.translation import as_params, distributions, from_optuna
from hfsbench.tuning.study.space import Factor, is_inside
from hfsbench.tuning.study.trial import Trial

# Half of Optuna's default, since a study of Taguchi's cost has only a few dozen trials.
_RANDOM_TRIALS = 5
_TPE_ATTEMPTS = 5
_ATTEMPTS = 200


class Proposer:
    """Asks and tells a study in memory. A proposal depends only on the seed, its number and the tells before it."""

    def __init__(self, factors: Sequence[Factor], seed: int) -> None:
        self._factors = factors
        self._seed = seed
        self._space = distributions(factors)
        self._study = optuna.create_study()
        self._tried: list[dict[str, Any]] = []
        self._running: dict[int, optuna.Trial] = {}

    def propose(self) -> dict[str, Any] | None:
        """Settings that no trial has had, or None if a small space has no more."""
        for attempt in range(_ATTEMPTS):
            seed = int(np.random.SeedSequence([self._seed, len(self._tried), attempt]).generate_state(1)[0])
            self._study.sampler = (
                optuna.samplers.TPESampler(seed=seed, n_startup_trials=_RANDOM_TRIALS)
                if attempt < _TPE_ATTEMPTS
                else optuna.samplers.RandomSampler(seed=seed)
            )
            asked = self._study.ask(self._space)
            # TPE ignores failed trials. The settings come back through `start`, rounded as they are run.
            self._study.tell(asked, state=TrialState.FAIL)
            settings = {factor.name: from_optuna(factor, asked.params[factor.name]) for factor in self._factors}
            if settings not in self._tried:
                return settings
        return None

    def start(self, number: int, settings: dict[str, Any]) -> None:
        """TPE keeps away from running trials. It cannot learn from defaults that lie outside the ranges."""
        self._tried.append(settings)
        if is_inside(self._factors, settings):
            self._study.enqueue_trial(as_params(self._factors, settings))
            self._running[number] = self._study.ask(self._space)

    def tell(self, trial: Trial) -> None:
        """A crash counts as the worst value, or TPE would take its region for unexplored and keep going there."""
        if trial.number in self._running:
            self._study.tell(self._running.pop(trial.number), math.inf if trial.state == "failed" else trial.mean_rpd)
