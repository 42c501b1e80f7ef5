"""From a result folder, a table file or a DataFrame to `Runs`."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa

from hfsbench._errors import InputError, unknown
from hfsbench.instances.objectives import OBJECTIVES
from hfsbench.results.analysis.divisions import NothingToCompare
from hfsbench.results.analysis.reference import instance_facts, without_false_bounds
from hfsbench.results.analysis.runs import Runs
from hfsbench.results.analysis.versions import separate_versions
from hfsbench.results.importers.outside_table import outside_source
from hfsbench.results.importers.source import Source
from hfsbench.results.store.folder import Folder
from hfsbench.results.store.parts import read_part, read_parts
from hfsbench.results.store.plan import read_plan
from hfsbench.results.store.reader import is_store, opened
from hfsbench.results.wording import counted, listed

Results: TypeAlias = str | os.PathLike[str] | pd.DataFrame
_OF_A_SHOP = ("machines", "kind", "has_skips", "permutation", "objective", "flow", "features")
_PROPERTIES = {"n": "jobs", "m": "stages"} | {name: name for name in _OF_A_SHOP}
_COLUMNS = (
    *("instance", "instance_hash", "algorithm", "seed", "status", "error", "value", "lower_bound", "evaluations"),
    *("cpu_seconds", "version", "fingerprint", "deterministic", "parameters", "budget", "budget_seconds"),
    *("finished_at", "cpu_model", "hfsbench_version", "imports", "called", "uncounted_children"),
    *("algorithm_name", *_PROPERTIES.values()),
)


def load_source(results: Results | Source, objective: str | None = None, **reading: str | None) -> Source:
    """``objective`` is that of a table which does not name it. ``reading`` holds the options of `read_grid`."""
    if objective is not None and objective not in list(OBJECTIVES):
        raise unknown("objective", objective, OBJECTIVES)
    source = results if isinstance(results, Source) else _source(results, reading, objective)
    if source.frame.empty:
        raise InputError(f"{source.origin}: it holds no runs")
    if source.folder and (strangers := set(source.frame["objective"].unique()) - OBJECTIVES.keys()):
        raise InputError(f"{source.origin}: the objective {min(strangers)!r:.60} needs a newer hfsbench")
    return source


def runs_of(source: Source, algorithms: Sequence[str] | None, all_versions: bool) -> Runs:
    """The runs in the source of one division."""
    rows, version_notes = separate_versions(source.frame, source.plan, all_versions)
    notes = [*source.notes, *version_notes]
    if algorithms:
        rows = _chosen(rows, [algorithms] if isinstance(algorithms, str) else algorithms, source.origin)
    elif source.plan:
        notes += _labels_against_the_plan(set(source.frame["algorithm"].unique()), set(source.plan.versions))
    rows, false_claims = without_false_bounds(source, rows)
    notes += false_claims
    algorithm, labels = _positions(rows["algorithm"])
    instance, names = _positions(rows["instance"])
    rows = rows.assign(instance=instance, algorithm=algorithm)
    if source.plan and (unstarted := len(set(source.plan.instances.values()) - set(names))):
        notes.append(f"The sweep is not finished: it has no runs yet on {counted(unstarted, 'instance')}.")
    return Runs(source, rows, labels, instance_facts(source, rows, names), _properties(source, rows, names), notes)


def _labels_against_the_plan(stored: set[str], planned: set[str]) -> Iterator[str]:
    if absent := sorted(planned - stored):
        yield f"The experiment also has {listed(absent)}, with no runs yet."
    if former := sorted(stored - planned):
        yield (
            f"The present experiment lacks {listed(former)}, whose runs are ranked too. Each further algorithm makes "
            "Holm's correction stricter: leave it out with --algorithm, or remove it with `hfsbench drop`."
        )


def _source(results: Results, reading: dict[str, str | None], objective: str | None) -> Source:
    if isinstance(results, pd.DataFrame):
        return outside_source(results, reading, objective)
    if not isinstance(results, str | os.PathLike):
        raise InputError(f"results are a folder, a table file or a DataFrame, not a {type(results).__name__}")
    folder = Folder(results)
    if folder.path and not folder.path.is_dir():
        if not folder.path.exists():
            raise InputError(f"{folder}: there is no such folder or file")
        return outside_source(Path(results).expanduser(), reading, objective)
    if folder.path and folder.path.name == "runs" and is_store(folder.path.parent):
        folder = Folder(Path(results).parent if Path(results).name else "..")
    return _stored_source(opened(folder))


def _stored_source(folder: Folder) -> Source:
    names, tables, notes = [], [], []
    for part, (name, table, offsets) in enumerate(read_parts(folder, _COLUMNS)):
        names.append(name)
        if table is None:
            notes.append(f"{name} is damaged, and its runs count as missing. Run the sweep again to redo them.")
            continue
        # Texts repeat from row to row, so as dictionaries they take a tenth of the memory.
        columns = {key: _compact(table[key]) for key in _COLUMNS}
        tables.append(pa.table(columns | {"part": np.full(len(table), part), "offset": offsets}))
    frame = pa.concat_tables(tables).to_pandas(use_threads=False) if tables else pd.DataFrame()
    if tables:
        frame["value"] = frame["value"].where(frame["status"] == "ok")

    def read(part: int, columns: Sequence[str]) -> pa.Table:
        if (table := read_part(folder, names[part], columns)) is None:
            raise InputError(f"{folder}: {names[part]} is damaged. Run the sweep again to redo its runs.")
        return table

    return Source(frame, str(folder), _PROPERTIES, notes, True, read, folder, read_plan(folder))


def _compact(column: pa.ChunkedArray) -> pa.ChunkedArray:
    return column.dictionary_encode() if pa.types.is_string(column.type) else column


def _chosen(rows: pd.DataFrame, algorithms: Sequence[str], origin: str) -> pd.DataFrame:
    labels = sorted(rows["algorithm"].unique())
    for name in algorithms:
        if name not in labels:
            raise NothingToCompare(str(unknown("algorithm", name, labels, origin)))
    return rows[rows["algorithm"].isin(algorithms)]


def _positions(column: pd.Series) -> tuple[np.ndarray, list[str]]:
    """Each row's position among the names. These are sorted, so no figure depends on the order of the rows."""
    codes, found = pd.factorize(column)
    names = pd.Series(found.tolist(), dtype=object)
    # Runs of digits are padded, so that shop2 comes before shop10.
    keys = names.str.replace(r"\d+", lambda digits: digits[0].zfill(12), regex=True) + "\n" + names
    order = np.argsort(keys.to_numpy(), kind="stable")
    return np.argsort(order)[codes], names.iloc[order].tolist()


def _properties(source: Source, rows: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """The columns that have one value for each instance."""
    properties = {"instance": pd.Series(names, dtype=object)}
    by_instance, instance = rows.groupby("instance"), rows["instance"].to_numpy()
    for name, column in source.properties.items():
        if _is_one_value_each(rows[column], instance):
            properties[name] = by_instance[column].first().astype(object).convert_dtypes()
    return pd.DataFrame(properties)


def _is_one_value_each(column: pd.Series, instance: np.ndarray) -> bool:
    """Empty cells do not count. This is several times faster than counting each group's distinct values."""
    codes = pd.factorize(column)[0]
    own = np.full(instance.max() + 1, -1)
    np.maximum.at(own, instance, codes)
    return bool(own.max() >= 0 and ((codes < 0) | (codes == own[instance])).all())
