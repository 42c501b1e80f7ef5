"""The settings to try next: first around the defaults, then from Optuna's TPE and from the model."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import numpy as np
import optuna
from optuna.trial import create_trial

from hfsbench.tuning.optuna_search.entrant import Entrant, Settings, key_of
from hfsbench.tuning.optuna_search.standings import Standings
from hfsbench.tuning.optuna_search.translation import as_params, distributions, from_optuna
from hfsbench.tuning.study.space import canonical, is_inside

# Radii are standard deviations of a step, as shares of a range.
_OPENING_RADIUS = 0.4
_OPENING_SETTINGS_PER_PARAMETER = 2
_RADII = (0.15, 0.3, 0.5)
_CLOSING_RADII = (0.2, 0.1, 0.05)
_CENTRES = 5
_CANDIDATES = 128
_SHARE_ANYWHERE = 0.2
_SHARE_OF_TPE = 0.2
_JITTER = 1e-6


class Proposer:
    """A proposal depends only on the seed and on the runs before it."""

    def __init__(self, standings: Standings, seed: int) -> None:
        self._standings, self._cube, self._seed = standings, standings.cube, seed

    def propose(self, count: int, entrants: Sequence[Entrant]) -> list[Settings]:
        """Settings that no trial has had. Fewer than ``count`` if a small space has no more."""
        cube, rng, tried = self._cube, self._rng(entrants), _tried(entrants)
        shape = max(_CANDIDATES, 2 * count), len(cube.factors)
        if len(entrants) <= _OPENING_SETTINGS_PER_PARAMETER * shape[1]:
            defaults = cube.points([{factor.name: factor.default for factor in cube.factors}] * shape[0])
            chosen = _new(map(cube.settings, cube.around(defaults, _OPENING_RADIUS, rng)), tried, count)
        elif self._standings.ranked:
            # Rounded at random, so that small rounds have their share too.
            chosen = _new(self._from_tpe(entrants, rng), tried, int(_SHARE_OF_TPE * count + rng.random()), most=count)
            points = cube.around(self._centres(shape[0], rng), rng.choice(_RADII, (shape[0], 1)), rng)
            points = np.where(rng.random((shape[0], 1)) < _SHARE_ANYWHERE, rng.random(shape), points)
            for order in self._drawn_orders(self._safe(points, entrants), count - len(chosen), rng):
                chosen += _new(map(cube.settings, order), tried, 1)
        else:
            chosen = []
        return chosen + _new(map(cube.settings, rng.random(shape)), tried, count - len(chosen))

    def predicted_best(self, entrants: Sequence[Entrant]) -> list[Settings]:
        """Where the model's value is lowest, near the best trials. Nothing if a trial is there already."""
        cube, rng = self._cube, self._rng(entrants)
        best = self._standings.points(self._standings.ranked[:_CENTRES])
        leader = best[0]
        for radius in _CLOSING_RADII:
            steps = cube.around(best[rng.integers(len(best), size=_CANDIDATES)], radius, rng)
            points = np.vstack([best, self._safe(steps, entrants)])
            best = points[self._standings.model.means(points).argsort(kind="stable")[:_CENTRES]]
        return [] if (best[0] == leader).all() else _new([cube.settings(best[0])], _tried(entrants), 1)

    def _rng(self, entrants: Sequence[Entrant]) -> np.random.Generator:
        return np.random.default_rng([self._seed, len(entrants), len(_tried(entrants))])

    def _centres(self, count: int, rng: np.random.Generator) -> np.ndarray:
        best = self._standings.points(self._standings.ranked[:_CENTRES])
        return best[rng.integers(len(best), size=count)]

    def _safe(self, points: np.ndarray, entrants: Sequence[Entrant]) -> np.ndarray:
        """Without those whose nearest setting failed. The model knows nothing there, and would keep going back."""
        points, failed = self._cube.snapped(points), np.array([bool(each.error) for each in entrants])
        if not failed.any():
            return points
        nearest = self._cube.squared_gaps(points, self._standings.points(entrants)).sum(axis=0).argmin(axis=1)
        return points[~failed[nearest]]

    def _drawn_orders(self, points: np.ndarray, count: int, rng: np.random.Generator) -> Iterator[np.ndarray]:
        """Thompson sampling: the points, best first, under each of ``count`` draws from the model."""
        model = self._standings.model
        lower = np.linalg.cholesky(model.covariance(points) + _JITTER * np.eye(len(points)))
        for draw in model.means(points) + rng.standard_normal((count, len(points))) @ lower.T:
            yield points[draw.argsort()]

    def _from_tpe(self, entrants: Sequence[Entrant], rng: np.random.Generator) -> Iterator[Settings]:
        """TPE learns from the model's values, which are steadier than a trial's few runs. A failure is the worst."""
        factors, means = self._cube.factors, self._standings.means
        sampler = optuna.samplers.TPESampler(seed=int(rng.integers(2**32)), n_startup_trials=0)
        study, space = optuna.create_study(sampler=sampler), distributions(factors)
        study.add_trials(
            create_trial(params=as_params(factors, each.settings), distributions=space, value=means.get(each, np.inf))
            for each in entrants
            if is_inside(factors, each.settings)
        )
        while True:
            params = study.ask(space).params
            yield canonical(factors, {factor.name: from_optuna(factor, params[factor.name]) for factor in factors})


def _tried(entrants: Sequence[Entrant]) -> set[str]:
    return {key_of(each.settings) for each in entrants if each.number is not None or each.error}


def _new(candidates: Iterable[Settings], tried: set[str], count: int, most: int | None = None) -> list[Settings]:
    """The first ``count`` that are not yet in ``tried``, which gets them. It looks at no more than ``most``."""
    chosen: list[Settings] = []
    for settings in islice(candidates, most if count else 0):
        if key_of(settings) not in tried:
            tried.add(key_of(settings))
            chosen.append(settings)
            if len(chosen) == count:
                break
    return chosen
