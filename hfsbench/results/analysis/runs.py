"""Runs in the one shape that the statistics read, whether from a result folder or from anyone's table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa

from hfsbench.results.analysis.measures import Measure
from hfsbench.results.importers.source import Source


@dataclass(frozen=True, eq=False)
class Runs:
    """Of one objective. In ``rows``, instance and algorithm are positions in ``instances`` and ``algorithms``.

    A run without a result has NaN for its value, and its cause in "status". ``instances`` has the columns
    name, hash, lower_bound, best_known and source, and ``properties`` has a row for each of its rows.
    """

    source: Source
    rows: pd.DataFrame
    algorithms: list[str]
    instances: pd.DataFrame
    properties: pd.DataFrame
    notes: list[str]

    @property
    def origin(self) -> str:
        return self.source.origin

    @property
    def measure(self) -> Measure:
        return Measure(self.rows["objective"].iloc[0])

    @cached_property
    def cells(self) -> np.ndarray:
        """Each run's place in a flattened array with a row per instance and a column per algorithm."""
        return self.rows["instance"].to_numpy() * len(self.algorithms) + self.rows["algorithm"].to_numpy()

    @cached_property
    def counts(self) -> np.ndarray:
        """The number of runs, by instance and algorithm."""
        size = len(self.instances) * len(self.algorithms)
        return np.bincount(self.cells, minlength=size).reshape(len(self.instances), -1)

    def mean_by_cell(self, figures: np.ndarray) -> np.ndarray:
        """The mean of a figure of the runs, by instance and algorithm. NaN where there is no run."""
        sums = np.bincount(self.cells, figures, self.counts.size).reshape(self.counts.shape)
        return sums / np.where(self.counts, self.counts, np.nan)

    def bulky(self, rows: pd.DataFrame, columns: Sequence[str]) -> Iterator[tuple[np.ndarray, pa.Table]]:
        """Traces or schedules, a part at a time: positions in ``rows``, and a table with a row for each."""
        if self.source.read_part:
            offsets = rows["offset"].to_numpy()
            for part, positions in rows.groupby("part").indices.items():
                yield positions, self.source.read_part(part, columns).take(offsets[positions])

    def best_values(self) -> np.ndarray:
        """The best value on each instance, and NaN where no run has a result."""
        return np.fmin.reduce(self.best_by_cell, axis=1)

    def worst_values(self) -> np.ndarray:
        return np.fmax.reduce(self.worst_by_cell, axis=1)

    @cached_property
    def best_by_cell(self) -> np.ndarray:
        return self._over_seeds(np.fmin)

    @cached_property
    def worst_by_cell(self) -> np.ndarray:
        return self._over_seeds(np.fmax)

    def _over_seeds(self, choose: np.ufunc) -> np.ndarray:
        chosen = np.full(self.counts.size, np.nan)
        choose.at(chosen, self.cells, self.rows["value"].to_numpy())
        return chosen.reshape(self.counts.shape)
