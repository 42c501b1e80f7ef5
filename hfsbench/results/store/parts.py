"""The Parquet files of a result folder: whichever release wrote them, and with each run counted once."""

import base64
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from hfsbench.results.store.folder import Folder, StorageError
from hfsbench.results.store.schema import IMPLIED, KEY_COLUMNS, SCHEMA, supersedes

# Thrift and the codecs report a lack of memory as they report bad bytes.
_NO_MEMORY = re.compile(r"bad_alloc|alloc\w* (error|fail)|not enough memory|out of memory", re.IGNORECASE)


class Part(NamedTuple):
    """``table`` is None if the file is damaged. ``offsets`` are its rows' places in the file."""

    name: str
    table: pa.Table | None
    offsets: np.ndarray


def part_names(folder: Folder) -> list[str]:
    return [f"runs/{name}" for name in folder.names("runs") if name.startswith("part-") and name.endswith(".parquet")]


def read_parts(folder: Folder, columns: Sequence[str] | None = None) -> Iterator[Part]:
    """Read each run once. A run can have two rows if two writers did not see each other's locks."""
    names, wanted = part_names(folder), list(columns or SCHEMA.names)
    homes = homes_of_repeated_runs(folder, names)
    for name in names:
        table = read_part(folder, name, list({*wanted, "run_id"}) if homes else wanted)
        if table is None:
            yield Part(name, None, np.arange(0))
        elif homes:
            counts = rows_that_count(name, table, homes)
            yield Part(name, table.select(wanted).filter(counts), np.flatnonzero(counts))
        else:
            yield Part(name, table, np.arange(len(table)))


def homes_of_repeated_runs(folder: Folder, names: Sequence[str]) -> dict[str, str]:
    """For each run that has several rows, the part with the one that counts."""
    tables = {name: table for name in names if (table := read_part(folder, name, ["run_id", "status"])) is not None}
    ids = pa.chunked_array([chunk for table in tables.values() for chunk in table["run_id"].chunks], pa.string())
    counts = pc.value_counts(ids)
    repeated = counts.field("values").filter(pc.greater(counts.field("counts"), 1))
    chosen: dict[str, tuple[str, str]] = {}
    for name, table in tables.items() if len(repeated) else ():
        for run_id, status in zip(*table.filter(pc.is_in(table["run_id"], repeated)).to_pydict().values(), strict=True):
            if run_id not in chosen or supersedes(status, chosen[run_id][1]):
                chosen[run_id] = name, status
    return {run_id: name for run_id, (name, _) in chosen.items()}


def rows_that_count(name: str, table: pa.Table, homes: dict[str, str]) -> np.ndarray:
    counts, seen = np.ones(len(table), bool), set()
    for at, run_id in enumerate(table["run_id"].to_pylist()):
        if run_id in homes:
            counts[at] = homes[run_id] == name and run_id not in seen
            seen.add(run_id)
    return counts


def read_part(folder: Folder, name: str, columns: Sequence[str] | None = None) -> pa.Table | None:
    """These columns, or all of this release, also those that the part lacks. None if it is corrupt."""
    wanted = list(columns or SCHEMA.names)
    table = read_as_written(folder, name, list({*wanted, "makespan"}) if "value" in wanted else wanted)
    return None if table is None else with_columns(table, wanted).select(wanted)


def read_as_written(folder: Folder, name: str, columns: Sequence[str] | None = None) -> pa.Table | None:
    """By default also the columns of a later release. Whatever fails but the file's own bytes raises an error."""
    try:
        content = folder.read(name)
        if (table := _parsed(content, columns)) is None:
            return None
        types = [SCHEMA.field(each.name) if each.name in SCHEMA.names else each for each in table.schema]
        return table.cast(pa.schema(types))
    except MemoryError:
        raise StorageError(f"{folder}: there is not enough memory to read {name}. The file is left as it is") from None
    except (pa.ArrowException, KeyError) as error:
        raise StorageError(f"{folder}: {name} cannot be read, and is left as it is: {error.args[0]}") from None


def with_columns(table: pa.Table, columns: Sequence[str]) -> pa.Table:
    """Add the columns that a table lacks. They are null, except for what the rows of an earlier release imply."""
    for name in columns:
        if name not in table.column_names:
            table = table.append_column(SCHEMA.field(name), pa.nulls(len(table), SCHEMA.field(name).type))
        if (name in IMPLIED or name == "value") and table[name].null_count:
            filled = pc.coalesce(table[name], IMPLIED[name] if name in IMPLIED else table["makespan"])
            table = table.set_column(table.column_names.index(name), SCHEMA.field(name), filled)
    return table


def to_bytes(table: pa.Table) -> bytes:
    content = pa.BufferOutputStream()
    pq.write_table(table, content, compression="zstd", write_page_checksum=True, write_statistics=False)
    return content.getvalue().to_pybytes()


def _parsed(content: bytes, columns: Sequence[str] | None) -> pa.Table | None:
    try:
        file = pq.ParquetFile(pa.BufferReader(content), page_checksum_verification=True)
        present = file.schema_arrow.names
        if not _footer_agrees_with_itself(file):
            return None
        if lacking := [name for name in KEY_COLUMNS if name not in present]:
            raise KeyError(f"it has no column {lacking[0]}, so hfsbench did not write it. Move it out of runs/")
        # With no column at all, the number of rows would be lost.
        chosen = present if columns is None else [name for name in columns if name in present] or ["seed"]
        return file.read(chosen, use_threads=False)
    except (pa.ArrowInvalid, OSError, ValueError) as error:
        if _NO_MEMORY.search(str(error)):
            raise MemoryError from None
        return None


def _footer_agrees_with_itself(file: pq.ParquetFile) -> bool:
    """A footer has no checksum, and a column with a flipped bit in its name would pass for one that is absent."""
    copy = (file.metadata.metadata or {}).get(b"ARROW:schema")
    return copy is None or pa.ipc.read_schema(pa.py_buffer(base64.b64decode(copy))).names == file.schema_arrow.names
