"""The speed of the papers' special methods, each through `hfsbench.solve` with its bounds and its check."""

import time

import hfsbench
from hfsbench.instances.suites.generators import bedhief, dessouky


def seconds_to_solve(instance: hfsbench.Instance, algorithm: str) -> float:
    began = time.perf_counter()
    hfsbench.solve(instance, algorithm)
    return time.perf_counter() - began


def ih_dp() -> str:
    shops = [shop for shop in bedhief.suite() if shop.num_jobs == 200]
    # One shop may reach its bound before all of the code has been loaded or compiled.
    for shop in shops:
        hfsbench.solve(shop, "ih-dp")
    slowest = max(seconds_to_solve(shop, "ih-dp") for shop in shops)
    return f"| `ih-dp`, the slowest of {len(shops)} shops with 200 jobs | under 0.2 s | {slowest:.3f} s |"


def ect_lst() -> str:
    hfsbench.solve(dessouky.generate(5, 20_000), "ect-lst")
    seconds = sorted(seconds_to_solve(dessouky.generate(5, 1_000_000, draw), "ect-lst") for draw in (1, 2, 3))
    return f"| `ect-lst`, a million jobs, 3 stages of 5 machines, median of 3 shops | 2 s | {seconds[1]:.2f} s |"


def uniform_bb() -> str:
    results = [hfsbench.solve(shop, "uniform-bb", seconds=10, nodes=10**15) for shop in dessouky.suite()]
    proofs = [result.cpu_seconds for result in results if result.optimal and result.cpu_seconds <= 10]
    measured = f"{len(proofs)} ({sum(seconds <= 0.1 for seconds in proofs)} within 0.1 s)"
    return f"| `uniform-bb`, shops proved of Table 1's {len(results)}, in 10 s of CPU each | 570 | {measured} |"


if __name__ == "__main__":
    print("| Measure | Target | Measured |\n|---|---|---|")
    for measure in (ih_dp, ect_lst, uniform_bb):
        print(measure(), flush=True)
