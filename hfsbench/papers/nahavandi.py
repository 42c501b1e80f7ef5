"""Table 2 of Nahavandi and Asadi Gangraj, and how often their formula is no bound."""

from collections.abc import Callable
from functools import partial

import numpy as np

from hfsbench.algorithms.core.budget import Budget
from hfsbench.instances.bounds import best_bound
from hfsbench.instances.bounds.nahavandi import printed_formula
from hfsbench.instances.bounds.stage import stage_bound
from hfsbench.instances.instance import Instance
from hfsbench.instances.suites.generators.nahavandi import nahavandi_shop, suite
from hfsbench.papers.lab import Lab, Outcome
from hfsbench.papers.side_by_side import Table, beside, figure
from hfsbench.results.analysis.rpd import rpd

CITATION = "Nahavandi and Asadi Gangraj (2014): a lower bound for unrelated machines"

_LIMIT = Budget(seconds=600)
_FURTHER_SHOPS = 600
# The gaps of Table 2 in percent. Its solver did not finish three problems.
_GAPS = (None, 8.11, 0, 2.7, None, None, 4.17, 0, 0, 2.17, 0, 13.04, 0, 4, 0, 8.7, 4.76, 0, 4, 0)
_FORMULAS: dict[str, Callable[[Instance], int]] = {
    "Equations 11-13 as printed": printed_formula,
    "With 12 as the mirror of 11": partial(printed_formula, mirrored=True),
    "Without the two (...)+ terms: the stage bound": stage_bound,
    "Our best bound": best_bound,
}


def tables(lab: Lab) -> list[Table]:
    further = [nahavandi_shop(number) for number in range(_FURTHER_SHOPS)]
    return [
        table_2(suite(), lab.run(suite(), "milp-nahavandi", _LIMIT, use_bound=False)),
        failures(further, lab.run(further, "cp-sat")),
    ]


def table_2(shops: list[Instance], solved: list[Outcome]) -> Table:
    rows, gaps = [], []
    for number, (shop, outcome, printed_gap) in enumerate(zip(shops, solved, _GAPS, strict=True), 1):
        bound, formula = stage_bound(shop), printed_formula(shop)
        proven = outcome.details.get("model_bound") == outcome.makespan
        gap = rpd(outcome.makespan, bound) if proven else None
        gaps += [] if gap is None else [gap]
        size = (number, shop.num_jobs, " ".join(map(str, shop.machines)))
        optimum = figure(outcome.makespan, 0) + ("" if proven else " (unproven)")
        rows.append(
            [*size, optimum, f"{formula}{' !' * (formula > outcome.makespan)}", bound, beside(gap, printed_gap)]
        )
    printed = [gap for gap in _GAPS if gap is not None]
    notes = [
        f"The valid bound's mean gap is {beside(float(np.mean(gaps)), float(np.mean(printed)))}%. It is the optimum "
        f"on {gaps.count(0)} of {len(gaps)} [{printed.count(0)} of {len(printed)}, which the text calls 53%].",
        f"milp-nahavandi proved {len(gaps)} of the 20 optima [17], the slowest in "
        f"{max(outcome.cpu_seconds for outcome in solved):.1f} s. A ! marks a formula above the optimum.",
        "Gaps are in percent of the bound, as the printed figures are; the paper's equation 14 divides by the optimum.",
    ]
    header = ["Problem", "Jobs", "Machines", "Optimum", "Printed formula", "Valid bound", "Gap %"]
    return Table("Table 2: the bound against the optimum", header, rows, notes, left=3)


def failures(shops: list[Instance], solved: list[Outcome]) -> Table:
    proven = {shop: outcome.makespan for shop, outcome in zip(shops, solved, strict=True) if outcome.optimal}
    optima, rows = np.array(list(proven.values())), []
    for name, formula in _FORMULAS.items():
        gaps = 100 * (optima - [formula(shop) for shop in proven]) / optima
        excess = figure(-gaps.min()) if gaps.min() < 0 else "-"
        rows.append([name, int((gaps < 0).sum()), excess, int((gaps == 0).sum()), figure(gaps.mean())])
    header = ["Formula", "Above the optimum", "Worst excess %", "Equal to it", "Mean gap %"]
    note = "The shops are drawn as in the paper's Table 1 and proven by cp-sat. Percentages are of the optimum."
    return Table(f"How often the printed formula fails, on {len(proven)} further shops", header, rows, [note])
