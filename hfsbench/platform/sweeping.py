"""`sweep` and `status`."""

import os
import sys
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from hfsbench.platform.plans.experiment import Experiment, load_experiment
from hfsbench.platform.plans.plan import Plan
from hfsbench.platform.plans.redoing import why_redone
from hfsbench.platform.plans.summary import Summary, status, summarise
from hfsbench.platform.session import Session, check_workers
from hfsbench.results.store.folder import Folder
from hfsbench.results.store.lock import is_locked
from hfsbench.results.store.plan import write_plan
from hfsbench.results.store.reader import is_store, read_table
from hfsbench.results.store.schema import FAILURES
from hfsbench.results.wording import counted

__all__ = ["status", "sweep"]


def sweep(
    experiment: str | os.PathLike[str] | Mapping[str, Any] | Experiment,
    out: str | os.PathLike[str],
    *,
    workers: int | None = None,
    address: str | None = None,
    retry_failed: bool = False,
    dry_run: bool = False,
    progress: bool = True,
) -> Summary:
    """Make the runs of an experiment that a result folder lacks, and store them there.

    A run that fails raises nothing: it becomes a row, and is counted in the summary.

    Args:
        experiment: A TOML file, or a dict with the same keys, which may also hold `Instance` objects and functions.
        out: The result folder, or "s3://bucket/prefix".
        workers: How many runs to make at once. By default one for each core, or for each CPU of the cluster.
        address: A Ray cluster, as "HOST:PORT" or "auto". By default hfsbench starts a Ray of its own.
        retry_failed: Whether to make failed runs again.
        dry_run: Whether only to count the missing runs and their cost, without writing anything.
        progress: Whether to show the progress on standard error.

    Returns:
        A `Summary`.

    Raises:
        InputError: The experiment is invalid, or the folder or the cluster cannot be used.
    """
    check_workers(workers)
    loaded, folder = load_experiment(experiment), Folder(out)
    if dry_run:
        plan = Plan(loaded, _lacks(folder, retry_failed))
        core_hours = _announced(plan, folder, progress)
        summary = summarise(folder, plan.record(lambda instance: instance.name))
        return replace(summary, ran=plan.count, core_hours=core_hours, running=is_locked(folder))
    with Session(
        folder,
        workers=workers,
        address=address,
        retry_failed=retry_failed,
        timeout=loaded.timeout,
        memory=loaded.memory,
        progress=progress,
    ) as session:
        plan = Plan(loaded, session.needs)
        record = plan.record(session.store.name_of)
        write_plan(folder, record)
        for instance in loaded.instances:
            session.store.restore(instance)
        core_hours = _announced(plan, folder, progress)
        session.run_missing(plan, plan.count, plan.nominal)
    return replace(summarise(folder, record), ran=session.ran, core_hours=core_hours)


def _lacks(folder: Folder, retry_failed: bool) -> Callable[[str], bool]:
    stored: set[str] = set()
    if is_store(folder):
        ids, statuses = (column.to_pylist() for column in read_table(folder, ["run_id", "status"]).columns)
        stored = {key for key, ended in zip(ids, statuses, strict=True) if not (retry_failed and ended in FAILURES)}
    return lambda run_id: run_id not in stored


def _announced(plan: Plan, folder: Folder, shown: bool) -> float:
    hours = plan.core_hours(folder)
    if shown and plan.count and is_store(folder):
        for sentence in why_redone(folder, plan.nominal):
            print(sentence, file=sys.stderr)
    if shown:
        figure = f"{hours:,.0f}" if hours >= 10 else f"{hours:.2g}" if hours >= 0.001 else "0.001"
        cost = f"{'at most' if plan.is_timed else 'roughly'} {figure} core-hours"
        print(f"{counted(plan.count, 'run')} to do: {cost}." if plan.count else "Nothing to do.", file=sys.stderr)
    return hours
