"""The cost and the strength of the lower bounds, and every exact method on all the proven cases.

With --bounds, only the bounds, and with --rich, only shops with features.
The public suites ff2020 and pra1440 are used as far as they have been fetched.
"""

import sys
import time
from collections.abc import Iterator

import numpy as np

import hfsbench
from hfsbench.algorithms.methods.milp.formulations import FORMULATIONS
from hfsbench.instances.bounds import best_bound
from hfsbench.instances.bounds.stage import stage_bound
from hfsbench.instances.instance import variant
from hfsbench.instances.objectives import OBJECTIVES
from hfsbench.instances.suites import select
from hfsbench.instances.suites.references import reference_for
from tests.shops import KINDS, proven_cases, random_shop, rich_cases, rich_shop

Row = tuple[str, str, str]


def milliseconds(shop: hfsbench.Instance, repeats: int) -> float:
    best_bound(shop)
    began = time.process_time()
    for _ in range(repeats):
        best_bound(shop)
    return 1000 * (time.process_time() - began) / repeats


def bound_costs() -> Iterator[Row]:
    for jobs, stages, repeats, target in ((6, 3, 100, "about 0.3 ms"), (240, 20, 3, "at most 20 ms")):
        costs = [milliseconds(random_shop(kind, 1, jobs, stages, longest=99), repeats) for kind in KINDS]
        measured = f"{min(costs):.2f} to {max(costs):.2f} ms"
        yield f"`lower_bound` on {jobs} × {stages}, over {len(KINDS)} kinds of shop", target, measured
    for kind, jobs, stages in (("unrelated", 10**6, 3), ("identical", 10**5, 100)):
        measured = f"{milliseconds(random_shop(kind, 1, jobs, stages), 1):.0f} ms"
        yield f"`lower_bound` on {jobs:,} × {stages}, {kind}", "near-linear", measured


def bound_strength() -> Iterator[Row]:
    for name in ("ff2020:big", "pra1440"):
        figures = []
        for shop in (entry.load() for entry in select(name) if entry.present):
            known = reference_for(shop)
            figures.append((best_bound(shop), stage_bound(shop), known.lower, known.original))
        if not figures:
            continue
        ours, plain, lower, upper = zip(*figures, strict=True)
        equal = [sum(map(int.__eq__, bounds, upper)) for bounds in (ours, plain, lower)]
        label = f"`{name}`, of {len(figures)}: the bound"
        yield f"{label} exceeds the reference makespan", "0", str(sum(map(int.__gt__, ours, upper)))
        yield f"{label} equals it", "", "{} (the stage bound {}, the reference bound {})".format(*equal)
        counts = sum(map(int.__ge__, ours, lower)), sum(map(int.__gt__, ours, lower))
        yield f"{label} reaches the reference bound", "", "{} (above it on {})".format(*counts)


def proofs() -> Iterator[Row]:
    for name in ("cp-sat", *FORMULATIONS):
        identical_only = name in FORMULATIONS and FORMULATIONS[name].needs_identical
        cases = [case for case in proven_cases() if case[0].kind == "identical" or not identical_only]
        results = [(hfsbench.solve(shop, name), optimum) for shop, optimum in cases]
        proved = sum(result.optimal and result.makespan == optimum for result, optimum in results)
        seconds = sum(result.cpu_seconds for result, _ in results)
        yield f"`{name}` proves the known optima", f"all {len(cases)}", f"{proved}, in {seconds:.1f} s"


def rich_bounds() -> Iterator[Row]:
    for jobs, stages, shops in ((6, 3, 40), (240, 20, 12), (1_000, 3, 6)):
        costs = [milliseconds(rich_shop(seed, jobs=jobs, stages=stages, longest=99), 1) for seed in range(shops)]
        label = f"`lower_bound` on {jobs:,} × {stages}, over {shops} mixes of features"
        yield label, "", f"{min(costs):.1f} to {max(costs):.1f} ms"
    rng, jobs = np.random.default_rng(0), 10**6
    dates = {key: rng.integers(0, 10**6, jobs) for key in ("release", "due")}
    setups = {"families": rng.integers(0, 8, jobs), "setups": [rng.integers(0, 9, (8, 8))] * 3}
    for objective in OBJECTIVES:
        shop = variant(random_shop("identical", 1, jobs), objective=objective, flow="blocking", **dates, **setups)
        label = f"`lower_bound` on {jobs:,} × 3, {objective} with dates, families and blocking"
        yield label, "near-linear", f"{milliseconds(shop, 1):.0f} ms"
    for objective in OBJECTIVES:
        cases = [(best_bound(shop), optimum) for shop, optimum, _ in rich_cases() if shop.objective == objective]
        bounds, optima = np.array(cases).T
        shares = bounds[optima > 0] / optima[optima > 0]
        label = f"The bound exceeds the optimal {objective}, of {len(cases)} shops"
        yield label, "0", f"{(bounds > optima).sum()} (equal on {(bounds == optima).sum()}, mean {shares.mean():.0%})"


def rich_proofs() -> Iterator[Row]:
    results = [(hfsbench.solve(shop, "cp-sat"), optimum) for shop, optimum, _ in rich_cases()]
    proved = sum(result.optimal and result.value == optimum for result, optimum in results)
    seconds = [result.cpu_seconds for result, _ in results]
    measured = f"{proved}, in {sum(seconds):.1f} s, the longest in {max(seconds):.1f} s"
    yield "`cp-sat` proves the known optima of shops with features", f"all {len(results)}", measured


def main() -> None:
    proves = "--bounds" not in sys.argv
    plain = [bound_costs, bound_strength, *[proofs] * proves]
    parts = [*plain * ("--rich" not in sys.argv), rich_bounds, *[rich_proofs] * proves]
    print("| Measure | Target | Measured |\n| --- | --- | --- |")
    for part in parts:
        for row in part():
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
