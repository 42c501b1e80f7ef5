"""The figures that are recorded for the public sets: a CSV file each, with a row per instance."""

import csv
from functools import cache
from pathlib import Path


@cache
def table(name: str) -> list[dict[str, str]]:
    with Path(__file__).with_name(f"{name}.csv").open(encoding="ascii", newline="") as file:
        return list(csv.DictReader(file))
