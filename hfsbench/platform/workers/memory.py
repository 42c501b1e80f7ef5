"""A run's memory: what a new runner holds, plus what the run adds to it, in its own process and in those it starts.

So whatever earlier runs left in the process is not counted.
"""

import contextlib
import ctypes
import gc
import mmap
import os
from collections.abc import Sequence

import psutil

# A run that adds less than this is not why a node runs out of memory.
NOTABLE_BYTES = 64 * 10**6
_UNTIDY_BYTES = 8 * 10**6
_MOST_LEFT_BEHIND = 256 * 10**6


class Gauge:
    """The runner's own view. On Linux it is exact, since the kernel keeps the peak and lets us reset it."""

    def __init__(self) -> None:
        self.fresh = self._before = _resident()
        self._left_behind = 0

    @property
    def is_bloated(self) -> bool:
        return self._left_behind > _MOST_LEFT_BEHIND

    def start(self) -> int:
        """Begin to measure, and give the bytes that the process holds."""
        try:
            with open("/proc/self/clear_refs", "wb", buffering=0) as file:  # noqa: PTH123 - Path is slower
                self._has_peak = bool(file.write(b"5"))
        except OSError:
            self._has_peak = False
        self._before = _resident()
        return self._before

    def stop(self) -> int:
        """The peak since `start`."""
        added = max(0, (_kernels_peak() if self._has_peak else _resident()) - self._before)
        if added > _UNTIDY_BYTES and _resident() - self._before > _UNTIDY_BYTES:
            _give_back()
            self._left_behind += _resident() - self._before
        return self.fresh + added


def _resident() -> int:
    """Several times a run, so psutil is only for systems without /proc."""
    try:
        return int(_read("/proc/self/statm").split()[1]) * mmap.PAGESIZE
    except OSError:
        return int(psutil.Process().memory_info().rss)


def _kernels_peak() -> int:
    return 1024 * int(_read("/proc/self/status").partition(b"VmHWM:")[2].partition(b"kB")[0] or 0)


def _read(path: str) -> bytes:
    file = os.open(path, os.O_RDONLY)
    try:
        return os.read(file, 2**16)
    finally:
        os.close(file)


def _give_back() -> None:
    """Or the next run would take this memory over, and seem to need none."""
    gc.collect()
    with contextlib.suppress(AttributeError):  # Only glibc has it.
        ctypes.CDLL(None).malloc_trim(0)


def held_by(family: Sequence[psutil.Process]) -> int:
    """The worker's view of a runner and its descendants. These add their own pages only, since a fork shares many."""
    held = 0
    for process in family:
        with contextlib.suppress(psutil.Error):
            held += process.memory_info().rss if process is family[0] else process.memory_full_info().uss
    return held


def in_words(size: float) -> str:
    return f"{size / 1e9:.3g} GB" if size >= 1e9 else f"{size / 1e6:.0f} MB"
