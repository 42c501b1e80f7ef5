"""Leaderboards: where a new algorithm stands among rivals, on fixed instances, seeds and a budget."""

import os
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from hfsbench._errors import InputError
from hfsbench.platform.boards.board_runs import export_new_bests, local_rows, runs_table
from hfsbench.platform.boards.definition import Board, board_name, load_board
from hfsbench.platform.boards.newcomers import apart_from_earlier, newcomers_in
from hfsbench.platform.boards.records import Trusted, trusted_records
from hfsbench.platform.boards.standing import Contest, Standing
from hfsbench.platform.boards.tuned import tuning_doubts
from hfsbench.platform.plans.experiment import Experiment
from hfsbench.platform.plans.specs import RunSpec
from hfsbench.platform.session import Session, check_workers
from hfsbench.platform.sweeping import sweep
from hfsbench.platform.workers.rows import Row
from hfsbench.results.analysis.loading import load_source
from hfsbench.results.analysis.ranking import Ranking, rankings
from hfsbench.results.wording import listed


def leaderboard(
    board: str | os.PathLike[str],
    *,
    add: Any = (),
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    address: str | None = None,
    retry_failed: bool = False,
    progress: bool = True,
) -> Standing:
    """Rank newcomers among a board's rivals. Only the runs that are neither shipped nor already in ``out`` are made.

    Args:
        board: A shipped board's name, such as "standard", or a TOML file.
        add: A newcomer, or a list of them. Each is an algorithm as an experiment names it (a name, a function or a
            dict), or the path of a tuning's best.toml.
        out: A folder on this machine for the runs. By default ``out/boards/NAME``.
        workers: How many runs to make at once. By default one for each core, or for each CPU of the cluster.
        address: A Ray cluster, as "HOST:PORT" or "auto". By default hfsbench starts a Ray of its own.
        retry_failed: Whether to make failed runs again.
        progress: Whether to show the progress on standard error.

    Returns:
        A `Standing`.

    Raises:
        InputError: The board or a newcomer is invalid, or the folder or the cluster cannot be used.
    """
    check_workers(workers)
    newcomers, tuned_on = newcomers_in(add)
    folder = _local_folder(out or Path("out", "boards", board_name(board)))
    loaded = load_board(board, apart_from_earlier(newcomers, folder / "results"))
    whole = loaded.experiment
    pool: dict[str, Any] = {"workers": workers, "address": address, "progress": progress}

    def replay(specs: list[RunSpec]) -> list[Row]:
        with Session(folder / "replays", retry_failed=True, **pool) as session:
            if progress and any(session.needs(spec.run_id) for spec in specs):
                print("Replaying the shipped results that are new bests, for their schedules.", file=sys.stderr)
            return session.run_all(specs)

    trusted = trusted_records(whole, replay)
    summary, rows = None, []
    if unshipped := [algorithm for algorithm in whole.algorithms if algorithm.label not in trusted.records]:
        local = Experiment(whole.instances, unshipped, whole.seeds, whole.budget, whole.timeout, memory=whole.memory)
        summary = sweep(local, folder / "results", retry_failed=retry_failed, **pool)
        rows = local_rows(local, folder / "results")
    runs = runs_table(whole, rows, [record for records in trusted.records.values() for record in records])
    ranking = _ranking(loaded, runs, dict(zip(loaded.entered, tuned_on, strict=True)))
    new_bests = export_new_bests(whole.instances, [*rows, *trusted.replays], folder / "new-bests")
    return Standing(ranking, runs, new_bests, list(_origins(trusted)), Contest(loaded, folder, summary))


def _ranking(board: Board, runs: pd.DataFrame, tuned_on: dict[str, list[str]]) -> Ranking:
    doubts = tuple(tuning_doubts(board.experiment, tuned_on))
    source = replace(
        load_source(runs), origin=f"the board {board.name}", newcomers=tuple(board.newcomers), doubts=doubts
    )
    has_references = "best_known" in runs and runs["best_known"].notna().all()
    return next(rankings(source, reference="best-known" if has_references else "table"))[1]


def _local_folder(out: str | os.PathLike[str]) -> Path:
    if "://" in str(out):
        raise InputError(f"{out}: this needs a folder on this machine")
    folder = Path(out).expanduser()
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{out}: this is a file, and a folder is needed")
    return folder


def _origins(trusted: Trusted) -> Iterator[str]:
    if trusted.records:
        yield f"The results of {listed(trusted.records)} come with hfsbench. Their CPU times are from another machine."
    if trusted.outdated:
        yield f"The shipped results of {listed(trusted.outdated)} no longer hold, so all their runs were made here."
