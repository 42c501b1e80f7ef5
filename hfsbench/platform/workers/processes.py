"""Looking after the processes that we started."""

import contextlib
import os
import subprocess
import time
from collections.abc import Iterable

import psutil

from hfsbench.algorithms.plugins.process_tree import descendants

_LONGEST_STEP = 1.0
_STOPPED_SECONDS = 1.0
_DYING_SECONDS = 10.0


class WakingClock:
    """Seconds in which its reader was awake. After Ctrl-Z or a suspended job, nobody else is taken to be late."""

    def __init__(self) -> None:
        self._last, self._seconds = time.monotonic(), 0.0

    def __call__(self) -> float:
        before, self._last = self._last, time.monotonic()
        self._seconds += min(self._last - before, _LONGEST_STEP)
        return self._seconds


class Waker:
    """Continues processes that were stopped while we were not. A scheduler that suspends a job stops us too."""

    def __init__(self) -> None:
        self._clock = WakingClock()
        self._stopped_since: dict[psutil.Process, float] = {}

    def wake(self, processes: Iterable[psutil.Process]) -> bool:
        """Call it again and again. Says whether any of them was stopped."""
        now, stopped = self._clock(), {}
        for process in processes:
            with contextlib.suppress(psutil.Error):
                if process.status() == psutil.STATUS_STOPPED:
                    stopped[process] = self._stopped_since.get(process, now)
                    if now - stopped[process] > _STOPPED_SECONDS:
                        process.resume()
        self._stopped_since = stopped
        return bool(stopped)


def tie_group_to(lifeline: int) -> subprocess.Popen[bytes]:
    """When our parent ends, however it does, a shell reads the end of this pipe and kills our process group."""
    return subprocess.Popen(["/bin/sh", "-c", "trap '' HUP INT TERM; read _; kill -s KILL 0"], stdin=lifeline)


def kill_process(pid: int, created: float) -> None:
    """Spares a later process that has got the same id."""
    with contextlib.suppress(psutil.Error):
        if (process := psutil.Process(pid)).create_time() == created:
            process.kill()


def family(root: int) -> list[psutil.Process]:
    """A process and then its descendants, or nothing if it is gone."""
    try:
        return [psutil.Process(root), *descendants(root)]
    except psutil.Error:
        return []


def in_session(leader: int) -> list[psutil.Process]:
    """The living processes of the session that this one leads."""
    found = []
    for pid in psutil.pids():
        with contextlib.suppress(psutil.Error, OSError):
            if pid and os.getsid(pid) == leader and (process := psutil.Process(pid)).status() != psutil.STATUS_ZOMBIE:
                found.append(process)
    return found


def kill_session(leader: int) -> None:
    """Again and again, since one of its processes may be starting another."""
    until = time.monotonic() + _DYING_SECONDS
    while (members := in_session(leader)) and time.monotonic() < until:
        for member in members:
            with contextlib.suppress(psutil.Error):
                member.kill()
        time.sleep(0.02)
