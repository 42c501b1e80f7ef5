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
from hfsbench.tuning.study.folder import BEST, REPORT, SUMMARY, TRIALS, as_begun, claim, refuse_another_study
from hfsbench.tuning.study.study_file import load_study

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Tuning:
    """What a study found, as `tune` returns it.

    Attributes:
        parameters: The best value of each parameter, with the fixed ones, as in best.toml. They are chosen on the
            training instances and may be the defaults. Pass them on as in ``solve(shop, "ils", **parameters)``.
        verdict: One or two sentences on how the choices compare on the held-out instances, and what they cost.
    """

    parameters: dict[str, Any]
    verdict: str
    _outcome: Outcome = field(repr=False)

    @property
    def trials(self) -> "pd.DataFrame":
        """A row for each row of Taguchi's design and each of Optuna's trials, as in trials.parquet."""
        return trials_table(self._outcome).to_pandas()

    def to_dict(self) -> dict[str, Any]:
        """The verdict and its figures, as in summary.json.

        Returns:
            Plain data that JSON can hold. Among its keys, ``choices`` has the parameters and the held-out mean of
            the defaults and of each method, ``comparisons`` the tests between them, ``costs`` each method's runs,
            and ``notes`` what to know before trusting the verdict.
        """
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
    """Find good parameters for an algorithm, and check them on instances that the tuning has not seen.

    The same call again resumes the study, and does no stored run twice.

    Args:
        study: The path of a study file (TOML), or a dict of the same keys. docs/tuning.md lists them.
        out: The study's folder, on disk or as ``s3://bucket/prefix``. It gets the runs, best.toml, trials.parquet,
            summary.json, report.html and optuna.log.
        seed: Replaces the study's own seed.
        workers: How many runs go on at once. By default, one for each core. Under a budget of evaluations, it does
            not change the result.
        address: A Ray cluster's ``HOST:PORT``, or ``"auto"``. By default, the runs are made on this machine.
        retry_failed: Whether to do failed runs again. The search then starts over, and reuses the other runs.
        progress: Whether to show progress on the standard error.

    Returns:
        The best parameters, the verdict of the check, and the trials.

    Raises:
        InputError: If the study is invalid; if ``out`` holds another study, is in use or cannot be written; or if
            the algorithm fails under every setting.
    """
    loaded, folder = load_study(study, seed=seed), Folder(out)
    loaded = as_begun(folder, loaded)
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
        tried = [each for each in [*outcome.check.contenders.values()] or outcome.trials if each.error]
        where = "on the held-out instances" if outcome.check.contenders else "in every trial"
        raise InputError(f"{outcome.study.algorithm.label} failed {where}: {tried[0].error}. The runs are in {folder}")


def _write_findings(outcome: Outcome, folder: Folder) -> None:
    from hfsbench.tuning.findings.page import report_page

    folder.write(BEST, best_toml(outcome).encode(errors="backslashreplace"))
    folder.write(SUMMARY, json.dumps(summary(outcome), indent=1, allow_nan=False).encode())
    folder.write(REPORT, report_page(outcome).encode(errors="backslashreplace"))
