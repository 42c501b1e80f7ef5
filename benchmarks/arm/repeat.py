"""Repeat the golden results on this CPU, and hold its vector decoder against the checker on shops with features."""

import argparse
import platform
import re
import time

import numpy as np

import hfsbench
from hfsbench.algorithms.core.decoding import decode
from hfsbench.instances.features import problem_in_words
from hfsbench.instances.schedules.checker import check
from tests.algorithms.methods.golden import NAMES, recorded, results
from tests.shops import rich_shop


def golden_runs(name, pattern):
    golden = {label: line for label, line in recorded()[name]["results"].items() if re.search(pattern, label)}
    found = results(name, golden.__contains__)
    for label in golden:
        if found.get(label) != golden[label]:
            print(f"{name} on {label}: {found.get(label)}, but the golden result is {golden[label]}")
    return [found.get(label) == line for label, line in golden.items()]


def decoded_orders(shop):
    orders = np.random.default_rng(0).random((40, shop.num_jobs)).argsort()
    return hfsbench.evaluate(shop, orders) == [check(shop, decode(shop, order)) for order in orders]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--algorithms", nargs="*", choices=NAMES, default=NAMES, metavar="NAME")
    parser.add_argument("--runs", default="", help="a pattern for the runs' labels in golden.json")
    parser.add_argument("--rich", nargs="*", type=int, default=range(12), help="the seeds of shops with features")
    options = parser.parse_args()
    print(f"| On {platform.machine()} | The same | CPU s so far |\n|---|---|---|", flush=True)
    verdicts = []

    def report(label, same):
        verdicts.extend(same)
        print(f"| {label} | {sum(same)} of {len(same)} | {time.process_time():.0f} |", flush=True)

    for seed in options.rich:
        shop = rich_shop(seed, jobs=23, machines=[2, 2, 2])
        report(f"orders decoded for the {problem_in_words(shop)}", decoded_orders(shop))
    for name in options.algorithms:
        report(f"golden runs of `{name}`", golden_runs(name, options.runs))
    if not verdicts or not all(verdicts):
        raise SystemExit("Some results differ." if verdicts else "The options leave nothing to run.")


if __name__ == "__main__":
    main()
