"""A planner's table printed back, with the role that the reader gave each row, column and sheet."""

from itertools import groupby
from typing import Any

from hfsbench.cli.console import print_table, say
from hfsbench.instances.spreadsheets.layouts import Attempt
from hfsbench.instances.spreadsheets.roles.frame import Frame, letters

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_CELL = 60, 24, 28
_KEPT_OF_A_RUN = 5


def roles_of(found: Attempt) -> dict[str, Any]:
    """For programs. Rows of one role that follow each other are one entry."""
    rows, columns = [], []
    if frame := found.frame:
        for role, run in groupby(range(len(frame.codes)), lambda row: frame.down.roles.get(row, "?")):
            lines = [frame.down.numbers[row] for row in run]
            rows.append({"first": lines[0], "last": lines[-1], "role": role})
        for at, number in enumerate(frame.across.numbers):
            columns.append({"column": letters(number), "heading": frame.heading(at), "role": _column_role(frame, at)})
    return {"layout": found.layout, "rows": rows, "columns": columns, "sheets": found.inquiry.sheets}


def print_roles(found: Attempt) -> None:
    if frame := found.frame:
        grid = frame.cells.grid
        row_roles = [frame.down.roles.get(row, "?") for row in range(len(grid.rows))]
        column_roles = [_column_role(frame, at) for at in range(len(grid.columns))]
        columns = _shown(column_roles, _MOST_COLUMNS)

        def cells(texts: list[str]) -> list[str]:
            return ["..." if at is None else texts[at] for at in columns]

        lines = [["", "role", *cells(column_roles)]]
        for row in _shown(row_roles, _MOST_ROWS):
            if row is None:
                lines.append(["...", "", *[""] * len(columns)])
            else:
                lines.append([str(grid.lines[row]), row_roles[row], *map(_shortened, cells(grid.rows[row]))])
        header = [grid.place(0).split()[0], "", *cells(list(map(letters, grid.columns)))]
        print_table(header, lines, left=len(header))
        say()
    if len(found.inquiry.sheets) > 1:
        print_table(["sheet", "role"], found.inquiry.sheets.items(), left=2)
        say()


def _column_role(frame: Frame, column: int) -> str:
    return frame.across.roles.get(column, "?")


def _shortened(cell: str) -> str:
    return cell if len(cell) <= _LONGEST_CELL else f"{cell[: _LONGEST_CELL - 3]}..."


def _shown(roles: list[str], most: int) -> list[int | None]:
    """In a large table, None stands for the middle of a long run of jobs, operations or stages."""
    shown: list[int | None] = []
    for role, run in groupby(range(len(roles)), lambda at: "stage" if roles[at].startswith("stage") else roles[at]):
        places = list(run)
        if len(roles) > most and len(places) > 2 * _KEPT_OF_A_RUN and not role.startswith("left out"):
            shown += [*places[:_KEPT_OF_A_RUN], None, *places[-_KEPT_OF_A_RUN:]]
        else:
            shown += places
    return shown
