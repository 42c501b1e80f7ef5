"""Reading a result folder. `writer.Store` writes one, and docs/results.md describes its files."""

import json
import logging
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import pyarrow as pa

from hfsbench._errors import InputError
from hfsbench.files import format_versions
from hfsbench.instances.formats.native import from_dict
from hfsbench.instances.instance import Instance
from hfsbench.results.store.folder import Folder, Location
from hfsbench.results.store.parts import read_parts
from hfsbench.results.store.schema import SCHEMA

if TYPE_CHECKING:
    import pandas as pd

_RESTORE = "Remove it, and the sweep's command writes it again."
_log = logging.getLogger("hfsbench")


def is_store(location: Location) -> bool:
    return Folder(location).has("format.json")


def opened(location: Location) -> Folder:
    """The folder, once it is known to hold results that this release can read."""
    folder = Folder(location)
    if not folder.has("format.json"):
        raise InputError(f"{folder}: this is no result folder, since it has no format.json")
    read_versioned(folder, "format.json", format_versions.RESULT_FOLDER)
    return folder


def read_versioned(folder: Folder, name: str, format: format_versions.Format) -> dict:
    try:
        content = json.loads(folder.read(name))
        content[format_versions.KEY]
    except (json.JSONDecodeError, UnicodeError, KeyError, TypeError):
        raise InputError(f"{folder}: {name} is damaged, and should be JSON with a format_version") from None
    format.check(content, f"{folder}: {name}")
    return content


def read_runs(location: Location, columns: Sequence[str] | None = None) -> "pd.DataFrame":
    """One row per run. A damaged part is left out, with a warning."""
    return read_table(location, columns).to_pandas()


def read_table(location: Location, columns: Sequence[str] | None = None) -> pa.Table:
    empty = SCHEMA.empty_table().select(columns or SCHEMA.names)
    return pa.concat_tables([empty, *sound_parts(opened(location), columns)])


def sound_parts(folder: Folder, columns: Sequence[str] | None = None) -> Iterator[pa.Table]:
    """Each run once, a part at a time."""
    for part in read_parts(folder, columns):
        if part.table is None:
            _log.warning(f"{folder}: {part.name} is damaged and was left out. Run the sweep again to redo its runs.")
        else:
            yield part.table


def stored_instance(location: Location, instance_hash: str) -> Instance:
    folder, name = Folder(location), f"instances/{instance_hash}.json"
    try:
        content = json.loads(folder.read(name))
        instance = from_dict(content, content["name"])
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{folder}: {name} is missing or damaged ({error}). {_RESTORE}") from None
    if instance.hash != instance_hash:
        raise InputError(f"{folder}: {name} was changed, and is no longer the shop that its runs solved. {_RESTORE}")
    return instance
