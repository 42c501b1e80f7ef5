"""The flagship with one part taken out at a time, on generated shops that tuning has not seen."""

import argparse
from typing import NamedTuple

import hfsbench
from benchmarks.flagship.shops import generated, small
from hfsbench.results.store.reader import read_runs


class Ablation(NamedTuple):
    shops: list
    budget: dict
    variants: dict


def ablations():
    """The tabu search runs only under a short budget, and only a small shop gets several long rounds."""
    phases = {
        "decoded from the front only": {"front": 1},
        "the makespan in place of the soft maximum": {"softness": 0},
        "tabu search in place of annealing the schedule": {"melting": 0},
        "no search on whole schedules": {"melting": 0, "tabu": 0},
    }
    shops = generated(*range(3, 18))
    return {
        "phases": Ablation(shops, {"ms": "2*n*m"}, phases),
        "tabu": Ablation(shops, {"evaluations": 100_000}, {"no tabu search": {"tabu": 0}}),
        "rounds": Ablation(small(*range(3, 23)), {"ms": "10*n*m"}, {"one long round": {"round_length": 1e12}}),
    }


def measure(name, ablation, workers):
    variants = [{"name": "ebb", "label": label, **settings} for label, settings in ablation.variants.items()]
    experiment = {"instances": ablation.shops, "algorithms": ["ebb", *variants], "seeds": 1, "budget": ablation.budget}
    out = f"out/flagship-ablation/{name}"
    if hfsbench.sweep(experiment, out, workers=workers, retry_failed=True).failed:
        raise SystemExit(f"{out} has failed runs")
    found = read_runs(out).pivot(index="instance", columns="algorithm", values="makespan")
    for label in ablation.variants:
        rise = 100 * (found[label] / found["ebb"] - 1)
        cells = label, len(rise), f"{rise.mean():+.2f}%", f"{rise.sem():.2f}", (rise > 0).sum(), (rise < 0).sum()
        print("|", " | ".join(map(str, cells)), "|", flush=True)


def main():
    known = ablations()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=known, default=list(known))
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    print("| Variant | Shops | Mean above `ebb` | Standard error | Worse on | Better on |\n" + "|---" * 6 + "|")
    for name in options.parts:
        measure(name, known[name], options.workers)


if __name__ == "__main__":
    main()
