"""The one writer of a result folder.

No part is ever deleted and no row ever moves. The newest part is replaced by a longer one until it is full, and
a run that is done again is replaced inside its own part. Each step is one atomic replacement, so whoever lists
the folder and then reads it, at any moment and after any crash, finds every run exactly once.
"""

import copy
import json
import threading
import uuid
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, Self

import numpy as np
import pyarrow as pa

from hfsbench._errors import InputError
from hfsbench.files import format_versions
from hfsbench.instances.formats.native import to_dict
from hfsbench.instances.instance import Instance, further_data
from hfsbench.results.store.folder import Folder, Location, StorageError
from hfsbench.results.store.lock import Lock
from hfsbench.results.store.mending import mended_parts
from hfsbench.results.store.parts import read_as_written, to_bytes, with_columns
from hfsbench.results.store.reader import is_store, opened
from hfsbench.results.store.schema import SCHEMA, features_text

Row = dict[str, Any]
_SAVE_SECONDS = 0.7
_MOST_UNSAVED = 20_000
# A part is full at this size in memory, or once its rewrites add up to the second figure.
_PART_BYTES, _REWRITTEN_BYTES = 16 * 2**20, 128 * 2**20
_ROWS = 2**32


class Store:
    """Holds the folder's lock until it is closed. A thread saves what is added, within a second."""

    def __init__(self, location: Location) -> None:
        self.folder = Folder(location)
        if is_store(self.folder):
            opened(self.folder)
        elif self.folder.names("runs"):
            raise InputError(f"{self.folder}: it has a runs folder but no format.json, so it is not ours to write to")
        self._parts: list[str] = []
        self._places: dict[str, int] = {}  # run id -> part number * _ROWS + row number
        self._statuses: dict[str, str] = {}  # only those that are not ok
        self.names: dict[str, str] = {}  # by the hash of the shop
        self._taken_names: set[str] = set()
        self._unsaved: dict[str, Row] = {}
        self._unsaved_shops: dict[str, Instance] = {}
        self._table_of = lru_cache(maxsize=4)(self._read)
        self._saving, self._closed = threading.Lock(), threading.Event()
        self._failure: Exception | None = None
        self._stamped = 0
        self._lock = Lock(self.folder)
        try:
            self._open()
        except BaseException:
            self._lock.release()
            raise
        self._saver = threading.Thread(target=self._keep_saving, daemon=True)
        self._saver.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def status_of(self, run_id: str) -> str | None:
        """A run's status, or None if it is not stored."""
        if run_id in self._unsaved or run_id in self._places:
            return self._statuses.get(run_id, "ok")
        return None

    def row(self, run_id: str) -> Row:
        with self._saving:
            if run_id in self._unsaved:
                return self._unsaved[run_id]
            part, at = divmod(self._places[run_id], _ROWS)
            return self._table_of(part).slice(at, 1).to_pylist()[0]

    def rows(self, run_ids: Iterable[str]) -> dict[str, Row]:
        """In the order of the parts, so that each is read once."""
        return {key: self.row(key) for key in sorted(run_ids, key=lambda key: self._places.get(key, -1))}

    def name_of(self, instance: Instance) -> str:
        """The shop's name in this folder: the first it came under, plus its features or hash if that was taken."""
        if instance.hash not in self.names:
            name = instance.name.encode(errors="backslashreplace").decode()
            choices = [name, *[f"{name}@{features_text(instance.features)}"] * bool(instance.features)]
            free = (choice for choice in choices if choice not in self._taken_names)
            self.names[instance.hash] = next(free, f"{name}@{instance.hash[:8]}")
            self._taken_names.add(self.names[instance.hash])
        return self.names[instance.hash]

    def keep(self, instance: Instance) -> None:
        """Store the shop in the folder."""
        if instance.hash not in self._shops:
            named = copy.copy(instance)
            named.name = self.name_of(instance)
            self._unsaved_shops[instance.hash] = named
            self._shops.add(instance.hash)

    def restore(self, instance: Instance) -> None:
        """Write the shop again if it has rows, but its file is gone."""
        if instance.hash in self._shops_with_rows:
            self.keep(instance)

    def add(self, row: Row, instance: Instance) -> None:
        """Store a row, in place of any with its ``run_id``. Columns that it lacks are null."""
        self.raise_if_failed()
        self.keep(instance)
        row["instance"] = self.name_of(instance)
        if row["status"] == "ok":
            self._statuses.pop(row["run_id"], None)
        else:
            self._statuses[row["run_id"]] = row["status"]
        if row["run_id"] in self._unsaved or len(self._unsaved) >= _MOST_UNSAVED:
            self.save()
        self._unsaved[row["run_id"]] = row

    def raise_if_failed(self) -> None:
        if self._failure:
            raise self._failure

    def save(self) -> None:
        # Not in the caller's thread, where Ctrl-C could come between writing a part and noting that it is written.
        saver = threading.Thread(target=self._try_saving)
        saver.start()
        saver.join()
        self.raise_if_failed()

    def close(self) -> None:
        if not self._closed.is_set():
            self._closed.set()
            try:
                self.save()
            finally:
                with self._saving:
                    self._lock.release()

    def _open(self) -> None:
        self.folder.remove_drafts()
        if not is_store(self.folder):
            self._stamp(1)
        for name, table in mended_parts(self.folder):
            self._index(name, table)
        self._shops_with_rows, self._taken_names = set(self.names), set(self.names.values())
        self._shops = self._shops_with_rows & {name.removesuffix(".json") for name in self.folder.names("instances")}
        self._begin_part()
        if len(self._parts) == 1:
            self._write(0, self._newest)  # Readers find the columns before the first run ends.

    def _stamp(self, version: int) -> None:
        self.folder.write("format.json", json.dumps({format_versions.KEY: version}).encode())
        self._stamped = version

    def _index(self, name: str, table: pa.Table) -> None:
        ids, first = table["run_id"].to_pylist(), len(self._parts) * _ROWS
        self._parts.append(name)
        self._places.update(zip(ids, range(first, first + len(ids)), strict=True))
        self._statuses.update(pair for pair in zip(ids, table["status"].to_pylist(), strict=True) if pair[1] != "ok")
        self.names.update(zip(table["instance_hash"].to_pylist(), table["instance"].to_pylist(), strict=True))

    def _begin_part(self) -> None:
        self._parts.append(f"runs/part-{len(self._parts):05}-{uuid.uuid4().hex[:8]}.parquet")
        self._newest, self._rewritten = SCHEMA.empty_table(), 0

    def _keep_saving(self) -> None:
        while not self._closed.wait(_SAVE_SECONDS):
            self._try_saving()

    def _try_saving(self) -> None:
        with self._saving:
            try:
                if not self._failure:
                    self._save(self._unsaved.copy())
            except StorageError as error:
                advice = "What was stored is intact. Mend that, and the same command does only what is missing."
                self._failure = StorageError(f"{str(error).rstrip('.')}. {advice}")
            except Exception as error:
                self._failure = error

    def _save(self, rows: dict[str, Row]) -> None:
        if rows:
            self._lock.confirm()
        for key, shop in self._unsaved_shops.copy().items():
            # Before the first such shop, and not sooner: release 0.1.0 can go on with a folder of plain shops.
            if self._stamped < 2 and further_data(shop):
                self._stamp(2)
            self.folder.write(f"instances/{key}.json", json.dumps(to_dict(shop)).encode())
            del self._unsaved_shops[key]
        again: dict[int, list[Row]] = defaultdict(list)
        for run_id in filter(self._places.__contains__, rows):
            again[self._places[run_id] // _ROWS].append(rows[run_id])
        for part, replacements in again.items():
            self._replace(part, replacements)
        if new := [row for run_id, row in rows.items() if run_id not in self._places]:
            self._append(new)
        for run_id in rows:
            del self._unsaved[run_id]

    def _append(self, rows: list[Row]) -> None:
        part = len(self._parts) - 1
        first = part * _ROWS + len(self._newest)
        table = pa.concat_tables([self._newest, pa.Table.from_pylist(rows, SCHEMA)]).combine_chunks()
        self._rewritten += self._write(part, table)
        self._places.update((row["run_id"], first + at) for at, row in enumerate(rows))
        if table.nbytes >= _PART_BYTES or self._rewritten >= _REWRITTEN_BYTES:
            self._begin_part()

    def _replace(self, part: int, rows: list[Row]) -> None:
        table = self._table_of(part)
        chosen = np.arange(len(table))
        chosen[[self._places[row["run_id"]] % _ROWS for row in rows]] = len(table) + np.arange(len(rows))
        both = pa.concat_tables([table, pa.Table.from_pylist(rows, SCHEMA)], promote_options="default")
        self._write(part, both.take(chosen))

    def _write(self, part: int, table: pa.Table) -> int:
        self.folder.write(self._parts[part], content := to_bytes(table))
        self._table_of.cache_clear()
        if part == len(self._parts) - 1:
            self._newest = table
        return len(content)

    def _read(self, part: int) -> pa.Table:
        table = self._newest if part == len(self._parts) - 1 else read_as_written(self.folder, self._parts[part])
        if table is None:
            raise StorageError(f"{self.folder}: {self._parts[part]} was damaged while in use")
        return with_columns(table, SCHEMA.names)
