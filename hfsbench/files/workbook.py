"""The cells of an xlsx workbook as text."""

import contextlib
import datetime
import io
from collections.abc import Iterator
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from hfsbench._errors import InputError, unknown
from hfsbench.files.durations import is_time
from hfsbench.files.numerals import EITHER_WAY
from hfsbench.files.workbook_scan import scan

# A day or more in a cell formatted as h:mm comes as a date at the start of the workbook's calendar.
_DAY_ZERO = {1900: datetime.datetime(1899, 12, 31), 1904: datetime.datetime(1904, 1, 1)}


class Workbook:
    """``names`` has all worksheets, and ``scans`` their merged cells and formats. A sheet loads on demand."""

    def __init__(self, data: bytes) -> None:
        with _damage_named():
            self.scans = scan(data)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
            sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        self._rows: dict[str, list[list[str]]] = {}

    def find(self, wanted: object) -> str | None:
        return next((name for name in self.names if name.casefold() == str(wanted).casefold()), None)

    def rows(self, name: str) -> list[list[str]]:
        if name not in self._rows:
            with _damage_named():
                self.scans[name].check_extent(name)
                values = self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)
                self._rows[name] = self.scans[name].restore([list(map(_text, row)) for row in values])
        return self._rows[name]

    def holds_numbers(self, name: str) -> bool:
        return any(any(map(is_time, row)) for row in self.rows(name) if sum(map(bool, row)) > 1)

    def candidates(self, wanted: str | None) -> list[str]:
        """The wanted sheet, or else those that may hold the table."""
        if wanted is not None:
            if (name := self.find(wanted)) is None:
                raise unknown("sheet", wanted, self.names)
            return [name]
        if not self.visible:
            raise InputError("the workbook has no visible sheet")
        return list(filter(self.holds_numbers, self.visible)) or self.visible[:1]


@contextlib.contextmanager
def _damage_named() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    # Three parsers are at work, and a panic in calamine's Rust is not even an Exception.
    except BaseException:
        raise InputError("this is not an xlsx workbook, or it is damaged. Save it again as xlsx or CSV") from None


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        text = str(int(value)) if value.is_integer() and abs(value) < 2**53 else f"{value:.15g}"
        # The fourth decimal shows that this point is no mark for thousands.
        return text + "0" if "." in text and EITHER_WAY.fullmatch(text) else text
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.date) and value.year in _DAY_ZERO and value.month <= 2:
        value = datetime.datetime.fromisoformat(value.isoformat()) - _DAY_ZERO[value.year]
    if isinstance(value, datetime.timedelta):
        seconds = value.total_seconds()
        if seconds >= 0 and abs(seconds - (whole := round(seconds))) < 0.005:
            return f"{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}"
    return str(value)
