"""Imports during a run are off its clock, so that it does not matter which run comes first."""

import importlib._bootstrap
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from hfsbench._jit import compilation
from hfsbench.algorithms.solving.fairness.children import Children
from hfsbench.algorithms.solving.fairness.generators import undisturbed

# Every kind of import calls this for a module that is not loaded yet. Python has no public hook around all of that.
_MACHINERY: Any = importlib._bootstrap  # noqa: SLF001
_find_and_load = _MACHINERY._find_and_load  # noqa: SLF001
_thread = threading.local()


@contextmanager
def imports_off_clock(children: Children) -> Iterator[None]:
    outer, _thread.children = getattr(_thread, "children", None), children
    _MACHINERY._find_and_load = _unclocked  # noqa: SLF001
    try:
        yield
    finally:
        _thread.children = outer


def _unclocked(*arguments: Any) -> Any:
    children = getattr(_thread, "children", None)
    if children is None:
        return _find_and_load(*arguments)
    _thread.children = None
    # It is booked as compilation is, which every clock and watchdog already leaves out.
    compilation.on_start(None)
    try:
        with undisturbed(), children.overlooked():
            return _find_and_load(*arguments)
    finally:
        compilation.on_end(None)
        _thread.children = children
