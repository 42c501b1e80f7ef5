"""Numbers as people write them: either decimal mark, and marks between the thousands."""

import re
from collections.abc import Iterable
from decimal import Decimal

from hfsbench._errors import InputError, unknown

_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_LONGEST = 60
EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other} '\u2019\xa0\u202f]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+-]?\d{1,12})?"
    )
    for mark, other in (".,", ",.")
}


class DoubtfulMarkError(InputError):
    """For the likes of 1,234."""

    @property
    def cause(self) -> str:
        return f"{self.args[0]!r} may have a decimal mark or a mark for thousands"

    def __str__(self) -> str:
        return f"{self.cause}. Say which mark is the decimal one, with --decimal point or --decimal comma"


def is_number(text: str) -> bool:
    return len(text) <= _LONGEST and (text.isdecimal() or bool(_marks_that_fit(text)))


def _marks_that_fit(text: str) -> list[str]:
    return [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(text)]


def named_mark(name: str | None) -> str | None:
    if name is not None and name not in _MARKS:
        raise unknown("decimal mark", name, ["point", "comma"])
    return _MARKS.get(name or "")


def decimal_mark(cells: Iterable[str], usual: str | None) -> str | None:
    """The decimal mark that the cells show: the ``usual`` one if they show none, and None if they show both."""
    fits = [_marks_that_fit(cell) for cell in cells if "." in cell or "," in cell]
    shown = {marks[0] for marks in fits if len(marks) == 1}
    if shown:
        return shown.pop() if len(shown) == 1 else None
    return usual


def parse_number(text: str, mark: str | None) -> Decimal | None:
    """The exact value, or None for other text. The decimal ``mark`` decides cases such as 1,234."""
    if len(text) > _LONGEST:
        return None
    if text.isdecimal():
        return Decimal(text)
    text = text.replace("−", "-")
    marks = _marks_that_fit(text)
    if not marks:
        return None
    if len(marks) == 1 or mark is None:
        if EITHER_WAY.fullmatch(text) or (len(marks) == 2 and re.search("[.,]", text)):
            raise DoubtfulMarkError(text)
        mark = marks[0]
    return Decimal(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
