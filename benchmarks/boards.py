"""What a new user waits for: the demo, and a plain Python newcomer on two boards."""

import tempfile
from pathlib import Path

from benchmarks.waiting import command


def swap_search(instance, run):
    """As a first algorithm is written: one order at a time, in plain Python."""
    order = run.rng.permutation(instance.num_jobs)
    makespan = run.evaluate(order)
    while not run.done:
        places = run.rng.integers(instance.num_jobs, size=2)
        neighbour = order.copy()
        neighbour[places] = order[places[::-1]]
        if (found := run.evaluate(neighbour)) <= makespan:
            order, makespan = neighbour, found


def main():
    newcomer = f"{Path(__file__).resolve()}:swap_search"
    with tempfile.TemporaryDirectory() as cache:
        first, demo = (command("demo", cache=cache)[0] for _ in range(2))
        adding = "--workers", "2", "--add", newcomer
        quick, standard = (command("leaderboard", name, *adding, cache=cache)[0] for name in ("quick", "standard"))
    print("| Measure | Target | Measured |\n|---|---|---|")
    print(f"| a first `hfsbench demo`, which compiles eight searches | 20 s | {first:.0f} s |")
    print(f"| a second `hfsbench demo`, in a fresh folder | 60 s | {demo:.0f} s |")
    print(f"| a plain Python newcomer on the quick board, two workers | about 60 s | {quick:.0f} s |")
    print(f"| the same on the standard board | 300 s | {standard:.0f} s |")


if __name__ == "__main__":
    main()
