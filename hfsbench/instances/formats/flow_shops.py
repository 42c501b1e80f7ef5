"""Two text layouts of permutation flow shops. Both begin with a line for the jobs and a line for the machines.

`sdst-taillard` goes on with a row of times per job, and a matrix of setups ``[before][after]`` for each machine.
`vrm-tardiness` goes on with a row of due dates, and a row of times per job.
"""

from collections.abc import Iterator

import numpy as np

from hfsbench._errors import InputError
from hfsbench.files.document import Document
from hfsbench.files.text import about
from hfsbench.instances.formats.lines import Line, expect_end, filled_lines, jobs_and_stages, matrix, next_line
from hfsbench.instances.instance import Instance
from hfsbench.instances.limits import MAX_MOMENT, check_setup_times

WITH_SETUPS, WITH_DUE_DATES = "sdst-taillard", "vrm-tardiness"


def parse(document: Document) -> list[Instance]:
    lines = filled_lines(document.text)
    read = _with_setups if document.format == WITH_SETUPS else _with_due_dates
    return [read(lines, *jobs_and_stages(lines), document.name)]


def _with_setups(lines: Iterator[Line], jobs: int, stages: int, name: str) -> Instance:
    check_setup_times(stages * jobs**2)
    times, setups, all_jobs = _times(lines, jobs, stages), [], f"{jobs:,} jobs"
    for stage in range(stages):
        with about(f"the setups of machine {stage + 1} of {stages}"):
            setups.append(matrix(lines, jobs, jobs, rows=all_jobs, columns=all_jobs))
    expect_end(lines, f"{stages:,} machines, each with one matrix of setups")
    return Instance([1] * stages, times, name=name, permutation=True, setups=setups)


def _with_due_dates(lines: Iterator[Line], jobs: int, stages: int, name: str) -> Instance:
    line = next_line(lines, "the due dates")
    due = line.exactly(jobs, f"{jobs:,} jobs, each with a due date")
    if due.max() > MAX_MOMENT:
        raise InputError(f"line {line.number}: a due date is past the limit of {MAX_MOMENT:,}")
    times = _times(lines, jobs, stages)
    expect_end(lines, f"{jobs:,} jobs")
    return Instance([1] * stages, times, name=name, permutation=True, objective="tardiness", due=due)


def _times(lines: Iterator[Line], jobs: int, stages: int) -> np.ndarray:
    return matrix(lines, jobs, stages, rows=f"{jobs:,} jobs", columns=f"{stages:,} machines")
