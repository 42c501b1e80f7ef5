"""The cells of an xlsx workbook as text."""

import datetime
import io
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from hfsbench._errors import InputError, unknown
from hfsbench.files.durations import is_time
from hfsbench.files.numerals import EITHER_WAY
from hfsbench.files.workbook_scan import scan


def sheet_rows(data: bytes, wanted: str | None) -> tuple[str, list[list[str]]]:
    """The name and the rows of the wanted sheet, or of the only one that holds a table."""
    sheets = _sheets(data, wanted)
    tables = [name for name, rows in sheets.items() if _holds_numbers(rows)] or list(sheets)[:1]
    if not tables:
        raise InputError("the workbook has no visible sheet")
    if len(tables) > 1:
        raise InputError(f"the sheets {', '.join(map(repr, tables))} all hold numbers. Pick one with --sheet")
    return tables[0], sheets[tables[0]]


def _sheets(data: bytes, wanted: str | None) -> dict[str, list[list[str]]]:
    try:
        scans = scan(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        names = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        if wanted is not None:
            names = [sheet.name for sheet in sheets if sheet.name.casefold() == str(wanted).casefold()]
            if not names:
                raise unknown("sheet", wanted, [sheet.name for sheet in sheets])
        found = {}
        for name in names:
            scans[name].check_extent(name)
            values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            found[name] = scans[name].restore([list(map(_text, row)) for row in values])
        return found
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    # Three parsers are at work, and a panic in calamine's Rust is not even an Exception.
    except BaseException:
        raise InputError("this is not an xlsx workbook, or it is damaged. Save it again as xlsx or CSV") from None


def _holds_numbers(rows: list[list[str]]) -> bool:
    tabular = (row for row in rows if sum(map(bool, row)) > 1)
    return any(any(map(is_time, row)) for row in tabular)


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        text = str(int(value)) if value.is_integer() and abs(value) < 2**53 else f"{value:.15g}"
        # The fourth decimal shows that this point is no mark for thousands.
        return text + "0" if "." in text and EITHER_WAY.fullmatch(text) else text
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        seconds = value.total_seconds()
        if seconds >= 0 and abs(seconds - (whole := round(seconds))) < 0.005:
            return f"{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}"
    return str(value)
