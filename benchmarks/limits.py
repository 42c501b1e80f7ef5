"""Large shops cost what their size suggests, and files past the limits are refused at once.

Each measure runs in a process of its own, so that its peak memory is its own. `--quick` leaves out the largest shops,
and `--setups` measures only the limit on setups.
"""

import gzip
import json
import multiprocessing
import resource
import sys
import tempfile
import time
import tracemalloc
import zipfile
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path
from statistics import median

import numpy as np

import hfsbench
from hfsbench.algorithms.core.budget import Budget
from hfsbench.files.settings import read_toml
from hfsbench.instances.schedules.certificates import claimed_schedule
from hfsbench.instances.schedules.checker import check

THEIR_KEYS = ("machines", "processing_times", "setup_times")
REFUSED_TEXTS = {
    "a header of a billion jobs": ("a.txt", lambda: "1000000000 5\n2 2 2 2 2\n1 2 3\n"),
    "JSON nested a million deep": ("a.json", lambda: "[" * 10**6),
    "JSON with five million jobs": ("b.json", lambda: '{"machines": [1], "times": [' + "[1]," * 5 * 10**6 + "[1]]}"),
    "JSON with 25 million operations": ("c.json", lambda: '{"times": [' + ("[" + "1," * 249 + "1],") * 10**5 + "[]]}"),
    "a table with five million jobs": ("a.csv", lambda: "job,A,B\nmachines,1,1\n" + "x,1,2\n" * 5 * 10**6),
    "long rows of three million jobs": (
        "d.csv",
        lambda: "job,stage,machines,time\n" + "".join(f"J{job},A,1,5\n" for job in range(3 * 10**6)),
    ),
    "a table with ten million columns": ("b.csv", lambda: "job" + ",ab" * 10**7),
    "a time of 1e999999999": ("c.csv", lambda: "job,A\nmachines,1\nx,1e999999999\n"),
    "TOML nested 100,000 deep": ("a.toml", lambda: "a = " + "[" * 10**5),
    "a TOML key of 100,000 parts": ("b.toml", lambda: "a." * 10**5 + "a = 1"),
}


def setups_text(jobs, stages, layout):
    """A shop with a matrix of setups at each stage."""
    if layout == "sdst-taillard":
        return f"{jobs}\n{stages}\n" + ("7 " * stages + "\n") * jobs + ("12 " * jobs + "\n") * jobs * stages
    ours = {"machines": [2] * stages, "times": [[7] * stages] * jobs, "setups": [[[12] * jobs] * jobs] * stages}
    theirs = {"jobs": jobs, "stages": stages} | dict(zip(THEIR_KEYS, ours.values(), strict=True))
    return json.dumps(ours if layout == "json" else theirs)


def apart(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def cpu_time(action):
    start = time.process_time()
    action()
    return time.process_time() - start


def shop_of(jobs, stages, machines=4, longest=99):
    return hfsbench.Instance([machines] * stages, np.random.default_rng(1).integers(1, longest + 1, (jobs, stages)))


def saved(shop, path):
    if path.suffix != ".csv":
        hfsbench.write(shop, path)
        return path
    rows = [("job", *(f"Stage {stage}" for stage in range(shop.num_stages))), ("machines", *shop.machines)]
    rows += [(f"J{job}", *times) for job, times in enumerate(shop.times.tolist())]
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return path


def step_on(step, shop, folder):
    if step.startswith("read"):
        path = saved(shop, folder / f"shop-{shop.num_jobs}{step.split()[1]}")
        return lambda: hfsbench.read(path)
    order = np.arange(shop.num_jobs)
    if step == "decode":
        return lambda: hfsbench.makespans(shop, order[None])
    schedule = claimed_schedule(shop, [[order[k::count].tolist() for k in range(count)] for count in shop.machines])
    return lambda: check(shop, schedule)


def peak_bytes(action):
    tracemalloc.start()
    action()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth(step, folder):
    small, large = (step_on(step, shop_of(jobs, 10), folder) for jobs in (10_000, 100_000))
    # The sizes take turns and do equal work, since a shared machine's speed drifts within seconds.
    rounds = [(sum(cpu_time(small) for _ in range(10)) / 10, cpu_time(large)) for _ in range(9)]
    ratio, seconds = median(long / short for short, long in rounds), median(long for _, long in rounds)
    return f"{ratio:.1f}× the time ({seconds:.2f} s), {peak_bytes(large) / peak_bytes(small):.1f}× the memory"


def on_time(algorithm):
    shop = shop_of(5_000, 10)
    hfsbench.solve(shop, algorithm, seconds=0.05)
    start = time.process_time()
    result = hfsbench.solve(shop, algorithm, seconds=1)
    return f"{result.cpu_seconds:.3f} s of search, {time.process_time() - start:.3f} s with the bound and the check"


def save_large(size, path):
    saved(shop_of(*size, machines=256, longest=10**9), path)


def in_order(instance, run):
    run.evaluate(np.arange(instance.num_jobs))


def read_and_solve(path):
    start = time.process_time()
    shop = hfsbench.read(path)
    read = time.process_time() - start
    solved = cpu_time(lambda: hfsbench.solve(shop, in_order, evaluations=1))
    return f"read in {read:.1f} s; bound, decoded and checked in {solved:.1f} s; {peak_megabytes():,.0f} MB"


def save_refused(folder):
    import xlsxwriter

    files = {"the budget formula `9**9**9`": None}
    for name, (file, text) in REFUSED_TEXTS.items():
        files[name] = folder / file
        files[name].write_text(text())
    files["a workbook that unpacks to 2 GB"] = folder / "a.xlsx"
    with (
        zipfile.ZipFile(folder / "a.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w", force_zip64=True) as member,
    ):
        for _ in range(200):
            member.write(b" " * 10**7)
    files["a gzip file that unpacks to 2 GB"] = folder / "a.gz"
    (folder / "a.gz").write_bytes(gzip.compress(b" " * 10**7) * 200)
    files["a sheet with a cell at XFD1048576"] = folder / "b.xlsx"
    with xlsxwriter.Workbook(folder / "b.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)
    return files


def refusal(path):
    start = time.process_time()
    try:
        if path is None:
            Budget(ms="9**9**9")
        else:
            (read_toml if path.suffix == ".toml" else hfsbench.read)(path)
    except hfsbench.InputError:
        return f"{time.process_time() - start:.2f} s, {peak_megabytes():.0f} MB"
    return "NOT REFUSED"


def save_setups(path, *shape):
    path.write_text(setups_text(*shape))


def reading(path):
    return f"{cpu_time(lambda: hfsbench.read(path)):.1f} s, {peak_megabytes():.0f} MB"


def setup_rows(folder):
    """At the limit of 10 million, just past it, and far past it."""
    for layout, jobs in product(("json", "naderi2010-sdst", "sdst-taillard"), (1_000, 1_001, 2_000)):
        apart(save_setups, folder / "setups", jobs, 10, layout)
        what = f"{10 * jobs**2:,} setups as `{layout}`"
        if jobs == 1_000:
            yield f"reading {what}", "a shop", apart(reading, folder / "setups")
        else:
            yield f"refusing {what}", "2 s, 500 MB", apart(refusal, folder / "setups")


def rows(folder, quick):
    for step in ("read .json", "read .txt", "read .csv", "decode", "check"):
        yield f"{step}, from 10,000 to 100,000 jobs on 10 stages", "about 10×", apart(growth, step, folder)
    for algorithm in ("auto", "hpso"):
        yield f"`{algorithm}` for 1 s on 5,000 jobs and 10 stages", "under 1.02 s of search", apart(on_time, algorithm)
    for name, path in apart(save_refused, folder).items():
        yield f"refusing {name}", "2 s, 500 MB", apart(refusal, path)
    yield from setup_rows(folder)
    for size, file in () if quick else (((50_000, 200), "large.txt"), ((100_000, 100), "large.json")):
        apart(save_large, size, folder / file)
        shop = f"{size[0]:,} jobs, {size[1]} stages of 256 machines, times to 10^9, as {Path(file).suffix}"
        yield shop, "a checked schedule", apart(read_and_solve, folder / file)


def main():
    print("| Measure | Target | Measured (CPU time) |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for row in setup_rows(Path(folder)) if "--setups" in sys.argv else rows(Path(folder), "--quick" in sys.argv):
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
