"""Drawing takes seconds and holds the GIL, so forks share it."""

import contextlib
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from typing import IO, TypeVar

_Item = TypeVar("_Item")
_Made = TypeVar("_Made")
_MOST_PROCESSES = 4


def map_in_forks(make: Callable[[_Item], _Made], items: Sequence[_Item]) -> list[_Made]:
    """What a fork fails to deliver is made here. With other threads about, as in a notebook, none is safe."""
    is_safe = sys.platform == "linux" and threading.active_count() == 1
    shares = min(len(os.sched_getaffinity(0)), _MOST_PROCESSES, len(items)) if is_safe else 1
    made: dict[int, _Made] = {}
    with contextlib.ExitStack() as forks:
        pipes = []
        with contextlib.suppress(OSError):
            for share in range(1, shares):
                pipes.append(_fork(make, dict(list(enumerate(items))[share::shares]), forks))
        made |= {at: make(items[at]) for at in range(0, len(items), max(1, shares))}
        for pipe in pipes:
            with contextlib.suppress(EOFError, pickle.UnpicklingError):
                made |= pickle.load(pipe)
    return [made[at] if at in made else make(item) for at, item in enumerate(items)]


def _fork(make: Callable[[_Item], _Made], items: dict[int, _Item], forks: contextlib.ExitStack) -> IO[bytes]:
    reading, writing = os.pipe()
    with os.fdopen(writing, "wb") as theirs, contextlib.ExitStack() as unless_forked:
        ours = unless_forked.enter_context(os.fdopen(reading, "rb"))
        if not (child := os.fork()):
            try:
                ours.close()
                pickle.dump({at: make(item) for at, item in items.items()}, theirs)
                theirs.flush()
            finally:
                os._exit(0)
        forks.callback(_end, child)
        forks.push(unless_forked.pop_all())
    return ours


def _end(child: int) -> None:
    # A program that ignores SIGCHLD has no children to wait for.
    with contextlib.suppress(ChildProcessError):
        if os.waitpid(child, os.WNOHANG) == (0, 0):
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
