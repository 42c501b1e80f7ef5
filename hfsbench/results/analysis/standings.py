"""Each algorithm's figures, with the instance as the unit."""

from typing import Any

import numpy as np

from hfsbench.results.analysis.anytime import EFFORTS, Anytime
from hfsbench.results.analysis.comparison import Comparison
from hfsbench.results.analysis.significance import Bootstrap, Interval


def standings(comparison: Comparison, anytime: list[Anytime]) -> list[dict[str, Any]]:
    """A win is an instance where an algorithm alone has the lowest mean, and a tie one where it shares it."""
    bootstrap = Bootstrap(len(comparison.instances))
    leads = comparison.ranks == comparison.ranks.min(axis=1, keepdims=True)
    alone = leads.sum(axis=1) == 1
    areas = {curves.effort: curves.areas.tolist() for curves in anytime}
    seconds = _mean_cpu_seconds(comparison)
    records = []
    for at, name in enumerate(comparison.names):
        own, best = comparison.deviation[:, at], comparison.best_deviation[:, at]
        record = {
            "algorithm": name,
            "mean_rpd": float(own.mean()),
            "mean_rank": float(comparison.ranks[:, at].mean()),
            "median_rpd": float(np.median(own)),
            "best_rpd": float(best.mean()),
            "mean_rpd_interval": _as_list(bootstrap.of_mean(own)),
            "median_rpd_interval": _as_list(bootstrap.of_median(own)),
            "best_rpd_interval": _as_list(bootstrap.of_mean(best)),
            "wins": int((leads[:, at] & alone).sum()),
            "ties": int((leads[:, at] & ~alone).sum()),
            "losses": int((~leads[:, at]).sum()),
            "reached": float(comparison.reached[:, at].mean()),
            "instances_reached": int((comparison.reached[:, at] > 0).sum()),
            "runs": int(comparison.counts[:, at].sum()),
            "cpu_seconds": seconds[at],
        }
        record |= {f"area_by_{effort}": areas[effort][at] if areas else None for effort in EFFORTS}
        records.append(record | comparison.measure.to_dict())
    return records


def _as_list(interval: Interval | None) -> list[float] | None:
    return list(interval) if interval else None


def _mean_cpu_seconds(comparison: Comparison) -> list[float | None]:
    if "cpu_seconds" not in comparison.rows:
        return [None] * len(comparison.names)
    means = comparison.mean_over_seeds(comparison.rows["cpu_seconds"].to_numpy(float)).mean(axis=0)
    return [float(mean) if np.isfinite(mean) else None for mean in means]
