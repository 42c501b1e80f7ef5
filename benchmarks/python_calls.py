"""What an algorithm in plain Python gets from its run, against the plain C++ decoder in the same run. It needs g++."""

import itertools
from pathlib import Path

import numpy as np

import hfsbench
from benchmarks.decoder import ORDERS, nanoseconds, yardstick
from hfsbench.instances.suites.generators.random_shops import random_shop

GREEDY = f"{Path(__file__).parents[1] / 'examples/algorithms/iterated_greedy.py'}:iterated_greedy"
SECONDS, REPEATS = 0.1, 9


def one_at_a_time(instance, run, orders):
    following = itertools.cycle(orders).__next__
    while not run.done:
        run.evaluate(following())


def microseconds(shop, algorithm, **parameters):
    """For each evaluation, in the best of several runs."""
    results = [hfsbench.solve(shop, algorithm, seconds=SECONDS, **parameters) for _ in range(REPEATS)]
    return min(result.cpu_seconds * 1e6 / result.evaluations for result in results)


def main():
    shop = random_shop("identical", 1, jobs=50, machines=[3] * 8)
    orders = np.random.default_rng(0).permuted(np.tile(np.arange(50), (ORDERS, 1)), axis=1)
    measures = [
        ("`while not run.done: run.evaluate(order)`, an array", 1, one_at_a_time, {"orders": list(orders)}),
        ("the same, a list", 1, one_at_a_time, {"orders": orders.tolist()}),
        ("`iterated_greedy.py`, on `run.insertions`", 10, GREEDY, {}),
    ]
    print("| Measure | C++, µs | Ours, µs | Ratio | Target |\n|---|---|---|---|---|")
    for label, target, algorithm, parameters in measures:
        plain = nanoseconds(yardstick, shop, orders) * shop.times.size / 1000
        ours = microseconds(shop, algorithm, **parameters)
        print(f"| {label} | {plain:.2f} | {ours:.2f} | {plain / ours:.1f}× | {target}× |", flush=True)


if __name__ == "__main__":
    main()
