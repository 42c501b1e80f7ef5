"""Checks the kept certificates, records their values as references, and compares them with the published ones.

A certificate is flagship/certificates/SUITE/NAME.json.gz. The folder's name may end in a group, as ff2020-big does,
and NAME may be a variant's, as in ta001+flowtime. Public suites must have been fetched, or be in --from.
"""

import argparse
import csv
from collections import Counter
from pathlib import Path

import hfsbench
from hfsbench.instances.features import FLOWS
from hfsbench.instances.suites import select
from hfsbench.instances.suites.catalogue import SUITES
from hfsbench.instances.suites.fetching import fetch
from hfsbench.instances.suites.public import ADDRESSES
from hfsbench.instances.suites.references import recorded, reference_for
from hfsbench.instances.variants import named_variant

CERTIFICATES = Path(__file__).parent / "flagship" / "certificates"
TABLE = Path(recorded.__file__).with_name("certified.csv")


def suite_of(folder):
    return folder.name if folder.name in SUITES else folder.name.rpartition("-")[0]


def certificates_in(folder):
    """By the name of their shop."""
    return {file.name.removesuffix(".json.gz"): file for file in sorted(folder.glob("*.json.gz"))}


def checked_rows(folder):
    """A row for each certificate, and its shop. One that is infeasible, or under a lower bound, is an error."""
    entries = {entry.name: entry for entry in select(suite_of(folder))}
    for name, file in certificates_in(folder).items():
        plain, *words = name.split("+")
        shop = named_variant(entries[plain].load(), **dict(map(_option, words)))
        value, known = hfsbench.check(shop, file), reference_for(shop)
        if shop.name != name:
            raise SystemExit(f"{file}: this shop is called {shop.name}")
        if known and value < (known.lower or 0):
            raise SystemExit(f"{file}: {value} is under the published lower bound of {known.lower}")
        yield {"suite": suite_of(folder), "name": name, "upper": str(value), "hash": shop.hash}, shop


def _option(word):
    if word.endswith("permutation"):
        return "permutation", word == "permutation"
    return "flow" if word in FLOWS else "objective", word


def standing(checked, which):
    """How many certificates are better than, equal to and worse than that value of their reference."""
    known = [(int(row["upper"]), reference_for(shop)) for row, shop in checked]
    pairs = [(ours, getattr(each, which)) for ours, each in known if each and each.published is not None]
    signs = Counter((ours > theirs) - (ours < theirs) for ours, theirs in pairs)
    return " / ".join(str(signs[sign]) for sign in (-1, 0, 1))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--from", dest="source", type=Path, help="a folder with the public suites' files")
    source, rows = parser.parse_args().source, []
    print("| Set | Certificates | Better / equal / worse than the first table | than the best published |")
    print("|---" * 4 + "|")
    for folder in sorted(path for path in CERTIFICATES.iterdir() if path.is_dir()):
        if source and suite_of(folder) in ADDRESSES:
            fetch(suite_of(folder), source)
        checked = list(checked_rows(folder))
        rows += [row for row, _ in checked]
        cells = folder.name, str(len(checked)), standing(checked, "original"), standing(checked, "published")
        print("|", " | ".join(cells), "|")
    with TABLE.open("w", encoding="ascii", newline="") as file:
        writer = csv.DictWriter(file, ["suite", "name", "upper", "hash"], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


if __name__ == "__main__":
    main()
