"""Taguchi's method: run an orthogonal array, take each factor's best level, and run that prediction."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hfsbench.results.analysis.measures import Scale
from hfsbench.tuning.study.bench import Bench, Measured
from hfsbench.tuning.study.definition import Study
from hfsbench.tuning.study.scales import training_scale
from hfsbench.tuning.study.space import Factor, canonical
from hfsbench.tuning.study.trial import Trial, best_trial
from hfsbench.tuning.taguchi.response import Response, conditional_means, level_means, response_table, signal_to_noise


@dataclass(frozen=True)
class Taguchi:
    """``ratios`` has the S/N of each row. ``confirmation`` is the run of the ``best_levels``."""

    rows: list[Trial]
    ratios: np.ndarray
    responses: list[Response]
    best_levels: dict[str, Any]
    confirmation: Trial

    @property
    def choice(self) -> Trial | None:
        """The predicted levels, or the best row if they crash the algorithm."""
        return self.confirmation if self.confirmation.state == "complete" else best_trial(self.rows)

    @property
    def trials(self) -> list[Trial]:
        return [*self.rows, self.confirmation]


def run_design(study: Study, bench: Bench) -> tuple[Taguchi, Scale]:
    """Also gives the scale of deviations that the design's runs have set."""
    factors = study.factors
    settings = [
        canonical(factors, {factor.name: factor.levels[level] for factor, level in zip(factors, row, strict=True)})
        for row in study.design
    ]
    rows = bench.measure(settings, study.train, study.tuning_seeds)
    scale = training_scale(study.train, rows)
    ratios = signal_to_noise([scale.deviations(row.values) for row in rows])
    responses = response_table(_means(study, settings, ratios))
    predicted = {
        factor.name: _best_level(factor, response) for factor, response in zip(factors, responses, strict=True)
    }
    (confirmed,) = bench.measure([canonical(factors, predicted)], study.train, study.tuning_seeds)
    trials = [_trial(number, row, scale) for number, row in enumerate([*rows, confirmed])]
    for number, each in enumerate(settings):
        if each in settings[:number]:
            # Rows that differ only in what does not matter share their runs.
            trials[number] = replace(trials[number], runs=0, evaluations=0, cpu_seconds=0.0)
    return Taguchi(trials[:-1], ratios, responses, predicted, trials[-1]), scale


def _means(study: Study, settings: list[dict[str, Any]], ratios: np.ndarray) -> list[list[float]]:
    matters = np.array([[factor.matters(row) for factor in study.factors] for row in settings])
    return level_means(study.design, ratios) if matters.all() else conditional_means(study.design, ratios, matters)


def _best_level(factor: Factor, response: Response) -> Any:
    best = [factor.levels[at] for at in response.best_levels]
    return best[best.index(factor.default)] if factor.default in best else best[0]


def _trial(number: int, row: Measured, scale: Scale) -> Trial:
    means = scale.deviations(row.values).mean(axis=1)
    cost = row.values.size, row.evaluations, row.cpu_seconds
    state: Any = "failed" if row.error else "complete"
    rpds = dict(enumerate(means.tolist()))
    return Trial("taguchi", number, row.settings, state, float(means.mean()), *cost, row.error, rpds)
