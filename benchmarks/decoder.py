"""Our decoder against a plain one in C++, in one run on the same random orders. It needs g++."""

import argparse
import time
from functools import cache
from pathlib import Path

import numpy as np

import hfsbench
from benchmarks.cpp import library, shop_for_cpp
from hfsbench.instances.suites.generators.random_shops import random_shop
from hfsbench.instances.suites.generators.rich_shops import with_features

SIZES = [(50, 8, 3), (120, 8, 4), (200, 20, 5)]
KINDS = [("identical", "identical", 0, 20), ("20% skips", "identical", 0.2, 6), ("unrelated", "unrelated", 0, 4)]
VARIANTS = [
    ("flow time", {"objective": "flowtime"}, 20),
    ("weighted tardiness, release dates", {"objective": "tardiness", "release": 0.5, "weights": (1, 9)}, 20),
    ("setups by job", {"setups": (1, 50), "initial_setups": (1, 50)}, 3),
    ("setups by 8 families", {"setups": (1, 50), "initial_setups": (1, 50), "families": 8}, 5),
    ("blocking", {"flow": "blocking"}, 8),
    ("no-wait", {"flow": "no-wait"}, 8),
]
ORDERS, REPEATS = 2048, 9


@cache
def _compiled():
    return library(Path(__file__).with_name("plain_decoder.cpp"))


def yardstick(shop, orders):
    found = np.empty(len(orders), np.int64)
    _compiled().decode(shop_for_cpp(shop), len(orders), orders.ctypes, found.ctypes)
    return found


def nanoseconds(decode, shop, orders):
    """Per job and stage, the best of several passes."""
    passes = []
    for _ in range(REPEATS):
        began = time.process_time()
        decode(shop, orders)
        passes.append(time.process_time() - began)
    return min(passes) * 1e9 / len(orders) / shop.times.size


def measure(shop, same_variant):
    """The times of the C++ decoder, on a shop that it can decode, and of ours."""
    orders = np.random.default_rng(0).permuted(np.tile(np.arange(shop.num_jobs), (ORDERS, 1)), axis=1)
    if (yardstick(same_variant, orders) != hfsbench.evaluate(same_variant, orders)).any():
        raise SystemExit(f"the two decoders disagree on {same_variant}")
    return nanoseconds(yardstick, same_variant, orders), nanoseconds(hfsbench.evaluate, shop, orders)


def drawn(size, kind="identical", skip=0):
    jobs, stages, machines = size
    return random_shop(kind, 1, jobs=jobs, machines=[machines] * stages, skip=skip)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["plain", "variants", "searches"])
    parts = parser.parse_args().parts
    print("| Measure | Shop | C++, ns | Ours, ns | Ratio | Target |\n|---|---|---|---|---|---|")
    for label, kind, skip, target in KINDS * ("plain" in parts):
        for size in SIZES:
            print_row(label, size, *measure(drawn(size, kind, skip), drawn(size)), target)
    size = SIZES[1]
    for label, features, target in VARIANTS * ("variants" in parts):
        shop = with_features(drawn(size), 1, **features)
        print_row(label, size, *measure(shop, shop), target)
    shop = drawn(size, skip=0.2)
    for algorithm in ("hpso", "ils") * ("searches" in parts):
        result = hfsbench.solve(shop, algorithm, seconds=2)
        ours = result.cpu_seconds * 1e9 / result.evaluations / shop.times.size
        print_row(f"whole `{algorithm}`, 20% skips", size, measure(shop, drawn(size))[0], ours, 3)


def print_row(measure, size, plain, ours, target):
    shop = "×".join(map(str, size))
    print(f"| {measure} | {shop} | {plain:.1f} | {ours:.2f} | {plain / ours:.1f}× | {target}× |", flush=True)


if __name__ == "__main__":
    main()
