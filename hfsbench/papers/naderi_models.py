"""Naderi et al., Tables 2 to 5: the sizes of the four models, and how they solve."""

from statistics import fmean

import numpy as np

from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.methods.milp.formulations import FORMULATIONS
from hfsbench.instances.instance import Instance
from hfsbench.papers.lab import Lab, Outcome
from hfsbench.papers.side_by_side import Table, beside, by_size

_MODELS = [f"milp-naderi-{number}" for number in (1, 2, 3, 4)]
_HEADER = ["n", "m", "Model 1", "Model 2", "Model 3", "Model 4"]
_QUICK_SECONDS, _FULL_SECONDS = 0.5, 600
_TITLES = ("Table 2: binary variables", "Table 3: continuous variables", "Table 4: constraints")
# (n, m): the rows of Tables 2, 3 and 4.
_SIZES = {
    (5, 2): ((200, 120, 90, 60), (10, 80, 20, 10), (155, 275, 220, 185)),
    (10, 2): ((800, 440, 280, 170), (20, 160, 40, 20), (460, 950, 840, 770)),
    (15, 2): ((1800, 960, 570, 330), (30, 240, 60, 30), (915, 2025, 1860, 1755)),
    (20, 2): ((3200, 1680, 960, 540), (40, 320, 80, 40), (1520, 3500, 3280, 3140)),
    (5, 5): ((1250, 750, 375, 300), (25, 500, 50, 25), (530, 1670, 850, 1055)),
    (10, 5): ((5000, 2750, 1000, 725), (50, 1000, 100, 50), (1435, 5840, 3450, 4610)),
    (15, 5): ((11250, 6000, 1875, 1275), (75, 1500, 150, 75), (2715, 12510, 7800, 10665)),
    (20, 5): ((20000, 10500, 3000, 1950), (100, 2000, 200, 100), (4370, 21680, 13900, 19220)),
}
# Table 5, row by row: how many of the two shops were solved, their mean seconds, and the others' mean gap.
_SOLVED = (
    ((2, 0.10, 0), (2, 0.15, 0), (2, 0.63, 0), (2, 0.13, 0)),
    ((2, 0.45, 0), (2, 0.42, 0), (2, 0.44, 0), (2, 0.12, 0)),
    ((2, 0.44, 0), (2, 5.13, 0), (1, 0.16, 1.02), (2, 4.59, 0)),
    ((2, 12.98, 0), (2, 0.69, 0), (2, 29.62, 0), (2, 6.08, 0)),
    ((2, 16.405, 0), (2, 82.26, 0), (0, 0, 5.98), (0, 0, 2.925)),
    ((2, 110.23, 0), (2, 24.27, 0), (0, 0, 12.54), (0, 0, 2.57)),
    ((0, 0, 49.16), (2, 1.56, 0), (2, 1.5, 0), (2, 7.17, 0)),
    ((0, 0, 10), (2, 156.9, 0), (0, 0, 20.25), (1, 34.51, 7.69)),
    ((0, 0, 35.79), (2, 113.15, 0), (1, 301.99, 1.85), (2, 5.65, 0)),
    ((0, 0, 63.98), (1, 214.83, 28.57), (2, 6.43, 0), (1, 167.36, 24.18)),
    ((0, 0, 60.52), (0, 0, 6.73), (2, 6.77, 0), (2, 245.51, 0)),
    ((0, 0, 50.87), (0, 0, 17.41), (2, 6.95, 0), (2, 330.77, 0)),
)
_SIZE_NOTES = (
    "Every job visits every stage, and each stage has two machines. The paper's formulas count each stage with the "
    "machines of all stages together, and so overstate.",
    "Our counts include the makespan.",
    "Ours are the counts of the models as they are built.",
)


def size_tables() -> list[Table]:
    rows: list[list[list[object]]] = [[], [], []]
    for (jobs, stages), printed in _SIZES.items():
        shop = Instance([2] * stages, np.ones((jobs, stages), np.int64))
        sizes = [FORMULATIONS[name].size(shop) for name in _MODELS]
        for at, table in enumerate(rows):
            cells = (beside(size[at], theirs, 0) for size, theirs in zip(sizes, printed[at], strict=True))
            table.append([jobs, stages, *cells])
    return [Table(_TITLES[at], _HEADER, rows[at], [_SIZE_NOTES[at]], left=2) for at in range(3)]


def table_5(lab: Lab, shops: list[Instance]) -> Table:
    seconds = float(f"{lab.between(_QUICK_SECONDS, _FULL_SECONDS):.2g}")
    lab.scaled_down(f"Table 5: each model has {seconds:g} s for a shop, not {_FULL_SECONDS} s.")
    solved = lab.compare(shops, _MODELS, Budget(seconds=seconds), use_bound=False)
    rows: list[list[object]] = []
    for (size, places), printed in zip(by_size(shops).items(), _SOLVED, strict=True):
        ours = [_summary([solved[name][at] for at in places]) for name in _MODELS]
        rows.append([*size, *(f"{_cell(*one)} [{_cell(*other)}]" for one, other in zip(ours, printed, strict=True))])
    totals = [(_summary(solved[name])[0], sum(row[at][0] for row in _SOLVED)) for at, name in enumerate(_MODELS)]
    rows.append(["Solved", "", *(beside(*pair, 0) for pair in totals)])
    note = (
        "A cell has how many of the two shops were solved and their mean time, then the mean gap of the others, "
        "which is 100% where the solver found no schedule. Each model is on its own, without our bound, on one "
        "thread of HiGHS; the paper used CPLEX 12."
    )
    return Table(f"Table 5: the models on the 24 small shops, with {seconds:g} s each", _HEADER, rows, [note], left=2)


def _summary(outcomes: list[Outcome]) -> tuple[int, float, float]:
    gaps = [_own_gap(outcome) for outcome in outcomes]
    times = [outcome.cpu_seconds for outcome, gap in zip(outcomes, gaps, strict=True) if not gap]
    return len(times), fmean(times or [0]), fmean([gap for gap in gaps if gap] or [0])


def _own_gap(outcome: Outcome) -> float:
    """The gap in percent between the solver's own makespan and bound. It is 100 if the solver found no schedule."""
    makespan = outcome.details.get("model_makespan")
    return 100 * (makespan - outcome.details.get("model_bound", 0)) / makespan if makespan else 100


def _cell(solved: int, seconds: float, gap: float) -> str:
    parts = [f"{solved} in {seconds:.{2 if seconds < 10 else 0}f} s"] * (solved > 0) + [f"{gap:.1f}%"] * (gap > 0)
    return ", ".join(parts)
