"""Reading and writing shops. There is a module per format, and `detection` tells them apart."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hfsbench._errors import InputError, unknown
from hfsbench.instances.formats.hybrid import to_layout
from hfsbench.instances.formats.native import to_json
from hfsbench.instances.formats.reading import load
from hfsbench.instances.formats.text import about, replacing
from hfsbench.instances.instance import Instance

READ_OPTIONS = ("format", "machines", "sheet", "decimal", "encoding")
WRITTEN_FORMATS = ("json", "stage-rows", "job-rows")
_BY_SUFFIX = {".json": "json", ".txt": "stage-rows"}


def read(
    source: str | os.PathLike[str],
    *,
    format: str | None = None,
    machines: str | Sequence[int] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """The shop in a file, one of a file's shops (``file:name``, or ``file:3`` for the third), or ``suite:name``.

    The content tells the format. The options settle what a file leaves open: ``machines`` has a count per stage,
    ``sheet`` names a workbook's sheet, ``decimal`` is "point" or "comma", and ``encoding`` is a code page.
    """
    return load(source, format=format, machines=machines, sheet=sheet, decimal=decimal, encoding=encoding).only(source)


def read_all(source: str | os.PathLike[str], **options: Any) -> list[Instance]:
    """Every shop that the source names, with the options of `read`."""
    return load(source, **options).shops


def write(instance: Instance, path: str | os.PathLike[str], *, format: str | None = None) -> None:
    """Save as "json" (the default for .json), or without names as "stage-rows" (for .txt) or "job-rows"."""
    if not isinstance(instance, Instance):
        raise InputError(f"write takes an Instance and then a path, not {instance!r:.60}")
    with about(path):
        format = format or _BY_SUFFIX.get(Path(path).suffix.lower())
        if format is None:
            raise InputError(f"end the name in .json or .txt, or name a format: {', '.join(WRITTEN_FORMATS)}")
        if format not in WRITTEN_FORMATS:
            raise unknown("format to write", format, WRITTEN_FORMATS)
        text = to_json(instance) if format == "json" else to_layout(instance, format)
    with replacing(Path(path)) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="replace")
