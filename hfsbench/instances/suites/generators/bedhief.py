"""Ouled Bedhief and Dridi's four classes of 1-1-2 shops with dedicated machines."""

import numpy as np

from hfsbench._errors import unknown
from hfsbench.instances.instance import Instance, from_tables
from hfsbench.instances.suites.generators.rng import Stream

CLASSES = (1, 2, 3, 4)
JOBS = (40, 80, 120, 160, 200)
REPLICATES = 20
_DEDICATED_TIMES = {1: (1, 20), 2: (1, 60), 3: (20, 40)}


def generate(problem_class: int, jobs: int, replicate: int = 1) -> Instance:
    """The single machines take U[1, 20]. In class 4, the dedicated one takes 5 more than the second stage."""
    if problem_class not in CLASSES:
        raise unknown("class", problem_class, map(str, CLASSES))
    stream = Stream("bedhief", problem_class, jobs, replicate)
    first, second = stream.integers(1, 20, 2, jobs, 1)
    third = second + 5 if problem_class == 4 else stream.integers(*_DEDICATED_TIMES[problem_class], jobs, 1)
    on_machine = stream.integers(0, 1, jobs, 1) == np.arange(2)
    name = f"class{problem_class}-n{jobs}-{replicate:02}"
    return from_tables([1, 1, 2], [first, second, third * on_machine], name=name)


def suite() -> list[Instance]:
    """400 shops: 20 for each class and size."""
    return [generate(each, jobs, at + 1) for each in CLASSES for jobs in JOBS for at in range(REPLICATES)]
