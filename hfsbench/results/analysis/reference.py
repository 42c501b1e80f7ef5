"""What deviations are measured from, and the results that cross a known bound."""

from typing import Any

import numpy as np
import pandas as pd

from hfsbench._errors import InputError
from hfsbench.instances.suites.references import Reference, needs_instance, reference_for
from hfsbench.results.analysis.divisions import NothingToCompare
from hfsbench.results.analysis.runs import Runs
from hfsbench.results.importers.source import Source
from hfsbench.results.store.reader import stored_instance
from hfsbench.results.wording import counted, listed, number, visible

REFERENCES = {
    "table": "the best {} in these results",
    "best-known": "the best known {}",
    "lower-bound": "the lower bound",
}
_NOISE = 1e-12


def instance_facts(source: Source, rows: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """Each instance's hash, with its tightest bounds from the rows and from the published values."""
    columns = {"instance_hash": "first", "jobs": "first", "stages": "first", "lower_bound": "max", "best_known": "min"}
    known = rows.groupby("instance").agg({"instance": "first"} | {key: columns[key] for key in columns if key in rows})
    known = known.reindex(columns=list(columns))
    published = [_published(source, *shop) for shop in known[["instance_hash", "jobs", "stages"]].to_numpy().tolist()]
    lower = np.array([found and found.lower for found in published], float)
    upper = np.array([found and found.upper for found in published], float)
    best_known = np.fmin(known["best_known"].to_numpy(float), upper)
    sources = pd.Series([found and found.source for found in published], dtype=object)
    facts = {
        "name": pd.Series(names, dtype=object),
        "hash": known["instance_hash"].to_numpy(object),
        "lower_bound": np.fmax(known["lower_bound"].to_numpy(float), lower),
        "best_known": best_known,
        "source": sources.where((best_known == upper) | np.isnan(best_known), "The table's own column."),
    }
    return pd.DataFrame(facts)


def without_false_bounds(source: Source, rows: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Drop the bounds from `run.prove` that a checked schedule or a published value is below."""
    if source.folder is None:
        return rows, []
    found = source.frame.groupby("instance_hash", observed=True)["value"].min()
    published = [known.upper if (known := reference_for(shop)) else None for shop in found.index]
    reached = np.fmin(found.to_numpy(), np.array(published, float))[found.index.get_indexer(rows["instance_hash"])]
    is_false = rows["lower_bound"].to_numpy() > reached * (1 + _NOISE)
    notes = []
    for label, own in rows[is_false].assign(reached=reached[is_false]).groupby("algorithm", observed=True):
        claims = [
            f"{number(row.lower_bound)} on {row.instance}, where a schedule has {number(row.reached)}"
            for row in own.sort_values(["instance", "seed"]).drop_duplicates("instance").itertuples()
        ]
        notes.append(
            f"{visible(label)} claimed a false lower bound in {counted(len(own), 'run')}: {listed(claims, 3)}. Those "
            "bounds are ignored, and those runs are not optimal, whatever their rows say. Their values are right."
        )
    return (rows.assign(lower_bound=rows["lower_bound"].mask(is_false)) if notes else rows), notes


def _published(source: Source, instance_hash: Any, jobs: int, stages: int) -> Reference | None:
    if not isinstance(instance_hash, str):
        return None
    found = reference_for(instance_hash)
    if found is None and source.folder and needs_instance(jobs, stages):
        return reference_for(stored_instance(source.folder, instance_hash))
    return found


def refuse_impossible(runs: Runs) -> None:
    bounds = runs.instances["lower_bound"].to_numpy()[runs.rows["instance"].to_numpy()]
    under = runs.rows["value"].to_numpy() < bounds * (1 - _NOISE)
    if under.any():
        row = runs.rows.iloc[under.argmax()]
        algorithm, instance = runs.algorithms[row["algorithm"]], runs.instances["name"][row["instance"]]
        raise InputError(
            f"{runs.origin}: {visible(algorithm)} has a {runs.measure.noun} of {number(row['value'])} on "
            f"{visible(instance)}, under its lower bound of {number(bounds[under.argmax()])}."
            " One of the two is wrong" + (f", and {under.sum():,} runs are like it." if under.sum() > 1 else ".")
        )


def given_references(runs: Runs, kind: str, instances: np.ndarray) -> np.ndarray:
    """Each instance's reference, and NaN where the best run is the reference."""
    if kind == "table":
        return np.full(len(instances), np.nan)
    best = runs.best_values()[instances]
    column = kind.replace("-", "_")
    values = runs.instances[column].to_numpy()[instances]
    lacking = ~((values > 0) | ((values == 0) & ((best == 0) | runs.measure.is_index)))
    if lacking.all() or (kind == "lower-bound" and lacking.any()):
        words = REFERENCES[kind].format(runs.measure.noun)
        raise NothingToCompare(
            f"{runs.origin}: {runs.measure.name} cannot be measured from {words}, since there is none for "
            f"{listed(runs.instances['name'].iloc[instances[lacking]], 3)}. A table can give it in a column {column}."
        )
    return np.where(lacking, np.nan, values)


def new_bests(runs: Runs) -> list[dict[str, Any]]:
    """The best run on each instance where it is under the best known value."""
    known = runs.instances["best_known"].to_numpy()[runs.rows["instance"].to_numpy()]
    better = runs.rows[runs.rows["value"].to_numpy() < known * (1 - _NOISE)]
    best = better.sort_values(["instance", "value", "algorithm"]).drop_duplicates("instance")
    facts = runs.instances.iloc[best["instance"]]
    keys = ("value", runs.measure.objective)
    return [
        {"instance": name, "algorithm": runs.algorithms[at], **dict.fromkeys(keys, value)}
        | {"best_known": old, "source": source}
        for name, at, value, old, source in zip(
            facts["name"], best["algorithm"], best["value"], facts["best_known"], facts["source"], strict=True
        )
    ]
