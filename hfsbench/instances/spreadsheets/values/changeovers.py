"""Setups on a further sheet or in a file: matrices from job to job or family to family, lists, or a time per stage."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from hfsbench.files.durations import is_time
from hfsbench.files.grid import Grid
from hfsbench.instances.limits import check_setup_times
from hfsbench.instances.spreadsheets.cells import Cells
from hfsbench.instances.spreadsheets.measures import combined, measure_in
from hfsbench.instances.spreadsheets.roles.frame import filled_forward
from hfsbench.instances.spreadsheets.roles.header import filled
from hfsbench.instances.spreadsheets.values.amounts import Series
from hfsbench.instances.spreadsheets.vocabulary import folded, meaning_of, role_of, words_of
from hfsbench.instances.ticks import SKIPS

START = re.compile(r"start|initial|first|idle|empty|none|anfang|inicio|d[eé]but|initial setups?|\(start\)")
_Names = list[str] | None
_Made = Callable[..., "Setups"]
_FROM = ("from", "before", "previous", "von", "vorher", "de", "da", "van", "desde")
_TO = ("to", "after", "next", "nach", "nachher", "a", "vers", "naar", "hacia")


@dataclass(eq=False)
class Setups:
    """A row for each of ``befores``, or one for whatever came before. Without ``afters``, a column for each job.

    ``captions`` may name the stage, the nearest first. ``source`` is the sheet or file, as an option names it.
    """

    series: Series
    befores: list[str] | None = None
    afters: list[str] | None = None
    captions: list[str] = field(default_factory=list)
    source: str = ""
    is_asked_for: bool = False
    stated_stage: str = ""
    # Where they hold: stages, each with one of its machines or None for all.
    targets: list[tuple[int, int | None]] = field(default_factory=list)


def is_about_setups(texts: list[str]) -> bool:
    return any(meaning_of(text).topic == "setup" for text in texts)


def setups_in(grid: Grid, title: str, *, is_sure: bool) -> list[Setups]:
    """``title`` is the name of the sheet or file. Only a table that ``is_sure`` to hold setups may lack the square."""
    cells = Cells(grid)

    def made(
        captions: list[str], codes: np.ndarray, rows: np.ndarray, befores: _Names, afters: _Names = None
    ) -> Setups:
        check_setup_times(codes.size)
        captions = [*filter(None, captions), title]
        measure = combined(map(measure_in, captions))._replace(per=None)
        series = Series("setup", title, cells, codes, measure, lambda *at: f"{title!r:.40}, {grid.place(rows[at])}")
        return Setups(series, befores, afters, captions)

    found = list(_listed(cells, made)) or list(_matrices(cells, made))
    return found or (list(_by_stage(cells, made)) if is_sure else [])


def _matrices(cells: Cells, made: _Made) -> Iterator[Setups]:
    """Blocks whose rows are named like their columns. Rows between them are titles."""
    rows, at = cells.grid.rows, 0
    titles: list[str] = []
    found: list[Setups] = []
    while at < len(rows):
        blocks = (_block(rows, at, label) for label in range(min(3, len(rows[at]) - 1)))
        if not (block := next(filter(None, blocks), None)):
            if filled(rows[at]) > 1 and any(map(is_time, rows[at][1:])):
                # Numbers that belong to no matrix must not be lost without a word.
                return
            titles, at = [*filter(None, rows[at]), *titles], at + 1
            continue
        label, columns, body = block
        header = rows[at]
        sides = filled_forward([rows[row][0] if label and not _is_direction(rows[row][0]) else "" for row in body])
        for side in dict.fromkeys(sides):
            own = [row for row, its in zip(body, sides, strict=True) if its == side]
            codes, lines = cells.codes[np.ix_(own, columns)], np.repeat(own, len(columns)).reshape(len(own), -1)
            names = [rows[row][label] for row in own], [header[column] for column in columns]
            captions = [side, *header[: label + 1], *titles]
            is_turned = _is_turned(header[label], rows[body[0]][0] if label else "")
            found.append(
                made(captions, codes.T, lines.T, *names[::-1]) if is_turned else made(captions, codes, lines, *names)
            )
        at, titles = body[-1] + 1, []
    yield from found


def _block(rows: list[list[str]], at: int, label: int) -> tuple[int, list[int], list[int]] | None:
    """The column of the rows' names, the columns and the rows of the matrix under this header, if there is one."""
    columns = [column for column in range(label + 1, len(rows[at])) if rows[at][column]]
    names = {folded(rows[at][column]) for column in columns}
    body = []
    for row in range(at + 1, len(rows)):
        name = folded(rows[row][label])
        if (name not in names and not START.fullmatch(name)) or rows[row][label + 1 :] == rows[at][label + 1 :]:
            break
        body.append(row)
    is_square = len(names) == len(columns) and names <= {folded(rows[row][label]) for row in body}
    return (label, columns, body) if names and is_square else None


def _is_direction(text: str) -> bool:
    return " ".join(words_of(text)) in (*_FROM, "to", "nach")


def _is_turned(corner: str, side: str) -> bool:
    """A corner names the rows first, as in "From \\ To"."""
    words = words_of(side) or words_of(corner)
    return bool(words) and words[0] in ("to", "after", "next", "nach") and (bool(side) or bool(set(words) & set(_FROM)))


def _ends(header: list[str]) -> list[int]:
    """The columns From and To, as far as there are any."""
    firsts = [(words_of(cell) or ("",))[0] if len(cell) > 1 else "" for cell in header[:20]]
    return [min(map(firsts.index, found)) for words in (_FROM, _TO) if (found := set(firsts) & set(words))]


def _listed(cells: Cells, made: _Made) -> Iterator[Setups]:
    """A row for each pair, under the headings From and To, and perhaps Stage and Machine."""
    rows = cells.grid.rows
    at = next((at for at, row in enumerate(rows[:20]) if len(_ends(row)) == 2), None)
    if at is None:
        return
    header, ends = rows[at], _ends(rows[at])
    places = [column for column, cell in enumerate(header) if role_of(cell) in ("stage", "machine")]
    numeric = [
        column for column in range(len(header)) if column not in (*ends, *places) and role_of(header[column]) != "label"
    ]
    if len(numeric) != 1:
        return
    body = range(at + 1, len(rows))
    sides = zip(*(filled_forward([rows[row][column] for row in body]) for column in places), body, strict=True)
    groups: dict[str, list[int]] = {}
    for *side, row in sides:
        groups.setdefault(" ".join(side), []).append(row)
    for caption, own in groups.items():
        pairs = [(folded(rows[row][ends[0]]) or "start", folded(rows[row][ends[1]])) for row in own]
        if len(set(pairs)) < len(pairs):
            return
        names = {name: place for place, name in enumerate(dict.fromkeys(name for pair in pairs for name in pair))}
        check_setup_times(len(names) ** 2)
        lines = np.full((len(names), len(names)), at)
        lines[tuple(np.array([[names[name] for name in pair] for pair in pairs]).T)] = own
        titles = [cell for row in rows[:at] for cell in row]
        codes = np.where(lines == at, 0, cells.codes[lines, numeric[0]])
        yield made([caption, header[numeric[0]], *titles], codes, lines, list(names), list(names))


def _by_stage(cells: Cells, made: _Made) -> Iterator[Setups]:
    """A matrix without names, in the order of the jobs; or a row for each job or family and a column for each stage."""
    rows = cells.grid.rows
    at = next((at for at, row in enumerate(rows) if filled(row) > 1), 0)
    titles, body = [cell for row in rows[:at] for cell in row], np.arange(at, len(rows))
    if all(is_time(cell) or cell in SKIPS for cell in rows[at]):
        if len(body) == len(rows[at]):
            yield made(titles, cells.codes[at:], np.repeat(body, len(body)).reshape(len(body), -1), [""] * len(body))
        return
    for column, stage in enumerate(rows[at][1:], 1):
        if stage and role_of(stage) not in ("label", "total") and rows[at + 1 :]:
            found = made(
                [stage, *titles],
                cells.codes[None, at + 1 :, column],
                body[None, 1:],
                None,
                [row[0] for row in rows[at + 1 :]],
            )
            found.captions = [stage]
            yield found
