"""Takes the jobs' values out of a table's columns, each with its unit and its place in the file."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import partial

import numpy as np

from hfsbench._errors import InputError
from hfsbench.files.numerals import is_number, parse_number
from hfsbench.instances.limits import MAX_TIME, MAX_WEIGHT
from hfsbench.instances.spreadsheets.cells import TIME, split_measure
from hfsbench.instances.spreadsheets.measures import NOTHING, Measure, combined, measure_alone, measure_in, measures_in
from hfsbench.instances.spreadsheets.roles.columns import Columns
from hfsbench.instances.spreadsheets.roles.frame import Frame
from hfsbench.instances.spreadsheets.roles.groups import Stage
from hfsbench.instances.spreadsheets.roles.rows import Rows
from hfsbench.instances.spreadsheets.values.amounts import Series
from hfsbench.instances.spreadsheets.values.changeovers import Setups
from hfsbench.instances.spreadsheets.values.setups import column_targets
from hfsbench.instances.spreadsheets.vocabulary import BRACKETS, folded, is_about_times, words_of

# 2026-03-02, 2/3, 2.3., Monday and 2 Mar.
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d|\d\d?(?:/\d\d?|\.\d\d?\.)$|[^\W\d]{2}|\d\d?\.?[ -][^\W\d]{3}")


class JobValues:
    def __init__(self, frame: Frame, rows: Rows, jobs: list[int], columns: Columns) -> None:
        self._frame, self._rows, self._jobs, self._columns = frame, rows, jobs, columns
        self._measures = {
            "heading": dict(zip(frame.columns, measures_in([frame.headings[at] for at in frame.columns]), strict=True)),
            "group": dict(zip(columns.groups, measures_in(list(columns.groups.values())), strict=True)),
        }
        titles = [(measure_in(title), title) for title in frame.titles]
        self.title = combined(each for each, title in titles if each.per or each.clock or is_about_times(title))
        self._units = {folded(name): measure for name, measure in frame.inquiry.options.units.items()}
        names = {folded(text) for at in frame.columns for text in self._names(at)}
        if strangers := [name for name in frame.inquiry.options.units if folded(name) not in names]:
            raise InputError(f"--unit names {strangers[0]!r:.40}, but no column is headed so")

    def _names(self, column: int) -> list[str]:
        texts = self._frame.headings[column], self._columns.groups.get(column, ""), self._frame.captions.get(column, "")
        return [name for text in texts for name in (text, BRACKETS.sub("", text))]

    def _measure(self, role: str, column: int) -> Measure:
        frame, units_row = self._frame, self._rows.others.get("unit")
        is_date = role in ("release", "due")
        return combined(
            [
                *(self._units.get(folded(name), NOTHING) for name in self._names(column)),
                measure_alone("" if units_row is None else frame.text(units_row, column)),
                self._measures["heading"][column],
                measure_alone("d" * (is_date and "day" in words_of(frame.heading(column)))),
                NOTHING if is_date else self._measures["group"].get(column, NOTHING),
                measure_in(frame.captions.get(column, "")),
                NOTHING if is_date else self.title if self.title.per else Measure(clock=self.title.clock),
            ]
        )

    def _place(self, job: int, column: int) -> str:
        frame, row = self._frame, self._jobs[job]
        noun = "stage" if frame.across.roles.get(column, "").startswith("stage") else "under"
        name, heading = self._rows.names[row] or int(job) + 1, frame.heading(column) or column + 1
        return f"{frame.line(row, column)}, job {name!r:.40}, {noun} {heading!r:.40}"

    def series(self, role: str, column: int) -> Series:
        frame, measure = self._frame, self._measure(role, column)
        group = self._columns.groups.get(column, "")
        name = group if measure_in(group) != NOTHING and role == "time" else frame.heading(column)
        codes = frame.codes[self._jobs, column]
        return Series(role, name, frame.cells, codes, measure, lambda *at: self._place(at[-1], column))

    def setups(self, stages: list[Stage]) -> list[Setups]:
        """From columns of setups, and from a row with one for each stage."""
        frame, found = self._frame, []
        for column, targets in column_targets(frame, self._columns, stages).items():
            found.append(Setups(self.series("setup", column), targets=targets))
            found[-1].series.codes = found[-1].series.codes[None]
            if targets:
                frame.across.roles[column] = "setups" + f" of stage {targets[0][0] + 1}" * (len(targets) == 1)
        if (row := self._rows.others.get("setup")) is not None:
            for at, stage in enumerate(stages):
                is_one = not frame.codes[row, stage.columns[1:]].any()
                for machine, column in enumerate(stage.columns[:1] if is_one else stage.columns):
                    measure = combined([measure_in(self._rows.names[row]), self._measure("setup", column)])
                    codes, place = np.full((1, len(self._jobs)), frame.codes[row, column]), frame.line(row, column)
                    series = Series("setup", self._rows.names[row], frame.cells, codes, measure, partial(_same, place))
                    found.append(Setups(series, targets=[(at, None if is_one else machine)]))
        if found:
            frame.inquiry.notes.append("a setup for each operation")
        return found

    def is_undated(self, column: int) -> bool:
        """Refuses calendar dates, also as the numbers that a spreadsheet or a database keeps for them."""
        frame = self._frame
        codes = frame.codes[self._jobs, column]
        numbers = frame.cells.numbers[[code for code in np.unique(codes) if is_number(frame.cells.texts[code])]]
        is_serial = _within(numbers, 40_000, 60_000) and (
            "date" in words_of(frame.heading(column)) or frame.numbers(self._jobs, self._columns.times).sum() < 10_000
        )
        texts = (frame.cells.texts[code] for code in np.unique(codes) if frame.cells.kinds[code] > TIME)
        date = next(filter(_DATE.match, texts), None)
        is_serial = (is_serial or _within(numbers, 20_000_101, 21_001_231)) and column not in frame.across.given
        if date or is_serial or measure_in(frame.heading(column)).foreign or "week" in words_of(frame.heading(column)):
            example = date or frame.text(self._jobs[int(np.argmax(codes > 0))], column)
            frame.doubt_column(
                column,
                f"holds {example!r:.40}, which looks like a calendar date, but the model has no shifts or days off. "
                "Write the working time from the start of the plan, in the unit of the times, or a blank for none",
            )
            return False
        return True

    def numbers(self, role: str) -> list[Decimal] | None:
        """The jobs' quantities or weights. A blank weight is 1."""
        if (column := self._columns.data.get(role)) is None:
            return None
        frame, cells = self._frame, self._frame.texts(self._jobs, column)
        texts = {
            cell: re.sub(r"\s*[^\W\d]+\.?$", "", split_measure(cell)[0]) if role == "quantity" else cell
            for cell in cells
        }
        mark, values = frame.cells.grid.mark_of(texts.values()), {}
        for cell, text in texts.items():
            value = Decimal(1) if role == "weight" and cell in ("", "-") else parse_number(text, mark)
            is_fine = value is not None and 0 <= value <= (MAX_WEIGHT if role == "weight" else MAX_TIME)
            if value is None or not is_fine or (role == "weight" and value % 1):
                wanted = f"whole number from 0 to {MAX_WEIGHT:,}" if role == "weight" else "number of pieces"
                frame.ask_to_ignore(column, f"{self._place(cells.index(cell), column)}: {cell!r:.40} is no {wanted}")
                return None if role == "weight" else [Decimal(1)] * len(cells)
            values[cell] = value
        return list(map(values.__getitem__, cells))


def _same(place: str, *_: int) -> str:
    return place


def _within(numbers: Sequence[float] | np.ndarray, least: int, most: int) -> bool:
    return len(numbers) > 0 and least <= min(numbers) and max(numbers) <= most
