"""Section 5.2.1 of Naderi, Gohari and Yazdani (2014): the L18 design for their hybrid particle swarm."""

from dataclasses import replace

from hfsbench.papers.lab import Lab
from hfsbench.papers.side_by_side import Table, beside
from hfsbench.tuning.study.bench import Bench
from hfsbench.tuning.study.definition import Study
from hfsbench.tuning.study.study_file import load_study
from hfsbench.tuning.taguchi.method import Taguchi, run_design
from hfsbench.tuning.taguchi.response import response_table

# Table 7: the mean S/N at each of Table 6's levels.
TABLE_7 = {
    "Np": (-11.3051, -8.2164, 0.4719, -0.9998, -1.9071, -7.6057),
    "C1": (-5.7628, -2.7114, -6.3068),
    "W": (-4.4500, -1.8086, -8.5225),
    "TL": (-7.7284, -2.0128, -5.0399),
    "T0": (-7.0969, -2.8191, -4.8650),
    "Alpha": (-4.7475, -3.9639, -6.0697),
}
_QUICK_EVALUATIONS = 2_000
# The paper's own budget takes only minutes here, so any long reproduction can afford it.
_FULL_FROM_SCALE = 0.5


def tables(lab: Lab) -> list[Table]:
    shops = {"train": "naderi-tuning", "test": "naderi-small"}
    study = load_study({"algorithm": "hpso", "method": "taguchi", **shops, "budget": _budget(lab)})
    bench = Bench(lab.session, study.algorithm, study.budget)
    # The paper runs the design once. A second time, on other seeds, shows how much of the table is chance.
    ours, again = (run_design(replace(study, seed=seed), bench)[0] for seed in (0, 1))
    return [_table(study, ours, again)]


def _budget(lab: Lab) -> dict[str, object]:
    if lab.scale >= _FULL_FROM_SCALE:
        return {"ms": "n*n*m"}
    evaluations = lab.count(_QUICK_EVALUATIONS, 200_000)
    lab.scaled_down(f"Table 7: each run has {evaluations:,} evaluations, not n²m ms.")
    return {"evaluations": evaluations}


def _table(study: Study, ours: Taguchi, again: Taguchi) -> Table:
    pairs = list(zip(ours.responses, response_table(list(TABLE_7.values())), strict=True))
    rows: list[list[object]] = [
        [level + 1, *(beside(a.means[level], b.means[level]) if level < len(b.means) else "" for a, b in pairs)]
        for level in range(len(TABLE_7["Np"]))
    ]
    rows.append(["Delta", *(beside(a.delta, b.delta) for a, b in pairs)])
    rows.append(["Rank", *(beside(a.rank, b.rank, 0) for a, b in pairs)])
    printed = {
        factor.name: factor.levels[b.best_levels[0]] for factor, (_, b) in zip(study.factors, pairs, strict=True)
    }
    chosen, rechosen = ours.confirmation.settings, again.confirmation.settings
    rows.append(["Best", *(f"{chosen[name]:g} [{value:g}]" for name, value in printed.items())])
    rows.append(["Best, other seeds", *(f"{value:g}" for value in rechosen.values())])
    rpds = [row.mean_rpd for row in ours.rows]
    notes = [
        f"Our best level is the paper's for {sum(chosen[name] == printed[name] for name in chosen)} of the 6 factors, "
        f"and is the same on other seeds for {sum(chosen[name] == rechosen[name] for name in chosen)}.",
        f"The 18 rows have mean RPDs from {min(rpds):.3f}% to {max(rpds):.3f}% on the {len(study.train)} tuning "
        f"instances, and a run of our best levels has {ours.confirmation.mean_rpd:.3f}%.",
    ]
    return Table("Table 7: mean S/N of hpso at each level, where higher is better", ["Level", *TABLE_7], rows, notes)
