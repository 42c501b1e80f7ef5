"""`rank` on a million rows, and the report of 480 instances × 6 algorithms × 5 seeds, as whole commands.

The rows are real runs, repeated under other seeds and instance names, so that making them takes seconds.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

ALGORITHMS = ("hpso", "ils", "pso1", "pso2", "pso3", "nehh")
SEEDS = 5
ROWS = 1_000_000
COPIES_IN_A_PART = 4


def store_sweep(folder: Path) -> None:
    import hfsbench
    from hfsbench.algorithms.core.budget import Budget
    from hfsbench.algorithms.solving.execute import execute
    from hfsbench.algorithms.solving.registry import find_algorithm
    from hfsbench.platform.plans.specs import RunSpec
    from hfsbench.platform.workers.rows import row_of
    from hfsbench.results.store.writer import Store

    budget, shops = Budget(evaluations=3000), hfsbench.suite("naderi-large")
    with Store(folder) as store:
        for algorithm in map(find_algorithm, ALGORITHMS):
            for shop in shops:
                row = row_of(RunSpec(shop, algorithm, budget, 0), execute(shop, algorithm, budget, 0))
                for seed in range(SEEDS):
                    store.add(row | {"seed": seed, "run_id": RunSpec(shop, algorithm, budget, seed).run_id}, shop)


def make_results(scratch: Path) -> None:
    import pyarrow as pa
    import pyarrow.compute as pc
    import pyarrow.csv
    import pyarrow.parquet as pq

    from hfsbench.results.store.reader import read_table

    store_sweep(scratch / "sweep")
    (scratch / "million" / "runs").mkdir(parents=True)
    shutil.copy(scratch / "sweep" / "format.json", scratch / "million")
    small = read_table(scratch / "sweep").filter(pc.field("jobs") == 20).combine_chunks()
    copies = []
    for copy in range(-(-ROWS // len(small))):
        table = small
        for name in ("run_id", "instance", "instance_hash"):
            renamed = pc.binary_join_element_wise(small[name], str(copy), "-")
            table = table.set_column(table.schema.get_field_index(name), name, renamed)
        copies.append(table)
    for at in range(0, len(copies), COPIES_IN_A_PART):
        part = scratch / "million" / "runs" / f"part-{at:05}.parquet"
        pq.write_table(
            pa.concat_tables(copies[at : at + COPIES_IN_A_PART]), part, compression="zstd", write_page_checksum=True
        )
    plain = pa.concat_tables(copies).select(["instance", "algorithm", "seed", "makespan"])
    pyarrow.csv.write_csv(plain, scratch / "million.csv")


def measured(*arguments: object) -> tuple[str, float]:
    """The command's time, and its peak memory in GB."""
    began = time.perf_counter()
    process = subprocess.Popen([sys.executable, "-m", "hfsbench", *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, arguments
    seconds = f"{time.perf_counter() - began:.1f} s ({usage.ru_utime + usage.ru_stime:.1f} s of CPU)"
    return seconds, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)


def main(scratch: Path) -> None:
    # In another process, since a command's peak memory starts from that of the process that launches it.
    with ProcessPoolExecutor(1, get_context("spawn")) as maker:
        maker.submit(make_results, scratch).result()
    print("| Measure | Target | Measured |\n|---|---|---|")
    for name, what in (("million", "a result folder, traces included"), ("million.csv", "a CSV table")):
        seconds, peak = measured("rank", scratch / name, "--json")
        print(f"| `rank` on a million rows: {what} | under 10 s and 2 GB | {seconds}, {peak:.2f} GB |")
    seconds, _ = measured("report", scratch / "sweep")
    size = (scratch / "sweep" / "report.html").stat().st_size / 1e6
    print(f"| `report` of 480 instances × 6 algorithms × 5 seeds | under 30 s and 10 MB | {seconds}, {size:.1f} MB |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
