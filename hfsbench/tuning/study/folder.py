"""A study's folder: a result folder, with these files beside its runs.

study.json       what the study is, so that another is never mixed with it
optuna.log       Optuna's journal
trials.parquet   a row for each row of the design and each trial
summary.json     the verdict and its figures
best.toml        the best parameters, for an experiment
report.html
"""

import json
from dataclasses import replace
from typing import Any

from hfsbench._errors import InputError
from hfsbench.algorithms.core.identity import revision_changes
from hfsbench.files import format_versions
from hfsbench.results.store.folder import Folder
from hfsbench.results.wording import listed
from hfsbench.tuning.study.definition import Study

DEFINITION, JOURNAL = "study.json", "optuna.log"
TRIALS, SUMMARY, BEST, REPORT = "trials.parquet", "summary.json", "best.toml", "report.html"
_LIMITS = ("trials", "runs")
_WORDS = {
    "code": "the algorithm's code",
    "space": "the parameters' ranges or levels",
    "fixed": "the fixed parameters",
    "when": "the parameters' conditions",
}


def as_begun(folder: Folder, study: Study) -> Study:
    """With the search that the folder's study began with."""
    return replace(study, first_release=folder.has(DEFINITION) and _read(folder)[format_versions.KEY] == 1)


def refuse_another_study(folder: Folder, study: Study) -> dict[str, Any] | None:
    """The definition that the folder holds. It may differ from the study only in giving Optuna less effort."""
    if not folder.has(DEFINITION):
        return None
    stored, current = _read(folder), _definition(study)
    changed = [key for key, value in current.items() if stored.get(key) != value and not _grew(key, stored, value)]
    if "train" in changed or "seeds" in changed or "space" in changed or "method" in changed:
        # By default, the limit on runs follows from these.
        changed = [key for key in changed if key != "runs"]
    if "racing" in changed and study.parallel_trials is None:
        changed = [key for key in changed if key != "parallel_trials"]
    if "code" in changed and (causes := revision_changes(stored.get("revisions"), study.algorithm.revisions)):
        raise InputError(f"{folder} holds this study from before {listed(causes)}. Give it a new folder")
    if changed:
        raise InputError(
            f"{folder} holds another study, which differs in {listed(_WORDS.get(key, key) for key in changed)}. "
            "Give this one a new folder, or undo the change: only trials and runs may be raised"
        )
    return stored


def claim(folder: Folder, study: Study, *, afresh: bool) -> bool:
    """Call it while holding the folder's lock. True if it drops earlier trials, as ``afresh`` demands."""
    stored, current = refuse_another_study(folder, study), _definition(study)
    if stored is not None and not afresh and all(stored.get(key) == value for key, value in current.items()):
        return False
    # A longer study plays again from the stored runs, and so equals one that was this long from the start.
    for name in (JOURNAL, TRIALS, SUMMARY, BEST, REPORT) if stored else ():
        if folder.has(name):
            folder.remove(name)
    definition = {format_versions.KEY: study.format_version, **current, "revisions": study.algorithm.revisions}
    folder.write(DEFINITION, json.dumps(definition, indent=1).encode())
    return stored is not None


def _grew(key: str, stored: dict[str, Any], value: Any) -> bool:
    if key not in _LIMITS:
        return False
    return value is None or not isinstance(stored.get(key), int) or value > stored[key]


def _read(folder: Folder) -> dict[str, Any]:
    try:
        stored = json.loads(folder.read(DEFINITION))
    except (json.JSONDecodeError, UnicodeDecodeError):
        stored = None
    if not isinstance(stored, dict) or "format_version" not in stored:
        raise InputError(f"{folder}: its {DEFINITION} is damaged, or is not a study's. Choose another folder")
    format_versions.STUDY_FOLDER.check(stored, f"{folder}/{DEFINITION}")
    return stored


def _definition(study: Study) -> dict[str, Any]:
    plain = ("method", "seeds", "test_seeds", "seed", "racing", *_LIMITS)
    definition = {
        "algorithm": study.algorithm.name,
        "code": study.algorithm.fingerprint,
        "fixed": study.fixed,
        "space": [[factor.name, factor.default, factor.levels, factor.span] for factor in study.factors],
        "when": {factor.name: factor.when for factor in study.factors if factor.when} or None,
        "train": [instance.hash for instance in study.train],
        "test": [instance.hash for instance in study.test],
        "budget": study.budget.to_dict(),
        "parallel_trials": study.trials_at_once,
        **{key: getattr(study, key) for key in plain},
    }
    return dict(json.loads(json.dumps(definition)))
