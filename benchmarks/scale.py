"""How sweeps scale: workers' efficiency, the cost of a tiny run, a plan of a million runs, the driver's ceiling.

python -m benchmarks.scale [SHARE]     # SHARE below 1 shrinks every part, for a quick look
"""

import resource
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import psutil

import hfsbench
from benchmarks.soak.faults import role_of
from hfsbench import Instance
from hfsbench.algorithms.solving.execute import execute
from hfsbench.platform.plans.experiment import load_experiment
from hfsbench.platform.plans.plan import Plan
from hfsbench.platform.session import Session
from hfsbench.platform.workers.embedded import stop_embedded
from hfsbench.platform.workers.rows import completed, outcome_of
from hfsbench.results.store.reader import read_runs
from hfsbench.results.store.writer import Store

TINY = """
instances = [{{ suite = "taillard", jobs = 20, stages = 5 }}]
algorithms = ["ils"]
seeds = {}
budget.evaluations = 20
"""
LEFT_TO_RUN = 2000


def tiny_experiment(folder: Path, runs: int) -> Path:
    file = folder / f"tiny-{runs}.toml"
    file.write_text(TINY.format(runs // 10))
    return file


def driver_seconds() -> float:
    """The CPU time of this process and of the relay through which it calls Ray."""
    relays = [child.cpu_times() for child in psutil.Process().children() if role_of(child) == "relay"]
    return time.process_time() + sum(times.user + times.system for times in relays)


def make_runs(session: Session, experiment: object) -> tuple[float, float]:
    """The wall seconds and the driver's CPU seconds, until every row is saved."""
    plan = Plan(load_experiment(experiment), session.needs)
    wall, cpu = time.perf_counter(), driver_seconds()
    session.run_missing(plan, plan.count, plan.nominal)
    session.store.save()
    return time.perf_counter() - wall, driver_seconds() - cpu


def one_second_runs(folder: Path, runs: int) -> list[tuple[str, str, str]]:
    shop = {"instances": ["taillard:ta051"], "algorithms": ["ils"]}
    hfsbench.sweep(shop | {"seeds": 12, "budget": {"seconds": 0.4}}, folder / "warm", workers=2, progress=False)
    walls, shares = {}, {}
    for workers in 1, 2:
        out = folder / f"workers-{workers}"
        with Session(out, workers=workers) as session:
            walls[workers], _ = make_runs(session, shop | {"seeds": runs, "budget": {"seconds": 1}})
        shares[workers] = read_runs(out).cpu_seconds.sum() / (workers * walls[workers])
    return [
        (f"{runs} runs of 1 s: share of 2 warm workers' time spent in algorithms", "95% or more", f"{shares[2]:.1%}"),
        ("the same: 2 workers against 1", "1.9× or more", f"{walls[1] / walls[2]:.2f}×"),
    ]


def ceiling(folder: Path, runs: int) -> list[tuple[str, str, str]]:
    """The driver is mostly one thread of Python, so a CPU second of its own is what limits it."""
    hfsbench.sweep(tiny_experiment(folder, 100), folder / "compiled", workers=2, progress=False)
    with Session(folder / "batched", workers=2) as session:
        _, batched = make_runs(session, tiny_experiment(folder, runs))
    with Session(folder / "single", workers=2) as session:
        specs = list(Plan(load_experiment(tiny_experiment(folder, runs // 8)), session.needs))
        began = driver_seconds()
        for spec in specs:
            session.submit(spec)
            session.next_finished()
        session.store.save()
        single = len(specs) / (driver_seconds() - began)
    return [
        ("results per CPU second of the driver, in batches", "", f"{runs / batched:,.0f}"),
        ("the same, with one call for each run, as long runs have", "", f"{single:,.0f}"),
        ("so the cores that one driver can feed with runs of 1 s (extrapolated)", "", f"{single:,.0f}"),
    ]


def late_program(folder: Path, runs: int) -> list[tuple[str, str, str]]:
    endless = {"command": [sys.executable, "-S", "-c", "print('order', *range(20), flush=True)\nwhile True: pass"]}
    shop = hfsbench.read("taillard:ta001")
    late = [hfsbench.solve(shop, endless, seconds=0.5).cpu_seconds / 0.5 - 1 for _ in range(runs)]
    measured = f"{statistics.median(late):.1%} (at most {max(late):.1%})"
    return [(f"a program that ignores its budget of 0.5 s: time past it, median of {runs}", "under 2%", measured)]


def tiny_runs(folder: Path, runs: int) -> list[tuple[str, str, str]]:
    stop_embedded()
    out = folder / "tiny"
    command = [sys.executable, "-m", "hfsbench", "run", tiny_experiment(folder, runs), "--out", out, "--workers", "2"]
    began = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    seconds = time.perf_counter() - began
    assert len(read_runs(out, ["seed"])) == runs
    return [
        (f"{runs:,} tiny runs, each, start-up included", "under 2 ms", f"{1000 * seconds / runs:.2f} ms"),
        ("the same: Parquet files", "a handful", str(len(list(out.glob("runs/*"))))),
    ]


def users_tiny_runs(folder: Path, runs: int) -> list[tuple[str, str, str]]:
    """Each is a fork, so that it starts afresh."""
    keys = {"instances": "taillard:ta001", "algorithms": f"{Path(__file__).parents[1]}/examples/algorithms/neh.py:neh"}
    shops = [Instance([1, 1], [[at + 1, 2], [2, 3], [3, 1]]) for at in range(runs)]
    with Session(folder / "users", workers=2) as session:
        make_runs(session, keys)
        seconds, _ = make_runs(session, keys | {"instances": shops})
    return [(f"{runs:,} tiny runs of a user's Python algorithm, each", "", f"{1000 * seconds / runs:.0f} ms")]


def fill(experiment: Path, out: Path) -> None:
    """Store all but the last runs. Each shop is solved once, and its other rows are copies of that outcome."""
    plan, outcomes = Plan(load_experiment(experiment), lambda run_id: True), {}
    with Store(out) as store:
        for spec, _ in zip(plan, range(plan.count - LEFT_TO_RUN), strict=False):
            if spec.instance not in outcomes:
                result = execute(spec.instance, spec.algorithm, spec.budget, spec.seed)
                outcomes[spec.instance] = outcome_of(result) | {"wall_seconds": result.cpu_seconds}
            store.add(completed(spec, outcomes[spec.instance]), spec.instance)


def resume(experiment: Path, out: Path) -> tuple[float, int]:
    began = time.perf_counter()
    with Session(out) as session:
        assert Plan(load_experiment(experiment), session.needs).count == LEFT_TO_RUN
    seconds = time.perf_counter() - began
    del session
    assert hfsbench.sweep(experiment, out, workers=2, progress=False).missing == 0
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def large_plan(folder: Path, runs: int) -> list[tuple[str, str, str]]:
    experiment, out = tiny_experiment(folder, runs), folder / "large"
    # A process inherits its parent's peak memory, so the filling is not done here either.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        fresh.submit(fill, experiment, out).result()
        seconds, peak = fresh.submit(resume, experiment, out).result()
    return [
        (f"a plan of {runs:,} runs, nearly all stored: finding the missing", "under 30 s", f"{seconds:.1f} s"),
        ("the same, resumed to its end: the driver's peak memory", "under 1 GB", f"{peak / 1e9:.2f} GB"),
    ]


def main(share: float = 1.0) -> None:
    parts = (
        (one_second_runs, 40, 2),
        (ceiling, 8_000, 80),
        (late_program, 7, 1),
        (users_tiny_runs, 500, 10),
        (tiny_runs, 10_000, 10),
        (large_plan, 1_000_000, 10_000),
    )
    print("| Measure | Target | Measured |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for part, runs, step in parts:
            for row in part(Path(folder), step * max(1, round(share * runs / step))):
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
