"""The processes under a process, and their CPU time."""

import contextlib
import sys
import time
from collections.abc import Collection
from pathlib import Path

import psutil

# Where this is missing, a listing reads every process of the machine, and a budget may end meanwhile.
_KERNEL_LISTS_CHILDREN = Path("/proc/thread-self/children").exists()


def descendants(root: int, without: Collection[int] = ()) -> list[psutil.Process]:
    """All processes under one, parents first. Those in ``without`` are left out, with all that is under them."""
    found, waiting = [], children_of(root)
    while waiting:
        if (pid := waiting.pop()) not in without:
            with contextlib.suppress(psutil.Error):
                found.append(psutil.Process(pid))
                waiting += children_of(pid)
    return list(dict.fromkeys(found))


def children_of(pid: int) -> list[int]:
    found: list[int] = []
    with contextlib.suppress(psutil.Error, OSError):
        if not _KERNEL_LISTS_CHILDREN:
            return [child.pid for child in psutil.Process(pid).children()]
        for thread in Path(f"/proc/{pid}/task").iterdir():
            with contextlib.suppress(OSError):
                found += map(int, (thread / "children").read_bytes().split())
    return found


def own_seconds(process: psutil.Process) -> float:
    """What `time.process_time` would give in that process."""
    if sys.platform == "linux":
        # psutil's come in hundredths. This is the clock that clock_getcpuclockid(pid) names, which Python lacks.
        return time.clock_gettime(~process.pid << 3 | 2)
    return sum(process.cpu_times()[:2])


def reaped_seconds(process: psutil.Process) -> float:
    times = process.cpu_times()
    return times.children_user + times.children_system


def tree_seconds(processes: list[psutil.Process]) -> float:
    """Their total CPU time. Parents come first, so a child that ends meanwhile is never counted twice."""
    total = 0.0
    for process in processes:
        with contextlib.suppress(psutil.Error, OSError):
            total += reaped_seconds(process) + own_seconds(process)
    return total
