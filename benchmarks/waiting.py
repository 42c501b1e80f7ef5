"""What a run costs besides its budget: start-up, the first compilation, and CPU time past the limit."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import hfsbench
from hfsbench.instances.suites.generators.random_shops import random_shop
from hfsbench.instances.suites.generators.rich_shops import with_features

SEARCHES = ("hpso", "pso1", "pso2", "pso3", "ils", "ig", "ebb", "auto")


def command(*arguments, cache=None):
    """Wall seconds in a fresh folder, and the output."""
    environment = os.environ | ({"HFSBENCH_CACHE": cache} if cache else {})
    words = [Path(sys.executable).with_name("hfsbench"), *arguments]
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        ran = subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True, check=True)
        return time.perf_counter() - began, ran.stdout


def tiny_shops():
    """The default algorithm proves the first two at once and the third in a moment. The last two take its budget."""
    rich = {"flow": "no-wait", "objective": "tardiness", "setups": (1, 30)}
    return {
        "the bakery, 6×4": hfsbench.read(Path(__file__).parents[1] / "examples/shops/bakery.csv"),
        "5×4 with setups, no-wait and tardiness": with_features(
            random_shop("identical", 1, jobs=5, machines=[2, 1, 2, 2]), 1, **rich
        ),
        "8×5": random_shop("identical", 2, jobs=8, machines=[2] * 5),
        "10×8, which needs the searches": random_shop("identical", 2, jobs=10, machines=[2] * 8),
        "10×4 for the flow time, which needs the searches": with_features(
            random_shop("identical", 1, jobs=10, machines=[2] * 4), 1, objective="flowtime"
        ),
    }


def first_and_second(shop):
    """Wall seconds of `solve` with an empty cache, and the median of three more."""
    with tempfile.TemporaryDirectory() as cache:
        file = str(Path(cache, "shop.json"))
        hfsbench.write(shop, file)
        first, *later = (command("solve", file, cache=cache)[0] for _ in range(4))
    return first, statistics.median(later)


def overhead(shop, cache):
    seconds, printed = command("solve", shop, "--seconds", "0.5", "--json", cache=cache)
    return seconds - json.loads(printed)["cpu_seconds"]


def overshoot():
    shops = [
        random_shop("identical", 1, jobs=120, machines=[4] * 8, skip=0.2),
        random_shop("identical", 1, jobs=240, machines=[3] * 20),
        random_shop("unrelated", 1, jobs=1000, machines=[5] * 10),
        hfsbench.read("taillard:ta111"),
    ]
    runs = [hfsbench.solve(shop, name, seconds=0.5) for shop in shops for name in SEARCHES]
    return len(runs), max(result.cpu_seconds / 0.5 - 1 for result in runs)


def main():
    print("| Measure | Target | Measured |\n|---|---|---|")
    print(f"| `hfsbench --help` | 0.5 s | {statistics.median(command('--help')[0] for _ in range(5)):.2f} s |")
    for name, tiny in tiny_shops().items():
        first, second = first_and_second(tiny)
        measured = f"{first:.1f} s and {second:.1f} s: {first / second:.1f}×"
        print(f"| a first and a second `solve`: {name} | 4× | {measured} |")
    with tempfile.TemporaryDirectory() as cache:
        shop = str(Path(cache, "shop.json"))
        hfsbench.write(random_shop("identical", 1, jobs=15, machines=[3] * 5), shop)
        print(f"| a first `solve` of a 15×5 shop, less its search | 60 s | {overhead(shop, cache):.0f} s |")
        again = statistics.median(overhead(shop, cache) for _ in range(3))
        print(f"| a second `solve` of a 15×5 shop, less its search | 2 s | {again:.2f} s |")
    runs, worst = overshoot()
    print(f"| CPU time past a budget of 0.5 s, the worst of {runs} runs | under 2% | {worst:.2%} |")


if __name__ == "__main__":
    main()
