"""Anyone's table of results: a row per run, or a row per instance with a column per algorithm."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd
import pyarrow as pa

from hfsbench.files.text import about
from hfsbench.results.importers.headings import is_long
from hfsbench.results.importers.long import long_runs
from hfsbench.results.importers.objectives import objective_heading
from hfsbench.results.importers.sheet import read_sheet, sheet_of_frame
from hfsbench.results.importers.source import TRACES, Source
from hfsbench.results.importers.wide import wide_runs


def outside_source(table: Path | pd.DataFrame, reading: dict[str, str | None], objective: str | None) -> Source:
    """``objective`` is that of a table which does not name it.

    A DataFrame is marked as checked by ``attrs["verified"]``. No file can claim that.
    """
    in_memory = isinstance(table, pd.DataFrame)
    origin = "the DataFrame" if in_memory else str(table)
    with about(origin):
        sheet = sheet_of_frame(table) if in_memory else read_sheet(table, reading)
        named_in = objective_heading(sheet)
        read_runs = long_runs if is_long(name for name in sheet.frame if name != named_in) else wide_runs
        frame, properties = read_runs(sheet, named_in, objective)
    verified = isinstance(table, pd.DataFrame) and table.attrs.get("verified") is True

    def read_part(_: int, columns: Sequence[str]) -> pa.Table:
        return pa.Table.from_pandas(sheet.frame[list(columns)], preserve_index=False)

    traced = all(name in sheet.frame and sheet.frame[name].dtype == object for name in TRACES)
    return Source(frame, origin, properties, sheet.notes, verified, read_part if traced else None)
