"""Shops for tests: seeded random ones of every kind, proven optima, and public files where they are present."""

import json
from pathlib import Path

import numpy as np
import pytest

from hfsbench import Instance
from hfsbench.instances.instance import from_tables

DATA = Path(__file__).parent / "data"
PUBLIC_DATA = Path(__file__).parents[2] / "shared" / "data"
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

needs_public_data = pytest.mark.skipif(
    not PUBLIC_DATA.is_dir(), reason="third-party instance files are not part of the project"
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


def proven_cases():
    """Pairs of a small shop and its optimum over all schedules."""
    lines = [line for file in sorted(DATA.glob("*.jsonl")) for line in file.read_text().splitlines()]
    cases = map(json.loads, lines)
    return [(Instance(**case["instance"], name=f"case-{at}"), case["optimum"]) for at, case in enumerate(cases)]
