"""Our decoder against a plain one in C++, in one run on the same random orders. It needs g++."""

import ctypes
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

import hfsbench
from hfsbench.instances.suites.generators.random_shops import random_shop

SIZES = [(50, 8, 3), (120, 8, 4), (200, 20, 5)]
KINDS = [("identical", "identical", 0, 20), ("20% skips", "identical", 0.2, 6), ("unrelated", "unrelated", 0, 4)]
ORDERS, REPEATS = 2048, 9


def build_yardstick(folder):
    library = Path(folder, "plain_decoder.so")
    source = Path(__file__).with_name("plain_decoder.cpp")
    subprocess.run(["g++", "-O3", "-march=native", "-shared", "-fPIC", "-o", library, source], check=True)
    compiled = ctypes.CDLL(str(library)).decode

    def decode(shop, orders):
        machines, times = np.array(shop.machines, np.int32), np.ascontiguousarray(shop.times.T, np.int32)
        found = np.empty(len(orders), np.int64)
        compiled(*shop.times.shape, machines.ctypes, times.ctypes, len(orders), orders.ctypes, found.ctypes)
        return found

    return decode


def nanoseconds(decode, shop, orders):
    """Per job and stage, the best of several passes."""
    passes = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        decode(shop, orders)
        passes.append(time.perf_counter() - began)
    return min(passes) * 1e9 / len(orders) / shop.times.size


def main():
    with tempfile.TemporaryDirectory() as folder:
        yardstick = build_yardstick(folder)
    print("| Measure | Shop | C++, ns | Ours, ns | Ratio | Target |\n|---|---|---|---|---|---|")
    plain = {}
    for label, kind, skip, target in KINDS:
        for size in SIZES:
            jobs, stages, machines = size
            shop = random_shop(kind, 1, jobs=jobs, machines=[machines] * stages, skip=skip)
            orders = np.random.default_rng(0).permuted(np.tile(np.arange(jobs), (ORDERS, 1)), axis=1)
            if size not in plain:
                if (yardstick(shop, orders) != hfsbench.makespans(shop, orders)).any():
                    raise SystemExit("the two decoders disagree")
                plain[size] = nanoseconds(yardstick, shop, orders)
            print_row(f"`makespans`, {label}", size, plain[size], nanoseconds(hfsbench.makespans, shop, orders), target)
    shop = random_shop("identical", 1, jobs=120, machines=[4] * 8, skip=0.2)
    for algorithm in ("hpso", "ils"):
        result = hfsbench.solve(shop, algorithm, seconds=2)
        ours = result.cpu_seconds * 1e9 / result.evaluations / shop.times.size
        print_row(f"whole `{algorithm}`, 20% skips", SIZES[1], plain[SIZES[1]], ours, 3)


def print_row(measure, size, plain, ours, target):
    shop = "×".join(map(str, size))
    print(f"| {measure} | {shop} | {plain:.1f} | {ours:.2f} | {plain / ours:.1f}× | {target}× |", flush=True)


if __name__ == "__main__":
    main()
