"""Processes that miss the same entry of the cache at once: the first compiles it, and the others wait for it."""

import fcntl
import threading
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from numba.core import event

# The one that compiles may be stopped, so the others do not wait for ever.
_MOST_SECONDS, _POLL_SECONDS = 15.0, 0.02


class _Compilations(threading.local, event.Listener):
    """A claim lasts as long as the compilation that made it, however that ends."""

    def __init__(self) -> None:
        self.claims: list[ExitStack] = []

    def on_start(self, _: Any) -> None:
        self.claims.append(ExitStack())

    def on_end(self, _: Any) -> None:
        with suppress(OSError, IndexError):
            self.claims.pop().close()


def claim_or_wait(entry: Path) -> None:
    """Where files cannot be locked, nobody waits."""
    path = entry.with_suffix(".claim")
    with suppress(OSError, IndexError), ExitStack() as claim:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = claim.enter_context(path.open("a+b"))
        if _locks(file, fcntl.LOCK_EX):
            # A fork would keep the lock after the file is closed here.
            claim.callback(fcntl.flock, file, fcntl.LOCK_UN)
            claim.callback(path.unlink, missing_ok=True)
            _compilations.claims[-1].push(claim.pop_all())
            return
        deadline = time.monotonic() + _MOST_SECONDS
        while not _locks(file, fcntl.LOCK_SH) and time.monotonic() < deadline:
            time.sleep(_POLL_SECONDS)


def _locks(file: Any, kind: int) -> bool:
    try:
        fcntl.flock(file, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


_compilations = _Compilations()
event.register("numba:compiler_lock", _compilations)
