"""Setups on a further sheet or in a file: matrices from job to job or family to family, lists, or a time per stage."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hfsbench.files.durations import is_time
from hfsbench.instances.limits import check_setup_times
from hfsbench.instances.spreadsheets.cells import Cells
from hfsbench.instances.spreadsheets.measures import combined, measure_in
from hfsbench.instances.spreadsheets.table import filled, filled_forward
from hfsbench.instances.spreadsheets.values.series import Series
from hfsbench.instances.spreadsheets.vocabulary import FROM, START, TO, folded, role_of, words_of
from hfsbench.instances.ticks import SKIPS


@dataclass(eq=False)
class Setups:
    """A row for each of ``befores``, or one for whatever came before. Without ``afters``, a column for each job.

    ``captions`` may name the stage, the nearest first. ``source`` is the sheet or file, as an option names it, and
    ``stated_stage`` is what --setups says of it: a stage, "" for none, or None if no option asked for it.
    """

    series: Series
    befores: list[str] | None = None
    afters: list[str] | None = None
    captions: list[str] = field(default_factory=list)
    source: str = ""
    stated_stage: str | None = None
    # Where they hold: stages, each with one of its machines or None for all.
    targets: list[tuple[int, int | None]] = field(default_factory=list)


class _Block(NamedTuple):
    """``rows`` and ``columns`` have each setup's cell, and the row -1 stands for a blank."""

    captions: Sequence[str]
    rows: np.ndarray
    columns: np.ndarray
    befores: list[str] | None
    afters: list[str] | None


def setups_in(cells: Cells, title: str, *, is_sure: bool) -> list[Setups]:
    """``title`` is the name of the sheet or file. Only a table that ``is_sure`` to hold setups may lack the square."""
    grid = cells.grid

    def setups(block: _Block) -> Setups:
        rows, columns = np.broadcast_arrays(block.rows, block.columns)
        check_setup_times(rows.size)
        captions, codes = [*filter(None, block.captions), title], cells.codes[rows, columns] * (rows >= 0)
        measure = combined(map(measure_in, captions))._replace(per=None)
        series = Series("setup", title, cells, codes, measure, lambda *at: f"{title!r:.40}, {grid.place(rows[at])}")
        return Setups(series, block.befores, block.afters, captions if block.befores else captions[:1], title)

    return list(map(setups, _listed(grid.rows) or _matrices(grid.rows) or (_by_stage(grid.rows) if is_sure else ())))


def _matrices(rows: list[list[str]]) -> list[_Block]:
    """Blocks whose rows are named like their columns. Rows between them are titles."""
    at, found = 0, []
    titles: list[str] = []
    while at < len(rows):
        squares = (_square(rows, at, label) for label in range(min(3, len(rows[at]) - 1)))
        if not (square := next(filter(None, squares), None)):
            if filled(rows[at]) > 1 and any(map(is_time, rows[at][1:])):
                # Numbers that belong to no matrix must not be lost without a word.
                return []
            titles, at = [*filter(None, rows[at]), *titles], at + 1
            continue
        (label, columns, body), header = square, rows[at]
        sides = [rows[row][0] if label else "" for row in body]
        # A corner names the rows first, as in "From \\ To".
        words = words_of(sides[0]) or words_of(header[label]) or ("",)
        is_turned = len(words[0]) > 1 and words[0] in TO and bool(sides[0] or set(words) & set(FROM))
        sides = filled_forward([side * (" ".join(words_of(side)) not in (*FROM, "to", "nach")) for side in sides])
        for side, own in _by_side(sides, body).items():
            captions, names = [side, *header[: label + 1], *titles], [rows[row][label] for row in own]
            (down, across), heads = np.ix_(own, columns), [header[column] for column in columns]
            as_written, turned = (down, across, names, heads), (down.T, across.T, heads, names)
            found.append(_Block(captions, *(turned if is_turned else as_written)))
        at, titles = body[-1] + 1, []
    return found


def _square(rows: list[list[str]], at: int, label: int) -> tuple[int, list[int], list[int]] | None:
    """The column of the rows' names, the columns and the rows of the matrix under this header, if there is one."""
    columns = [column for column in range(label + 1, len(rows[at])) if rows[at][column]]
    names, body = {folded(rows[at][column]) for column in columns}, []
    for row in range(at + 1, len(rows)):
        name = folded(rows[row][label])
        if (name not in names and not START.fullmatch(name)) or rows[row][label + 1 :] == rows[at][label + 1 :]:
            break
        body.append(row)
    is_square = len(names) == len(columns) and names <= {folded(rows[row][label]) for row in body}
    return (label, columns, body) if names and is_square else None


def _by_side(sides: Sequence[str], rows: Sequence[int]) -> dict[str, list[int]]:
    """The rows by the stage that stands beside them."""
    groups: dict[str, list[int]] = {}
    for side, row in zip(sides, rows, strict=True):
        groups.setdefault(side, []).append(row)
    return groups


def _ends(header: list[str]) -> list[int]:
    """The columns From and To, as far as there are any."""
    firsts = [(words_of(cell) or ("",))[0] if len(cell) > 1 else "" for cell in header[:20]]
    return [min(map(firsts.index, found)) for words in (FROM, TO) if (found := set(firsts) & set(words))]


def _listed(rows: list[list[str]]) -> list[_Block]:
    """A row for each pair, under the headings From and To, and perhaps Stage and Machine."""
    if (at := next((at for at, row in enumerate(rows[:20]) if len(_ends(row)) == 2), None)) is None:
        return []
    (before, after), roles, body, found = _ends(rows[at]), list(map(role_of, rows[at])), range(at + 1, len(rows)), []
    places = [
        filled_forward([rows[row][k] for row in body]) for k, role in enumerate(roles) if role in ("stage", "machine")
    ]
    times = [
        k for k, role in enumerate(roles) if role not in ("stage", "machine", "label") and k not in (before, after)
    ]
    for side, own in _by_side([" ".join(side) for _, *side in zip(body, *places, strict=True)], body).items():
        pairs = [(folded(rows[row][before]) or "start", folded(rows[row][after])) for row in own]
        if len(times) != 1 or len(set(pairs)) < len(pairs):
            return []
        names = {name: place for place, name in enumerate(dict.fromkeys(name for pair in pairs for name in pair))}
        check_setup_times(len(names) ** 2)
        lines = np.full((len(names), len(names)), -1)
        lines[tuple(np.array([[names[name] for name in pair] for pair in pairs]).T)] = own
        captions = [side, rows[at][times[0]], *(cell for row in rows[:at] for cell in row)]
        found.append(_Block(captions, lines, np.array(times), list(names), list(names)))
    return found


def _by_stage(rows: list[list[str]]) -> Iterator[_Block]:
    """A matrix without names, in the order of the jobs; or a row for each job or family and a column for each stage."""
    at = next((at for at, row in enumerate(rows) if filled(row) > 1), 0)
    titles, body = [cell for row in rows[:at] for cell in row], np.arange(at, len(rows))
    if all(is_time(cell) or cell in SKIPS for cell in rows[at]):
        if len(body) == len(rows[at]):
            yield _Block(titles, body[:, None], body - at, [""] * len(body), None)
        return
    for column, stage in enumerate(rows[at][1:], 1):
        if stage and role_of(stage) not in ("label", "total") and rows[at + 1 :]:
            yield _Block([stage, *titles], body[None, 1:], np.array(column), None, [row[0] for row in rows[at + 1 :]])
