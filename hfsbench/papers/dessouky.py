"""Dessouky, Dessouky and Verma's Table 1."""

from itertools import product
from statistics import mean

from hfsbench.instances.suites.generators.dessouky import JOBS, MACHINES, REPLICATES, suite
from hfsbench.papers.lab import Lab, Outcome
from hfsbench.papers.side_by_side import Table, beside

CITATION = "Dessouky, Dessouky and Verma (1998): identical jobs on uniform machines"
_NODE_LIMIT = 100_000
_COLUMNS = {
    "Proved": 0,
    "ect-lst optimal": 0,
    "Mean nodes": 1,
    "ect-lst / optimum": 4,
    "Guarantee, proved": 4,
    "Guarantee, unproved": 4,
}
# By number of machines, then of jobs.
_PRINTED = (
    (30, 27, 0.6, 1.0074, 1.0431, None),
    (30, 21, 2.6, 1.0057, 1.0358, None),
    (29, 23, 3338.8, 1.0028, 1.0196, 1.0029),
    (30, 24, 12.0, 1.0018, 1.0117, None),
    (30, 23, 13.8, 1.0010, 1.0069, None),
    (30, 14, 30.1, 1.0157, 1.0719, None),
    (29, 14, 3360.2, 1.0275, 1.0898, 1.1340),
    (29, 13, 3406.3, 1.0121, 1.0608, 1.0586),
    (29, 13, 3451.9, 1.0066, 1.0367, 1.0417),
    (29, 12, 3478.0, 1.0042, 1.0204, 1.0258),
    (30, 19, 17.4, 1.0180, 1.0720, None),
    (30, 11, 711.7, 1.0302, 1.0994, None),
    (27, 12, 12650.2, 1.0281, 1.0938, 1.1386),
    (25, 7, 22395.1, 1.0206, 1.0741, 1.0930),
    (26, 9, 15876.6, 1.0115, 1.0487, 1.0586),
    (30, 17, 21.7, 1.0186, 1.0755, None),
    (30, 11, 253.0, 1.0330, 1.1040, None),
    (24, 6, 29202.5, 1.0386, 1.1022, 1.1502),
    (18, 3, 43438.4, 1.0221, 1.0899, 1.1192),
    (16, 4, 51392.1, 1.0153, 1.0550, 1.0759),
)
# The totals of the first two columns, and the overall means that the text gives.
_PRINTED_OVERALL = (551, 283, None, 1.0156, 1.0595, None)


def tables(lab: Lab) -> list[Table]:
    outcomes = lab.run(suite(), "uniform-bb", nodes=_NODE_LIMIT)
    rows = [
        [*size, *_cells(outcomes[at * REPLICATES : (at + 1) * REPLICATES], _PRINTED[at])]
        for at, size in enumerate(product(MACHINES, JOBS))
    ]
    rows.append(["All", "", *_cells(outcomes, _PRINTED_OVERALL)])
    title = f"Table 1: {REPLICATES} shops a row, uniform-bb with at most {_NODE_LIMIT:,} nodes"
    notes = [
        "The guarantee is (ect-lst + δ2) / ect-lst, on the shops whose optimum was proved and on the others.",
        "A node of ours bounds all of its children, so the counts of nodes are not comparable one for one.",
    ]
    return [Table(title, ["Machines", "Jobs", *_COLUMNS], rows, notes, left=2)]


def _cells(outcomes: list[Outcome], printed: tuple[float | None, ...]) -> list[str]:
    ratios = [found.details["heuristic_makespan"] / found.makespan for found in outcomes if found.optimal]
    ours = (
        len(ratios),
        ratios.count(1),
        mean(found.details["nodes"] for found in outcomes),
        mean(ratios) if ratios else None,
        _mean_guarantee([found for found in outcomes if found.optimal]),
        _mean_guarantee([found for found in outcomes if not found.optimal]),
    )
    return [beside(*cell) for cell in zip(ours, printed, _COLUMNS.values(), strict=True)]


def _mean_guarantee(outcomes: list[Outcome]) -> float | None:
    shares = [found.details["delta"] / found.details["heuristic_makespan"] for found in outcomes]
    return 1 + mean(shares) if shares else None
