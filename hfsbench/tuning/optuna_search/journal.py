"""The Optuna study on disk, as a journal file that `optuna-dashboard` opens.

No trial is written as running, so a kill leaves none stuck. A resumed study plays itself again from the stored runs,
with the settings that the journal remembers.
"""

import json
import math
import time
from collections.abc import Iterable, Sequence
from typing import Any

import optuna
from optuna.storages.journal import BaseJournalBackend, JournalStorage
from optuna.trial import FrozenTrial, TrialState, create_trial

from hfsbench._errors import InputError
from hfsbench.results.store.folder import Folder
from hfsbench.tuning.optuna_search.translation import as_params, distributions, from_optuna
from hfsbench.tuning.study.folder import JOURNAL
from hfsbench.tuning.study.space import Factor
from hfsbench.tuning.study.trial import Trial

STUDY_NAME = "hfsbench"
_STATES = {"complete": TrialState.COMPLETE, "pruned": TrialState.PRUNED, "failed": TrialState.FAIL}
_SECONDS_BETWEEN_WRITES = 5.0


class _Lines(BaseJournalBackend):
    """Optuna's file format. Its own backend would leave a lock, or half a line, after a kill, and cannot reach S3."""

    def __init__(self, content: bytes) -> None:
        self.lines = content.splitlines(keepends=True)

    def read_logs(self, log_number_from: int) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.lines[log_number_from:]]

    def append_logs(self, logs: list[dict[str, Any]]) -> None:
        self.lines += [json.dumps(log).encode() + b"\n" for log in logs]


class Journal:
    """The search writes all its trials anew, since it runs earlier ones on. That of 0.1.0 has `record` and `finish`."""

    def __init__(self, folder: Folder, factors: Sequence[Factor]) -> None:
        self._folder = folder
        self._factors = factors
        self._log = _Lines(folder.read(JOURNAL) if folder.has(JOURNAL) else b"")
        try:
            self._storage = JournalStorage(self._log)
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{folder}: {JOURNAL} is damaged. Delete it, and it is made again from the runs") from None
        self._study = self._open()
        self._stored: list[FrozenTrial] = self._study.trials
        self._confirmed = 0
        self._waiting: dict[int, Trial] = {}
        self._written_at = -math.inf

    def settings_of(self, number: int) -> dict[str, Any] | None:
        """Those of a trial from before the resume. Another release of Optuna might propose others."""
        if number >= len(self._stored):
            return None
        params = self._stored[number].params
        return {
            factor.name: from_optuna(factor, params[factor.name]) if factor.name in params else factor.default
            for factor in self._factors
        }

    def keep_up(self, trials: Iterable[Trial]) -> None:
        """Write them now and then, once the study is further than the journal."""
        if time.monotonic() - self._written_at >= _SECONDS_BETWEEN_WRITES:
            trials = list(trials)
            if len(trials) > len(self._stored):
                self.replace(trials)

    def replace(self, trials: Iterable[Trial]) -> None:
        frozen = list(map(self._frozen, trials))
        if list(map(_essence, frozen)) != list(map(_essence, self._stored)):
            self._log = _Lines(b"")
            self._storage, self._stored = JournalStorage(self._log), frozen
            self._study = self._open()
            self._study.add_trials(frozen)
            self._save()
        self._written_at = time.monotonic()

    def record(self, trial: Trial) -> None:
        self._waiting[trial.number] = trial
        while self._confirmed in self._waiting:
            self._write(self._frozen(self._waiting.pop(self._confirmed)))
            self._confirmed += 1

    def finish(self) -> None:
        if len(self._stored) > self._confirmed:
            self._drop_unconfirmed()

    def _write(self, frozen: FrozenTrial) -> None:
        if self._confirmed < len(self._stored):
            if _essence(self._stored[self._confirmed]) == _essence(frozen):
                return
            # Under a time budget, runs that a kill lost can come out differently the second time.
            self._drop_unconfirmed()
        self._study.add_trial(frozen)
        self._stored.append(frozen)
        self._save()

    def _drop_unconfirmed(self) -> None:
        del self._stored[self._confirmed :]
        optuna.delete_study(study_name=STUDY_NAME, storage=self._storage)
        self._study = self._open()
        self._study.add_trials(self._stored)
        self._save()

    def _save(self) -> None:
        self._folder.write(JOURNAL, b"".join(self._log.lines))

    def _open(self) -> optuna.Study:
        return optuna.create_study(storage=self._storage, study_name=STUDY_NAME, load_if_exists=True)

    def _frozen(self, trial: Trial) -> FrozenTrial:
        settings = trial.settings
        inside = [each for each in self._factors if each.holds(settings[each.name]) and each.matters(settings)]
        return create_trial(
            state=_STATES["failed" if trial.error else trial.state],
            value=None if math.isnan(trial.mean_rpd) else trial.mean_rpd,
            params=as_params(inside, trial.settings),
            distributions=distributions(inside),
            intermediate_values=dict(sorted(trial.rpds.items())),
            user_attrs={"settings": trial.settings, "runs": trial.runs, "error": trial.error},
        )


def _essence(trial: FrozenTrial) -> tuple[Any, ...]:
    return trial.state, trial.params, trial.value, trial.intermediate_values
