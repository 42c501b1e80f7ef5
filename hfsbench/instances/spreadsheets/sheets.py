"""The sheet that holds the shop, and what the other sheets and the files in --setups are."""

import contextlib
from dataclasses import replace
from itertools import filterfalse
from pathlib import Path
from typing import TYPE_CHECKING

from hfsbench._errors import InputError
from hfsbench.files.document import Document
from hfsbench.files.grid import Grid, grid_of, sheet_grid
from hfsbench.files.text import about
from hfsbench.instances.spreadsheets.cells import TIME
from hfsbench.instances.spreadsheets.questions import Answer, Fork, Inquiry, ignoring, option
from hfsbench.instances.spreadsheets.values.changeovers import Setups, is_about_setups, setups_in

if TYPE_CHECKING:
    from hfsbench.files.workbook import Workbook

_NO_SETUPS = "holds no matrix whose rows are named like its columns, and no list under From and To"


class Sources:
    """``grid`` is the shop's table, and ``setups`` come from elsewhere."""

    def __init__(self, document: Document, book: "Workbook | None", inquiry: Inquiry) -> None:
        self._document, self._book, self._inquiry = document, book, inquiry
        self.setups: list[Setups] = []
        for text in inquiry.options.setups:
            self._add_asked_for(text)
        self.grid = self._choose(book) if book else grid_of(document)

    def _add_asked_for(self, text: str) -> None:
        book, folder = self._book, self._inquiry.options.folder
        stage, _, source = (
            ("", "", text) if (book and book.find(text)) or _is_file(folder / text) else text.rpartition("=")
        )
        if book and (name := book.find(source.strip())):
            self._inquiry.sheets[name], grids = "setups", {name: self._grid(book, name)}
        else:
            grids = self._grids_in(folder / Path(source.strip()).expanduser())
        found = [each for title, grid in grids.items() for each in setups_in(grid, title, is_sure=True)]
        if not found:
            raise InputError(f"{source!r:.60} {_NO_SETUPS}")
        for each in found:
            each.source, each.stated_stage, each.is_asked_for = source, stage.strip(), True
        self.setups += found

    def _grids_in(self, path: Path) -> dict[str, Grid]:
        with about(path):
            document = Document(path, decimal=self._document.decimal).load()
            if not document.workbook:
                return {document.name: grid_of(document)}
            from hfsbench.files.workbook import Workbook

            book = Workbook(document.workbook)
            names = book.candidates(None)
            return {name if names[1:] else f"{name}, {document.name}": self._grid(book, name) for name in names}

    def _grid(self, book: "Workbook", name: str) -> Grid:
        return sheet_grid(book, name, self._document.decimal)

    def _choose(self, book: "Workbook") -> Grid:
        inquiry, wanted = self._inquiry, self._document.sheet
        ignored = {name: text for text in inquiry.options.ignore if (name := book.find(text)) and book.names[1:]}
        names = [name for name in book.candidates(wanted) if wanted or name not in {*ignored, *inquiry.sheets}]
        if names[1:]:
            names = [name for name in names if not self._may_hold_setups(book, name)] or names
        if not names:
            raise InputError("no sheet is left for the shop's own table")
        if names[1:]:
            cause = f"the sheets {', '.join(map(repr, names))} all hold numbers"
            raise Fork(cause, "sheet", {name: f"for the sheet {name!r}" for name in names})
        spent = {text for name, text in ignored.items() if name != names[0]}
        inquiry.options = replace(
            inquiry.options, ignore=tuple(filterfalse(spent.__contains__, inquiry.options.ignore))
        )
        inquiry.notes.append(f"sheet {names[0]!r}")
        inquiry.sheets[names[0]] = "the shop"
        for name in [name for name in book.names if name not in inquiry.sheets]:
            reason = "--ignore" if name in ignored else self._try_setups(book, name)
            inquiry.sheets[name] = f"left out: {reason}" if reason else "setups"
            inquiry.left_out += [f"the sheet {name!r:.40}"] * (reason not in ("", "empty"))
        inquiry.sheets = {name: inquiry.sheets[name] for name in book.names}
        return self._grid(book, names[0])

    def _may_hold_setups(self, book: "Workbook", name: str) -> bool:
        grid = self._grid(book, name)
        return _is_called_setups(name, grid) or any(map(_has_names, setups_in(grid, name, is_sure=False)))

    def _try_setups(self, book: "Workbook", name: str) -> str:
        """Takes a further sheet's setups, or says why it is left out."""
        with contextlib.suppress(InputError):
            if not book.holds_numbers(name):
                return "no numbers" if any(map(any, book.rows(name))) else "empty"
            grid = self._grid(book, name)
            is_called_so = _is_called_setups(name, grid)
            found = setups_in(grid, name, is_sure=is_called_so)
            found = [each for each in found if (each.series.cells.kinds[each.series.codes] >= TIME).any()]
            is_called_so |= any(is_about_setups(each.captions) for each in found)
            if found and is_called_so and name in book.visible:
                for each in found:
                    each.source = name
                self.setups += found
                return ""
            is_open = self._document.sheet is None and name in book.visible
            if is_called_so and not found:
                self._inquiry.doubt(
                    is_open, f"the sheet {name!r:.40} is named like setups, but {_NO_SETUPS}", ignoring(name)
                )
            elif is_called_so or any(map(_has_names, found)):
                answers = Answer(option("setups", name), "if they count"), ignoring(name)
                self._inquiry.doubt(is_open, f"the sheet {name!r:.40} may hold setup times", *answers)
        return "not the shop's table" if name in book.visible else "hidden"


def _has_names(table: Setups) -> bool:
    """As against numbers, which a shop of three jobs and three stages has too."""
    return len(table.afters or ()) > 1 and not all(map(str.isdecimal, table.afters or ()))


def _is_called_setups(name: str, grid: Grid) -> bool:
    """By its name, or by a title or corner that stands before any number."""
    return is_about_setups([name, next(filter(None, grid.rows[0]))])


def _is_file(path: Path) -> bool:
    with contextlib.suppress(OSError, ValueError):
        return path.is_file()
    return False
