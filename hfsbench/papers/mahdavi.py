"""Mahdavi et al.'s Tables 2 to 6. Jobs and lines are numbered from 1, as in the paper."""

from collections.abc import Iterable, Sequence
from statistics import mean

from hfsbench.algorithms.methods.flow_line import line_ends
from hfsbench.algorithms.methods.gupta_sule import Lines, gupta_index
from hfsbench.instances.suites.generators.mahdavi import JOBS, REPLICATES, suite, worked_example
from hfsbench.papers.lab import Lab
from hfsbench.papers.side_by_side import Table, beside
from hfsbench.results.analysis.rpd import rpd

CITATION = "Mahdavi, Zarezadeh and Shahnazari-Shahrezaei: equally many unrelated machines per stage"
_LINES = ("Line 1", "Line 2", "Line 3")
_PRINTED_INDEX = ((70, 84, 90), (48, 60, 66), (54, 62, 69), (36, 42, 49), (22, 29, 36), (26, 31, 36))
_PRINTED_SAVINGS = (40, 66, 21, 48, 80, 32)
# The job, each line's trial makespan, and whether the job moves.
_PRINTED_MOVES = (
    (5, 273, 194, 242, "yes"),
    (4, 225, 251, 216, "yes"),
    (1, 176, 242, 277, "no"),
    (2, 195, 276, 253, "no"),
    (3, 204, 218, 268, "yes"),
    (6, 185, 253, 232, "no"),
)
# Each job's line and end.
_PRINTED_SCHEDULE = {6: (1, 80), 2: (1, 155), 1: (1, 204), 5: (2, 194), 3: (2, 218), 4: (3, 216)}
_PRINTED_ERRORS = (5.30, 6.21, 6.57, 6.23, 6.08)


def tables(lab: Lab) -> list[Table]:
    return [*example_tables(), _error_table(lab)]


def example_tables() -> list[Table]:
    """Tables 2 to 5 follow the heuristic's steps on the worked example."""
    lines = Lines(worked_example())
    return [_index_table(lines), _savings_table(lines), _moves_table(lines), _schedule_table(lines)]


def _whole(ours: Iterable[int], printed: Sequence[int]) -> list[str]:
    return [beside(*pair, 0) for pair in zip(ours, printed, strict=True)]


def _index_table(lines: Lines) -> Table:
    by_job = zip(*map(gupta_index, lines.times), strict=True)
    rows = [[job + 1, *_whole(ours, _PRINTED_INDEX[job])] for job, ours in enumerate(by_job)]
    return Table("Table 2: Gupta's index in the worked example", ["Job", *_LINES], rows)


def _savings_table(lines: Lines) -> Table:
    savings = (lines.makespan(0) - lines.removal_makespans())[lines.jobs(0).argsort()]
    header = ["Job", *(str(job + 1) for job in range(len(savings)))]
    row = ["Saving", *_whole(savings, _PRINTED_SAVINGS)]
    return Table("Table 3: what taking a job off line 1 saves at first", header, [row])


def _moves_table(lines: Lines) -> Table:
    rows = []
    for at, (move, (*figures, moved)) in enumerate(zip(lines.balance(), _PRINTED_MOVES, strict=True)):
        decision = f"{'yes' if move.accepted else 'no'} [{moved}]"
        rows.append([at + 1, *_whole([move.job + 1, *move.makespans], figures), decision])
    header = ["Iteration", "Job", "Line 1 without it", "Line 2 with it", "Line 3 with it", "Moved"]
    return Table("Table 4: the iterations", header, rows)


def _schedule_table(lines: Lines) -> Table:
    rows = []
    for line, times in enumerate(lines.times):
        jobs = lines.jobs(line)
        for job, end in zip(jobs.tolist(), line_ends(times[jobs])[:, -1], strict=True):
            rows.append([job + 1, *_whole([line + 1, end], _PRINTED_SCHEDULE[job + 1])])
    return Table("Table 5: the final schedule", ["Job", "Line", "End"], rows)


def _error_table(lab: Lab) -> Table:
    shops = [*suite(), worked_example()]
    outcomes = lab.compare(shops, ["gupta-sule", "milp-mahdavi"])
    *pairs, (example, example_optimum) = zip(*outcomes.values(), strict=True)
    groups = {f"{jobs}": pairs[at * REPLICATES : (at + 1) * REPLICATES] for at, jobs in enumerate(JOBS)}
    rows = [
        [
            label,
            beside(mean(rpd(found.makespan, best.makespan) for found, best in group), printed),
            sum(found.makespan == best.makespan for found, best in group),
            f"{sum(best.optimal for _, best in group)} of {len(group)}",
        ]
        for (label, group), printed in zip((groups | {"All": pairs}).items(), _PRINTED_ERRORS, strict=True)
    ]
    notes = [
        "The paper names no distribution of times, so ours follows its worked example.",
        f"On that example, gupta-sule gives {example.makespan:g} and milp-mahdavi {example_optimum.makespan:g}.",
    ]
    header = ["Jobs", "Mean error, %", "gupta-sule optimal", "Optima proved"]
    return Table("Table 6: gupta-sule against milp-mahdavi", header, rows, notes)
