"""What a study's runs say about the differences between its settings.

Shops differ far more than settings do, and each setting has met only some of them. So only differences within a block,
one shop under the same seeds, count. Least squares reduces those to at most one observation for each setting.
"""

from typing import NamedTuple

import numpy as np
from scipy.stats import rankdata

_NEGLIGIBLE = 1e-8


class Evidence(NamedTuple):
    """``observed`` is ``contrasts`` times the settings' true means, plus independent noise of one variance.

    The runs hold ``spare`` further observations of that noise alone, whose squares sum to ``residual``.
    ``unit`` is the difference that counts as 1.
    """

    contrasts: np.ndarray
    observed: np.ndarray
    residual: float
    spare: int
    unit: float


def rank_scores(table: np.ndarray) -> np.ndarray:
    """The logarithm of each rank in its block, of the blocks that are not one tie.

    A few terrible settings then cannot bend the model, and the order among the best counts most.
    """
    table = table[:, np.fmax.reduce(table, initial=-np.inf) > np.fmin.reduce(table, initial=np.inf)]
    ran = ~np.isnan(table)
    return np.where(ran, np.log(rankdata(np.where(ran, table, np.inf), axis=0)), np.nan)


def evidence_of(table: np.ndarray) -> Evidence:
    """``table`` is by setting and block, with NaN where there is no run."""
    table = table[:, (~np.isnan(table)).sum(axis=0) > 1]
    ran = ~np.isnan(table)
    sizes = ran.sum(axis=0)
    gaps = np.where(ran, table - np.nansum(table, axis=0) / sizes, 0.0)
    if np.abs(gaps).max(initial=0.0) < _NEGLIGIBLE:
        return Evidence(np.zeros((0, len(table))), np.zeros(0), 0.0, 0, 0.0)
    unit = float(gaps[ran].std())
    gaps /= unit
    strengths, directions = np.linalg.eigh(np.diag(ran.sum(axis=1)) - (ran / sizes) @ ran.T)
    known = strengths > _NEGLIGIBLE
    roots, directions = np.sqrt(strengths[known]), directions[:, known].T
    observed = directions @ gaps.sum(axis=1) / roots
    residual = max(float(np.vdot(gaps, gaps) - observed @ observed), 0.0)
    return Evidence(roots[:, None] * directions, observed, residual, int((sizes - 1).sum()) - len(observed), unit)
