"""Taguchi's method: run an orthogonal array, take each factor's best level, and run that prediction."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hfsbench.results.analysis.measures import Scale
from hfsbench.tuning.study.bench import Bench, Measured
from hfsbench.tuning.study.definition import Study
from hfsbench.tuning.study.scales import training_scale
from hfsbench.tuning.study.space import Factor
from hfsbench.tuning.study.trial import Trial, best_trial
from hfsbench.tuning.taguchi.response import Response, level_means, response_table, signal_to_noise


@dataclass(frozen=True)
class Taguchi:
    """``confirmation`` is the run of the predicted best levels. ``ratios`` has the S/N of each row."""

    rows: list[Trial]
    ratios: np.ndarray
    responses: list[Response]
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
    settings = [
        {factor.name: factor.levels[level] for factor, level in zip(study.factors, row, strict=True)}
        for row in study.design
    ]
    rows = bench.measure(settings, study.train, study.tuning_seeds)
    scale = training_scale(study.train, rows)
    ratios = signal_to_noise([scale.deviations(row.values) for row in rows])
    responses = response_table(level_means(study.design, ratios))
    predicted = {
        factor.name: _best_level(factor, response) for factor, response in zip(study.factors, responses, strict=True)
    }
    (confirmed,) = bench.measure([predicted], study.train, study.tuning_seeds)
    trials = [_trial(number, row, scale) for number, row in enumerate([*rows, confirmed])]
    return Taguchi(trials[:-1], ratios, responses, trials[-1]), scale


def _best_level(factor: Factor, response: Response) -> Any:
    best = [factor.levels[at] for at in response.best_levels]
    return best[best.index(factor.default)] if factor.default in best else best[0]


def _trial(number: int, row: Measured, scale: Scale) -> Trial:
    means = scale.deviations(row.values).mean(axis=1)
    cost = row.values.size, row.evaluations, row.cpu_seconds
    return Trial(
        "taguchi", number, row.settings, "failed" if row.error else "complete", float(means.mean()), *cost, row.error
    )
