"""Taillard's permutation shops: "jobs machines seed upper lower", then a row per machine, many times over."""

import re

from hfsbench._errors import InputError
from hfsbench.files.document import Document
from hfsbench.instances.formats.lines import filled_lines, matrix, surplus
from hfsbench.instances.instance import Instance
from hfsbench.instances.limits import check_size

CAPTION = re.compile(r"number\s+of\s+jobs|processing\s+times", re.IGNORECASE)


def parse(document: Document) -> list[Instance]:
    lines = (line for line in filled_lines(document.text) if not CAPTION.match(line.text))
    shops: list[Instance] = []
    for header in lines:
        if shops and not (header.is_numeric and len(header.integers()) == 5):
            raise surplus(header, f"{shops[-1].num_stages:,} machines")
        if len(counts := header.integers()) not in (2, 5):
            raise InputError(f"line {header.number} must hold jobs and machines, and may add a seed and two bounds")
        jobs, stages = counts[:2].tolist()
        check_size(jobs, stages)
        times = matrix(lines, stages, jobs, rows=f"{stages:,} machines", columns=f"{jobs:,} jobs")
        shops.append(Instance([1] * stages, times.T, name=f"{document.name}-{len(shops) + 1}", permutation=True))
    if not shops:
        raise InputError("the file holds no times")
    if len(shops) == 1:
        shops[0].name = document.name
    return shops
