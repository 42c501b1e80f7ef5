"""A table under its headings, whose rows and columns know their place in the file and take a role."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from hfsbench.instances.spreadsheets.cells import WORD, Cells
from hfsbench.instances.spreadsheets.questions import Answer, Inquiry, as_role, ignoring
from hfsbench.instances.spreadsheets.vocabulary import meaning_of

ASKED = "in question"


@dataclass
class Axis:
    """The rows of a file, or its columns. ``numbers`` are theirs in the file, and show the gaps.

    ``given`` has the roles that options gave, and ``roles`` those that were found. ``where`` begins a message about
    one of them, and ``handle`` names some of them in an option.
    """

    numbers: Sequence[int]
    where: Callable[[int], str]
    handle: Callable[[Sequence[int]], str]
    given: dict[int, str] = field(default_factory=dict)
    roles: dict[int, str] = field(default_factory=dict)


@dataclass
class Frame:
    """``rows`` and ``columns`` are those under the header. ``groups`` are the headings over ``headings``, if any.

    In a turned frame, ``down`` is the file's columns. ``line`` gives the place of a cell in the file. ``names`` is the
    column of the jobs' names, ``corner`` the heading over the stages' names, and ``steps`` has their numbers.
    """

    cells: Cells
    codes: np.ndarray
    inquiry: Inquiry
    down: Axis
    across: Axis
    line: Callable[[int, int], str]
    rows: list[int] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)
    headings: list[str] = field(default_factory=list)
    groups: list[str] = field(default_factory=list)
    merges: list[tuple[range, range]] = field(default_factory=list)
    header: list[int] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    names: int | None = None
    counts_row: int | None = None
    corner: str = ""
    steps: list[str] | None = None
    layout: str = "job-table"
    # What a line of sizes says about the layout.
    stated_layout: str | None = None
    # The names in the matrices of setups, by which a column of families is known.
    family_names: set[str] = field(default_factory=set)
    # From a long table: the heading that each column's cells stood under, and the times that each setup belongs to.
    captions: dict[int, str] = field(default_factory=dict)
    setup_of: dict[int, int] = field(default_factory=dict)

    def text(self, row: int, column: int) -> str:
        return self.cells.texts[self.codes[row, column]]

    def texts(self, rows: Sequence[int], column: int | None) -> list[str]:
        if column is None:
            return [""] * len(rows)
        return list(map(self.cells.texts.__getitem__, self.codes[rows, column].tolist()))

    def across_row(self, row: int, columns: Sequence[int]) -> list[str]:
        return list(map(self.cells.texts.__getitem__, self.codes[row, columns].tolist()))

    def block(self, rows: Sequence[int], columns: Sequence[int]) -> np.ndarray:
        return self.codes[np.ix_(np.array(rows, np.intp), np.array(columns, np.intp))]

    def kinds(self, rows: Sequence[int], columns: Sequence[int]) -> np.ndarray:
        return self.cells.kinds[self.block(rows, columns)]

    def numbers(self, rows: Sequence[int], columns: Sequence[int]) -> np.ndarray:
        return self.cells.numbers[self.block(rows, columns)]

    def has_words(self, column: int) -> bool:
        return bool((self.kinds(self.rows[:50], [column]) == WORD).any())

    def heading(self, column: int) -> str:
        return self.headings[column] or self.groups[column]

    def role(self, column: int) -> str | None:
        """As an option or the heading says."""
        return self.across.given.get(column) or meaning_of(self.heading(column)).role

    def leave_out(self, axis: Axis, at: int, name: str, reason: str) -> None:
        axis.roles[at] = f"left out: {reason}"
        self.inquiry.left_out.append(f"{name!r:.40}" if name else reason)

    def doubt_rows(self, rows: Sequence[int], cause: str, *, is_strong: bool = True, may_be_job: bool = True) -> bool:
        """Ask or warn whether these rows are jobs. ``cause`` follows the place and name of the first."""
        handle, name = self.down.handle(rows), self.texts(rows[:1], self.names)[0]
        it, is_job = ("it", "it is a job") if len(rows) == 1 else (f"these {len(rows):,}", "they are jobs")
        answers = [ignoring(handle, f"to leave {it} out"), as_role(handle, "job", f"if {is_job}")][: 1 + may_be_job]
        return self.doubt(self.down, rows, name, cause, *answers, is_strong=is_strong)

    def doubt_column(
        self, column: int, cause: str, *roles: str, is_strong: bool = True, also: Sequence[Answer] = ()
    ) -> bool:
        """Ask or warn whether a column is to be left out, or has one of these roles."""
        handle = self.across.handle([column])
        cases = CASES | ({"machine": "if it names the machines"} if self.layout == "long-table" else {})
        roles = tuple(role for role in roles if role != "stage" or self.may_be_stage(column))
        answers = [ignoring(handle), *(as_role(handle, role, cases.get(role, "")) for role in roles)]
        return self.doubt(self.across, [column], self.heading(column), cause, *answers, *also, is_strong=is_strong)

    def may_be_stage(self, column: int) -> bool:
        """A stage needs a machine count, and no option can add one to a row of counts."""
        return self.counts_row is None or bool(self.codes[self.counts_row, column])

    def ask_to_ignore(self, column: int, cause: str, *others: Answer) -> None:
        self.across.roles[column] = ASKED
        self.inquiry.ask(cause, ignoring(self.across.handle([column]), "to leave all of that out"), *others)

    def refuse_merge(self, row: int, column: int) -> None:
        if self.numbers([row], [column]).any():
            self.inquiry.ask(
                f"{self.line(row, column)}: one merged cell holds {self.text(row, column)} for several stages, which "
                "may be the time of each or of all. Unmerge it, and write each stage's time"
            )

    def doubt(
        self, axis: Axis, ats: Sequence[int], name: str, cause: str, *answers: Answer, is_strong: bool = True
    ) -> bool:
        if is_strong:
            axis.roles |= dict.fromkeys(ats, ASKED)
        subject = axis.where(ats[0]) + (f" {name!r:.40}" if name else "")
        return self.inquiry.doubt(is_strong, f"{subject} {cause}", *answers)


CASES = {
    "release": "if it holds release times",
    "due": "if it holds due times",
    "weight": "if it holds weights, of which a larger one matters more",
    "family": "if it holds the jobs' families",
    "quantity": "if it holds quantities",
    "setup": "if it holds setup times",
    "time": "if it holds the times",
    "step": "if it numbers the operations",
}


def letters(number: int) -> str:
    """A column's name in a spreadsheet."""
    return (letters((number - 1) // 26) if number > 26 else "") + chr(65 + (number - 1) % 26)


def address(noun: str, numbers: Sequence[int], ats: Iterable[int]) -> str:
    """As in "line 7", "rows 6-8,11" or "column C"."""
    name: Callable[[int], str] = letters if noun == "column" else str
    runs = [[at for _, at in run] for _, run in groupby(enumerate(sorted(ats)), lambda pair: pair[1] - pair[0])]
    spans = ["-".join(dict.fromkeys(name(numbers[at]) for at in (run[0], run[-1]))) for run in runs]
    return f"{noun}{'s' * (sum(map(len, runs)) > 1)} {','.join(spans)}"


def addressed(text: str) -> tuple[bool, list[tuple[int, int]]] | None:
    """Whether an address is of columns, and its first and last numbers. None for any other text."""
    if not re.fullmatch(r"(?:line|row)s? \d{1,9}(?:[-,]\d{1,9})*|columns? [A-Z]{1,4}(?:[-,][A-Z]{1,4})*", text):
        return None

    def number(name: str) -> int:
        return int(name) if name.isdecimal() else sum((ord(c) - 64) * 26**at for at, c in enumerate(name[::-1]))

    spans = [span.split("-") for span in text.partition(" ")[2].split(",")]
    return text.startswith("column"), [(number(span[0]), number(span[-1])) for span in spans]


def filled_forward(cells: Sequence[str]) -> list[str]:
    """Merged cells leave a name in the first of them only."""
    name = ""
    return [name := cell or name for cell in cells]


def is_numbering(cells: Sequence[str]) -> bool:
    return cells[0] in ("0", "1") and all(cell == str(at) for at, cell in enumerate(cells, int(cells[0])))
