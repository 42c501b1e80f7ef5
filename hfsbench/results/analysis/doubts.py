"""What undermines a verdict. Each doubt stands in the verdict and in every exported caption, and in full as a note."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from hfsbench.results.analysis.budgets import budget_text, limits_of
from hfsbench.results.analysis.comparison import Comparison
from hfsbench.results.analysis.published import is_reconstruction, is_untuned
from hfsbench.results.analysis.runs import Runs
from hfsbench.results.analysis.significance import Pair
from hfsbench.results.wording import counted, listed, visible

_FAR_MORE_CPU = 10


class Doubt(NamedTuple):
    """``brief`` is a clause, and ``note`` is whole sentences."""

    brief: str
    note: str


def doubts(comparison: Comparison, pairs: list[Pair[int]]) -> list[Doubt]:
    runs = comparison.runs
    found = [*_failures(comparison), *_absences(comparison), *_against_the_table(comparison, pairs)]
    found += map(Doubt._make, runs.source.doubts)
    if pairs:
        found += [doubt for check in (_budgets, _unspent, _same_seeds, _costly, _rivals) for doubt in check(runs)]
    return found


def caution(found: Sequence[Doubt]) -> str:
    return f"Read this with care: {'; '.join(doubt.brief for doubt in found)}." if found else ""


def _failures(comparison: Comparison) -> Iterator[Doubt]:
    outcomes = comparison.outcomes
    counts = dict(zip(outcomes.names, (outcomes.failed > 0).sum(axis=0), strict=True))
    if failing := [name for name, count in counts.items() if count]:
        places = int((outcomes.failed > 0).any(axis=1).sum())
        brief = f"{listed(failing, 2)} failed on {places:,} of {counted(len(outcomes.failed), 'instance')}"
        yield Doubt(
            f"{brief}, which counts as losing there",
            "A run without a result loses to one with a result in the ranks, wins and tests. The means cannot show "
            f"that{', so the table is in the order of the mean ranks' * outcomes.failures_count}.",
        )


def _absences(comparison: Comparison) -> Iterator[Doubt]:
    """Warn of an algorithm that ran on only some instances, since it may have skipped the hard ones."""
    outcomes = comparison.outcomes
    ran = np.isfinite(outcomes.failed)
    counts = dict(zip(outcomes.names, ran[ran.sum(axis=1) > 1].sum(axis=0).tolist(), strict=True))
    if fewer := {name: count for name, count in counts.items() if count < outcomes.contested}:
        share = f"only {max(fewer.values()):,}" if len(set(fewer.values())) == 1 else "only some"
        yield Doubt(
            f"{listed(fewer, 2)} ran on {share} of the {counted(outcomes.contested, 'instance')}",
            f"The tests of {listed(fewer)} say nothing about instances where a run is missing or unsupported.",
        )


def _against_the_table(comparison: Comparison, pairs: list[Pair[int]]) -> Iterator[Doubt]:
    """Warn of a winner that stands lower in the table than the one that it beats."""
    if upsets := [pair for pair in pairs if pair.winner == pair.second]:
        pair, names = upsets[0], comparison.outcomes.names
        above, winner = visible(names[pair.first]), visible(names[pair.second])
        record = f"is better on {pair.test.losses:,} of {counted(pair.test.separating + pair.test.ties, 'instance')}"
        if pair.means_disagree:
            why = "a few large losses raise its mean"
        else:
            why = "the table also rests on the other algorithms, and on the instances that all share"
        more = f" The same holds for {counted(len(upsets) - 1, 'more pair')}." * (len(upsets) > 1)
        yield Doubt(
            f"{winner} beats {above} but stands lower in the table (it {record}, but {why})",
            f"{winner} beats {above}, though it stands lower: the test ranks the differences between the two.{more}",
        )


def _budgets(runs: Runs) -> Iterator[Doubt]:
    rows = runs.rows
    if "budget" not in rows or rows["budget"].nunique() < 2:
        return
    # A construction rule runs to its end, and has no budget to compare.
    limited = rows[rows["budget"].notna() & ~(_deterministic(rows, True) & (rows["budget"] == "{}"))]
    unequal = limited.groupby("instance")["budget"].nunique() > 1
    if unequal.any():
        users = limited[limited["instance"] == unequal.idxmax()].groupby("budget", sort=False)["algorithm"].unique()
        parts = [f"{budget_text(key)} for {_named(runs, own, 2)}" for key, own in users.items()]
        where = f", as on {visible(runs.instances['name'][unequal.idxmax()])}"
        where *= limited["budget"].nunique() > len(users) or not unequal.all()
        yield Doubt(
            f"the budgets differ ({', '.join(parts[:3])}{', …' * (len(parts) > 3)})",
            f"The budgets differ, so this is no comparison at equal effort{where}: {'; '.join(parts[:8])}.",
        )


def _unspent(runs: Runs) -> Iterator[Doubt]:
    """Warn of searches that stop early. One that has proved its optimum is right to stop, and so is a construction."""
    rows = runs.rows
    shares = [rows[key].to_numpy(float) / limits_of(rows, key) for key in ("evaluations", "cpu_seconds") if key in rows]
    if not shares:
        return
    spent = pd.Series(np.fmax.reduce(shares), rows.index)
    open_ended = _above(runs, ["lower_bound"]) & ~_deterministic(rows, False)
    medians = spent[open_ended].groupby(rows["algorithm"][open_ended]).median()
    if len(idle := medians[medians < 0.5]):
        used = listed(f"{runs.algorithms[at]} {share:.0%}" for at, share in idle.items())
        yield Doubt(
            f"{_named(runs, idle.index, 2)} left most of the budget unspent",
            f"Runs ended without an optimum and with most of their budget left. The median run spent: {used}.",
        )


def _same_seeds(runs: Runs) -> Iterator[Doubt]:
    values = runs.rows["value"].to_numpy()
    repeated = runs.counts > 1
    varies = runs.mean_by_cell(~np.isclose(values, runs.mean_by_cell(values).ravel()[runs.cells], 1e-12, 0)) > 0
    could_gain = runs.mean_by_cell(_above(runs, ["lower_bound", "best_known"])) > 0
    if len(same := np.flatnonzero((repeated & could_gain).any(axis=0) & ~(repeated & varies).any(axis=0))):
        yield Doubt(
            f"all seeds of {_named(runs, same, 2)} gave one result",
            f"On every instance, all seeds of {_named(runs, same)} gave one result, so they are one run and not "
            "several. Check that the seed is used.",
        )


def _costly(runs: Runs) -> Iterator[Doubt]:
    """Warn of costly evaluations: under a budget of evaluations, whatever an algorithm does between them is free."""
    if not {"evaluations", "cpu_seconds"} <= set(runs.rows):
        return
    rows = runs.rows[["algorithm", "evaluations", "cpu_seconds"]]
    rows = rows[np.isfinite(limits_of(runs.rows, "evaluations")) & ~_deterministic(runs.rows, False)].dropna()
    means = rows.groupby("algorithm").mean().query("evaluations > 0 and cpu_seconds > 0")
    each = means["cpu_seconds"] / means["evaluations"]
    ratios = {
        at: each[at] / each.drop(at).median()
        for at in (means.index if len(means) > 1 else [])
        if means["cpu_seconds"][at] > means["cpu_seconds"].drop(at).median()
    }
    if costly := {at: ratio for at, ratio in ratios.items() if ratio >= _FAR_MORE_CPU}:
        times = listed(f"{runs.algorithms[at]} took {ratio:,.0f} times" for at, ratio in costly.items())
        yield Doubt(
            f"{_named(runs, costly, 2)} took over {_FAR_MORE_CPU} times the rivals' CPU for an evaluation",
            f"{times} the median rival's CPU time for an evaluation. A budget of evaluations does not charge for "
            "that, be it a slower language or work that is not counted. Compare under a time budget too.",
        )


def _rivals(runs: Runs) -> Iterator[Doubt]:
    if not {"algorithm_name", "parameters"} <= set(runs.rows):
        return
    firsts = runs.rows.drop_duplicates("algorithm").set_index("algorithm")[["algorithm_name", "parameters"]].dropna()
    rebuilt = [at for at, *run in firsts.itertuples() if is_reconstruction(*run)]
    untuned = [at for at, *run in firsts.itertuples() if is_untuned(*run)]
    if rebuilt:
        what = "is a reconstruction" if len(rebuilt) == 1 else "are reconstructions"
        yield Doubt(
            f"{_named(runs, rebuilt, 2)} {what}",
            f"{_named(runs, rebuilt)} {what}, and not the authors' code. Do not quote the results as the papers'.",
        )
    if untuned:
        yield Doubt(
            f"{_named(runs, untuned, 2)} ran untuned",
            f"{_named(runs, untuned)} ran with default parameters, which were not tuned for these shops. "
            "`hfsbench algorithms NAME` lists any tuned preset.",
        )


def _above(runs: Runs, bounds: list[str]) -> np.ndarray:
    """Which runs have a result that does not reach these values of their instance."""
    reached = runs.instances[bounds].max(axis=1).fillna(0).to_numpy()
    return runs.rows["value"].to_numpy() > reached[runs.rows["instance"].to_numpy()]


def _deterministic(rows: pd.DataFrame, if_unknown: bool) -> np.ndarray:
    return rows["deterministic"].eq(True).to_numpy(bool) if "deterministic" in rows else np.full(len(rows), if_unknown)


def _named(runs: Runs, algorithms: Iterable[int], most: int = 12) -> str:
    return listed((runs.algorithms[at] for at in sorted(algorithms)), most)
