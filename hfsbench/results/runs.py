"""Runs in the one shape that the statistics read, whether from a result folder or from anyone's table."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from hfsbench.results.store_folder import Folder
from hfsbench.results.store_plan import StoredPlan

TRACES = ("trace_evaluations", "trace_seconds", "trace_makespan")
ReadPart = Callable[[int, Sequence[str]], pa.Table]


@dataclass(frozen=True)
class Source:
    """``frame`` has the store's column names, of which only instance, algorithm and makespan are certain.

    Its "part" and "offset" say where `read_part` finds a row's bulky columns. ``properties`` are the columns
    that may describe instances, by the names that users group by.
    """

    frame: pd.DataFrame
    origin: str
    properties: dict[str, str]
    notes: list[str]
    verified: bool = False
    read_part: ReadPart | None = None
    folder: Folder | None = None
    plan: StoredPlan | None = None


@dataclass(frozen=True, eq=False)
class Runs:
    """In ``rows``, instance and algorithm are positions in ``instances`` and ``algorithms``.

    A run without a result has NaN for its makespan, and its cause in "status". ``instances`` has the columns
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

    def bulky(self, rows: pd.DataFrame, columns: Sequence[str]) -> Iterator[tuple[np.ndarray, pa.Table]]:
        """Traces or schedules, a part at a time: positions in ``rows``, and a table with a row for each."""
        if self.source.read_part:
            offsets = rows["offset"].to_numpy()
            for part, positions in rows.groupby("part").indices.items():
                yield positions, self.source.read_part(part, columns).take(offsets[positions])

    def best_makespans(self) -> np.ndarray:
        """For each instance, and NaN where no run has a result."""
        best = np.full(len(self.instances), np.nan)
        np.fmin.at(best, self.rows["instance"].to_numpy(), self.rows["makespan"].to_numpy())
        return best
