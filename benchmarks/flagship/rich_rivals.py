"""The flagship on shops with features, at 10·n·m ms: against a plain C++ annealer that gets five times the time, and
against PyJobShop at equal time. Every time is CPU time, and every value is that of a checked schedule.
"""

import argparse
import json
from itertools import product
from pathlib import Path

import numpy as np

import hfsbench
from benchmarks.best_known import CERTIFICATES, certificates_in
from benchmarks.flagship.annealer import anneal, settings_for
from benchmarks.flagship.shops import VARIANTS, rich
from hfsbench.files.text import replacing

NADERI = "naderi2010-sdst"
JOBS, SHOP_SEED, ANNEALERS_FACTOR = (40, 80, 120), 2010, 5


def shops_of(name, draws):
    if name != NADERI:
        return [rich(name, jobs, SHOP_SEED + draw) for draw in range(draws) for jobs in JOBS]
    # The sample of that suite is the shops that have a kept schedule. They must have been fetched.
    return [hfsbench.read(f"{NADERI}:{shop}") for shop in certificates_in(CERTIFICATES / NADERI)]


def annealer(shop, seconds, seed):
    return anneal(shop, ANNEALERS_FACTOR * seconds, seed)


def pyjobshop(shop, seconds, seed):
    """None where it finds no schedule."""
    from benchmarks.flagship import pyjobshop_rival

    try:
        return hfsbench.solve(shop, pyjobshop_rival.pyjobshop, seconds=seconds, seed=seed).value
    except TimeoutError:
        return None


class Rivals:
    """Their values, which are kept in a file if one is given. Another shop, time, seed or setting is run anew."""

    def __init__(self, file):
        self._file, self._values = file, json.loads(file.read_text()) if file and file.exists() else {}

    def value(self, rival, shop, seconds, seed):
        settings = f" {settings_for(shop)}" if rival is annealer else ""
        key = f"{rival.__name__}{settings}, {shop.name} {shop.hash}, {seconds:g} s, seed {seed}"
        if key not in self._values:
            self._values[key] = rival(shop, seconds, seed)
            if self._file:
                with replacing(self._file) as scratch:
                    scratch.write_text(json.dumps(self._values, indent=1) + "\n")
        return self._values[key]


def cells(ours, theirs):
    """The mean is over the shops where the rival has a schedule, which can only flatter it."""
    found = ~np.isnan(theirs)
    ours, theirs, missing = ours[found], theirs[found], f" ({(~found).sum()} without a schedule)" * (not found.all())
    mean = f"{100 * ((ours - theirs) / np.maximum(theirs, 1)).mean():+.2f}%" if found.any() else "none"
    return f"{mean}{missing} | {(ours < theirs).sum()}, {(ours == theirs).sum()}, {(ours > theirs).sum()}"


def main():
    sets, named = [NADERI, *VARIANTS], {rival.__name__: rival for rival in (annealer, pyjobshop)}
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--sets", nargs="+", choices=sets, default=sets)
    parser.add_argument("--rivals", nargs="+", choices=named, default=list(named))
    parser.add_argument("--keep", type=Path, metavar="FILE", help="JSON for the rivals' values, so that they run once")
    parser.add_argument("--ms", type=float, default=10, help="for each job and stage")
    parser.add_argument("--shops", type=int, default=1, help="generated shops of each size")
    parser.add_argument("--seeds", type=int, default=1, help="runs of each program on each shop")
    options = parser.parse_args()
    kept, rows = Rivals(options.keep), []
    for name in options.sets:
        values = []
        for shop, seed in product(shops_of(name, options.shops), range(options.seeds)):
            seconds = options.ms * shop.times.size / 1000
            found = {"ebb": hfsbench.solve(shop, "ebb", seconds=seconds, seed=seed).value}
            found |= {rival: kept.value(named[rival], shop, seconds, seed) for rival in options.rivals}
            print(f"{shop.name}, seed {seed}:", ", ".join(f"{who} {value}" for who, value in found.items()), flush=True)
            values.append(list(found.values()))
        ours, *others = np.array(values, float).T
        rows.append(f"| {name} | {len(ours)} | {' | '.join(cells(ours, theirs) for theirs in others)} |")
    headings = ["Set", "Runs", *(f"`ebb` from {rival} | Better, equal, worse" for rival in options.rivals)]
    print(f"\n| {' | '.join(headings)} |", "|---" * (2 + 2 * len(options.rivals)) + "|", *rows, sep="\n")


if __name__ == "__main__":
    main()
