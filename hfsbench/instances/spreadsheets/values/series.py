"""Cells that are read alike, taken out of a table with their unit and their place in the file."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from hfsbench._errors import unknown
from hfsbench.instances.spreadsheets.cells import Cells
from hfsbench.instances.spreadsheets.measures import NOTHING, Measure, combined, measure_alone, measure_in, measures_in
from hfsbench.instances.spreadsheets.options import Options
from hfsbench.instances.spreadsheets.table import Table
from hfsbench.instances.spreadsheets.vocabulary import BRACKETS, folded, is_about_times, words_of

DATES = ("release", "due")


@dataclass(eq=False)
class Series:
    """``role`` is "time", "setup" or one of `JOB_DATA`. ``place`` finds a cell by its row and column in ``codes``.

    ``handle`` names it in an option, and ``is_stated`` says that an option gave its role.
    """

    role: str
    name: str
    cells: Cells
    codes: np.ndarray
    measure: Measure
    place: Callable[[int, int], str]
    handle: Callable[[], str] = str
    is_stated: bool = False
    ticks: np.ndarray = field(init=False)

    @property
    def texts(self) -> list[str]:
        return list(map(self.cells.texts.__getitem__, self.codes.ravel().tolist()))

    def place_of(self, code: int) -> str:
        return self.place(*np.argwhere(self.codes == code)[0].tolist())


class Columns:
    """Makes series of a table's columns."""

    def __init__(self, table: Table, also_named: list[str]) -> None:
        """``also_named`` are the headings on further sheets."""
        self._table, self._jobs, across = table, np.array(table.down.having("job")), table.across
        titles = [(measure_in(title), title) for title in table.titles]
        self.title = combined(each for each, title in titles if each.per or each.clock or is_about_times(title))
        used = [at for at, role in enumerate(across.roles) if role != "left out: --ignore"]
        self._by_heading, self._by_group = (
            dict(zip(used, measures_in([texts[at] for at in used]), strict=True))
            for texts in (across.names, across.spans)
        )
        self._units = table.down.first("unit")
        names = [*filter(None, across.names + across.groups + [*table.captions.values()] + also_named)]
        known = {spelling for name in names for spelling in _spellings(name)}
        for name in table.log.options.units:
            if folded(name) not in known:
                raise unknown("column in --unit", name, dict.fromkeys(names))

    def measure(self, role: str, at: int) -> Measure:
        """What an option says comes first, and what stands farthest from the cells comes last."""
        table, caption = self._table, self._table.captions.get(at, "")
        name, group = table.across.name(at), table.across.spans[at]
        unit = measure_alone("" if self._units is None else table.text(self._units, at))
        near = [
            *(stated_measure(text, table.log.options) for text in (name, group, caption)),
            unit,
            self._by_heading[at],
        ]
        if role in DATES:
            return combined([*near, date_measure(name), measure_in(caption)])
        title = self.title if self.title.per else Measure(clock=self.title.clock)
        return combined([*near, self._by_group[at], measure_in(caption), title])

    def series(self, role: str, columns: list[int], rows: np.ndarray | None = None) -> Series:
        """``rows`` has the row that holds each job's cell, if that is not its own."""
        table, first, rows = self._table, columns[0], self._jobs if rows is None else rows
        group = table.across.spans[first]
        name = group if measure_in(group) != NOTHING and role == "time" else table.across.name(first)

        def place(job: int, at: int) -> str:
            row, column = int(rows[job]), columns[at]
            heading = " ".join(dict.fromkeys([table.across.spans[column], table.across.name(column)])).strip()
            stage = f"{'stage' if role == 'time' else 'under'} {heading or column + 1!r:.40}"
            return f"{table.line(row, column)}, job {table.down.names[row] or job + 1!r:.40}, {stage}"

        measure = combined(
            [measure_in(table.down.names[rows[0]] * (table.down.roles[rows[0]] == "setup")), self.measure(role, first)]
        )
        handle = partial(table.across.handle, columns)
        return Series(
            role, name, table.cells, table.block(rows, columns), measure, place, handle, first in table.across.given
        )


def stated_measure(heading: str, options: Options) -> Measure:
    """By --unit NAME=UNIT."""
    return combined(measure for name, measure in options.units.items() if folded(name) in _spellings(heading))


def date_measure(heading: str) -> Measure:
    return combined([measure_in(heading), measure_alone("d" * ("day" in words_of(heading)))])


def _spellings(heading: str) -> set[str]:
    return {folded(heading), folded(BRACKETS.sub("", heading))}
