"""From the names and addresses in options to rows and columns, and back."""

import re
from collections.abc import Callable, Sequence
from itertools import groupby

import numpy as np

from hfsbench._errors import unknown
from hfsbench.instances.spreadsheets.cells import WORD, Cells
from hfsbench.instances.spreadsheets.questions import Log
from hfsbench.instances.spreadsheets.table import Axis, Table
from hfsbench.instances.spreadsheets.vocabulary import BRACKETS, folded, meaning_of

_SAFE_TO_PASTE = re.compile(r"[^\W_][^'\"=\\]{0,59}")
_ADDRESS = re.compile(r"(?:line|row)s? \d{1,9}(?:[-,]\d{1,9})*|columns? [A-Z]{1,4}(?:[-,][A-Z]{1,4})*")


def table_of(cells: Cells, log: Log) -> Table:
    """The table as the file has it, with no roles yet."""
    grid = cells.grid

    def of_rows(rows: Sequence[int]) -> str:
        names = [cell for cell in grid.rows[rows[0]][:4] if any(map(str.isalpha, cell))]
        return _handle(table, down, "line" if grid.delimiter else "row", rows, names)

    def of_columns(columns: Sequence[int]) -> str:
        return _handle(table, across, "column", columns, [across.names[columns[0]], across.groups[columns[0]]])

    down = Axis(grid.lines, lambda row: f"{grid.place(row)}: the row", of_rows)
    across = Axis(grid.columns, lambda _: f"{grid.place((down.labels or [0])[-1])}: the column", of_columns)
    table = Table(cells, cells.codes, log, down, across, lambda row, _: grid.place(row), grid.merges)
    return table


def give_roles(table: Table, roles: dict[str, str], *, by_name: bool) -> None:
    """Addresses come first, since they may say where the header is. Names need the header."""
    for text, role in roles.items():
        if bool(_ADDRESS.fullmatch(text)) == by_name:
            continue
        for name in text.split(",") if role == "ignore" and not find(table, text)[1] else [text]:
            axis, found = find(table, name.strip())
            if not found or (role == "names" and axis is table.down):
                headings = filter(None, dict.fromkeys(table.across.names + table.across.groups))
                raise unknown("column" if role == "names" else "row or column", name, headings)
            axis.given |= dict.fromkeys(found, role)


def find(table: Table, name: str) -> tuple[Axis, list[int]]:
    """A name means the columns that it heads, and otherwise the rows that it stands in."""
    if _ADDRESS.fullmatch(name):
        axis = table.across if name.startswith("column") else table.down
        return axis, named(axis, name)
    if columns := named(table.across, name):
        return table.across, columns
    codes = table.cells.by_name.get(folded(name), [])
    is_match = np.isin(table.codes, codes)
    if codes and table.cells.kinds[codes[0]] != WORD:
        # A number is a name only in a column of names.
        is_match &= [not at or meaning_of(text).role in ("job", "stage") for at, text in enumerate(table.across.names)]
    return table.down, np.flatnonzero(is_match.any(axis=1)).tolist()


def named(axis: Axis, name: str) -> list[int]:
    """Those at an address, or under a heading or a group's heading. Its unit in brackets may be left off."""
    if _ADDRESS.fullmatch(name):
        spans = [list(map(_number, span.split("-"))) for span in name.partition(" ")[2].split(",")]
        return [at for span in spans for at in range(*np.searchsorted(axis.numbers, [span[0], span[-1] + 1]))]
    wanted, found, is_in_group = folded(name), [], False
    for tidy in (folded, lambda text: folded(BRACKETS.sub("", text))):
        for at, (heading, group) in enumerate(zip(axis.names, axis.groups, strict=True)):
            is_in_group = tidy(group) == wanted if group else is_in_group and axis.said(at) not in ("job", "label")
            if wanted and (is_in_group or tidy(heading) == wanted):
                found.append(at)
        if found:
            break
    return found


def _handle(table: Table, axis: Axis, noun: str, ats: Sequence[int], names: list[str]) -> str:
    """The first of the names that means just these, or else their address, such as "rows 6-8,11"."""
    sheets = set(map(folded, table.log.sheets))
    for name in filter(_SAFE_TO_PASTE.fullmatch, names):
        if name.isprintable() and folded(name) not in sheets and find(table, name) == (axis, sorted(ats)):
            return name
    written: Callable[[int], str] = letters if noun == "column" else str
    runs = [[at for _, at in run] for _, run in groupby(enumerate(sorted(ats)), lambda pair: pair[1] - pair[0])]
    spans = ["-".join(dict.fromkeys(written(axis.numbers[at]) for at in (run[0], run[-1]))) for run in runs]
    return f"{noun}{'s' * (len(ats) > 1)} {','.join(spans)}"


def letters(number: int) -> str:
    """A column's name in a spreadsheet."""
    return (letters((number - 1) // 26) if number > 26 else "") + chr(65 + (number - 1) % 26)


def _number(name: str) -> int:
    return int(name) if name.isdecimal() else sum((ord(c) - 64) * 26**at for at, c in enumerate(name[::-1]))
