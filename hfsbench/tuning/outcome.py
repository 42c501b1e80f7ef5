"""Run a study on an open session: Taguchi's design, Optuna's search, and the check."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from hfsbench.platform.session import Session
from hfsbench.results.analysis.measures import Scale
from hfsbench.results.analysis.significance import DECIMALS
from hfsbench.results.store.folder import Folder
from hfsbench.results.wording import counted
from hfsbench.tuning.check import Check, run_check
from hfsbench.tuning.study.bench import Bench
from hfsbench.tuning.study.definition import Study
from hfsbench.tuning.study.scales import training_scale
from hfsbench.tuning.study.trial import Found, Trial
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
    optuna_choice: Trial | None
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
        study = self.study
        return sum(
            study.runs_per_trial - len(trial.rpds) * study.seeds for trial in self.optuna if trial.state == "pruned"
        )

    @property
    def parameters(self) -> dict[str, Any]:
        """Those of best.toml, with the fixed ones."""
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
    found = Found([], None, {})
    if study.method != "taguchi":
        limits = [counted(limit, noun) for limit, noun in ((study.trials, "trial"), (study.runs, "run")) if limit]
        tell(f"Optuna: up to {' or '.join(limits)}")
        found = _search(study, bench, scale, taguchi, folder, tell)

    chosen = {"taguchi": taguchi.choice if taguchi else None, "optuna": found.choice}
    choices = {method: trial for method, trial in chosen.items() if trial}
    check = Check({}, [])
    if choices:
        preferred = () if study.first_release else _preferred(study, bench, scale, choices, found.trials)
        tell(f"Check: {counted(len(study.test), 'held-out instance')}, {counted(study.test_seeds, 'fresh seed')}")
        settings = {"defaults": study.defaults} | {method: trial.settings for method, trial in choices.items()}
        check = replace(run_check(study, bench, settings), preferred=preferred)
    return Outcome(study, taguchi, *found, check)


def _preferred(
    study: Study, bench: Bench, scale: Scale, choices: dict[str, Trial], searched: list[Trial]
) -> tuple[str, ...]:
    """The defaults and the choices, best first by the training runs alone, so that the check stays unbiased."""
    (defaults,) = bench.measure([study.defaults], study.train, study.tuning_seeds)
    means = {"defaults": math.inf if defaults.error else float(scale.deviations(defaults.values).mean())}
    means |= {method: trial.mean_rpd for method, trial in choices.items()}
    raced = [trial.settings for trial in searched]
    if "optuna" in choices and all(trial.settings in raced for trial in choices.values()):
        # The search has weighed the others against its choice, on more evidence than one mean.
        means["optuna"] = -math.inf
    return tuple(sorted(means, key=lambda name: round(means[name], DECIMALS)))


def _search(study: Study, bench: Bench, scale: Scale, taguchi: Taguchi | None, folder: Folder, tell: Teller) -> Found:
    from threadpoolctl import threadpool_limits

    from hfsbench.tuning.optuna_search.first_release.search import search_as_released
    from hfsbench.tuning.optuna_search.journal import Journal
    from hfsbench.tuning.optuna_search.search import Search
    from hfsbench.tuning.optuna_search.translation import quiet_optuna

    # With several threads, the model's sums would depend on the machine's cores, and its small matrices take longer.
    with quiet_optuna(), threadpool_limits(1, user_api="blas"):
        journal = Journal(folder, study.factors)
        if study.first_release:
            return search_as_released(study, bench, scale, journal, tell)
        design, rival = (taguchi.trials, taguchi.choice) if taguchi else ([], None)
        return Search(study, bench, scale, journal, tell).run(design, rival)
