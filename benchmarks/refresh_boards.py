"""Regenerate the results that ship with the boards: `python -m benchmarks.refresh_boards`.

Only outdated rivals run again: those with no results, with another revision's, or with a sample that does not repeat.
"""

import argparse
import sys
import tempfile
from operator import itemgetter
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from hfsbench import InputError
from hfsbench.instances.suites import select
from hfsbench.platform.boards.definition import load_board, read_board_file, shipped_boards
from hfsbench.platform.boards.records import SCHEMA, Record, as_stored, is_current, key_of, records_of, sample_of
from hfsbench.platform.session import RunSpec, Session

_SAMPLE = 4


def is_outdated(algorithm, experiment, session):
    records = records_of(algorithm, experiment)
    if not records or not is_current(records):
        return True
    sample = sample_of(records, _SAMPLE)
    return not all(map(Record.matches, sample, session.run_all(record.spec for record in sample)))


def refresh(experiment, file, chosen, session):
    """Rewrite one board's file with new runs of these algorithms, and give the runs."""
    specs = [
        RunSpec(instance, algorithm, experiment.budget, seed)
        for algorithm in chosen
        for instance in experiment.instances
        for seed in experiment.seeds_of(algorithm)
    ]
    rows = session.run_all(specs)
    for row in rows:
        if row["status"] != "ok":
            sys.exit(f"{file} is unchanged, since {row['algorithm']} failed on {row['instance']}: {row['error']}")
    others = set(map(key_of, experiment.algorithms)) - set(map(key_of, chosen))
    kept = [row for row in pq.read_table(file).to_pylist() if row["algorithm"] in others] if file.exists() else []
    table = pa.Table.from_pylist(sorted([*kept, *map(as_stored, specs, rows)], key=itemgetter("algorithm")), SCHEMA)
    pq.write_table(table, file, compression="zstd", compression_level=19, use_dictionary=False, write_statistics=False)
    return rows


def main():
    boards = {name: path for name, path in shipped_boards().items() if "evaluations" in read_board_file(path).budget}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", help="look at this algorithm alone, under all its labels")
    parser.add_argument("--board", action="append", choices=boards, help="look at this board alone")
    parser.add_argument("--force", action="store_true", help="also redo what seems current, as for new CPU times")
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    names = options.board or boards
    if "ff2020" in names and not all(entry.present for entry in select("ff2020")):
        raise InputError("the board of ff2020 needs that suite: run `hfsbench instances fetch ff2020`")
    print("| Board | Redone | Runs | CPU seconds in the searches | Kilobytes |\n|---|---|---|---|---|")
    # In a new folder, since stored runs would hide a change that has kept its revision.
    with tempfile.TemporaryDirectory() as folder, Session(Path(folder), workers=options.workers) as session:
        for name in names:
            experiment, file = load_board(name).experiment, boards[name].with_suffix(".parquet")
            asked = [each for each in experiment.algorithms if not options.only or each.name in options.only]
            chosen = [each for each in asked if options.force or is_outdated(each, experiment, session)]
            rows = refresh(experiment, file, chosen, session) if chosen else []
            labels, seconds = ", ".join(each.label for each in chosen), sum(row["cpu_seconds"] for row in rows)
            print(
                f"| {name} | {labels} | {len(rows):,} | {seconds:.0f} | {file.stat().st_size / 1e3:.0f} |", flush=True
            )


if __name__ == "__main__":
    main()
