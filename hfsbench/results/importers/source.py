"""Results as they were read, from a result folder or from anyone's table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd
import pyarrow as pa

from hfsbench.results.store.folder import Folder
from hfsbench.results.store.plan import StoredPlan

# The last holds the objective's values, whichever that is.
TRACES = ("trace_evaluations", "trace_seconds", "trace_makespan")
ReadPart = Callable[[int, Sequence[str]], pa.Table]


@dataclass(frozen=True)
class Source:
    """``frame`` has the store's column names, of which only instance, algorithm, objective and value are certain.

    Its "part" and "offset" say where `read_part` finds a row's bulky columns. ``properties`` are the columns
    that may describe instances, by the names that users group by.

    A board adds its ``newcomers``, whose tests are corrected apart, and ``doubts``, each a clause and a note.
    """

    frame: pd.DataFrame
    origin: str
    properties: dict[str, str]
    notes: list[str]
    verified: bool = False
    read_part: ReadPart | None = None
    folder: Folder | None = None
    plan: StoredPlan | None = None
    newcomers: tuple[str, ...] = ()
    doubts: tuple[tuple[str, str], ...] = ()
