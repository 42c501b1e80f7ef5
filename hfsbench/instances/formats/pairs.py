"""OR-Library's and VRF's permutation shops: "jobs machines", then a row of (machine, time) pairs per job."""

import re
from collections.abc import Iterator

import numpy as np

from hfsbench._errors import InputError
from hfsbench.files.document import Document
from hfsbench.files.text import about
from hfsbench.instances.formats.lines import Line, expect_end, filled_lines, matrix, next_line, surplus
from hfsbench.instances.instance import Instance
from hfsbench.instances.limits import check_size

TITLE = re.compile(r"^[^\S\n]*+instance[^\S\n]++(\S++)[^\S\n]*+$", re.IGNORECASE | re.MULTILINE)


def parse(document: Document) -> list[Instance]:
    lines = filled_lines(document.text)
    if not TITLE.search(document.text):
        shop = _shop(next_line(lines, "the header"), lines, document.name)
        expect_end(lines, f"{shop.num_jobs:,} jobs")
        return [shop]
    shops: list[Instance] = []
    name = None
    for line in lines:
        if title := TITLE.match(line.text):
            if name:
                break
            name = title[1]
        elif line.is_numeric and name:
            with about(f"instance {name}"):
                shops.append(_shop(line, lines, name))
            name = None
        elif line.is_numeric and shops:
            raise surplus(line, f"{shops[-1].num_jobs:,} jobs")
    if name:
        raise InputError(f"instance {name} has no times")
    return shops


def _shop(header: Line, lines: Iterator[Line], name: str) -> Instance:
    if len(counts := header.integers()) != 2:
        raise InputError(f"line {header.number} must hold the numbers of jobs and of machines")
    jobs, stages = counts.tolist()
    check_size(jobs, stages)
    columns = f"{stages:,} machines, each with its number and a time"
    table = matrix(lines, jobs, 2 * stages, rows=f"{jobs:,} jobs", columns=columns)
    routes = table[:, ::2]
    if (differs := (routes != routes[0]).any(axis=1)).any():
        raise InputError(
            f"job {differs.argmax() + 1} visits the machines in another order than job 1. "
            "Routes that differ by job make a job shop, which the model lacks"
        )
    if routes.min() > 1 or not np.array_equal(np.sort(routes[0]), routes.min() + np.arange(stages)):
        raise InputError(f"the rows under line {header.number} must name each machine once, counting from 0 or 1")
    return Instance([1] * stages, table[:, 1::2], name=name, permutation=True)
