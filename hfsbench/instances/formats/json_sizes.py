"""Refuses a shop's JSON that is past a limit, from its commas and brackets, before its numbers are built."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import islice, pairwise
from typing import Any

import numpy as np

from hfsbench._errors import InputError
from hfsbench.files.json_text import parse_json
from hfsbench.instances.limits import (
    MAX_JOBS,
    MAX_MACHINES,
    MAX_OPERATIONS,
    MAX_SETUP_TIMES,
    MAX_STAGES,
    MAX_STORED_TIMES,
    check_setup_times,
)

_KEY = re.compile(r'"(\w{1,40}+)"\s*+:')
_MOST_KEYS = 100
_SETUPS = ("setups", "setup_times")
# The most numbers under each other key that is counted apart from the times.
_MOST = {"initial_setups": MAX_OPERATIONS} | dict.fromkeys(("release", "due", "weights", "families"), MAX_JOBS)


def parse_within_limits(text: str) -> Any:
    other_commas, deep_lists = 0, 0
    for key, start, end in _lists(text):
        own_commas = text.count(",", start, end)
        count = _numbers_in(text, start, end, own_commas)
        if key in _SETUPS:
            check_setup_times(count)
        elif count > _MOST[key]:
            raise InputError(f"{key} has {count:,} numbers, past the limit of {_MOST[key]:,}")
        # No shop has that many rows of setups. Left among the times' counts, they are refused there.
        if key in _SETUPS and (lists := text.count("[", start, end)) <= MAX_SETUP_TIMES // 2:
            deep_lists += lists
        other_commas += own_commas
    commas = text.count(",") - other_commas
    if commas > MAX_STORED_TIMES + 2 * MAX_JOBS:
        raise InputError(f"its count of times is past the limit of {MAX_STORED_TIMES:,}")
    return parse_json(text, partial(_check_times, commas, deep_lists))


def _lists(text: str) -> Iterator[tuple[str, int, int]]:
    """Each key that is counted apart, and where its list lies: a shop has no objects inside, so up to the next key."""
    keys = [(match[1], match.start()) for match in islice(_KEY.finditer(text), _MOST_KEYS)]
    for (key, start), (_, end) in pairwise([*keys, ("", len(text))]):
        if key in (*_SETUPS, *_MOST):
            yield key, start + len(key) + 2, text.rfind("]", start, end) + 1


def _numbers_in(text: str, start: int, end: int, commas: int) -> int:
    """A count of the numbers in the text, from its commas, that is never too high.

    A comma follows each number but the last, and a text such as "1,5" may hold one more.
    """
    texts = text.count('"', start, end) // 2
    return max(commas + 1 - text.count("null", start, end) - texts, texts)


def _check_times(commas: int, rows_of_setups: int, opened: np.ndarray) -> None:
    """``opened`` counts the lists at each depth so far."""
    # Each stage's machine names, setups and initial setups are as deep as the jobs' rows.
    rows, by_machine = opened[:4].sum(), max(opened[4:].sum() - rows_of_setups, 0)
    if rows > MAX_JOBS + 3 * MAX_STAGES + _MOST_KEYS:
        raise InputError(f"its count of jobs is past the limit of {MAX_JOBS:,}")
    # A comma follows each operation. Others follow names and the times of single machines.
    others = 2 * rows + (by_machine + MAX_STAGES) * MAX_MACHINES
    if max(by_machine, commas - others) > MAX_OPERATIONS:
        raise InputError(f"its count of operations is past the limit of {MAX_OPERATIONS:,}")
