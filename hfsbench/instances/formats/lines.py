"""What the benchmark text formats share: lines of numbers, under a header that says how many."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from hfsbench._errors import InputError
from hfsbench.instances.limits import MAX_TIME, check_size

_FILLED = re.compile(r"^[^\S\n]*+([^#\s][^#\n]*+)", re.MULTILINE)
_DIGITS = re.compile(r"[0-9 \t]*+")
_WHOLE = re.compile(r"([0-9]+)(?:\.0*)?")


class Line(NamedTuple):
    number: int
    text: str

    @property
    def is_numeric(self) -> bool:
        return bool(re.fullmatch(r"[0-9][0-9.\s-]*+", self.text))

    def integers(self) -> np.ndarray:
        text = self.text
        if not _DIGITS.fullmatch(text):
            text = " ".join(self._whole(word[0]) for word in re.finditer(r"\S+", text))
        # A number too long for 64 bits comes out as the largest that fits, which no limit lets through.
        return np.fromstring(text, np.int64, sep=" ")

    def _whole(self, word: str) -> str:
        if not (match := _WHOLE.fullmatch(word)):
            raise InputError(f"line {self.number}: {word!r:.40} is not a whole number of at least 0")
        return match[1]

    def exactly(self, count: int, what: str) -> np.ndarray:
        numbers = self.integers()
        if len(numbers) != count:
            raise InputError(f"line {self.number} holds {len(numbers):,} numbers, but the header says {what}")
        return numbers


def filled_lines(text: str) -> Iterator[Line]:
    """The lines, without blank ones and # comments. It is lazy, so that a header is refused before the rest is read."""
    number, seen = 1, 0
    for match in _FILLED.finditer(text):
        number += text.count("\n", seen, match.start())
        seen = match.start()
        yield Line(number, match[1].rstrip())


def next_line(lines: Iterator[Line], what: str) -> Line:
    if (line := next(lines, None)) is None:
        raise InputError(f"the file ends before {what}")
    return line


def jobs_and_stages(lines: Iterator[Line]) -> tuple[int, int]:
    """The two counts, from a header of one line or two."""
    first = next_line(lines, "the number of jobs")
    counts = first.integers()[:3].tolist()
    if len(counts) == 1:
        counts += next_line(lines, "the number of stages").integers()[:2].tolist()
    if len(counts) != 2:
        raise InputError(f"line {first.number}: the file must begin with the numbers of jobs and of stages")
    check_size(*counts)
    return counts[0], counts[1]


def matrix(lines: Iterator[Line], height: int, width: int, *, rows: str, columns: str) -> np.ndarray:
    """The next ``height`` lines. ``rows`` and ``columns`` are the header's claims in words, such as "3 jobs"."""
    table, found = np.empty((height, width), np.int64), []
    for at, line in enumerate(islice(lines, height)):
        table[at] = line.exactly(width, columns)
        found.append(line.number)
    if len(found) < height:
        raise InputError(f"the header says {rows}, but the file ends after {len(found):,} rows of times")
    check_times(table.max(axis=1), found)
    return table


def check_times(longest: np.ndarray, numbers: Sequence[int]) -> None:
    if longest.max() > MAX_TIME:
        raise InputError(f"line {numbers[int(longest.argmax())]}: a time is past the limit of {MAX_TIME:,}")


def expect_end(lines: Iterator[Line], rows: str) -> None:
    if (line := next(lines, None)) is not None:
        raise surplus(line, rows)


def surplus(line: Line, rows: str) -> InputError:
    return InputError(
        f"line {line.number}: the header says {rows}, but more follows. "
        "This layout has no place for further data, such as setup times or due dates. Write the shop as JSON"
    )
