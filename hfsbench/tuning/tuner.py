"""Tune an algorithm from a study file."""

import json
import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hfsbench._errors import InputError
from hfsbench.platform.session import Session
from hfsbench.results.store.folder import Folder
from hfsbench.results.wording import visible
from hfsbench.tuning.findings.outputs import best_toml, parquet_bytes, summary, trials_table
from hfsbench.tuning.findings.verdict import verdict
from hfsbench.tuning.outcome import Outcome, run_study
from hfsbench.tuning.study.folder import BEST, REPORT, SUMMARY, TRIALS, claim, refuse_another_study
from hfsbench.tuning.study.study_file import load_study

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Tuning:
    """``parameters`` are those of best.toml, and ``verdict`` says what the check found."""

    parameters: dict[str, Any]
    verdict: str
    _outcome: Outcome = field(repr=False)

    @property
    def trials(self) -> "pd.DataFrame":
        """The rows of trials.parquet."""
        return trials_table(self._outcome).to_pandas()

    def to_dict(self) -> dict[str, Any]:
        """The content of summary.json."""
        return dict(json.loads(json.dumps(summary(self._outcome))))


def outcome_of(tuning: Tuning) -> Outcome:
    return tuning._outcome


def tune(
    study: str | os.PathLike[str] | Mapping[str, Any],
    out: str | Path,
    *,
    seed: int | None = None,
    workers: int | None = None,
    address: str | None = None,
    retry_failed: bool = False,
    progress: bool = True,
) -> Tuning:
    """Run a study, given as a TOML file or as a dict of its keys, into the folder ``out``.

    The same call again resumes it. ``seed`` replaces the study's own.
    """
    loaded, folder = load_study(study, seed=seed), Folder(out)
    refuse_another_study(folder, loaded)
    tell = _tell if progress else lambda _: None
    with Session(
        out,
        workers=workers,
        address=address,
        retry_failed=retry_failed,
        timeout=loaded.timeout,
        memory=loaded.memory,
        progress=progress,
    ) as session:
        if claim(folder, loaded, afresh=retry_failed):
            tell("The study starts again from its first trial, and reuses the stored runs.")
        outcome = run_study(loaded, session, folder, tell)
        folder.write(TRIALS, parquet_bytes(trials_table(outcome)))
        _refuse_if_nothing_ran(outcome, folder)
        _write_findings(outcome, folder)
    return Tuning(outcome.parameters, verdict(outcome), outcome)


def _tell(line: str) -> None:
    print(visible(line), file=sys.stderr)


def _refuse_if_nothing_ran(outcome: Outcome, folder: Folder) -> None:
    if outcome.check.best is None:
        tried = [*outcome.check.contenders.values()] or outcome.trials
        where = "on the held-out instances" if outcome.check.contenders else "in every trial"
        raise InputError(f"{outcome.study.algorithm.label} failed {where}: {tried[0].error}. The runs are in {folder}")


def _write_findings(outcome: Outcome, folder: Folder) -> None:
    from hfsbench.tuning.findings.page import report_page

    folder.write(BEST, best_toml(outcome).encode(errors="backslashreplace"))
    folder.write(SUMMARY, json.dumps(summary(outcome), indent=1, allow_nan=False).encode())
    folder.write(REPORT, report_page(outcome).encode(errors="backslashreplace"))
