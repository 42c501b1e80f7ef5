"""The flagship on the public sets, which must have been fetched. It keeps each schedule that beats its reference.

With --longer, the big ff2020 shops that came closest to their reference without beating it get five times the time.
"""

import argparse
from pathlib import Path

import pandas as pd

import hfsbench
from hfsbench.instances.schedules.schedule_files import write_schedule
from hfsbench.instances.suites.references import reference_for
from hfsbench.platform.plans.experiment import load_experiment
from hfsbench.results.store.reader import read_runs
from hfsbench.results.store.schedules import schedule_of

HERE = Path(__file__).parent
TARGETS = {
    "ff2020-big": "+0.20% or less",
    "ff2020-small": "below 0",
    "pra1440": "−2% or less",
    "taillard": "+0.6% or less",
}
CLOSEST = 10


def measure(name, experiment, shops):
    """A row per shop, with its reference."""
    out = Path("out", "flagship", name)
    summary = hfsbench.sweep(experiment, out)
    runs = read_runs(out)
    if summary.failed or len(runs) != len(shops):
        raise SystemExit(f"{out} has failed runs, or runs of other code")
    runs["shop"] = runs.instance_hash.map({shop.hash: shop for shop in shops}.get)
    references = runs.shop.map(reference_for)
    runs["upper"], runs["lower"] = [each.upper for each in references], [each.lower or 0 for each in references]
    if (runs.makespan < runs.lower).any():
        raise SystemExit(f"under a published lower bound: {list(runs.instance[runs.makespan < runs.lower])}")
    return runs.assign(rpd=100 * (runs.makespan / runs.upper - 1))


def keep_certificates(name, runs):
    for row in runs[runs.rpd < 0].to_dict("records"):
        file = HERE / "certificates" / name / f"{row['instance']}.json.gz"
        if not file.exists() or row["makespan"] < hfsbench.check(row["shop"], file):
            file.parent.mkdir(parents=True, exist_ok=True)
            write_schedule(row["shop"], schedule_of(row, row["shop"]), file)


def print_row(name, runs, target):
    counts = (runs.rpd < 0).sum(), (runs.rpd == 0).sum(), (runs.rpd > 0).sum(), runs.optimal.sum()
    cells = name, len(runs), target, f"{runs.rpd.mean():+.2f}%", *counts, f"{runs.cpu_seconds.sum():,.0f}"
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def longer_runs(runs: pd.DataFrame):
    has_room = (runs.rpd >= 0) & (runs.upper > runs.lower) & (runs.upper > runs.lower_bound)
    shops = list(runs[has_room].sort_values(["rpd", "budget_seconds", "instance"]).shop[:CLOSEST])
    experiment = {"instances": shops, "algorithms": ["ebb"], "seeds": [1], "budget": {"ms": "50*n*m"}}
    return measure("longer", experiment, shops)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--set", action="append", choices=TARGETS, help="only this one; may be repeated")
    parser.add_argument("--longer", action="store_true")
    options = parser.parse_args()
    print("| Set | Shops | Target | Mean | Better | Equal | Worse | Proven optimal | CPU s |\n" + "|---" * 9 + "|")
    for name in options.set or TARGETS:
        file = HERE / f"{name}.toml"
        runs = measure(name, file, load_experiment(file).instances)
        keep_certificates(name, runs)
        print_row(name, runs, TARGETS[name])
        if options.longer and name == "ff2020-big":
            runs = longer_runs(runs)
            keep_certificates(name, runs)
            print_row("the closest, at 50·n·m ms", runs, "")


if __name__ == "__main__":
    main()
