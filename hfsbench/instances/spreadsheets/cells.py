"""A grid's cells as numbers that stand for their texts, so that evidence is gathered at NumPy's speed."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import chain, count

import numpy as np

from hfsbench._errors import InputError
from hfsbench.files.durations import is_time
from hfsbench.files.grid import Grid
from hfsbench.instances.spreadsheets.measures import NOTHING, Measure, measure_alone
from hfsbench.instances.spreadsheets.vocabulary import folded
from hfsbench.instances.ticks import SKIPS, parse_time

EMPTY, SKIP, TIME, WORD = range(4)
_WITH_MEASURE = re.compile(r"([\d.,]{1,30})\s?([^\d\s.,].{0,30})")


class Cells:
    """``codes[row, column]`` is a place in ``texts``, ``kinds`` and ``numbers``; 0 is the empty cell.

    ``numbers`` are rough, for evidence only. ``measures`` has what a cell's format, or a unit beside it, adds.
    """

    def __init__(self, grid: Grid) -> None:
        places: dict[str, int] = defaultdict(count(1).__next__, {"": 0})
        flat = np.fromiter(map(places.__getitem__, chain.from_iterable(grid.rows)), np.int32)
        self.grid, self.codes, self.texts = grid, flat.reshape(len(grid.rows), -1), list(places)
        self.kinds = np.fromiter(map(_kind, self.texts), np.int8)
        self.measures: dict[int, Measure] = {}
        times = np.flatnonzero(self.kinds == TIME).tolist()
        mark = grid.mark_of(self.texts[code] for code in times)
        self.numbers = np.zeros(len(self.texts))
        self.numbers[times] = [_rough(self.texts[code], mark) for code in times]
        for suffix, cells in grid.formatted.items():
            where = tuple(np.array(cells).T)
            self.codes[where] = self.measured(self.codes[where], measure_alone(suffix))
        for rows, columns in grid.merges:
            code = self.codes[rows[0], columns[0]]
            # A number that is alone in its row is a title.
            if self.kinds[code] == TIME and np.count_nonzero(self.codes[rows[0]]) > 1:
                self.codes[rows.start : rows.stop, columns.start : columns.stop] = code

    @cached_property
    def by_name(self) -> dict[str, list[int]]:
        """The codes of each `folded` text."""
        codes = defaultdict(list)
        for code, text in enumerate(self.texts[1:], 1):
            codes[folded(text)].append(code)
        return dict(codes)

    def measured(self, codes: np.ndarray, measure: Measure) -> np.ndarray:
        """Codes for the same numbers in that measure."""
        distinct, back = np.unique(codes, return_inverse=True)
        if measure != NOTHING and (old := distinct[is_time := self.kinds[distinct] == TIME]).size:
            distinct[is_time] = new = np.arange(len(old)) + len(self.texts)
            self.texts += [self.texts[code] for code in old.tolist()]
            self.measures |= dict.fromkeys(new.tolist(), measure)
            self.kinds = np.append(self.kinds, np.full(len(old), WORD if measure.foreign else TIME, np.int8))
            self.numbers = np.append(self.numbers, self.numbers[old])
        return distinct[back].reshape(codes.shape)

    def shown(self, code: int) -> str:
        """For a message."""
        foreign = self.measures.get(code, NOTHING).foreign
        return f"{self.texts[code]!r:.40}" + (f" formatted as {foreign}" if foreign else "")


def coded(cells: Sequence[str]) -> tuple[list[str], np.ndarray]:
    """The distinct names as they first appear, whatever their letter case and spaces, and each cell's number."""
    numbers: dict[str, int] = {}
    codes = {cell: numbers.setdefault(folded(cell), len(numbers)) for cell in dict.fromkeys(cells)}
    spelling = {code: cell for cell, code in reversed(codes.items())}
    return [spelling[code] for code in range(len(numbers))], np.fromiter(map(codes.__getitem__, cells), np.int64)


def split_measure(text: str) -> tuple[str, Measure]:
    """As in "120 pcs/h". A plain unit, as in "12 min", is left to `parse_time`."""
    match = _WITH_MEASURE.fullmatch(text)
    measure = measure_alone(match[2]) if match else NOTHING
    return (match[1], measure) if match and (measure.per or measure.foreign) else (text, NOTHING)


def _kind(text: str) -> int:
    if text in SKIPS:
        return SKIP if text else EMPTY
    return TIME if not text[0].isalpha() and (is_time(text) or split_measure(text)[1].per) else WORD


def _rough(text: str, mark: str | None) -> float:
    if len(text) < 16 and text.isdecimal():
        return int(text)
    try:
        return float(parse_time(text, mark or ".")[0])
    except InputError:
        return 0
