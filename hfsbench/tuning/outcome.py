"""Run a study on an open session: Taguchi's design, Optuna's search, and the check."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from hfsbench.platform.session import Session
from hfsbench.results.analysis.measures import Scale
from hfsbench.results.store.folder import Folder
from hfsbench.results.wording import counted
from hfsbench.tuning.check import Check, run_check
from hfsbench.tuning.study.bench import Bench
from hfsbench.tuning.study.definition import Study
from hfsbench.tuning.study.scales import training_scale
from hfsbench.tuning.study.trial import Trial, best_trial
from hfsbench.tuning.taguchi.method import Taguchi, run_design

Teller = Callable[[str], None]


class Cost(NamedTuple):
    """What a method's choice rests on, whether or not the folder already held some of the runs."""

    runs: int
    evaluations: int
    cpu_seconds: float


@dataclass(frozen=True)
class Outcome:
    study: Study
    taguchi: Taguchi | None
    optuna: list[Trial]
    importances: dict[str, float]
    check: Check

    @property
    def trials(self) -> list[Trial]:
        return [*(self.taguchi.rows if self.taguchi else ()), *self.optuna]

    @property
    def costs(self) -> dict[str, Cost]:
        methods = {"taguchi": self.taguchi.trials if self.taguchi else [], "optuna": self.optuna}
        return {
            method: Cost(*(sum(getattr(trial, measure) for trial in trials) for measure in Cost._fields))
            for method, trials in methods.items()
            if trials
        }

    @property
    def runs_saved(self) -> int:
        """Those that the trials which racing stopped would still have taken."""
        return sum(self.study.runs_per_trial - trial.runs for trial in self.optuna if trial.state == "pruned")

    @property
    def parameters(self) -> dict[str, Any]:
        """The best in the check, with the fixed ones."""
        assert self.check.best is not None
        return self.check.contenders[self.check.best].settings | self.study.fixed


def run_study(study: Study, session: Session, folder: Folder, tell: Teller = lambda _: None) -> Outcome:
    """``folder`` gets Optuna's journal. If every trial fails, there is nothing to check."""
    bench = Bench(session, study.algorithm, study.budget)
    if study.method == "optuna":
        opening = bench.measure([study.defaults], study.train, study.tuning_seeds)
        taguchi, scale = None, training_scale(study.train, opening)
    else:
        tell(f"Taguchi: {study.design_name}, {counted(len(study.design) * study.runs_per_trial, 'run')}")
        taguchi, scale = run_design(study, bench)
    trials, shares = _search(study, bench, scale, folder, tell) if study.method != "taguchi" else ([], {})

    chosen = {"taguchi": taguchi.choice if taguchi else None, "optuna": best_trial(trials)}
    choices = {method: trial.settings for method, trial in chosen.items() if trial}
    if not choices:
        return Outcome(study, taguchi, trials, shares, Check({}, []))
    tell(f"Check: {counted(len(study.test), 'held-out instance')}, {counted(study.test_seeds, 'fresh seed')}")
    return Outcome(study, taguchi, trials, shares, run_check(study, bench, {"defaults": study.defaults} | choices))


def _search(
    study: Study, bench: Bench, scale: Scale, folder: Folder, tell: Teller
) -> tuple[list[Trial], dict[str, float]]:
    from hfsbench.tuning.optuna_search.journal import Journal
    from hfsbench.tuning.optuna_search.proposals import importances, quiet_optuna
    from hfsbench.tuning.optuna_search.search import Search

    def announce(trial: Trial) -> None:
        result = trial.error or f"mean {study.measure.name} {trial.mean_rpd:.3f}"
        tell(f"  trial {trial.number}: {trial.state} after {counted(trial.runs, 'run')}, {result}")

    limits = [counted(limit, noun) for limit, noun in ((study.trials, "trial"), (study.runs, "run")) if limit]
    tell(f"Optuna: up to {' or '.join(limits)}")
    with quiet_optuna():
        trials = Search(study, bench, scale, Journal(folder, study.factors)).run(announce)
        return trials, importances(study.factors, trials)
