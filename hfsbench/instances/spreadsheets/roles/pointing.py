"""From the names and addresses in options to rows and columns, and back."""

import re
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from hfsbench._errors import unknown
from hfsbench.instances.spreadsheets.cells import WORD, Cells
from hfsbench.instances.spreadsheets.questions import Inquiry
from hfsbench.instances.spreadsheets.roles.frame import Axis, Frame, address, addressed
from hfsbench.instances.spreadsheets.vocabulary import BRACKETS, folded, meaning_of

_SAFE_TO_PASTE = re.compile(r"[^\W_][^'\"=\\]{0,59}")


class Pointer:
    """A name means the columns that it heads, and otherwise the rows that it stands in."""

    def __init__(self, cells: Cells, inquiry: Inquiry) -> None:
        grid = cells.grid
        down = Axis(grid.lines, lambda row: f"{grid.place(row)}: the row", self._of_rows)
        across = Axis(grid.columns, self._where_column, self._of_columns)
        self.frame = Frame(cells, cells.codes, inquiry, down, across, lambda row, _: grid.place(row))
        self.frame.merges = grid.merges
        options = inquiry.options
        self._wanted = [*options.roles.items(), *((name, "ignore") for name in options.ignore)]
        self._wanted += [(options.job_column, "names")] if options.job_column else []

    def give_roles(self, *, by_name: bool) -> None:
        """Addresses come first, since they may say where the header is. Names need the header."""
        for text, role in self._wanted:
            if (addressed(text) is None) == by_name:
                for name in [text] if role != "ignore" or self.find(text)[1] else text.split(","):
                    axis, found = self.find(name.strip())
                    if not found or (role == "names" and axis is self.frame.down):
                        headings = filter(None, dict.fromkeys(self.frame.headings + self.frame.groups))
                        raise unknown("column" if role == "names" else "row or column", name, headings)
                    axis.given |= dict.fromkeys(found, role)

    def find(self, name: str) -> tuple[Axis, list[int]]:
        frame = self.frame
        if place := addressed(name):
            axis = frame.across if place[0] else frame.down
            return axis, at_address(axis, name)
        if columns := headed(frame, name):
            return frame.across, columns
        codes = self._codes_by_name.get(folded(name), [])
        is_match = np.isin(frame.codes, codes)
        if codes and frame.cells.kinds[codes[0]] != WORD:
            # A number is a name only in a column of names.
            is_match &= [at == 0 or meaning_of(text).role in ("job", "stage") for at, text in enumerate(frame.headings)]
        return frame.down, np.flatnonzero(is_match.any(axis=1)).tolist()

    @cached_property
    def _codes_by_name(self) -> dict[str, list[int]]:
        codes: dict[str, list[int]] = {}
        for code, text in enumerate(self.frame.cells.texts[1:], 1):
            codes.setdefault(folded(text), []).append(code)
        return codes

    def _where_column(self, _: int) -> str:
        return f"{self.frame.cells.grid.place((self.frame.header or [0])[-1])}: the column"

    def _of_rows(self, rows: Sequence[int]) -> str:
        grid = self.frame.cells.grid
        names = [cell for cell in grid.rows[rows[0]][:4] if any(map(str.isalpha, cell))]
        return self._handle(self.frame.down, "line" if grid.delimiter else "row", rows, names)

    def _of_columns(self, columns: Sequence[int]) -> str:
        names = [self.frame.headings[columns[0]], self.frame.groups[columns[0]]] if self.frame.headings else []
        return self._handle(self.frame.across, "column", columns, names)

    def _handle(self, axis: Axis, noun: str, ats: Sequence[int], names: list[str]) -> str:
        for name in names:
            is_a_sheet = name.casefold() in map(str.casefold, self.frame.inquiry.sheets)
            if _SAFE_TO_PASTE.fullmatch(name) and name.isprintable() and self.frame.headings and not is_a_sheet:
                its_axis, found = self.find(name)
                if its_axis is axis and found == sorted(ats):
                    return name
        return address(noun, axis.numbers, ats)


def at_address(axis: Axis, text: str) -> list[int]:
    _, spans = addressed(text) or (False, [])
    return [at for first, last in spans for at in range(*np.searchsorted(axis.numbers, [first, last + 1]))]


def headed(frame: Frame, name: str) -> list[int]:
    """The columns under a heading or a group's heading. Its unit in brackets may be left off."""
    wanted = folded(name)
    for tidy in (folded, lambda text: folded(BRACKETS.sub("", text))):
        found, is_in_group = [], False
        for at, (heading, group) in enumerate(zip(frame.headings, frame.groups, strict=True)):
            is_in_group = tidy(group) == wanted if group else is_in_group and frame.role(at) not in ("job", "label")
            if wanted and (is_in_group or tidy(heading) == wanted):
                found.append(at)
        if found:
            return found
    return []
