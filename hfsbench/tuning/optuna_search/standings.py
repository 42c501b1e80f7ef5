"""The model's view of the settings that have run."""

from collections.abc import Iterable, Sequence

import numpy as np

from hfsbench.tuning.optuna_search.cube import Cube
from hfsbench.tuning.optuna_search.entrant import Entrant
from hfsbench.tuning.optuna_search.evidence import evidence_of, rank_scores
from hfsbench.tuning.optuna_search.model import Model, fit_shape, usual_shape

# The model's time grows with the cube of this.
_MOST_IN_THE_MODEL = 400
_GROWTH_BETWEEN_FITS = 1.4
# In standard deviations of the gap to the leader.
_CLEARLY_BEHIND = 2.0


class Standings:
    """After an `update`, ``means`` has the model's value of each sound setting, and ``ranked`` the trials among them.

    The search goes ``by_rank``. Otherwise, differences of ``means`` are those of RPDs, in ``model.unit``.
    """

    def __init__(self, cube: Cube, *, by_rank: bool) -> None:
        self.cube, self._by_rank = cube, by_rank
        self._logs = usual_shape(len(cube.factors))[0]
        self._fitted_at = 0
        self.update([])

    def update(self, entrants: Iterable[Entrant]) -> None:
        sound = [each for each in entrants if not each.error]
        known = sorted(sound, key=lambda each: -len(each.deviations))[:_MOST_IN_THE_MODEL]
        points, table = self.points(known), _table(known)
        evidence = evidence_of(rank_scores(table) if self._by_rank else table)
        runs = sum(len(each.deviations) for each in sound)
        if len(evidence.observed) and runs >= _GROWTH_BETWEEN_FITS * self._fitted_at:
            self._logs, self._fitted_at = fit_shape(self.cube, points, evidence, self._logs), runs
        self.model = Model(self.cube, points, evidence, self._logs)
        self.means = dict(zip(sound, self.model.means(self.points(sound)).tolist(), strict=True))
        trials = [each for each in sound if each.number is not None]
        self.ranked = sorted(trials, key=lambda each: (self.means[each], each.number))

    def contenders(self, most: int) -> list[Entrant]:
        """The best trials, without those that are clearly behind the leader."""
        if not (best := self.ranked[:most]):
            return []
        covariance = self.model.covariance(self.points(best))
        doubts = np.sqrt(np.maximum(covariance.diagonal() + covariance[0, 0] - 2 * covariance[0], 0))
        gaps = [self.means[each] - self.means[best[0]] for each in best]
        return [each for each, gap, doubt in zip(best, gaps, doubts, strict=True) if gap <= _CLEARLY_BEHIND * doubt]

    def points(self, entrants: Sequence[Entrant]) -> np.ndarray:
        return self.cube.points([each.settings for each in entrants])


def _table(entrants: Sequence[Entrant]) -> np.ndarray:
    blocks = sorted({block for each in entrants for block in each.deviations})
    column = {block: at for at, block in enumerate(blocks)}
    table = np.full((len(entrants), len(blocks)), np.nan)
    for row, each in zip(table, entrants, strict=True):
        row[[column[block] for block in each.deviations]] = list(each.deviations.values())
    return table
