"""Rank Naderi's five algorithms on the large set, under the presets `paper` and `tuned`.

    python -m benchmarks.presets OUT [--evaluations N]

Every budget is in evaluations, so the figures do not depend on the machine. It resumes.
"""

import argparse
from pathlib import Path

import hfsbench
from hfsbench.algorithms.core.presets import presets_of
from hfsbench.results.analysis.significance import paired_test
from hfsbench.results.store.reader import read_runs
from hfsbench.results.wording import p_text

ALGORITHMS = ("hpso", "ils", "pso1", "pso2", "pso3")
PRESETS = ("paper", "tuned")


def contest(out: Path, evaluations: int) -> None:
    tuned = {name: presets_of(name)["tuned"] for name in ALGORITHMS}
    entries = [
        {"name": name, "label": f"{name} {preset}", **(parameters if preset == "tuned" else {})}
        for name, parameters in tuned.items()
        for preset in PRESETS
    ]
    budget = {"evaluations": evaluations}
    hfsbench.sweep({"instances": ["naderi-large"], "algorithms": entries, "seeds": 1, "budget": budget}, out)
    runs = read_runs(out, ["instance", "algorithm", "makespan"])
    makespans = runs.pivot(index="instance", columns="algorithm", values="makespan")
    rpds = 100 * (makespans.div(makespans.min(axis=1), axis=0) - 1)

    print(f"\n{evaluations:,} evaluations, {len(rpds)} instances\n")
    print("| Algorithm | RPD, paper | RPD, tuned | Tuned wins, ties, losses | p |\n|---|--:|--:|--:|--:|")
    for name in tuned:
        before, after = (rpds[f"{name} {preset}"] for preset in PRESETS)
        test = paired_test(after, before)
        score = f"{test.wins}, {test.ties}, {test.losses}"
        print(f"| {name} | {before.mean():.3f} | {after.mean():.3f} | {score} | {p_text(test.p)} |")
    for preset in PRESETS:
        ranking = hfsbench.rank(runs[runs.algorithm.str.endswith(preset)])
        print(f"\n{preset}: {', '.join(ranking.algorithms.algorithm)}\n{ranking.pairs.to_string(index=False)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("out", type=Path)
    parser.add_argument("--evaluations", type=int, default=30_000, help="of a run; the presets were tuned at 30,000")
    arguments = parser.parse_args()
    out, evaluations = arguments.out, arguments.evaluations
    contest(out / f"large-{evaluations}", evaluations)


if __name__ == "__main__":
    main()
