"""Rows of one label that differ in code, parameters or budget are never averaged together."""

import numpy as np
import pandas as pd

from hfsbench.results.store.plan import StoredPlan
from hfsbench.results.wording import counted, listed, visible

_MARKS = {"fingerprint": "code", "parameters": "parameters", "budget": "budget"}


def separate_versions(rows: pd.DataFrame, plan: StoredPlan | None, keep_all: bool) -> tuple[pd.DataFrame, list[str]]:
    """Keep each label's current version, unless an earlier one is more complete.

    If all are wanted, or none is known to be current, each gets its own label.
    """
    keys = _version_columns(rows)
    if not keys:
        return rows, []
    groups = rows.groupby(["algorithm", *keys], dropna=False)
    version = groups.ngroup().to_numpy()
    versions = rows.assign(number=version).drop_duplicates("number").set_index("number").sort_index()
    versions["runs"] = groups.size().to_numpy()
    if dated := "finished_at" in rows and rows["finished_at"].notna().any():
        versions["finished_at"] = groups["finished_at"].max().array
        versions = versions.sort_values("finished_at", kind="stable", na_position="first")
    labels, notes = versions["algorithm"].astype(object), []
    for label, own in versions.groupby("algorithm"):
        planned = own.index[own["version"] == plan.versions[label]] if plan and label in plan.versions else None
        if planned is not None and planned.empty:
            notes.append(f"{visible(label)} was changed after these runs, and its current version has none yet.")
        if len(own) == 1:
            continue
        changed = listed(word for key, word in _MARKS.items() if key in own and own[key].nunique(dropna=False) > 1)
        opening = f"{visible(label)} has runs of {len(own)} versions" + (changed and f", which differ in {changed}")
        if keep_all or not (dated or plan):
            labels[own.index] = _own_labels(label, len(own), set(labels))
            order = ", the oldest first" if dated else ""
            notes.append(f"{opening}. They are ranked apart, as {listed(labels[own.index])}{order}.")
        else:
            latest = planned[0] if planned is not None and len(planned) else own.index[-1]
            done = _runs_done(rows, version, own.index, plan, label)
            ranked = latest if done[latest] == done.max() else done[::-1].idxmax()
            older = own.drop(ranked)
            labels[older.index] = None
            choice = "Only the latest is ranked"
            if ranked != latest:
                choice = (
                    f"The latest has made {counted(done[latest], 'run')} where an earlier one has {done[ranked]:,}, "
                    "so that earlier one is ranked until it catches up"
                )
            notes.append(
                f"{opening}. {choice}, which leaves out {counted(older['runs'].sum(), 'run')}. "
                "--all-versions ranks them side by side."
            )
    if not notes:
        return rows, []
    algorithm = pd.Categorical(labels.sort_index())[version]
    return rows.assign(algorithm=algorithm)[algorithm.notna()], notes


def _runs_done(
    rows: pd.DataFrame, version: np.ndarray, numbers: pd.Index, plan: StoredPlan | None, label: str
) -> pd.Series:
    """For each of a label's versions, how many of the planned runs it has made; without a plan, how many in all."""
    own = np.isin(version, numbers)
    if plan and label in plan.seeds:
        seeded = rows["seed"].isin(plan.seeds[label]) | rows["deterministic"].eq(True)
        own &= (rows["instance_hash"].isin(list(plan.instances)) & seeded).to_numpy(bool)
    return pd.Series(np.bincount(version[own], minlength=numbers.max() + 1)[numbers], numbers)


def _version_columns(rows: pd.DataFrame) -> list[str]:
    keys = [key for key in ("version", "fingerprint", "parameters") if key in rows]
    # In an outside table a budget may grow with the instance. Two on one instance are two versions.
    if "budget" in rows and "version" not in rows:
        keys += ["budget"] * bool((rows.groupby(["algorithm", "instance"])["budget"].nunique() > 1).any())
    return keys


def _own_labels(label: str, count: int, taken: set[str]) -> list[str]:
    candidates = (f"{label}@{at}" for at in range(1, count + len(taken) + 1))
    return [name for name in candidates if name not in taken][:count]
