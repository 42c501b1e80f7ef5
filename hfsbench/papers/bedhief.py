"""Ouled Bedhief and Dridi's Tables 3 to 7."""

from collections import defaultdict
from statistics import mean

from hfsbench.instances.bounds.dedicated import bounds, printed_lb4
from hfsbench.instances.instance import Instance
from hfsbench.instances.suites.generators.bedhief import CLASSES, JOBS, REPLICATES, generate
from hfsbench.papers.lab import Lab, Outcome
from hfsbench.papers.side_by_side import Table, beside
from hfsbench.results.analysis.rpd import rpd

CITATION = "Ouled Bedhief and Dridi (2019): three stages with dedicated machines"
_METHODS = ("cds-dp", "neh-dp", "mneh-dp", "ih-dp")
# By class, then by number of jobs, then by method.
_PRINTED_DEVIATIONS = {
    1: ((1.00, 0.31, 0.15, 0.04), (0.65, 0.28, 0.15, 0.01), (0.31, 0.12, 0.12, 0.02), (0.42, 0.12, 0.07, 0.02),
        (0.42, 0.03, 0.05, 0.00)),
    2: ((2.76, 2.79, 2.17, 0.08), (2.65, 3.25, 1.58, 0.04), (3.19, 3.22, 3.04, 0.02), (3.39, 4.55, 2.99, 0.08),
        (4.04, 4.29, 3.09, 0.05)),
    3: ((3.55, 2.73, 2.91, 0.17), (4.58, 3.64, 3.81, 0.11), (5.03, 3.88, 3.38, 0.08), (5.69, 5.13, 3.13, 0.07),
        (6.17, 4.03, 3.49, 0.07)),
    4: ((6.84, 6.49, 2.47, 0.80), (5.64, 4.11, 2.39, 0.65), (6.59, 3.31, 2.38, 0.37), (6.82, 3.50, 2.61, 0.60),
        (7.56, 4.42, 2.25, 0.32)),
}  # fmt: skip
# By number of jobs, then by class.
_PRINTED_AT_BOUND = ((95, 85, 85, 30), (95, 85, 75, 35), (90, 90, 80, 45), (90, 65, 75, 45), (100, 65, 50, 30))

# Percentages above the bound, by class, number of jobs and method.
_Deviations = dict[tuple[int, int, str], list[float]]


def tables(lab: Lab) -> list[Table]:
    cells = [(each, jobs, at + 1) for each in CLASSES for jobs in JOBS for at in range(REPLICATES)]
    shops = [generate(*cell) for cell in cells]
    outcomes = lab.compare(shops, _METHODS)
    deviations: _Deviations = defaultdict(list)
    for at, (each, jobs, _) in enumerate(cells):
        bound = max(bounds(shops[at]).values())
        for method in _METHODS:
            deviations[each, jobs, method].append(rpd(outcomes[method][at].makespan, bound))
    return [*(_class_table(each, deviations) for each in CLASSES), _bound_table(deviations, shops, outcomes["ih-dp"])]


def _class_table(problem_class: int, deviations: _Deviations) -> Table:
    ours = [[mean(deviations[problem_class, jobs, method]) for method in _METHODS] for jobs in JOBS]
    printed = _PRINTED_DEVIATIONS[problem_class]
    rows = [[jobs, *map(beside, *pair)] for jobs, *pair in zip(JOBS, ours, printed, strict=True)]
    means = (map(mean, zip(*figures, strict=True)) for figures in (ours, printed))
    title = f"Table {problem_class + 2}: class {problem_class}, mean % above the best of LB1 to LB4"
    return Table(title, ["Jobs", *_METHODS], [*rows, ["Mean", *map(beside, *means)]])


def _bound_table(deviations: _Deviations, shops: list[Instance], outcomes: list[Outcome]) -> Table:
    rows = []
    for jobs, printed in zip(JOBS, _PRINTED_AT_BOUND, strict=True):
        shares = (100 * deviations[each, jobs, "ih-dp"].count(0) / REPLICATES for each in CLASSES)
        rows.append([jobs, *(beside(*pair, 0) for pair in zip(shares, printed, strict=True))])
    too_high = sum((printed_lb4(shop) or 0) > found.makespan for shop, found in zip(shops, outcomes, strict=True))
    notes = [
        f"LB4 is the corrected one. As printed, it exceeds ih-dp's makespan on {too_high} of these {len(shops)} shops.",
        f"With all of hfsbench's bounds, ih-dp is proved optimal on {sum(found.optimal for found in outcomes)}.",
    ]
    header = ["Jobs", *(f"Class {each}" for each in CLASSES)]
    return Table("Table 7: % of shops where ih-dp reaches the bound", header, rows, notes)
