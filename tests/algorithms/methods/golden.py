"""What each built-in algorithm finds, by seed and evaluation budget, on every kind of shop.

After raising a revision, record its results with `python -m tests.algorithms.methods.golden`. Those of a revision
that is recorded already are never replaced.
"""

import hashlib
import json
from pathlib import Path

import numpy as np

from hfsbench import Instance, UnsupportedError, compiled
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.builtins import BUILTIN
from hfsbench.algorithms.core.identity import RUN_PROTOCOL, revisions_of
from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.algorithms.solving.registry import find_algorithm
from hfsbench.instances.suites.generators.rich_shops import with_features
from tests.shops import KINDS, random_shop

FILE = Path(__file__).with_name("golden.json")
NAMES = [*BUILTIN, RUN_PROTOCOL]


def shops(jobs):
    """Every kind, and those that the papers' special methods need."""
    rng = np.random.default_rng(jobs)
    times = rng.integers(1, 21, (jobs, 3, 2)).tolist()
    special = {
        "1-1-2": ([1, 1, 2], [[a, b, [c + 9, None] if d % 2 else [None, c + 9]] for (a, b), (c, d), _ in times]),
        "1-1-2, dominated": ([1, 1, 2], [[a, 21, [c, None] if d % 2 else [None, c]] for (a, _), (c, d), _ in times]),
        "identical jobs": ([2, 3, 2], [[[5, 8], [7, 11, 16], [4, 9]]] * jobs),
        "unrelated lines": ([2, 2, 2], times),
        "long times": ([2, 1, 2], rng.integers(10**8, 10**9, (jobs, 3))),
    }
    general = [random_shop(kind, 1, jobs, stages=4 if jobs > 5 else 2, machines=2) for kind in KINDS]
    return [*general, *(Instance(*shop, name=name) for name, shop in special.items())]


def richer_shops(jobs):
    """One for each way to decode, and for each of the flagship's phases."""
    setups, late = {"setups": (0, 30), "initial_setups": (0, 30)}, {"release": 0.4, "weights": (1, 9)}
    variants = {
        "setups": ([3, 1, 3], setups | {"anticipatory": False}),
        "tardiness": ([3, 1, 3], late | {"objective": "tardiness"}),
        "no-wait": ([3, 1, 3], {"flow": "no-wait"}),
        "blocking with setups": ([3, 1, 3], setups | {"flow": "blocking"}),
        "flow time line": ([1] * 4, {"objective": "flowtime"}),
        "blocking line": ([1] * 4, {"flow": "blocking"}),
        "no-wait line": ([1] * 4, {"flow": "no-wait"}),
    }
    times = np.random.default_rng(jobs).integers(1, 60, (jobs, 4))
    return [
        with_features(Instance(machines, times[:, : len(machines)], name=name), 1, **features)
        for name, (machines, features) in variants.items()
    ]


def priced_shop(jobs):
    times = np.random.default_rng(jobs).integers(1, 20, (jobs, 3))
    return Instance([2, 3, 2], times, name="flow time", objective="flowtime")


def uses_the_whole_protocol(instance, run):
    jobs = instance.num_jobs
    while not run.done:
        order = run.rng.permutation(jobs)
        run.evaluate([order, order[::-1]])
        if compiled.random_uniform(run.search) < 0.5:
            compiled.evaluate(run.search, np.roll(order, compiled.random_below(run.search, jobs)))


def results(name, is_wanted=bool):
    """A line for each wanted run. The bound is the longest job or 0, so that a tighter one changes nothing here."""
    algorithm = find_algorithm(uses_the_whole_protocol if name == RUN_PROTOCOL else name)
    solves = name.startswith(("milp", "cp-sat"))
    cases = [(4, 0, 200)] if solves else [(23, 0, 100), (23, 1, 1_000 if name == RUN_PROTOCOL else 60_000)]
    cases += [(7, 2, 3_000)] * (name in ("auto", "cp-sat")) + [(5, 3, 50_000)] * (name == "auto")
    cases += [(13, 4, 300_000)] * (name == "ebb")  # Enough for its phases on whole schedules.
    found = {}
    for jobs, seed, evaluations in cases:
        richer = richer_shops(jobs) * (name == RUN_PROTOCOL or bool(BUILTIN[name].supports))
        for shop in shops(jobs) + richer + [priced_shop(jobs)] * (evaluations == 300_000):
            if not is_wanted(label := f"{shop.name}, {jobs} jobs, seed {seed}"):
                continue
            bound = 0 if shop.features else int(shop.times.sum(axis=1).max())
            run = Run(shop, Budget(evaluations=evaluations), seed, bound)
            try:
                algorithm.function(shop, run, **algorithm.arguments)
            except UnsupportedError:
                continue
            operations = sorted(ledger_of(run).solution()[0].operations.tolist())
            steps = ledger_of(run).trace()[:, ::2].tolist()
            digest = hashlib.sha256(json.dumps([operations, steps]).encode()).hexdigest()[:8]
            found[label] = f"{run.best} in {run.evaluations}, {digest}"
    return found


def recorded():
    return json.loads(FILE.read_text())


if __name__ == "__main__":
    golden = recorded()
    for name in NAMES:
        revisions = revisions_of([name])
        if golden.get(name, {}).get("revisions") != revisions:
            golden[name] = {"revisions": revisions, "results": results(name)}
            print(f"Recorded {name}.")
    FILE.write_text(json.dumps(golden, indent=1) + "\n")
