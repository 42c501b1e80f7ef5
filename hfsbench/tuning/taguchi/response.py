"""Taguchi's analysis: signal-to-noise ratios, and the response table of their means by level."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

# A factor of two in the mean square: the usual step for a row whose ratio is infinite or missing.
_STEP_DB = 3.0
# The ratio of a deviation of 0.01%, for a design in which every row is perfect.
_PERFECT_DB = 40.0
_DECIMALS = 9


@dataclass(frozen=True)
class Response:
    """One column of the table: the mean S/N at each level, their spread, and its rank, 1 being the largest."""

    means: tuple[float, ...]
    delta: float
    rank: int

    @property
    def best_levels(self) -> list[int]:
        """Counted from 0. Several in a tie."""
        return [at for at, mean in enumerate(self.means) if round(max(self.means) - mean, _DECIMALS) == 0]


def signal_to_noise(rows: Sequence[np.ndarray]) -> np.ndarray:
    """Smaller is better: -10 log10 of the mean squared deviation of each row of a design. Every ratio is finite.

    A row of zeros counts as 3 dB above the best other, and a failed one (NaN) as 3 dB below the worst.
    """
    squares = np.array([np.mean(np.square(row)) for row in rows])
    ratios = np.full(len(rows), _PERFECT_DB)
    measured, failed = squares > 0, np.isnan(squares)
    if measured.any():
        ratios[measured] = -10 * np.log10(squares[measured])
        ratios[squares == 0] = ratios[measured].max() + _STEP_DB
    if not failed.all():
        ratios[failed] = ratios[~failed].min() - _STEP_DB
    return ratios


def level_means(design: np.ndarray, values: np.ndarray) -> list[list[float]]:
    return [[float(values[column == level].mean()) for level in range(column.max() + 1)] for column in design.T]


def conditional_means(design: np.ndarray, values: np.ndarray, matters: np.ndarray) -> list[list[float]]:
    """Level means where each factor ``matters`` in some rows only, which leaves the array no longer orthogonal.

    So they come from a least-squares fit of all factors at once, each in its own rows. A level that never
    matters cannot be judged, and counts as the worst.
    """
    present, columns = [], []
    for levels, rows in zip(design.T, matters.T, strict=True):
        at_level = (levels[:, None] == np.arange(levels.max() + 1)) & rows[:, None]
        present.append(at_level.any(axis=0))
        columns.append(at_level - rows[:, None] * at_level.sum(axis=0) / max(rows.sum(), 1))
    fitted = values.mean() + np.linalg.lstsq(np.hstack(columns), values - values.mean(), rcond=1e-9)[0]
    by_factor = np.split(fitted, np.cumsum([len(each) for each in present])[:-1])
    return [np.where(known, means, means.min()).tolist() for known, means in zip(present, by_factor, strict=True)]


def response_table(means: Sequence[Sequence[float]]) -> list[Response]:
    """From each factor's mean S/N by level. Equal deltas share a rank."""
    deltas = [round(max(column) - min(column), _DECIMALS) for column in means]
    return [
        Response(tuple(column), delta, 1 + sum(other > delta for other in deltas))
        for column, delta in zip(means, deltas, strict=True)
    ]
