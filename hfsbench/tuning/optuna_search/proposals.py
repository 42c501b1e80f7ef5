"""What Optuna's TPE proposes next, and which parameters it finds important."""

import json
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution
from optuna.trial import TrialState, create_trial

from hfsbench.tuning.study.space import Factor, tidy
from hfsbench.tuning.study.trial import Trial

# Half of Optuna's default, since a study of Taguchi's cost has only a few dozen trials.
_RANDOM_TRIALS = 5
_TPE_ATTEMPTS = 5
_ATTEMPTS = 200
_FEWEST_FOR_IMPORTANCES = 4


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
        if _inside(self._factors, settings):
            self._study.enqueue_trial(as_params(self._factors, settings))
            self._running[number] = self._study.ask(self._space)

    def tell(self, trial: Trial) -> None:
        """A crash counts as the worst value, or TPE would take its region for unexplored and keep going there."""
        if trial.number in self._running:
            self._study.tell(self._running.pop(trial.number), math.inf if trial.state == "failed" else trial.mean_rpd)


def distributions(factors: Sequence[Factor]) -> dict[str, BaseDistribution]:
    return {factor.name: _distribution(factor) for factor in factors}


def as_params(factors: Sequence[Factor], settings: dict[str, Any]) -> dict[str, Any]:
    return {factor.name: _to_optuna(settings[factor.name]) for factor in factors}


def importances(factors: Sequence[Factor], trials: Sequence[Trial]) -> dict[str, float]:
    """Shares by PED-ANOVA, largest first. Empty if there are too few trials, or none differ."""
    scored = [trial for trial in trials if trial.state != "failed" and _inside(factors, trial.settings)]
    if len(scored) < _FEWEST_FOR_IMPORTANCES or len({trial.mean_rpd for trial in scored}) < 2:
        return {}
    study, space = optuna.create_study(), distributions(factors)
    study.add_trials(
        create_trial(params=as_params(factors, t.settings), distributions=space, value=t.mean_rpd) for t in scored
    )
    # It compares the best trials with all, and asks for five of the best.
    evaluator = optuna.importance.PedAnovaImportanceEvaluator(target_quantile=min(max(5 / len(scored), 0.1), 0.5))
    return {
        name: float(share)
        for name, share in optuna.importance.get_param_importances(study, evaluator=evaluator).items()
    }


@contextmanager
def quiet_optuna() -> Iterator[None]:
    before = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
            yield
    finally:
        optuna.logging.set_verbosity(before)


def _distribution(factor: Factor) -> BaseDistribution:
    if factor.span is None:
        return CategoricalDistribution([_to_optuna(level) for level in factor.levels])
    kind = IntDistribution if factor.whole else FloatDistribution
    return kind(factor.span.low, factor.span.high, log=factor.span.log)


def _to_optuna(value: Any) -> Any:
    """Optuna takes no list or table as a choice, so it gets their text."""
    return json.dumps(value) if isinstance(value, list | tuple | dict) else value


def from_optuna(factor: Factor, value: Any) -> Any:
    if factor.span:
        return tidy(value, factor.span)
    return next(level for level in factor.levels if _to_optuna(level) == value)


def _inside(factors: Sequence[Factor], settings: dict[str, Any]) -> bool:
    return all(factor.holds(settings[factor.name]) for factor in factors)
