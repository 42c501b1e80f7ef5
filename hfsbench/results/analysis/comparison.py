"""The runs whose means can be compared, as (instance, algorithm) arrays with the seeds averaged."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hfsbench._errors import InputError
from hfsbench.results.analysis.divisions import NothingToCompare
from hfsbench.results.analysis.measures import Measure, Scale
from hfsbench.results.analysis.outcomes import Outcomes, Values, failed_shares
from hfsbench.results.analysis.reference import given_references
from hfsbench.results.analysis.runs import Runs
from hfsbench.results.analysis.significance import DECIMALS
from hfsbench.results.wording import counted, shortened

_MOST_CELLS = 20_000_000


@dataclass(frozen=True, eq=False)
class Comparison:
    """Arrays have a row per compared instance and a column per compared algorithm, the best first.

    ``instances`` and ``algorithms`` are their positions in ``runs``. ``rows`` are the runs behind the arrays,
    with the columns "row" and "column" added. ``complete`` covers all the instances and algorithms of ``runs``,
    and so does ``whole_scale``. ``outcomes`` also has the instances and algorithms that failures or gaps keep out here.
    """

    runs: Runs
    reference_kind: str
    complete: np.ndarray
    instances: np.ndarray
    algorithms: np.ndarray
    rows: pd.DataFrame
    whole_scale: Scale
    outcomes: Outcomes

    @cached_property
    def scale(self) -> Scale:
        return self.whole_scale.at(self.instances)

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
        return self.runs.best_by_cell[np.ix_(self.instances, self.algorithms)]

    @cached_property
    def worst_value(self) -> np.ndarray:
        return self.runs.worst_by_cell[np.ix_(self.instances, self.algorithms)]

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
        """These algorithms' ranks, with a row for each of the outcomes' ranked instances."""
        return self.outcomes.ranks[:, np.isin(self.outcomes.algorithms, self.algorithms)]

    @cached_property
    def _cells(self) -> np.ndarray:
        return self.rows["row"].to_numpy() * len(self.algorithms) + self.rows["column"].to_numpy()

    def mean_over_seeds(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self._cells, values).reshape(self.counts.shape) / self.counts


def compare(runs: Runs, reference_kind: str) -> Comparison:
    if len(runs.instances) * len(runs.algorithms) > _MOST_CELLS:
        sizes = f"{counted(len(runs.algorithms), 'algorithm')} on {counted(len(runs.instances), 'instance')}"
        raise InputError(f"{runs.origin}: {sizes} are too many to compare")
    failed = failed_shares(runs)
    complete = failed == 0  # A mean over the seeds that survived would flatter an algorithm.
    _refuse_if_empty(runs, complete)
    averaged = _comparable_algorithms(complete)
    instances = np.flatnonzero(complete[:, averaged].all(axis=1))
    given, solved = np.full(len(complete), np.nan), np.flatnonzero(complete.any(axis=1))
    given[solved] = given_references(runs, reference_kind, solved)
    scale = runs.measure.scale(given, runs.best_values(), runs.worst_values())
    values = Values(runs, given)
    of_runs = scale.at(runs.rows["instance"].to_numpy()).deviations(runs.rows["value"].to_numpy())
    deviation, ran = runs.mean_by_cell(of_runs), ~np.isnan(failed)
    ranked = np.flatnonzero(ran[:, averaged].all(axis=1))

    def of(columns: np.ndarray) -> Outcomes:
        names = [runs.algorithms[at] for at in columns]
        return Outcomes(columns, names, failed[:, columns], deviation[:, columns], ranked, values)

    draft = of(np.flatnonzero(ran.any(axis=0)))
    means = np.where(np.isin(draft.algorithms, averaged), draft.deviation[instances].mean(axis=0), np.nan)
    keys = [draft.ranks.mean(axis=0), means.round(DECIMALS)]
    order = draft.algorithms[np.lexsort(keys[::-1] if draft.failures_count else keys)]
    columns = order[np.isin(order, averaged)]
    rows = _rows_of(runs, instances, columns)
    return Comparison(runs, reference_kind, complete, instances, columns, rows, scale, of(order))


def _refuse_if_empty(runs: Runs, complete: np.ndarray) -> None:
    if not complete.any():
        first = runs.rows[runs.rows["value"].isna()].iloc[0]
        cause = f"{first['status']}: {first['error']}" if isinstance(first.get("error"), str) else first["status"]
        raise NothingToCompare(
            f"{runs.origin}: nothing to compare, since no algorithm finished all its runs on any instance. "
            f"The first that did not is {runs.algorithms[first['algorithm']]} ({shortened(cause, 300)})."
        )


def _comparable_algorithms(complete: np.ndarray) -> np.ndarray:
    """All the algorithms. If they share no instance, those that finished the fewest are left out."""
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
