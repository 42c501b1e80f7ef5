"""Optuna's search: a few trials race at once, and one owner asks and tells.

The trials take turns in a fixed order, whichever runs happen to finish first. So neither timing nor the number of
workers can change a study, while the runs of the other trials keep the workers busy.
"""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from hfsbench.results.analysis.measures import Scale
from hfsbench.results.wording import counted
from hfsbench.tuning.optuna_search.cube import Cube
from hfsbench.tuning.optuna_search.entrant import Entrant
from hfsbench.tuning.optuna_search.first_release.proposals import Proposer
from hfsbench.tuning.optuna_search.first_release.racing import heats, is_beaten
from hfsbench.tuning.optuna_search.importances import importances
from hfsbench.tuning.optuna_search.journal import Journal
from hfsbench.tuning.optuna_search.standings import Standings
from hfsbench.tuning.study.bench import Batch, Bench
from hfsbench.tuning.study.definition import Study
from hfsbench.tuning.study.trial import Found, Trial, best_trial

_FAILURES_TO_GIVE_UP = 20


def search_as_released(
    study: Study, bench: Bench, scale: Scale, journal: Journal, tell: Callable[[str], None]
) -> Found:
    def announce(trial: Trial) -> None:
        result = trial.error or f"mean {study.measure.name} {trial.mean_rpd:.3f}"
        tell(f"  trial {trial.number}: {trial.state} after {counted(trial.runs, 'run')}, {result}")

    trials = _Search(study, bench, scale, journal).run(announce)
    standings = Standings(Cube(study.factors), by_rank=False)
    standings.update(map(Entrant.after, trials))
    return Found(trials, best_trial(trials), importances(standings))


@dataclass
class _Racer:
    """A running trial. ``heats`` are those still to be judged, and ``started`` has the runs of the first few."""

    number: int
    settings: dict[str, Any]
    heats: deque[list[int]]
    started: deque[Batch] = field(default_factory=deque)
    rpds: dict[int, float] = field(default_factory=dict)
    runs: int = 0
    evaluations: int = 0
    cpu_seconds: float = 0.0


class _Search:
    def __init__(self, study: Study, bench: Bench, scale: Scale, journal: Journal) -> None:
        self._study = study
        self._bench = bench
        self._scale = scale
        self._journal = journal
        self._proposer = Proposer(study.factors, study.seed)
        self._racers: deque[_Racer] = deque()
        self._finished: list[Trial] = []
        self._best: Trial | None = None
        self._exhausted = False

    def run(self, on_trial: Callable[[Trial], None]) -> list[Trial]:
        while self._fill():
            racer = self._racers.popleft()
            if (trial := self._judge(racer)) is None:
                self._racers.append(racer)
                continue
            self._finished.append(trial)
            self._best = best_trial([trial, self._best or trial])
            self._proposer.tell(trial)
            self._journal.record(trial)
            on_trial(trial)
        self._journal.finish()
        return sorted(self._finished, key=lambda trial: trial.number)

    def _fill(self) -> bool:
        """Start what may start, and say whether any trial is running."""
        while len(self._racers) < self._study.trials_at_once and self._can_afford_another():
            self._add_racer(len(self._finished) + len(self._racers))
        for racer in self._racers:
            if not racer.started:
                self._start_heat(racer)
        self._use_spare_workers()
        return bool(self._racers)

    def _can_afford_another(self) -> bool:
        """Running trials count in full, so the limit on runs holds even if none of them is stopped."""
        study, running = self._study, len(self._racers)
        if self._exhausted or (self._best is None and len(self._finished) >= _FAILURES_TO_GIVE_UP):
            return False
        promised = sum(trial.runs for trial in self._finished) + (running + 1) * study.runs_per_trial
        return len(self._finished) + running < (study.trials or math.inf) and promised <= (study.runs or math.inf)

    def _add_racer(self, number: int) -> None:
        study = self._study
        settings = study.defaults if number == 0 else self._journal.settings_of(number) or self._proposer.propose()
        if settings is None:
            self._exhausted = True
            return
        self._proposer.start(number, settings)
        count = len(study.train)
        stretches = heats(count, study.seed, number) if study.racing and number else [list(range(count))]
        self._racers.append(_Racer(number, settings, deque(stretches)))

    def _start_heat(self, racer: _Racer) -> None:
        instances = [self._study.train[place] for place in racer.heats[len(racer.started)]]
        racer.started.append(self._bench.start(racer.settings, instances, self._study.tuning_seeds))

    def _use_spare_workers(self) -> None:
        """Run later heats early where workers would wait. If the trial is stopped first, they do not count."""
        workers = self._bench.workers
        while workers > self._study.trials_at_once and self._started_runs() < 2 * workers:
            able = [racer for racer in self._racers if len(racer.started) < len(racer.heats)]
            if not able:
                return
            self._start_heat(min(able, key=lambda racer: len(racer.started)))

    def _started_runs(self) -> int:
        return sum(len(batch.specs) for racer in self._racers for batch in racer.started)

    def _judge(self, racer: _Racer) -> Trial | None:
        """Wait for a trial's next heat. None if the trial goes on."""
        places, heat = racer.heats.popleft(), self._bench.finish(racer.started.popleft())
        racer.runs += heat.values.size
        racer.evaluations += heat.evaluations
        racer.cpu_seconds += heat.cpu_seconds
        if heat.error:
            return _ended(racer, "failed", math.nan, heat.error)
        racer.rpds |= zip(places, self._scale.at(places).deviations(heat.values).mean(axis=1).tolist(), strict=True)
        if not racer.heats:
            return _ended(racer, "complete", math.fsum(racer.rpds.values()) / len(racer.rpds))
        if self._best is not None:
            gaps = [value - self._best.rpds[place] for place, value in racer.rpds.items()]
            if is_beaten(gaps):
                return _ended(racer, "pruned", self._best.mean_rpd + math.fsum(gaps) / len(gaps))
        return None


def _ended(racer: _Racer, state: Any, mean_rpd: float, error: str | None = None) -> Trial:
    cost = racer.runs, racer.evaluations, racer.cpu_seconds
    return Trial("optuna", racer.number, racer.settings, state, mean_rpd, *cost, error, racer.rpds)
