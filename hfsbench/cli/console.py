"""Terminal output. Users' names pass through here, so they stay text: no markup and no control codes."""

import json
import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def plain(text: object) -> str:
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), str(text))


def say(text: object = "") -> None:
    """Print a result, on standard output."""
    print(plain(text))


def note(text: object) -> None:
    """Print progress, a warning or an error, on standard error."""
    print(plain(text), file=sys.stderr)


def print_json(value: Any) -> None:
    print(json.dumps(value, allow_nan=False))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], *, left: int = 1) -> None:
    """The first ``left`` columns are aligned left and the others right. A figure is never cut or folded."""
    from rich.cells import cell_len

    def shown(cell: object) -> str:
        encoding = sys.stdout.encoding or "utf-8"
        return " ".join(plain(cell).split()).encode(encoding, "backslashreplace").decode(encoding)

    lines = [[shown(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True)]
        print("  ".join(c + gaps[at] if at < left else gaps[at] + c for at, c in enumerate(line)).rstrip())
