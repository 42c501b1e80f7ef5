"""The sheet that holds the shop, and what the other sheets and the files in --setups are."""

import contextlib
import os
from dataclasses import replace
from functools import cache
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from hfsbench._errors import InputError
from hfsbench.files.document import Document
from hfsbench.files.grid import grid_of, sheet_grid
from hfsbench.files.text import about
from hfsbench.instances.spreadsheets.cells import TIME, Cells
from hfsbench.instances.spreadsheets.questions import Log, Question, answer, offer
from hfsbench.instances.spreadsheets.values.changeovers import Setups, setups_in
from hfsbench.instances.spreadsheets.values.job_values import JobSheet, job_sheet
from hfsbench.instances.spreadsheets.vocabulary import NOUNS, folded, meaning_of

if TYPE_CHECKING:
    from hfsbench.files.workbook import Workbook

_NO_SETUPS = "holds no matrix whose rows are named like its columns, and no list under From and To"


class Source:
    """A file whose cells are taken apart once, however often it is read. A text is one sheet without a name."""

    def __init__(self, document: Document) -> None:
        self.document, self.book = document, None
        self.cells, self.beside = cache(self._cells), cache(lambda path: Source(Document(path).load()))
        if document.workbook:
            from hfsbench.files.workbook import Workbook

            self.book = Workbook(document.workbook)

    def _cells(self, sheet: str, decimal: str | None) -> Cells:
        return Cells(
            sheet_grid(self.book, sheet, decimal) if self.book else grid_of(replace(self.document, decimal=decimal))
        )

    def find(self, name: str) -> str | None:
        return self.book.find(name) or self.book.find(name.strip()) if self.book else None


class Sheets:
    """``cells`` are the shop's table, and ``roles`` the options that are meant for it. The rest is from elsewhere."""

    def __init__(self, source: Source, log: Log) -> None:
        self._source, self._log, self.roles = source, log, dict(log.options.roles)
        self.setups = [each for text in log.options.setups for each in self._asked_for(text)]
        self.job_sheets: list[JobSheet] = []
        self._headings: set[str] = set()
        self.cells = self._cells(self._choose() if source.book else "")
        elsewhere = {name for name in self._headings if name not in self.cells.by_name}
        self.roles = {name: role for name, role in self.roles.items() if folded(name) not in elsewhere}

    def _cells(self, sheet: str) -> Cells:
        return self._source.cells(sheet, self._log.options.decimal)

    def _asked_for(self, text: str) -> list[Setups]:
        options = self._log.options
        # Unlike Path's, this answers False for a name that is too long.
        is_whole = self._source.find(text) or os.path.isfile(options.folder / text)  # noqa: PTH113
        stage, _, name = ("", "", text) if is_whole else text.rpartition("=")
        if sheet := self._source.find(name):
            self._log.sheets[sheet], parts = "setups", {sheet: self._cells(sheet)}
        else:
            with about(path := options.folder / Path(name.strip()).expanduser()):
                other = self._source.beside(path)
                sheets = other.book.candidates(None) if other.book else [""]
                titles = sheets if sheets[1:] else [f"{sheets[0]}, {other.document.name}".lstrip(", ")]
                parts = {
                    title: other.cells(sheet, options.decimal) for title, sheet in zip(titles, sheets, strict=True)
                }
        if not (found := [each for title, cells in parts.items() for each in setups_in(cells, title, is_sure=True)]):
            raise InputError(f"{name!r:.60} {_NO_SETUPS}")
        return [replace(each, source=name, stated_stage=stage.strip()) for each in found]

    def _choose(self) -> str:
        """The shop's sheet. Gives the others their roles."""
        log, book, find = self._log, self._source.book, self._source.find
        assert book
        pointed = {sheet: text for text in self.roles if (sheet := find(text)) and book.names[1:]}
        ignored = {sheet for sheet, text in pointed.items() if self.roles[text] == "ignore"}
        names = book.candidates(log.options.sheet)
        names = [name for name in names if log.options.sheet or name not in {*ignored, *log.sheets}]
        if names[1:]:
            names = [name for name in names if not self._is_further(name)] or names
        if not names:
            raise InputError("no sheet is left for the shop's own table")
        if names[1:]:
            cause = f"the sheets {', '.join(map(repr, names))} all hold numbers"
            raise Question(cause, *(answer(f"for the sheet {name!r}", sheet=name) for name in names))
        log.notes.append(f"sheet {names[0]!r}")
        log.sheets[names[0]] = "the shop"
        # Families alone matter only with setups, so the sheets of numbers come first.
        for name in sorted(book.names, key=lambda name: name in book.visible and not book.holds_numbers(name)):
            if name not in log.sheets:
                log.sheets[name] = self._role(book, name, names[0], is_ignored=name in ignored)
            is_left_out = log.sheets[name].startswith("left out")
            log.left_out += [f"the sheet {name!r:.40}"] * (is_left_out and log.sheets[name] != "left out: empty")
            if name in pointed and name != names[0] and (name in ignored or not is_left_out):
                del self.roles[pointed[name]]
        log.sheets = {name: log.sheets[name] for name in book.names}
        return names[0]

    def _is_further(self, name: str) -> bool:
        cells = self._cells(name)
        is_square = any(map(_has_names, setups_in(cells, name, is_sure=False)))
        return is_square or _is_called_setups(name, cells) or job_sheet(name, cells, self._log.options) is not None

    def _role(self, book: "Workbook", name: str, shop: str, *, is_ignored: bool) -> str:
        """With --sheet the user has chosen, so that the other sheets get warnings and no questions."""
        is_visible = name in book.visible
        is_open, reason = is_visible and not self._log.options.sheet, "not the shop's table" if is_visible else "hidden"
        with contextlib.suppress(InputError):
            if not any(map(any, book.rows(name))):
                return "left out: empty"
            has_numbers, sheet = book.holds_numbers(name), job_sheet(name, self._cells(name), self._log.options)
            self._headings |= set(map(folded, sheet.headings if sheet else ()))
            if is_ignored:
                reason = "--ignore"
            elif sheet and is_visible and (has_numbers or self._cells(shop).by_name.keys() & chain(*sheet.names)):
                if self._take_data(
                    sheet, is_open and (has_numbers or bool(self.setups and [*sheet.roles] == ["family"]))
                ):
                    return ", ".join(NOUNS[role] for role in sheet.roles)
            elif not has_numbers:
                reason = "no numbers"
            elif self._take_setups(name, is_visible, is_open):
                return "setups"
        return f"left out: {reason}"

    def _take_data(self, sheet: JobSheet, is_wanted: bool) -> bool:
        if is_wanted or not set(map(folded, self.roles)).isdisjoint(map(folded, [sheet.name, *sheet.headings])):
            self.job_sheets.append(sheet)
            return True
        role, at = next(iter(sheet.roles.items()))
        answers = offer(sheet.headings[at] or sheet.name, role, "to read it"), offer(sheet.name, "ignore")
        self._log.doubt(False, f"the sheet {sheet.name!r:.40} holds {NOUNS[role]}, and is left out", *answers)
        return False

    def _take_setups(self, name: str, is_visible: bool, is_open: bool) -> bool:
        cells = self._cells(name)
        is_called_so = _is_called_setups(name, cells)
        found = setups_in(cells, name, is_sure=is_called_so)
        found = [each for each in found if (cells.kinds[each.series.codes] >= TIME).any()]
        is_called_so |= any(meaning_of(text).topic == "setup" for each in found for text in each.captions)
        if found and is_called_so and is_visible:
            self.setups += found
            return True
        if is_called_so and not found:
            self._log.doubt(
                is_open, f"the sheet {name!r:.40} is named like setups, but {_NO_SETUPS}", offer(name, "ignore")
            )
        elif is_called_so or any(map(_has_names, found)):
            answers = answer("if they count", setups=name), offer(name, "ignore")
            self._log.doubt(is_open, f"the sheet {name!r:.40} may hold setup times", *answers)
        return False


def _has_names(table: Setups) -> bool:
    """As against numbers, which a shop of three jobs and three stages has too."""
    return len(table.afters or ()) > 1 and not all(map(str.isdecimal, table.afters or ()))


def _is_called_setups(name: str, cells: Cells) -> bool:
    """By its name, or by a title or corner that stands before any number."""
    return any(meaning_of(text).topic == "setup" for text in (name, next(filter(None, cells.grid.rows[0]))))
