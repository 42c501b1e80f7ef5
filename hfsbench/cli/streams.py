"""Standard output and error for every command: warnings about tables as plain lines, and no crash on a rare letter."""

import contextlib
import io
import sys
import warnings
from collections.abc import Iterator
from typing import Any

from hfsbench.cli.console import note
from hfsbench.instances.spreadsheets import TableWarning


@contextlib.contextmanager
def readable_output() -> Iterator[None]:
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.encoding.lower().startswith("utf"):
        sys.stdout.reconfigure(errors="backslashreplace")
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if issubclass(category, TableWarning):
            note(f"Warning: {message}")
        else:
            usual(message, category, *place, **more)

    with warnings.catch_warnings(action="default", category=TableWarning):
        warnings.showwarning = show
        yield
