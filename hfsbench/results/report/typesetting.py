"""A table of a paper, written as Markdown or CSV. Names stay plain text in each."""

import csv
import io
import re
from dataclasses import dataclass
from typing import NamedTuple

from hfsbench.files.safe_cells import safe_cell
from hfsbench.results.wording import number, p_text, visible

_MARKDOWN_SPECIAL = re.compile(r"[\\`*_\[\]<>|&$~!#@]|:(?=\S)|(?<=www)\.", re.IGNORECASE)


class Cell(NamedTuple):
    """``value`` is the unrounded figure, which CSV holds and the page sorts by."""

    text: str
    value: float | None = None
    best: bool = False


EMPTY = Cell("–")


def name_cell(name: object) -> Cell:
    return Cell(visible(name))


def figure_cell(value: float | None, decimals: int | None = 2, *, best: bool = False) -> Cell:
    """With ``decimals=None`` the figure is shown in full."""
    if value is None or value != value:
        return EMPTY
    return Cell(number(value) if decimals is None else f"{value:z.{decimals}f}", float(value), best)


def p_cell(p: float | None) -> Cell:
    return Cell(p_text(p), p)


def interval_cell(interval: tuple[float, float] | None) -> Cell:
    return EMPTY if interval is None else Cell("[{:z.2f}, {:z.2f}]".format(*interval))


@dataclass(frozen=True)
class Table:
    """The first ``left`` columns hold names. ``footer`` is a last row that stays last."""

    caption: str
    header: list[str]
    rows: list[list[Cell]]
    left: int = 1
    footer: list[Cell] | None = None

    @property
    def all_rows(self) -> list[list[Cell]]:
        return [*self.rows, self.footer] if self.footer else self.rows

    def texts(self) -> list[list[str]]:
        return [[cell.text for cell in row] for row in self.all_rows]

    def to_csv(self) -> str:
        buffer = io.StringIO()
        writer = csv.writer(buffer)
        writer.writerow(safe_cell(visible(name)) for name in self.header)
        writer.writerows(map(_csv_cell, row) for row in self.all_rows)
        return buffer.getvalue()

    def to_markdown(self) -> str:
        header = [_markdown(Cell(visible(name))) for name in self.header]
        rule = [":--" if at < self.left else "--:" for at in range(len(header))]
        lines = [header, rule, *(map(_markdown, row) for row in self.all_rows)]
        return f"{_markdown(Cell(self.caption))}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _csv_cell(cell: Cell) -> str:
    if cell.value is not None:
        return number(cell.value)
    return "" if cell is EMPTY else safe_cell(cell.text)


def _markdown(cell: Cell) -> str:
    text = _MARKDOWN_SPECIAL.sub(r"\\\g<0>", cell.text)
    return f"**{text}**" if cell.best else text
