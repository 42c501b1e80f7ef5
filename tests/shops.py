"""Shops for tests: seeded random ones of every kind, and proven optima."""

import json
from pathlib import Path

import numpy as np

from hfsbench import Instance
from hfsbench.instances.instance import from_tables, variant

DATA = Path(__file__).parent / "data"
KINDS = (
    "identical",
    "skips",
    "uniform",
    "unrelated",
    "dedicated",
    "mixed",
    "permutation",
    "hybrid-permutation",
)


def random_shop(kind, seed, jobs=8, stages=3, machines=3, longest=20):
    """``machines`` is a list of counts, or the most that a stage may draw."""
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    counts = rng.integers(1, machines + 1, stages).tolist() if isinstance(machines, int) else list(machines)
    if kind == "permutation":
        counts = [1] * len(counts)
    tables = []
    for count in counts:
        style = rng.choice(KINDS[:5]) if kind in ("mixed", "hybrid-permutation") else kind
        table = rng.integers(1, longest + 1, (jobs, count if style in ("unrelated", "dedicated") else 1))
        if style == "uniform":
            table = (table + 2) // 3 * rng.integers(1, 4, count)
        if style in ("unrelated", "dedicated"):
            eligible = rng.random(table.shape) < (0.8 if style == "unrelated" else 0)
            eligible[np.arange(jobs), rng.integers(0, count, jobs)] = True
            table *= eligible
        if kind in ("skips", "mixed", "hybrid-permutation"):
            table *= rng.random((jobs, 1)) >= 0.25
        tables.append(table)
    if not any(table.any() for table in tables):
        tables[0][0] = 1
    return from_tables(counts, tables, name=f"{kind}-{seed}", permutation="permutation" in kind)


def rich_shop(seed, kind=None, *, longest=20, **options):
    """A shop with a random mix of every feature. ``options`` are those of `random_shop`, or keywords that are set."""
    rng = np.random.default_rng([seed, 99])
    size = {key: options.pop(key) for key in ("jobs", "stages", "machines") if key in options}
    shop = random_shop(kind or KINDS[rng.integers(len(KINDS))], seed, longest=longest, **size)
    jobs, span = shop.num_jobs, int(shop.times.sum()) // min(shop.machines) // 2 + 1
    data = {
        "objective": rng.choice(["makespan", "flowtime", "tardiness"]),
        "flow": rng.choice(["buffered", "buffered", "blocking", "no-wait"]),
        "due": [None if job and rng.random() < 0.2 else int(rng.integers(span)) for job in range(jobs)],
        "release": rng.integers(0, span // 2 + 1, jobs) * (rng.random(jobs) < 0.7) if rng.random() < 0.5 else None,
        "weights": rng.integers(0, 5, jobs) if rng.random() < 0.5 else None,
    }
    if rng.random() < 0.6:
        rows = jobs if rng.random() < 0.5 else int(rng.integers(1, 12))
        shapes = [[None, (rows, rows), (rows, rows), (count, rows, rows)][rng.integers(4)] for count in shop.machines]
        data["families"] = None if rows == jobs else rng.integers(0, rows, jobs)
        data["setups"] = [shape and rng.integers(0, longest + 1, shape) for shape in shapes]
        data["initial_setups"] = [rng.integers(0, longest + 1, rows) if rng.random() < 0.5 else None for _ in shapes]
        data["anticipatory"] = (data | options)["flow"] != "buffered" or rng.random() < 0.5
    return variant(shop, **{"name": f"rich-{seed}"} | data | options)


def tiny_rich_shop(seed, **options):
    """One that brute force solves in a few milliseconds."""
    jobs, stages, machines = [(1, 3, 2), (2, 4, 2), (3, 2, 2), (3, 3, 1), (4, 1, 3), (4, 2, 1), (2, 2, 3)][seed % 7]
    return rich_shop(seed, jobs=jobs, stages=stages, machines=machines, **options)


def rich_cases():
    """Small shops that mix every feature, each with its optimum and the operations of an optimal schedule."""
    cases = map(json.loads, (DATA / "rich" / "optima.jsonl").read_text().splitlines())
    return [
        (Instance(**case["instance"], name=f"rich-case-{at}"), case["optimum"], case["operations"])
        for at, case in enumerate(cases)
    ]


def proven_cases():
    """Pairs of a small shop and its optimum over all schedules."""
    lines = [line for file in sorted(DATA.glob("*.jsonl")) for line in file.read_text().splitlines()]
    cases = map(json.loads, lines)
    return [(Instance(**case["instance"], name=f"case-{at}"), case["optimum"]) for at, case in enumerate(cases)]
