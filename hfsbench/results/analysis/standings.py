"""Each algorithm's figures, with the instance as the unit."""

from typing import Any

import numpy as np

from hfsbench.results.analysis.anytime import EFFORTS, Anytime
from hfsbench.results.analysis.comparison import Comparison
from hfsbench.results.analysis.measures import Scale, finite
from hfsbench.results.analysis.outcomes import Outcomes
from hfsbench.results.analysis.significance import DECIMALS, Bootstrap, Interval


def standings(comparison: Comparison, anytime: list[Anytime], bootstrap: Bootstrap) -> list[dict[str, Any]]:
    """Each algorithm's figures, the best first. A figure that it lacks, for its failures or gaps, is None."""
    means = _of_deviations(comparison, bootstrap) | _of_seeds(comparison)
    means |= _of_bounds(comparison) | _of_effort(comparison, anytime)
    ranks, failures = _of_ranks(comparison.outcomes), _failed_runs(comparison)
    records = []
    for place, name in enumerate(comparison.outcomes.names):
        at = comparison.names.index(name) if name in comparison.names else None
        own = {key: None if at is None else figures[at] for key, figures in means.items()}
        record = {"algorithm": name, "mean_rpd": None} | {key: figures[place] for key, figures in ranks.items()} | own
        records.append(record | {"failed": failures[place]} | comparison.measure.to_dict())
    return records


def _of_deviations(comparison: Comparison, bootstrap: Bootstrap) -> dict[str, list[Any]]:
    own, best = comparison.deviation.T, comparison.best_deviation.T
    return {
        "mean_rpd": [float(each.mean()) for each in own],
        "median_rpd": np.median(own, axis=1).tolist(),
        "best_rpd": [float(each.mean()) for each in best],
        "mean_rpd_interval": [_as_list(bootstrap.of_mean(each)) for each in own],
        "median_rpd_interval": [_as_list(bootstrap.of_median(each)) for each in own],
        "best_rpd_interval": [_as_list(bootstrap.of_mean(each)) for each in best],
        "reached": comparison.reached.mean(axis=0).tolist(),
        "instances_reached": (comparison.reached > 0).sum(axis=0).tolist(),
        "runs": comparison.counts.sum(axis=0).tolist(),
    }


def _of_ranks(outcomes: Outcomes) -> dict[str, list[Any]]:
    """A win is an instance where an algorithm alone has the best rank, and a tie one where it shares it."""
    leads = outcomes.ranks == np.nanmin(outcomes.ranks, axis=1, keepdims=True)
    alone = leads.sum(axis=1, keepdims=True) == 1
    counts = {"wins": leads & alone, "ties": leads & ~alone, "losses": ~leads}
    return {"mean_rank": list(map(finite, outcomes.ranks.mean(axis=0)))} | {
        key: [int(count) if has else None for count, has in zip(cells.sum(axis=0), outcomes.has_rank, strict=True)]
        for key, cells in counts.items()
    }


def _of_seeds(comparison: Comparison) -> dict[str, list[Any]]:
    """The standard deviation is over the seeds of one instance, and its mean over the instances that have several."""
    counts, rows = comparison.counts, comparison.rows
    apart = comparison.run_deviation - comparison.deviation[rows["row"].to_numpy(), rows["column"].to_numpy()]
    spreads = np.sqrt(comparison.mean_over_seeds(apart.round(DECIMALS) ** 2) * counts / np.maximum(counts - 1, 1))
    return {
        "worst_rpd": comparison.scale.deviations(comparison.worst_value).mean(axis=0).tolist(),
        "seed_sd": [
            float(own[n > 1].mean()) if n.max() > 1 else None for own, n in zip(spreads.T, counts.T, strict=True)
        ],
    }


def _of_bounds(comparison: Comparison) -> dict[str, list[Any]]:
    """Figures over the instances with a lower bound. The gap is a share of the value, since a bound can be 0."""
    bounds = comparison.runs.instances["lower_bound"].to_numpy()[comparison.instances]
    if not (known := ~np.isnan(bounds)).any():
        return {key: [None] * len(comparison.names) for key in ("optima", "bound_gap")}
    values = comparison.rows["value"].to_numpy()
    gaps = Scale(bounds[comparison.rows["row"].to_numpy()], values).deviations(values)
    return {
        "optima": (comparison.mean_over_seeds(gaps.round(DECIMALS) <= 0) > 0).sum(axis=0).tolist(),
        "bound_gap": comparison.mean_over_seeds(gaps)[known].mean(axis=0).tolist(),
    }


def _of_effort(comparison: Comparison, anytime: list[Anytime]) -> dict[str, list[Any]]:
    areas, nothing = {each.effort: each.areas for each in anytime}, np.full(len(comparison.names), np.nan)
    figures = {f"area_by_{effort}": areas.get(effort, nothing) for effort in EFFORTS}
    for key in EFFORTS:
        is_known = key in comparison.rows
        figures[key] = comparison.mean_over_seeds(comparison.rows[key].to_numpy(float)).mean(0) if is_known else nothing
    return {key: list(map(finite, own)) for key, own in figures.items()}


def _failed_runs(comparison: Comparison) -> list[int]:
    outcomes = comparison.outcomes
    failed = np.nansum(outcomes.failed * comparison.runs.counts[:, outcomes.algorithms], axis=0)
    return np.rint(failed).astype(int).tolist()


def _as_list(interval: Interval | None) -> list[float] | None:
    return list(interval) if interval else None
