"""What a reader must know before trusting a comparison: what was left out, and what was not equal."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from hfsbench.results.analysis.comparison import Comparison
from hfsbench.results.analysis.doubts import Doubt
from hfsbench.results.analysis.fairness import fairness_caveats
from hfsbench.results.analysis.reference import new_bests
from hfsbench.results.wording import counted, listed, number, visible

_OVERSHOOT_SHARE, _OVERSHOOT_SECONDS = 0.05, 0.005
_SUSPECT_RATIO = 3


def caveats(comparison: Comparison, doubts: Sequence[Doubt]) -> list[str]:
    runs = comparison.runs
    unverified = "Unverified: these values come from an outside table, and no schedule behind them was checked."
    checks = (_left_out, _seeds, _processors, _overshoots, _releases, fairness_caveats, _references, _sizes)
    found = [*(doubt.note for doubt in doubts), *(note for check in checks for note in check(comparison))]
    return [*([] if runs.source.verified else [unverified]), *runs.notes, *found, *_index(comparison)]


def shortfalls(comparison: Comparison) -> list[dict[str, Any]]:
    """For each algorithm that lacks a full result somewhere: on how many instances, and why."""
    runs, found = comparison.runs, []
    for at in np.flatnonzero(~comparison.complete.all(axis=0)):
        own = runs.rows[runs.rows["algorithm"] == at]
        failed = own["status"][own["value"].isna()].value_counts()
        found.append(
            {
                "algorithm": runs.algorithms[at],
                "ranked": bool(at in comparison.outcomes.algorithms[comparison.outcomes.has_rank]),
                "instances": int((~comparison.complete[:, at]).sum()),
                "instances_not_run": len(runs.instances) - own["instance"].nunique(),
                "failed_runs": {status: int(count) for status, count in failed.items() if count},
            }
        )
    return found


def left_out_instances(comparison: Comparison) -> list[str]:
    return comparison.runs.instances["name"].drop(comparison.instances).tolist()


def _left_out(comparison: Comparison) -> Iterator[str]:
    total = len(comparison.runs.instances)
    if names := left_out_instances(comparison):
        yield (
            f"The means are over the {len(comparison.instances):,} of {total:,} instances where every algorithm has "
            f"results and no failed run, which leaves out {listed(names, 5)}. Each pair is tested on all the instances "
            "that both ran."
        )
    for lack in shortfalls(comparison):
        causes = [f"{status}: {counted(count, 'run')}" for status, count in lack["failed_runs"].items()]
        causes += [f"missing: {counted(lack['instances_not_run'], 'instance')}"] * bool(lack["instances_not_run"])
        yield (
            f"{visible(lack['algorithm'])} has failed or missing runs on {lack['instances']:,} of "
            f"{counted(total, 'instance')} ({'; '.join(causes)})"
            + ("." if lack["algorithm"] in comparison.names else ", and so has no mean.")
        )


def _seeds(comparison: Comparison) -> Iterator[str]:
    most = comparison.counts.max(axis=0)
    plan = comparison.runs.source.plan
    seeded = most > 1
    if "deterministic" in comparison.rows:
        seeded |= comparison.rows["deterministic"].eq(False).groupby(comparison.rows["column"]).any().to_numpy()
    for name, counts, usual in zip(comparison.names, comparison.counts.T, most, strict=True):
        expected = max(usual, len(plan.seeds.get(name, ())) if plan else 0)
        if short := int((counts < expected).sum()):
            yield (
                f"{visible(name)} is missing seeds: it has fewer than {expected} runs on {counted(short, 'instance')}. "
                "Its means there are over the runs that it has."
            )
    if len(set(most[seeded])) > 1:
        runs = (f"{name} {count}" for name, count, own in zip(comparison.names, most, seeded, strict=True) if own)
        favoured = f"the best {comparison.measure.name}, though not the mean"
        yield f"The numbers of seeds differ ({listed(runs)}). More seeds favour {favoured}."


def _processors(comparison: Comparison) -> Iterator[str]:
    rows = comparison.rows
    if "cpu_model" in rows and "budget_seconds" in rows:
        users = rows[rows["budget_seconds"].notna()].groupby("cpu_model")["column"].unique()
        if len(users) > 1:
            parts = (f"{visible(model)} for {_named(comparison, columns)}" for model, columns in users.items())
            yield f"Time budgets ran on different CPUs, where a second is not the same work: {'; '.join(parts)}."


def _overshoots(comparison: Comparison) -> Iterator[str]:
    rows = comparison.rows
    if "cpu_seconds" in rows and "budget_seconds" in rows:
        past = rows["cpu_seconds"] - rows["budget_seconds"]
        share = past / rows["budget_seconds"]
        over = (share > _OVERSHOOT_SHARE) & (past > _OVERSHOOT_SECONDS)
        for column, own in share[over].groupby(rows["column"][over]):
            yield (
                f"{visible(comparison.names[column])} overshot its time budget in {counted(len(own), 'run')}, "
                f"by up to {own.max():,.0%}, which may favour it."
            )


def _releases(comparison: Comparison) -> Iterator[str]:
    if "hfsbench_version" in comparison.rows:
        releases = sorted(comparison.rows["hfsbench_version"].dropna().unique())
        if len(releases) > 1:
            yield f"The runs come from different versions of hfsbench: {listed(releases)}."


def _references(comparison: Comparison) -> Iterator[str]:
    runs = comparison.runs
    lacking = runs.instances["best_known"].iloc[comparison.instances].isna().sum()
    if comparison.reference_kind == "best-known" and lacking:
        instead = f"{comparison.measure.name} there is from the best in the results"
        yield f"With no best known value for {counted(lacking, 'instance')}, {instead}."
    if bests := new_bests(runs):
        claims = [
            f"{best['instance']} ({number(best['value'])} by {best['algorithm']}, was {number(best['best_known'])})"
            for best in bests
        ]
        yield f"New best{'' if runs.source.verified else ', if it is right,'} on {listed(claims, 5)}."


def _sizes(comparison: Comparison) -> Iterator[str]:
    if comparison.runs.source.verified or comparison.measure.is_index:
        return
    means = comparison.mean_value
    if len(apart := np.flatnonzero(means.max(axis=1) > _SUSPECT_RATIO * means.min(axis=1))):
        row = means[apart[0]]
        ends = (f"{row[at]:g} by {comparison.names[at]}" for at in (row.argmin(), row.argmax()))
        yield (
            f"On {counted(len(apart), 'instance')} one result is over {_SUSPECT_RATIO} times another ({listed(ends)}). "
            f"Check that the table holds the {comparison.measure.noun} in one unit, and no RPDs or run times."
        )


def _index(comparison: Comparison) -> Iterator[str]:
    if comparison.measure.is_index:
        tied = int((comparison.scale.span == 0).sum())
        yield (
            f"The best {comparison.measure.noun} can be 0, so the measure is the relative deviation index (RDI): "
            "100 × (value − reference) / (worst − best) on each instance. It depends on which algorithms are compared."
            + f" On {counted(tied, 'instance')} all runs are equal, and count as 0."
            * bool(tied)
        )


def _named(comparison: Comparison, columns: np.ndarray) -> str:
    return listed(comparison.names[column] for column in sorted(columns))
