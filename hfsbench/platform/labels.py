"""Renaming and dropping a label in a result folder.

Each part is replaced in one step, so after a kill no row is lost or doubled, and the same command does the rest.
"""

import json
from collections.abc import Callable
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from hfsbench._errors import InputError, unknown
from hfsbench.platform.plans.specs import run_id, storable
from hfsbench.results.store.folder import Folder, Location
from hfsbench.results.store.lock import Lock
from hfsbench.results.store.mending import mended_parts
from hfsbench.results.store.parts import to_bytes
from hfsbench.results.store.plan import read_plan, write_plan
from hfsbench.results.store.reader import opened, read_table

_UNDER_WAY = "renaming.json"


class Holdings(NamedTuple):
    """What a folder holds under one label."""

    runs: int
    versions: int
    instances: int
    cpu_seconds: float


def holdings(location: Location, label: str) -> Holdings:
    folder = _changeable(location)
    _require(folder, label)
    rows = read_table(folder, ["algorithm", "version", "instance_hash", "cpu_seconds"])
    rows = rows.filter(pc.equal(rows["algorithm"], label))
    distinct = (len(rows[key].unique()) for key in ("version", "instance_hash"))
    return Holdings(len(rows), next(distinct), next(distinct), pc.sum(rows["cpu_seconds"]).as_py() or 0.0)


def drop_label(location: Location, label: str) -> None:
    folder = _changeable(location)
    with Lock(folder) as lock:
        _require(folder, label)
        _rewrite(folder, lock, label, None, lambda table, own: table.filter(pc.invert(own)))


def rename_label(location: Location, label: str, new: str) -> int:
    """Returns how many rows were renamed. Their ids become those of the new label's runs."""
    folder, new = _changeable(location), storable(new)
    if not new.strip():
        raise InputError("a label must be a text that is not empty")
    step = json.dumps([label, new]).encode()
    with Lock(folder) as lock:
        if not (folder.has(_UNDER_WAY) and folder.read(_UNDER_WAY) == step):
            _require(folder, label)
            if new in _labels(folder):
                raise InputError(f"{folder}: there is a label {new!r} already. Drop or rename that one first")
            folder.write(_UNDER_WAY, step)
        renamed = _rewrite(folder, lock, label, new, lambda table, own: _relabelled(table, own, new))
        folder.remove(_UNDER_WAY)
    return renamed


def _rewrite(
    folder: Folder, lock: Lock, label: str, new: str | None, change: Callable[[pa.Table, pa.Array], pa.Table]
) -> int:
    plan, changed = read_plan(folder), 0
    for name, table in mended_parts(folder):
        own = pc.equal(table["algorithm"], label)
        if count := pc.sum(own).as_py():
            lock.confirm()
            folder.write(name, to_bytes(change(table, own)))
            changed += count
    if plan:
        write_plan(folder, plan.relabelled(label, new))
    return changed


def _relabelled(table: pa.Table, own: pa.Array, new: str) -> pa.Table:
    keys = zip(*table.select(["instance_hash", "version", "seed"]).to_pydict().values(), strict=True)
    ids = pa.array([run_id(shop, new, version, seed) for shop, version, seed in keys])
    for column, values in (("run_id", ids), ("algorithm", new)):
        table = table.set_column(table.column_names.index(column), column, pc.if_else(own, values, table[column]))
    return table


def _changeable(location: Location) -> Folder:
    folder = opened(location)
    if folder.has("study.json"):
        raise InputError(f"{folder}: this is a study, whose labels are its settings. They cannot be changed")
    return folder


def _labels(folder: Folder) -> set[str]:
    plan = read_plan(folder)
    return {*read_table(folder, ["algorithm"])["algorithm"].unique().to_pylist(), *(plan.seeds if plan else ())}


def _require(folder: Folder, label: str) -> None:
    if label not in (labels := _labels(folder)):
        raise unknown("label", label, sorted(labels), str(folder))
