"""Lets the processes of a spawned pool find a user's functions, which no ordinary import would."""

import contextlib
import pickle
import sys
from multiprocessing.reduction import ForkingPickler
from operator import attrgetter
from pathlib import Path
from types import FunctionType
from typing import Any

from hfsbench._errors import InputError
from hfsbench.algorithms.plugins.copies import copy_out
from hfsbench.algorithms.plugins.python.freezing import freeze, thaw
from hfsbench.algorithms.plugins.python.snapshot import loaded_snapshots

_STAND_IN = Path(__file__).with_name("snapshot_package.py")


def reach_children() -> None:
    """Put the user's code on ``sys.path``, which multiprocessing hands on. Only for a process that serves one run."""
    for snapshot in loaded_snapshots():
        files = {f"{snapshot.package}.py": _STAND_IN.read_bytes(), "snapshot.pickle": pickle.dumps(snapshot)}
        with contextlib.suppress(InputError):  # A full disk must not fail the many runs that spawn nothing.
            sys.path.append(str(copy_out(f"{snapshot.package.rpartition('_')[2]}-package", files)))
    ForkingPickler.reducer_override = _by_value_if_nameless  # type: ignore[method-assign]


def _by_value_if_nameless(_: object, value: Any) -> Any:
    """Pickle a function's code if it cannot be imported, as one from a script or a notebook cannot."""
    if not isinstance(value, FunctionType | type) or value.__module__ == "builtins":
        return NotImplemented
    with contextlib.suppress(KeyError, AttributeError):
        if attrgetter(value.__qualname__)(sys.modules[value.__module__]) is value:
            return NotImplemented
    return thaw, (freeze(value, value.__name__),)
