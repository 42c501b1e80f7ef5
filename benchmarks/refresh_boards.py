"""Regenerate the results that ship with the boards: `python -m benchmarks.refresh_boards [--only ALGORITHM]`.

The runs are kept in out/refresh-boards, so an algorithm whose revision is unchanged does not run again.
"""

import argparse
import sys
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from hfsbench import InputError
from hfsbench.instances.suites import select
from hfsbench.instances.suites.fetching import fetch
from hfsbench.platform.boards.definition import RIVALS, load_board, read_board_file, shipped_boards
from hfsbench.platform.boards.records import SCHEMA, as_stored
from hfsbench.platform.session import RunSpec, Session

PUBLIC_DATA = Path(__file__).parents[2] / "shared" / "data"


def refresh(name, file, only, session):
    """Rewrite one board's file, and give the runs that went into it."""
    experiment = load_board(name).experiment
    chosen = [each for each in experiment.algorithms if not only or each.name in only]
    rows = session.run_all(
        RunSpec(instance, algorithm, experiment.budget, seed)
        for algorithm in chosen
        for instance in experiment.instances
        for seed in experiment.seeds_of(algorithm)
    )
    for row in rows:
        if row["status"] != "ok":
            sys.exit(f"{name} is unchanged, since {row['algorithm']} failed on {row['instance']}: {row['error']}")
    others = {each.name for each in experiment.algorithms} - {each.name for each in chosen}
    kept = [row for row in pq.read_table(file).to_pylist() if row["algorithm"] in others] if file.exists() else []
    stored = sorted([*kept, *map(as_stored, rows)], key=lambda row: row["algorithm"])
    table = pa.Table.from_pylist(stored, SCHEMA)
    pq.write_table(table, file, compression="zstd", compression_level=19, use_dictionary=False, write_statistics=False)
    return rows


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=RIVALS, help="keep the others' results; may be repeated")
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    if PUBLIC_DATA.is_dir():
        fetch("ff2020", PUBLIC_DATA / "ff2020")
    if not all(entry.present for entry in select("ff2020")):
        raise InputError("the board of ff2020 needs that suite: run `hfsbench instances fetch ff2020`")
    print("| Board | Runs | CPU seconds in the searches | Kilobytes |\n|---|---|---|---|")
    with Session(Path("out", "refresh-boards"), workers=options.workers, retry_failed=True, progress=True) as session:
        for name, path in shipped_boards().items():
            if "evaluations" in read_board_file(path).budget:
                file = path.with_suffix(".parquet")
                rows = refresh(name, file, options.only, session)
                seconds = sum(row["cpu_seconds"] for row in rows)
                print(f"| {name} | {len(rows):,} | {seconds:.0f} | {file.stat().st_size / 1000:.0f} |", flush=True)


if __name__ == "__main__":
    main()
