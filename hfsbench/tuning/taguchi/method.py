"""Taguchi's method: run an orthogonal array, take each factor's best level, and run that prediction."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hfsbench.tuning.study.bench import Bench, Measured, best_makespans
from hfsbench.tuning.study.definition import Study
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


def run_design(study: Study, bench: Bench) -> tuple[Taguchi, np.ndarray]:
    """Also gives the reference for RPD that the design's runs have set."""
    settings = [
        {factor.name: factor.levels[level] for factor, level in zip(study.factors, row, strict=True)}
        for row in study.design
    ]
    rows = bench.measure(settings, study.train, study.tuning_seeds)
    reference = best_makespans(study.train, rows)
    ratios = signal_to_noise([row.rpds(reference) for row in rows])
    responses = response_table(level_means(study.design, ratios))
    predicted = {
        factor.name: _best_level(factor, response) for factor, response in zip(study.factors, responses, strict=True)
    }
    (confirmed,) = bench.measure([predicted], study.train, study.tuning_seeds)
    trials = [_trial(number, row, reference) for number, row in enumerate([*rows, confirmed])]
    return Taguchi(trials[:-1], ratios, responses, trials[-1]), reference


def _best_level(factor: Factor, response: Response) -> Any:
    best = [factor.levels[at] for at in response.best_levels]
    return best[best.index(factor.default)] if factor.default in best else best[0]


def _trial(number: int, row: Measured, reference: np.ndarray) -> Trial:
    means = row.rpds(reference).mean(axis=1)
    cost = row.makespans.size, row.evaluations, row.cpu_seconds
    return Trial(
        "taguchi", number, row.settings, "failed" if row.error else "complete", float(means.mean()), *cost, row.error
    )
