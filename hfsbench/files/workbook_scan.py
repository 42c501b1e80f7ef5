"""A look at a workbook's XML before calamine loads it.

Calamine unpacks whatever it is given and allocates a sheet's whole rectangle. It also reads errors, and formulas that
were never worked out, as empty cells, which would pass for skips. And it does not tell a cell's format.
"""

import contextlib
import copy
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from xml.etree import ElementTree

from hfsbench._errors import InputError
from hfsbench.files.cell_formats import suffixes_by_style

MAX_UNPACKED_BYTES = 500_000_000
_MAX_RATIO = 100
_ALWAYS_FINE_BYTES = 20_000_000
_ALWAYS_FINE_CELLS = 2_000_000
_CHUNK = 1 << 22
_FILLED_CELL = rb"<(?:\w+:)?c(?=[\s>])(?![^<>]*/>)"
_ADDRESS = rb"""[^<>]*?\sr\s*=\s*["']([A-Za-z]{1,9})(\d{1,18})["']"""
_CELL = re.compile(_FILLED_CELL + rb"(?:" + _ADDRESS + rb")?")
_ROW = re.compile(rb"""<(?:\w+:)?row\s[^<>]*?\br\s*=\s*["'](\d{1,18})""")
_ERROR = re.compile(_FILLED_CELL + rb"""(?=[^<>]*\st=["']e["'])""" + _ADDRESS)
_FORMULA = re.compile(
    _FILLED_CELL + rb"""(?![^<>]*\st=["']str["'])""" + _ADDRESS + rb"[^<>]*>\s*<(?:\w+:)?f\b[^<>]*>"
    rb"(?:[^<]*</(?:\w+:)?f>)?\s*(?:<(?:\w+:)?v>([^<]*))?"
)
_STYLED = re.compile(_FILLED_CELL + rb"""(?=[^<>]*\ss=["'](\d+)["'])""" + _ADDRESS)
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})""")
_UNCOMPUTED = "a formula with no saved value"


@dataclass
class SheetScan:
    """Rows and columns count from 1. ``merges`` has each one's top, left, bottom and right, and ``formatted`` the
    cells whose format shows something beside the number, by what it shows.
    """

    rows: int = 0
    columns: int = 0
    filled: int = 0
    unaddressed: int = 0
    unreadable: dict[tuple[int, int], str] = field(default_factory=dict)
    zero_formulas: list[tuple[int, int]] = field(default_factory=list)
    has_computed: bool = False
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)
    formatted: dict[str, list[tuple[int, int]]] = field(default_factory=dict)

    def add(self, xml: bytes, suffixes: dict[bytes, str]) -> None:
        for style, column, row in _STYLED.findall(xml) if suffixes else ():
            if style in suffixes:
                self.formatted.setdefault(suffixes[style], []).append((int(row), _column(column)))
        for left, top, right, bottom in _MERGE.findall(xml):
            self.merges.append((int(top), _column(left), int(bottom), _column(right)))
        if cells := _CELL.findall(xml):
            letters, numbers = (set(part) - {b""} for part in zip(*cells, strict=True))
            self.filled += len(cells)
            self.columns = max([self.columns, *map(_column, letters)])
            self.rows = max([self.rows, *map(int, numbers)])
        if (b"", b"") in cells:
            rows = re.split(rb"<(?:\w+:)?row\b", xml)
            self.unaddressed = max(self.unaddressed, *(len(re.findall(rb"<(?:\w+:)?c\b", row)) for row in rows))
            self.rows = max([self.rows + len(rows), *map(int, _ROW.findall(xml))])
        if b'"e"' in xml or b"'e'" in xml:
            self.unreadable |= {(int(row), _column(column)): "#ERROR" for column, row in _ERROR.findall(xml)}
        for column, row, value in _FORMULA.findall(xml) if b"<f" in xml or b":f" in xml else ():
            if not value:
                self.unreadable[int(row), _column(column)] = _UNCOMPUTED
            elif value == b"0":
                self.zero_formulas.append((int(row), _column(column)))
            else:
                self.has_computed = True

    def check_extent(self, name: str) -> None:
        columns = self.columns + self.unaddressed
        if self.rows * columns > max(_ALWAYS_FINE_CELLS, 10 * self.filled):
            raise InputError(
                f"sheet {name!r} spreads {self.filled:,} cells over {self.rows:,} rows and {columns:,} columns, "
                "which is past the limit. Delete the cells that lie far from the table"
            )

    def restore(self, rows: list[list[str]]) -> list[list[str]]:
        """Put a text that is no time into each cell whose value is unknown."""
        for (row, column), text in self.unreadable.items():
            rows.extend([] for _ in range(row - len(rows)))
            rows[row - 1].extend([""] * (column - len(rows[row - 1])))
            rows[row - 1][column - 1] = text
        return rows


@lru_cache(maxsize=1 << 12)
def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters.upper())))


def scan(data: bytes) -> dict[str, SheetScan]:
    """A `SheetScan` for each sheet, by its name."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    size = sum(member.file_size for member in archive.infolist())
    limit = min(MAX_UNPACKED_BYTES, max(_ALWAYS_FINE_BYTES, _MAX_RATIO * len(data)))
    if size > limit:
        raise InputError(f"the workbook unpacks to {size:,} bytes, past the limit of {limit:,} for a file of its size")
    suffixes = {}
    with contextlib.suppress(KeyError, ElementTree.ParseError):
        if archive.getinfo("xl/styles.xml").file_size <= _ALWAYS_FINE_BYTES:
            suffixes = suffixes_by_style(archive.read("xl/styles.xml"))
    scans = {member.filename: _scan_member(archive, member, suffixes) for member in archive.infolist()}
    book = archive.read("xl/workbook.xml")
    # Libraries that cannot calculate save 0 for every formula, and ask for a calculation on opening.
    if b"fullCalcOnLoad" in book and not any(sheet.has_computed for sheet in scans.values()):
        for sheet in scans.values():
            sheet.unreadable |= dict.fromkeys(sheet.zero_formulas, _UNCOMPUTED)
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    files = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
    return {
        element.attrib["name"]: scans[posixpath.normpath(files[link])]
        for element in ElementTree.fromstring(book).iterfind(".//{*}sheet")
        for key, link in element.attrib.items()
        if key.endswith("}id") and link
    }


def _scan_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, suffixes: dict[bytes, str]) -> SheetScan:
    sheet, rest = SheetScan(), b""
    for chunk in _chunks(archive, member):
        if member.filename.lower().endswith((".xml", ".rels")):
            claimed = re.search(rb"""uniqueCount\s*=\s*["'](\d{1,30})""", chunk)
            if claimed and int(claimed[1]) > member.file_size:
                raise zipfile.BadZipFile
        xml = rest + chunk
        cut = xml.rfind(b"row>") + 1 or max(len(xml) - 2 * _CHUNK, 0)
        sheet.add(xml[:cut], suffixes)
        rest = xml[cut:]
    sheet.add(rest, suffixes)
    return sheet


def _chunks(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    # zipfile stops at the stated size and calamine does not, so read past it to see whether it is true.
    padded, seen = copy.copy(member), 0
    padded.file_size += 1
    with archive.open(padded) as file:
        while chunk := file.read(_CHUNK):
            seen += len(chunk)
            yield chunk
    if seen != member.file_size:
        raise zipfile.BadZipFile
