"""The search against Taguchi's design at half its runs, and against irace at equal runs, on held-out shops.

    python -m benchmarks.tuners OUT [ALGORITHM ...]

It needs R with irace. Every budget is in evaluations. About 9 core-minutes; it resumes.
"""

import argparse
import json
import tempfile
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.tuners.in_process import InProcess
from benchmarks.tuners.irace import irace_choice
from hfsbench import Instance, lower_bound
from hfsbench.algorithms.solving.execute import execute
from hfsbench.instances.suites.generators.random_shops import random_shop
from hfsbench.results.analysis.significance import ALPHA, paired_test
from hfsbench.results.store.folder import Folder
from hfsbench.tuning.outcome import run_study
from hfsbench.tuning.study.bench import Bench
from hfsbench.tuning.study.definition import Study
from hfsbench.tuning.study.study_file import load_study

ALGORITHMS = {"ils": "ils", "hpso": "hpso", "pso1": "pso1", "walk": f"{Path(__file__).with_name('walk.py')}:walk"}
STUDY_SEEDS = range(1, 6)
EVALUATIONS = 3_000
OURS, IRACE, TAGUCHI, DEFAULTS = "Optuna", "irace", "Taguchi", "Defaults"
# Each of ours, and its rival.
DUELS = {f"{OURS}, half": TAGUCHI, f"{OURS}, 500": f"{IRACE}, 500", f"{OURS}, 2000": f"{IRACE}, 2000"}
TUNERS = (DEFAULTS, *(name for pair in DUELS.items() for name in reversed(pair)))


def shops(first_seed: int, count: int) -> list[Instance]:
    """All stages have equally many machines, so that no bottleneck settles the makespan and settings matter."""
    kinds = list(product((30, 40), (2, 3, 4), (0.0, 0.2))) * (count // 12)
    return [
        random_shop("identical", seed, jobs=jobs, machines=[machines] * 5, skip=skip)
        for seed, (jobs, machines, skip) in enumerate(kinds, first_seed)
    ]


def choice_of(tuner: str, study: Study, session: InProcess) -> tuple[dict[str, Any], int]:
    """The settings, and the runs that they took."""
    method, _, effort = tuner.partition(", ")
    if method == DEFAULTS:
        return study.defaults, 0
    design_runs = len(study.design) * study.runs_per_trial
    study = replace(study, runs=int(effort) if effort.isdigit() else design_runs // 2)
    if method == IRACE:
        bounds = [lower_bound(shop) for shop in study.train]

        def cost(settings: dict[str, Any], place: int, seed: int) -> float:
            algorithm = study.algorithm.configured(settings)
            return execute(study.train[place], algorithm, study.budget, seed).value / bounds[place]

        return irace_choice(study, cost)
    with tempfile.TemporaryDirectory() as journal:
        outcome = run_study(replace(study, method=method.lower()), session, Folder(journal))
    return outcome.check.contenders[method.lower()].settings, outcome.costs[method.lower()].runs


def measure(out: Folder, name: str, keys: dict[str, Any], seed: int) -> dict[str, dict[str, Any]]:
    """For each tuner: its settings, its runs, and their makespans by held-out shop and seed."""
    file, session, study = f"{name}-{seed}.json", InProcess(), load_study(keys, seed=seed)
    results = json.loads(out.read(file)) if out.has(file) else {}
    for tuner in (each for each in TUNERS if each not in results):
        settings, runs = choice_of(tuner, study, session)
        (held_out,) = Bench(session, study.algorithm, study.budget).measure([settings], study.test, study.fresh_seeds)
        results[tuner] = {"settings": settings, "runs": runs, "values": held_out.values.tolist()}
        out.write(file, json.dumps(results).encode())
    return results


def report(name: str, studies: list[dict[str, dict[str, Any]]]) -> dict[str, float]:
    """Prints a table, and gives each tuner's mean RPD from the best makespan of any held-out run."""
    values = np.array([[study[tuner]["values"] for study in studies] for tuner in TUNERS])
    best = values.min(axis=(0, 1, 3))[:, None]
    rpds = dict(zip(TUNERS, (100 * (values / best - 1)).mean(axis=3), strict=True))
    print(f"\n{name}\n\n| Tuner | Runs | RPD | Range over seeds | Seeds won | p | Worse than the defaults |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for tuner, own in rpds.items():
        means, duel = own.mean(axis=1), " | "
        if rival := DUELS.get(tuner):
            won = (means < rpds[rival].mean(axis=1)).sum()
            duel = f"{won} | {paired_test(own.mean(axis=0), rpds[rival].mean(axis=0)).p:.2g}"
        tests = map(paired_test, own, rpds[DEFAULTS])
        worse = sum(test.p < ALPHA and test.mean_difference > 0 for test in tests)
        runs = np.mean([study[tuner]["runs"] for study in studies])
        print(f"| {tuner} | {runs:.0f} | {means.mean():.3f} | {means.min():.3f}–{means.max():.3f} | {duel} | {worse} |")
    return {tuner: own.mean() for tuner, own in rpds.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("out", type=Path)
    parser.add_argument("algorithms", nargs="*", default=list(ALGORITHMS))
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    keys = {"train": shops(2000, 48), "test": shops(3000, 96), "test_seeds": 2, "budget": {"evaluations": EVALUATIONS}}
    means = []
    for name in arguments.algorithms:
        study = keys | {"algorithm": ALGORITHMS.get(name, name)}
        means.append(report(name, [measure(Folder(arguments.out), name, study, seed) for seed in STUDY_SEEDS]))
    print("\nMean:", "; ".join(f"{tuner} {np.mean([each[tuner] for each in means]):.3f}" for tuner in TUNERS))


if __name__ == "__main__":
    main()
