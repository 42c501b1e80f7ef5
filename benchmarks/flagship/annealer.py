"""The plain C++ annealer over job orders that the flagship is raced against. Run this module to tune it."""

import argparse
import ctypes
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.cpp import library, shop_for_cpp
from benchmarks.flagship.shops import VARIANTS, rich
from hfsbench.algorithms.core.decoding import decode
from hfsbench.algorithms.methods.insertion import starting_order
from hfsbench.instances.bounds import best_bound
from hfsbench.instances.schedules.checker import check

# The `Settings` of annealer.cpp, from `_GRID` and a second round about its best points, on shops that are not raced.
_SETTINGS = {
    "makespan": (0.06, 0.01, 0.3),
    "setups": (0.2, 0.03, 0.3),
    "flowtime": (0.06, 0.01, 0.3),
    "tardiness": (0.04, 0.003, 0.3),
}
_GRID = {"hot": (0.04, 0.12, 0.36), "cold": (0.01, 0.03), "near": (0, 0.7)}
_TUNING_SEED = 101


@cache
def _compiled():
    function = library(Path(__file__).with_name("annealer.cpp")).anneal
    function.restype = ctypes.c_int64
    function.argtypes = [*[ctypes.c_void_p] * 2, ctypes.c_double, ctypes.c_int64, ctypes.c_uint64, ctypes.c_void_p]
    return function


def settings_for(shop):
    return _SETTINGS["setups" if shop.objective == "makespan" and "setups" in shop.features else shop.objective]


def anneal(shop, seconds, seed=0, settings=None):
    """The checked value of the best order that it finds in that CPU time. Like any run, it stops at our bound."""
    needs_one_order = shop.permutation and (max(shop.machines) > 1 or shop.has_skips)
    if shop.kind != "identical" or needs_one_order or ("setups" in shop.features and shop.flow != "buffered"):
        raise ValueError(f"the C++ decoder does not handle {shop.name}")
    order, settings = starting_order(shop).copy(), np.array(settings or settings_for(shop), float)
    claimed = _compiled()(shop_for_cpp(shop), settings.ctypes, seconds, best_bound(shop), seed, order.ctypes)
    if (value := check(shop, decode(shop, order))) != claimed:
        raise RuntimeError(f"the annealer claims {claimed} on {shop.name}, but its order gives {value}")
    return value


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ms", type=float, default=4, help="for each job and stage")
    parser.add_argument("--sets", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    for name, levels in _GRID.items():
        parser.add_argument(f"--{name}", nargs="+", type=float, default=levels)
    options = parser.parse_args()
    grid = list(product(options.hot, options.cold, options.near))
    print("| Set | Hot, cold, near | Values | Above the best |\n|---|---|---|---|")
    for name in options.sets:
        shops = [rich(name, jobs, _TUNING_SEED) for jobs in (40, 80)]
        found = [[anneal(shop, options.ms * shop.times.size / 1000, 0, each) for shop in shops] for each in grid]
        above = 100 * (found / np.min(found, axis=0) - 1).mean(axis=1)
        for settings, values, mean in zip(grid, found, above, strict=True):
            print(f"| {name} | {settings} | {values} | {mean:.2f}% |", flush=True)


if __name__ == "__main__":
    main()
