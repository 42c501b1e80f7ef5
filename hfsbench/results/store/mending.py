"""What the writer of a folder puts right before it adds anything. No row is deleted."""

import logging
import uuid
from collections.abc import Iterator

import pyarrow as pa

from hfsbench.results.store.folder import Folder
from hfsbench.results.store.parts import (
    homes_of_repeated_runs,
    part_names,
    read_as_written,
    rows_that_count,
    to_bytes,
    with_columns,
)
from hfsbench.results.store.schema import SCHEMA
from hfsbench.results.wording import counted

_log = logging.getLogger("hfsbench")


def mended_parts(folder: Folder) -> Iterator[tuple[str, pa.Table]]:
    """Each sound part as it now is. A corrupt one goes to damaged/, and the second row of a run to repeated/."""
    homes = homes_of_repeated_runs(folder, names := part_names(folder))
    if homes:
        # A run's row in a corrupt part must not be chosen over its sound one.
        names = [name for name in names if _read_or_set_aside(folder, name) is not None]
        homes = homes_of_repeated_runs(folder, names)
    is_first = True
    for name in names:
        if (table := _read_or_set_aside(folder, name)) is None:
            continue
        mended = _without_repeats(folder, name, table, homes) if homes else table
        # pandas, Arrow and DuckDB take a folder's columns from its first file, and would not know an old row's value.
        is_old = "objective" not in table.column_names or table["objective"].null_count > 0
        if is_first or is_old:
            mended, is_first = with_columns(mended, SCHEMA.names), False
        if is_old or mended.shape != table.shape:
            folder.write(name, to_bytes(mended))
        yield name, mended
    if homes:
        _log.warning(f"{folder}: {counted(len(homes), 'run')} had several rows. The later ones are now in repeated/.")


def _read_or_set_aside(folder: Folder, name: str) -> pa.Table | None:
    if (table := read_as_written(folder, name)) is None:
        folder.move(name, name.replace("runs/", "damaged/"))
        _log.warning(f"{folder}: {name} is damaged. It is now in damaged/, and its runs count as missing.")
    return table


def _without_repeats(folder: Folder, name: str, table: pa.Table, homes: dict[str, str]) -> pa.Table:
    counts = rows_that_count(name, table, homes)
    if not counts.all():
        folder.write(f"repeated/part-{uuid.uuid4().hex[:8]}.parquet", to_bytes(table.filter(~counts)))
    return table.filter(counts)
