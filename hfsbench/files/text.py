"""From a user's file to its text, however it was saved, and back."""

import codecs
import contextlib
import gzip
import io
import os
import re
import zlib
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from hfsbench._errors import InputError

MAX_FILE_BYTES = 240_000_000
_MAX_GZIP_RATIO = 200
_SAMPLE = 1 << 16
_RESAVE = "Save it as UTF-8, or name a table's code page with --encoding"
# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp850", "mac_roman", "gb18030", "cp932", "cp949"]
# The bytes of each script's everyday characters. Korean's lie within Chinese's, so it comes first.
_EVERYDAY = {
    "cp949": re.compile(rb"(?:[\0-\x7f]|[\xa1-\xa3\xb0-\xc8][\xa1-\xfe])*+"),
    "gb18030": re.compile(rb"(?:[\0-\x7f]|[\xa1-\xa3\xb0-\xd7][\xa1-\xfe])*+"),
    "cp932": re.compile(rb"(?:[\0-\x7f]|[\x81-\x83\x88-\x97][\x40-\xfc])*+"),
}
_WESTERN = re.compile(r"[À-ÿœŒšŠžŽ€£°ºª§µ·–—\u2018\u2019“”„«»¿¡\xa0]{1,2}")


@contextlib.contextmanager
def about(place: object) -> Iterator[None]:
    """Put the file, or the place in it, before the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(f"{place}: "):
            raise
        raise InputError(f"{place}: {error}") from None


def read_text(path: str | Path, *, encoding: str | None = None, limit: int = MAX_FILE_BYTES) -> str:
    """The file's text, with ``\\n`` for every line end and no byte-order mark."""
    with about(path):
        return decode(read_bytes(path, limit), encoding)[0]


def read_bytes(path: str | Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """The file's content, unpacked if it is gzipped."""
    try:
        with Path(path).open("rb") as file:
            # A pipe's size shows as 0, so the length of what was read is tested too.
            size = os.fstat(file.fileno()).st_size
            data = None if size > limit else file.read(size or limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}") from None
    if data is None or len(data) > limit:
        raise InputError(f"{path}: its size is past the limit of {limit:,} bytes")
    if not data.startswith(b"\x1f\x8b"):
        return data
    limit = min(limit, max(_MAX_GZIP_RATIO * len(data), 10_000_000))
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{path}: the gzip file is damaged") from None
    if len(data) > limit:
        raise InputError(f"{path}: it unpacks past the limit of {limit:,} bytes for a gzip file of its size")
    return data


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the code page if it had to be guessed."""
    guess = None
    encoding = next((name for marks, name in _MARKS if data.startswith(marks)), encoding) or _wide(data)
    try:
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding or _is_mostly_utf8(data):
                raise
            guess = _code_page(data)
            text = data.decode(guess)
    except InputError:
        raise
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}. Examples are utf-8, cp1252 and gb18030") from None
    except ValueError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"line {line} is not {encoding or guess or 'utf-8'} text. {_RESAVE}") from None
    if "\0" in text:
        raise InputError("this is not a text file: it holds NUL bytes")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n"), guess


def _wide(data: bytes) -> str | None:
    """UTF-16 without a mark shows in the zero bytes of its digits and separators."""
    even, odd = data[:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if max(even, odd) * 8 <= min(len(data), _SAMPLE):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether only stray bytes are not UTF-8. Guessing a code page would then garble every other accent."""
    text = data[: _SAMPLE << 6].decode(errors="replace")
    strays = text.count("\ufffd")
    return b"\0" not in data and len(text) - len(text.encode("ascii", "ignore")) - strays >= max(strays, 1)


def _code_page(data: bytes) -> str:
    if b"\0" in data:
        raise InputError("this is not a text file: it holds NUL bytes")
    start = next(re.finditer(rb"[\x80-\xff]", data)).start()
    lines = data[max(start - 200, 0) : start + _SAMPLE].splitlines()
    sample = b"\n".join([line for line in lines if not line.isascii()][:100])
    # A few accents are too little for statistics, and are nearly always Windows' western code page.
    if all(map(_WESTERN.fullmatch, re.findall(r"[^\x00-\x7f]+", sample.decode("cp1252", "replace")))):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=0.5).best()
    if best is None:
        raise InputError(f"its code page is unclear. {_RESAVE}")
    is_garbled = any(a.islower() and b.isupper() and min(a, b) > "\x7f" for a, b in pairwise(str(best)))
    if best.encoding in _EVERYDAY or is_garbled:
        # On a few names, the statistics take one of these scripts for another, or for capitals in the middle of words.
        return next((page for page, everyday in _EVERYDAY.items() if everyday.fullmatch(sample)), best.encoding)
    return best.encoding


@contextlib.contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """A scratch file that takes the place of ``path`` once it is whole, so that a failure loses nothing."""
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{os.getpid()}.partial{target.suffix}")
    try:
        if Path(path).exists() and not Path(path).is_file():
            yield Path(path)
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        scratch.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink()
