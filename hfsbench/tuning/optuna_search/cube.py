"""Settings as points of the unit cube, in which the model measures distances and proposals take steps."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from hfsbench.tuning.study.space import Factor, canonical, is_number, tidy

# Where a default stands that is no number, or none of the choices: far from all others.
_APART = -2.0
# Two choices are as far apart as half of a range.
_BETWEEN_CHOICES = 0.5
# Good settings often lie in a narrow valley, which a step in all parameters at once would leave.
_SHARE_MOVED = 0.4


class Cube:
    """A range runs from 0 to 1 on its own scale, and a choice is the middle of one of equally long stretches."""

    def __init__(self, factors: Sequence[Factor]) -> None:
        self.factors = factors
        self.is_choice = np.array([factor.span is None for factor in factors])

    def points(self, settings: Sequence[dict[str, Any]]) -> np.ndarray:
        places = [[_place(factor, each[factor.name]) for factor in self.factors] for each in settings]
        return np.array(places).reshape(len(settings), len(self.factors))

    def settings(self, point: np.ndarray) -> dict[str, Any]:
        places = zip(self.factors, point.clip(0, 1).tolist(), strict=True)
        return canonical(self.factors, {factor.name: _value(factor, place) for factor, place in places})

    def snapped(self, points: np.ndarray) -> np.ndarray:
        """Each moved to where its `settings` lie, but for the rounding of real numbers."""
        points = points.clip(0, 1)
        values: dict[str, list[Any]] = {}
        for factor, column in zip(self.factors, points.T, strict=True):
            if factor.span is None or factor.whole:
                values[factor.name] = [_value(factor, place) for place in column.tolist()]
                column[:] = [_place(factor, value) for value in values[factor.name]]
        for factor, column in zip(self.factors, points.T, strict=True):
            for name, allowed in factor.when.items():
                column[[value not in allowed for value in values[name]]] = _place(factor, factor.default)
        return points

    def squared_gaps(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """By factor, point of ``first`` and point of ``second``."""
        gaps = first.T.copy()[:, :, None] - second.T.copy()[:, None, :]
        gaps[self.is_choice] = _BETWEEN_CHOICES * (gaps[self.is_choice] != 0)
        return gaps * gaps

    def around(self, centres: np.ndarray, radius: np.ndarray | float, rng: np.random.Generator) -> np.ndarray:
        """A normal step from each centre, in some of its parameters. A larger radius changes more choices."""
        stepped = centres.clip(0, 1) + radius * rng.standard_normal(centres.shape)
        redrawn = np.where(rng.random(centres.shape) < 2 * radius, rng.random(centres.shape), centres)
        return np.where(rng.random(centres.shape) < _SHARE_MOVED, np.where(self.is_choice, redrawn, stepped), centres)


def _place(factor: Factor, value: Any) -> float:
    if (span := factor.span) is None:
        return (factor.levels.index(value) + 0.5) / len(factor.levels) if value in factor.levels else _APART
    if not is_number(value) or (span.log and value <= 0):
        return _APART
    if span.low == span.high:
        return 0.5
    if span.log:
        return math.log(value / span.low) / math.log(span.high / span.low)
    return (value - span.low) / (span.high - span.low)


def _value(factor: Factor, place: float) -> Any:
    if (span := factor.span) is None:
        return factor.levels[min(int(place * len(factor.levels)), len(factor.levels) - 1)]
    value = span.low * (span.high / span.low) ** place if span.log else span.low + place * (span.high - span.low)
    return tidy(value, span)
