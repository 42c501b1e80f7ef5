"""A board's runs as one table, and the schedules of those that beat a reference value."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hfsbench.files.names import file_stems
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.schedule_files import write_schedule
from hfsbench.instances.suites.references import reference_for
from hfsbench.platform.boards.records import Record
from hfsbench.platform.plans.experiment import Experiment
from hfsbench.platform.plans.specs import configuration_of
from hfsbench.platform.workers.rows import Row
from hfsbench.results.importers.source import TRACES
from hfsbench.results.store.reader import read_table
from hfsbench.results.store.schedules import schedule_of
from hfsbench.results.store.schema import features_text

_OF_RUN = (
    *("instance_hash", "algorithm", "seed", "status", "makespan", "value", "deterministic", "budget", "evaluations"),
    *("cpu_seconds", "algorithm_name", "parameters", "fingerprint", "error", *TRACES),
)
# Only a time budget makes these a matter of fairness, and then no run is a shipped one.
_OF_TIMED_RUN = ("budget_seconds", "cpu_model")


def local_rows(experiment: Experiment, folder: Path) -> list[Row]:
    """The experiment's rows, without those of earlier newcomers or older code."""
    wanted = {
        configuration_of(algorithm, experiment.budget).run_id(instance, seed)
        for algorithm in experiment.algorithms
        for instance in experiment.instances
        for seed in experiment.seeds_of(algorithm)
    }
    table = read_table(folder, ["run_id", "schedule", "lower_bound", *_OF_RUN, *_OF_TIMED_RUN])
    return table.filter([run_id in wanted for run_id in table["run_id"].to_pylist()]).to_pylist()


def runs_table(experiment: Experiment, rows: list[Row], records: list[Record]) -> pd.DataFrame:
    timed = experiment.budget.evaluations is None
    rows = [*rows, *(record.as_row() for record in records)]
    runs = pd.DataFrame(rows, columns=[*_OF_RUN, *(_OF_TIMED_RUN if timed else ())])
    shops = pd.DataFrame(map(_facts, experiment.instances))
    proved = shops["instance_hash"].map(_proved_bounds(experiment, rows))
    shops["lower_bound"] = np.fmax(shops["lower_bound"].astype(float), proved)
    marks = shops["features"].mask(
        shops.duplicated(["instance", "features"], keep=False), shops["instance_hash"].str[:8]
    )
    shops["instance"] += ("@" + marks).where(shops["instance"].duplicated(keep=False), "")
    table = shops.merge(runs, on="instance_hash").dropna(axis="columns", how="all")
    table = table.assign(**{key: table.get(key, float("nan")) for key in ("makespan", "value")})
    table = table.assign(
        **{key: table[key].where(table[key].notna(), None) if key in table else None for key in TRACES}
    )
    table.attrs["verified"] = True
    return table


def _proved_bounds(experiment: Experiment, rows: list[Row]) -> dict[str, float]:
    """The best proven bound of each shop. What a user's algorithm claims to have proved does not count."""
    builtins = {algorithm.label for algorithm in experiment.algorithms if algorithm.builtin}
    proved = [row for row in rows if row["algorithm"] in builtins and row["status"] == "ok"]
    return {row["instance_hash"]: row["lower_bound"] for row in sorted(proved, key=lambda row: row["lower_bound"])}


def _facts(instance: Instance) -> dict[str, Any]:
    reference = reference_for(instance)
    return {
        "instance": instance.name,
        "instance_hash": instance.hash,
        "jobs": instance.num_jobs,
        "stages": instance.num_stages,
        "objective": instance.objective,
        "flow": instance.flow,
        "features": features_text(instance.features),
        "best_known": reference and reference.upper,
        "lower_bound": reference and reference.lower,
    }


def export_new_bests(instances: list[Instance], rows: list[Row], folder: Path) -> list[dict[str, Any]]:
    """Write the best schedule of each shop where it beats the reference. Its value is in the file's name, so
    that it never replaces a better one of an earlier newcomer.
    """
    falling = sorted((row for row in rows if row["status"] == "ok"), key=lambda row: -row["value"])
    best = {row["instance_hash"]: row for row in falling}
    new_bests = []
    for instance, stem in zip(instances, file_stems(each.name for each in instances), strict=True):
        row, reference = best.get(instance.hash), reference_for(instance)
        if row and reference and row["value"] < reference.upper:
            figures = {key: int(row[key]) for key in ("makespan", "value")}
            file = folder / f"{stem}-{figures['value']}.json"
            write_schedule(instance, schedule_of(row, instance), file)
            run = {"instance": instance.name, "algorithm": row["algorithm"], "seed": row["seed"], **figures}
            new_bests.append(run | {"best_known": reference.upper, "source": reference.source, "file": str(file)})
    return new_bests
