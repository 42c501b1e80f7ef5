"""A planner's table printed back, with the role that the reader gave each row, column and sheet."""

from itertools import groupby
from typing import Any

from hfsbench.cli.console import print_table, say
from hfsbench.instances.spreadsheets.pointing import find, letters
from hfsbench.instances.spreadsheets.survey import Attempt
from hfsbench.instances.spreadsheets.table import Axis

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_CELL = 60, 24, 28
_KEPT_OF_A_RUN = 5
_IN_WORDS = {
    "": "?",
    "machines": "machine counts",
    "step": "stage numbers",
    "time": "times",
    "setup": "setups",
    "unit": "units",
}


def roles_of(found: Attempt) -> dict[str, Any]:
    """For programs. Rows of one role that follow each other are one entry."""
    rows, columns = [], []
    if table := found.table:
        for role, run in groupby(zip(_roles(found, table.down), table.down.numbers, strict=True), lambda row: row[0]):
            lines = [line for _, line in run]
            rows.append({"first": lines[0], "last": lines[-1], "role": role})
        for at, role in enumerate(_roles(found, table.across)):
            columns.append(
                {"column": letters(table.across.numbers[at]), "heading": table.across.name(at), "role": role}
            )
    return {"layout": table.layout if table else "table", "rows": rows, "columns": columns, "sheets": found.log.sheets}


def print_roles(found: Attempt) -> None:
    if table := found.table:
        grid, row_roles, column_roles = table.cells.grid, _roles(found, table.down), _roles(found, table.across)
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
    if len(found.log.sheets) > 1:
        print_table(["sheet", "role"], found.log.sheets.items(), left=2)
        say()


def _roles(found: Attempt, axis: Axis) -> list[str]:
    """The table has the roles of the likeliest answers. Those that the user has not given are still in question."""
    shown, table = dict(axis.shown), found.table
    for name, role in table.log.options.roles.items() if table else ():
        if table and found.log.options.roles.get(name) != role and (place := find(table, name))[0] is axis:
            shown |= dict.fromkeys(place[1], "in question")
    return [shown.get(at) or _IN_WORDS.get(role, role) for at, role in enumerate(axis.roles)]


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
