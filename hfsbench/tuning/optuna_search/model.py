"""A Gaussian process of how good each setting is. It pools the runs of similar settings, so each needs only a few.

Its covariance is the sum of an effect of each parameter alone, one of all together, and one of the single setting.
Optuna's own Gaussian process needs PyTorch, and takes one value for each trial, where this takes differences on a shop.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve, solve_triangular
from scipy.optimize import minimize

from hfsbench.tuning.optuna_search.cube import Cube
from hfsbench.tuning.optuna_search.evidence import Evidence

_STEPS = 12
# The prior of each part of a `Shape`: its usual value, and the standard deviation of its logarithm.
_PRIOR = ((0.33, 0.6), (0.1, 1.5), (0.4, 1.5), (0.003, 1.5), (0.5, 2.0))


class Shape(NamedTuple):
    """For each parameter, the length over which it acts and the variance of its effect alone; then three variances."""

    lengths: np.ndarray
    alone: np.ndarray
    together: float
    own: float
    noise: float

    @classmethod
    def from_logs(cls, logs: np.ndarray) -> "Shape":
        values = np.exp(logs)
        lengths, alone = values[:-3].reshape(2, -1)
        return cls(lengths, alone, *values[-3:])


class Model:
    """Values are in the unit of the evidence, and only their differences mean anything."""

    def __init__(self, cube: Cube, points: np.ndarray, evidence: Evidence, logs: np.ndarray) -> None:
        self._cube, self._points, self._shape = cube, points, Shape.from_logs(logs)
        self.unit = evidence.unit
        contrasts, prior = evidence.contrasts, self._covariance(points, points)
        lower = np.linalg.cholesky(contrasts @ prior @ contrasts.T + self._shape.noise * np.eye(len(contrasts)))
        self._whitened = solve_triangular(lower, contrasts, lower=True)
        self._weights = self._whitened.T @ solve_triangular(lower, evidence.observed, lower=True)

    def means(self, points: np.ndarray) -> np.ndarray:
        """Rounded, so that a tie is a tie on every machine."""
        return (self._covariance(points, self._points) @ self._weights).round(9)

    def covariance(self, points: np.ndarray) -> np.ndarray:
        explained = self._whitened @ self._covariance(self._points, points)
        return self._covariance(points, points) - explained.T @ explained

    def _covariance(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return _Terms.of(self._cube.squared_gaps(first, second), self._shape).total


class _Terms(NamedTuple):
    """Those of the covariance. ``scaled`` has the squared gaps in lengths."""

    scaled: np.ndarray
    alone: np.ndarray
    together: np.ndarray
    own: np.ndarray

    @classmethod
    def of(cls, squared_gaps: np.ndarray, shape: Shape) -> "_Terms":
        scaled = squared_gaps / shape.lengths[:, None, None] ** 2
        distance = scaled.sum(axis=0)
        alone = np.exp(-0.5 * scaled)
        alone *= shape.alone[:, None, None]
        return cls(scaled, alone, shape.together * np.exp(-distance / 2), shape.own * (distance == 0))

    @property
    def total(self) -> np.ndarray:
        return self.alone.sum(axis=0) + self.together + self.own


def usual_shape(parameters: int) -> tuple[np.ndarray, np.ndarray]:
    """The prior of a shape's logarithms: their means and standard deviations."""
    usual, spread = np.repeat(_PRIOR, [parameters, parameters, 1, 1, 1], axis=0).T
    return np.log(usual), spread


def fit_shape(cube: Cube, points: np.ndarray, evidence: Evidence, start: np.ndarray) -> np.ndarray:
    """The logarithms of the most probable shape."""
    usual, spread = usual_shape(points.shape[1])
    bounds = list(zip(usual - 4 * spread, usual + 4 * spread, strict=True))
    terms = cube.squared_gaps(points, points), evidence
    found = minimize(_misfit, start, terms, method="L-BFGS-B", jac=True, bounds=bounds, options={"maxfun": _STEPS})
    return found.x.round(3)


def _misfit(logs: np.ndarray, squared_gaps: np.ndarray, evidence: Evidence) -> tuple[float, np.ndarray]:
    """Twice the negative log of the posterior density, and its gradient."""
    shape, (usual, spread) = Shape.from_logs(logs), usual_shape(len(squared_gaps))
    terms, contrasts, identity = _Terms.of(squared_gaps, shape), evidence.contrasts, np.eye(len(evidence.observed))
    factor = cho_factor(contrasts @ terms.total @ contrasts.T + shape.noise * identity)
    inverse = cho_solve(factor, identity)
    weights = inverse @ evidence.observed
    value = weights @ evidence.observed + 2 * np.log(factor[0].diagonal()).sum()
    value += evidence.residual / shape.noise + evidence.spare * np.log(shape.noise)

    by_observation = inverse - np.outer(weights, weights)
    slope = contrasts.T @ by_observation @ contrasts
    gradient = [
        *np.tensordot(terms.scaled * (terms.alone + terms.together), slope),
        *np.tensordot(terms.alone, slope),
        np.vdot(terms.together, slope),
        np.vdot(terms.own, slope),
        shape.noise * by_observation.trace() - evidence.residual / shape.noise + evidence.spare,
    ]
    unusual = (logs - usual) / spread
    return value + unusual @ unusual, np.array(gradient) + 2 * unusual / spread
