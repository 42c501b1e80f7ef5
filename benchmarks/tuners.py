"""Optuna against Taguchi on held-out instances, at equal cost and at half of it; and the runs that racing saves.

    python -m benchmarks.tuners OUT [ALGORITHM ...]

Every budget is in evaluations, so the figures do not depend on the machine. About 4 core-minutes; it resumes.
"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.tuning import prepare
from hfsbench.platform.session import Session
from hfsbench.results.analysis.significance import paired_test
from hfsbench.results.store.folder import Folder
from hfsbench.results.wording import p_phrase
from hfsbench.tuning.outcome import Outcome, run_study
from hfsbench.tuning.study.bench import Bench
from hfsbench.tuning.study.definition import Study
from hfsbench.tuning.study.scales import scale_among
from hfsbench.tuning.study.space import Factor, tidy
from hfsbench.tuning.study.study_file import load_study

STUDY_SEEDS = range(1, 6)
BASELINES = ("Taguchi", "Taguchi, levels over Optuna's ranges")


def spread(factor: Factor) -> Factor:
    """The declared levels span less than Optuna's range. With these, the two methods search the same box."""
    span = factor.span
    levels = (np.geomspace if span.log else np.linspace)(span.low, span.high, len(factor.levels))
    return replace(factor, levels=tuple(tidy(level, span) for level in levels.tolist()))


def tuners(study: Study) -> dict[str, Study]:
    design_runs = len(study.design) * study.runs_per_trial
    return {
        BASELINES[0]: replace(study, method="taguchi"),
        BASELINES[1]: replace(study, method="taguchi", factors=tuple(map(spread, study.factors))),
        "Optuna, equal cost": replace(study, method="optuna", runs=design_runs),
        "Optuna, half the cost": replace(study, method="optuna", runs=design_runs // 2),
    }


def held_out_rpds(session: Session, outcomes: dict[str, list[Outcome]]) -> dict[str, np.ndarray]:
    """By study seed and instance, from one reference: the best makespan of any choice under any seed."""
    measured = {name: [] for name in ("Defaults", *outcomes)}
    for name, studies in outcomes.items():
        for outcome in studies:
            study = outcome.study
            bench = Bench(session, study.algorithm, study.budget)
            choice = outcome.check.contenders[study.method].settings
            measured[name] += bench.measure([choice], study.test, study.fresh_seeds)
            if name == BASELINES[0]:
                measured["Defaults"] += bench.measure([study.defaults], study.test, study.fresh_seeds)
    scale = scale_among(study.test, [each for runs in measured.values() for each in runs])
    return {
        name: np.array([scale.deviations(each.values).mean(axis=1) for each in runs]) for name, runs in measured.items()
    }


def report(outcomes: dict[str, list[Outcome]], rpds: dict[str, np.ndarray]) -> None:
    print("| Tuner | Runs | Held-out RPD | Range over seeds | Against Taguchi | Against its wider levels |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, values in rpds.items():
        runs = [cost.runs for outcome in outcomes.get(name, ()) for cost in outcome.costs.values()] or [0]
        by_seed = values.mean(axis=1)
        cells = [f"{np.mean(runs):.0f}", f"{by_seed.mean():.3f}", f"{by_seed.min():.3f}–{by_seed.max():.3f}"]
        cells += [against(values, rpds[baseline]) if name != baseline else "" for baseline in BASELINES]
        print(f"| {name} | {' | '.join(cells)} |")
    for name, studies in outcomes.items():
        if trials := sum(len(outcome.optuna) for outcome in studies):
            saved, unraced = sum(each.runs_saved for each in studies), trials * studies[0].study.runs_per_trial
            print(f"\n{name}: {trials / len(studies):.1f} trials a study; racing saved {saved:,} of {unraced:,} runs")


def against(values: np.ndarray, baseline: np.ndarray) -> str:
    """Wins and losses over the instances, each averaged over the study seeds."""
    test = paired_test(values.mean(axis=0), baseline.mean(axis=0))
    return f"{test.wins} wins, {test.losses} losses, {p_phrase(test.p)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("out", type=Path)
    parser.add_argument("algorithms", nargs="*", default=["hpso"])
    arguments = parser.parse_args()
    prepare(arguments.out)
    with Session(arguments.out / "tuners") as session:
        for algorithm in arguments.algorithms:
            outcomes: dict[str, list[Outcome]] = {}
            for seed in STUDY_SEEDS:
                studies = tuners(load_study(arguments.out / f"{algorithm}.toml", seed=seed))
                for number, (name, study) in enumerate(studies.items()):
                    journal = Folder(arguments.out / "journals" / f"{algorithm}-{seed}-{number}")
                    outcomes.setdefault(name, []).append(run_study(study, session, journal))
            print(f"\n{algorithm}\n")
            report(outcomes, held_out_rpds(session, outcomes))


if __name__ == "__main__":
    main()
