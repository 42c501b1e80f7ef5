"""Naderi et al., Tables 8 and 9: the hybrid swarm against its four rivals, and the same ranking at other budgets."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hfsbench.algorithms.core.budget import Budget
from hfsbench.instances.instance import Instance
from hfsbench.instances.suites.generators.naderi import large_set, naderi_shop
from hfsbench.papers.lab import Lab
from hfsbench.papers.side_by_side import Table, beside, by_size, figure
from hfsbench.results.analysis.ranking import rank
from hfsbench.results.analysis.rpd import rpd

_NAMES = ("pso1", "pso2", "pso3", "hpso", "ils")
_PAPERS_BUDGET = Budget(ms="n*n*m")
_QUICK_SHARE, _VARIANTS, _REPLICATES = 0.01, 4, 10
# Each budget of evaluations, and the scale from which it is run.
_EVALUATIONS = {1_000: 0, 10_000: 0, 100_000: 0.3, 1_000_000: 0.8}
_NONE = (0, 0, 0, 0, 0)
_TABLE_8 = (
    *[_NONE] * 5,
    (0, 0, 2.49, 0, 0),
    _NONE,
    (1.19, 1.19, 6.22, 0, 0),
    (0, 3.35, 4.60, 0, 0),
    (0, 1.19, 2.38, 0, 0),
    _NONE,
    (2.08, 2.08, 3.12, 0, 0),
    (0.27, 0.65, 1.57, 0, 0),
)
_TABLE_8_OPTIMAL = (20, 16, 10, 24, 24)
_TABLE_9 = (
    (0.26, 2.19, 2.38, 0.06, 0.07),
    (1.55, 6.02, 7.74, 0.56, 0.09),
    (2.76, 7.65, 9.05, 0.51, 0.32),
    (0.04, 0.81, 1.17, 0.01, 0.04),
    (1.24, 4.10, 4.46, 0.08, 0.73),
    (2.32, 5.75, 6.03, 0.38, 1.02),
    (0.06, 0.86, 1.00, 0.02, 0.34),
    (0.75, 2.42, 2.80, 0.07, 0.71),
    (1.37, 3.50, 4.20, 0.45, 0.80),
    (0.06, 0.57, 0.78, 0.01, 0.44),
    (0.40, 1.31, 1.64, 0.05, 0.87),
    (0.87, 2.02, 2.67, 0.09, 1.11),
    (0.97, 3.10, 3.66, 0.19, 0.54),
)


def table_8(lab: Lab, shops: list[Instance]) -> Table:
    exact = lab.run(shops, "cp-sat", Budget(seconds=round(lab.between(5, 600))))
    found = _makespans(lab, shops, _PAPERS_BUDGET)
    best = np.minimum([outcome.makespan for outcome in exact], found.min(axis=1))
    proven = int((best == [outcome.lower_bound for outcome in exact]).sum())
    rows = _rows_by_size(shops, rpd(found, best[:, None]), _TABLE_8)
    reached = (found == best[:, None]).sum(axis=0)
    rows.append(["Optimal", "", *(beside(*pair, 0) for pair in zip(reached, _TABLE_8_OPTIMAL, strict=True))])
    notes = [f"Each run has the paper's n²m ms. cp-sat proved {proven} of the {len(shops)} optima."]
    if proven < len(shops):
        notes[0] += " For the others, the best makespan found stands in."
    if missed := int((found.min(axis=1) > best).sum()):
        notes.append(f"On {missed} of the shops, none of the five reaches it: they search only first-stage orders.")
    return Table("Table 8: percent above the optimum on the small shops", ["n", "m", *_NAMES], rows, notes, left=2)


def large_tables(lab: Lab) -> list[Table]:
    each, share = _VARIANTS * lab.count(1, _REPLICATES), float(f"{lab.between(_QUICK_SHARE, 1):.2g}")
    recipes = [recipe for at, recipe in enumerate(large_set()) if at % (_VARIANTS * _REPLICATES) < each]
    shops = list(map(naderi_shop, recipes))
    lab.scaled_down(f"Table 9: {len(shops)} of the 480 shops, and {share:g} of the n²m ms.")
    main = _PAPERS_BUDGET if lab.full else Budget(ms=f"n*n*m*{share:g}")
    budgets = [Budget(evaluations=count) for count, scale in _EVALUATIONS.items() if lab.scale >= scale]
    budgets += [Budget(ms=f"n*n*m*{share / 10:g}"), main]
    found = {budget: _makespans(lab, shops, budget) for budget in budgets}
    return [table_9(shops, found[main], main), ranking_by_budget(shops, found)]


def table_9(shops: list[Instance], found: np.ndarray, budget: Budget) -> Table:
    rpds = _rpds_from_best(found)
    order = [_NAMES[at] for at in np.argsort(rpds.mean(axis=0), kind="stable")]
    notes = [
        f"Best first: {', '.join(order)} [hpso, ils, pso1, pso2, pso3]. {_place_of_hpso(rpds)}",
        _verdict(shops, found),
        "The four rivals are reconstructions, since the paper only cites them.",
    ]
    title = f"Table 9: mean RPD on {len(shops)} large shops, at {budget}"
    return Table(title, ["n", "m", *_NAMES], _rows_by_size(shops, rpds, _TABLE_9), notes, left=2)


def ranking_by_budget(shops: list[Instance], found: dict[Budget, np.ndarray]) -> Table:
    rows = []
    for budget, makespans in found.items():
        means = _rpds_from_best(makespans).mean(axis=0)
        first = " = ".join(name for name, mean in zip(_NAMES, means, strict=True) if mean == means.min())
        rows.append([str(budget), first, *map(figure, means)])
    note = (
        "RPD is from the best of the five at the same budget. The paper's MATLAB code made far fewer evaluations in "
        "its time than ours does. The partial orders of the NEHH start count as evaluations."
    )
    return Table(f"Mean RPD on the same {len(shops)} shops, by budget", ["Budget", "First", *_NAMES], rows, [note], 2)


def _place_of_hpso(rpds: np.ndarray) -> str:
    means = rpds.mean(axis=0)
    ahead = [name for name, mean in zip(_NAMES, means, strict=True) if mean < means[_NAMES.index("hpso")]]
    return f"Unlike in the paper, hpso is not first: it is behind {', '.join(ahead)}." if ahead else "hpso is first."


def _verdict(shops: list[Instance], found: np.ndarray) -> str:
    table = pd.DataFrame(found, pd.Index([shop.name for shop in shops], name="instance"), _NAMES).reset_index()
    return rank(table.melt("instance", var_name="algorithm", value_name="makespan")).verdict


def _makespans(lab: Lab, shops: list[Instance], budget: Budget) -> np.ndarray:
    """A row per shop and a column per algorithm."""
    runs = lab.compare(shops, _NAMES, budget)
    return np.array([[outcome.makespan for outcome in runs[name]] for name in _NAMES]).T


def _rpds_from_best(found: np.ndarray) -> np.ndarray:
    return rpd(found, found.min(axis=1, keepdims=True))


def _rows_by_size(shops: list[Instance], values: np.ndarray, printed: Sequence[Sequence[float]]) -> list[list[object]]:
    groups = [*by_size(shops).items(), (("Mean", ""), list(range(len(shops))))]
    return [
        [*label, *map(beside, values[places].mean(axis=0), theirs)]
        for (label, places), theirs in zip(groups, printed, strict=True)
    ]
