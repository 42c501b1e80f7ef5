"""The MILPs on seeded small shops: no run may fail, and no proof may be false. An argument sets how many shops.

Long times make the solvers' tolerances matter. Each answer is held against CP-SAT, which works in whole numbers and
here gets none of our bounds. The exit status is 1 if a run failed or a claim was false.
"""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import count, cycle, islice
from typing import NamedTuple

import hfsbench
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.run import Run
from hfsbench.algorithms.methods.cp_sat.method import cp_sat
from hfsbench.algorithms.methods.insertion import by_falling_total, neh
from tests.shops import random_shop

MOST_NODES = 5_000
COLUMNS = ("shops", "solved again", "proved", "failed", "false")


class Setting(NamedTuple):
    model: str
    kind: str
    jobs: int
    stages: int
    longest: int = 999
    solver: str = "highs"
    use_bound: bool = True


# Twenty shops in turn. The weaker models need seconds for five jobs, so they get smaller shops.
SETTINGS = (
    *[Setting("milp-naderi-4", "identical", 5, 3)] * 4,
    *[Setting("milp-naderi-4", "skips", 4, 3, longest=9999)] * 3,
    *[Setting("milp-mahdavi", "unrelated", 5, 3)] * 4,
    *[Setting("milp-nahavandi", "mixed", 5, 3)] * 4,
    Setting("milp-naderi-1", "identical", 4, 3),
    Setting("milp-naderi-2", "identical", 3, 2, use_bound=False),
    Setting("milp-naderi-3", "identical", 3, 2, use_bound=False),
    *[Setting("milp-mahdavi", "mixed", 4, 3, solver="scip")] * 2,
)


def cases() -> Iterator[tuple[Setting, hfsbench.Instance]]:
    """Only shops that reach the solver: where NEH meets our bound, a run ends before it."""
    seeds = count()
    for setting in cycle(SETTINGS):
        for seed in seeds:
            shop = random_shop(setting.kind, seed, setting.jobs, setting.stages, machines=2, longest=setting.longest)
            start = neh(Run(shop, Budget(), 0, 0).search, by_falling_total(shop))
            if not setting.use_bound or start > hfsbench.lower_bound(shop):
                yield setting, shop
                break


def optimum_of(shop: hfsbench.Instance) -> int:
    run = Run(shop, Budget(), 0, 0)
    cp_sat(shop, run)
    assert run.best == run.lower_bound, f"CP-SAT has no proof for {shop.name}"
    return run.lower_bound


def outcomes(setting: Setting, shop: hfsbench.Instance) -> Iterator[str]:
    yield "shops"
    try:
        result = hfsbench.solve(
            shop, setting.model, evaluations=MOST_NODES, solver=setting.solver, use_bound=setting.use_bound
        )
    except Exception as error:
        print(repr(error), file=sys.stderr)
        yield "failed"
        return
    optimum = optimum_of(shop)
    found = {
        "solved again": "solver_retries" in result.details,
        "proved": result.optimal,
        "failed": "solver_failure" in result.details,
        "false": not result.lower_bound <= optimum <= result.makespan,
    }
    yield from filter(found.get, found)


def main() -> None:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for setting, shop in islice(cases(), int(sys.argv[1]) if sys.argv[1:] else 1000):
        found = list(outcomes(setting, shop))
        counts[f"`{setting.model}`, {setting.solver}"].update(found)
        if found != ["shops", "proved"]:
            print(f"{shop.name}, {setting}: {', '.join(found[1:]) or 'no proof'}", file=sys.stderr)
    counts["all"] = sum(counts.values(), Counter())
    print(f"| Model | {' | '.join(COLUMNS)} |\n|{' --- |' * (len(COLUMNS) + 1)}")
    for label, row in counts.items():
        print(f"| {label} | {' | '.join(str(row[column]) for column in COLUMNS)} |")
    sys.exit(bool(counts["all"]["failed"] or counts["all"]["false"]))


if __name__ == "__main__":
    main()
