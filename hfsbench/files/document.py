"""`Document`: a loaded file, as the readers of shops and of results get it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from hfsbench._errors import InputError
from hfsbench.files.text import MAX_FILE_BYTES, decode, read_bytes


@dataclass
class Document:
    """A file's text (or a workbook's bytes), the user's options, and notes on what the reader decided."""

    path: Path
    text: str = ""
    workbook: bytes | None = None
    format: str | None = None
    machines: tuple[int, ...] | None = None
    sheet: str | None = None
    decimal: str | None = None
    notes: list[str] = field(default_factory=list)
    guessed_encoding: str | None = None

    @property
    def name(self) -> str:
        return Path(self.path.name.removesuffix(".gz")).stem

    def load(self, encoding: str | None = None, limit: int = MAX_FILE_BYTES) -> Self:
        data = read_bytes(self.path, limit)
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("this is an old (.xls) or a password-protected workbook. Save it as xlsx or CSV")
        if data.startswith(b"PK\x03\x04"):
            self.workbook = data
            return self
        self.text, self.guessed_encoding = decode(data, encoding)
        if not self.text or self.text.isspace():
            raise InputError("the file is empty")
        if self.guessed_encoding:
            self.notes.append(f"encoding taken as {self.guessed_encoding}")
        return self
