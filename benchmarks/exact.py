"""The cost and the strength of the lower bounds, and every exact method on all the proven cases.

With --bounds, only the first part, which takes a few seconds. The public sets are read where the tests find them.
"""

import csv
import sys
import time
from collections.abc import Iterator

import hfsbench
from hfsbench.algorithms.methods.milp.formulations import FORMULATIONS
from hfsbench.instances.bounds import best_bound
from hfsbench.instances.bounds.stage import stage_bound
from tests.shops import KINDS, PUBLIC_DATA, proven_cases, random_shop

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
    for name, folder in (("ff2020", "big"), ("pra1440", "sample")):
        figures = []
        for row in csv.DictReader((PUBLIC_DATA / name / "reference.csv").read_text().splitlines()):
            if (path := PUBLIC_DATA / name / folder / f"{row['instance']}.txt").exists():
                shop = hfsbench.read(path)
                figures.append((best_bound(shop), stage_bound(shop), int(row["lower"]), int(row["upper"])))
        ours, plain, lower, upper = zip(*figures, strict=True)
        equal = [sum(map(int.__eq__, bounds, upper)) for bounds in (ours, plain, lower)]
        label = f"`{name}` {folder}, of {len(figures)}: the bound"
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


def main() -> None:
    parts = [bound_costs, *[bound_strength] * PUBLIC_DATA.is_dir(), *[proofs] * ("--bounds" not in sys.argv)]
    print("| Measure | Target | Measured |\n| --- | --- | --- |")
    for part in parts:
        for row in part():
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
