"""The runs that can be compared fairly, as (instance, algorithm) arrays with the seeds averaged."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hfsbench._errors import InputError
from hfsbench.results.analysis.divisions import NothingToCompare
from hfsbench.results.analysis.measures import Measure, Scale
from hfsbench.results.analysis.reference import reference_values
from hfsbench.results.analysis.runs import Runs
from hfsbench.results.analysis.significance import DECIMALS, ranks_within_instances
from hfsbench.results.wording import counted, shortened

_MOST_CELLS = 20_000_000


@dataclass(frozen=True, eq=False)
class Comparison:
    """Arrays have a row per compared instance and a column per compared algorithm, the best first.

    ``instances`` and ``algorithms`` are their positions in ``runs``. ``rows`` are the runs behind the arrays,
    with the columns "row" and "column" added. ``complete`` covers all the instances and algorithms of ``runs``.
    """

    runs: Runs
    reference_kind: str
    complete: np.ndarray
    instances: np.ndarray
    algorithms: np.ndarray
    rows: pd.DataFrame
    scale: Scale

    @cached_property
    def measure(self) -> Measure:
        return self.runs.measure

    @cached_property
    def names(self) -> list[str]:
        return [self.runs.algorithms[at] for at in self.algorithms]

    @cached_property
    def counts(self) -> np.ndarray:
        return np.bincount(self._cells).reshape(len(self.instances), -1)

    @cached_property
    def mean_value(self) -> np.ndarray:
        return self.mean_over_seeds(self.rows["value"].to_numpy())

    @cached_property
    def best_value(self) -> np.ndarray:
        best = np.full(self.counts.size, np.inf)
        np.minimum.at(best, self._cells, self.rows["value"].to_numpy())
        return best.reshape(self.counts.shape)

    @cached_property
    def deviation(self) -> np.ndarray:
        return self.mean_over_seeds(self.run_deviation)

    @cached_property
    def best_deviation(self) -> np.ndarray:
        return self.scale.deviations(self.best_value)

    @cached_property
    def run_deviation(self) -> np.ndarray:
        return self.scale.at(self.rows["row"].to_numpy()).deviations(self.rows["value"].to_numpy())

    @cached_property
    def reached(self) -> np.ndarray:
        """The share of seeds that reached the reference."""
        return self.mean_over_seeds(self.run_deviation.round(DECIMALS) <= 0)

    @cached_property
    def ranks(self) -> np.ndarray:
        return ranks_within_instances(self.deviation)

    @cached_property
    def _cells(self) -> np.ndarray:
        return self.rows["row"].to_numpy() * len(self.algorithms) + self.rows["column"].to_numpy()

    def mean_over_seeds(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self._cells, values).reshape(self.counts.shape) / self.counts


def compare(runs: Runs, reference_kind: str) -> Comparison:
    complete = _complete_cells(runs)
    algorithms = _comparable_algorithms(complete)
    instances = np.flatnonzero(complete[:, algorithms].all(axis=1))
    reference = reference_values(runs, reference_kind, instances)
    scale = runs.measure.scale(reference, runs.best_values()[instances], runs.worst_values()[instances])

    def of(columns: np.ndarray) -> Comparison:
        rows = _rows_of(runs, instances, columns)
        return Comparison(runs, reference_kind, complete, instances, columns, rows, scale)

    draft = of(algorithms)
    best_first = np.lexsort((draft.ranks.mean(axis=0), draft.deviation.mean(axis=0).round(DECIMALS)))
    return of(algorithms[best_first])


def _complete_cells(runs: Runs) -> np.ndarray:
    """Where an algorithm has runs and none failed. A mean over the seeds that survived would flatter it."""
    shape = len(runs.instances), len(runs.algorithms)
    if shape[0] * shape[1] > _MOST_CELLS:
        sizes = f"{counted(shape[1], 'algorithm')} on {counted(shape[0], 'instance')}"
        raise InputError(f"{runs.origin}: {sizes} are too many to compare")
    instance, algorithm = runs.rows["instance"].to_numpy(), runs.rows["algorithm"].to_numpy()
    failed = runs.rows["value"].isna().to_numpy()
    complete = np.zeros(shape, bool)
    complete[instance, algorithm] = True
    complete[instance[failed], algorithm[failed]] = False
    if not complete.any():
        first = runs.rows[failed].iloc[0]
        cause = f"{first['status']}: {first['error']}" if isinstance(first.get("error"), str) else first["status"]
        raise NothingToCompare(
            f"{runs.origin}: nothing to compare, since no algorithm finished all its runs on any instance. "
            f"The first that did not is {runs.algorithms[first['algorithm']]} ({shortened(cause, 300)})."
        )
    return complete


def _comparable_algorithms(complete: np.ndarray) -> np.ndarray:
    """All of them, unless they share no instance: then those that finished the fewest instances give way."""
    common = np.ones(len(complete), bool)
    kept = []
    for algorithm in np.argsort(-complete.sum(axis=0), kind="stable"):
        if (common & complete[:, algorithm]).any():
            common &= complete[:, algorithm]
            kept.append(algorithm)
    return np.sort(kept)


def _rows_of(runs: Runs, instances: np.ndarray, algorithms: np.ndarray) -> pd.DataFrame:
    row = pd.Index(instances).get_indexer(runs.rows["instance"])
    column = pd.Index(algorithms).get_indexer(runs.rows["algorithm"])
    rows, compared = runs.rows.assign(row=row, column=column), (row >= 0) & (column >= 0)
    return rows if compared.all() else rows[compared]
