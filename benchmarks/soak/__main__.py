"""One sweep under seeded faults: its rows must equal an undisturbed sweep's, with no long stall and no process left.

python -m benchmarks.soak embedded|cluster [--faults 300] [--seed 0] [--minutes M]
"""

import argparse
import itertools
import math
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from benchmarks.soak.faults import seeded_faults
from benchmarks.soak.soaking import Soak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ray", choices=["embedded", "cluster"])
    parser.add_argument("--faults", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--minutes", type=float, default=math.inf, help="deal no further fault after this time")
    options = parser.parse_args()
    began = time.monotonic()
    faults = seeded_faults(options.faults, options.seed)
    in_time = itertools.takewhile(lambda _: time.monotonic() - began < 60 * options.minutes, faults)
    with tempfile.TemporaryDirectory() as folder:
        soak = Soak(Path(folder), options.ray == "cluster", options.seed)
        outcome = soak.run(in_time, options.faults, tell=lambda line: print(line, file=sys.stderr, flush=True))
    kinds = Counter(fault.how for fault in outcome.faults.elements())
    rows = [
        ("faults", options.faults, f"{kinds.total()} ({', '.join(f'{n} {how}s' for how, n in kinds.items())})"),
        (f"rows that differ from an undisturbed sweep's {outcome.runs:,}", 0, outcome.unequal_rows),
        ("the longest stall", "under 60 s", f"{max(outcome.stalls):.0f} s"),
        ("stalls of over a minute", 0, sum(stall > 60 for stall in outcome.stalls)),
        ("processes left", 0, ", ".join(outcome.left) or 0),
        ("tracebacks", 0, outcome.told.count("Traceback")),
        ("exits with 2, each after a lost head", "", len(outcome.refusals)),
        ("minutes", "", f"{(time.monotonic() - began) / 60:.0f}"),
    ]
    print("| Measure | Target | Measured |\n|---|---|---|")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |")
    sys.exit(bool(outcome.unequal_rows or max(outcome.stalls) > 60 or outcome.left or "Traceback" in outcome.told))


if __name__ == "__main__":
    main()
