"""Tables whose cells are split by spaces, as programs print matrices."""

import re
from collections import Counter
from collections.abc import Iterator

from hfsbench.files.durations import is_time

_TWO_NUMBERS = re.compile(r"(?:^|\s)(?:\d[\d.,:]*+|-) ++(?:\d[\d.,:]*+|-)\s*+$")
# "20 jobs 5 machines" and "n = 20 m = 5".
_SIZES_IN_WORDS = re.compile(r"(?:(\d+) jobs|(?:n|jobs)\W+(\d+))\D+(\d+)\D*", re.IGNORECASE)
_LARGEST_MATRIX = 5_000_000
_SEPARATOR = re.compile(r"[;|]|(?<!\d),|,(?!\d)")
# A unit in brackets belongs to the word before it.
_CELL = re.compile(r'"([^"]*+)"|(\S++(?: [(\[][^()\[\]]*+[)\]])?)')


def is_spaced(lines: list[str]) -> bool:
    """Whether a good part of the lines end in two numbers with only spaces between them."""
    rows = sum(bool(_TWO_NUMBERS.search(line[-200:])) and not _SEPARATOR.search(line) for line in lines)
    # A title may have a comma, but a header with as many as the rows have shows that commas split them.
    commas = Counter(line.count(",") for line in lines).most_common(1)
    if any(line.count(",") == commas[0][0] > 0 and _SEPARATOR.search(line) for line in lines):
        return False
    return rows > 0 and 2 * rows >= sum(not line.startswith("#") for line in lines) - 1


def is_plain_matrix(text: str, *, lacks_counts: bool) -> bool:
    """Whether all lines are equally many numbers, but for the two sizes on top.

    Some matrices look like a benchmark file with a row too few. They count only if the user says that it
    ``lacks_counts`` of machines.
    """
    if len(text) > _LARGEST_MATRIX:
        return False
    lines = list(filter(None, (line.partition("#")[0].split() for line in text.split("\n"))))
    if lacks_counts and list(map(len, lines[:2])) == [1, 1]:
        lines[:2] = [lines[0] + lines[1]]
    if len(set(map(len, lines[1:]))) != 1 or not all(map(_is_value, {*lines[0], *lines[1], *lines[-1]})):
        return False
    sizes = [str(len(lines) - 1), str(len(lines[1]))]
    is_a_row = len(lines[0]) == len(lines[1]) > 1 and (lacks_counts or lines[0][1:] != ["2"])
    is_numbered = lines[0] == [sizes[0], str(len(lines[1]) - 1)] and lines[-1][0] == sizes[0] and lines[1][0] == "1"
    return is_a_row or is_numbered or lines[0] in (sizes, sizes[::-1])


def spaced_records(text: str) -> Iterator[tuple[int, list[str]]]:
    """Each line's number and cells. Names may hold spaces too, so the rows of numbers say how many cells there are."""
    lines = {at: _cells(line) for at, line in enumerate(text.split("\n"), 1) if line.strip()[:1] not in ("", "#")}
    sample = [cells for cells in list(lines.values())[:200] if _is_value(cells[-1])]
    labels = Counter(cells[0] for cells in sample if not _is_value(cells[0]))
    # In "Job 1", "Job 2" the number is part of the name.
    numbered = {label for label, count in labels.items() if count > 1}
    rows = [_row(cells, numbered) for cells in sample] or [[""]]
    width, is_labelled = Counter((len(row), not _is_value(row[0])) for row in rows).most_common(1)[0][0]
    if sizes := _SIZES_IN_WORDS.fullmatch(" ".join(next(iter(lines.values()), ()))):
        lines[min(lines)] = list(filter(None, sizes.groups()))
    for at, cells in lines.items():
        is_row = _is_value(cells[-1]) and (len(cells) == 1 or _is_value(cells[-2]))
        yield at, _row(cells, numbered) if is_row else _header(cells, width, is_labelled)


def _cells(line: str) -> list[str]:
    return [quoted or bare for quoted, bare in _CELL.findall(line)] if re.search(r'["(\[]', line) else line.split()


def _is_value(cell: str) -> bool:
    return cell == "-" or is_time(cell)


def _row(cells: list[str], numbered: set[str]) -> list[str]:
    words = next((at for at, cell in enumerate(cells) if _is_value(cell)), 0)
    words += words == 1 and cells[0] in numbered
    return [" ".join(cells[:words]).rstrip(": "), *cells[words:]] if words else cells


def _header(cells: list[str], width: int, is_labelled: bool) -> list[str]:
    """Words that do not fit the columns are a title."""
    joined = re.sub(r"\0(?=\d+(?:\0|$))", " ", "\0".join(cells)).split("\0")
    for headings in (cells, joined):
        if len(headings) == width or (is_labelled and len(headings) == width - 1):
            return [""] * (width - len(headings)) + headings
    return [" ".join(cells)] if len(joined) < width or not any(map(_is_value, cells)) else cells
