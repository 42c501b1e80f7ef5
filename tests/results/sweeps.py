"""Small results for tests: tables written by hand, and folders of real schedules with chosen outcomes."""

import csv
import json
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd

from hfsbench import Instance
from hfsbench.instances.instance import in_units
from hfsbench.instances.schedules.schedule import Schedule
from hfsbench.instances.schedules.timeline import objective_of
from hfsbench.results.store.schedules import packed
from hfsbench.results.store.schema import features_text
from hfsbench.results.store.writer import Store

HOSTILE = ["<script>alert(1)</script>", "50% & $x_1$", "=1+1", r"\input{x}", "_first", "../../up", "a|b\x1b[31m\n*c*"]
START = datetime(2025, 1, 1, tzinfo=UTC)


def table(**makespans):
    """Each algorithm has an entry per instance: a makespan, a list of them by seed, or None for no run."""
    rows = [
        (f"shop{instance}", algorithm, seed, makespan)
        for algorithm, entries in makespans.items()
        for instance, entry in enumerate(entries)
        if entry is not None
        for seed, makespan in enumerate(entry if isinstance(entry, list) else [entry])
    ]
    return pd.DataFrame(rows, columns=["instance", "algorithm", "seed", "makespan"])


def long_named():
    """Twenty algorithms, each a little worse than the last, whose names differ only in their middles."""
    names = [f"iterated-greedy-referenced-local-search-d{at // 4}-T0.{at % 4}-with-tie-breaking" for at in range(20)]
    noise = np.random.default_rng(0).integers(0, 20, (20, 30))
    return table(**{name: (1000 + at + noise[at]).tolist() for at, name in enumerate(names)})


def figures(ranking, key="mean_rpd"):
    return {record["algorithm"]: record[key] for record in ranking.to_dict()["algorithms"]}


def one_machine(work=100, jobs=2, name="shop", **options):
    """Its optimum is ``work``, and waiting gives a schedule of any longer makespan."""
    return Instance([1], [[1]] * (jobs - 1) + [[work - jobs + 1]], name=name, **options)


def run_row(shop, algorithm, ticks, seed=1, trace=None, **columns):
    """A stored run that took the jobs one by one. ``trace`` has rows of (evaluations, seconds, makespan)."""
    times = shop.times
    starts = (np.cumsum(times) - times.ravel()).reshape(times.shape) + ticks - times.sum()
    makespan = float(in_units(shop, ticks))
    evaluations, seconds, makespans = zip(*(trace or [(1, 0.001, makespan)]), strict=True)
    row = {
        "instance_hash": shop.hash,
        "algorithm": algorithm,
        "seed": seed,
        "status": "ok",
        "makespan": makespan,
        "lower_bound": float(in_units(shop, times.sum(axis=0).max())),
        "evaluations": 1000,
        "cpu_seconds": 1.0,
        "deterministic": False,
        "fingerprint": "code",
        "parameters": "{}",
        "budget": json.dumps({"evaluations": 1000}),
        "finished_at": START + timedelta(days=columns.pop("day", 0)),
        "jobs": shop.num_jobs,
        "stages": shop.num_stages,
        "kind": shop.kind,
        "schedule": packed(Schedule.from_starts(shop, np.zeros_like(times), starts), shop),
        "trace_evaluations": list(evaluations),
        "trace_seconds": list(seconds),
        "trace_makespan": list(makespans),
    } | columns
    row["version"] = row["fingerprint"] + row["parameters"] + row["budget"]
    row["run_id"] = f"{shop.hash} {algorithm} {row['version']} {seed}"
    return row, shop


def rich_row(shop, algorithm, ticks, earlier=(), **columns):
    """As `run_row`, for any objective. ``earlier`` are the values that its trace has before the last."""
    times = shop.times
    starts = (np.cumsum(times) - times.ravel()).reshape(times.shape) + ticks - times.sum()
    value = float(in_units(shop, objective_of(shop, Schedule.from_starts(shop, np.zeros_like(times), starts))))
    trace = [(1 + 99 * at, 0.1 * at, each) for at, each in enumerate([*earlier, value])]
    own = {"value": value, "objective": shop.objective, "flow": shop.flow, "features": features_text(shop.features)}
    return run_row(shop, algorithm, ticks, trace=trace, **own | {"lower_bound": 0.0} | columns)


def with_every_mark(**options):
    """A shop and its schedule. Job 1 has a setup from 2 to 3, is blocked from 5 to 7, and ends 3 late."""
    data = {"objective": "tardiness", "flow": "blocking", "due": [7, 8], "setups": [[[0, 1], [1, 0]], None]}
    shop = Instance([1, 1], [[2, 5], [2, 4]], **data | options)
    return shop, Schedule.from_starts(shop, np.zeros((2, 2), int), np.array([[0, 2], [3, 7]]))


def failed_row(shop, algorithm, status="error", **columns):
    nothing = dict.fromkeys(["makespan", "schedule", "trace_evaluations", "trace_seconds", "trace_makespan"])
    return run_row(shop, algorithm, shop.times.sum(), status=status, **nothing, **columns)


def stored(folder, rows):
    with Store(folder) as store:
        for row, shop in rows:
            store.add(row, shop)
    return folder


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))
