"""Results by properties of the instances, as in Table 9 of Naderi et al."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hfsbench._errors import unknown
from hfsbench.results.analysis.comparison import Comparison
from hfsbench.results.analysis.measures import finite
from hfsbench.results.wording import number, visible

_ALIASES = {"jobs": "n", "stages": "m"}


@dataclass(frozen=True, eq=False)
class Groups:
    """Each entry of ``levels`` has a value per property. ``figures`` are (group, algorithm) arrays.

    ``sizes`` count the instances behind the means, and ``ranked_sizes`` those behind the ranks.
    """

    properties: list[str]
    levels: list[list[Any]]
    sizes: list[int]
    ranked_sizes: list[int]
    figures: dict[str, np.ndarray]

    def records(self, names: list[str]) -> list[dict[str, Any]]:
        return [
            {
                "group": dict(zip(self.properties, level, strict=True)),
                "instances": size,
                "algorithms": [
                    {"algorithm": name} | {key: finite(values[at, column]) for key, values in self.figures.items()}
                    for column, name in enumerate(names)
                ],
            }
            for at, (level, size) in enumerate(zip(self.levels, self.sizes, strict=True))
        ]


def level_text(level: Any) -> str:
    return "unknown" if level is None else number(level) if isinstance(level, float) else visible(level)


def group(comparison: Comparison, by: str | Sequence[str] | None) -> Groups | None:
    """The figures for each group of instances. By default they are grouped by n and m, as far as those are known."""
    ranked = comparison.outcomes.ranked
    known = comparison.runs.properties.iloc[ranked].reset_index(drop=True)
    asked = [name for name in ("n", "m") if name in known] if by is None else [by] if isinstance(by, str) else by
    properties = list(dict.fromkeys(name if name in known else _ALIASES.get(name, name) for name in asked))
    for name in properties:
        if name not in known:
            raise unknown("instance property", name, known.columns, comparison.runs.origin)
    if not properties:
        return None
    codes = known.groupby(properties, dropna=False, sort="instance" not in properties).ngroup().to_numpy()
    _, first, sizes = np.unique(codes, return_index=True, return_counts=True)
    levels = known[properties].iloc[first].astype(object)

    def by_group(values: np.ndarray) -> Any:
        return pd.DataFrame(values, comparison.instances).reindex(ranked).groupby(codes)

    figures = {
        "mean_rpd": by_group(comparison.deviation).mean().to_numpy(),
        "median_rpd": by_group(comparison.deviation).median().to_numpy(),
        "best_rpd": by_group(comparison.best_deviation).mean().to_numpy(),
        "mean_rank": pd.DataFrame(comparison.ranks).groupby(codes).mean().to_numpy(),
        "reached": by_group(comparison.reached).mean().to_numpy(),
    }
    averaged = by_group(comparison.deviation[:, :1]).count()[0].tolist()
    named = levels.where(levels.notna(), None).to_numpy().tolist()
    return Groups(properties, named, averaged, sizes.tolist(), figures)
