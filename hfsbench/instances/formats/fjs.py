"""Flexible job shop files that are flow shops.

After "jobs machines [mean]", a job's line has its number of operations and, for each, the number of machines that
can do it and their (machine, time) pairs. Machines that share an operation form a stage.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from hfsbench._errors import InputError
from hfsbench.files.document import Document
from hfsbench.instances.formats.lines import Line, expect_end, filled_lines, next_line
from hfsbench.instances.instance import Instance, from_tables
from hfsbench.instances.limits import MAX_MACHINES, MAX_STAGES, MAX_TIME, check_size, check_stored_times
from hfsbench.instances.routes import stage_order

_Machines = tuple[int, ...]


def is_job(line: Line) -> bool:
    try:
        return bool(list(_operations(line)))
    except InputError:
        return False


def _operations(line: Line) -> Iterator[tuple[_Machines, list[int]]]:
    numbers, at = line.integers(), 1
    check_size(1, max(int(numbers[0]), 1))
    for _ in range(numbers[0]):
        count = int(numbers[at]) if at < len(numbers) else 0
        check_size(1, 1, count)
        pairs = numbers[at + 1 : at + 1 + 2 * count].tolist()
        if not count or len(pairs) < 2 * count:
            raise InputError(f"line {line.number} does not hold the {numbers[0]} operations that it announces")
        if len(set(pairs[::2])) < count:
            raise InputError(f"line {line.number} names a machine twice in one operation")
        if max(pairs[1::2]) > MAX_TIME or (any(pairs[1::2]) and not all(pairs[1::2])):
            raise InputError(f"line {line.number}: an operation's times must be from 1 to {MAX_TIME:,}, or all 0")
        yield tuple(pairs[::2]), pairs[1::2]
        at += 1 + 2 * count
    if at < len(numbers):
        raise InputError(f"line {line.number} goes on after its operations, perhaps with due dates or setup times")


def parse(document: Document) -> list[Instance]:
    lines = filled_lines(document.text)
    header = next_line(lines, "the header")
    words = header.text.split(maxsplit=3)
    if len(words) not in (2, 3):
        raise InputError(f"line {header.number} must hold the numbers of jobs and of machines")
    jobs, total = Line(header.number, " ".join(words[:2])).integers().tolist()
    check_size(jobs, 1)
    if total > MAX_STAGES * MAX_MACHINES:
        raise InputError(f"{total:,} machines are past the limit of {MAX_STAGES * MAX_MACHINES:,}")
    rows = list(islice(lines, jobs))
    if len(rows) < jobs:
        raise InputError(f"the header says {jobs:,} jobs, but the file ends after {len(rows):,}")
    expect_end(lines, f"{jobs:,} jobs")
    routes = {tuple(machines for machines, _ in _operations(row)) for row in rows}
    stages = _stages(routes)
    named = sorted(machine for stage in stages for machine in stage)
    if named and named[-1] > total - (named[0] == 0):
        raise InputError(f"the header says {total:,} machines, but the jobs use machine {named[-1]:,}")
    check_size(jobs, len(stages), max(map(len, stages), default=0))
    check_stored_times(jobs * len(named))
    column = {machine: at for at, machine in enumerate(machine for stage in stages for machine in stage)}
    times = np.zeros((jobs, len(column)), np.int64)
    for job, row in enumerate(rows):
        for machines, durations in _operations(row):
            times[job, [column[machine] for machine in machines]] = durations
    counts = list(map(len, stages))
    tables = np.split(times, np.cumsum(counts)[:-1], axis=1)
    names = [[f"M{machine}" for machine in stage] for stage in stages]
    return [from_tables(counts, tables, name=document.name, machine_names=names)]


def _stages(routes: set[tuple[_Machines, ...]]) -> list[list[int]]:
    """The machines of each stage, with the stages in the order of the flow."""
    group: dict[int, frozenset[int]] = {}
    for machines in {machines for route in routes for machines in route}:
        merged = frozenset(machines).union(*{group[machine] for machine in machines if machine in group})
        check_size(1, 1, len(merged))
        group |= dict.fromkeys(merged, merged)
    lowest = {members: min(members) for members in set(group.values())}
    numbered = ([lowest[group[machines[0]]] for machines in route] for route in routes)
    order = stage_order(numbered, lambda machine: f"the stage of machine {machine}")
    return [sorted(group[machine]) for machine in order]
