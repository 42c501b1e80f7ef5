"""A grid of cells whose rows and columns know their place in the file, and take a role."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress, count

import numpy as np

from hfsbench.instances.spreadsheets.cells import WORD, Cells
from hfsbench.instances.spreadsheets.questions import Answer, Log, offer
from hfsbench.instances.spreadsheets.vocabulary import meaning_of

Places = Sequence[int] | np.ndarray
# How many rows or columns are enough to tell a table's layout.
TOP = 50


class Axis:
    """The rows of a table, or its columns. ``numbers`` are theirs in the file, and show the gaps.

    ``where`` begins a message about one of them, and ``handle`` names some of them in an option.
    """

    def __init__(
        self, numbers: Sequence[int], where: Callable[[int], str], handle: Callable[[Sequence[int]], str]
    ) -> None:
        self.numbers, self.where, self.handle = numbers, where, handle
        # Their own names, the names that stand over some of them, and those names carried on to the rest of a group.
        self.names, self.groups, self.spans = ([""] * len(numbers) for _ in range(3))
        # Those that hold the other axis's groups and names: the header, or the column of the jobs' names.
        self.labels: list[int] = []
        # What the reader found, what options said, and what the user is told where that says more.
        self.roles = [""] * len(numbers)
        self.given: dict[int, str] = {}
        self.shown: dict[int, str] = {}

    def name(self, at: int) -> str:
        return self.names[at] or self.groups[at]

    def said(self, at: int) -> str | None:
        """The role that an option or the name states."""
        return self.given.get(at) or meaning_of(self.name(at)).role

    def having(self, *roles: str) -> list[int]:
        """With the role "", those that have none yet."""
        return list(compress(count(), map(set(roles).__contains__, self.roles)))

    def first(self, role: str) -> int | None:
        return self.roles.index(role) if role in self.roles else None

    def mark(self, ats: Sequence[int], role: str) -> None:
        for at in ats:
            self.roles[at] = role


@dataclass
class Stage:
    """``machines`` has the names of its columns, if they are machines. ``count`` is 0 until it is known."""

    name: str
    columns: list[int]
    machines: list[str] = field(default_factory=list)
    count: int = 0


@dataclass
class Table:
    """``codes`` are those of `Cells`, and ``line`` gives the place of a cell in the file."""

    cells: Cells
    codes: np.ndarray
    log: Log
    down: Axis
    across: Axis
    line: Callable[[int, int], str]
    merges: list[tuple[range, range]]
    layout: str = "table"
    titles: list[str] = field(default_factory=list)
    # The heading over the stages' names, and what a line of sizes says about the layout.
    corner: str = ""
    stated_layout: str | None = None
    # The names in the matrices of setups, by which a column of families is known.
    family_names: set[str] = field(default_factory=set)
    # From long rows: the heading that each column's cells stood under, the times that each setup belongs to, and
    # whether operation numbers have ordered the stages.
    captions: dict[int, str] = field(default_factory=dict)
    setup_of: dict[int, int] = field(default_factory=dict)
    is_ordered: bool = False

    def turned(self) -> "Table":
        """The same rows and columns, with the same roles, the other way round."""
        return replace(
            self,
            codes=self.codes.T,
            down=self.across,
            across=self.down,
            line=lambda row, column: self.line(column, row),
            merges=[(columns, rows) for rows, columns in self.merges],
        )

    def text(self, row: int, column: int) -> str:
        return self.cells.texts[self.codes[row, column]]

    def texts(self, rows: Places | int | slice, columns: Places | int | slice) -> list[str]:
        """Of one row or one column."""
        return list(map(self.cells.texts.__getitem__, self.codes[rows, columns].tolist()))

    def block(self, rows: Places, columns: Places) -> np.ndarray:
        return self.codes[np.ix_(np.asarray(rows, np.intp), np.asarray(columns, np.intp))]

    def kinds(self, rows: Places, columns: Places) -> np.ndarray:
        return self.cells.kinds[self.block(rows, columns)]

    def numbers(self, rows: Places, columns: Places) -> np.ndarray:
        return self.cells.numbers[self.block(rows, columns)]

    def has_words(self, rows: Places, column: int) -> bool:
        return bool((self.kinds(rows[:TOP], [column]) == WORD).any())

    def leave_out(self, axis: Axis, at: int, reason: str, name: str = "") -> None:
        axis.roles[at], name = f"left out: {reason}", name or axis.name(at)
        self.log.left_out.append(f"{name!r:.40}" if name else reason)

    def doubt(self, axis: Axis, ats: Sequence[int], cause: str, *offers: str | Answer, is_strong: bool = True) -> None:
        """Asks or warns about rows or columns. ``offers`` are the roles that they may have, or other answers."""
        handle, name = axis.handle(ats), axis.name(ats[0])
        cases = {"ignore": f"to leave these {len(ats):,} out", "job": "if they are jobs"} if ats[1:] else {}
        cases |= {"machine": "if it names the machines"} if self.layout == "long-table" else {}
        answers = [offer(handle, each, cases.get(each, "")) if isinstance(each, str) else each for each in offers]
        self.log.doubt(is_strong, axis.where(ats[0]) + (f" {name!r:.40} " if name else " ") + cause, *answers)

    def refuse_merges(self, rows: Sequence[int], stage_of: dict[int, int]) -> None:
        """``stage_of`` has the stage of each column of times."""
        for down, across in self.merges:
            is_shared = len({stage_of[at] for at in across if at in stage_of}) > 1
            if is_shared and down[0] in rows and self.numbers(down[:1], across[:1]).any():
                self.log.faults.append(
                    f"{self.line(down[0], across[0])}: one merged cell holds {self.text(down[0], across[0])} for "
                    "several stages, which may be the time of each or of all. Unmerge it, and write each stage's time"
                )


def filled(cells: Sequence[str]) -> int:
    return len(cells) - cells.count("")


def filled_forward(cells: Sequence[str]) -> list[str]:
    """Merged cells leave a name in the first of them only."""
    name = ""
    return [name := cell or name for cell in cells]
