"""The flagship on the public sets, which must have been fetched. It keeps each schedule that is a new best known.

Run `benchmarks.best_known` afterwards. With --longer, the big ff2020 shops that came closest to their reference
without beating it get five times the time.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

import hfsbench
from benchmarks.best_known import CERTIFICATES
from hfsbench.instances.schedules.schedule_files import write_schedule
from hfsbench.instances.suites.references import reference_for
from hfsbench.results.store.reader import read_runs
from hfsbench.results.store.schedules import schedule_of

_FIRST_THREE = {"per_size": 3}
# The suite, its options, the folder of its certificates, and the target for the mean.
SETS = {
    "ff2020-big": ("ff2020:big", {}, "ff2020-big", "+0.20% or less"),
    "ff2020-big-7": ("ff2020:instancia_*_7", {"jobs": [40, 80, 120, 160, 200, 240]}, "ff2020-big", ""),
    "ff2020-small": ("ff2020:small", {}, "ff2020-small", "below 0"),
    "pra1440": ("pra1440", {}, "pra1440", "−2% or less"),
    "taillard": ("taillard", {}, "taillard", "+0.6% or less"),
    "taillard-flowtime": ("taillard", _FIRST_THREE | {"objective": "flowtime"}, "taillard", "+0.5% or less"),
    "taillard-no-wait": ("taillard", _FIRST_THREE | {"flow": "no-wait"}, "taillard", "+0.2% or less"),
    "taillard-blocking": ("taillard", _FIRST_THREE | {"flow": "blocking"}, "taillard", "+0.8% or less"),
    "sdst-taillard": ("sdst-taillard", {}, "sdst-taillard", "+0.5% or less"),
    "vrm-tardiness": ("vrm-tardiness", {}, "vrm-tardiness", "+1% or less"),
    "naderi2010-sdst": ("naderi2010-sdst", {}, "naderi2010-sdst", ""),
}
CLOSEST = 10


def measure(name, shops, ms, workers):
    """A row per shop, with its references: the set's ``original`` one, and the best ``published``."""
    out = Path("out", "flagship", f"{name}-{ms:g}")
    experiment = {"instances": shops, "algorithms": ["ebb"], "seeds": 1, "budget": {"ms": f"{ms:g}*n*m"}}
    summary, runs = hfsbench.sweep(experiment, out, workers=workers, retry_failed=True), read_runs(out)
    if summary.failed or len(runs) != len(shops):
        raise SystemExit(f"{out} has failed runs, or runs of other code")
    runs["shop"] = runs.instance_hash.map({shop.hash: shop for shop in shops}.get)
    references = [reference_for(shop) for shop in runs.shop]
    for column in ("upper", "lower", "original", "published"):
        runs[column] = np.array([each and getattr(each, column) for each in references], float)
    if (runs.value < runs.lower).any():
        raise SystemExit(f"under a published lower bound: {list(runs.instance[runs.value < runs.lower])}")
    return runs


def keep_certificates(folder, runs):
    for row in runs[~(runs.value >= runs.upper)].to_dict("records"):
        file = CERTIFICATES / folder / f"{row['instance']}.json.gz"
        if not file.exists() or row["value"] < hfsbench.check(row["shop"], file):
            file.parent.mkdir(parents=True, exist_ok=True)
            write_schedule(row["shop"], schedule_of(row, row["shop"]), file)


def print_row(name, runs, target):
    """A reference of 0 is left out of the means, and shows among the equal or the worse."""
    means = [
        f"{100 * (runs.value / runs[each] - 1)[runs[each] > 0].mean():+.2f}%" for each in ("original", "published")
    ]
    means = [mean.replace("+nan%", "") for mean in means]
    counts = [(np.sign(runs.value - runs.published) == sign).sum() for sign in (-1, 0, 1)]
    cells = name, len(runs), target, *means, *counts, runs.optimal.sum(), f"{runs.cpu_seconds.sum():,.0f}"
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def closest(runs: pd.DataFrame):
    has_room = (runs.value >= runs.original) & (runs.original > runs.lower) & (runs.original > runs.lower_bound)
    runs = runs[has_room].assign(above=runs.value / runs.original)
    return list(runs.sort_values(["above", "budget_seconds", "instance"]).shop[:CLOSEST])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--set", action="append", choices=SETS, help="only this one; may be repeated")
    parser.add_argument("--ms", type=float, default=10, help="for each job and stage")
    parser.add_argument("--workers", type=int)
    parser.add_argument("--longer", action="store_true")
    options = parser.parse_args()
    headings = "Set", "Shops", "Target", "From the first table", "From the best published", "Better", "Equal", "Worse"
    print(f"| {' | '.join(headings)} | Proven optimal | CPU s |\n" + "|---" * 10 + "|")
    for name in options.set or SETS:
        suite, choice, folder, target = SETS[name]
        runs = measure(name, list(hfsbench.suite(suite, **choice)), options.ms, options.workers)
        keep_certificates(folder, runs)
        print_row(name, runs, target)
        if options.longer and name == "ff2020-big":
            runs = measure("closest", closest(runs), 5 * options.ms, options.workers)
            keep_certificates(folder, runs)
            print_row("the closest, with five times the time", runs, "")


if __name__ == "__main__":
    main()
